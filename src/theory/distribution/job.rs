//! The law of one job: A(z) if it finishes, and B(u) if it is cut.

use rustfft::FftPlannerScalar;

use crate::theory::circle::{Circle, radius};
use crate::theory::complex::{Complex, ln_1p};
use crate::theory::dp::{self, KilledWalk};
use crate::theory::generating::Sums;
use crate::theory::restarts::{Case, Cut};
use crate::theory::size_probabilities;
use crate::{Law, Progress, Result};

/// Dynamic programming finds B up to so many multiplications.
const QUICK_WORK: f64 = 2e8;

/// ln E e^(w(ξ − 1)), for a real w. With a tail, w must be negative.
pub(super) fn ln_step(law: &Law, w: f64) -> f64 {
    ln_1p(Sums::new(law, -w).at(w.into()).0).re
}

/// Chernoff's bound: the least x with `cumulant`(λ) − λ x ≤ −`exponent`, over the λ below `top`.
pub(super) fn chernoff(top: f64, exponent: f64, cumulant: impl Fn(f64) -> f64) -> f64 {
    let mut least = f64::INFINITY;
    for lambda in std::iter::successors(Some(top), |lambda| Some(0.7 * lambda)).take(120) {
        let bound = (cumulant(lambda) + exponent) / lambda;
        if bound > least {
            break;
        }
        least = least.min(bound);
    }
    least
}

/// More pending nodes than this all but never have subtrees with only so many `nodes`, even given a tree's size.
pub(super) fn most_pending(law: &Law, nodes: u64) -> f64 {
    let steps = nodes as f64;
    chernoff((64.0 * radius(law, nodes)).min(2.0), 85.0, |rho| steps * ln_step(law, -rho)).min(steps)
}

/// P{N = t} at index t, for the jobs that finish and count.
pub(super) fn finished(case: Case, last: u64, progress: &Progress) -> Result<Vec<f64>> {
    let mut sizes = [vec![0.0], size_probabilities(case.law, last, &progress.muted())?].concat();
    sizes[1] = if case.skipped() > 0.0 { 0.0 } else { sizes[1] };
    Ok(sizes)
}

/// The chance that a job is cut and returns z nodes, at index z up to `most`. Each has its own digits.
pub(super) fn returned_by_walk(Case { law, budget, .. }: Case, most: u64) -> Vec<f64> {
    let mut walk = KilledWalk::new(law, budget + most, 1e-290);
    walk.by_ref().take(budget as usize).for_each(drop);
    [&[0.0], walk.band()].concat()
}

/// The same, as far as it matters in a tree of n nodes, and to about 10⁻¹⁶ of the largest chance.
pub(super) fn returned(case: Case, progress: &Progress) -> Result<Vec<f64>> {
    let Case { law, n, budget, .. } = case;
    let (steps, fits) = (budget as f64, most_pending(law, n - budget));
    // What lies above this is below the rounding of an FFT.
    let highest = match law.tail() {
        Some(_) => f64::INFINITY,
        None => 2.0 + chernoff(64.0 * radius(law, budget), 42.0, |lambda| steps * ln_step(law, lambda)),
    };
    let most = highest.min(fits).max(16.0);
    let work = match law.tail() {
        Some(_) => (steps - 1.0) * (most + steps).powi(2),
        None => dp::work_in_band(law, budget, 37.0),
    };
    if work < QUICK_WORK {
        let mut chances = returned_by_walk(case, fits as u64 + 1);
        chances.truncate(2 * most as usize);
        return Ok(chances);
    }

    // The FFT folds what lies beyond its length back in. That is nothing, or else it is damped.
    let (rho, aliasing) =
        if highest < 8.0 * most { (0.5 / highest.max(most), 0.501) } else { (4.0 / most, 34.0) };
    let (circle, cut) = (Circle::at(law, rho, aliasing, 0, 2), Cut::beside(law, budget, 1.0, rho, None)?);
    let mut values = vec![Complex::ZERO; circle.points as usize];
    let len = values.len();
    circle.try_for_each(circle.points / 2, &mut |_, point| {
        let value = cut.value(&circle, point);
        (values[(len - point.k as usize) % len], values[point.k as usize]) = (value.conj(), value);
        progress.check()
    })?;
    FftPlannerScalar::new().plan_fft_forward(len).process(&mut values);
    let chance = |(z, value): (u64, &Complex)| {
        let is_possible = z > 0 && (z + budget - 1).is_multiple_of(law.span().into());
        if is_possible { (value.re * libm::exp(rho * z as f64) / len as f64).max(0.0) } else { 0.0 }
    };
    Ok((0..=most as u64).zip(&values).map(chance).collect())
}
