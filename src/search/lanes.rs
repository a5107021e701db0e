//! Budgets up to 255: search all 64 lanes of a chunk at once.
//!
//! A lane's first job depends on the lane before it. So every lane first pretends that a job starts with
//! it, then starts again from where its neighbour ended, until nothing changes. Two searches of one lane
//! soon fall into step, so a repeat stops after a few budgets' worth of rows.

use super::job::Job;
use crate::kernel::{LANES, LaneJobs, LaneState, Row, Simd};
use crate::walk::{CHUNK, Chunk};

/// Rows between the points at which a repeat looks whether it has fallen into step.
const STRIDE: usize = 64;

/// Whether this beats stepping over blocks. In short lanes the repeats dominate.
pub(super) fn pays(budget: u8, chunk: &Chunk) -> bool {
    (usize::from(budget)..=CHUNK as usize / LANES).contains(&chunk.rows().len())
}

/// Advances `job` through `rows`, and gives the jobs that ended there.
pub(super) fn scan<const SKIP_LEAVES: bool>(rows: &[Row], job: &mut Job, budget: u8, simd: Simd) -> u64 {
    let fresh = budget - 1;
    let mut start = LaneState { pending: [0; LANES], left: [fresh; LANES] };
    start.left[0] = fresh - job.used as u8;
    start.pending[0] = job.pending.min(start.left[0].into()) as u8;

    // After each stride: the state, and the jobs that ended in it.
    let mut marks = Vec::with_capacity(rows.len().div_ceil(STRIDE));
    loop {
        let mut state = start;
        for (index, rows) in rows.chunks(STRIDE).enumerate() {
            let ended = simd.run(LaneJobs::<SKIP_LEAVES> { budget, rows, state: &mut state });
            match marks.get_mut(index) {
                None => marks.push((state, ended)),
                Some(mark) => {
                    if std::mem::replace(mark, (state, ended)).0 == state {
                        break;
                    }
                }
            }
        }
        // Lane k is right after k + 1 rounds at the latest.
        let (end, before) = (&marks[marks.len() - 1].0, start);
        start.pending[1..].copy_from_slice(&end.pending[..LANES - 1]);
        start.left[1..].copy_from_slice(&end.left[..LANES - 1]);
        if start == before {
            *job = Job { used: (fresh - end.left[LANES - 1]).into(), pending: end.pending[LANES - 1].into() };
            return marks.iter().map(|(_, ended)| ended).sum();
        }
    }
}
