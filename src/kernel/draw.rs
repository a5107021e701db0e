//! Random bytes, and independent degrees made from them.

use super::{Kernel, LANES, Row, Vector};

/// Eight xoshiro256++ generators side by side. Row k holds word k of each one's state.
pub(crate) struct Xoshiro(pub [Row; 4]);

struct Running<V>([V; 4]);

impl<V: Vector> Running<V> {
    /// # Safety
    /// As for [`Vector::load`].
    #[inline(always)]
    unsafe fn load(Xoshiro([a, b, c, d]): &Xoshiro, part: usize) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            Self([V::load_part(a, part), V::load_part(b, part), V::load_part(c, part), V::load_part(d, part)])
        }
    }

    #[inline(always)]
    fn store(self, rng: &mut Xoshiro, part: usize) {
        for (vector, row) in self.0.into_iter().zip(&mut rng.0) {
            vector.store_part(row, part);
        }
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
        let mut rng = unsafe { Running::<V>::load(self.rng, 0) };
        for row in self.rows {
            *row = rng.next().store();
        }
        rng.store(self.rng, 0);
    }
}

/// The random words in a batch of [`RandomSlots`].
pub(crate) const SLOTS: usize = 128;

/// Puts independent, exactly uniform numbers below `len` at the start of `slots`, and gives how many: by Lemire's
/// multiply-and-reject from 32 random bits each.
pub(crate) struct RandomSlots<'a> {
    pub rng: &'a mut Xoshiro,
    pub len: u32,
    /// 2³² modulo `len`.
    pub reject_below: u32,
    pub slots: &'a mut [u32; SLOTS],
}

impl Kernel for RandomSlots<'_> {
    type Output = usize;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> usize {
        let mut rows = [[0; LANES]; 4 * SLOTS / LANES];
        // SAFETY: the caller's promise.
        unsafe { RandomRows { rng: self.rng, rows: &mut rows }.run::<V>() };
        let words = || rows.as_flattened().as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        let slot = |word: u32| ((u64::from(word) * u64::from(self.len)) >> 32) as u32;
        // The compiler vectorises this. Under one batch in 500 has a word to reject.
        let mut least = u32::MAX;
        for (place, word) in self.slots.iter_mut().zip(words()) {
            (*place, least) = (slot(word), least.min(word.wrapping_mul(self.len)));
        }
        if least >= self.reject_below {
            return SLOTS;
        }
        let kept = words().filter(|word| word.wrapping_mul(self.len) >= self.reject_below);
        self.slots.iter_mut().zip(kept).map(|(place, word)| *place = slot(word)).count()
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
/// of bytes that were above its threshold. The thresholds fall.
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
                    $($steps => unsafe { self.fill::<V::Part, $steps>() },)*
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
        // SAFETY, here and in the loops below: the caller's promise.
        let (base, zero, one, none) =
            unsafe { (V::splat(self.base), V::splat(0), V::splat(1), V::splat(255)) };
        let (mut steps, mut table, mut risen) =
            ([(zero, zero); STEPS], [[0; MAX_STEPS]; LANES / MAX_STEPS], 0u8);
        for (index, (vectors, step)) in steps.iter_mut().zip(self.steps).enumerate().rev() {
            *vectors = unsafe { (V::splat(step.threshold as u8), V::splat(step.rise)) };
            // Thresholds fall, so a byte that is above k of them is above the last k.
            risen = risen.wrapping_add(step.rise);
            table.iter_mut().for_each(|table| table[STEPS - 1 - index] = risen);
        }
        let table = unsafe { V::load(table.as_flattened().try_into().expect("it is a row")) };
        // Counting the steps and looking their sum up saves one operation for each, and costs two.
        let looks_up = V::LOOKS_UP && STEPS > 2;
        let mut totals = [0; MAX_STEPS];
        // A lane counts in one byte.
        for rows in self.rows.chunks_mut(255) {
            for part in 0..V::PARTS {
                let (mut rng, mut counts) = (unsafe { Running::<V>::load(self.rng, part) }, [zero; STEPS]);
                for row in rows.iter_mut() {
                    let (random, mut sum) = (rng.next(), if looks_up { none } else { base });
                    for (count, &(threshold, rise)) in counts.iter_mut().zip(&steps) {
                        sum = sum.add_where_above(if looks_up { one } else { rise }, random, threshold);
                        *count = count.add_where_above(one, random, threshold);
                    }
                    if looks_up { table.look_up(sum).add(base) } else { sum }.store_part(row, part);
                }
                rng.store(self.rng, part);
                for (total, count) in totals.iter_mut().zip(counts) {
                    *total += count.sum_bytes().total_of_words() as u32;
                }
            }
        }
        totals
    }
}
