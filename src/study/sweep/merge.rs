//! The rows of a sweep, from the work that its shards recorded.

use std::path::Path;

use super::rows::{Rows, SummaryRow, SweepRow};
use crate::study::checkpoint::{Ledger, Manifest};
use crate::study::trees::Trees;
use crate::study::work::{Finished, Piece, Shard, Work};
use crate::walk::LAP;
use crate::{Budget, Cure, Error, Progress, Result};

/// A finished sweep, read from checkpoints. Its rows are exactly those of a single run.
#[derive(Debug)]
pub struct Merge {
    work: Work,
    budgets: Vec<u64>,
    trees: Vec<Finished>,
    progress: Progress,
}

impl Merge {
    /// Reads one shared directory, or several copied ones. Work that was done twice counts once. Fails if
    /// they hold different sweeps, or if a shard is unfinished.
    pub fn read(directories: &[impl AsRef<Path>]) -> Result<Self> {
        Self::read_with_progress(directories, &Progress::default())
    }

    /// The same, but it reports to `progress`, and stops when that is cancelled.
    pub fn read_with_progress(directories: &[impl AsRef<Path>], progress: &Progress) -> Result<Self> {
        let (merge, missing) = Self::gather(directories, progress)?;
        let Some(shard) = missing.first() else { return Ok(merge) };
        let runs = missing.chunk_by(|a, b| a.index() + 1 == b.index()).map(|run| match run {
            [first, .., last] => format!("{}-{}", first.index(), last.index()),
            _ => run[0].index().to_string(),
        });
        let cause = format!("unfinished shards of {}: {}", shard.count(), runs.collect::<Vec<_>>().join(","));
        Err(Error::Checkpoint(cause).cured_by(Cure::FinishShards))
    }

    /// The shards whose work is not all in `directories`.
    pub fn unfinished(directories: &[impl AsRef<Path>]) -> Result<Vec<Shard>> {
        Ok(Self::gather(directories, &Progress::default())?.1)
    }

    fn gather(directories: &[impl AsRef<Path>], progress: &Progress) -> Result<(Self, Vec<Shard>)> {
        let manifest_of = |directory: &Path| {
            let missing = || Error::Checkpoint(format!("{} holds no checkpoint", directory.display()));
            Manifest::read(directory)?.ok_or_else(|| missing().cured_by(Cure::Checkpoint))
        };
        let first =
            directories.first().ok_or_else(|| Error::Argument("give at least one directory".into()))?;
        let (manifest, mut ledger) = (manifest_of(first.as_ref())?, Ledger::default());
        for directory in directories.iter().map(AsRef::as_ref) {
            manifest.expect(&manifest_of(directory)?, directory)?;
            ledger.read(directory, "", &manifest, progress)?;
        }
        let (work, mut parts, mut missing) = (manifest.work()?, Vec::new(), Vec::new());
        for index in 0..manifest.shards.max(1) {
            let shard = Shard::new(index, manifest.shards)?;
            if !shard.pieces(&work.trees).into_iter().all(|piece| collect(&ledger, piece, &mut parts)) {
                missing.push(shard);
            }
        }
        let budgets = Budget::all_at(&work.budgets, work.trees.largest());
        Ok((Self { work, budgets, trees: join(parts), progress: progress.clone() }, missing))
    }

    /// The sweep's trees.
    pub fn trees(&self) -> &Trees {
        &self.work.trees
    }

    /// Its budgets. A rule has its value in the largest tree.
    pub fn budgets(&self) -> &[u64] {
        &self.budgets
    }

    /// As [`Sweep::for_each`](super::Sweep::for_each).
    pub fn for_each(&self, mut emit: impl FnMut(&[SweepRow]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(&self.work, &self.progress);
        self.trees.iter().try_for_each(|finished| emit(&rows.of(finished)?))
    }

    /// As [`Sweep::for_each_summary`](super::Sweep::for_each_summary).
    pub fn for_each_summary(&self, mut emit: impl FnMut(&[SummaryRow]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(&self.work, &self.progress);
        self.trees
            .iter()
            .try_for_each(|finished| rows.summarise(finished)?.map_or(Ok(()), |rows| emit(&rows)))
    }
}

/// Adds all of `piece` to `parts`, or says that it cannot.
fn collect(ledger: &Ledger, mut piece: Piece, parts: &mut Vec<Finished>) -> bool {
    while !piece.replicates.is_empty() {
        let Some(finished) = ledger.finished(&piece) else { return false };
        piece.replicates.start = finished.piece.replicates.end;
        parts.push(finished);
    }
    true
}

/// Adds up the parts of each tree that was divided. They come in order.
fn join(parts: Vec<Finished>) -> Vec<Finished> {
    let mut trees: Vec<Finished> = Vec::new();
    for part in parts {
        match trees.last_mut().filter(|tree| tree.piece.positions.end < LAP) {
            None => trees.push(part),
            Some(tree) => {
                tree.piece.positions.end = part.piece.positions.end;
                tree.shares
                    .iter_mut()
                    .zip(part.shares)
                    .for_each(|(sum, share)| *sum = sum.wrapping_add(share));
            }
        }
    }
    trees
}
