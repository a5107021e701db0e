//! One budget's pass over a chunk: it steps over every stretch in which no job can be cut.

use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::job::Job;
use super::lanes;
use crate::Rule;
use crate::kernel::{BLOCK, LANES, Simd};
use crate::walk::{Chunk, Lows};

/// Advances `job` through `chunk`, and gives the jobs that ended there and count under `rule`.
/// `budget` is at least 2.
pub(super) fn scan(chunk: &Chunk, job: &mut Job, budget: u64, rule: Rule, simd: Simd) -> u64 {
    match rule {
        Rule::Paper => Scan::<false> { budget, job: *job, ended: 0 }.chunk(chunk, job, simd),
        Rule::Mplrs => Scan::<true> { budget, job: *job, ended: 0 }.chunk(chunk, job, simd),
    }
}

/// With `SKIP_LEAVES`, a job that is one leaf does not count.
#[derive(Clone, Copy)]
struct Scan<const SKIP_LEAVES: bool> {
    budget: u64,
    job: Job,
    ended: u64,
}

impl<const SKIP_LEAVES: bool> Scan<SKIP_LEAVES> {
    fn chunk(mut self, chunk: &Chunk, exit: &mut Job, simd: Simd) -> u64 {
        if !self.step_over(chunk.lows()) {
            match u8::try_from(self.budget) {
                Ok(budget) if lanes::pays(budget, chunk) => {
                    (self.ended, self.job) = lanes::scan::<SKIP_LEAVES>(chunk.rows(), self.job, budget, simd);
                }
                _ => (0..LANES).for_each(|lane| self.lane(chunk, lane)),
            }
            chunk.rest().for_each(|degree| self.node(degree));
        }
        *exit = self.job;
        self.ended
    }

    #[inline(always)]
    fn lane(&mut self, chunk: &Chunk, lane: usize) {
        if self.step_over(chunk.lane_lows(lane)) {
            return;
        }
        for (index, lows) in chunk.full_blocks(lane, 0) {
            if !self.step_over(lows) {
                *self = self.block(chunk, lane, index * BLOCK..(index + 1) * BLOCK, lows);
            }
        }
        let (rows, lows) = chunk.last_block(lane);
        if !self.step_over(lows) {
            *self = self.block(chunk, lane, rows, lows);
        }
    }

    /// Goes through a block that cannot be stepped over. Kept out of line, and by value, so that the loop
    /// over blocks holds its state in registers.
    #[inline(never)]
    fn block(mut self, chunk: &Chunk, lane: usize, mut rows: Range<usize>, lows: Lows) -> Self {
        if lows.dip <= self.job.pending {
            // The job cannot finish here, so it is cut, and the nodes up to the cut need no look.
            rows.start += (self.budget - self.job.used) as usize;
            (self.ended, self.job) = (self.ended + 1, Job::default());
        }
        if SKIP_LEAVES || self.job.used + rows.len() as u64 >= self.budget {
            chunk.lane_degrees(lane, rows).for_each(|degree| self.node(degree));
        } else {
            self.step_over(Lows::of_nodes(chunk.lane_degrees(lane, rows)));
        }
        self
    }

    /// Passes a stretch if no budget can run out in it. Then a job ends at each new minimum, and nowhere
    /// else. Which of those jobs are leaves, `lows` does not tell.
    #[inline(always)]
    fn step_over(&mut self, lows: Lows) -> bool {
        let Job { used, pending } = self.job;
        let ends = lows.dip > pending;
        if used + lows.len >= self.budget || (SKIP_LEAVES && ends) {
            return false;
        }
        let absorbed = pending.min(lows.dip);
        self.ended += lows.dip - absorbed;
        self.job =
            Job { used: select(ends, lows.tail, used + lows.len), pending: pending - absorbed + lows.rise };
        true
    }

    #[inline(always)]
    fn node(&mut self, degree: u32) {
        let (used, open) = (self.job.used + 1, self.job.pending + u64::from(degree));
        let ends = (open == 0) | (used == self.budget);
        self.ended += u64::from(ends & (!SKIP_LEAVES || used > 1));
        self.job = Job { used: select(ends, 0, used), pending: select(ends, 0, open.wrapping_sub(1)) };
    }
}
