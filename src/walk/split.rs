//! The split tree: each node of a part goes left or right by a fair coin, until the parts are chunks.
//! Shuffling the chunks then shuffles the whole (Rao and Sandelius).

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

/// The most parts in a [`Bridge::frontier`], and the most counts in all of them.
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
pub(super) struct Part {
    pub start: Position,
    pub width: Position,
    /// The nodes of the bridge before it.
    pub offset: u64,
    /// The bridge's height where it starts.
    pub height: i64,
    pub len: u64,
    pub counts: Vec<Count>,
}

impl Part {
    pub fn end(&self) -> Position {
        self.start + self.width
    }

    /// The bridge's height where it ends.
    pub fn end_height(&self) -> i64 {
        self.height + self.counts.iter().map(|c| (i64::from(c.degree) - 1) * c.nodes as i64).sum::<i64>()
    }
}

impl Bridge {
    pub fn whole(&self) -> Part {
        let len = self.counts.iter().map(|count| count.nodes).sum();
        Part { start: 0, width: LAP, offset: 0, height: 0, len, counts: self.counts.clone() }
    }

    /// The bridge in up to some thousand parts, in order.
    pub fn frontier(&self, progress: &Progress) -> Result<Vec<Part>> {
        let mut parts = vec![self.whole()];
        while 2 * parts.len() <= FRONTIER.min(FRONTIER_COUNTS / self.counts.len()) {
            let halves = Vec::from_iter(
                parts.iter_mut().filter(|part| !self.is_chunk(part)).map(|part| self.split(part)),
            );
            if halves.is_empty() {
                break;
            }
            parts.extend(halves);
            progress.check()?;
        }
        parts.sort_unstable_by_key(|part| part.start);
        Ok(parts)
    }

    pub fn is_chunk(&self, part: &Part) -> bool {
        part.len <= self.chunk_len || part.width == 1
    }

    /// Numbers the parts as in a binary heap: the whole is 1. Stream 0 draws the counts.
    fn rng(&self, part: &Part) -> Pcg64Mcg {
        self.key.with((LAP + part.start) / part.width).rng()
    }

    /// Shrinks `part` to its left half, and gives the right half.
    pub fn split(&self, part: &mut Part) -> Part {
        let mut coins = Coins { rng: self.rng(part), bits: 0, unused: 0 };
        let mut right = vec![Count { degree: 0, nodes: 0 }; part.counts.len()];
        let (mut kept, mut moved, mut right_len) = (0, 0, 0);
        for i in 0..part.counts.len() {
            let Count { degree, nodes } = part.counts[i];
            let heads = coins.heads(nodes);
            // Empty counts are written and then overwritten, which is faster than a branch.
            (part.counts[kept], right[moved]) =
                (Count { degree, nodes: nodes - heads }, Count { degree, nodes: heads });
            kept += usize::from(heads < nodes);
            moved += usize::from(heads > 0);
            right_len += heads;
        }
        part.counts.truncate(kept);
        right.truncate(moved);
        part.width /= 2;
        part.len -= right_len;
        let (offset, height) = (part.offset + part.len, part.end_height());
        Part { start: part.end(), width: part.width, offset, height, len: right_len, counts: right }
    }

    pub fn shuffle(&self, part: &Part, shuffler: &mut Shuffler, chunk: &mut Chunk, simd: Simd) {
        shuffler.fill(chunk, &part.counts, self.rng(part), simd);
    }
}

/// The chunks of a bridge from some position on, as parts.
pub(super) struct Parts<'a> {
    bridge: &'a Bridge,
    from: Position,
    /// Right halves that wait their turn.
    stack: Vec<Part>,
}

impl<'a> Parts<'a> {
    /// Starts with the first chunk that starts at or after `from`.
    pub fn new(bridge: &'a Bridge, from: Position) -> Self {
        Self::within(bridge, bridge.whole(), from)
    }

    /// The same, but only as far as the end of `part`.
    pub fn within(bridge: &'a Bridge, part: Part, from: Position) -> Self {
        Self { bridge, from, stack: vec![part] }
    }
}

impl Parts<'_> {
    /// Goes on from a later position, without splitting the large parts again.
    pub fn skip_to(&mut self, from: Position) {
        self.from = from;
    }
}

impl Iterator for Parts<'_> {
    type Item = Part;

    fn next(&mut self) -> Option<Part> {
        loop {
            let mut part = self.stack.pop()?;
            while part.end() > self.from && !self.bridge.is_chunk(&part) {
                self.stack.push(self.bridge.split(&mut part));
            }
            if part.start >= self.from {
                return Some(part);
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
