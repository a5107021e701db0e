//! The definition of each vector operation, in plain Rust.

use super::{LANES, Row, Vector};

#[derive(Clone, Copy)]
pub(super) struct Portable(Row);

impl Portable {
    #[inline(always)]
    fn bytes(mut self, other: Self, f: impl Fn(u8, u8) -> u8) -> Self {
        for lane in 0..LANES {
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

impl Vector for Portable {
    type Part = Self;
    const PARTS: usize = 1;
    const LOOKS_UP: bool = false;

    #[inline(always)]
    unsafe fn load_part(row: &Row, _: usize) -> Self {
        Self(*row)
    }

    #[inline(always)]
    fn store_part(self, row: &mut Row, _: usize) {
        *row = self.0;
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        self.and(yes).xor(self.clear_from(no))
    }

    #[inline(always)]
    fn look_up(self, index: Self) -> Self {
        Self(index.0.map(|index| if index < 16 { self.0[usize::from(index)] } else { 0 }))
    }

    lanewise! {
        add: bytes u8::wrapping_add;
        sub: bytes u8::wrapping_sub;
        saturating_add: bytes u8::saturating_add;
        saturating_sub: bytes u8::saturating_sub;
        min: bytes Ord::min;
        max: bytes Ord::max;
        average: bytes |a, b| ((u16::from(a) + u16::from(b) + 1) >> 1) as u8;
        equals: bytes |a, b| if a == b { 255 } else { 0 };
        and: bytes |a, b| a & b;
        clear_from: bytes |a, b| !a & b;
        xor: words |a, b| a ^ b;
        add_words: words u64::wrapping_add;
    }

    #[inline(always)]
    fn add_where_above(self, amount: Self, value: Self, threshold: Self) -> Self {
        let above = value.bytes(threshold, |v, t| if v as i8 > t as i8 { 0xff } else { 0 });
        self.add(above.bytes(amount, |mask, amount| mask & amount))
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
