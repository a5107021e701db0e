//! Products and quotients of power series, in time of order n².
//!
//! Coefficient k of a product is Σ aᵢ b_(k−i). Its terms are added in a fixed order, so that every processor
//! gives the same bits: first 32 sums, one for each i modulo 32, then those, and last the terms of an
//! unfinished row of 32.
//!
//! Written in rows of 32, a series is a matrix. The 32 sums of 32 consecutive coefficients are then the
//! entries of a product of two matrices, which takes far fewer loads from memory than one coefficient at a
//! time.

use std::array::from_fn;

use crate::kernel::{Simd, Task, Vector};

const WIDTH: usize = 32;

/// So many rows of each series fit the L1 cache together.
const CACHED_ROWS: usize = 32;

type Row = [f64; WIDTH];

/// The last coefficient of the product of two series of equal length.
pub(super) fn last_of_product(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; WIDTH];
    let whole = a.len() / WIDTH * WIDTH;
    for (i, (a, b)) in a[..whole].iter().zip(b.iter().rev()).enumerate() {
        sums[i % WIDTH] += a * b;
    }
    total(&sums, &a[whole..], &b[..b.len() - whole])
}

/// Adds up the `sums`, and the terms of an unfinished row.
#[inline(always)]
fn total(sums: &Row, a: &[f64], b: &[f64]) -> f64 {
    sums.iter().sum::<f64>() + a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum::<f64>()
}

pub(super) fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    Simd::fastest_allowed().with(Convolution { a, b, divides: false })
}

pub(super) fn quotient(a: &[f64], b: &[f64]) -> Vec<f64> {
    Simd::fastest_allowed().with(Convolution { a, b, divides: true })
}

/// The series a b, or a/b. Each coefficient of a quotient comes from the product of those before it with b.
struct Convolution<'a> {
    a: &'a [f64],
    b: &'a [f64],
    divides: bool,
}

impl Task for Convolution<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run(self, _: impl Vector) -> Vec<f64> {
        let Self { a, divides, .. } = self;
        let b = [self.b, &[0.0; WIDTH]].concat();
        // Many series start with a budget's length of zeros.
        let zero_rows = |series: &[f64]| series.iter().take_while(|&&term| term == 0.0).count() / WIDTH;
        let (first, gap) = (zero_rows(a), zero_rows(&b[WIDTH..]));
        let mut found = Vec::with_capacity(a.len());
        let mut before = [[0.0; WIDTH]; WIDTH];
        for (row, tops) in a.chunks(WIDTH).enumerate() {
            let rows = (if divides { &found } else { a }).as_chunks().0;
            let end = row.saturating_sub(gap).max(first.min(row));
            let square = outer_sums(
                &rows[first.min(row)..end],
                &b.as_chunks().0[row + 1 - end..=row - first.min(row)],
            );
            let last = row.checked_sub(1).map_or([0.0; WIDTH], |last| rows[last]);
            for (column, top) in tops.iter().enumerate() {
                let mut sums: Row = from_fn(|j| match column.checked_sub(j) {
                    Some(back) => square[j][back],
                    None => before[j][WIDTH + column - j] + last[j] * b[WIDTH + column - j],
                });
                let mut unfinished = if divides { &found[WIDTH * row..] } else { &tops[..=column] };
                if unfinished.len() == WIDTH {
                    sums = from_fn(|j| sums[j] + unfinished[j] * b[column - j]);
                    unfinished = &[];
                }
                let sum = total(&sums, unfinished, &b[..=column]);
                found.push(if divides { (top - sum) / b[0] } else { sum });
            }
            before = square;
        }
        found
    }
}

/// Entry (j, r) is the sum of column j of `a`, read downward, times column r of `b`, read upward.
#[inline(always)]
fn outer_sums(a: &[Row], b: &[Row]) -> [Row; WIDTH] {
    let mut square = [[0.0; WIDTH]; WIDTH];
    for (a, b) in a.chunks(CACHED_ROWS).zip(b.rchunks(CACHED_ROWS)) {
        // A tile of 4 × 8 sums stays in registers.
        for (down, rows) in square.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            for across in 0..WIDTH / 8 {
                let mut tile: [[f64; 8]; 4] = from_fn(|j| rows[j].as_chunks().0[across]);
                for (a, b) in a.iter().zip(b.iter().rev()) {
                    let (a, b) = (a.as_chunks::<4>().0[down], b.as_chunks::<8>().0[across]);
                    for j in 0..4 {
                        for r in 0..8 {
                            tile[j][r] += a[j] * b[r];
                        }
                    }
                }
                (0..4).for_each(|j| rows[j].as_chunks_mut().0[across] = tile[j]);
            }
        }
    }
    square
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn every_coefficient_has_the_bits_of_its_own_sum() {
        let mut rng = crate::testing::rng(1);
        for (len, zeros) in [(1, 0), (31, 0), (32, 5), (33, 32), (200, 70), (200, 150), (1200, 0), (1200, 97)]
        {
            let mut series = |from: usize| {
                Vec::from_iter((0..len).map(|k| if k < from { 0.0 } else { rng.random::<f64>() / 999.0 }))
            };
            let (a, mut b) = (series(zeros / 2), series(zeros));
            b[0] = 1.5;
            let (times, over) = (product(&a, &b), quotient(&a, &b));
            for k in 0..len {
                assert_eq!(times[k], last_of_product(&a[..=k], &b[..=k]), "{len} {k}");
                assert_eq!(over[k], (a[k] - last_of_product(&over[..k], &b[1..=k])) / b[0], "{len} {k}");
                let plain: f64 = (0..=k).map(|i| a[i] * b[k - i]).sum();
                approx::assert_relative_eq!(times[k], plain, max_relative = 1e-13);
            }
        }
    }
}
