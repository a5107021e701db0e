//! What the leader and the members tell each other.

use std::io;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::jobs::{Job, JobId, Receipt};
use crate::oracle::{Counts, Descendant, Listed};

/// It is raised with every change to these messages, but [`Hello`] must stay as it is, and first.
pub(super) const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), " with the messages 1");

/// A member's first message.
#[derive(Serialize, Deserialize)]
pub(super) struct Hello {
    pub host: String,
    pub workers: u64,
    /// What all ranks must agree on, each with its name in a message.
    pub facts: Vec<(String, String)>,
}

/// From a member to the leader.
#[derive(Serialize, Deserialize)]
pub(super) enum Up {
    Hello(Hello),
    /// Its processes have passed their checks. The text stands for their protocol and the root's children.
    Ready(String),
    /// A change in the pending nodes of a running job.
    Pending(i64),
    /// A part of a finished job's results. Its worker goes on when it is asked for [more](Down::More).
    Results(JobId, Vec<u8>),
    Receipt(Returned),
    Warning(String),
    /// None of its processes is left.
    Ended(Result<(), Trouble>),
}

/// A finished job.
#[derive(Serialize, Deserialize)]
pub(super) struct Returned {
    pub id: JobId,
    pub receipt: Receipt<Listed<Descendant>>,
    pub pending: i64,
    pub results: u64,
    /// The last part of those.
    pub text: Vec<u8>,
    pub counts: Counts,
    pub worked: Duration,
}

/// From the leader to a member. A number is that of a worker among the member's own.
#[derive(Serialize, Deserialize)]
pub(super) enum Down {
    Begin,
    Job(usize, Job<Listed<Descendant>>),
    More(usize),
    /// The oracles are to exit in their own time.
    End,
    /// They are to be killed.
    Abandon,
}

/// An error, as far as its kind decides an exit status.
#[derive(Serialize, Deserialize)]
pub(super) enum Trouble {
    Cancelled,
    Io(String),
    Other(String),
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        match error {
            Error::Cancelled => Self::Cancelled,
            Error::Io(error) => Self::Io(error.to_string()),
            error => Self::Other(error.to_string()),
        }
    }
}

impl Trouble {
    pub fn at(self, place: &str) -> Error {
        match self {
            Self::Cancelled => Error::Cancelled,
            Self::Io(cause) => io::Error::other(format!("{place}: {cause}")).into(),
            Self::Other(cause) => Error::Oracle(format!("{place}: {cause}")),
        }
    }
}
