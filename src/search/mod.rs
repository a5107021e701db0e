//! Budgeted search on the walk: its segmentation into jobs, and a simulation of the master and its workers.

mod blocks;
mod calendar;
mod job;
mod job_tree;
mod marks;
mod passing;
mod scan;
mod segment;
mod shallow;
mod simulation;
mod sketch;
mod splits;
mod subtrees;
mod weights;

pub(crate) use job_tree::{JobShape, JobTree};
pub(crate) use scan::restarts;
pub(crate) use segment::{Segment, Segmenter};
pub(crate) use simulation::{Observer, Outcome, Started, simulate};
pub(crate) use sketch::JobCount;
pub(crate) use weights::useful_work;

use crate::walk::LAP;
use crate::{Progress, Result, Rule, Tree, limits};

impl Tree {
    /// R_n for each of `budgets`, in one pass on all of rayon's threads.
    ///
    /// ```
    /// use gwalk::{Rule, Tree};
    /// let tree = Tree::from_degrees([2, 3, 0, 3, 0, 0, 0, 0, 0])?;
    /// assert_eq!(tree.restarts(&[1, 4, 9], Rule::Paper)?, [8, 5, 0]);
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn restarts(&self, budgets: &[u64], rule: Rule) -> Result<Vec<u64>> {
        self.restarts_with_progress(budgets, rule, &Progress::default())
    }

    /// The same, but it reports to `progress`, and stops when that is cancelled.
    pub fn restarts_with_progress(
        &self,
        budgets: &[u64],
        rule: Rule,
        progress: &Progress,
    ) -> Result<Vec<u64>> {
        progress.begin(self.size());
        self.search(budgets, rule, progress)
    }

    /// Advances `progress` by the size, or a little more.
    pub(crate) fn search(&self, budgets: &[u64], rule: Rule, progress: &Progress) -> Result<Vec<u64>> {
        limits::check_budgets(budgets)?;
        let search = Segmenter::new(self, budgets, rule);
        search.check(0..LAP)?;
        let mut segments = search.segments(0..LAP, rayon::current_num_threads());
        let go_on = |nodes| {
            progress.advance(nodes);
            progress.check().is_ok()
        };
        search.run_all(&mut segments, &go_on);
        progress.check().map(|()| search.restarts(&segments))
    }
}

#[cfg(test)]
mod tests;
