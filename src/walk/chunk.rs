//! A *chunk*: up to 2¹⁶ consecutive nodes, laid out for the vector loops.
//!
//! It is cut into 64 *lanes* of consecutive nodes, which stand side by side as the columns of a matrix. With
//! 4 lanes, 14 nodes would lie like this:
//!
//! ```text
//! row 0    0  3  6  9
//! row 1    1  4  7 10
//! row 2    2  5  8 11
//! rest    12 13
//! ```
//!
//! Each lane is cut into *blocks* of 32 rows. The chunk keeps each block's minimum height, its *floor*, so
//! that a search can pass a block without reading it.

use std::ops::Range;

use crate::kernel::{
    BLOCK, BlockDescents, FindDescents, FindFloors, FindPeaks, LANES, Row, Simd, ToRows, ToWalk, Vector,
    WINDOW, WideRises, WidenRises,
};

/// The byte that stands for every degree from 255 up.
pub(crate) const WIDE: u8 = u8::MAX;

/// The places after a chunk's floors, which hold the largest height.
const PADDING: usize = 3 * WINDOW;

/// Over more blocks than this, it pays to step over whole lanes.
const FAR: usize = 192;

/// What a search needs to know of consecutive nodes, to pass them without reading them. After the degrees
/// `0 2 0 0 2 1` the walk is at −1, 0, −1, −2, −1, −1: so `len` is 6, `dip` 2, `rise` 1 and `tail` 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Descent {
    /// Its nodes.
    pub len: u64,
    /// How far its minimum lies below its start.
    pub dip: u64,
    /// How far its end lies above its minimum.
    pub rise: u64,
    /// The nodes after the first visit to its minimum.
    pub tail: u64,
}

impl Descent {
    #[inline]
    pub fn of_nodes(degrees: impl Iterator<Item = u32>) -> Self {
        let (mut len, mut height, mut lowest, mut lowest_at) = (0, 0, 0, 0);
        for degree in degrees {
            len += 1;
            height += i64::from(degree) - 1;
            lowest_at = std::hint::select_unpredictable(height < lowest, len, lowest_at);
            lowest = lowest.min(height);
        }
        Self { len, dip: -lowest as u64, rise: (height - lowest) as u64, tail: len - lowest_at }
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            len: self.len + next.len,
            dip: self.dip + next.dip.saturating_sub(self.rise),
            rise: self.rise.saturating_sub(next.dip) + next.rise,
            tail: std::hint::select_unpredictable(next.dip > self.rise, next.tail, self.tail + next.len),
        }
    }
}

/// Bytes that start on a cache line, so that no row straddles two.
#[derive(Default)]
struct AlignedBytes {
    buffer: Vec<u8>,
    used: Range<usize>,
}

impl AlignedBytes {
    /// The contents are left unspecified.
    fn resize(&mut self, len: usize) {
        if self.buffer.len() < len + LANES {
            // The next chunk in it may be a little longer.
            self.buffer = vec![0; len + len / 64 + LANES];
        }
        let start = self.buffer.as_ptr().addr().wrapping_neg() % LANES;
        self.used = start..start + len;
    }
}

/// With r = len / 64 rows, node t < 64 r sits in lane t / r and row t % r. The last len % 64 nodes, the
/// *rest*, follow the rows in order. A *slot* is an index into those bytes.
#[derive(Default)]
pub(crate) struct Chunk {
    bytes: AlignedBytes,
    /// The slot and degree of each [`WIDE`] byte, in order of slot.
    wide: Vec<(u32, u32)>,
    blocks: Vec<BlockDescents>,
    /// Empty, unless a block's rise is saturated.
    wide_rises: Vec<WideRises>,
    /// Each block's minimum, in the order of the walk, and then [`PADDING`]. A block's *number* is its
    /// place here.
    floors: Vec<i32>,
    /// The same for whole lanes.
    lane_floors: Vec<i32>,
    /// By the rows, and by the blocks of a lane.
    by_rows: Divider,
    by_blocks: Divider,
    /// The height after the last lane. Heights count from the chunk's start.
    rows_end: i64,
    descent: Descent,
    rest_descent: Descent,
}

/// Divides by multiplying, which is exact while divisor times dividend is below 2⁴⁰.
#[derive(Clone, Copy, Default)]
struct Divider {
    divisor: usize,
    reciprocal: u64,
}

impl Divider {
    fn new(divisor: usize) -> Self {
        Self { divisor, reciprocal: (1u64 << 40).div_ceil(divisor.max(1) as u64) }
    }

    /// The quotient and the remainder.
    #[inline(always)]
    fn divide(self, dividend: usize) -> (usize, usize) {
        let quotient = ((dividend as u64 * self.reciprocal) >> 40) as usize;
        (quotient, dividend - quotient * self.divisor)
    }
}

/// A block, or what is left of one.
pub(crate) struct Block {
    /// Its first node.
    pub first: usize,
    /// Bit k tells whether node `first` + k reaches a new minimum.
    pub epochs: u32,
    /// Its minimum, and how far that lies below its start.
    pub floor: i64,
    pub dip: i64,
}

impl Block {
    /// The node at which it first is at its minimum.
    #[inline(always)]
    pub fn bottom(&self) -> usize {
        self.first + BLOCK - self.epochs.leading_zeros() as usize
    }

    /// Its ladder epochs that are below `height`, which is at most its start's.
    #[inline(always)]
    pub fn epochs_below(&self, height: i64, vector: impl Vector) -> u32 {
        vector.drop_bits(self.epochs, (self.floor + self.dip - height) as u32)
    }
}

impl Chunk {
    /// From bytes in the order of the walk, and the place and degree of each that is [`WIDE`].
    pub fn from_walk(walk: &[u8], wide: &[(u32, u32)], simd: Simd) -> Self {
        let (mut chunk, len) = (Self::default(), walk.len() / LANES);
        let slot = |node: usize| if node < len * LANES { node % len * LANES + node / len } else { node };
        chunk.rewrite(walk.len(), simd, |bytes, wide_slots| {
            let (rows, rest) = bytes.as_chunks_mut();
            simd.run(ToRows { walk, rows });
            rest.copy_from_slice(&walk[len * LANES..]);
            wide_slots.extend(wide.iter().map(|&(node, degree)| (slot(node as usize) as u32, degree)));
        });
        chunk
    }

    /// Has `fill` write all `len` bytes and list the wide ones. Their degrees must add up to under 2³¹.
    pub fn rewrite(&mut self, len: usize, simd: Simd, fill: impl FnOnce(&mut [u8], &mut Vec<(u32, u32)>)) {
        self.bytes.resize(len);
        self.wide.clear();
        fill(&mut self.bytes.buffer[self.bytes.used.clone()], &mut self.wide);
        self.wide.sort_unstable();

        let mut blocks = std::mem::take(&mut self.blocks);
        blocks.resize(self.rows().len().div_ceil(BLOCK), BlockDescents::EMPTY);
        let is_saturated = simd.run(FindDescents { rows: self.rows(), blocks: &mut blocks });
        self.wide_rises = if is_saturated { self.widen(&blocks, simd) } else { Vec::new() };
        self.floors.resize(LANES * blocks.len() + PADDING, 0);
        let (end, lanes) =
            simd.run(FindFloors { blocks: &blocks, wide: &self.wide_rises, floors: &mut self.floors });
        self.floors[LANES * blocks.len()..].fill(i32::MAX);
        self.lane_floors.resize(LANES + PADDING, i32::MAX);
        self.lane_floors[..LANES].copy_from_slice(&lanes);
        (self.by_rows, self.by_blocks) = (Divider::new(self.rows().len()), Divider::new(blocks.len()));
        self.blocks = blocks;
        self.rows_end = end.into();

        let len = (self.rows().len() * LANES) as u64;
        let lowest = lanes.into_iter().fold(0, i32::min);
        let first = lanes
            .iter()
            .position(|&floor| floor == lowest && lowest < 0)
            .map(|lane| lane * self.blocks.len());
        let number = first.and_then(|first| (first..).find(|&number| self.floors[number] == lowest));
        let reached = number.map_or(0, |number| self.block(number).bottom());
        let rows =
            Descent { len, dip: -lowest as u64, rise: (end - lowest) as u64, tail: len - reached as u64 };
        self.rest_descent = Descent::of_nodes(self.rest());
        self.descent = rows.then(self.rest_descent);
        debug_assert!(
            self.descent.dip + self.descent.tail <= self.descent.len,
            "the walk sinks by at most 1 a node"
        );
        debug_assert!(
            self.wide
                .iter()
                .all(|&(slot, degree)| self.bytes()[slot as usize] == WIDE && degree >= WIDE.into()),
            "only the degrees that no byte holds are listed"
        );
    }

    fn widen(&self, blocks: &[BlockDescents], simd: Simd) -> Vec<WideRises> {
        let mut rises = simd.run(WidenRises { rows: self.rows(), blocks });
        for &(slot, degree) in
            self.wide.iter().filter(|(slot, _)| (*slot as usize) < self.rows().len() * LANES)
        {
            rises[slot as usize / LANES / BLOCK][slot as usize % LANES] += (degree - u32::from(WIDE)) as i32;
        }
        rises
    }

    fn bytes(&self) -> &[u8] {
        &self.bytes.buffer[self.bytes.used.clone()]
    }

    #[inline]
    fn degree(&self, slot: usize, byte: u8) -> u32 {
        if byte == WIDE { self.wide_degree(slot) } else { byte.into() }
    }

    #[cold]
    fn wide_degree(&self, slot: usize) -> u32 {
        self.wide[self.wide.partition_point(|&(at, _)| (at as usize) < slot)].1
    }

    pub fn len(&self) -> usize {
        self.bytes.used.len()
    }

    pub fn descent(&self) -> Descent {
        self.descent
    }

    /// That of its [`rest`](Self::rest).
    pub fn rest_descent(&self) -> Descent {
        self.rest_descent
    }

    /// How far its maximum lies above its start.
    pub fn peak(&self, simd: Simd) -> u64 {
        let top =
            simd.run(FindPeaks { rows: self.rows(), blocks: &self.blocks, wide: &self.wide_rises }).into();
        let step = |(top, height): (i64, i64), degree| {
            (top.max(height + i64::from(degree) - 1), height + i64::from(degree) - 1)
        };
        self.rest().fold((top, self.rows_end), step).0 as u64
    }

    #[inline]
    pub fn rows(&self) -> &[Row] {
        self.bytes().as_chunks().0
    }

    pub fn rows_end(&self) -> i64 {
        self.rows_end
    }

    fn block_rows(&self, index: usize) -> Range<usize> {
        index * BLOCK..(self.len() / LANES).min((index + 1) * BLOCK)
    }

    #[inline(always)]
    pub fn block_count(&self) -> usize {
        LANES * self.blocks.len()
    }

    /// The blocks' minima by number, and then [`PADDING`].
    #[inline(always)]
    pub fn floors(&self) -> &[i32] {
        &self.floors
    }

    /// The lanes' minima, and then [`PADDING`].
    pub fn lane_floors(&self) -> &[i32] {
        &self.lane_floors
    }

    /// The number of the block that holds `node`; for a node beyond the rows, one past the last.
    #[inline(always)]
    pub fn number(&self, node: u64) -> usize {
        let (lane, row) = self.by_rows.divide(node.min((self.by_rows.divisor * LANES) as u64) as usize);
        lane * self.blocks.len() + row / BLOCK
    }

    #[inline(always)]
    pub fn block(&self, number: usize) -> Block {
        let ((lane, index), floor) = (self.by_blocks.divide(number), self.floors[number].into());
        let (block, first) = (&self.blocks[index], lane * self.by_rows.divisor + index * BLOCK);
        Block { first, epochs: block.epochs(lane % LANES), floor, dip: block.dip[lane % LANES].into() }
    }

    /// What is left of block `number` from `node` on.
    #[inline(always)]
    pub fn block_from(&self, number: usize, node: usize) -> Block {
        let (lane, index) = self.by_blocks.divide(number);
        let rows = node - lane * self.by_rows.divisor..self.block_rows(index).end;
        let (len, mut height, mut lowest, mut backward) = (rows.len(), 0, 0, 0u32);
        let mut step = |degree: u32| {
            height += i64::from(degree) - 1;
            (backward, lowest) = (2 * backward + u32::from(height < lowest), lowest.min(height));
        };
        if self.wide.is_empty() {
            self.rows()[rows].iter().for_each(|row| step(row[lane % LANES].into()));
        } else {
            self.lane_degrees(lane % LANES, rows).for_each(step);
        }
        let end = i64::from(self.floors[number]) + self.rise(lane % LANES, index);
        Block {
            first: node,
            epochs: backward.reverse_bits() >> (BLOCK - len),
            floor: end - height + lowest,
            dip: -lowest,
        }
    }

    #[inline(always)]
    fn rise(&self, lane: usize, index: usize) -> i64 {
        self.wide_rises.get(index).map_or(self.blocks[index].rise()[lane].into(), |wide| wide[lane].into())
    }

    /// The height before `node`, which is in block `number`.
    #[inline(always)]
    pub fn height_at(&self, number: usize, node: usize) -> i64 {
        let (lane, index) = self.by_blocks.divide(number);
        let (row, lane, floor) =
            (node - lane * self.by_rows.divisor, lane % LANES, i64::from(self.floors[number]));
        let Some(eight) = self.rows().as_chunks::<8>().0.get(row / 8).filter(|_| self.wide_rises.is_empty())
        else {
            let rest = self.block_from(number, node);
            return rest.floor + rest.dip;
        };
        // Back from the end of its eight rows, without a branch: a multiplication adds up the pairs' sums.
        let degrees = u64::from_le_bytes(std::array::from_fn(|row| eight[row][lane])) >> (row % 8 * 8);
        let pairs = (degrees & 0x00ff_00ff_00ff_00ff) + (degrees >> 8 & 0x00ff_00ff_00ff_00ff);
        let children = (pairs.wrapping_mul(0x0001_0001_0001_0001) >> 48) as i64;
        floor + i64::from(self.blocks[index].above_floor(lane, row % BLOCK / 8)) + (8 - row % 8) as i64
            - children
    }

    /// The first of the blocks `numbers` that sinks below `height`, with its number.
    #[inline(always)]
    pub fn block_below(
        &self,
        numbers: Range<usize>,
        height: i64,
        vector: impl Vector,
    ) -> Option<(usize, Block)> {
        let (end, limits) =
            (numbers.end.min(self.block_count()), [height.max(i32::MIN.into()) as i32; WINDOW]);
        let mut from = numbers.start.min(end);
        loop {
            let window = self.floors[from..].first_chunk().expect("the floors are padded");
            let found = (vector.below(window, &limits) | 1 << WINDOW).trailing_zeros() as usize;
            if from + found >= end {
                return None;
            } else if found < WINDOW {
                return Some((from + found, self.block(from + found)));
            }
            from += WINDOW;
            if from + FAR < end {
                let (lane, _) = self.by_blocks.divide(from);
                let lanes = self.lane_floors[lane..].first_chunk().expect("the floors are padded");
                let higher = (vector.below(lanes, &limits) | 1 << WINDOW).trailing_zeros() as usize;
                from = from.max((lane + higher) * self.blocks.len()).min(end);
            }
        }
    }

    #[inline]
    pub fn lane_degrees(&self, lane: usize, rows: Range<usize>) -> impl Iterator<Item = u32> {
        let numbered = rows.clone().zip(&self.rows()[rows]);
        numbered.map(move |(index, row)| self.degree(index * LANES + lane, row[lane]))
    }

    /// The degrees that follow the last lane.
    pub fn rest(&self) -> impl Iterator<Item = u32> {
        let first = self.len() / LANES * LANES;
        (first..).zip(&self.bytes()[first..]).map(|(slot, &byte)| self.degree(slot, byte))
    }

    /// Replaces `degrees` with the chunk's, in the order of the walk.
    pub fn copy_degrees(&self, degrees: &mut Vec<u32>, simd: Simd) {
        let (rows, rest) = self.bytes().as_chunks();
        let in_rows = rows.len() * LANES;
        degrees.resize(in_rows, 0);
        simd.run(ToWalk { rows, walk: degrees });
        degrees.extend(rest.iter().map(|&byte| u32::from(byte)));
        for &(slot, degree) in &self.wide {
            let slot = slot as usize;
            degrees[if slot < in_rows { slot % LANES * rows.len() + slot / LANES } else { slot }] = degree;
        }
    }
}
