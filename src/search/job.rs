//! The state of a search between two nodes.

use serde::{Deserialize, Serialize};

/// The job under way. The default is one that is about to start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Job {
    /// The nodes that it has covered.
    pub used: u64,
    /// How far the walk is above the job's start.
    pub pending: u64,
}
