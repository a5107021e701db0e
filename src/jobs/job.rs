//! A job as it goes to a worker, and the receipt that comes back.

use serde::{Deserialize, Serialize};

/// How far a job may go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Limits {
    /// The most nodes whose children it may find, its start among them.
    pub budget: u64,
    /// It returns the nodes that lie this far below its start. 0 is no limit.
    pub depth: u64,
}

/// One handing out of a job. A job that is handed out again gets another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct JobId {
    pub worker: usize,
    pub(super) serial: u64,
}

/// The order to search below `node`, within the `limits`.
#[derive(Serialize, Deserialize)]
pub(crate) struct Job<N> {
    pub id: JobId,
    pub node: N,
    /// Further jobs with the same limits, for which one receipt stands too.
    pub bundled: Vec<N>,
    pub limits: Limits,
}

/// What some jobs have visited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Visited {
    pub nodes: u64,
    pub leaves: u64,
    /// The greatest depth, from the tree's root.
    pub height: u64,
}

impl Visited {
    #[inline]
    pub fn add(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.leaves += other.leaves;
        self.height = self.height.max(other.height);
    }
}

/// All that one job has found. A worker fills it, and a commit empties it for the next job.
#[derive(Serialize, Deserialize)]
pub(crate) struct Receipt<N> {
    pub visited: Visited,
    /// The new jobs, in the order in which they are to be listed.
    pub returned: Vec<N>,
}

impl<N> Default for Receipt<N> {
    fn default() -> Self {
        Self { visited: Visited::default(), returned: Vec::new() }
    }
}

impl<N> Receipt<N> {
    #[inline]
    pub fn clear(&mut self) {
        self.visited = Visited::default();
        self.returned.clear();
    }
}
