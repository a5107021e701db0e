//! Runs a shard's pieces in order: small trees in batches, a large one in spans, both on every thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Sweep;
use crate::search::{Search, Span};
use crate::study::checkpoint::{Journal, Piece, Shard};
use crate::walk::LAP;
use crate::{Error, Result};

/// How long a large tree is searched between two records.
const SLICE: Duration = Duration::from_secs(10);

/// Batches grow until they take about this long, or hold [`BATCH_ROWS`].
const BATCH_TIME: Duration = Duration::from_millis(200);
const BATCH_ROWS: u64 = 1 << 15;

/// A piece, and what it adds to the restarts of each of its trees at each budget.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::study) struct Finished {
    pub piece: Piece,
    pub shares: Vec<i64>,
}

pub(super) fn run(
    sweep: &Sweep,
    shard: Shard,
    journal: Option<Journal>,
    mut emit: impl FnMut(&Finished) -> Result<()>,
) -> Result<()> {
    let mut todo = shard.pieces(&sweep.trees);
    sweep.progress.begin(todo.iter().fold(0, |sum, piece| sum.saturating_add(piece.nodes(&sweep.trees))));
    todo.reverse();
    let abandoned = AtomicBool::new(false);
    let mut driver = Driver { sweep, journal, abandoned: &abandoned, batch: 0 };
    let mut ready: Option<Finished> = None;
    while let Some(mut piece) = todo.pop() {
        // The caller writes one result while the threads make the next.
        let mut next = Err(Error::Cancelled);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| next = driver.finish_some(&piece));
            ready.as_ref().map_or(Ok(()), &mut emit).inspect_err(|_| abandoned.store(true, Relaxed))
        })?;
        piece.replicates.start = ready.insert(next?).piece.replicates.end;
        if piece.replicates.is_empty() {
            driver.batch = 0;
        } else {
            todo.push(piece);
        }
    }
    driver.journal.as_mut().map_or(Ok(()), Journal::sync)?;
    ready.as_ref().map_or(Ok(()), emit)
}

struct Driver<'a> {
    sweep: &'a Sweep,
    journal: Option<Journal>,
    abandoned: &'a AtomicBool,
    /// The trees in the next batch.
    batch: u64,
}

impl Driver<'_> {
    fn check(&self) -> Result<()> {
        if self.abandoned.load(Relaxed) { Err(Error::Cancelled) } else { self.sweep.progress.check() }
    }

    /// Finishes the first trees of `piece`.
    fn finish_some(&mut self, piece: &Piece) -> Result<Finished> {
        let Sweep { trees, budgets, progress, .. } = self.sweep;
        self.check()?;
        if let Some(finished) = self.journal.as_ref().and_then(|journal| journal.ledger.finished(piece)) {
            progress.advance(finished.piece.nodes(trees));
            return Ok(finished);
        }
        // A small tree takes well under a second, and is not worth resuming.
        let small = trees.groups[piece.group].size().saturating_mul(8 + budgets.len() as u64) < 1 << 32;
        let finished = if small { self.small_trees(piece) } else { self.large_tree(&piece.first(1)) }?;
        self.journal.as_mut().map_or(Ok(()), |journal| journal.record_finished(&finished))?;
        Ok(finished)
    }

    fn small_trees(&mut self, piece: &Piece) -> Result<Finished> {
        let Sweep { trees, budgets, rule, .. } = self.sweep;
        let threads = rayon::current_num_threads();
        self.batch = self.batch.min(BATCH_ROWS / budgets.len() as u64).max(threads as u64);
        let (piece, started) = (piece.first(self.batch), Instant::now());
        let count = (piece.replicates.end - piece.replicates.start) as usize;
        let mut shares = vec![0; count * budgets.len()];
        shares.par_chunks_mut(budgets.len()).enumerate().try_for_each(|(index, shares)| {
            let tree = trees.groups[piece.group].tree(piece.replicates.start + index as u64)?;
            let search = Search::new(&tree, budgets, *rule);
            let mut spans = search.spans(piece.part.clone(), threads.div_ceil(count));
            self.search(&search, &mut spans, None);
            shares.copy_from_slice(&search.shares(&spans));
            self.check()
        })?;
        if started.elapsed() < BATCH_TIME {
            self.batch *= 2;
        }
        Ok(Finished { piece, shares })
    }

    fn large_tree(&mut self, piece: &Piece) -> Result<Finished> {
        let Sweep { trees, budgets, rule, progress, .. } = self.sweep;
        let tree = trees.groups[piece.group].tree(piece.replicates.start)?;
        let search = Search::new(&tree, budgets, *rule);
        let saved = self.journal.as_ref().and_then(|journal| journal.ledger.spans(piece));
        let mut spans = match saved.filter(|spans| search.can_resume(spans, &piece.part)) {
            Some(spans) => search.resplit(spans, rayon::current_num_threads()),
            None => search.spans(piece.part.clone(), rayon::current_num_threads()),
        };
        let covered: u64 = spans.iter().map(Span::covered).sum();
        progress.advance((tree.size() as f64 * (covered as f64 / LAP as f64)) as u64);
        loop {
            self.search(&search, &mut spans, self.journal.as_ref().map(|_| Instant::now() + SLICE));
            if spans.iter().all(Span::is_done) {
                return Ok(Finished { piece: piece.clone(), shares: search.shares(&spans) });
            }
            self.journal.as_mut().map_or(Ok(()), |journal| journal.record_spans(piece, &spans))?;
            self.check()?;
        }
    }

    fn search(&self, search: &Search, spans: &mut [Span], deadline: Option<Instant>) {
        let go_on = |nodes| {
            self.sweep.progress.advance(nodes);
            self.check().is_ok() && deadline.is_none_or(|deadline| Instant::now() < deadline)
        };
        spans.par_iter_mut().with_max_len(1).filter(|_| go_on(0)).for_each(|span| search.run(span, go_on));
    }
}
