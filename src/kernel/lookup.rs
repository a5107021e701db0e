//! The draw of degrees by tables, for AVX-512 with its byte permutations (VBMI).
//!
//! Comparing a row with each threshold is slow there, since a comparison goes through a mask register. So a table of
//! 256 entries gives each random byte's step, and smaller ones give that step's degree and what it adds to the counts.
//! Two steps share a byte of counts, with four bits each.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::random::{Running, Xoshiro};
use super::step::{MAX_STEPS, Step};
use super::x86::Avx512;
use super::{LANES, Row, Vector};

/// So many rows can be counted in four bits.
const BATCH: usize = 15;

/// As [`Draw`](super::Draw).
///
/// # Safety
/// The processor must have these features.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
pub(super) unsafe fn draw(rng: &mut Xoshiro, base: u8, steps: &[Step], rows: &mut [Row]) -> [u32; MAX_STEPS] {
    match steps.len().div_ceil(2) {
        0 | 1 => in_pairs::<1>(rng, base, steps, rows),
        2 | 3 => in_pairs::<3>(rng, base, steps, rows),
        4 | 5 => in_pairs::<5>(rng, base, steps, rows),
        _ => in_pairs::<{ MAX_STEPS / 2 }>(rng, base, steps, rows),
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn in_pairs<const PAIRS: usize>(
    rng: &mut Xoshiro,
    base: u8,
    steps: &[Step],
    rows: &mut [Row],
) -> [u32; MAX_STEPS] {
    // SAFETY, here and below: this function has the level's features.
    let load = |row: Row| unsafe { Avx512::load(&row) }.0[0];
    let (zero, splat) = (_mm512_setzero_si512(), |byte: u8| _mm512_set1_epi8(byte as i8));

    // A byte that is above no threshold has the step `MAX_STEPS`, which is not counted.
    let bytes: [_; 4] = from_fn(|quarter| load(from_fn(|at| (quarter * LANES + at) as u8)));
    let (mut step_of, mut degree_of) = ([splat(MAX_STEPS as u8); 4], splat(base));
    for (number, step) in steps.iter().enumerate().rev() {
        for (entries, bytes) in step_of.iter_mut().zip(bytes) {
            let is_above = _mm512_cmpgt_epi8_mask(bytes, splat(step.threshold as u8));
            *entries = _mm512_mask_mov_epi8(*entries, is_above, splat(number as u8));
        }
        degree_of = _mm512_mask_mov_epi8(degree_of, 1 << number, splat(step.degree));
    }
    let counts_of: [_; PAIRS] =
        from_fn(|pair| _mm512_maskz_mov_epi8(3 << (2 * pair), _mm512_set1_epi16(0x1001)));

    let mut running = unsafe { Running::<Avx512>::load(rng, 0) };
    let mut totals = [[zero; 2]; PAIRS];
    for rows in rows.chunks_mut(BATCH) {
        let mut counts = [zero; PAIRS];
        for row in rows {
            let [random] = running.step().0;
            let low = _mm512_permutex2var_epi8(step_of[0], random, step_of[1]);
            let high = _mm512_permutex2var_epi8(step_of[2], random, step_of[3]);
            let step = _mm512_mask_mov_epi8(low, _mm512_movepi8_mask(random), high);
            *row = Avx512([_mm512_permutexvar_epi8(step, degree_of)]).store();
            for (counts, table) in counts.iter_mut().zip(counts_of) {
                *counts = _mm512_add_epi8(*counts, _mm512_permutexvar_epi8(step, table));
            }
        }
        for (totals, counts) in totals.iter_mut().zip(counts) {
            for (total, bits) in totals.iter_mut().zip([0x0f, 0xf0]) {
                let sums = _mm512_sad_epu8(_mm512_and_si512(counts, splat(bits)), zero);
                *total = _mm512_add_epi64(*total, sums);
            }
        }
    }
    running.store(rng, 0);

    let mut made = [0; MAX_STEPS];
    for (made, [low, high]) in made.as_chunks_mut().0.iter_mut().zip(totals) {
        *made = [_mm512_reduce_add_epi64(low) as u32, (_mm512_reduce_add_epi64(high) >> 4) as u32];
    }
    made
}
