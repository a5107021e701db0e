//! A run of consecutive nodes, laid out for the vector loops, with its minima at three scales.

use std::ops::Range;

use crate::kernel::{
    BLOCK, BlockLows, FindLows, FindPeaks, JoinLows, LANES, LaneLows, Row, Simd, ToRows, ToWalk,
};

/// The byte that stands for every degree from 255 up.
pub(crate) const WIDE: u8 = u8::MAX;

/// What a search needs to know of a stretch of the walk, to pass it without looking inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Lows {
    /// Its nodes.
    pub len: u64,
    /// How far its minimum lies below its start.
    pub dip: u64,
    /// How far its end lies above its minimum.
    pub rise: u64,
    /// The nodes after the first visit to its minimum.
    pub tail: u64,
}

impl Lows {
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
            self.buffer = vec![0; len + LANES];
        }
        let start = self.buffer.as_ptr().addr().wrapping_neg() % LANES;
        self.used = start..start + len;
    }
}

/// With r = len / 64 rows, node t < 64 r sits in lane t / r and row t % r. The last len % 64 nodes, the
/// *rest*, follow the rows in order. A *slot* is an index into those bytes.
pub(crate) struct Chunk {
    bytes: AlignedBytes,
    /// The slot and degree of each [`WIDE`] byte, in order of slot.
    wide: Vec<(u32, u32)>,
    blocks: Vec<BlockLows>,
    lanes: LaneLows,
    lows: Lows,
}

impl Default for Chunk {
    fn default() -> Self {
        let (wide, blocks) = (Vec::new(), Vec::new());
        Self { bytes: AlignedBytes::default(), wide, blocks, lanes: LaneLows::EMPTY, lows: Lows::default() }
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
        blocks.resize(self.rows().len().div_ceil(BLOCK), BlockLows::EMPTY);
        if simd.run(FindLows { rows: self.rows(), blocks: &mut blocks }) {
            self.widen_saturated(&mut blocks);
        }
        self.lanes = simd.run(JoinLows { rows: self.rows().len(), blocks: &blocks });
        self.blocks = blocks;
        let lanes = (0..LANES).map(|lane| self.lane_lows(lane));
        self.lows = lanes.fold(Lows::default(), Lows::then).then(Lows::of_nodes(self.rest()));
    }

    fn widen_saturated(&self, blocks: &mut [BlockLows]) {
        for (index, block) in blocks.iter_mut().enumerate() {
            let rows = self.block_rows(index);
            for (lane, rise) in block.rise.iter_mut().enumerate() {
                if *rise >= BlockLows::SATURATED {
                    *rise = Lows::of_nodes(self.lane_degrees(lane, rows.clone())).rise as u32;
                }
            }
        }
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

    pub fn lows(&self) -> Lows {
        self.lows
    }

    /// How far its maximum lies above its start.
    pub fn peak(&self, simd: Simd) -> u64 {
        let peaks = simd.run(FindPeaks { rows: self.rows(), blocks: &self.blocks });
        let lanes = (0..LANES).map(|lane| (peaks[lane].into(), self.lane_lows(lane)));
        let lanes = lanes.map(|(peak, lows)| (peak, lows.rise as i64 - lows.dip as i64));
        let rest = self.rest().map(|degree| (i64::from(degree) - 1, i64::from(degree) - 1));
        lanes
            .chain(rest)
            .fold((0, 0), |(top, height), (peak, step)| (top.max(height + peak), height + step))
            .0 as u64
    }

    #[inline]
    pub fn rows(&self) -> &[Row] {
        self.bytes().as_chunks().0
    }

    #[inline]
    pub fn lane_lows(&self, lane: usize) -> Lows {
        let LaneLows { dip, rise, tail } = &self.lanes;
        let len = (self.len() / LANES) as u64;
        Lows { len, dip: dip[lane].into(), rise: rise[lane].into(), tail: tail[lane].into() }
    }

    fn block_rows(&self, index: usize) -> Range<usize> {
        index * BLOCK..(self.len() / LANES).min((index + 1) * BLOCK)
    }

    /// The number and lows of each full block of `lane`, from block `first` on.
    #[inline]
    pub fn full_blocks(&self, lane: usize, first: usize) -> impl Iterator<Item = (usize, Lows)> {
        let blocks = self.blocks.get(first..self.rows().len() / BLOCK).unwrap_or_default();
        (first..).zip(blocks).map(move |(index, block)| (index, block_lows(block, lane, BLOCK)))
    }

    /// The rows of `lane` after its full blocks, and their lows.
    #[inline]
    pub fn last_block(&self, lane: usize) -> (Range<usize>, Lows) {
        let index = self.rows().len() / BLOCK;
        let rows = self.block_rows(index);
        let lows =
            self.blocks.get(index).map_or(Lows::default(), |block| block_lows(block, lane, rows.len()));
        (rows, lows)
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

#[inline]
fn block_lows(BlockLows { dip, rise, tail }: &BlockLows, lane: usize, len: usize) -> Lows {
    Lows { len: len as u64, dip: dip[lane].into(), rise: rise[lane].into(), tail: tail[lane].into() }
}
