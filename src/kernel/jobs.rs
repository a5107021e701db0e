//! The budgeted search itself, one byte of state wide, in every lane at once.
//!
//! A lane's first job depends on the lane before it. So every lane first pretends that a job starts with
//! it, then starts again from where its neighbour ended, until nothing changes. Two searches of one lane
//! soon start a job at the same node and agree from there on, so a repeat stops after a few budgets' worth of
//! rows.

use super::{Kernel, LANES, Row, Simd, Vector};

/// The most rows that [`LaneJobs`] takes.
pub(crate) const MAX_ROWS: usize = 1024;

/// Rows between the points at which a repeat looks whether it agrees with the last round.
const STRIDE: usize = 32;

/// The job under way, before its next node.
#[derive(Clone, Copy)]
pub(crate) struct LaneJob<T = u8> {
    /// The budget that will be left after the next node.
    pub left: T,
    /// `left` less the pending nodes, but at least 0. Once it is 0 the budget will end the job, whatever else
    /// is pending; so it does no harm that a byte cuts a degree off at 255.
    pub free: T,
}

/// Advances `job` through `rows`, lane after lane, and gives the number of jobs that ended there. With
/// `SKIP_LEAVES` it leaves out those that are one leaf. The budget is from 2 to 255.
pub(crate) struct LaneJobs<'a, const SKIP_LEAVES: bool> {
    pub budget: u8,
    pub rows: &'a [Row],
    pub job: &'a mut LaneJob,
}

impl<const SKIP_LEAVES: bool> LaneJobs<'_, SKIP_LEAVES> {
    pub fn count(self, simd: Simd) -> u64 {
        // Each row waits for the comparison of the last. AVX-512 compares into a mask register, which makes the loop take
        // 1.6 times as long as with AVX2 on a Zen 5.
        #[cfg(target_arch = "x86_64")]
        if simd.0 == super::Instructions::Avx512 {
            return Simd(super::Instructions::Avx2).run(self);
        }
        simd.run(self)
    }
}

impl<const SKIP_LEAVES: bool> Kernel for LaneJobs<'_, SKIP_LEAVES> {
    type Output = u64;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> u64 {
        // SAFETY, here and in the loops: the caller's promise.
        let (zero, fresh) = unsafe { (V::splat(0), V::splat(self.budget - 1)) };
        // After each stride: the jobs under way, and how many ended in it.
        let mut marks = [(LaneJob { left: fresh, free: fresh }, zero); MAX_ROWS / STRIDE];
        let marks = &mut marks[..self.rows.len().div_ceil(STRIDE)];
        // Lane k is right after k + 1 rounds at the latest, and one more round finds that nothing changes.
        let mut before = None;
        for _ in 0..LANES + 2 {
            let end = marks[marks.len() - 1].0;
            let start = unsafe {
                LaneJob { left: shifted(end.left, self.job.left), free: shifted(end.free, self.job.free) }
            };
            if let Some(before) = before
                && are_same(start, before)
            {
                *self.job = LaneJob { left: end.left.store()[LANES - 1], free: end.free.store()[LANES - 1] };
                let mut total = zero;
                for (_, ended) in marks {
                    total = total.add_words(ended.sum_bytes());
                }
                return total.total_of_words();
            }
            let mut jobs = start;
            for (rows, mark) in self.rows.chunks(STRIDE).zip(&mut *marks) {
                let ended = unsafe { advance::<V, SKIP_LEAVES>(&mut jobs, rows, fresh) };
                let (earlier, _) = std::mem::replace(mark, (jobs, ended));
                if before.is_some() && are_same(earlier, jobs) {
                    break;
                }
            }
            before = Some(start);
        }
        unreachable!("the lanes never fell into step, so a vector instruction is wrong")
    }
}

/// Gives how many jobs ended in each lane. A new job has `fresh` left.
///
/// # Safety
/// As for [`Vector::load`].
#[inline(always)]
unsafe fn advance<V: Vector, const SKIP_LEAVES: bool>(jobs: &mut LaneJob<V>, rows: &[Row], fresh: V) -> V {
    // SAFETY, here and in the loop: the caller's promise.
    let (mut ended, one, mut starts) = unsafe { (V::splat(0), V::splat(1), jobs.left.equals(fresh)) };
    for row in rows {
        // A job ends when no node is pending, or when its budget is used up. In both cases `free` equals
        // `left`.
        let free = jobs.free.saturating_sub(unsafe { V::load(row) });
        let ends = free.equals(jobs.left);
        // `free` is below `left` in a job that goes on. So a maximum, which is cheaper than a choice, renews
        // `left`.
        jobs.free = ends.select(fresh, free);
        jobs.left = jobs.left.saturating_sub(one).max(jobs.free);
        // A mask is −1 where it is true.
        (ended, starts) = (ended.sub(if SKIP_LEAVES { starts.clear_from(ends) } else { ends }), ends);
    }
    ended
}

/// Each byte moves on to the next lane, and `first` takes the first.
///
/// # Safety
/// As for [`Vector::load`].
#[inline(always)]
unsafe fn shifted<V: Vector>(vector: V, first: u8) -> V {
    let mut row = [first; LANES];
    row[1..].copy_from_slice(&vector.store()[..LANES - 1]);
    // SAFETY: the caller's promise.
    unsafe { V::load(&row) }
}

#[inline(always)]
fn are_same<V: Vector>(a: LaneJob<V>, b: LaneJob<V>) -> bool {
    a.left.equals(b.left).and(a.free.equals(b.free)).store().into_iter().fold(255, |all, byte| all & byte)
        == 255
}
