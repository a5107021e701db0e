//! Shuffles more degrees than memory holds, by a *split tree*.
//!
//! An *interval* of the bridge knows only how many nodes of each degree it has. Each of its nodes goes left
//! or right by a fair coin, which is one binomial draw for each degree: 50 leaves and 49 forks may become 27
//! and 22 on the left, and 23 and 27 on the right. This goes on until the intervals are chunks. Shuffling
//! each chunk then shuffles the whole (Rao, 1961, Sankhyā A 23; Sandelius, 1962,
//! doi:10.1111/j.2517-6161.1962.tb00474.x).
//!
//! Each interval has a random stream of its own, so any chunk can be made without the others.

use rand::Rng;
use rand_distr::{Binomial, Distribution};
use rand_pcg::Pcg64Mcg;

use super::chunk::Chunk;
use super::counts::Count;
use super::shuffle::Shuffler;
use super::stream::Key;
use super::{LAP, Position};
use crate::kernel::Simd;
use crate::{Progress, Result};

/// The most nodes in a chunk.
pub(crate) const CHUNK: u64 = 1 << 16;

/// The most intervals in a [`Bridge::frontier`], and the most counts in all of them.
const FRONTIER: usize = 1 << 12;
const FRONTIER_COUNTS: usize = 1 << 20;

/// A random arrangement of a tree's degrees: a walk that ends one below its start.
#[derive(Clone, Debug)]
pub(super) struct Bridge {
    pub key: Key,
    pub counts: Vec<Count>,
    pub chunk_len: u64,
}

/// A node of the split tree. It owns the positions `start..start + width`.
#[derive(Clone, Default)]
pub(super) struct Interval {
    pub start: Position,
    pub width: Position,
    /// The nodes of the bridge before it.
    pub offset: u64,
    /// The bridge's height where it starts.
    pub height: i64,
    pub len: u64,
    pub counts: Vec<Count>,
}

impl Interval {
    pub fn end(&self) -> Position {
        self.start + self.width
    }

    /// The bridge's height where it ends.
    pub fn end_height(&self) -> i64 {
        self.height + self.counts.iter().map(|c| (i64::from(c.degree) - 1) * c.nodes as i64).sum::<i64>()
    }
}

impl Bridge {
    pub fn whole(&self) -> Interval {
        let len = self.counts.iter().map(|count| count.nodes).sum();
        Interval { start: 0, width: LAP, offset: 0, height: 0, len, counts: self.counts.clone() }
    }

    /// The bridge in up to some thousand intervals, in order.
    pub fn frontier(&self, progress: &Progress) -> Result<Vec<Interval>> {
        let mut intervals = vec![self.whole()];
        while 2 * intervals.len() <= FRONTIER.min(FRONTIER_COUNTS / self.counts.len()) {
            let halves = Vec::from_iter(
                intervals
                    .iter_mut()
                    .filter(|interval| !self.is_chunk(interval))
                    .map(|interval| self.split(interval)),
            );
            if halves.is_empty() {
                break;
            }
            intervals.extend(halves);
            progress.check()?;
        }
        intervals.sort_unstable_by_key(|interval| interval.start);
        Ok(intervals)
    }

    pub fn is_chunk(&self, interval: &Interval) -> bool {
        interval.len <= self.chunk_len || interval.width == 1
    }

    /// Numbers the intervals as in a binary heap: the whole is 1. Stream 0 draws the counts.
    fn rng(&self, interval: &Interval) -> Pcg64Mcg {
        self.key.with((LAP + interval.start) / interval.width).rng()
    }

    /// Shrinks `interval` to its left half, and gives the right half.
    pub fn split(&self, interval: &mut Interval) -> Interval {
        let mut coins = Coins { rng: self.rng(interval), bits: 0, unused: 0 };
        let mut right = vec![Count { degree: 0, nodes: 0 }; interval.counts.len()];
        let (mut kept, mut moved, mut right_len) = (0, 0, 0);
        for i in 0..interval.counts.len() {
            let Count { degree, nodes } = interval.counts[i];
            let heads = coins.heads(nodes);
            // Empty counts are written and then overwritten, which is faster than a branch.
            (interval.counts[kept], right[moved]) =
                (Count { degree, nodes: nodes - heads }, Count { degree, nodes: heads });
            kept += usize::from(heads < nodes);
            moved += usize::from(heads > 0);
            right_len += heads;
        }
        interval.counts.truncate(kept);
        right.truncate(moved);
        interval.width /= 2;
        interval.len -= right_len;
        let (offset, height) = (interval.offset + interval.len, interval.end_height());
        Interval {
            start: interval.end(),
            width: interval.width,
            offset,
            height,
            len: right_len,
            counts: right,
        }
    }

    pub fn shuffle(&self, interval: &Interval, shuffler: &mut Shuffler, chunk: &mut Chunk, simd: Simd) {
        shuffler.fill(chunk, &interval.counts, self.rng(interval), simd);
    }
}

/// The chunks of a bridge from some position on, as intervals.
pub(super) struct Intervals<'a> {
    bridge: &'a Bridge,
    from: Position,
    /// Right halves that wait their turn.
    stack: Vec<Interval>,
}

impl<'a> Intervals<'a> {
    /// Starts with the first chunk that starts at or after `from`.
    pub fn new(bridge: &'a Bridge, from: Position) -> Self {
        Self::within(bridge, bridge.whole(), from)
    }

    /// The same, but only as far as the end of `interval`.
    pub fn within(bridge: &'a Bridge, interval: Interval, from: Position) -> Self {
        Self { bridge, from, stack: vec![interval] }
    }

    /// Goes on from a later position, without splitting the large intervals again.
    pub fn skip_to(&mut self, from: Position) {
        self.from = from;
    }
}

impl Iterator for Intervals<'_> {
    type Item = Interval;

    fn next(&mut self) -> Option<Interval> {
        loop {
            let mut interval = self.stack.pop()?;
            while interval.end() > self.from && !self.bridge.is_chunk(&interval) {
                self.stack.push(self.bridge.split(&mut interval));
            }
            if interval.start >= self.from {
                return Some(interval);
            }
        }
    }
}

/// Binomial(count, 1/2).
pub(super) struct Coins {
    pub rng: Pcg64Mcg,
    pub bits: u64,
    pub unused: u64,
}

impl Coins {
    #[inline]
    pub fn heads(&mut self, tosses: u64) -> u64 {
        if tosses > 1024 {
            return Binomial::new(tosses, 0.5).expect("1/2 is a probability").sample(&mut self.rng);
        }
        let whole: u32 = (0..tosses / 64).map(|_| self.rng.next_u64().count_ones()).sum();
        let odd = tosses % 64;
        if odd > self.unused {
            (self.bits, self.unused) = (self.rng.next_u64(), 64);
        }
        let rest = (self.bits & ((1 << odd) - 1)).count_ones();
        self.bits >>= odd;
        self.unused -= odd;
        (whole + rest).into()
    }
}
