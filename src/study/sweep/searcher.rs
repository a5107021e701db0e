//! One batch of a sweep, on every thread.
//!
//! Small trees go to the threads whole, in a batch, and are recorded when it is done. A large tree is cut
//! into segments, which stop every few seconds to be recorded. What a checkpoint has already is not searched
//! again.

use std::time::{Duration, Instant};

use crate::search::{Segment, Segmenter, restarts};
use crate::study::checkpoint::Recorder;
use crate::study::trees::Members;
use crate::study::work::{Finished, Piece, Work};
use crate::walk::LAP;
use crate::{Progress, Result, threads};

/// How long a large tree is searched between two records.
const SLICE: Duration = Duration::from_secs(10);

/// Batches grow until they take about this long, or hold [`BATCH_ROWS`].
const BATCH_TIME: Duration = Duration::from_millis(200);
const BATCH_ROWS: u64 = 1 << 15;

/// A tree is small if it takes well under a second: fewer steps than this, at one for each node and budget.
const SMALL: u64 = 1 << 32;

/// Making a node costs about as much as searching it with this many budgets.
const MAKING: u64 = 8;

/// Likewise for a random split, in a tree of a class.
const SPLITTING: f64 = 2000.0;

pub(super) struct Searcher<'a> {
    pub work: &'a Work,
    pub progress: &'a Progress,
    /// Stops it without cancelling the caller's `progress`.
    pub own: Progress,
    recorder: Option<Recorder>,
    /// The trees in the next batch.
    batch: u64,
}

impl<'a> Searcher<'a> {
    pub fn new(work: &'a Work, progress: &'a Progress, recorder: Option<Recorder>) -> Self {
        Self { work, progress, own: Progress::default(), recorder, batch: 0 }
    }

    /// Its trees may be much larger than the last one's, so batches start small again.
    pub fn start_piece(&mut self) {
        self.batch = 0;
    }

    pub fn sync(&mut self) -> Result<()> {
        self.recorder.as_mut().map_or(Ok(()), Recorder::sync)
    }

    fn check(&self) -> Result<()> {
        self.own.check().and_then(|()| self.progress.check())
    }

    /// Finishes the first trees of `piece`.
    pub fn next_batch(&mut self, piece: &Piece) -> Result<Finished> {
        let (Work { trees, budgets, .. }, progress) = (self.work, self.progress);
        self.check()?;
        if let Some(finished) = self.recorder.as_ref().and_then(|recorder| recorder.ledger.finished(piece)) {
            progress.advance(finished.piece.nodes(trees));
            return Ok(finished);
        }
        let group = &trees.groups[piece.group];
        let small = match group.class() {
            Some(class) => {
                let draws =
                    self.work.budgets_of(piece).into_iter().map(|budget| class.draws(group.size(), budget));
                draws.sum::<f64>() * SPLITTING < SMALL as f64
            }
            None => group.size().saturating_mul(MAKING + budgets.len() as u64) < SMALL,
        };
        let finished = if small { self.small_trees(piece) } else { self.large_tree(&piece.first(1)) }?;
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.record_finished(&finished))?;
        Ok(finished)
    }

    fn small_trees(&mut self, piece: &Piece) -> Result<Finished> {
        let (Work { trees, rule, .. }, budgets) = (self.work, &self.work.budgets_of(piece));
        let threads = rayon::current_num_threads();
        self.batch = self.batch.min(BATCH_ROWS / budgets.len() as u64).max(threads as u64);
        let (piece, started) = (piece.first(self.batch), Instant::now());
        let count = (piece.replicates.end - piece.replicates.start) as usize;
        let mut shares = vec![0; count * budgets.len()];
        threads::map(shares.chunks_mut(budgets.len()).enumerate(), |(index, shares)| {
            let (group, replicate) = (&trees.groups[piece.group], piece.replicates.start + index as u64);
            let by_nodes = |degrees: &[u8]| {
                shares
                    .iter_mut()
                    .zip(budgets)
                    .for_each(|(share, &budget)| *share = restarts(degrees, budget, *rule) as i64);
            };
            if let Members::Sampled(sampler) = &group.members
                && sampler.with_few_degrees(replicate, self.progress, by_nodes)?.is_some()
            {
                // Threads would fight over the counter.
                if index % 64 == 0 {
                    self.progress.advance(group.size() * (count - index).min(64) as u64);
                }
                return Ok(());
            }
            let tree = group.tree(replicate, self.progress)?;
            let search = Segmenter::new(&tree, budgets, *rule);
            let mut segments = search.segments(piece.positions.clone(), threads.div_ceil(count));
            self.search(&search, &mut segments, None);
            self.check().map(|()| shares.copy_from_slice(&search.shares(&segments)))
        })?;
        if started.elapsed() < BATCH_TIME {
            self.batch *= 2;
        }
        Ok(Finished { piece, shares })
    }

    fn large_tree(&mut self, piece: &Piece) -> Result<Finished> {
        let (Work { trees, rule, .. }, progress) = (self.work, self.progress);
        let budgets = &self.work.budgets_of(piece);
        let tree = trees.groups[piece.group].tree(piece.replicates.start, progress)?;
        let search = Segmenter::new(&tree, budgets, *rule);
        let saved = self.recorder.as_ref().and_then(|recorder| recorder.ledger.segments(piece));
        let mut segments = match saved.filter(|segments| search.can_resume(segments, &piece.positions)) {
            Some(segments) => search.resplit(segments, rayon::current_num_threads()),
            None => search.segments(piece.positions.clone(), rayon::current_num_threads()),
        };
        let covered: u64 = segments.iter().map(Segment::covered).sum();
        progress.advance((tree.size() as f64 * (covered as f64 / LAP as f64)) as u64);
        loop {
            self.search(&search, &mut segments, self.recorder.as_ref().map(|_| Instant::now() + SLICE));
            if segments.iter().all(Segment::is_done) {
                return Ok(Finished { piece: piece.clone(), shares: search.shares(&segments) });
            }
            self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.record_segments(piece, &segments))?;
            self.check()?;
        }
    }

    /// Goes on with `segments` until they are done, cancelled, or past the `deadline`.
    fn search(&self, search: &Segmenter, segments: &mut [Segment], deadline: Option<Instant>) {
        let go_on = |nodes| {
            self.progress.advance(nodes);
            self.check().is_ok() && deadline.is_none_or(|deadline| Instant::now() < deadline)
        };
        search.run_all(segments, &go_on);
    }
}
