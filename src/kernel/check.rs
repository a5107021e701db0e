//! Runs every vector loop on a small fixed input, so that a level can be compared with the portable one.
//!
//! The loops outside this folder are safe Rust. Of a level's own instructions they use only the four
//! operations that [`Helpers`] tries.

use std::array::from_fn;

use super::descents::{BLOCK, BlockDescents, FindDescents, FindFloors, FindPeaks, WidenRises};
use super::draw::{Draw, Strip};
use super::jobs::{LaneJob, LaneJobs};
use super::order::{ToRows, ToWalk};
use super::random::{RandomRows, RandomSlots, SLOTS, Xoshiro};
use super::step::{MAX_STEPS, Step};
use super::{LANES, Row, Simd, Task, Vector};

/// Two blocks and a part of one, and no multiple of eight: every loop meets its remainder.
const ROWS: usize = 2 * BLOCK + 11;

impl Simd {
    /// Whether its loops give what the portable ones give. A wrong loop may also run out of bounds.
    pub(crate) fn agrees_with(self, portable: Self) -> bool {
        std::panic::catch_unwind(|| results(self)).is_ok_and(|found| found == results(portable))
    }
}

/// All that the loops give.
fn results(simd: Simd) -> Vec<i64> {
    results_with(simd, |draw| draw.run(simd))
}

fn results_with(simd: Simd, run_draw: impl Fn(Draw) -> [u32; MAX_STEPS]) -> Vec<i64> {
    let mut all = Vec::new();
    let mut rng = Xoshiro(from_fn(|word| from_fn(|byte| ((word * LANES + byte) * 167 % 251) as u8)));
    let mut random = [[0; LANES]; ROWS];
    simd.run(RandomRows { rng: &mut rng, rows: &mut random });
    all.extend(random.as_flattened().iter().map(|&byte| i64::from(byte)));

    // The first has no word to reject, and the second a few.
    for len in [1000, 3 << 24] {
        let (mut slots, reject_below) = ([0; SLOTS], ((1u64 << 32) % u64::from(len)) as u32 * 2);
        let count = simd.run(RandomSlots { rng: &mut rng, len, reject_below, slots: &mut slots });
        all.extend(slots[..count].iter().map(|&slot| i64::from(slot)));
    }

    // Each number of steps in a pass has four loops of its own: first or later, and a run or not. The degree
    // 250 saturates a byte.
    let thresholds = [126, 120, 110, 95, 70, 40, 10, 0, -4, -6, -8, -9, -11, -12, -14, -15];
    let [run, other] =
        [from_fn(|at| at as u8 + 1), [250, 7, 5, 4, 3, 2, 1, 2, 6, 1, 1, 3, 1, 2, 1, 1]].map(|degrees| {
            from_fn::<_, MAX_STEPS, _>(|at| Step { threshold: thresholds[at], degree: degrees[at] })
        });
    let (mut rows, mut strip) = ([[0; LANES]; ROWS], Strip::default());
    for steps in (0..=run.len()).flat_map(|count| [&run[..count], &other[..count]]) {
        let len = if steps.len() == run.len() { ROWS } else { 3 };
        let draw = Draw { rng: &mut rng, strip: &mut strip, base: 0, steps, rows: &mut rows[..len] };
        all.extend(run_draw(draw).map(i64::from));
        all.extend(rows[..len].as_flattened().iter().map(|&degree| i64::from(degree)));
    }
    summarise(&rows, simd, &mut all);

    let (mut job, mut other) = (LaneJob { left: 3, free: 1 }, LaneJob { left: 8, free: 8 });
    all.push(LaneJobs::<false> { budget: 5, rows: &rows, job: &mut job }.count(simd) as i64);
    all.push(LaneJobs::<true> { budget: 9, rows: &rows, job: &mut other }.count(simd) as i64);
    all.extend([job.left, job.free, other.left, other.free].map(i64::from));

    let mut walk = vec![0; ROWS * LANES];
    simd.run(ToWalk { rows: &random, walk: &mut walk });
    simd.run(ToRows { walk: random.as_flattened(), rows: &mut rows });
    all.extend(
        walk.into_iter().zip(rows.as_flattened()).map(|(node, &byte)| i64::from(node << 8 | u32::from(byte))),
    );
    all.extend(simd.with(Helpers(&random[0])));
    all
}

fn summarise(rows: &[Row], simd: Simd, all: &mut Vec<i64>) {
    let mut blocks = vec![BlockDescents::EMPTY; ROWS.div_ceil(BLOCK)];
    all.push(simd.run(FindDescents { rows, blocks: &mut blocks }).into());
    all.extend(blocks.iter().flat_map(|block| (0..LANES).map(|lane| i64::from(block.epochs(lane)))));
    // One lane at a time, since the answer is about the highest of them all.
    for lane in [0, LANES - 1] {
        let mut hub = [[0; LANES]];
        hub[0][lane] = u8::MAX;
        all.push(simd.run(FindDescents { rows: &hub, blocks: &mut [BlockDescents::EMPTY] }).into());
    }
    // Random rows drift upward, so here is a peak that lies inside its block.
    let (hill, mut block) = ([[90; LANES], [0; LANES], [0; LANES]], [BlockDescents::EMPTY]);
    simd.run(FindDescents { rows: &hill, blocks: &mut block });
    all.push(simd.run(FindPeaks { rows: &hill, blocks: &block, wide: &[] }).into());
    let wide = simd.run(WidenRises { rows, blocks: &blocks });
    for wide in [&wide[..], &[]] {
        let mut floors = vec![0; LANES * blocks.len() + 8];
        let (end, lowest) = simd.run(FindFloors { blocks: &blocks, wide, floors: &mut floors });
        let peak = simd.run(FindPeaks { rows, blocks: &blocks, wide });
        all.extend(
            floors[..LANES * blocks.len()].iter().chain(&lowest).chain(&[end, peak]).map(|&at| i64::from(at)),
        );
    }
}

/// The operations that loops outside this folder take from a level.
struct Helpers<'a>(&'a Row);

impl Task for Helpers<'_> {
    type Output = Vec<i64>;

    #[inline(always)]
    fn run(self, vector: impl Vector) -> Vec<i64> {
        let signed = |at: usize| i32::from(self.0[at] as i8) / 16;
        let bits = u32::from_le_bytes(from_fn(|at| self.0[at])) | 0x0101_0101;
        let mut all = vec![vector.below(&from_fn(signed), &from_fn(|at| signed(at + 16))).into()];
        all.extend((0..4).map(|count| i64::from(vector.drop_bits(bits, count))));
        let square = from_fn(|row| vector.widened(&self.0.as_chunks().0[row]));
        all.extend(vector.transposed(square).as_flattened().iter().map(|&value| i64::from(value)));
        all
    }
}

#[cfg(test)]
mod tests {
    use super::{Simd, results, results_with};

    /// tests/platforms.sh runs this for ARM, where it must meet NEON.
    #[test]
    fn every_level_gives_what_the_portable_one_does() {
        let levels = Simd::available();
        assert_eq!(levels.iter().any(|level| level.name() == "neon"), cfg!(target_arch = "aarch64"));
        levels.iter().for_each(|&level| assert_eq!(results(level), results(levels[0]), "{}", level.name()));
    }

    /// A processor with tables never compares, and would leave that way untested for those without.
    #[test]
    fn every_level_draws_the_same_by_comparisons() {
        let levels = Simd::available();
        for &level in &levels {
            let found = results_with(level, |draw| draw.by_comparisons(level));
            assert_eq!(found, results(levels[0]), "{}", level.name());
        }
    }
}
