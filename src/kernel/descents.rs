//! How far the walk sinks and rises within each block of each lane.
//!
//! After the degrees `0 2 0 0 2 1`, the walk is at −1, 0, −1, −2, −1, −1. Its `dip` is 2: so far does its
//! minimum lie below its start. Its `rise` is 1: so far does its end lie above that minimum. Its *ladder
//! epochs* are the nodes that reach a new minimum, here the first and the fourth. The walk sinks by at most 1
//! a node, so there are `dip` of them.

use std::array::from_fn;

use super::{Kernel, LANES, Row, Vector};

/// The rows in a block.
pub(crate) const BLOCK: usize = 32;

/// One block of each lane.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct BlockDescents {
    /// A bit for each row, eight in a byte.
    epochs: [Row; BLOCK / 8],
    /// The rise after each eight rows.
    rises: [Row; BLOCK / 8],
    pub dip: Row,
}

/// The exact rises of one block of each lane, for chunks in which a byte is too small for some.
pub(crate) type WideRises = [i32; LANES];

impl BlockDescents {
    pub const EMPTY: Self = Self { epochs: [[0; LANES]; _], rises: [[0; LANES]; _], dip: [0; LANES] };

    /// The walk sinks by at most 1 a node. So a height that saturated its byte leaves the epochs right, and
    /// ends the block at or above this value: a `rise` below it is right too.
    const SATURATED: u8 = u8::MAX - BLOCK as u8;

    /// Bit k tells whether the node in row k of the block is a ladder epoch.
    #[inline(always)]
    pub fn epochs(&self, lane: usize) -> u32 {
        u32::from_le_bytes(from_fn(|byte| self.epochs[byte][lane]))
    }

    #[inline(always)]
    pub fn rise(&self) -> &Row {
        &self.rises[BLOCK / 8 - 1]
    }

    /// How far the walk is above the block's minimum after row 8 `eight` + 7, unless it saturated.
    #[inline(always)]
    pub fn above_floor(&self, lane: usize, eight: usize) -> u32 {
        u32::from(self.rises[eight][lane]) + (self.epochs(lane) >> 8 >> (8 * eight)).count_ones()
    }
}

/// Describes each block of `rows` in `blocks`. Says whether any rise reached [`BlockDescents::SATURATED`].
pub(crate) struct FindDescents<'a> {
    pub rows: &'a [Row],
    pub blocks: &'a mut [BlockDescents],
}

impl Kernel for FindDescents<'_> {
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
            for (at, eight) in rows.as_chunks::<8>().0.iter().enumerate() {
                let mut bits = zero;
                for row in eight {
                    let open = rise.saturating_add(unsafe { V::load(row) });
                    let is_epoch = open.equals(zero);
                    // The average shifts the bits down, and puts the mask's on top.
                    (rise, dip, bits) = (open.saturating_sub(one), dip.sub(is_epoch), bits.average(is_epoch));
                }
                (block.epochs[at], block.rises[at]) = (bits.store(), rise.store());
            }
            (highest, block.dip) = (highest.max(rise), dip.store());
        }
        highest.store().into_iter().fold(0, Ord::max) >= BlockDescents::SATURATED
    }
}

/// Gives each block's rise without saturation, from the sum of its bytes. `blocks` describe `rows`.
pub(crate) struct WidenRises<'a> {
    pub rows: &'a [Row],
    pub blocks: &'a [BlockDescents],
}

impl Kernel for WidenRises<'_> {
    type Output = Vec<WideRises>;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        let mut all = vec![[0; LANES]; self.blocks.len()];
        for ((rises, rows), block) in all.iter_mut().zip(self.rows.chunks(BLOCK)).zip(self.blocks) {
            let mut sums = [0u16; LANES];
            for row in rows {
                (0..LANES).for_each(|lane| sums[lane] = sums[lane].wrapping_add(row[lane].into()));
            }
            for lane in 0..LANES {
                rises[lane] = i32::from(sums[lane]) + i32::from(block.dip[lane]) - rows.len() as i32;
            }
        }
        all
    }
}

/// Writes each block's minimum to `floors` in the order of the walk, as a height above the first lane's
/// start, and may spoil the seven places after them. Gives the height at which the last lane ends, and each
/// lane's minimum.
pub(crate) struct FindFloors<'a> {
    pub blocks: &'a [BlockDescents],
    /// Empty, unless a rise is saturated.
    pub wide: &'a [WideRises],
    pub floors: &'a mut [i32],
}

impl Kernel for FindFloors<'_> {
    type Output = (i32, [i32; LANES]);

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        // SAFETY: the caller's promise.
        let vector = unsafe { V::splat(0) };
        if self.wide.is_empty() { self.find::<false>(vector) } else { self.find::<true>(vector) }
    }
}

impl FindFloors<'_> {
    /// The rises and the dips of a block, in eight lanes.
    #[inline(always)]
    fn eight<const WIDE: bool>(
        &self,
        index: usize,
        eight: usize,
        vector: impl Vector,
    ) -> ([i32; 8], [i32; 8]) {
        let block = &self.blocks[index];
        let rises = match WIDE {
            true => self.wide[index].as_chunks().0[eight],
            false => vector.widened(&block.rise().as_chunks().0[eight]),
        };
        (rises, vector.widened(&block.dip.as_chunks().0[eight]))
    }

    /// Plain loops: the compiler vectorises them for the caller's level.
    #[inline(always)]
    fn find<const WIDE: bool>(self, vector: impl Vector) -> (i32, [i32; LANES]) {
        let (len, mut end, mut lowest) = (self.blocks.len(), 0, [0; LANES]);
        let mut ends = [0; LANES];
        for (index, block) in self.blocks.iter().enumerate() {
            for (lane, end) in ends.iter_mut().enumerate() {
                *end += if WIDE { self.wide[index][lane] } else { block.rise()[lane].into() }
                    - i32::from(block.dip[lane]);
            }
        }
        for height in &mut ends {
            end += *height;
            *height = end;
        }
        for eight in 0..LANES / 8 {
            let (mut heights, mut least): ([i32; 8], _) = (ends.as_chunks().0[eight], [i32::MAX; 8]);
            // From the lanes' ends backward, so that what a short group spills into the next lane is
            // overwritten.
            for group in (0..len.div_ceil(8)).rev() {
                let mut square = [[0; 8]; 8];
                for at in (0..8).rev() {
                    if 8 * group + at < len {
                        let (rise, dip) = self.eight::<WIDE>(8 * group + at, eight, vector);
                        for lane in 0..8 {
                            square[at][lane] = heights[lane] - rise[lane];
                            heights[lane] = square[at][lane] + dip[lane];
                            least[lane] = least[lane].min(square[at][lane]);
                        }
                    }
                }
                let places = &mut self.floors[8 * (eight * len + group)..][..7 * len + 8];
                for (lane, floors) in vector.transposed(square).iter().enumerate() {
                    places[lane * len..][..8].copy_from_slice(floors);
                }
            }
            lowest.as_chunks_mut().0[eight] = least;
        }
        (end, lowest)
    }
}

/// Gives how far the walk rises above its start. `blocks` describe `rows`.
pub(crate) struct FindPeaks<'a> {
    pub rows: &'a [Row],
    pub blocks: &'a [BlockDescents],
    /// Empty, unless a rise is saturated.
    pub wide: &'a [WideRises],
}

impl Kernel for FindPeaks<'_> {
    type Output = i32;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> i32 {
        // SAFETY, here and in the loop: the caller's promise.
        let (zero, one) = unsafe { (V::splat(0), V::splat(1)) };
        let (mut heights, mut peaks) = ([0; LANES], [0; LANES]);
        for (index, (rows, block)) in self.rows.chunks(BLOCK).zip(self.blocks).enumerate() {
            // How far the block ends below its maximum: at most its length, whatever its degrees.
            let mut fall = zero;
            for row in rows {
                fall = fall.add(one).saturating_sub(unsafe { V::load(row) });
            }
            let (fall, mut rises) = (fall.store(), [0; LANES]);
            match self.wide.get(index) {
                Some(wide) => rises = *wide,
                None => rises.iter_mut().zip(block.rise()).for_each(|(wide, &rise)| *wide = rise.into()),
            }
            for lane in 0..LANES {
                heights[lane] += rises[lane] - i32::from(block.dip[lane]);
                peaks[lane] = peaks[lane].max(heights[lane] + i32::from(fall[lane]));
            }
        }
        let lanes = peaks.into_iter().zip(heights);
        lanes.fold((0, 0), |(top, start), (peak, end)| (top.max(start + peak), start + end)).0
    }
}
