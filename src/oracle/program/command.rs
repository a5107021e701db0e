//! A program's command line, and the start of one process.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use super::server::Server;
use crate::error::{quoted, refuse};
use crate::{Error, Result};

/// How the names of a launcher's variables start. With them, an oracle that is linked with MPI would try to
/// join the search in the place of the rank that started it.
const OF_MPI: [&str; 6] = ["OMPI_", "PMIX_", "PMI_", "PRTE_", "HYDRA_", "MPI_LOCAL"];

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
    pub(crate) retries: u64,
    /// That of this process, if it is one of MPI's.
    pub(crate) rank: Option<usize>,
}

impl Program {
    /// From its name and its arguments, which pass through no shell.
    pub fn new(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self> {
        let words = Vec::from_iter(words.into_iter().map(Into::into));
        if words.is_empty() {
            refuse("an oracle program needs a name")
        } else {
            Ok(Self { words, root: "".into(), retries: 0, rank: None })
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
        let mut command = Command::new(name);
        if let Some(rank) = self.rank {
            for (variable, _) in std::env::vars_os() {
                if OF_MPI.iter().any(|start| variable.as_encoded_bytes().starts_with(start.as_bytes())) {
                    command.env_remove(variable);
                }
            }
            command.env("GWALK_RANK", rank.to_string());
        }
        Server::start(command.args(arguments).stderr(errors)).map_err(|error| {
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
