//! Why one reading of a file failed.
//!
//! Detection tries several readings and compares their failures. The public [`Error`] holds a cure only as
//! words, so the readers use this type, and [`Reader`](super::Reader) turns it into that.

use std::{fmt, io};

use crate::{Cure, Error};

pub(crate) type Result<T> = std::result::Result<T, Fault>;

#[derive(Debug)]
pub(crate) enum Fault {
    /// The text does not fit this reading, though it may fit another.
    Input {
        line: Option<u64>,
        cause: String,
        cure: Option<Cure>,
        /// Whether it fits in several ways, and so casts doubt on any other reading.
        is_ambiguous: bool,
    },
    /// No other reading would help.
    Other(Error),
}

impl Fault {
    pub fn input(cause: impl Into<String>) -> Self {
        Error::input(cause).into()
    }

    pub fn at_line(line: u64, cause: impl Into<String>) -> Self {
        Error::at_line(line, cause).into()
    }

    pub fn ambiguous(cause: impl Into<String>, cure: Cure) -> Self {
        Self::Input { line: None, cause: cause.into(), cure: Some(cure), is_ambiguous: true }
    }

    pub fn is_ambiguous(&self) -> bool {
        matches!(self, Self::Input { is_ambiguous: true, .. })
    }

    pub fn cure(&self) -> Option<Cure> {
        if let Self::Input { cure, .. } = self { *cure } else { None }
    }

    /// Gives it a cure, unless it has one.
    pub fn cured_by(mut self, new: Cure) -> Self {
        if let Self::Input { cure, .. } = &mut self {
            cure.get_or_insert(new);
        }
        self
    }

    /// Gives it a line, unless it has one.
    pub fn on_line(mut self, new: u64) -> Self {
        if let Self::Input { line, .. } = &mut self {
            line.get_or_insert(new);
        }
        self
    }

    pub fn extended(mut self, more: &str) -> Self {
        if let Self::Input { cause, .. } = &mut self {
            cause.push_str(more);
        }
        self
    }
}

/// Without its cure.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input { line, cause, .. } => Error::Input { line: *line, cause: cause.clone() }.fmt(f),
            Self::Other(error) => error.fmt(f),
        }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Input { line, cause } => Self::Input { line, cause, cure: None, is_ambiguous: false },
            other => Self::Other(other),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Other(error.into())
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            // The file is fine, and an argument is missing.
            Fault::Input { cause, cure: Some(Cure::FirstId), .. } => {
                Self::Argument(cause).cured_by(Cure::FirstId)
            }
            Fault::Input { line, cause, cure, .. } => {
                cure.into_iter().fold(Self::Input { line, cause }, Self::cured_by)
            }
            Fault::Other(error) => error,
        }
    }
}
