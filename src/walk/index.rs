//! Random access to a walk: where subtrees end, found by range minima over chunks and blocks.

use std::ops::Range;

use rayon::prelude::*;

use super::chunk::{Chunk, Lows};
use super::shuffle::Shuffler;
use super::split::{Part, Parts};
use super::{LAP, Position};
use crate::kernel::{LANES, Task, Vector};
use crate::{Progress, Result, Tree};

/// The chunks of a tree in preorder: once around the cycle from the root's chunk, and that one again.
pub(crate) struct Index {
    pub tree: Tree,
    entries: Vec<Entry>,
    /// A chunk of a sampled tree is a few splits away from one of these.
    frontier: Vec<Part>,
}

struct Entry {
    position: Position,
    /// The preorder number of its first node; negative before the root.
    first: i64,
    /// The walk's height at its start, and its minimum.
    height: i64,
    lowest: i64,
    /// The next entry with a lower minimum.
    next_lower: u32,
}

impl Index {
    /// One pass over the tree, on all threads. It advances `progress` by the size.
    pub fn new(tree: Tree, progress: &Progress) -> Result<Self> {
        let spans = (tree.size() >> 22).clamp(1, 4096);
        let edge = |span: u64| (u128::from(LAP) * u128::from(span) / u128::from(spans)) as Position;
        let summarise = |span: u64| {
            let (mut cursor, mut chunks) = (tree.cursor(edge(span)), Vec::new());
            loop {
                let owned = cursor.advance();
                if owned.start < edge(span + 1) {
                    chunks.push((owned.start, cursor.chunk().lows()));
                    progress.advance(cursor.chunk().len() as u64);
                }
                progress.check()?;
                if owned.end >= edge(span + 1) {
                    return Ok(chunks);
                }
            }
        };
        let mut chunks = (0..spans).into_par_iter().map(summarise).collect::<Result<Vec<_>>>()?.concat();
        chunks.retain(|(_, lows)| lows.len > 0);

        let whole = chunks.iter().fold(Lows::default(), |sum, &(_, lows)| sum.then(lows));
        let (mut before_root, mut start) = ((whole.len - whole.tail) % whole.len, 0);
        while before_root >= chunks[start].1.len {
            before_root -= chunks[start].1.len;
            start += 1;
        }
        let (mut first, mut height) = (-(before_root as i64), 0);
        let entry = |&(position, lows): &(Position, Lows)| {
            let entry =
                Entry { position, first, height, lowest: height - lows.dip as i64, next_lower: u32::MAX };
            (first, height) = (first + lows.len as i64, entry.lowest + lows.rise as i64);
            entry
        };
        let mut entries: Vec<Entry> = chunks[start..].iter().chain(&chunks[..=start]).map(entry).collect();
        for at in (0..entries.len() - 1).rev() {
            entries[at].next_lower = first_below(&entries, at + 1, entries[at].lowest) as u32;
        }
        let frontier = tree.bridge().map_or(Ok(Vec::new()), |bridge| bridge.frontier(progress))?;
        Ok(Self { tree, entries, frontier })
    }
}

/// The first entry from `at` on that sinks below `level`, or an index past the end.
fn first_below(entries: &[Entry], mut at: usize, level: i64) -> usize {
    while let Some(entry) = entries.get(at).filter(|entry| entry.lowest >= level) {
        at = entry.next_lower as usize;
    }
    at
}

/// Reads an [`Index`], and keeps the chunks that it made most recently.
pub(crate) struct Finder<'a> {
    index: &'a Index,
    shuffler: Shuffler,
    capacity: usize,
    slots: Vec<Slot>,
    slot_of: Vec<u32>,
    /// The clock hand: it evicts the next slot that was not used since it last came by.
    hand: usize,
}

#[derive(Default)]
struct Slot {
    chunk: Chunk,
    entry: usize,
    used: bool,
}

impl<'a> Finder<'a> {
    pub fn new(index: &'a Index, capacity: usize) -> Self {
        let slot_of = vec![u32::MAX; index.entries.len()];
        Self { index, shuffler: Shuffler::default(), capacity, slots: Vec::new(), slot_of, hand: 0 }
    }

    /// Hands `found` each of the consecutive subtrees that make up `nodes`.
    pub fn subtrees(&mut self, nodes: Range<u64>, mut found: impl FnMut(Range<u64>)) {
        let (entries, simd) = (&self.index.entries, self.index.tree.simd());
        let mut at = entries.partition_point(|entry| entry.first <= nodes.start as i64) - 1;
        let (mut start, mut entry) =
            (nodes.start, Enter::At((nodes.start as i64 - entries[at].first) as usize));
        loop {
            let first = entries[at].first;
            let reached = |after: usize| {
                found(std::mem::replace(&mut start, (first + after as i64) as u64)..start);
                start < nodes.end
            };
            let Some(height) = simd.with(Ladder { chunk: self.chunk(at), entry, reached }) else { return };
            let level = entries[at].height + height;
            at = first_below(entries, at + 1, level);
            entry = Enter::Above(level - entries[at].height);
        }
    }

    fn chunk(&mut self, entry: usize) -> &Chunk {
        let (tree, position) = (&self.index.tree, self.index.entries[entry].position);
        if let Some(chunk) = tree.stored_chunk(position) {
            return chunk;
        }
        if self.slot_of[entry] == u32::MAX {
            let free = self.free_slot();
            let (bridge, frontier) = (tree.bridge().expect("it is not stored"), &self.index.frontier);
            let near = frontier[frontier.partition_point(|part| part.end() <= position)].clone();
            let part = Parts::within(bridge, near, position).next().expect("a chunk starts there");
            bridge.shuffle(&part, &mut self.shuffler, &mut self.slots[free].chunk, tree.simd());
            (self.slots[free].entry, self.slot_of[entry]) = (entry, free as u32);
        }
        let slot = &mut self.slots[self.slot_of[entry] as usize];
        slot.used = true;
        &slot.chunk
    }

    fn free_slot(&mut self) -> usize {
        if self.slots.len() < self.capacity {
            self.slots.push(Slot::default());
            return self.slots.len() - 1;
        }
        loop {
            self.hand = (self.hand + 1) % self.capacity;
            if !std::mem::take(&mut self.slots[self.hand].used) {
                self.slot_of[self.slots[self.hand].entry] = u32::MAX;
                return self.hand;
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Enter {
    /// A subtree starts at this node of the chunk.
    At(usize),
    /// One is under way that started at this height.
    Above(i64),
}

/// Follows the walk down: a subtree ends at each new minimum. `reached` gets the node after each, and says whether
/// to go on. If it still would, the result is the height at which the unfinished subtree started.
struct Ladder<'a, F> {
    chunk: &'a Chunk,
    entry: Enter,
    reached: F,
}

impl<F: FnMut(usize) -> bool> Task for Ladder<'_, F> {
    type Output = Option<i64>;

    #[inline(always)]
    fn run(mut self, level: impl Vector) -> Option<i64> {
        let (chunk, in_rows) = (self.chunk, self.chunk.rows().len() * LANES);
        let (mut height, mut next, from) = match self.entry {
            Enter::Above(height) => (height, chunk.block_below(0..usize::MAX, height, level), None),
            Enter::At(node) if node >= in_rows => (i64::MIN, None, Some(node)),
            Enter::At(node) => {
                let block = chunk.block_from(chunk.number(node as u64), node);
                (block.floor + block.dip, Some((chunk.number(node as u64), block)), None)
            }
        };
        while let Some((number, block)) = next {
            let mut ends = block.lows_below(height, level);
            while ends != 0 {
                (self.reached)(block.first + ends.trailing_zeros() as usize + 1).then_some(())?;
                ends &= ends - 1;
            }
            (height, next) = (block.floor, chunk.block_below(number + 1..usize::MAX, block.floor, level));
        }
        let mut now = chunk.rows_end();
        for (node, degree) in (in_rows..).zip(chunk.rest()) {
            height = if Some(node) == from { now } else { height };
            now += i64::from(degree) - 1;
            if now < height {
                height = now;
                (self.reached)(node + 1).then_some(())?;
            }
        }
        Some(height)
    }
}
