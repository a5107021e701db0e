//! The moments by power series in z.
//!
//! With ρ = Σ_{t>b} (t − b) P{N = t} z^t / (z T′) and W = 1/(1 − ρ), the series of E R_n is C ρ W, and that
//! of E R_n (R_n − 1) is 2 C ρ² W² + C² W³ (z ρ′ − b ρ)/(z T′).

use std::cell::Cell;

use super::convolution::{self, last_of_product};
use super::estimate::{Approximation, Case};
use super::fourier::{Factor, reciprocal};
use crate::theory::size_probabilities;
use crate::{Law, Progress, Result};

thread_local! {
    /// P{N = t} for the last law and size. A sweep asks for it with each of its budgets.
    static SIZES: Cell<Option<(Law, Vec<f64>)>> = const { Cell::new(None) };
}

/// How series are multiplied and divided.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    /// In time of order n², and nearly to each coefficient's last bit.
    Sums,
    /// Far quicker, but small coefficients lose digits.
    Fourier,
}

type Division<'a> = Box<dyn Fn(&[f64]) -> Vec<f64> + 'a>;

impl Arithmetic {
    fn product(self, a: &[f64], b: &[f64]) -> Vec<f64> {
        match self {
            Self::Sums => convolution::product(a, b),
            Self::Fourier => Factor::new(b, b.len()).times(a),
        }
    }

    fn division(self, divisor: &[f64]) -> Division<'_> {
        match self {
            Self::Sums => Box::new(|series| convolution::quotient(series, divisor)),
            Self::Fourier => {
                let factor = Factor::new(&reciprocal(divisor), divisor.len());
                Box::new(move |series| factor.times(series))
            }
        }
    }
}

/// Two estimates: in z, and in a multiple of z, which changes nothing but the rounding.
pub(super) fn estimates(case: Case, by: Arithmetic, progress: &Progress) -> Result<[Approximation; 2]> {
    let sizes = match SIZES.take() {
        Some((law, sizes)) if law == *case.law && sizes.len() as u64 == case.n => sizes,
        _ => size_probabilities(case.law, case.n, &progress.muted())?,
    };
    let scaled = (0..).zip(&sizes).map(|(t, p)| p * libm::exp(0.3 * f64::from(t) / case.n as f64));
    let estimates =
        [estimate(case, &sizes, by, progress)?, estimate(case, &Vec::from_iter(scaled), by, progress)?];
    SIZES.set(Some((case.law.clone(), sizes)));
    Ok(estimates)
}

/// Index t − 1 of `sizes` holds P{N = t}.
fn estimate(case: Case, sizes: &[f64], by: Arithmetic, progress: &Progress) -> Result<Approximation> {
    let (n, b) = (case.n as usize, case.budget as usize);
    // The series of T′ and C/z.
    let slope: Vec<f64> = (1..).zip(sizes).map(|(t, p)| f64::from(t) * p).collect();
    let counted = [&[if case.skipped() > 0.0 { 0.0 } else { sizes[0] }], &sizes[1..]].concat();
    let beyond: Vec<f64> = (1..=n).zip(sizes).map(|(t, p)| t.saturating_sub(b) as f64 * p).collect();
    let product = |a: &[f64], b: &[f64]| by.product(a, b);
    let over_slope = by.division(&slope);
    let rho = over_slope(&beyond);
    let rest: Vec<f64> = rho.iter().enumerate().map(|(k, rho)| if k == 0 { 1.0 } else { -rho }).collect();
    let over_rest = by.division(&rest);
    let (restarts, jobs) = (over_rest(&rho), over_rest(&counted));
    progress.check()?;
    let first = product(&counted, &restarts);
    // z^(b+1) B″(T) comes from ρ = z^b B′(T), and z^(b+2) B‴(T) from that in the same way.
    let next = |series: &[f64], order: usize| {
        let scaled = series.iter().enumerate().map(|(k, term)| k.saturating_sub(order) as f64 * term);
        over_slope(&Vec::from_iter(scaled))
    };
    let bend = next(&rho, b);
    let (forks, pairs) = (over_rest(&bend), product(&jobs, &jobs));
    progress.check()?;
    let second = 2.0 * last_of_product(&first, &restarts) + last_of_product(&pairs, &forks);
    let third = || {
        let sum =
            |one: Vec<f64>, other: Vec<f64>| Vec::from_iter(one.iter().zip(other).map(|(a, b)| a + 3.0 * b));
        let triples = sum(over_rest(&next(&bend, b + 1)), product(&forks, &forks));
        6.0 * last_of_product(&product(&first, &restarts), &restarts)
            + 9.0 * last_of_product(&product(&pairs, &forks), &restarts)
            + last_of_product(&product(&pairs, &jobs), &triples)
    };
    // The mean is also the last term of `first`, but a plain sum keeps digits that the FFT loses.
    let moments =
        [last_of_product(&counted, &restarts), second, if case.is_skewed { third() } else { f64::NAN }];
    // The rounding of P{N = t} grows with t, and that of a power of ρ with the power.
    Ok(Approximation::of_factorial(
        moments.map(|moment| moment / sizes[n - 1]),
        f64::EPSILON * (8.0 + n as f64 / 8.0),
    ))
}
