//! Random bytes, and independent degrees made from them.

use super::{Kernel, LANES, Row, Vector};

/// Eight xoshiro256++ generators side by side. Row k holds word k of each one's state.
pub(crate) struct Xoshiro(pub [Row; 4]);

struct Running<V>([V; 4]);

impl<V: Vector> Running<V> {
    /// # Safety
    /// As for [`Vector::load`].
    #[inline(always)]
    unsafe fn load(Xoshiro([a, b, c, d]): &Xoshiro) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self([V::load(a), V::load(b), V::load(c), V::load(d)]) }
    }

    #[inline(always)]
    fn store(self) -> Xoshiro {
        let [a, b, c, d] = self.0;
        Xoshiro([a.store(), b.store(), c.store(), d.store()])
    }

    #[inline(always)]
    fn next(&mut self) -> V {
        let [a, b, c, d] = self.0;
        let (ac, bd) = (a.xor(c), b.xor(d));
        self.0 = [a.xor(bd), b.xor(ac), ac.xor(b.shift_words_left(17)), bd.rotate_words_left(45)];
        a.add_words(d).rotate_words_left(23).add_words(a)
    }
}

/// Fills `rows` with random bytes.
pub(crate) struct RandomRows<'a> {
    pub rng: &'a mut Xoshiro,
    pub rows: &'a mut [Row],
}

impl Kernel for RandomRows<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        // SAFETY: the caller's promise.
        let mut rng = unsafe { Running::<V>::load(self.rng) };
        for row in self.rows {
            *row = rng.next().store();
        }
        *self.rng = rng.store();
    }
}

/// The most steps in a [`Draw`].
pub(crate) const MAX_STEPS: usize = 16;

/// A random byte above `threshold` adds `rise` to the degree, wrapping.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step {
    pub threshold: i8,
    pub rise: u8,
}

/// Fills `rows` with `base` plus a step function of a random byte each. Gives, for each step, the number
/// of bytes that were above its threshold.
pub(crate) struct Draw<'a> {
    pub rng: &'a mut Xoshiro,
    pub base: u8,
    pub steps: &'a [Step],
    pub rows: &'a mut [Row],
}

impl Kernel for Draw<'_> {
    type Output = [u32; MAX_STEPS];

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        // A constant number of steps lets the loop unroll and keep its counts in registers.
        macro_rules! unrolled {
            ($($steps:literal)*) => {
                match self.steps.len() {
                    // SAFETY: the caller's promise.
                    $($steps => unsafe { self.fill::<V, $steps>() },)*
                    _ => unreachable!("at most MAX_STEPS steps"),
                }
            };
        }
        unrolled!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    }
}

impl Draw<'_> {
    /// # Safety
    /// As for [`Vector::load`].
    #[inline(always)]
    unsafe fn fill<V: Vector, const STEPS: usize>(self) -> [u32; MAX_STEPS] {
        // SAFETY, here and in the loop below: the caller's promise.
        let (mut rng, base, zero, minus_one) =
            unsafe { (Running::<V>::load(self.rng), V::splat(self.base), V::splat(0), V::splat(255)) };
        let mut steps = [(zero, zero); STEPS];
        for (vectors, step) in steps.iter_mut().zip(self.steps) {
            *vectors = unsafe { (V::load(&[step.threshold as u8; LANES]), V::splat(step.rise)) };
        }
        let mut totals = [0; MAX_STEPS];
        // A lane counts in one byte. It counts down because a comparison's mask is already −1.
        for rows in self.rows.chunks_mut(255) {
            let mut counts = [zero; STEPS];
            for row in rows {
                let (random, mut degree) = (rng.next(), base);
                for (count, &(threshold, rise)) in counts.iter_mut().zip(&steps) {
                    degree = degree.add_where_above(rise, random, threshold);
                    *count = count.add_where_above(minus_one, random, threshold);
                }
                *row = degree.store();
            }
            for (total, count) in totals.iter_mut().zip(counts) {
                *total += zero.sub(count).sum_bytes().total_of_words() as u32;
            }
        }
        *self.rng = rng.store();
        totals
    }
}
