//! For budgets above a block's length: jumps from one job that is cut to the next.
//!
//! Say that the budget is 100, and that the subtrees after a cut have 1, 7, 1 and 250 nodes. The first three
//! are jobs that end by themselves, and the walk sinks by 1 over each. The fourth is cut 100 nodes after its
//! start. So we need only find that start, by the blocks' minima and `marks`: the jobs on the way are as many
//! as the walk has sunk.

use super::job::Job;
use super::marks::Marks;
use crate::kernel::{LANES, Task, Vector};
use crate::walk::{Block, Chunk};

/// Advances `job` through the chunk's rows, and gives the jobs that ended there. With `SKIP_LEAVES` it leaves
/// out those that are one leaf. No job that starts in a block may be cut in it.
pub(super) struct ByBlocks<'a, const SKIP_LEAVES: bool> {
    pub chunk: &'a Chunk,
    pub marks: Marks<'a>,
    pub job: &'a mut Job,
    pub budget: u64,
}

impl<const SKIP_LEAVES: bool> Task for ByBlocks<'_, SKIP_LEAVES> {
    type Output = u64;

    #[inline(always)]
    fn run(self, vector: impl Vector) -> u64 {
        let Self { chunk, marks, .. } = self;
        let len = (chunk.rows().len() * LANES) as u64;
        // The job under way started before the chunk, from whose start nodes and heights are counted.
        let (start, height) = (-(self.job.used as i64), -(self.job.pending as i64));
        let mut at = Place::<SKIP_LEAVES> { start, height, next: 0, ended: 0 };
        loop {
            // The node at which the next job starts if this one is cut.
            let cut = self.budget.wrapping_add_signed(at.start);
            let last = chunk.number(cut);
            match chunk.block_below(at.next..last + 1, at.height, vector) {
                Some((number, block))
                    if number < last
                        || block.first as u64
                            + u64::from(block.epochs_below(at.height, vector).trailing_zeros())
                            < cut =>
                {
                    at.next = number;
                    at.descend(chunk, marks, marks.first_from(number), vector)
                }
                _ if cut > len => break,
                _ if cut == len => {
                    (at.start, at.height) = (len as i64, chunk.rows_end());
                    at.ended += 1;
                    break;
                }
                _ => at.restart(chunk, marks, last, cut as usize, vector),
            }
        }
        *self.job =
            Job { used: (len as i64 - at.start) as u64, pending: (chunk.rows_end() - at.height) as u64 };
        at.ended
    }
}

/// How far a search by blocks has come.
struct Place<const SKIP_LEAVES: bool> {
    /// The job's first node, and the height there.
    start: i64,
    height: i64,
    /// The first block that has not been looked at.
    next: usize,
    ended: u64,
}

impl<const SKIP_LEAVES: bool> Place<SKIP_LEAVES> {
    /// Cuts the job before `node`, which is in block `number`, and goes on to the first job that may be cut
    /// again.
    #[inline(always)]
    fn restart(&mut self, chunk: &Chunk, marks: Marks, number: usize, node: usize, vector: impl Vector) {
        let marked = marks.first_from(number);
        self.start = node as i64;
        self.ended += 1;
        if !SKIP_LEAVES && chunk.block(marked).bottom() >= node {
            self.height = chunk.height_at(number, node);
            return self.descend(chunk, marks, marked, vector);
        }
        let rest = chunk.block_from(number, node);
        self.height = rest.floor + rest.dip;
        self.reach(number, &rest, vector);
        if marked > number {
            self.descend(chunk, marks, marked, vector);
        }
    }

    /// Ends the jobs down to the bottom of block `marked`. No block on the way is marked, so none of them is
    /// cut.
    #[inline(always)]
    fn descend(&mut self, chunk: &Chunk, marks: Marks, marked: usize, vector: impl Vector) {
        if SKIP_LEAVES {
            // Leaves must be told apart in each block with a new minimum.
            while self.next <= marked {
                let (first, end) = (self.next, (marked + 1).min(self.next + 64));
                // A branch on that would often be mispredicted, so those blocks are first noted as bits.
                let note = |(lower, height): (u64, i32), &floor: &i32| {
                    (2 * lower + u64::from(floor < height), height.min(floor))
                };
                let (mut lower, _) = chunk.floors()[first..end].iter().fold((0, self.height as i32), note);
                while lower != 0 {
                    let back = lower.ilog2() as usize;
                    self.reach(end - 1 - back, &chunk.block(end - 1 - back), vector);
                    lower ^= 1 << back;
                }
                self.next = end;
            }
        } else {
            self.reach(marked, &chunk.block(marked), vector);
        }
        self.next += marks.blocks;
    }

    /// Ends the jobs down to the minimum of `block`.
    #[inline(always)]
    fn reach(&mut self, number: usize, block: &Block, vector: impl Vector) {
        debug_assert!(block.floor <= self.height, "the search moves only to a new minimum");
        self.ended += (self.height - block.floor) as u64;
        if SKIP_LEAVES {
            // A job is a single leaf if it ends one node after the job before it.
            let (ends, first) = (block.epochs_below(self.height, vector), self.start == block.first as i64);
            self.ended -= u64::from((ends & (ends << 1 | u32::from(first))).count_ones());
        }
        (self.start, self.height, self.next) = (block.bottom() as i64, block.floor, number + 1);
    }
}
