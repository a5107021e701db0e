//! Independent degrees, each a step function of a random byte.
//!
//! For probabilities 1/4, 1/2 and 1/4, the top 64 of the 256 values give degree 2, the next 64 give degree 0,
//! and the others keep the base degree 1.

use super::random::{RandomRows, Xoshiro};
use super::step::{MAX_STEPS, Step};
use super::{Kernel, LANES, Row, Simd, Vector};

/// The most steps in one pass: their thresholds, degrees and counts must stay in registers.
const GROUP: usize = 5;

/// So many rows of random bytes, and of the degrees made from them, fit the L1 cache.
const STRIP_ROWS: usize = 126;

/// Room for random bytes.
#[repr(align(64))]
pub(crate) struct Strip([Row; STRIP_ROWS]);

impl Default for Strip {
    fn default() -> Self {
        Self([[0; LANES]; _])
    }
}

/// Fills `rows` with degrees: `base` for a byte that is above no threshold. Gives how many each step made.
/// The thresholds fall.
pub(crate) struct Draw<'a> {
    pub rng: &'a mut Xoshiro,
    pub strip: &'a mut Strip,
    pub base: u8,
    pub steps: &'a [Step],
    pub rows: &'a mut [Row],
}

impl Draw<'_> {
    pub fn run(self, simd: Simd) -> [u32; MAX_STEPS] {
        #[cfg(target_arch = "x86_64")]
        if simd.0 == super::Instructions::Avx512 && is_x86_feature_detected!("avx512vbmi") {
            // SAFETY: the level has the other features.
            return unsafe { super::lookup::draw(self.rng, self.base, self.steps, self.rows) };
        }
        self.by_comparisons(simd)
    }

    pub(super) fn by_comparisons(self, simd: Simd) -> [u32; MAX_STEPS] {
        let mut above = [0; MAX_STEPS];
        for rows in self.rows.chunks_mut(STRIP_ROWS) {
            let (random, mut is_first) = (&mut self.strip.0[..rows.len()], true);
            simd.run(RandomRows { rng: self.rng, rows: random });
            if self.steps.is_empty() {
                rows.fill([self.base; LANES]);
            }
            for (steps, above) in self.steps.rchunks(GROUP).zip(above[..self.steps.len()].rchunks_mut(GROUP))
            {
                let pass = Pass { random, base: self.base, steps, rows, above };
                let is_run = steps.windows(2).all(|pair| pair[1].degree.wrapping_sub(pair[0].degree) == 1);
                match (std::mem::take(&mut is_first), is_run) {
                    (true, true) => pass.run::<true, true>(simd),
                    (true, false) => pass.run::<true, false>(simd),
                    (false, true) => pass.run::<false, true>(simd),
                    (false, false) => pass.run::<false, false>(simd),
                }
            }
        }
        (1..self.steps.len()).rev().for_each(|step| above[step] -= above[step - 1]);
        above
    }
}

/// Takes a group of steps, and counts the bytes `above` each threshold. The first pass starts from `base`,
/// and the others from what `rows` hold. In a *run* of consecutive degrees a step subtracts 1, which is
/// cheaper than a choice.
struct Pass<'a> {
    random: &'a [Row],
    base: u8,
    steps: &'a [Step],
    rows: &'a mut [Row],
    above: &'a mut [u32],
}

impl Pass<'_> {
    fn run<const IS_FIRST: bool, const IS_RUN: bool>(self, simd: Simd) {
        match self.steps.len() {
            1 => simd.run(Unrolled::<IS_FIRST, IS_RUN, 1>(self)),
            2 => simd.run(Unrolled::<IS_FIRST, IS_RUN, 2>(self)),
            3 => simd.run(Unrolled::<IS_FIRST, IS_RUN, 3>(self)),
            4 => simd.run(Unrolled::<IS_FIRST, IS_RUN, 4>(self)),
            _ => simd.run(Unrolled::<IS_FIRST, IS_RUN, GROUP>(self)),
        }
    }
}

struct Unrolled<'a, const IS_FIRST: bool, const IS_RUN: bool, const STEPS: usize>(Pass<'a>);

impl<const IS_FIRST: bool, const IS_RUN: bool, const STEPS: usize> Kernel
    for Unrolled<'_, IS_FIRST, IS_RUN, STEPS>
{
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        const { assert!(STRIP_ROWS * V::Part::PARTS <= 255, "a lane counts in one byte") };
        let Self(pass) = self;
        // SAFETY, here and in the loops: the caller's promise.
        let (zero, one, base) = unsafe { (V::Part::splat(0), V::Part::splat(1), V::Part::splat(pass.base)) };
        let (mut steps, mut counts) = ([(zero, zero); STEPS], [zero; STEPS]);
        for (vectors, step) in steps.iter_mut().zip(&pass.steps[..STEPS]) {
            *vectors = unsafe { (V::Part::splat(step.threshold as u8), V::Part::splat(step.degree)) };
        }
        for (row, random) in pass.rows.iter_mut().zip(pass.random) {
            for part in 0..V::Part::PARTS {
                let random = unsafe { V::Part::load_part(random, part) };
                let mut degrees = if IS_FIRST { base } else { unsafe { V::Part::load_part(row, part) } };
                for (at, &(threshold, degree)) in steps.iter().enumerate().rev() {
                    degrees = match IS_RUN && at + 1 < STEPS {
                        true => degrees.add_where_above(zero.sub(one), random, threshold),
                        false => degrees.replace_where_above(degree, random, threshold),
                    };
                    counts[at] = counts[at].add_where_above(one, random, threshold);
                }
                degrees.store_part(row, part);
            }
        }
        for (total, count) in pass.above[..STEPS].iter_mut().zip(counts) {
            *total += count.sum_bytes().total_of_words() as u32;
        }
    }
}
