//! Restarts over trees and budgets, beside Theorem 1.

mod driver;
mod merge;
mod rows;
mod searcher;

pub use merge::Merge;
use rows::Rows;
pub use rows::{SummaryRow, SweepRow};
use searcher::Searcher;

use super::Trees;
use super::checkpoint::{Checkpoint, Recorder};
use super::work::{Finished, Shard, Work};
use crate::search::Segmenter;
use crate::{Budget, Error, Progress, Result, Rule};

/// Searches each tree with each budget, on all of rayon's threads.
///
/// ```
/// use gwalk::study::{Sweep, Trees};
///
/// let trees = Trees::sampled(&["harmonic:10".parse()?], &[10_000_000], 1, 0..1)?;
/// for row in Sweep::new(trees, &[50, 500, 5000])?.rows()? {
///     assert!(row.z.is_some_and(|z| z.abs() < 5.0));
/// }
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    work: Work,
    progress: Progress,
    checkpoint: Option<Checkpoint>,
}

impl Sweep {
    /// A sweep under [`Rule::Paper`].
    pub fn new(trees: Trees, budgets: &[u64]) -> Result<Self> {
        Self::by_rules(trees, &Budget::fixed(budgets))
    }

    /// The same, with budgets that may depend on each tree's size.
    pub fn by_rules(trees: Trees, budgets: &[Budget]) -> Result<Self> {
        Budget::check(budgets, trees.largest())?;
        Ok(Self {
            work: Work { trees, budgets: budgets.to_vec(), rule: Rule::Paper },
            progress: Progress::default(),
            checkpoint: None,
        })
    }

    /// Counts restarts by `rule`.
    #[must_use]
    pub fn with_rule(self, rule: Rule) -> Self {
        Self { work: Work { rule, ..self.work }, ..self }
    }

    /// Reports to `progress`, and stops when it is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    /// Records its work in `checkpoint` about every ten seconds, and goes on from what is there.
    #[must_use]
    pub fn with_checkpoint(self, checkpoint: Checkpoint) -> Self {
        Self { checkpoint: Some(checkpoint), ..self }
    }

    /// A row for each tree and budget.
    pub fn rows(&self) -> Result<Vec<SweepRow>> {
        let mut all = Vec::new();
        self.for_each(|rows| {
            all.extend_from_slice(rows);
            Ok(())
        })?;
        Ok(all)
    }

    /// Hands `emit` the rows in their fixed order, as the trees finish.
    pub fn for_each(&self, mut emit: impl FnMut(&[SweepRow]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(&self.work, &self.progress);
        self.run(Shard::WHOLE, |finished| emit(&rows.of(finished)?))
    }

    /// Hands `emit` a row for each budget, as each law and size finishes.
    pub fn for_each_summary(&self, mut emit: impl FnMut(&[SummaryRow]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(&self.work, &self.progress);
        self.run(Shard::WHOLE, |finished| rows.summarise(finished)?.map_or(Ok(()), |rows| emit(&rows)))
    }

    /// Does one share of the work into the checkpoint. [`Merge`] gives the rows.
    pub fn run_shard(&self, shard: Shard) -> Result<()> {
        if self.checkpoint.is_none() {
            return Err(Error::Argument("a shard needs a checkpoint directory to leave its work in".into()));
        }
        self.run(shard, |_| Ok(()))
    }

    fn run(&self, shard: Shard, emit: impl FnMut(&Finished) -> Result<()>) -> Result<()> {
        for piece in shard.pieces(&self.work.trees) {
            let group = &self.work.trees.groups[piece.group];
            if group.class().is_some() {
                let (tree, budgets) =
                    (group.tree(piece.replicates.start, &self.progress)?, self.work.budgets_of(&piece));
                Segmenter::new(&tree, &budgets, self.work.rule).check(piece.positions)?;
            }
        }
        let recorder = self
            .checkpoint
            .as_ref()
            .map(|checkpoint| Recorder::open(checkpoint, &self.work, shard, &self.progress));
        driver::run(Searcher::new(&self.work, &self.progress, recorder.transpose()?), shard, emit)
    }
}

#[cfg(test)]
mod tests;
