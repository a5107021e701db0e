//! How far the walk sinks and rises within each block of each lane.
//!
//! Of a stretch of the walk, `dip` is how far its minimum lies below its start, `rise` how far its end
//! lies above that minimum, and `tail` how many nodes follow the minimum's first visit.

use super::{Kernel, LANES, Row, Vector};

/// The rows in a block.
pub(crate) const BLOCK: usize = 32;

/// One block of each lane.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct BlockLows {
    pub dip: Row,
    pub tail: Row,
    pub rise: [u32; LANES],
}

impl BlockLows {
    pub const EMPTY: Self = Self { dip: [0; LANES], tail: [0; LANES], rise: [0; LANES] };

    /// The walk sinks by at most 1 a node. So a height that saturated its byte leaves `dip` and `tail`
    /// right, and ends the block at or above this value: a `rise` below it is right too.
    pub const SATURATED: u32 = 255 - BLOCK as u32;
}

/// Describes each block of `rows` in `blocks`. Says whether any rise reached [`BlockLows::SATURATED`].
pub(crate) struct FindLows<'a> {
    pub rows: &'a [Row],
    pub blocks: &'a mut [BlockLows],
}

impl Kernel for FindLows<'_> {
    type Output = bool;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> bool {
        // SAFETY, here and in the loop: the caller's promise.
        let (zero, one) = unsafe { (V::splat(0), V::splat(1)) };
        let mut highest = zero;
        for (rows, block) in self.rows.chunks(BLOCK).zip(self.blocks) {
            let (mut dip, mut rise, mut tail) = (zero, zero, zero);
            for row in rows {
                let open = rise.saturating_add(unsafe { V::load(row) });
                rise = open.saturating_sub(one);
                // 255 at a new minimum, where only the wrapping subtraction goes below 0; else 0.
                let new_low = open.sub(one).xor(rise);
                dip = dip.sub(new_low);
                tail = tail.add(one).saturating_sub(new_low);
            }
            highest = highest.max(rise);
            (block.dip, block.tail) = (dip.store(), tail.store());
            for (wide, narrow) in block.rise.iter_mut().zip(rise.store()) {
                *wide = narrow.into();
            }
        }
        u32::from(highest.store().into_iter().fold(0, Ord::max)) >= BlockLows::SATURATED
    }
}

/// Each whole lane.
#[derive(Clone)]
pub(crate) struct LaneLows {
    pub dip: [u32; LANES],
    pub tail: [u32; LANES],
    pub rise: [u32; LANES],
}

impl LaneLows {
    pub const EMPTY: Self = Self { dip: [0; LANES], tail: [0; LANES], rise: [0; LANES] };
}

/// Joins the blocks of each lane, which has `rows` nodes.
pub(crate) struct JoinLows<'a> {
    pub rows: usize,
    pub blocks: &'a [BlockLows],
}

impl Kernel for JoinLows<'_> {
    type Output = LaneLows;

    /// Plain loops: the compiler vectorises them for the caller's level.
    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> LaneLows {
        let mut lanes = LaneLows::EMPTY;
        for (index, block) in self.blocks.iter().enumerate() {
            let len = BLOCK.min(self.rows - index * BLOCK) as u32;
            for lane in 0..LANES {
                let (rise, dip) = (lanes.rise[lane], u32::from(block.dip[lane]));
                let tail = u32::from(block.tail[lane]);
                lanes.dip[lane] += dip.saturating_sub(rise);
                lanes.tail[lane] = std::hint::select_unpredictable(dip > rise, tail, lanes.tail[lane] + len);
                lanes.rise[lane] = rise.saturating_sub(dip) + block.rise[lane];
            }
        }
        lanes
    }
}

/// Gives how far each lane rises above its start. `blocks` describe `rows`.
pub(crate) struct FindPeaks<'a> {
    pub rows: &'a [Row],
    pub blocks: &'a [BlockLows],
}

impl Kernel for FindPeaks<'_> {
    type Output = [i32; LANES];

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> [i32; LANES] {
        // SAFETY, here and in the loop: the caller's promise.
        let (zero, one) = unsafe { (V::splat(0), V::splat(1)) };
        let (mut heights, mut peaks) = ([0; LANES], [0; LANES]);
        for (rows, block) in self.rows.chunks(BLOCK).zip(self.blocks) {
            // How far the block ends below its maximum: at most its length, whatever its degrees.
            let mut fall = zero;
            for row in rows {
                fall = fall.add(one).saturating_sub(unsafe { V::load(row) });
            }
            let fall = fall.store();
            for lane in 0..LANES {
                heights[lane] += block.rise[lane] as i32 - i32::from(block.dip[lane]);
                peaks[lane] = peaks[lane].max(heights[lane] + i32::from(fall[lane]));
            }
        }
        peaks
    }
}
