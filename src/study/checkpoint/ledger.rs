//! What the logs of a sweep say is done.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::files::logs;
use super::manifest::Manifest;
use crate::journal;
use crate::search::Segment;
use crate::study::work::{Finished, Piece};
use crate::walk::Position;
use crate::{Progress, Result};

/// A log's line, after the first.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::study) enum Entry {
    Finished(Finished),
    Running {
        piece: Piece,
        #[serde(rename = "spans")]
        segments: Vec<Segment>,
    },
}

#[derive(Default)]
pub(in crate::study) struct Ledger {
    /// By group, part and first replicate. Batches from different processes may overlap.
    finished: BTreeMap<(usize, Position, Position, u64), Finished>,
    running: HashMap<Piece, Vec<Segment>>,
}

fn key(piece: &Piece, replicate: u64) -> (usize, Position, Position, u64) {
    (piece.group, piece.positions.start, piece.positions.end, replicate)
}

impl Ledger {
    /// Adds the intact records of the logs in `directory` whose names start with `prefix`.
    pub fn read(
        &mut self,
        directory: &Path,
        prefix: &str,
        manifest: &Manifest,
        progress: &Progress,
    ) -> Result<()> {
        let paths = logs(directory, prefix)?;
        progress.begin(paths.len() as u64);
        for path in paths {
            progress.advance(1);
            let mut lines = journal::read(&path)?;
            // Without its first line, nothing says whose work a log holds.
            let Some(first) = lines.next().transpose()?.flatten() else { continue };
            manifest.expect(&Manifest::parse(&first, &path)?, &path)?;
            for line in lines {
                progress.check()?;
                if let Some(entry) = line?.and_then(|json| serde_json::from_slice(&json).ok()) {
                    self.add(entry, manifest.budgets.len());
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, entry: Entry, budgets: usize) {
        match entry {
            Entry::Finished(new) => {
                let (key, trees) =
                    (key(&new.piece, new.piece.replicates.start), new.piece.replicates.clone());
                let longer = self.finished.get(&key).is_none_or(|old| old.piece.replicates.end < trees.end);
                if longer
                    && trees.end.saturating_sub(trees.start).checked_mul(budgets as u64)
                        == Some(new.shares.len() as u64)
                {
                    self.finished.insert(key, new);
                }
            }
            Entry::Running { piece, segments } => {
                let work = |segments: &[Segment]| {
                    segments
                        .iter()
                        .map(|segment| u128::from(segment.next.saturating_sub(segment.start)))
                        .sum::<u128>()
                };
                if self.running.get(&piece).is_none_or(|old| work(old) < work(&segments)) {
                    self.running.insert(piece, segments);
                }
            }
        }
    }

    /// The first trees of `piece`, if they are finished.
    pub fn finished(&self, piece: &Piece) -> Option<Finished> {
        let first = piece.replicates.start;
        let mut earlier =
            self.finished.range(key(piece, 0)..=key(piece, first)).rev().map(|(_, found)| found);
        let found = earlier.find(|found| found.piece.replicates.contains(&first))?;
        let batch = &found.piece.replicates;
        let budgets = found.shares.len() / (batch.end - batch.start) as usize;
        let piece = piece.first(batch.end - first);
        let index = |replicate: u64| (replicate - batch.start) as usize * budgets;
        Some(Finished { shares: found.shares[index(first)..index(piece.replicates.end)].to_vec(), piece })
    }

    /// The furthest that the search of `piece`, one tree, has come.
    pub fn segments(&self, piece: &Piece) -> Option<&[Segment]> {
        self.running.get(piece).map(Vec::as_slice)
    }
}
