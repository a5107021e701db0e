//! Random access to a walk: where subtrees end, found by range minima over chunks and blocks.
//!
//! A subtree ends where the walk first falls below the height at which it started. So the search for that end
//! passes every chunk, and then every block, whose minimum is not low enough.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::cache::{Cache, Maker};
use super::chunk::{Chunk, Descent};
use super::memo::Memo;
use super::{CHUNK, LAP, Position};
use crate::kernel::{BLOCK, LANES, Task, Vector};
use crate::{Progress, Result, Tree, threads};

/// While a memo is filled, the chunks of so many times its largest budget are kept. That budget counts as at least the
/// second number of nodes.
const SHARED: (u64, u64) = (16, 2 * CHUNK);

/// The chunks of a tree in preorder: once around the cycle from the root's chunk, and that one again.
pub(crate) struct Index {
    pub tree: Tree,
    entries: Vec<Entry>,
    maker: Arc<Maker>,
    pub memo: Memo,
}

struct Entry {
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
        // These know the sizes of their subtrees already.
        if tree.is_sketch() || tree.splitting().is_some() {
            progress.advance(tree.size());
            let maker = Maker { tree: tree.clone(), positions: Vec::new(), frontier: Vec::new() };
            return Ok(Self { tree, entries: Vec::new(), maker: Arc::new(maker), memo: Memo::default() });
        }
        let segments = (tree.size() >> 22).clamp(1, 4096);
        let edge = |segment: u64| (u128::from(LAP) * u128::from(segment) / u128::from(segments)) as Position;
        let summarise = |segment: u64| {
            let (mut cursor, mut chunks) = (tree.cursor(edge(segment)), Vec::new());
            loop {
                let owned = cursor.advance();
                if owned.start < edge(segment + 1) {
                    chunks.push((owned.start, cursor.chunk().descent()));
                    progress.advance(cursor.chunk().len() as u64);
                }
                progress.check()?;
                if owned.end >= edge(segment + 1) {
                    return Result::Ok(chunks);
                }
            }
        };
        let mut chunks = threads::map(0..segments, summarise)?.concat();
        chunks.retain(|(_, descent)| descent.len > 0);

        let whole = chunks.iter().fold(Descent::default(), |sum, &(_, descent)| sum.then(descent));
        let (mut before_root, mut start) = ((whole.len - whole.tail) % whole.len, 0);
        while before_root >= chunks[start].1.len {
            before_root -= chunks[start].1.len;
            start += 1;
        }
        let (mut first, mut height) = (-(before_root as i64), 0);
        let entry = |&(_, descent): &(Position, Descent)| {
            let entry = Entry { first, height, lowest: height - descent.dip as i64, next_lower: u32::MAX };
            (first, height) = (first + descent.len as i64, entry.lowest + descent.rise as i64);
            entry
        };
        let in_order = chunks[start..].iter().chain(&chunks[..=start]);
        let mut entries: Vec<Entry> = in_order.clone().map(entry).collect();
        for at in (0..entries.len() - 1).rev() {
            entries[at].next_lower = first_below(&entries, at + 1, entries[at].lowest) as u32;
        }
        let frontier = tree.bridge().map_or(Ok(Vec::new()), |bridge| bridge.frontier(progress))?;
        let positions = in_order.map(|&(position, _)| position).collect();
        let maker = Arc::new(Maker { tree: tree.clone(), positions, frontier });
        Ok(Self { tree, entries, maker, memo: Memo::default() })
    }

    /// Fills the memo for `budgets`, with at most about `max_jobs`. It advances `progress` by the size.
    pub fn memorise(&mut self, budgets: &[u64], max_jobs: usize, progress: &Progress) -> Result<()> {
        self.memo = self.filled(Memo::default(), budgets, max_jobs, progress)?;
        Ok(())
    }

    fn filled(&self, mut memo: Memo, budgets: &[u64], max_jobs: usize, progress: &Progress) -> Result<Memo> {
        let shared = SHARED.0 * budgets.iter().copied().fold(SHARED.1, Ord::max) / CHUNK;
        let (mut finder, mut returned) = (Finder::new(self, shared as usize, false), Vec::new());
        // The cut jobs of all budgets, from the tree's right end to its left, and downward. In this order
        // each needs chunks that the others have just had.
        let mut undone = self.tree.size();
        let roots =
            budgets.iter().filter(|&&budget| budget < undone).map(|&budget| (undone, Reverse(0), budget));
        let mut jobs = BinaryHeap::from_iter(roots);
        while let Some((end, Reverse(node), budget)) = jobs.pop().filter(|_| memo.len() < max_jobs) {
            returned.clear();
            finder.subtrees(node + budget..end, &mut returned);
            memo.insert(node + budget..end, &returned);
            let cut = returned.iter().filter(|(node, end)| end - node > budget);
            jobs.extend(cut.map(|&(node, end)| (end, Reverse(node), budget)));
            progress.advance(std::mem::replace(&mut undone, end) - end);
            progress.check()?;
        }
        progress.advance(undone);
        Ok(memo.complete(budgets))
    }
}

/// The first entry from `at` on that sinks below `limit`, or an index past the end.
fn first_below(entries: &[Entry], mut at: usize, limit: i64) -> usize {
    while let Some(entry) = entries.get(at).filter(|entry| entry.lowest >= limit) {
        at = entry.next_lower as usize;
    }
    at
}

/// Reads the [`Index`] of a tree that is no sketch.
pub(crate) struct Finder<'a> {
    index: &'a Index,
    /// One more, for this reader's own budget.
    memo: Memo,
    cache: Cache,
    ends: Vec<u32>,
}

impl<'a> Finder<'a> {
    /// It keeps `capacity` chunks. See [`Cache::new`].
    pub fn new(index: &'a Index, capacity: usize, looks_ahead: bool) -> Self {
        Self {
            index,
            memo: Memo::default(),
            cache: Cache::new(&index.maker, capacity, looks_ahead),
            ends: Vec::new(),
        }
    }

    /// Finds all cut jobs of a `budget` first, in the order of the tree. That has about so many `jobs` in all.
    pub fn with_memo(self, budget: u64, jobs: usize, progress: &Progress) -> Result<Self> {
        let memo = Memo::with_room((self.index.tree.size() / budget) as usize, jobs);
        Ok(Self { memo: self.index.filled(memo, &[budget], usize::MAX, &progress.muted())?, ..self })
    }

    /// Appends the consecutive subtrees that make up `nodes` to `found`: each one's root, and the node after
    /// it.
    pub fn subtrees(&mut self, nodes: Range<u64>, found: &mut Vec<(u64, u64)>) {
        if self.memo.recall(&nodes, found) || self.index.memo.recall(&nodes, found) {
            return;
        }
        let (entries, simd) = (&self.index.entries, self.index.tree.simd());
        let mut at = entries.partition_point(|entry| entry.first <= nodes.start as i64) - 1;
        let (mut start, mut entry) =
            (nodes.start, Enter::At((nodes.start as i64 - entries[at].first) as usize));
        loop {
            let first = entries[at].first;
            let chunk = self.index.tree.stored_chunk(self.index.maker.positions[at]);
            let chunk = chunk.unwrap_or_else(|| self.cache.chunk(at));
            let last = (nodes.end as i64 - first) as u64;
            self.ends.resize(self.ends.len().max(chunk.len() + BLOCK), 0);
            let (count, height) = simd.with(Ladder { chunk, entry, last, ends: &mut self.ends });
            let beyond = self.ends[..count].iter().rev().take_while(|&&end| u64::from(end) > last).count();
            let (ends, node) = (&self.ends[..count - beyond], |end: u32| (first + i64::from(end)) as u64);
            if let [next, ..] = *ends {
                found.push((start, node(next)));
                found.extend(ends.iter().zip(&ends[1..]).map(|(&start, &end)| (node(start), node(end))));
                start = node(ends[ends.len() - 1]);
            }
            if start == nodes.end {
                return;
            }
            let limit = entries[at].height + height;
            at = first_below(entries, at + 1, limit);
            entry = Enter::Above(limit - entries[at].height);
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

/// Follows the walk down: a subtree ends at each new minimum. It writes the node after each to `ends`, as far
/// as `last` or a little further. It gives their number, and the height at which the unfinished subtree
/// started.
struct Ladder<'a> {
    chunk: &'a Chunk,
    entry: Enter,
    last: u64,
    ends: &'a mut [u32],
}

impl Task for Ladder<'_> {
    type Output = (usize, i64);

    #[inline(always)]
    fn run(self, vector: impl Vector) -> (usize, i64) {
        let (chunk, in_rows) = (self.chunk, self.chunk.rows().len() * LANES);
        let (mut height, mut next, from) = match self.entry {
            Enter::Above(height) => (height, chunk.block_below(0..usize::MAX, height, vector), None),
            Enter::At(node) if node >= in_rows => (i64::MIN, None, Some(node)),
            Enter::At(node) => {
                let block = chunk.block_from(chunk.number(node as u64), node);
                (block.floor + block.dip, Some((chunk.number(node as u64), block)), None)
            }
        };
        let mut count = 0;
        while let Some((number, block)) = next {
            let (mut epochs, end) =
                (block.epochs_below(height, vector), count + (height - block.floor) as usize);
            // Eight at a time whether there are so many or not, to spare a branch.
            loop {
                for place in &mut self.ends[count..count + 8] {
                    (*place, epochs) =
                        (block.first as u32 + epochs.trailing_zeros() + 1, epochs & epochs.wrapping_sub(1));
                }
                count = end.min(count + 8);
                if epochs == 0 {
                    break;
                }
            }
            if count > 0 && u64::from(self.ends[count - 1]) >= self.last {
                return (count, block.floor);
            }
            (height, next) = (block.floor, chunk.block_below(number + 1..usize::MAX, block.floor, vector));
        }
        let mut now = chunk.rows_end();
        for (node, degree) in (in_rows..).zip(chunk.rest()) {
            height = if Some(node) == from { now } else { height };
            now += i64::from(degree) - 1;
            if now < height {
                (height, self.ends[count], count) = (now, node as u32 + 1, count + 1);
            }
        }
        (count, height)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sampler;
    use crate::testing::law;

    #[test]
    fn a_readers_own_memo_holds_what_the_degrees_give_for_each_cut_job() {
        let (budget, progress) = (300, Progress::default());
        let tree = Sampler::new(&law("harmonic:10"), 3_000_000, 1).unwrap().tree(0).unwrap();
        let mut ends = vec![0; tree.size() as usize];
        for (node, &degree) in tree.degrees().iter().enumerate().rev() {
            ends[node] = (0..degree).fold(node as u64 + 1, |child, _| ends[child as usize]);
        }
        let index = Index::new(tree, &progress).unwrap();
        let finder = Finder::new(&index, 1, false).with_memo(budget, 10, &progress).unwrap();
        let mut jobs = vec![(0, ends[0])];
        while let Some((node, end)) = jobs.pop() {
            let mut found = Vec::new();
            assert!(finder.memo.recall(&(node + budget..end), &mut found));
            let roots = std::iter::successors(Some(node + budget), |&root| ends.get(root as usize).copied());
            assert!(
                roots
                    .take_while(|&root| root < end)
                    .map(|root| (root, ends[root as usize]))
                    .eq(found.clone())
            );
            jobs.extend(found.into_iter().filter(|(node, end)| end - node > budget));
        }
    }
}
