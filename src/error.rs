use std::io;
use std::path::{Path, PathBuf};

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
    /// A checkpoint directory that belongs to other work, is in use, or lacks work.
    #[error("{0}")]
    Checkpoint(String),
    /// The work was stopped through [`Progress::cancel`](crate::Progress::cancel).
    #[error("interrupted")]
    Cancelled,
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// An oracle program that cannot be started, or does not keep to its protocol.
    #[error("{0}")]
    Oracle(String),
    /// A result that would take the place of an input, or of another result. `-` is standard input or output.
    #[error("{}", same_file(output, input.as_deref()))]
    SameFile {
        /// The result's file.
        output: PathBuf,
        /// The input that is the same file, if it is no result that is.
        input: Option<PathBuf>,
    },
    /// A search has run for as long as it may, and has saved its checkpoint.
    #[error("the time limit is reached")]
    TimeLimit,
}

fn same_file(output: &Path, input: Option<&Path>) -> String {
    let shown = |path: &Path, stream: &str| {
        if path.as_os_str() == "-" { format!("standard {stream}") } else { path.display().to_string() }
    };
    let name = shown(output, "output");
    let Some(input) = input else {
        return format!("{name} is to take two results; give each a file of its own");
    };
    let also = if input == output { String::new() } else { format!(" (as {})", shown(input, "input")) };
    format!("{name} is named twice, as a result and as an input{also}; give the result a file of its own")
}

/// The result of a call into this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// The setting that would let a refused call succeed. A program can put it into its own words, after
/// [`Error::cause`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cure {
    /// Name the tree file's format.
    Format,
    /// Name the tree's root.
    Root,
    /// Say from which number a list of parents counts.
    FirstId,
    /// Name a table's columns.
    Columns,
    /// Name a directory in which a sweep keeps its checkpoint.
    Checkpoint,
    /// Give this sweep a directory of its own.
    OtherDirectory,
    /// Run the shards that [`Merge::unfinished`](crate::study::Merge::unfinished) lists.
    FinishShards,
    /// Draw a summary of the replicates, or fewer cases.
    Summary,
    /// Simulate mplrs's own master.
    Mplrs,
    /// Give the restart cost.
    RestartCost,
    /// Give a budget.
    Budget,
    /// Allow a real search more pending nodes.
    MaxPending,
    /// Name the lrs to run.
    LrsProgram,
}

/// The released variants of [`Error`] hold a string and nothing else, and programs match on them. A field for
/// the cure, or a variant that wraps them, would break those programs. So their cure can travel only in that
/// string, as its last words. This table alone writes and reads them. A new error is a variant with fields,
/// as [`Error::SameFile`] is.
const ENDINGS: [(Cure, &str); 13] = [
    (Cure::Format, "; name the format with Reader::with_format"),
    (Cure::Root, "; name the root with Reader::with_root"),
    (Cure::FirstId, "; name the first id with Reader::with_first_id"),
    (Cure::Columns, "; name the columns with Reader::with_columns"),
    (Cure::Checkpoint, "; name the directory of a sweep's Checkpoint"),
    (Cure::OtherDirectory, "; keep each sweep in its own directory"),
    (Cure::FinishShards, "; finish them with Sweep::run_shard"),
    (Cure::Summary, "; draw a summary, or fewer cases"),
    (Cure::Mplrs, "; choose Model::Mplrs"),
    (Cure::RestartCost, "; give the restart cost"),
    (Cure::Budget, "; give a budget"),
    (Cure::MaxPending, "; if it is not, raise the limit with Search::with_max_pending"),
    (Cure::LrsProgram, "; or name the program"),
];

impl Error {
    /// The setting that would help, if one would.
    ///
    /// ```
    /// let error = gwalk::formats::Reader::new().read("a b\nc b\nc d\n".as_bytes()).unwrap_err();
    /// assert_eq!(error.cure(), Some(gwalk::Cure::Root));
    /// assert!(error.cause().ends_with("the edges point both ways, so the root is not evident"));
    /// ```
    pub fn cure(&self) -> Option<Cure> {
        let message = self.to_string();
        ENDINGS.iter().find(|(_, ending)| message.ends_with(ending)).map(|&(cure, _)| cure)
    }

    /// The message without its [cure](Self::cure).
    pub fn cause(&self) -> String {
        let message = self.to_string();
        ENDINGS.iter().find_map(|(_, ending)| message.strip_suffix(ending)).unwrap_or(&message).into()
    }

    pub(crate) fn cured_by(mut self, cure: Cure) -> Self {
        let ending = ENDINGS.iter().find(|(known, _)| *known == cure).map_or("", |(_, ending)| ending);
        if let Self::Argument(text)
        | Self::Limit(text)
        | Self::Checkpoint(text)
        | Self::Oracle(text)
        | Self::Input { cause: text, .. } = &mut self
        {
            text.push_str(ending);
        }
        self
    }

    pub(crate) fn input(cause: impl Into<String>) -> Self {
        Self::Input { line: None, cause: cause.into() }
    }

    pub(crate) fn at_line(line: u64, cause: impl Into<String>) -> Self {
        Self::Input { line: Some(line), cause: cause.into() }
    }

    /// An [`Error::Io`] that names its file. The system's own error stays its source.
    pub fn on_path(path: &Path, error: io::Error) -> Self {
        Self::Io(named(path, error))
    }
}

/// It keeps the system's own error as its source, since only that has the error's number.
#[derive(Debug, thiserror::Error)]
#[error("{path}: {source}")]
struct OnPath {
    path: String,
    source: io::Error,
}

pub(crate) fn named(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), OnPath { path: path.display().to_string(), source: error })
}

pub(crate) fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Argument(message.into()))
}

/// Users' text as an error message shows it: quoted, short, and free of control characters.
pub(crate) fn quoted(text: &str) -> String {
    let mut shown: String = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    if text.chars().nth(40).is_some() {
        shown.push('…');
    }
    format!("`{shown}`")
}
