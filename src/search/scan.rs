//! Counts the jobs that end in one chunk, for one budget.
//!
//! Take the degrees `0 2 0 0 2 1` and a budget of 3. The first job is the leaf. The second is `2 0 0`, a
//! whole subtree. The third has covered two nodes when the chunk ends, and goes on in the next. So two jobs
//! ended here.
//!
//! [`by_nodes`] does just that, a node at a time. The other functions give the same count faster:
//!
//! | Where | Function | Idea |
//! | --- | --- | --- |
//! | No budget can run out in the chunk | [`pass`] | A job ends at each ladder epoch, and those are counted already |
//! | The budget fits a byte | [`by_lanes`] | Segmenter all 64 lanes at once |
//! | The budget is larger | [`ByBlocks`] | Jump from one job that is cut to the next |
//! | The tree is tiny, and has no chunks | [`by_bytes`] | Shorten the chain of dependent instructions |

use std::hint::select_unpredictable as select;

use super::blocks::ByBlocks;
use super::job::Job;
use super::marks::Marker;
use crate::Rule;
use crate::kernel::{BLOCK, LANES, LaneJob, LaneJobs, MAX_ROWS, Row, Simd};
use crate::walk::{Chunk, Descent};

/// Advances `job` through `chunk`, and gives the jobs that ended there and count under `rule`.
/// `budget` is at least 2.
pub(super) fn scan(
    chunk: &Chunk,
    marker: &mut Marker,
    job: &mut Job,
    budget: u64,
    rule: Rule,
    simd: Simd,
) -> u64 {
    let ended = match rule {
        Rule::Paper => scan_by::<false>(chunk, marker, job, budget, simd),
        Rule::Mplrs => scan_by::<true>(chunk, marker, job, budget, simd),
    };
    debug_assert!(job.used < budget, "a job ends when its budget is used up");
    debug_assert!(job.used > 0 || job.pending == 0, "a job starts with nothing pending");
    ended
}

/// With `SKIP_LEAVES`, a job that is one leaf does not count.
fn scan_by<const SKIP_LEAVES: bool>(
    chunk: &Chunk,
    marker: &mut Marker,
    job: &mut Job,
    budget: u64,
    simd: Simd,
) -> u64 {
    if let Some(ended) = pass::<SKIP_LEAVES>(chunk.descent(), job, budget) {
        return ended;
    }
    let rows = chunk.rows();
    let in_rows = match u8::try_from(budget) {
        // Each lane is searched again for a few budgets' length, which pays only if it is longer than one.
        Ok(budget) if (budget.into()..=MAX_ROWS).contains(&rows.len()) => {
            by_lanes::<SKIP_LEAVES>(rows, job, budget, simd)
        }
        Ok(budget) if usize::from(budget) <= BLOCK => {
            let degrees = (0..LANES).flat_map(|lane| chunk.lane_degrees(lane, 0..rows.len()));
            by_nodes::<SKIP_LEAVES>(degrees, job, budget.into())
        }
        _ => simd.with(ByBlocks::<SKIP_LEAVES> { chunk, marks: marker.of(chunk, budget, simd), job, budget }),
    };
    let in_rest = pass::<SKIP_LEAVES>(chunk.rest_descent(), job, budget);
    in_rows + in_rest.unwrap_or_else(|| by_nodes::<SKIP_LEAVES>(chunk.rest(), job, budget))
}

/// Counts the jobs from the `descent` alone. None if a budget may run out there, or if it matters which of
/// the jobs are single leaves.
pub(super) fn pass<const SKIP_LEAVES: bool>(descent: Descent, job: &mut Job, budget: u64) -> Option<u64> {
    let ends = descent.dip.saturating_sub(job.pending);
    (job.used + descent.len < budget && !(SKIP_LEAVES && ends > 0)).then(|| {
        let used = if ends > 0 { descent.tail } else { job.used + descent.len };
        *job = Job { used, pending: job.pending + ends + descent.rise - descent.dip };
        ends
    })
}

fn by_lanes<const SKIP_LEAVES: bool>(rows: &[Row], job: &mut Job, budget: u8, simd: Simd) -> u64 {
    let left = budget - 1 - job.used as u8;
    let mut narrow = LaneJob { left, free: u64::from(left).saturating_sub(job.pending) as u8 };
    let ended = LaneJobs::<SKIP_LEAVES> { budget, rows, job: &mut narrow }.count(simd);
    *job = Job { used: (budget - 1 - narrow.left).into(), pending: (narrow.left - narrow.free).into() };
    ended
}

/// R_n of a whole tree, node by node.
pub(crate) fn restarts(degrees: &[u8], budget: u64, rule: Rule) -> u64 {
    let jobs = match rule {
        Rule::Paper => by_bytes::<false>(degrees, budget),
        Rule::Mplrs if budget == 1 => degrees.iter().filter(|&&degree| degree > 0).count() as u64,
        Rule::Mplrs => by_bytes::<true>(degrees, budget),
    };
    // A lone leaf is no job under the mplrs rule.
    jobs.saturating_sub(1)
}

/// As [`by_nodes`] from a job's start. One comparison, `free >= left`, tells whether a job ends. It holds by
/// itself when no node is pending; and to make it hold when the budget is used up, a `left` of 0 is stored as
/// `i64::MIN`.
fn by_bytes<const SKIP_LEAVES: bool>(degrees: &[u8], budget: u64) -> u64 {
    let less = |left: i64| select(left == 1, i64::MIN, left.wrapping_sub(1));
    let fresh = LaneJob { left: less(budget as i64), free: budget as i64 - 1 };
    let step = |(job, ended): (LaneJob<i64>, u64), &degree: &u8| {
        let free = job.free - i64::from(degree);
        let ends = free >= job.left;
        let next =
            LaneJob { left: select(ends, fresh.left, less(job.left)), free: select(ends, fresh.free, free) };
        (next, ended + u64::from(ends & (!SKIP_LEAVES || job.left < fresh.left)))
    };
    degrees.iter().fold((fresh, 0), step).1
}

/// The definition: a job ends when no node is pending, or when its budget is used up.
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
