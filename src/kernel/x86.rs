//! [`Vector`] on AVX2 and on AVX-512.
//!
//! SAFETY, for every block below: a value of these types comes from `load`, whose caller vouched for the
//! instructions; and each type is 64 bytes in which every bit pattern is valid, like a `Row`.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Kernel, Row, Vector};

#[target_feature(enable = "avx2")]
pub(super) fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function only runs where its target features exist.
    unsafe { kernel.run::<Avx2>() }
}

#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function only runs where its target features exist.
    unsafe { kernel.run::<Avx512>() }
}

#[derive(Clone, Copy)]
struct Avx2([__m256i; 2]);

#[derive(Clone, Copy)]
struct Avx512([__m512i; 1]);

/// The methods that are one instruction on each `$part` of a row.
macro_rules! instructions {
    ($parts:tt, $register:ty; $($method:ident: $op:ident,)* ; $sad:ident, $left:ident, $right:ident) => {
        $(instructions!(@map $parts $method(this, other: Self) |i| $op(this.0[i], other.0[i]));)*
        instructions!(@map $parts sum_bytes(this) |i| $sad(this.0[i], Self::splat(0).0[i]));
        instructions!(@map $parts shift_words_left(this, bits: u32) |i| $left(this.0[i], _mm_cvtsi32_si128(bits as i32)));
        instructions!(@map $parts shift_words_right(this, bits: u32) |i| $right(this.0[i], _mm_cvtsi32_si128(bits as i32)));

        #[inline(always)]
        unsafe fn load(row: &Row) -> Self {
            unsafe { Self(transmute::<Row, $register>(*row)) }
        }

        #[inline(always)]
        fn store(self) -> Row {
            unsafe { transmute::<$register, Row>(self.0) }
        }
    };
    (@map [$($part:literal),*] $method:ident($this:ident $(, $arg:ident: $type:ty)?) |$i:ident| $body:expr) => {
        #[inline(always)]
        fn $method(self $(, $arg: $type)?) -> Self {
            let $this = self;
            unsafe { Self([$({ let $i = $part; $body }),*]) }
        }
    };
}

impl Vector for Avx2 {
    instructions! {
        [0, 1], [__m256i; 2];
        add: _mm256_add_epi8,
        sub: _mm256_sub_epi8,
        saturating_add: _mm256_adds_epu8,
        saturating_sub: _mm256_subs_epu8,
        min: _mm256_min_epu8,
        max: _mm256_max_epu8,
        and: _mm256_and_si256,
        xor: _mm256_xor_si256,
        add_words: _mm256_add_epi64,
        ; _mm256_sad_epu8, _mm256_sll_epi64, _mm256_srl_epi64
    }

    #[inline(always)]
    fn add_where_above(self, amount: Self, value: Self, threshold: Self) -> Self {
        self.add(unsafe {
            Self([
                _mm256_and_si256(amount.0[0], _mm256_cmpgt_epi8(value.0[0], threshold.0[0])),
                _mm256_and_si256(amount.0[1], _mm256_cmpgt_epi8(value.0[1], threshold.0[1])),
            ])
        })
    }
}

impl Vector for Avx512 {
    instructions! {
        [0], [__m512i; 1];
        add: _mm512_add_epi8,
        sub: _mm512_sub_epi8,
        saturating_add: _mm512_adds_epu8,
        saturating_sub: _mm512_subs_epu8,
        min: _mm512_min_epu8,
        max: _mm512_max_epu8,
        and: _mm512_and_si512,
        xor: _mm512_xor_si512,
        add_words: _mm512_add_epi64,
        ; _mm512_sad_epu8, _mm512_sll_epi64, _mm512_srl_epi64
    }

    #[inline(always)]
    fn add_where_above(self, amount: Self, value: Self, threshold: Self) -> Self {
        unsafe {
            let above = _mm512_cmpgt_epi8_mask(value.0[0], threshold.0[0]);
            Self([_mm512_mask_add_epi8(self.0[0], above, self.0[0], amount.0[0])])
        }
    }
}
