//! How far the walk sinks and rises within each block of each lane.
//!
//! Of a stretch of the walk, `dip` is how far its minimum lies below its start, and `rise` how far its end lies
//! above that minimum. Its *lows* are the nodes that reach a new minimum: there are `dip` of them.

use super::{Kernel, LANES, Row, Vector};

/// The rows in a block.
pub(crate) const BLOCK: usize = 32;

/// One block of each lane.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct BlockLows {
    /// A bit for each row, eight in a byte.
    lows: [Row; BLOCK / 8],
    pub dip: Row,
    pub rise: [u32; LANES],
}

impl BlockLows {
    pub const EMPTY: Self = Self { lows: [[0; LANES]; BLOCK / 8], dip: [0; LANES], rise: [0; LANES] };

    /// The walk sinks by at most 1 a node. So a height that saturated its byte leaves the lows right, and ends the
    /// block at or above this value: a `rise` below it is right too.
    pub const SATURATED: u32 = 255 - BLOCK as u32;

    /// Bit k tells whether the node in row k of the block is a low.
    #[inline(always)]
    pub fn lows(&self, lane: usize) -> u32 {
        u32::from_le_bytes(std::array::from_fn(|byte| self.lows[byte][lane]))
    }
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
        // Nodes of degree 1 change nothing, so they pad the last block.
        let ((whole, rest), mut padded) = (self.rows.as_chunks::<BLOCK>(), [[1; LANES]; BLOCK]);
        padded[..rest.len()].copy_from_slice(rest);
        let mut highest = zero;
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let (rows, mut dip, mut rise) = (whole.get(index).unwrap_or(&padded), zero, zero);
            for (eight, lows) in rows.as_chunks::<8>().0.iter().zip(&mut block.lows) {
                let mut bits = zero;
                for row in eight {
                    let open = rise.saturating_add(unsafe { V::load(row) });
                    let is_low = open.equals(zero);
                    // The average shifts the bits down, and puts the mask's on top.
                    (rise, dip, bits) = (open.saturating_sub(one), dip.sub(is_low), bits.average(is_low));
                }
                *lows = bits.store();
            }
            (highest, block.dip) = (highest.max(rise), dip.store());
            for (wide, narrow) in block.rise.iter_mut().zip(rise.store()) {
                *wide = narrow.into();
            }
        }
        u32::from(highest.store().into_iter().fold(0, Ord::max)) >= BlockLows::SATURATED
    }
}

/// Writes each block's minimum to `floors` in the order of the walk, as a height above the first lane's start, and
/// may spoil the seven places after them. Gives the height at which the last lane ends, and each lane's minimum.
pub(crate) struct FindFloors<'a> {
    pub blocks: &'a [BlockLows],
    pub floors: &'a mut [i32],
}

impl Kernel for FindFloors<'_> {
    type Output = (i32, [i32; LANES]);

    /// Plain loops: the compiler vectorises them for the caller's level.
    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        let (mut heights, mut end, mut lowest) = ([0; LANES], 0, [i32::MAX; LANES]);
        for block in self.blocks {
            for (lane, height) in heights.iter_mut().enumerate() {
                *height += block.rise[lane] as i32 - i32::from(block.dip[lane]);
            }
        }
        for height in &mut heights {
            end += *height;
            *height = end;
        }
        // From the lanes' ends backward, so that what a short group spills into the next lane is overwritten.
        // SAFETY: the caller's promise.
        let (level, mut floors) = (unsafe { V::splat(0) }, [[0; LANES]; 8]);
        for (group, blocks) in self.blocks.chunks(8).enumerate().rev() {
            for (floors, block) in floors.iter_mut().zip(blocks).rev() {
                // On copies, which the compiler can see do not overlap.
                let (mut own, dip) = (block.rise.map(|rise| rise as i32), block.dip);
                for lane in 0..LANES {
                    own[lane] = heights[lane] - own[lane];
                    heights[lane] = own[lane] + i32::from(dip[lane]);
                    lowest[lane] = lowest[lane].min(own[lane]);
                }
                *floors = own;
            }
            for eight in 0..LANES / 8 {
                let square =
                    level.transposed(std::array::from_fn(|block| floors[block].as_chunks().0[eight]));
                for (lane, floors) in (8 * eight..).zip(&square) {
                    self.floors[lane * self.blocks.len() + 8 * group..][..8].copy_from_slice(floors);
                }
            }
        }
        (end, lowest)
    }
}

/// Gives how far the walk rises above its start. `blocks` describe `rows`.
pub(crate) struct FindPeaks<'a> {
    pub rows: &'a [Row],
    pub blocks: &'a [BlockLows],
}

impl Kernel for FindPeaks<'_> {
    type Output = i32;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> i32 {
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
        let lanes = peaks.into_iter().zip(heights);
        lanes.fold((0, 0), |(top, start), (peak, end)| (top.max(start + peak), start + end)).0
    }
}
