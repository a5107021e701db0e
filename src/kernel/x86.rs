//! [`Vector`] on AVX2 and on AVX-512.
//!
//! SAFETY, for every block below: a value of these types comes from `load_part`, whose caller vouched for the
//! instructions; and each load and store goes through a slice of its own length; and every bit pattern is
//! valid in what is transmuted.

use std::arch::x86_64::*;
use std::array::from_fn;
use std::mem::transmute;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::vector::{drop_bits_by_table, each_register};
use super::{Kernel, LANES, Row, Vector, WINDOW};

/// Before Zen 3, AMD's processors take some cycles for each bit that they deposit. [`has_avx2`] finds out.
static HAS_SLOW_PDEP: AtomicBool = AtomicBool::new(false);

/// Whether the processor has what both levels need.
pub(super) fn has_avx2() -> bool {
    #[allow(unused_unsafe)] // it is safe in later versions of Rust
    let signature = unsafe { __cpuid(1) }.eax;
    // The families 15h to 18h are AMD's alone.
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    HAS_SLOW_PDEP.store((0x15..=0x18).contains(&family), Relaxed);
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function only runs where its target features exist.
    unsafe { kernel.run::<Avx2<2>>() }
}

#[target_feature(enable = "avx512f,avx512bw,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    // SAFETY: this function only runs where its target features exist.
    unsafe { kernel.run::<Avx512>() }
}

#[derive(Clone, Copy)]
struct Avx2<const REGISTERS: usize>([__m256i; REGISTERS]);

#[derive(Clone, Copy)]
pub(super) struct Avx512(pub [__m512i; 1]);

/// What both levels do alike.
macro_rules! shared {
    () => {
        #[inline(always)]
        fn below(self, values: &[i32; WINDOW], limits: &[i32; WINDOW]) -> u32 {
            let mut bits = 0;
            for (values, limits) in values.as_chunks::<8>().0.iter().zip(limits.as_chunks::<8>().0).rev() {
                unsafe {
                    let values = _mm256_loadu_si256(values.as_ptr().cast());
                    let is_below = _mm256_cmpgt_epi32(_mm256_loadu_si256(limits.as_ptr().cast()), values);
                    bits = bits << 8 | _mm256_movemask_ps(_mm256_castsi256_ps(is_below)) as u32;
                }
            }
            bits
        }

        #[inline(always)]
        fn widened(self, bytes: &[u8; 8]) -> [i32; 8] {
            unsafe {
                transmute::<__m256i, [i32; 8]>(_mm256_cvtepu8_epi32(_mm_loadl_epi64(bytes.as_ptr().cast())))
            }
        }

        #[inline(always)]
        fn transposed(self, square: [[i32; 8]; 8]) -> [[i32; 8]; 8] {
            unsafe {
                let rows = transmute::<[[i32; 8]; 8], [__m256i; 8]>(square);
                let (mut pairs, mut fours, mut columns) = (rows, rows, rows);
                for i in [0, 2, 4, 6] {
                    pairs[i] = _mm256_unpacklo_epi32(rows[i], rows[i + 1]);
                    pairs[i + 1] = _mm256_unpackhi_epi32(rows[i], rows[i + 1]);
                }
                for (to, from) in [(0, 0), (2, 1), (4, 4), (6, 5)] {
                    fours[to] = _mm256_unpacklo_epi64(pairs[from], pairs[from + 2]);
                    fours[to + 1] = _mm256_unpackhi_epi64(pairs[from], pairs[from + 2]);
                }
                for i in 0..4 {
                    columns[i] = _mm256_permute2x128_si256::<0x20>(fours[i], fours[i + 4]);
                    columns[i + 4] = _mm256_permute2x128_si256::<0x31>(fours[i], fours[i + 4]);
                }
                transmute::<[__m256i; 8], [[i32; 8]; 8]>(columns)
            }
        }

        #[inline(always)]
        fn drop_bits(self, bits: u32, count: u32) -> u32 {
            if HAS_SLOW_PDEP.load(Relaxed) {
                drop_bits_by_table(bits, count)
            } else {
                unsafe { _pdep_u32(u32::MAX << count, bits) }
            }
        }
    };
}

impl<const REGISTERS: usize> Vector for Avx2<REGISTERS> {
    type Part = Avx2<1>;
    type Words = Avx2<2>;
    const PARTS: usize = 2 / REGISTERS;
    shared!();

    #[inline(always)]
    unsafe fn load_part(row: &Row, part: usize) -> Self {
        let halves = row.as_chunks::<{ LANES / 2 }>().0;
        Self(from_fn(|i| unsafe { halves[part + i].as_ptr().cast::<__m256i>().read_unaligned() }))
    }

    #[inline(always)]
    fn store_part(self, row: &mut Row, part: usize) {
        for (half, register) in row.as_chunks_mut::<{ LANES / 2 }>().0[part..].iter_mut().zip(self.0) {
            unsafe { half.as_mut_ptr().cast::<__m256i>().write_unaligned(register) }
        }
    }

    each_register! {
        add(a, b) _mm256_add_epi8(a, b);
        sub(a, b) _mm256_sub_epi8(a, b);
        saturating_add(a, b) _mm256_adds_epu8(a, b);
        saturating_sub(a, b) _mm256_subs_epu8(a, b);
        max(a, b) _mm256_max_epu8(a, b);
        average(a, b) _mm256_avg_epu8(a, b);
        equals(a, b) _mm256_cmpeq_epi8(a, b);
        select(mask, yes, no) _mm256_blendv_epi8(no, yes, mask);
        add_where_above(a, amount, value, threshold)
            _mm256_add_epi8(a, _mm256_and_si256(amount, _mm256_cmpgt_epi8(value, threshold)));
        replace_where_above(a, new, value, threshold)
            _mm256_blendv_epi8(a, new, _mm256_cmpgt_epi8(value, threshold));
        sum_bytes(a) _mm256_sad_epu8(a, _mm256_setzero_si256());
        and(a, b) _mm256_and_si256(a, b);
        clear_from(a, b) _mm256_andnot_si256(a, b);
        xor(a, b) _mm256_xor_si256(a, b);
        min_halves(a, b) _mm256_min_epu32(a, b);
        multiply_halves(a, b) _mm256_mul_epu32(a, b);
        add_words(a, b) _mm256_add_epi64(a, b);
        shift_words_left(a; bits) _mm256_sll_epi64(a, _mm_cvtsi32_si128(bits as i32));
        shift_words_right(a; bits) _mm256_srl_epi64(a, _mm_cvtsi32_si128(bits as i32));
    }
}

impl Vector for Avx512 {
    type Part = Self;
    type Words = Self;
    const PARTS: usize = 1;
    shared!();

    #[inline(always)]
    unsafe fn load_part(row: &Row, _: usize) -> Self {
        Self([unsafe { row.as_ptr().cast::<__m512i>().read_unaligned() }])
    }

    #[inline(always)]
    fn store_part(self, row: &mut Row, _: usize) {
        unsafe { row.as_mut_ptr().cast::<__m512i>().write_unaligned(self.0[0]) }
    }

    each_register! {
        add(a, b) _mm512_add_epi8(a, b);
        sub(a, b) _mm512_sub_epi8(a, b);
        saturating_add(a, b) _mm512_adds_epu8(a, b);
        saturating_sub(a, b) _mm512_subs_epu8(a, b);
        max(a, b) _mm512_max_epu8(a, b);
        average(a, b) _mm512_avg_epu8(a, b);
        equals(a, b) _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(a, b));
        select(mask, yes, no) _mm512_mask_blend_epi8(_mm512_movepi8_mask(mask), no, yes);
        add_where_above(a, amount, value, threshold)
            _mm512_mask_add_epi8(a, _mm512_cmpgt_epi8_mask(value, threshold), a, amount);
        replace_where_above(a, new, value, threshold)
            _mm512_mask_blend_epi8(_mm512_cmpgt_epi8_mask(value, threshold), a, new);
        sum_bytes(a) _mm512_sad_epu8(a, _mm512_setzero_si512());
        and(a, b) _mm512_and_si512(a, b);
        clear_from(a, b) _mm512_andnot_si512(a, b);
        xor(a, b) _mm512_xor_si512(a, b);
        min_halves(a, b) _mm512_min_epu32(a, b);
        multiply_halves(a, b) _mm512_mul_epu32(a, b);
        add_words(a, b) _mm512_add_epi64(a, b);
        shift_words_left(a; bits) _mm512_sll_epi64(a, _mm_cvtsi32_si128(bits as i32));
        shift_words_right(a; bits) _mm512_srl_epi64(a, _mm_cvtsi32_si128(bits as i32));
    }
}
