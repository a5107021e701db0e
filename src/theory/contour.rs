//! The moments of min(N, b) for any b, as means around a circle.
//!
//! With h = (e^w − 1) g′, P{N > t} is the mean of h (1 + g)^t / g. Summing over t < b gives μ_b as the mean
//! of h (1 + g)^b / g², and summing again gives Σ_{k<b} μ_k as that of h (1 + g)^b / g³.

use super::Moments;
use super::circle::{Circle, Point};
use super::complex::{Complex, exp, exp_m1, ln_1p};
use crate::{Law, Result};

pub(super) fn moments(law: &Law, budget: u64) -> Result<Moments> {
    let b = budget as f64;
    if b * law.probability(0) < 1.0 {
        return nearly_all_cut(law, budget);
    }
    let (mut mu, mut mu_sum) = (0.0, 0.0);
    let circle = Circle::new(law, budget, budget, 1);
    circle.for_each(circle.points / 2, |weight, point| {
        let term = weight * h(point) * power(point, b) / point.g / point.g;
        mu += term.re;
        mu_sum += (term / point.g).re;
    })?;
    let variance = (2.0 * b - 1.0 - mu) * mu - 2.0 * mu_sum;
    Ok(Moments { mu, shortfall: b - mu, variance, dropped: None })
}

/// P{N > t}.
pub(super) fn survival(law: &Law, t: u64) -> Result<f64> {
    let (circle, mut sum) = (Circle::new(law, t, t, 1), 0.0);
    circle.for_each(circle.points / 2, |weight, point| {
        sum += weight * (h(point) * power(point, t as f64) / point.g).re;
    })?;
    Ok(sum)
}

fn h(point: &Point) -> Complex {
    exp_m1(point.w) * point.slope
}

/// (1 + g)^t.
fn power(point: &Point, t: f64) -> Complex {
    let ln = ln_1p(point.g);
    exp(Complex::new(t * ln.re, t * ln.im))
}

/// Where a job seldom meets a leaf, μ_b is nearly b and the variance would cancel. The first terms of the
/// binomial series of (1 + g)^b give that main part exactly, so only the others are summed.
fn nearly_all_cut(law: &Law, budget: u64) -> Result<Moments> {
    let b = budget as f64;
    let (mut shortfall, mut shortfall_sum) = (0.0, 0.0);
    let circle = Circle::new(law, 0, budget, 1);
    circle.for_each(circle.points / 2, |weight, point| {
        // Σ_{k≥3} C(b, k) g^(k−3); |b g| is below 5.
        let (mut term, mut from_third) = (Complex::from(b * (b - 1.0) * (b - 2.0) / 6.0), Complex::ZERO);
        for k in (3..50).map(f64::from) {
            from_third += term;
            term *= point.g * (b - k) / (k + 1.0);
        }
        shortfall -= weight * (h(point) * (0.5 * b * (b - 1.0) + point.g * from_third)).re;
        shortfall_sum -= weight * (h(point) * from_third).re;
    })?;
    let variance = 2.0 * shortfall_sum + shortfall * (1.0 - shortfall);
    Ok(Moments { mu: b - shortfall, shortfall, variance, dropped: None })
}
