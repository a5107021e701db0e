//! What a search takes in seconds, as it was measured or given.

use crate::names::named_variants;

/// What a job pays a node's time for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Charge {
    /// Each child that it makes, whether it then visits or returns it. So lrs pays a pivot for each, and so
    /// the paper counts.
    #[default]
    Child,
    /// Each node whose children it asks for. What it returns is then free.
    Call,
}

named_variants!(Charge, "a unit of cost": Child Call);

/// The times of a search, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Timing {
    /// The mean over the nodes.
    pub node: f64,
    pub charge: Charge,
    /// Whether each node has a time of its own, from its sketch.
    pub is_by_node: bool,
    pub job: f64,
    /// The master serves one job at a time.
    pub master: f64,
    /// From a worker to the master and back.
    pub latency: f64,
    /// A worker of mplrs holds back the output of up to `held` nodes. To join that of m takes it m² times
    /// `square`.
    pub square: f64,
    pub held: f64,
    /// What the one process that writes the output takes for a node.
    pub writing: f64,
    /// What starting and ending the whole search takes.
    pub launch: f64,
    /// The factor by which the whole time may be off either way, beyond the doubt about the tree.
    pub doubt: f64,
}

impl Timing {
    /// For nodes of equal cost, and nothing else.
    pub fn new(node: f64) -> Self {
        Self {
            node,
            charge: Charge::Child,
            is_by_node: false,
            job: 0.0,
            master: 0.0,
            latency: 0.0,
            square: 0.0,
            held: f64::INFINITY,
            writing: 0.0,
            launch: 0.0,
            doubt: 1.0,
        }
    }

    /// The seconds of a search of so many `nodes` whose last job ends at `makespan`.
    pub fn seconds(&self, makespan: f64, nodes: f64) -> f64 {
        self.launch + (makespan * self.node).max(nodes * self.writing)
    }
}
