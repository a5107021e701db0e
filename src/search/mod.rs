//! Budgeted search on the walk: segmentation into jobs, and the master and its workers.

mod blocks;
mod calendar;
mod job;
mod list;
mod marks;
mod master;
mod mplrs;
mod options;
mod policy;
mod scan;
mod segment;
mod sketch;
mod subtrees;

pub(crate) use list::{JobList, Limits};
pub(crate) use master::{Observer, Outcome, Started, simulate};
pub(crate) use mplrs::Mplrs;
pub use options::{Model, PolicyOptions};
pub use policy::{Order, Policy, Scaling};
pub(crate) use scan::restarts;
pub(crate) use segment::{Search, Segment};
pub(crate) use sketch::JobCount;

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
        let search = Search::new(self, budgets, rule);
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
