//! Small trees: the sum over the number k of cut jobs as it stands, in time of order n³.
//!
//! Every term is positive, so even the least probability has its digits, and an impossible count has exactly 0.

use statrs::function::factorial::ln_binomial;

use super::estimate::Estimate;
use super::job;
use crate::theory::restarts::Case;
use crate::{Progress, Result};

/// The relative error, which is mostly that of the logarithms of factorials.
const ERROR: f64 = 1e-10;

/// Smaller terms are dropped, since products of them would underflow, and slowly.
const TINY: f64 = 1e-150;

/// The powers of a law from the zeroth on, each cut off at `len` terms.
fn powers(law: &[f64], len: usize) -> impl Iterator<Item = Vec<f64>> {
    let next = move |power: &Vec<f64>| {
        let mut next = vec![0.0; len];
        for (at, &weight) in power.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
            next[at..].iter_mut().zip(law).for_each(|(sum, p)| *sum += weight * p);
        }
        next.iter_mut().filter(|term| **term < TINY).for_each(|term| *term = 0.0);
        Some(next)
    };
    std::iter::successors(Some(Vec::from_iter((0..len).map(|at| f64::from(at == 0)))), next)
}

/// The law, and the logarithm of the mass that it had.
fn normalised(weights: Vec<f64>) -> (Vec<f64>, f64) {
    let mass = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let share = |weight: &f64| Some(weight / mass).filter(|&share| share >= TINY).unwrap_or(0.0);
    (weights.iter().map(share).collect(), libm::log(mass))
}

pub(super) fn estimate(case: Case, progress: &Progress) -> Result<Estimate> {
    let (n, budget, skipped) = (case.n as usize, case.budget as usize, case.skipped());
    let (finished, ln_finished) = normalised(job::finished(case, case.budget, progress)?);
    let (returned, ln_cut) = normalised(job::returned_by_walk(case, case.n - case.budget));
    let returns = Vec::from_iter(powers(&returned, n).take(n / budget + 1));
    // The chance of so many jobs that do not count among so many that do, which is negative binomial.
    let among = |jobs: u64| {
        let ln_chance = |leaves: u64| {
            ln_binomial(jobs - 1 + leaves, leaves)
                + leaves as f64 * libm::log(skipped)
                + jobs as f64 * libm::log1p(-skipped)
        };
        let chance =
            |leaves| Some(libm::exp(ln_chance(leaves))).filter(|&chance| chance >= TINY).unwrap_or(0.0);
        if skipped > 0.0 { Vec::from_iter((0..=case.n - jobs).map(chance)) } else { vec![1.0] }
    };
    let among = Vec::from_iter((1..=case.n).map(among));

    let mut values = vec![0.0; n];
    for (uncut, sizes) in powers(&finished, n + 1).enumerate().take(n) {
        for (cut, returns) in returns.iter().enumerate().take((n - uncut) / budget + 1).skip(1) {
            let jobs = uncut + cut;
            let sizes = sizes[uncut..=n - cut * budget].iter().rev();
            let terms = sizes.zip(&returns[jobs - 1..]).zip(&among[jobs - 1]);
            let sum: f64 = terms.map(|((size, returns), leaves)| size * returns * leaves).sum();
            let ln_weight =
                ln_binomial(jobs as u64, cut as u64) + uncut as f64 * ln_finished + cut as f64 * ln_cut
                    - jobs as f64 * libm::log1p(-skipped);
            values[jobs - 1] += libm::exp(ln_weight) * sum / jobs as f64;
        }
        progress.check()?;
    }
    let with_error = |value: f64| (value, if value > 0.0 { ERROR * value + 1e10 * TINY } else { 0.0 });
    Ok(Estimate { first: 1, values: values.into_iter().map(with_error).collect() })
}
