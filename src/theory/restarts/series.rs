//! The moments by power series in z, in time of order n².
//!
//! With ρ = Σ_{t>b} (t − b) P{N = t} z^t / (z T′) and W = 1/(1 − ρ), the series of E R_n is C ρ W, and that of
//! E R_n (R_n − 1) is 2 C ρ² W² + C² W³ (z ρ′ − b ρ)/(z T′).

use super::estimate::{Case, Estimate};
use crate::theory::size_probabilities;
use crate::{Progress, Result};

/// The sum of `a[i] b[k − i]` over the i in `a` that are at most k.
fn coefficient(a: &[f64], b: &[f64], k: usize) -> f64 {
    let len = a.len().min(k + 1);
    let (mut sums, (a, a_rest), b) = ([0.0; 8], a[..len].as_chunks::<8>(), &b[k + 1 - len..=k]);
    let (b_rest, b) = b.as_rchunks::<8>();
    // Several sums at once, since each addition waits for the one before.
    for (a, b) in a.iter().zip(b.iter().rev()) {
        (0..8).for_each(|i| sums[i] += a[i] * b[7 - i]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest.iter().rev()).map(|(a, b)| a * b).sum::<f64>()
}

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    (0..a.len()).map(|k| coefficient(a, b, k)).collect()
}

fn quotient(top: &[f64], bottom: &[f64]) -> Vec<f64> {
    let mut found = Vec::with_capacity(top.len());
    for (k, top) in top.iter().enumerate() {
        found.push((top - coefficient(&found, bottom, k)) / bottom[0]);
    }
    found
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
    let second =
        2.0 * coefficient(&first, &restarts, n - 1) + coefficient(&product(&jobs, &jobs), &bend, n - 1);
    // The rounding of P{N = t} grows with t, and that of a power of ρ with the power.
    Ok(Estimate::of_factorial(
        first[n - 1] / sizes[n - 1],
        second / sizes[n - 1],
        f64::EPSILON * (8.0 + n as f64 / 8.0),
    ))
}
