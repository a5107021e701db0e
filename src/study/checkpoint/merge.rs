//! The rows of a sweep, from the work that its shards recorded.

use std::path::Path;

use super::ledger::Ledger;
use super::manifest::Manifest;
use super::{Piece, Shard};
use crate::study::sweep::{Finished, Rows};
use crate::study::{SummaryRow, Sweep, SweepRow, Trees};
use crate::walk::LAP;
use crate::{Error, Result};

/// A finished sweep, read from checkpoints. Its rows are exactly those of a single run.
#[derive(Debug)]
pub struct Merge {
    sweep: Sweep,
    trees: Vec<Finished>,
}

impl Merge {
    /// Reads one shared directory, or several copied ones. Work that was done twice counts once. Fails if
    /// they hold different sweeps, or if a shard is unfinished: the error then gives its command.
    pub fn read(directories: &[impl AsRef<Path>]) -> Result<Self> {
        let manifest_of = |directory: &Path| {
            let missing = || {
                format!("{} holds no checkpoint; name a sweep's --checkpoint directory", directory.display())
            };
            Manifest::read(directory)?.ok_or_else(|| Error::Checkpoint(missing()))
        };
        let first =
            directories.first().ok_or_else(|| Error::Argument("give at least one directory".into()))?;
        let (manifest, mut ledger) = (manifest_of(first.as_ref())?, Ledger::default());
        for directory in directories.iter().map(AsRef::as_ref) {
            manifest.expect(&manifest_of(directory)?, directory)?;
            ledger.read(directory, "", &manifest)?;
        }
        let sweep = manifest.sweep()?;
        let (mut parts, mut missing) = (Vec::new(), Vec::new());
        for index in 0..manifest.shards.max(1) {
            let mut pieces = Shard::new(index, manifest.shards)?.pieces(&sweep.trees).into_iter();
            if !pieces.all(|piece| collect(&ledger, piece, &mut parts)) {
                missing.push(index);
            }
        }
        if missing.is_empty() {
            Ok(Self { sweep, trees: join(parts) })
        } else {
            Err(unfinished(&manifest, &missing, first.as_ref()))
        }
    }

    /// The sweep's trees.
    pub fn trees(&self) -> &Trees {
        &self.sweep.trees
    }

    /// Its budgets.
    pub fn budgets(&self) -> &[u64] {
        &self.sweep.budgets
    }

    /// As [`Sweep::for_each`].
    pub fn for_each(&self, mut emit: impl FnMut(&[SweepRow]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(&self.sweep);
        self.trees.iter().try_for_each(|finished| emit(&rows.of(finished)))
    }

    /// As [`Sweep::for_each_summary`].
    pub fn for_each_summary(&self, mut emit: impl FnMut(&[SummaryRow]) -> Result<()>) -> Result<()> {
        let mut rows = Rows::new(&self.sweep);
        self.trees.iter().filter_map(|finished| rows.summarise(finished)).try_for_each(|rows| emit(&rows))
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
        match trees.last_mut().filter(|tree| tree.piece.part.end < LAP) {
            None => trees.push(part),
            Some(tree) => {
                tree.piece.part.end = part.piece.part.end;
                tree.shares
                    .iter_mut()
                    .zip(part.shares)
                    .for_each(|(sum, share)| *sum = sum.wrapping_add(share));
            }
        }
    }
    trees
}

fn unfinished(manifest: &Manifest, missing: &[u64], directory: &Path) -> Error {
    const SHOWN: usize = 10;
    let runs = missing.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let (count, directory) = (manifest.shards, directory.display().to_string());
    let plain = directory.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    let directory = if plain { directory } else { format!("'{}'", directory.replace('\'', r"'\''")) };
    let mut message =
        format!("unfinished shards of {count}: {}. To finish them, run", runs.collect::<Vec<_>>().join(","));
    for index in missing.iter().take(SHOWN) {
        message += &format!("\n  {} --checkpoint {directory} --shard {index}/{count}", manifest.command());
    }
    if missing.len() > SHOWN {
        message += &format!("\n  and likewise for the other {}", missing.len() - SHOWN);
    }
    Error::Checkpoint(message)
}
