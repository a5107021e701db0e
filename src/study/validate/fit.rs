//! Least squares, and the growth of μ_b for a law with a tail.

use nalgebra::{DMatrix, DVector};

use super::check::Check;
use crate::law::Tail;
use crate::{Law, Result, theory, threads};

/// How far the exponent, and the constant as a share of itself, may be off.
const TOLERANCE: f64 = 1e-3;

/// Budgets from 10⁹ to 10¹⁵.
const POINTS: usize = 25;

pub(super) fn least_squares<const TERMS: usize>(
    terms: impl Fn(usize) -> [f64; TERMS],
    value: impl Fn(usize) -> f64,
    points: usize,
) -> DVector<f64> {
    let design = DMatrix::from_fn(points, TERMS, |point, term| terms(point)[term]);
    design
        .svd(true, true)
        .solve(&DVector::from_fn(points, |point, _| value(point)), 1e-14)
        .expect("both factors were asked for")
}

/// The first four powers of 1/b by which μ_b departs from its asymptote: sums of the relative orders of the
/// next term of g, and of a constant added to μ_b.
fn corrections(tail: &Tail) -> Vec<f64> {
    let theta = (tail.exponent - 1.0).min(2.0);
    let next = if tail.shift > 0.0 { 1.0 } else { (tail.exponent - 3.0).abs() } / theta;
    let mut powers = Vec::from_iter(
        (1..25).map(|both| f64::from(both / 5) * next + f64::from(both % 5) * (1.0 - 1.0 / theta)),
    );
    powers.sort_by(f64::total_cmp);
    powers.dedup_by(|a, b| *a - *b < 1e-9);
    powers
}

/// The fitted exponent and constant beside those of `claim`, each untested if one more correction would move
/// it.
pub(super) fn tail_checks(law: &Law, tail: &Tail, claim: (f64, f64)) -> Result<Vec<Check>> {
    let ln_budget = |point: usize| libm::log(libm::pow(10.0, 9.0 + point as f64 / 4.0).round());
    let ln_mu = |point| theory::mu(law, libm::exp(ln_budget(point)).round().min(1e15) as u64).map(libm::log);
    let ln_mu = threads::map(0..POINTS, ln_mu)?;
    let powers = corrections(tail);
    // The constant is fitted with the exponent held at the claim's.
    let fit = |terms: usize, is_free: bool| {
        let row = |point: usize| {
            let small = |term: usize| {
                if term < terms { libm::exp(powers[term] * (ln_budget(0) - ln_budget(point))) } else { 0.0 }
            };
            [if is_free { ln_budget(point) } else { 0.0 }, 1.0, small(0), small(1), small(2), small(3)]
        };
        least_squares(row, |point| ln_mu[point] - claim.0 * ln_budget(point), POINTS)[usize::from(!is_free)]
    };
    let check = |what: &str, is_free: bool, predicted: f64, show: fn(f64, f64) -> f64, tolerance: f64| {
        let found = fit(4, is_free);
        let is_settled = (found - fit(3, is_free)).abs() < 0.3 * TOLERANCE && powers[0] > 0.0;
        let value = show(found, predicted);
        if is_settled {
            Check::exact(format!("the fitted {what}"), value, predicted, tolerance)
        } else {
            Check::finding(format!("the fitted {what}, undecided"), value, Some(predicted))
        }
    };
    Ok(vec![
        check("exponent", true, claim.0, |excess, predicted| predicted + excess, TOLERANCE),
        check("constant", false, claim.1, |ln, _| libm::exp(ln), TOLERANCE * claim.1),
    ])
}
