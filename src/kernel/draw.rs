//! Independent degrees, each a step function of a random byte.

use super::random::{RandomRows, Xoshiro};
use super::{Kernel, LANES, Row, Simd, Vector};

/// The most steps in a [`Draw`].
pub(crate) const MAX_STEPS: usize = 16;

/// The most steps in one pass: their thresholds, degrees and counts must stay in registers.
const GROUP: usize = 4;

/// A random byte above `threshold` gives `degree`, unless it is above an earlier step's too.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step {
    pub threshold: i8,
    pub degree: u8,
}

/// Room for random bytes. With their degrees, they fit the first cache.
#[repr(align(64))]
pub(crate) struct Strip([Row; 126]);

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
        let mut above = [0; MAX_STEPS];
        for rows in self.rows.chunks_mut(self.strip.0.len()) {
            let (random, mut base) = (&mut self.strip.0[..rows.len()], Some(self.base));
            simd.run(RandomRows { rng: self.rng, rows: random });
            if self.steps.is_empty() {
                rows.fill([self.base; LANES]);
            }
            for (steps, above) in self.steps.rchunks(GROUP).zip(above[..self.steps.len()].rchunks_mut(GROUP))
            {
                let pass = Pass { random, steps, rows, above };
                match base.take() {
                    Some(base) => pass.start(base, simd),
                    None => pass.start(Rows, simd),
                }
            }
        }
        (1..self.steps.len()).rev().for_each(|step| above[step] -= above[step - 1]);
        above
    }
}

/// What a [`Pass`] starts from: one degree, or what the [`Rows`] hold.
trait Start: Copy {
    fn degree(self) -> Option<u8>;
}

#[derive(Clone, Copy)]
struct Rows;

impl Start for Rows {
    fn degree(self) -> Option<u8> {
        None
    }
}

impl Start for u8 {
    fn degree(self) -> Option<u8> {
        Some(self)
    }
}

/// Takes a group of steps, and counts the bytes `above` each threshold.
struct Pass<'a> {
    random: &'a [Row],
    steps: &'a [Step],
    rows: &'a mut [Row],
    above: &'a mut [u32],
}

impl Pass<'_> {
    fn start(self, start: impl Start, simd: Simd) {
        match self.steps.len() {
            1 => simd.run(Unrolled::<_, 1>(self, start)),
            2 => simd.run(Unrolled::<_, 2>(self, start)),
            3 => simd.run(Unrolled::<_, 3>(self, start)),
            _ => simd.run(Unrolled::<_, GROUP>(self, start)),
        }
    }
}

struct Unrolled<'a, S, const STEPS: usize>(Pass<'a>, S);

impl<S: Start, const STEPS: usize> Kernel for Unrolled<'_, S, STEPS> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let Self(pass, start) = self;
        // SAFETY, here and in the loops: the caller's promise.
        let (zero, one) = unsafe { (V::Part::splat(0), V::Part::splat(1)) };
        let mut steps = [(zero, zero); STEPS];
        for (vectors, step) in steps.iter_mut().zip(&pass.steps[..STEPS]) {
            *vectors = unsafe { (V::Part::splat(step.threshold as u8), V::Part::splat(step.degree)) };
        }
        // A lane counts in one byte.
        let len = 255 / V::Part::PARTS;
        for (rows, random) in pass.rows.chunks_mut(len).zip(pass.random.chunks(len)) {
            let mut counts = [zero; STEPS];
            for (row, random) in rows.iter_mut().zip(random) {
                for part in 0..V::Part::PARTS {
                    let random = unsafe { V::Part::load_part(random, part) };
                    let mut degrees = match start.degree() {
                        Some(base) => unsafe { V::Part::splat(base) },
                        None => unsafe { V::Part::load_part(row, part) },
                    };
                    for (count, &(threshold, degree)) in counts.iter_mut().zip(&steps).rev() {
                        degrees = degrees.replace_where_above(degree, random, threshold);
                        *count = count.add_where_above(one, random, threshold);
                    }
                    degrees.store_part(row, part);
                }
            }
            for (total, count) in pass.above[..STEPS].iter_mut().zip(counts) {
                *total += count.sum_bytes().total_of_words() as u32;
            }
        }
    }
}
