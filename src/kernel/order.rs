//! Between a chunk's rows and the order of the walk: a transposition, eight rows at a time.

use super::{Kernel, LANES, Row, Vector};

/// Transposes each 8 × 8 square of bytes. Afterwards, word w of row k is eight rows of lane 8 w + k.
///
/// # Safety
/// As for [`Vector::load`].
#[inline(always)]
unsafe fn transpose<V: Vector>(rows: &[Row; 8]) -> [Row; 8] {
    // SAFETY, here and in the loops: the caller's promise.
    let mut vectors = [unsafe { V::splat(0) }; 8];
    for (vector, row) in vectors.iter_mut().zip(rows) {
        *vector = unsafe { V::load(row) };
    }
    // Swap the off-diagonal quarters of the squares of side 2, then 4, then 8.
    const fn mask(half: usize) -> Row {
        let (mut mask, mut byte) = ([0; LANES], 0);
        while byte < LANES {
            mask[byte] = if byte & half == 0 { 255 } else { 0 };
            byte += 1;
        }
        mask
    }
    macro_rules! swap {
        ($half:literal: $($low:literal)*) => {$(
            let (a, b) = (vectors[$low], vectors[$low + $half]);
            let differs = a.shift_words_right(8 * $half).xor(b).and(unsafe { V::load(&const { mask($half) }) });
            (vectors[$low], vectors[$low + $half]) = (a.xor(differs.shift_words_left(8 * $half)), b.xor(differs));
        )*};
    }
    swap!(1: 0 2 4 6);
    swap!(2: 0 1 4 5);
    swap!(4: 0 1 2 3);
    let mut squares = [[0; LANES]; 8];
    for (row, vector) in squares.iter_mut().zip(vectors) {
        *row = vector.store();
    }
    squares
}

/// Writes the bytes of `rows` to `walk`, lane after lane.
pub(crate) struct ToWalk<'a> {
    pub rows: &'a [Row],
    pub walk: &'a mut [u32],
}

impl Kernel for ToWalk<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let (len, (eights, rest)) = (self.rows.len(), self.rows.as_chunks::<8>());
        for (eight, rows) in eights.iter().enumerate() {
            // SAFETY: the caller's promise.
            for (k, row) in unsafe { transpose::<V>(rows) }.iter().enumerate() {
                for (w, word) in row.as_chunks::<8>().0.iter().enumerate() {
                    self.walk[(8 * w + k) * len + 8 * eight..][..8].copy_from_slice(&word.map(u32::from));
                }
            }
        }
        for (index, row) in (8 * eights.len()..).zip(rest) {
            row.iter().enumerate().for_each(|(lane, &byte)| self.walk[lane * len + index] = byte.into());
        }
    }
}

/// The inverse of [`ToWalk`], from bytes.
pub(crate) struct ToRows<'a> {
    pub walk: &'a [u8],
    pub rows: &'a mut [Row],
}

impl Kernel for ToRows<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let (len, (eights, rest)) = (self.rows.len(), self.rows.as_chunks_mut::<8>());
        for (eight, rows) in eights.iter_mut().enumerate() {
            for (k, row) in rows.iter_mut().enumerate() {
                for (w, word) in row.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                    word.copy_from_slice(&self.walk[(8 * w + k) * len + 8 * eight..][..8]);
                }
            }
            // SAFETY: the caller's promise.
            *rows = unsafe { transpose::<V>(rows) };
        }
        for (index, row) in (8 * eights.len()..).zip(rest) {
            row.iter_mut().enumerate().for_each(|(lane, byte)| *byte = self.walk[lane * len + index]);
        }
    }
}
