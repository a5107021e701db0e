//! Random bytes, and uniformly random places in a chunk.
//!
//! The generator is Blackman and Vigna's (2021, doi:10.1145/3460772), and the way from its bits to a number
//! below a bound is Lemire's (2019, doi:10.1145/3230636).

use super::{Kernel, LANES, Row, Vector};

/// Eight xoshiro256++ generators side by side. Row k holds word k of each one's state.
pub(crate) struct Xoshiro(pub [Row; 4]);

/// Fills `rows` with random bytes.
pub(crate) struct RandomRows<'a> {
    pub rng: &'a mut Xoshiro,
    pub rows: &'a mut [Row],
}

impl Kernel for RandomRows<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let (pairs, rest) = self.rows.as_chunks_mut();
        for part in 0..V::Words::PARTS {
            // SAFETY: the caller's promise.
            let mut running = unsafe { Running::<V::Words>::load(self.rng, part) };
            // After two steps, each word is back in its register.
            for [first, second] in &mut *pairs {
                running.step().store_part(first, part);
                running.step().store_part(second, part);
            }
            for row in &mut *rest {
                running.step().store_part(row, part);
            }
            running.store(self.rng, part);
        }
    }
}

/// A part of the generators, in registers. It holds the next value of the second word in place of the third,
/// which spares an operation.
pub(super) struct Running<V>([V; 4]);

impl<V: Vector> Running<V> {
    /// # Safety
    /// As for [`Vector::load_part`].
    #[inline(always)]
    pub unsafe fn load(Xoshiro([a, b, c, d]): &Xoshiro, part: usize) -> Self {
        // SAFETY: the caller's promise.
        let [a, b, c, d] = unsafe {
            [V::load_part(a, part), V::load_part(b, part), V::load_part(c, part), V::load_part(d, part)]
        };
        Self([a, b, a.xor(b).xor(c), d])
    }

    #[inline(always)]
    pub fn store(self, rng: &mut Xoshiro, part: usize) {
        let [a, b, next_b, d] = self.0;
        for (vector, row) in [a, b, a.xor(b).xor(next_b), d].into_iter().zip(&mut rng.0) {
            vector.store_part(row, part);
        }
    }

    #[inline(always)]
    pub fn step(&mut self) -> V {
        let [a, b, next_b, d] = self.0;
        let next_a = a.xor(b.xor(d));
        self.0 = [next_a, next_b, b.xor(b.shift_words_left(17)).xor(next_a), b.xor(d).rotate_words_left(45)];
        a.add_words(d).rotate_words_left(23).add_words(a)
    }
}

/// The random words in a batch of [`RandomSlots`].
pub(crate) const SLOTS: usize = 128;

/// Puts independent, exactly uniform numbers below `len` at the start of `slots`, and gives how many: by
/// Lemire's multiply-and-reject from 32 random bits each.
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
        let (mut rows, len) =
            ([[0; LANES]; 4 * SLOTS / LANES], [u64::from(self.len).to_le_bytes(); LANES / 8]);
        // SAFETY, here and in the loop: the caller's promise.
        unsafe { RandomRows { rng: self.rng, rows: &mut rows }.run::<V>() };
        let (len, mut least) =
            unsafe { (V::load(len.as_flattened().try_into().expect("it is a row")), V::splat(255)) };
        let high_halves = least.shift_words_left(32);
        for (row, slots) in rows.iter().zip(self.slots.as_chunks_mut::<{ LANES / 4 }>().0) {
            let words = unsafe { V::load(row) };
            let (even, odd) = (words.multiply_halves(len), words.shift_words_right(32).multiply_halves(len));
            least = least.min_halves(even).min_halves(odd);
            let highs = even.shift_words_right(32).xor(odd.and(high_halves)).store();
            *slots = std::array::from_fn(|at| u32::from_le_bytes(highs.as_chunks().0[at]));
        }
        let (least, low_half) = (least.store(), |&word: &[u8; 8]| u64::from_le_bytes(word) as u32);
        // Under one batch in 500 has a word to reject.
        if least.as_chunks().0.iter().map(low_half).fold(u32::MAX, Ord::min) >= self.reject_below {
            return SLOTS;
        }
        let words = || rows.as_flattened().as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        let slot = |word: u32| ((u64::from(word) * u64::from(self.len)) >> 32) as u32;
        let kept = words().filter(|word| word.wrapping_mul(self.len) >= self.reject_below);
        self.slots.iter_mut().zip(kept).map(|(place, word)| *place = slot(word)).count()
    }
}
