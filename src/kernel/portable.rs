//! The definition of each vector operation, in plain Rust.

use super::{LANES, Row, Vector};

#[derive(Clone, Copy)]
pub(super) struct Portable<const BYTES: usize = LANES>([u8; BYTES]);

impl<const BYTES: usize> Portable<BYTES> {
    #[inline(always)]
    fn above(self, threshold: Self) -> Self {
        self.bytes(threshold, |value, threshold| if value as i8 > threshold as i8 { 255 } else { 0 })
    }

    #[inline(always)]
    fn bytes(mut self, other: Self, f: impl Fn(u8, u8) -> u8) -> Self {
        for lane in 0..BYTES {
            self.0[lane] = f(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    fn words(mut self, other: Self, f: impl Fn(u64, u64) -> u64) -> Self {
        for (a, b) in self.0.as_chunks_mut().0.iter_mut().zip(other.0.as_chunks().0) {
            *a = f(u64::from_le_bytes(*a), u64::from_le_bytes(*b)).to_le_bytes();
        }
        self
    }
}

macro_rules! lanewise {
    ($($method:ident: $width:ident $f:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            self.$width(other, $f)
        }
    )*};
}

impl<const BYTES: usize> Vector for Portable<BYTES> {
    // The compiler keeps these in registers; with other sizes it spills, or does not vectorise.
    type Part = Portable<32>;
    type Words = Portable<16>;
    const PARTS: usize = LANES / BYTES;

    #[inline(always)]
    unsafe fn load_part(row: &Row, part: usize) -> Self {
        Self(row.as_chunks().0[part])
    }

    #[inline(always)]
    fn store_part(self, row: &mut Row, part: usize) {
        row.as_chunks_mut().0[part] = self.0;
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        self.and(yes).bytes(self.clear_from(no), |a, b| a | b)
    }

    lanewise! {
        add: bytes u8::wrapping_add;
        sub: bytes u8::wrapping_sub;
        saturating_add: bytes u8::saturating_add;
        saturating_sub: bytes u8::saturating_sub;
        max: bytes Ord::max;
        average: bytes |a, b| ((u16::from(a) + u16::from(b) + 1) >> 1) as u8;
        equals: bytes |a, b| if a == b { 255 } else { 0 };
        and: bytes |a, b| a & b;
        clear_from: bytes |a, b| !a & b;
        xor: words |a, b| a ^ b;
        min_halves: words |a, b| (a >> 32).min(b >> 32) << 32 | u64::from((a as u32).min(b as u32));
        multiply_halves: words |a, b| u64::from(a as u32) * u64::from(b as u32);
        add_words: words u64::wrapping_add;
    }

    #[inline(always)]
    fn add_where_above(self, amount: Self, value: Self, threshold: Self) -> Self {
        self.add(value.above(threshold).and(amount))
    }

    #[inline(always)]
    fn replace_where_above(self, new: Self, value: Self, threshold: Self) -> Self {
        value.above(threshold).select(new, self)
    }

    #[inline(always)]
    fn sum_bytes(self) -> Self {
        self.words(self, |word, _| word.to_le_bytes().into_iter().map(u64::from).sum())
    }

    #[inline(always)]
    fn shift_words_left(self, bits: u32) -> Self {
        self.words(self, |word, _| word << bits)
    }

    #[inline(always)]
    fn shift_words_right(self, bits: u32) -> Self {
        self.words(self, |word, _| word >> bits)
    }
}
