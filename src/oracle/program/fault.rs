//! What an oracle program can do wrong. Each message follows the program's name.

use std::fmt;

use crate::Error;
use crate::error::quoted;
use crate::limits::{MAX_ANSWER_BYTES, MAX_NAME_BYTES, MAX_PENDING};
use crate::oracle::process::End;

const ONLY_ANSWERS: &str = "each answer is one line, and anything else belongs on standard error";

/// A node's text. It displays as messages call the node.
#[derive(Debug)]
pub(super) struct Named(pub String);

impl fmt::Display for Named {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { write!(f, "the root") } else { write!(f, "the node {}", quoted(&self.0)) }
    }
}

/// Something that a program wrote.
#[derive(Debug)]
pub(super) struct Written(pub Vec<u8>);

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match String::from_utf8_lossy(&self.0).trim_end_matches(['\n', '\r']) {
            "" => write!(f, "an empty line"),
            text => write!(f, "{}", quoted(&text.replace('\t', " ").replace('\x1b', r"\e"))),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("was interrupted")]
    Interrupted,
    #[error("{} before it had answered about {node}", end.map_or("closed its output".into(), |end| end.to_string()))]
    Ended { end: Option<End>, node: Named },
    #[error("{0} at the end of its input")]
    FailedAtEnd(End),
    #[error("answered about {0} with a line of over {mb} MB", mb = MAX_ANSWER_BYTES >> 20)]
    TooLong(Named),
    #[error("answered about {0} with bytes that are not UTF-8")]
    NotText(Named),
    #[error(
        "answered about {0} with a child without text, which would be the root; a tab goes only between two children"
    )]
    EmptyChild(Named),
    #[error("wrote both {first} and {second} when asked about {node}; {ONLY_ANSWERS}")]
    TwoLines { node: Named, first: Written, second: Written },
    #[error("writes {0} before it is asked anything; {ONLY_ANSWERS}")]
    Unasked(Written),
    #[error("wrote {0} before its first answer; {ONLY_ANSWERS}")]
    Prefix(Written),
    #[error("wrote {0} after its last answer; {ONLY_ANSWERS}")]
    Surplus(Written),
    #[error(
        "answered about {node} with {first}, and then with {second}; a node's children must depend on its text alone"
    )]
    Changed { node: Named, first: Written, second: Written },
    #[error("has {0} among its own descendants, so the tree is endless")]
    Cycle(Named),
    #[error(
        "answers about the root only once its input has ended, so it keeps its answers or its requests in a buffer. It \
         needs to flush after each answer, as Python's print(…, flush=True) does, and to read a line at a time, as mawk \
         does with -W interactive"
    )]
    HoldsBack,
    #[error("opens with {0}, which is not the `gwalk jobs 1` of this gwalk; it may need a newer one")]
    Version(Written),
    #[error("wrote {line} as line {number} of its job at {node} with the budget {budget}, {flaw}")]
    BadLine { node: Named, budget: u64, number: u64, line: Written, flaw: Flaw },
    #[error(
        "disagrees with itself: its job at {node} with the budget {budget} has other {what} than the same nodes have one \
         by one. A job visits exactly its first BUDGET nodes in preorder, and lists all others that it has seen"
    )]
    Disagrees { node: Named, budget: u64, what: &'static str },
    #[error("fails at {node} each time that it visits it; in the last of its tries it {last}")]
    AlwaysFails { node: Named, last: Box<Fault> },
    /// No fault of the program's, such as a full disk.
    #[error(transparent)]
    Ours(#[from] Error),
}

pub(super) type Answered<T> = Result<T, Fault>;

/// What is wrong with a line of the job protocol.
#[derive(Debug, thiserror::Error)]
pub(super) enum Flaw {
    #[error(
        "which does not start with result, count, rest or done and a tab; anything else belongs on standard error"
    )]
    Unknown,
    #[error("which is not `{0}` with a tab between fields, and whole numbers from 0 to 2^64 − 1")]
    Malformed(&'static str),
    #[error("whose name is empty or has over {MAX_NAME_BYTES} bytes")]
    Name,
    #[error("whose node has no text, and so would be the root")]
    EmptyNode,
    #[error(
        "whose depth is 0 or above the one before; it counts from the job's node, and rests come in preorder"
    )]
    Depth,
    #[error("by when its rests are more than {MAX_PENDING} nodes, of which large ones count several times")]
    TooMany,
    #[error("but a job visits at least one node, and at most its budget")]
    Budget,
    #[error("but a job that leaves a rest has used up its budget")]
    Unspent,
    #[error("but no job has such leaves and such a height; depths count from the job's node, which has 0")]
    Shape,
}
