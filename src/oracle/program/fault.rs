//! What an oracle program can do wrong. Each message follows the program's name.

use std::fmt;

use crate::error::quoted;
use crate::limits::MAX_ANSWER_BYTES;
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
}
