//! What the nodes of a subtree cost, in node evaluations. A job costs what its subtree does, less those that
//! it returns.

use super::subtrees::Subtree;
use crate::Tree;
use crate::jobs::{Charge, Policy};
use crate::walk::{EdgeTimes, Sketch};

#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    /// The nodes' own times, and the node evaluations in a nanosecond. None makes each node cost 1.
    times: Option<(&'a EdgeTimes, f64)>,
    /// Whether a job pays for the node at which it starts. If not, the job that returned that node has: it
    /// made that child, or had to ask whether it is a leaf.
    pays_for_start: bool,
}

impl<'a> Weights<'a> {
    pub fn new(sketch: Option<&'a Sketch>, policy: Policy) -> Self {
        let times = sketch.and_then(|sketch| sketch.times.as_ref());
        Self {
            times: times
                .zip(policy.timing.filter(|timing| timing.is_by_node).map(|timing| 1e-9 / timing.node)),
            pays_for_start: policy.lists_leaves()
                && policy.timing.is_some_and(|timing| timing.charge == Charge::Call),
        }
    }

    /// Of all nodes but the root, in a subtree of this `size` that is a copy of the sketch's `node`.
    #[inline(always)]
    pub fn below(&self, size: u64, node: usize) -> f64 {
        self.times.map_or((size - 1) as f64, |(times, scale)| times.below[node] * scale)
    }

    /// What a job pays for its start, to which the sketch's `edge` leads.
    #[inline(always)]
    pub fn of_start(&self, edge: usize) -> f64 {
        if self.pays_for_start {
            self.times.map_or(1.0, |(times, scale)| times.own[edge] * scale)
        } else {
            0.0
        }
    }

    /// The tree's root is asked about before the clock starts.
    #[inline(always)]
    pub fn of(&self, subtree: impl Subtree) -> f64 {
        let (node, edge) = subtree.place();
        self.below(subtree.size(), node) + if subtree.start() > 0 { self.of_start(edge) } else { 0.0 }
    }
}

/// What one worker would take for `tree`, if there were no restarts. In the paper's model that is n − 1.
pub(crate) fn useful_work(tree: &Tree, policy: Policy) -> f64 {
    Weights::new(tree.sketch(), policy).below(tree.size(), 0)
}
