//! The jobs of a tree that splits by size. Only the way to each cut is made, so the time follows the restarts.
//!
//! What a job returns is counted at that job's own start. So a range of nodes can be searched alone: the jobs above it
//! are cut again, and not counted.

use crate::Rule;
use crate::walk::Splitting;

/// One budget's search, in preorder.
pub(super) struct CutJobs<'a> {
    tree: &'a Splitting,
    budget: u64,
    rule: Rule,
    /// The jobs that will be cut, the next one last.
    waiting: Vec<(u64, u64)>,
}

impl<'a> CutJobs<'a> {
    /// For a tree of a `size` above the `budget`.
    pub fn new(tree: &'a Splitting, size: u64, budget: u64, rule: Rule) -> Self {
        Self { tree, budget, rule, waiting: vec![(0, size)] }
    }

    /// What the jobs that start among these `nodes` return. Each call's nodes must follow the last one's.
    pub fn returned(&mut self, nodes: std::ops::Range<u64>) -> u64 {
        let mut returned = 0;
        while let Some(job) = self.waiting.pop_if(|job| job.0 < nodes.end) {
            if job.1 > nodes.start {
                let [all, inner] = self.tree.cut(job, self.budget, self.budget + 1, &mut self.waiting);
                returned +=
                    u64::from(job.0 >= nodes.start) * if self.rule == Rule::Paper { all } else { inner };
            }
        }
        returned
    }
}
