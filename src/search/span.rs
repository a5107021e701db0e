//! Independent spans whose counts add up to the number of jobs.
//!
//! A span pretends that a job starts at its beginning, and searches on past its end. There a second search
//! starts, the one with which the next span begins. The two run side by side to their *anchor*, where they
//! are in the same state and will stay so. The span's share is the first one's jobs less the second one's.
//! Around the cycle these shares telescope to the jobs in one lap of a search that has passed the root,
//! and every search starts a job at the root. So the anchor comes at the root at the latest, typically
//! within a few budgets, and the root need never be found.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::job::Job;
use super::pivots::Pivots;
use super::scan::scan;
use crate::walk::{CHUNK, LAP, Position};
use crate::{Rule, Tree};

/// A span and how far its search has come. Checkpoints store it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Span {
    pub start: Position,
    pub end: Position,
    /// The chunks that start before this are done.
    pub next: Position,
    /// One for each budget that needs a search.
    tracks: Vec<Track>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Track {
    own: Job,
    successor: Job,
    jobs: i64,
}

impl Span {
    pub fn is_done(&self) -> bool {
        self.next >= self.end && self.tracks.iter().all(|track| track.own == track.successor)
    }

    /// The positions within the span that are done.
    pub fn covered(&self) -> Position {
        self.next.min(self.end) - self.start
    }
}

/// A tree and the budgets to search it with.
pub(crate) struct Search<'a> {
    tree: &'a Tree,
    budgets: &'a [u64],
    rule: Rule,
}

impl<'a> Search<'a> {
    pub fn new(tree: &'a Tree, budgets: &'a [u64], rule: Rule) -> Self {
        Self { tree, budgets, rule }
    }

    /// The restarts at a budget that needs no search.
    fn evident(&self, budget: u64) -> Option<u64> {
        let n = self.tree.size();
        match self.rule {
            _ if budget >= n => Some(0),
            _ if budget > 1 => None,
            Rule::Paper => Some(n - 1),
            Rule::Mplrs => Some(n - self.tree.leaves() - 1),
        }
    }

    fn searched(&self) -> impl Iterator<Item = u64> {
        self.budgets.iter().copied().filter(|&budget| self.evident(budget).is_none())
    }

    /// Cuts `range` into spans for `threads`: many for balance, but long beside their seams.
    pub fn spans(&self, range: Range<Position>, threads: usize) -> Vec<Span> {
        let nodes =
            (u128::from(self.tree.size()) * u128::from(range.end - range.start) / u128::from(LAP)) as u64;
        let seam = self.searched().fold(CHUNK, u64::max);
        let threads = (threads as u64).min(nodes / (8 * CHUNK)).max(1);
        self.cut(range, threads * (nodes / seam / threads / 128).clamp(1, 64))
    }

    pub fn cut(&self, range: Range<Position>, count: u64) -> Vec<Span> {
        let width = u128::from(range.end - range.start);
        let edge = |i: u64| range.start + (width * u128::from(i) / u128::from(count)) as u64;
        let tracks = vec![Track::default(); self.searched().count()];
        let span = |i| {
            let (start, end) = (edge(i), edge(i + 1));
            Span { start, end, next: if tracks.is_empty() { end } else { start }, tracks: tracks.clone() }
        };
        (0..count).map(span).collect()
    }

    /// Whether `spans`, read from a file, are a state that this search of `range` could be in.
    pub fn can_resume(&self, spans: &[Span], range: &Range<Position>) -> bool {
        let valid = |span: &Span| {
            let fits = |job: &Job, budget| job.used < budget && job.pending <= self.tree.size();
            let mut tracks = span.tracks.iter().zip(self.searched());
            span.tracks.len() == self.searched().count()
                && span.start <= span.end.min(span.next)
                && span.next <= 4 * LAP
                && tracks.all(|(track, budget)| fits(&track.own, budget) && fits(&track.successor, budget))
        };
        let end = spans.iter().try_fold(range.start, |at, span| (span.start == at).then_some(span.end));
        end == Some(range.end) && spans.iter().all(valid)
    }

    /// Cuts what is left of `spans` again, if they are too few for `threads`.
    pub fn resplit(&self, spans: &[Span], threads: usize) -> Vec<Span> {
        let open = spans.iter().filter(|span| span.next < span.end).count();
        let resplit = |span: &Span| {
            if open >= threads || span.next >= span.end {
                return vec![span.clone()];
            }
            let mut parts = self.spans(span.next..span.end, threads.div_ceil(open));
            parts[0] = Span { end: parts[0].end, ..span.clone() };
            parts
        };
        spans.iter().flat_map(resplit).collect()
    }

    /// Searches on until `span` is done, or until `go_on`, which is told of each chunk's nodes, says no.
    pub fn run(&self, span: &mut Span, mut go_on: impl FnMut(u64) -> bool) {
        let (mut cursor, simd, mut pivots) =
            (self.tree.cursor(span.next), self.tree.simd(), Pivots::default());
        while !span.is_done() {
            let owned = cursor.advance();
            let chunk = cursor.chunk();
            pivots.forget();
            for (track, budget) in span.tracks.iter_mut().zip(self.searched()) {
                if owned.start < span.end {
                    track.jobs += scan(chunk, &mut pivots, &mut track.own, budget, self.rule, simd) as i64;
                } else if track.own != track.successor {
                    track.jobs += scan(chunk, &mut pivots, &mut track.own, budget, self.rule, simd) as i64;
                    track.jobs -=
                        scan(chunk, &mut pivots, &mut track.successor, budget, self.rule, simd) as i64;
                }
            }
            span.next = owned.end;
            if !go_on(chunk.len() as u64) {
                return;
            }
        }
    }

    /// What finished `spans` add to the restarts at each budget. The shares of a whole lap sum to R_n.
    pub fn shares(&self, spans: &[Span]) -> Vec<i64> {
        let first = i64::from(spans.iter().any(|span| span.start == 0 && span.end > 0));
        let mut tracks = 0..;
        let share = |&budget: &u64| match self.evident(budget) {
            Some(restarts) => first * restarts as i64,
            None => {
                let track = tracks.next().expect("an endless range");
                spans.iter().map(|span| span.tracks[track].jobs).sum::<i64>() - first
            }
        };
        self.budgets.iter().map(share).collect()
    }

    /// R_n at each budget, from finished `spans` that make a lap.
    pub fn restarts(&self, spans: &[Span]) -> Vec<u64> {
        self.shares(spans).into_iter().map(|share| share as u64).collect()
    }
}
