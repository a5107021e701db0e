//! Random access to a walk: where subtrees end, found by range minima over chunks, lanes and blocks.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::chunk::{Chunk, Lows};
use super::shuffle::Shuffler;
use super::{LAP, Position};
use crate::kernel::{BLOCK, LANES};
use crate::{Progress, Result, Tree};

/// The chunks of a tree in preorder: once around the cycle from the root's chunk, and that one again.
pub(crate) struct Index {
    pub tree: Tree,
    entries: Vec<Entry>,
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
        Ok(Self { tree, entries })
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
    pub fn subtrees(&mut self, nodes: Range<u64>, found: impl FnMut(Range<u64>)) {
        let entries = &self.index.entries;
        let mut at = entries.partition_point(|entry| entry.first <= nodes.start as i64) - 1;
        let mut ladder = Ladder { start: nodes.start, next: nodes.start, end: nodes.end, pending: 0, found };
        while ladder.chunk(self.chunk(at), (ladder.next as i64 - entries[at].first) as usize).is_continue() {
            let level = entries[at + 1].height - ladder.pending as i64;
            at = first_below(entries, at + 1, level);
            (ladder.next, ladder.pending) = (entries[at].first as u64, (entries[at].height - level) as u64);
        }
    }

    fn chunk(&mut self, entry: usize) -> &Chunk {
        let (tree, position) = (&self.index.tree, self.index.entries[entry].position);
        if let Some(chunk) = tree.stored_chunk(position) {
            return chunk;
        }
        if self.slot_of[entry] == u32::MAX {
            let free = self.free_slot();
            tree.make_chunk(position, &mut self.shuffler, &mut self.slots[free].chunk);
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

/// Follows the walk down: a subtree ends at each new minimum.
struct Ladder<F> {
    /// Where the current subtree starts.
    start: u64,
    next: u64,
    end: u64,
    /// How far the walk is above `start`.
    pending: u64,
    found: F,
}

impl<F: FnMut(Range<u64>)> Ladder<F> {
    /// Goes on from node `from` of `chunk`. Breaks at `end`.
    fn chunk(&mut self, chunk: &Chunk, from: usize) -> ControlFlow<()> {
        let rows = chunk.rows().len();
        let (first_lane, mut row) = if from < rows * LANES { (from / rows, from % rows) } else { (LANES, 0) };
        for lane in first_lane..LANES {
            if row > 0 || !self.step_over(chunk.lane_lows(lane)) {
                self.lane(chunk, lane, std::mem::take(&mut row))?;
            }
        }
        self.nodes(chunk.rest().skip(from.saturating_sub(rows * LANES)))
    }

    fn lane(&mut self, chunk: &Chunk, lane: usize, row: usize) -> ControlFlow<()> {
        let (last_rows, last) = chunk.last_block(lane);
        let first_whole = row.div_ceil(BLOCK);
        self.nodes(chunk.lane_degrees(lane, row..(first_whole * BLOCK).min(last_rows.end)))?;
        for (index, lows) in chunk.full_blocks(lane, first_whole) {
            if !self.step_over(lows) {
                self.nodes(chunk.lane_degrees(lane, index * BLOCK..(index + 1) * BLOCK))?;
            }
        }
        if row <= last_rows.start && !self.step_over(last) {
            self.nodes(chunk.lane_degrees(lane, last_rows))?;
        }
        ControlFlow::Continue(())
    }

    #[inline]
    fn step_over(&mut self, lows: Lows) -> bool {
        let clear = lows.dip <= self.pending;
        if clear {
            (self.next, self.pending) = (self.next + lows.len, self.pending - lows.dip + lows.rise);
        }
        clear
    }

    #[inline]
    fn nodes(&mut self, degrees: impl Iterator<Item = u32>) -> ControlFlow<()> {
        for degree in degrees {
            self.next += 1;
            match (self.pending + u64::from(degree)).checked_sub(1) {
                Some(pending) => self.pending = pending,
                None => {
                    (self.found)(self.start..self.next);
                    if self.next == self.end {
                        return ControlFlow::Break(());
                    }
                    self.start = self.next;
                }
            }
        }
        ControlFlow::Continue(())
    }
}
