//! Budgeted search on the walk: segmentation into jobs, and the master and its workers.

mod calendar;
mod lanes;
mod master;
mod scan;
mod span;

use std::fmt;
use std::str::FromStr;

use rayon::prelude::*;

pub(crate) use master::{Observer, Outcome, Started, simulate};
pub use master::{Order, Policy, Scaling};
pub(crate) use span::{Search, Span};

use crate::error::choose;
use crate::walk::LAP;
use crate::{Error, Progress, Result, Tree, limits};

/// Which jobs count as restarts. The jobs themselves are the same under both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// Every job but the root's, as in Avis and Devroye.
    #[default]
    Paper,
    /// Only those that start at a node with children: mplrs puts no leaves on its list.
    Mplrs,
}

impl FromStr for Rule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(text, "a rule", &[Self::Paper, Self::Mplrs])
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Paper => "paper",
            Self::Mplrs => "mplrs",
        })
    }
}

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

    /// Advances `progress` by the size, or a little more.
    pub(crate) fn restarts_with_progress(
        &self,
        budgets: &[u64],
        rule: Rule,
        progress: &Progress,
    ) -> Result<Vec<u64>> {
        limits::check_budgets(budgets)?;
        let search = Search::new(self, budgets, rule);
        let mut spans = search.spans(0..LAP, rayon::current_num_threads());
        let go_on = |nodes| {
            progress.advance(nodes);
            progress.check().is_ok()
        };
        spans.par_iter_mut().with_max_len(1).filter(|_| go_on(0)).for_each(|span| search.run(span, go_on));
        progress.check().map(|()| search.restarts(&spans))
    }
}

#[cfg(test)]
mod tests;
