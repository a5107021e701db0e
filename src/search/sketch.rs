//! The jobs of a sketch's tree, counted without unfolding it.
//!
//! What a job returns depends only on the sketch's node at which it starts. So one pass downward finds how
//! many jobs start at each.

use super::job_tree::JobShape;
use super::weights::Weights;
use crate::jobs::{Cost, Policy};
use crate::walk::{Sketch, Unfolder};

/// The jobs at one fixed budget.
#[derive(Clone, Copy, Default)]
pub(crate) struct JobCount {
    pub restarts: u64,
    /// The time that any number of workers needs: that of the longest chain of jobs, each returned by the one
    /// before.
    pub chain: f64,
    /// The time that all jobs spend on their output.
    pub output: f64,
    pub shape: JobShape,
}

impl JobCount {
    /// Of the `policy` it takes the rule and the costs.
    pub fn new(sketch: &Sketch, budget: u64, policy: Policy) -> Self {
        let (cost, weights) = (Cost::new(policy), Weights::new(Some(sketch), policy));
        // For each node: how many jobs start there, and the latest time at which one of them is past its
        // start.
        let mut starts = vec![(0, 0.0); sketch.len()];
        starts[0].0 = 1;
        let mut depths = vec![0; sketch.len()];
        let (mut unfolder, mut returned) = (Unfolder::new(sketch), Vec::new());
        let mut total = Self::default();
        for node in 0..sketch.len() {
            let (jobs, start) = starts[node];
            let size = sketch.size(node);
            if jobs == 0 || size == 1 && !policy.lists_leaves() {
                continue;
            }
            returned.clear();
            if size > budget {
                unfolder.seek(node, budget);
                returned.extend(unfolder.pending().map(|edge| (sketch.child(edge), weights.of_start(edge))));
            }
            let left: f64 =
                returned.iter().map(|&(child, own)| own + weights.below(sketch.size(child), child)).sum();
            let output = cost.of_output(size.min(budget) - 1 + returned.len() as u64);
            let end = start + (weights.below(size, node) - left) + output;
            for &(child, own) in &returned {
                depths[child] = depths[child].max(depths[node] + 1);
                starts[child] =
                    (starts[child].0 + jobs, f64::max(starts[child].1, end + cost.of_restarts(1.0) + own));
            }
            total.restarts += if node > 0 { jobs } else { 0 };
            total.shape.cut += if size > budget { jobs } else { 0 };
            total.shape.height = total.shape.height.max(depths[node]);
            total.output += jobs as f64 * output;
            total.chain = total.chain.max(end);
        }
        total
    }
}
