use std::io;
use std::path::Path;

/// Why a call failed. Each message names the cause and, where there is one, the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An offspring law that cannot be understood or made critical.
    #[error("{0}")]
    Law(String),
    /// An argument that makes no sense.
    #[error("{0}")]
    Argument(String),
    /// A sensible request that lies beyond a stated limit.
    #[error("{0}")]
    Limit(String),
    /// A file that does not hold what it should.
    #[error("{}{cause}", line.map_or(String::new(), |line| format!("line {line}: ")))]
    Input {
        /// The line at fault, counted from 1, if there is one.
        line: Option<u64>,
        /// What is wrong.
        cause: String,
    },
    /// A checkpoint directory that belongs to another sweep or lacks work.
    #[error("{0}")]
    Checkpoint(String),
    /// The work was stopped through [`Progress::cancel`](crate::Progress::cancel).
    #[error("interrupted")]
    Cancelled,
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The result of a call into this crate.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self::Input { line: None, cause: cause.into() }
    }

    pub(crate) fn at_line(line: u64, cause: impl Into<String>) -> Self {
        Self::Input { line: Some(line), cause: cause.into() }
    }

    pub(crate) fn on_path(path: &Path, error: io::Error) -> Self {
        Self::Io(io::Error::new(error.kind(), format!("{}: {error}", path.display())))
    }
}

/// The one of `choices` that `text` names, in any letter case. `what` comes with its article.
pub(crate) fn choose<T: Copy + ToString>(text: &str, what: &str, choices: &[T]) -> Result<T> {
    let names: Vec<String> = choices.iter().map(T::to_string).collect();
    let found = names.iter().position(|name| name.eq_ignore_ascii_case(text));
    found.map(|at| choices[at]).ok_or_else(|| {
        let (last, others) = names.split_last().expect("there are choices");
        Error::Argument(format!("{} is not {what}; use {} or {last}", quoted(text), others.join(", ")))
    })
}

/// Users' text as an error message shows it: quoted, short, and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown: String = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    if text.chars().nth(40).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}
