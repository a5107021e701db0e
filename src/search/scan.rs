//! One budget's pass over a chunk.
//!
//! While no budget runs out, a job ends at each new minimum of the walk and nowhere else. So the search only visits
//! the blocks that sink below the current job's start before its budget ends, and the block in which it does end.

use std::hint::select_unpredictable as select;

use super::job::Job;
use super::lanes;
use super::lowest::{CEILING, Lowest, RUN, Runs};
use crate::Rule;
use crate::kernel::{BLOCK, LANES, Simd, Task, Vector};
use crate::walk::{Block, Chunk};

/// Advances `job` through `chunk`, and gives the jobs that ended there and count under `rule`.
/// `budget` is at least 2.
pub(super) fn scan(
    chunk: &Chunk,
    lowest: &mut Lowest,
    job: &mut Job,
    budget: u64,
    rule: Rule,
    simd: Simd,
) -> u64 {
    match rule {
        Rule::Paper => scan_by::<false>(chunk, lowest, job, budget, simd),
        Rule::Mplrs => scan_by::<true>(chunk, lowest, job, budget, simd),
    }
}

/// With `SKIP_LEAVES`, a job that is one leaf does not count.
fn scan_by<const SKIP_LEAVES: bool>(
    chunk: &Chunk,
    lowest: &mut Lowest,
    job: &mut Job,
    budget: u64,
    simd: Simd,
) -> u64 {
    let (lows, rows) = (chunk.lows(), chunk.rows());
    let ends = lows.dip.saturating_sub(job.pending);
    if job.used + lows.len < budget && !(SKIP_LEAVES && ends > 0) {
        let used = if ends > 0 { lows.tail } else { job.used + lows.len };
        *job = Job { used, pending: job.pending + ends + lows.rise - lows.dip };
        return ends;
    }
    let in_rows = match u8::try_from(budget) {
        Ok(budget) if lanes::pays(budget, chunk) => lanes::scan::<SKIP_LEAVES>(rows, job, budget, simd),
        Ok(budget) if usize::from(budget) <= BLOCK => {
            let degrees = (0..LANES).flat_map(|lane| chunk.lane_degrees(lane, 0..rows.len()));
            by_nodes::<SKIP_LEAVES>(degrees, job, budget.into())
        }
        _ => {
            let runs = (!SKIP_LEAVES && budget >= (BLOCK * (RUN + 1)) as u64).then(|| lowest.of(chunk, simd));
            simd.with(ByBlocks::<SKIP_LEAVES> { chunk, runs, job, budget })
        }
    };
    in_rows + by_nodes::<SKIP_LEAVES>(chunk.rest(), job, budget)
}

/// R_n of a whole tree, node by node.
pub(crate) fn restarts(degrees: &[u8], budget: u64, rule: Rule) -> u64 {
    let degrees = degrees.iter().map(|&degree| u32::from(degree));
    let jobs = match rule {
        Rule::Paper => by_nodes::<false>(degrees, &mut Job::default(), budget),
        Rule::Mplrs if budget == 1 => degrees.filter(|&degree| degree > 0).count() as u64,
        Rule::Mplrs => by_nodes::<true>(degrees, &mut Job::default(), budget),
    };
    // A lone leaf is no job under the mplrs rule.
    jobs.saturating_sub(1)
}

/// The definition.
#[inline]
fn by_nodes<const SKIP_LEAVES: bool>(degrees: impl Iterator<Item = u32>, job: &mut Job, budget: u64) -> u64 {
    let ended;
    (*job, ended) = degrees.fold((*job, 0), |(job, ended), degree| {
        let (used, open) = (job.used + 1, job.pending + u64::from(degree));
        let ends = (open == 0) | (used == budget);
        let job = Job { used: select(ends, 0, used), pending: select(ends, 0, open.wrapping_sub(1)) };
        (job, ended + u64::from(ends & (!SKIP_LEAVES || used > 1)))
    });
    ended
}

/// Through the chunk's rows. The budget is above a block's length, so no job that starts in a block is cut in it.
struct ByBlocks<'a, const SKIP_LEAVES: bool> {
    chunk: &'a Chunk,
    /// Unless leaves must be told apart, only the lowest of several blocks matters.
    runs: Option<Runs<'a>>,
    job: &'a mut Job,
    budget: u64,
}

impl<const SKIP_LEAVES: bool> Task for ByBlocks<'_, SKIP_LEAVES> {
    type Output = u64;

    #[inline(always)]
    fn run(self, level: impl Vector) -> u64 {
        let (chunk, len) = (self.chunk, (self.chunk.rows().len() * LANES) as u64);
        let (start, height) = (-(self.job.used as i64), -(self.job.pending as i64));
        let mut at = Place::<SKIP_LEAVES> { start, height, next: 0, ended: 0 };
        // A job that starts within a block cannot be cut in so many after it.
        let safe = (self.budget / BLOCK as u64 - 1).min(chunk.floors().len() as u64 + RUN as u64) as usize;
        loop {
            // The node at which the next job starts if this one is cut.
            let cut = self.budget.wrapping_add_signed(at.start);
            let last = chunk.number(cut);
            let mut below = at.height;
            if let Some(runs) = self.runs.filter(|_| at.next + RUN <= last && at.height < CEILING) {
                (below, at.next) = match runs.lowest(at.next, last - at.next) {
                    (floor, number) if floor < at.height => (floor + 1, number),
                    _ => (at.height, last),
                };
            }
            match chunk.block_below(at.next..last + 1, below, level) {
                Some((number, block))
                    if number < last
                        || block.first as u64
                            + u64::from(block.lows_below(at.height, level).trailing_zeros())
                            < cut =>
                {
                    at.reach(number, &block, level)
                }
                _ if cut > len => break,
                _ if cut == len => {
                    (at.start, at.height, at.ended) = (len as i64, chunk.rows_end(), at.ended + 1);
                    break;
                }
                _ => {
                    let block = chunk.block_from(last, cut as usize);
                    (at.start, at.height, at.ended) = (cut as i64, block.floor + block.dip, at.ended + 1);
                    at.reach(last, &block, level);
                }
            }
            at.descend(chunk, self.runs, safe, level);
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
    /// Ends the jobs down to the minimum of `block`.
    #[inline(always)]
    fn reach(&mut self, number: usize, block: &Block, level: impl Vector) {
        self.ended += (self.height - block.floor) as u64;
        if SKIP_LEAVES {
            // A leaf's job ends at the node after the last one's end.
            let (ends, first) = (block.lows_below(self.height, level), self.start == block.first as i64);
            self.ended -= u64::from((ends & (ends << 1 | u32::from(first))).count_ones());
        }
        self.start = (block.first + BLOCK) as i64 - i64::from(block.lows.leading_zeros());
        (self.height, self.next) = (block.floor, number + 1);
    }

    /// Goes down for as long as each job ends within `safe` blocks. That needs no thought of the budget.
    #[inline(always)]
    fn descend(&mut self, chunk: &Chunk, runs: Option<Runs>, safe: usize, level: impl Vector) {
        if let Some(runs) = runs.filter(|_| self.height < CEILING) {
            let (mut height, mut next) = (self.height, self.next);
            loop {
                match runs.lowest(next, safe) {
                    (floor, number) if floor < height => (height, next) = (floor, number + 1),
                    _ => break,
                }
            }
            if height < self.height {
                self.reach(next - 1, &chunk.block(next - 1), level);
            }
        } else {
            while let Some((number, block)) =
                chunk.block_below(self.next..self.next + safe, self.height, level)
            {
                self.reach(number, &block, level);
            }
        }
        self.next += safe;
    }
}
