//! [`Vector`] on NEON, which every 64-bit ARM processor has.
//!
//! SAFETY, for every block below: a value of this type comes from `load_part`, whose caller vouched for the
//! instructions; and each load and store goes through a slice of its own length; and every bit pattern is
//! valid in what is transmuted.

use std::arch::aarch64::*;
use std::array::from_fn;
use std::mem::transmute;

use super::vector::each_register;
use super::{Row, Vector, WINDOW};

/// A whole row takes four registers.
#[derive(Clone, Copy)]
pub(super) struct Neon<const REGISTERS: usize = 4>([uint8x16_t; REGISTERS]);

/// A register's bytes as another type of lane, and the result as bytes again.
macro_rules! as_lanes {
    (words $operation:ident($($operand:expr),* $(; $plain:expr)?)) => {
        vreinterpretq_u8_u64($operation($(vreinterpretq_u64_u8($operand)),* $(, $plain)?))
    };
    (signed $operation:ident($($operand:expr),*)) => { $operation($(vreinterpretq_s8_u8($operand)),*) };
}

impl<const REGISTERS: usize> Vector for Neon<REGISTERS> {
    type Part = Neon<2>;
    type Words = Neon<4>;
    const PARTS: usize = 4 / REGISTERS;

    #[inline(always)]
    unsafe fn load_part(row: &Row, part: usize) -> Self {
        Self(from_fn(|i| unsafe { vld1q_u8(row.as_chunks::<16>().0[REGISTERS * part + i].as_ptr()) }))
    }

    #[inline(always)]
    fn store_part(self, row: &mut Row, part: usize) {
        for (bytes, register) in row.as_chunks_mut::<16>().0[REGISTERS * part..].iter_mut().zip(self.0) {
            unsafe { vst1q_u8(bytes.as_mut_ptr(), register) }
        }
    }

    each_register! {
        add(a, b) vaddq_u8(a, b);
        sub(a, b) vsubq_u8(a, b);
        saturating_add(a, b) vqaddq_u8(a, b);
        saturating_sub(a, b) vqsubq_u8(a, b);
        max(a, b) vmaxq_u8(a, b);
        average(a, b) vrhaddq_u8(a, b);
        equals(a, b) vceqq_u8(a, b);
        select(mask, yes, no) vbslq_u8(mask, yes, no);
        add_where_above(a, amount, value, threshold)
            vaddq_u8(a, vandq_u8(amount, as_lanes!(signed vcgtq_s8(value, threshold))));
        replace_where_above(a, new, value, threshold)
            vbslq_u8(as_lanes!(signed vcgtq_s8(value, threshold)), new, a);
        sum_bytes(a) vreinterpretq_u8_u64(vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(a))));
        and(a, b) vandq_u8(a, b);
        clear_from(a, b) vbicq_u8(b, a);
        xor(a, b) veorq_u8(a, b);
        min_halves(a, b) vreinterpretq_u8_u32(vminq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b)));
        multiply_halves(a, b)
            vreinterpretq_u8_u64(vmull_u32(vmovn_u64(vreinterpretq_u64_u8(a)), vmovn_u64(vreinterpretq_u64_u8(b))));
        add_words(a, b) as_lanes!(words vaddq_u64(a, b));
        shift_words_left(a; bits) as_lanes!(words vshlq_u64(a; vdupq_n_s64(bits.into())));
        shift_words_right(a; bits) as_lanes!(words vshlq_u64(a; vdupq_n_s64(-i64::from(bits))));
    }

    #[inline(always)]
    fn below(self, values: &[i32; WINDOW], limits: &[i32; WINDOW]) -> u32 {
        const BITS: [u16; WINDOW] =
            [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
        unsafe {
            let [values, limits] =
                [*values, *limits].map(|all| transmute::<[i32; WINDOW], [int32x4_t; 4]>(all));
            let masks: [_; 4] = from_fn(|i| vreinterpretq_u16_u32(vcltq_s32(values[i], limits[i])));
            let [low, high] = transmute::<[u16; WINDOW], [uint16x8_t; 2]>(BITS);
            let low = vandq_u16(vuzp1q_u16(masks[0], masks[1]), low);
            vaddvq_u16(vorrq_u16(low, vandq_u16(vuzp1q_u16(masks[2], masks[3]), high))).into()
        }
    }
}
