//! The budgeted search itself, one byte of state wide, in every lane at once.

use super::{Kernel, Row, Vector};

/// The job under way in each lane, before its next node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct LaneState {
    /// The job's known nodes after the next one. Beyond `left` the exact number cannot matter, since the
    /// budget ends the job first; so it is capped there, and a saturated degree does no harm.
    pub pending: Row,
    /// The budget that will be left after the next node.
    pub left: Row,
}

/// Advances `state` through at most 255 `rows`, and gives the number of jobs that ended there. With
/// `SKIP_LEAVES` it leaves out those that are one leaf. The budget is from 2 to 255.
pub(crate) struct LaneJobs<'a, const SKIP_LEAVES: bool> {
    pub budget: u8,
    pub rows: &'a [Row],
    pub state: &'a mut LaneState,
}

impl<const SKIP_LEAVES: bool> Kernel for LaneJobs<'_, SKIP_LEAVES> {
    type Output = u64;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> u64 {
        // SAFETY, here and in the loop: the caller's promise.
        let (zero, one, fresh) = unsafe { (V::splat(0), V::splat(1), V::splat(self.budget - 1)) };
        let (mut pending, mut left) = unsafe { (V::load(&self.state.pending), V::load(&self.state.left)) };
        let (mut jobs, mut starts) = (zero, left.equals(fresh));
        for row in self.rows {
            // The nodes that the job is now sure to visit. It ends here if there are none.
            let open = pending.saturating_add(unsafe { V::load(row) }).min(left);
            let ends = open.equals(zero);
            // A mask is −1 where it is true.
            jobs = jobs.sub(if SKIP_LEAVES { starts.clear_from(ends) } else { ends });
            (pending, left, starts) = (open.saturating_sub(one), ends.select(fresh, left.sub(one)), ends);
        }
        *self.state = LaneState { pending: pending.store(), left: left.store() };
        jobs.sum_bytes().total_of_words()
    }
}
