//! The jobs of a sketch's tree, counted without unfolding it.
//!
//! What a job returns depends only on the sketch's node at which it starts. So one pass downward finds how many jobs
//! start at each.

use crate::Rule;
use crate::jobs::Cost;
use crate::walk::{Sketch, Unfolder};

/// The jobs at one fixed budget.
#[derive(Clone, Copy)]
pub(crate) struct JobCount {
    pub restarts: u64,
    /// The time that any number of workers needs: that of the longest chain of jobs, each returned by the one before.
    pub chain: u64,
}

impl JobCount {
    pub fn new(sketch: &Sketch, budget: u64, rule: Rule, cost: Cost) -> Self {
        // For each node: how many jobs start there, and the latest time at which one of them can.
        let mut starts = vec![(0, 0); sketch.len()];
        starts[0].0 = 1;
        let mut unfolder = Unfolder::new(sketch);
        let mut total = Self { restarts: 0, chain: 0 };
        for node in 0..sketch.len() {
            let (jobs, start) = starts[node];
            let size = sketch.size(node);
            if jobs == 0 || size == 1 && rule == Rule::Mplrs {
                continue;
            }
            total.restarts += if node > 0 { jobs } else { 0 };
            let mut children = size.min(budget) - 1;
            if size > budget {
                unfolder.seek(node, budget);
                children += unfolder.pending().count() as u64;
            }
            let end = start + cost.of_job(children, node > 0);
            if size > budget {
                unfolder
                    .pending()
                    .for_each(|child| starts[child] = (starts[child].0 + jobs, starts[child].1.max(end)));
            }
            total.chain = total.chain.max(end);
        }
        total
    }
}
