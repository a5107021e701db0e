//! The moments by power series in z, in time of order n².
//!
//! With ρ = Σ_{t>b} (t − b) P{N = t} z^t / (z T′) and W = 1/(1 − ρ), the series of E R_n is C ρ W, and that of
//! E R_n (R_n − 1) is 2 C ρ² W² + C² W³ (z ρ′ − b ρ)/(z T′).

use super::estimate::{Case, Estimate};
use crate::kernel::{Simd, Task, Vector};
use crate::theory::size_probabilities;
use crate::{Progress, Result};

/// So many sums run at once, since each addition waits for the one before.
const ABREAST: usize = 32;

/// The sum of `a[i] b[k − i]` over the i in `a` that are at most k, given b backward.
#[inline(always)]
fn coefficient(a: &[f64], backward: &[f64], k: usize) -> f64 {
    let len = a.len().min(k + 1);
    let ((a, a_rest), (b, b_rest)) =
        (a[..len].as_chunks::<ABREAST>(), backward[backward.len() - 1 - k..][..len].as_chunks::<ABREAST>());
    let mut sums = [0.0; ABREAST];
    for (a, b) in a.iter().zip(b) {
        for i in 0..ABREAST {
            sums[i] += a[i] * b[i];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn backward(series: &[f64]) -> Vec<f64> {
    series.iter().rev().copied().collect()
}

/// The product of two series, or their quotient. Every vector level gives the same bits.
struct Combined<'a> {
    series: [&'a [f64]; 2],
    divides: bool,
}

impl Task for Combined<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run(self, _: impl Vector) -> Vec<f64> {
        let [a, b] = self.series;
        let (mut found, backward) = (Vec::with_capacity(a.len()), backward(b));
        for (k, top) in a.iter().enumerate() {
            let sum = coefficient(if self.divides { &found } else { a }, &backward, k);
            found.push(if self.divides { (top - sum) / b[0] } else { sum });
        }
        found
    }
}

fn combined(series: [&[f64]; 2], divides: bool) -> Vec<f64> {
    Simd::fastest_allowed().with(Combined { series, divides })
}

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    combined([a, b], false)
}

fn quotient(top: &[f64], bottom: &[f64]) -> Vec<f64> {
    combined([top, bottom], true)
}

/// Two estimates: in z, and in a multiple of z, which changes nothing but the rounding.
pub(super) fn estimates(case: Case, progress: &Progress) -> Result<[Estimate; 2]> {
    let sizes = size_probabilities(case.law, case.n, &progress.muted())?;
    let scaled = (0..).zip(&sizes).map(|(t, p)| p * libm::exp(0.3 * f64::from(t) / case.n as f64));
    Ok([estimate(case, &sizes, progress)?, estimate(case, &Vec::from_iter(scaled), progress)?])
}

/// Index t − 1 of `sizes` holds P{N = t}.
fn estimate(case: Case, sizes: &[f64], progress: &Progress) -> Result<Estimate> {
    let (n, b) = (case.n as usize, case.budget as usize);
    // The series of T′ and C/z.
    let slope: Vec<f64> = (1..).zip(sizes).map(|(t, p)| f64::from(t) * p).collect();
    let counted = [&[if case.skipped() > 0.0 { 0.0 } else { sizes[0] }], &sizes[1..]].concat();
    let beyond: Vec<f64> = (1..=n).zip(sizes).map(|(t, p)| t.saturating_sub(b) as f64 * p).collect();
    let rho = quotient(&beyond, &slope);
    let rest: Vec<f64> = rho.iter().enumerate().map(|(k, rho)| if k == 0 { 1.0 } else { -rho }).collect();
    let (restarts, jobs) = (quotient(&rho, &rest), quotient(&counted, &rest));
    progress.check()?;
    let first = product(&counted, &restarts);
    let bend: Vec<f64> = rho.iter().enumerate().map(|(k, rho)| k.saturating_sub(b) as f64 * rho).collect();
    let bend = quotient(&quotient(&bend, &slope), &rest);
    progress.check()?;
    let second = 2.0 * coefficient(&first, &backward(&restarts), n - 1)
        + coefficient(&product(&jobs, &jobs), &backward(&bend), n - 1);
    // The rounding of P{N = t} grows with t, and that of a power of ρ with the power.
    Ok(Estimate::of_factorial(
        first[n - 1] / sizes[n - 1],
        second / sizes[n - 1],
        f64::EPSILON * (8.0 + n as f64 / 8.0),
    ))
}
