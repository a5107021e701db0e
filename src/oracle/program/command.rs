//! A program's command line, and the start of one process.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use super::server::Server;
use crate::error::{quoted, refuse};
use crate::{Error, Result};

/// A program that is told a node's text on a line, and answers with its children's texts, between tabs, on a
/// line. The root's text is empty. Or it runs whole jobs, by the second protocol of docs/searching.md.
///
/// ```no_run
/// use gwalk::oracle::{Program, Search};
///
/// let program = Program::new(["python3", "examples/queens.py", "11"])?;
/// let searched = Search::new(5000, 8)?.run_program(&program, &Default::default())?;
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) words: Vec<OsString>,
    pub(crate) root: Box<str>,
    pub(super) retries: u64,
}

impl Program {
    /// From its name and its arguments, which pass through no shell.
    pub fn new(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self> {
        let words = Vec::from_iter(words.into_iter().map(Into::into));
        if words.is_empty() {
            refuse("an oracle program needs a name")
        } else {
            Ok(Self { words, root: "".into(), retries: 0 })
        }
    }

    /// Takes only the subtree of the node with this `text`. Depths then count from there.
    pub fn with_root(self, text: &str) -> Result<Self> {
        if text.contains(['\n', '\r']) {
            return refuse("a node's text is one line");
        }
        Ok(Self { root: text.into(), ..self })
    }

    /// If a process ends before it has answered, gives the request to a new one, up to so many times.
    #[must_use]
    pub fn with_retries(self, retries: u64) -> Self {
        Self { retries, ..self }
    }

    /// As messages call it.
    pub(super) fn name(&self) -> String {
        format!("the oracle {}", quoted(&self.words[0].to_string_lossy()))
    }

    /// What the process writes to standard error goes to `errors`.
    pub(super) fn start(&self, errors: Stdio) -> Result<Server> {
        let (name, arguments) = (&self.words[0], &self.words[1..]);
        Server::start(Command::new(name).args(arguments).stderr(errors)).map_err(|error| {
            let is_local = Path::new(name).is_file();
            let hint = match error.kind() {
                io::ErrorKind::NotFound if is_local => {
                    "; name a script's interpreter before it, or start its path with ./"
                }
                io::ErrorKind::NotFound => "; give the program and each argument as separate words",
                io::ErrorKind::PermissionDenied if is_local => "; name a script's interpreter before it",
                _ => "",
            };
            Error::Oracle(format!("{} cannot be started: {error}{hint}", self.name()))
        })
    }
}
