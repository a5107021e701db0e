//! Marks the blocks of a chunk in which a job may start that will be cut. The search skips the others.
//!
//! Take a budget of 100, and blocks of 32 nodes in which the walk has these minima:
//!
//! ```text
//! minimum  5  3  4  6  2  7  8
//! marked   .  x  .  .  x  x  x
//! ```
//!
//! A subtree of more than 100 nodes covers the two blocks after the one in which it starts, and within a
//! subtree the walk never falls below its starting height. So a block is *marked* only if neither of the next
//! two has a lower minimum. The number of blocks compared is the [`Reach`], and grows with the budget.
//!
//! Two facts follow, on which `blocks` relies. A block's *bottom* is the node at which the walk is first at
//! the block's minimum.
//!
//! - A subtree that starts in a block and outlasts it lies within the subtree of the block's bottom.
//! - From any node of an unmarked block, the walk is at a new minimum when it comes to the next marked
//!   block's bottom.
//!
//! For a large budget we compare whole lanes in the same way, and mark a lane's blocks from its own bottom
//! on.

use crate::kernel::{BLOCK, LANES, Simd, Task, Vector, WINDOW};
use crate::walk::Chunk;

/// A minimum over up to 16 blocks is found in two steps: over each run of four, and then over four such runs.
const RUN: usize = 4;

/// How many blocks or lanes after a marked one do not sink lower.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Blocks(usize),
    Lanes(usize),
}

/// Keeps the marks of the present chunk, a bit for each block. Marks for one budget are valid for any larger
/// one, so they are made again only when the reach could grow by half.
#[derive(Default)]
pub(super) struct Marker {
    marks: Vec<u8>,
    runs: Vec<i32>,
    reach: Option<Reach>,
}

impl Marker {
    /// To be called before each new chunk.
    pub fn forget(&mut self) {
        self.reach = None;
    }

    /// Marks such that every subtree of more than `budget` nodes starts in a marked block. The budget must be
    /// above a block's length.
    pub fn of(&mut self, chunk: &Chunk, budget: u64, simd: Simd) -> Marks<'_> {
        let after = |len: usize| (budget / len as u64).saturating_sub(1).min((RUN * RUN) as u64) as usize;
        let (least, most) = match (after(BLOCK), after(chunk.rows().len().max(1))) {
            (blocks, ..2) => (Reach::Blocks(blocks * 2 / 3), Reach::Blocks(blocks)),
            (_, lanes) => (Reach::Lanes(lanes * 2 / 3), Reach::Lanes(lanes)),
        };
        let reach = self.reach.filter(|reach| (least..=most).contains(reach)).unwrap_or_else(|| {
            simd.with(Mark { marker: self, chunk, reach: most });
            most
        });
        self.reach = Some(reach);
        Marks { bits: &self.marks, blocks: if let Reach::Blocks(blocks) = reach { blocks } else { 0 } }
    }
}

struct Mark<'a> {
    marker: &'a mut Marker,
    chunk: &'a Chunk,
    reach: Reach,
}

impl Task for Mark<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, vector: impl Vector) {
        let Self { marker: Marker { marks, runs, .. }, chunk, reach } = self;
        let len = chunk.block_count();
        marks.resize(len / 8 + 8, 0);
        marks.fill(0);
        match reach {
            Reach::Blocks(0) => marks.fill(u8::MAX),
            Reach::Blocks(reach) => mark(chunk.floors(), reach, runs, &mut marks[..len / 8], vector),
            Reach::Lanes(reach) => {
                let mut lanes = [0; LANES / 8];
                mark(chunk.lane_floors(), reach, runs, &mut lanes, vector);
                let mut lanes = u64::from_le_bytes(lanes);
                let blocks = len / LANES;
                assert!(blocks <= 2 * WINDOW, "a chunk has at most 2¹⁶ nodes");
                while lanes != 0 {
                    let lane = lanes.trailing_zeros() as usize;
                    let first = lane * blocks;
                    let floor = [chunk.lane_floors()[lane]; WINDOW];
                    let [near, far, ..] = chunk.floors()[first..].as_chunks().0 else {
                        unreachable!("they are padded")
                    };
                    let bottom =
                        (vector.below(&floor, near) | vector.below(&floor, far) << WINDOW).trailing_ones();
                    let bytes = marks[first / 8..].first_chunk_mut().expect("the marks are padded");
                    let bits = ((1 << blocks) - (1 << bottom)) << (first % 8);
                    *bytes = (u64::from_le_bytes(*bytes) | bits).to_le_bytes();
                    lanes &= lanes - 1;
                }
            }
        }
    }
}

/// Sets each bit of `marks` to whether that one of `floors` is at most the next `reach`.
#[inline(always)]
fn mark(floors: &[i32], reach: usize, runs: &mut Vec<i32>, marks: &mut [u8], vector: impl Vector) {
    let len = 8 * marks.len();
    let run = reach.min(RUN);
    runs.resize(runs.len().max(len + WINDOW), 0);
    let nexts = [0, 1, 2, 3].map(|next| &floors[1 + next.min(run - 1)..][..len + WINDOW]);
    for (at, least) in runs[..len + WINDOW].iter_mut().enumerate() {
        *least = nexts[0][at].min(nexts[1][at]).min(nexts[2][at].min(nexts[3][at]));
    }
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|next| runs[(next * RUN).min(reach - run)..][..len].as_chunks::<WINDOW>().0);
    for (at, (marks, floors)) in marks.as_chunks_mut().0.iter_mut().zip(floors.as_chunks().0).enumerate() {
        let mut least = a[at];
        for next in [&b[at], &c[at], &d[at]] {
            for i in 0..WINDOW {
                least[i] = least[i].min(next[i]);
            }
        }
        *marks = (!vector.below(&least, floors) as u16).to_le_bytes();
    }
}

#[derive(Clone, Copy)]
pub(super) struct Marks<'a> {
    bits: &'a [u8],
    /// So many blocks after a marked one are known not to sink lower.
    pub blocks: usize,
}

impl Marks<'_> {
    /// The first marked block from `number` on. The last block is always marked.
    #[inline(always)]
    pub fn first_from(self, mut number: usize) -> usize {
        loop {
            let bytes = self.bits[number / 8..].first_chunk().expect("the marks are padded");
            match u64::from_le_bytes(*bytes) >> (number % 8) {
                0 => number += 56,
                bits => return number + bits.trailing_zeros() as usize,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sampler;
    use crate::testing::law;

    #[test]
    fn marks_are_those_of_the_definition() {
        let mut marker = Marker::default();
        for (name, n) in [("motzkin", 65_000), ("harmonic:1000", 40_000), ("poisson", 3000)] {
            let tree = Sampler::new(&law(name), n, 1).unwrap().tree(0).unwrap();
            let mut cursor = tree.cursor(0);
            cursor.advance();
            let chunk = cursor.chunk();
            let (floors, blocks) = (&chunk.floors()[..chunk.block_count()], chunk.block_count() / LANES);
            let least = |from: usize, len: usize| floors[from..].iter().take(len).min();
            for (simd, budget) in
                Simd::available().into_iter().flat_map(|simd| (8..40).map(move |at| (simd, at * at * at / 8)))
            {
                marker.forget();
                marker.of(chunk, budget, simd);
                let reach = marker.reach.unwrap();
                let is_marked = |&number: &usize| match reach {
                    Reach::Blocks(reach) => least(number, 1) == least(number, 1 + reach),
                    Reach::Lanes(reach) => {
                        let first = number / blocks * blocks;
                        least(first, number + 1 - first) == least(first, (1 + reach) * blocks)
                    }
                };
                let marks = marker.of(chunk, budget, simd);
                let found = (0..floors.len()).filter(|&number| marks.first_from(number) == number);
                assert!(found.eq((0..floors.len()).filter(is_marked)), "{name}, {budget}");
            }
        }
    }
}
