//! The moments at any n, as means around a circle. `cut` gives what one job does there.
//!
//! A *chain* of length k is k jobs that are all cut, each started from a node that the one before returned.
//! It takes k b nodes, so where b is near n the chains are short. Then the series is summed over k: its term
//! is a coefficient of z^(n − k b), and takes a circle that suits that power. Where long chains have died
//! out, one circle does for all, and the variance is taken about the mean, so that nothing of order n²
//! cancels.

use std::rc::Rc;

use super::cut::{APART, Cut, Derivatives};
use super::estimate::{Approximation, Case};
use crate::theory::circle::{Circle, Point, radius};
use crate::theory::complex::{Complex, exp, ln, ln_1p};
use crate::{Error, Progress, Result};

const ALIASING: f64 = 48.0;

/// One circle serves the powers down to its largest over this.
const SPREAD: u64 = 4;

/// Chains that are less likely than e to minus this do not count.
const NEGLIGIBLE: f64 = 50.0;

/// Each with its weight in a mean.
type Points = Vec<(f64, Point)>;

pub(super) struct Contour<'a> {
    case: Case<'a>,
    /// Scales every radius. Only the rounding depends on it.
    scale: f64,
    /// The pairs of an inner and an outer point that it may still visit.
    work: u64,
    progress: &'a Progress,
    /// The last inner circle. Most outer circles take the same.
    cut: Option<Rc<Cut>>,
}

impl<'a> Contour<'a> {
    pub fn new(case: Case<'a>, scale: f64, work: u64, progress: &'a Progress) -> Self {
        Self { case, scale, work, progress, cut: None }
    }

    /// The points that matter for the powers from `least` to `top`, and an inner circle for them. A periodic
    /// law's peaks are all alike, so one stands for all.
    fn circles(&mut self, least: u64, top: u64) -> Result<(Circle<'a>, Points, Rc<Cut>)> {
        let Case { law, budget, .. } = self.case;
        let [outer, inner] = [top, budget].map(|t| self.scale * radius(law, t));
        let inner = if inner >= APART * outer { inner } else { inner.min(outer / APART) };
        let cut = match self.cut.take() {
            Some(cut) if cut.rho == inner => cut,
            _ => Cut::new(law, budget, inner)?.into(),
        };
        self.cut = Some(cut.clone());
        self.progress.check()?;
        let too_much =
            || Error::Limit("the law has too many degrees, too long a period or too heavy a tail".into());
        let span = u64::from(law.span());
        let (circle, mut points) = (Circle::at(law, outer, ALIASING, least, span), Vec::new());
        circle.try_for_each(circle.points / span / 2, &mut |weight, &point| {
            self.work =
                self.work.checked_sub((cut.len() + 3 * law.atoms().len()) as u64).ok_or_else(too_much)?;
            points.push((weight, point));
            Ok(())
        })?;
        self.progress.check().map(|()| (circle, points, cut))
    }

    pub fn estimate(mut self) -> Result<Approximation> {
        let Case { n, budget, .. } = self.case;
        let (circle, points, cut) = self.circles(n, n)?;
        // By Dwass's identity these add up to n P{N = n}.
        let weights: Vec<Complex> =
            points.iter().map(|(weight, at)| weight * exp(at.w + circle.ln_power(at, n))).collect();
        let total: f64 = weights.iter().map(|weight| weight.re).sum();
        // |B′| is largest on the real axis.
        let (slope, _) = cut.returned(&circle, &points[0].1, cut.derivatives(&points[..1])[0]);
        let chain = ((n - 1) / budget) as f64 * libm::log(slope.re);
        if circle.rho < cut.rho && chain < -NEGLIGIBLE {
            return Ok(self.centred(&points, &cut, &weights, total));
        }
        let (first, second) = self.by_chains()?;
        Ok(Approximation::of_factorial(
            first * n as f64 / total,
            second * n as f64 / total,
            16.0 * f64::EPSILON,
        ))
    }

    /// Marking each job with e^θ moves ln z at a given u by −(a θ + c θ²/2), so E e^(θJ) is a weighted mean
    /// of e^(n (a θ + c θ²/2)).
    fn centred(&self, points: &[(f64, Point)], cut: &Cut, weights: &[Complex], total: f64) -> Approximation {
        let (n, b) = (self.case.n as f64, self.case.budget as f64);
        let rates = |((_, at), derivatives): (&(f64, Point), Derivatives)| {
            let ((size, square), skipped) = (cut.sizes(at, derivatives), self.case.skipped() / (1.0 + at.g));
            let counted = exp(at.w) - skipped;
            let a = counted / size;
            (a, (2.0 * (b * counted + skipped) * a - counted - square * a * a) / size)
        };
        let rates: Vec<(Complex, Complex)> = points.iter().zip(cut.derivatives(points)).map(rates).collect();
        let mean = |value: &dyn Fn(Complex, Complex) -> Complex| {
            rates.iter().zip(weights).map(|(&(a, c), weight)| (weight * value(a, c)).re).sum::<f64>() / total
        };
        let rate = mean(&|a, _| a);
        let variance = n * mean(&|a, c| n * (a - rate) * (a - rate) + c);
        Approximation { mean: n * rate - 1.0, variance, rounding: 16.0 * f64::EPSILON * n * rate }
    }

    /// E R_n and E R_n (R_n − 1), times P{N = n}.
    fn by_chains(&mut self) -> Result<(f64, f64)> {
        let Case { n, budget, .. } = self.case;
        // C starts at z or z², and a coefficient below that is 0.
        let order = 1 + u64::from(self.case.skipped() > 0.0);
        let (mut k, mut sums) = (1, (0.0, 0.0));
        while let Some(top) = n.checked_sub(k * budget).filter(|&top| top >= order) {
            let floor = if top < 2 * order { order } else { (top / SPREAD).max(2 * order) };
            let (count, mut part) = (1 + (top - floor) / budget, (0.0, 0.0));
            let (circle, points, cut) = self.circles(top - (count - 1) * budget, top)?;
            let derivatives = points.chunks(64).flat_map(|some| cut.derivatives(some));
            for (&(weight, at), derivatives) in points.iter().zip(derivatives) {
                let ((once, twice), h) = (cut.returned(&circle, &at, derivatives), 1.0 + at.g);
                let (counted, ln_once, first) = (exp(at.w) - self.case.skipped() / h, ln(once), k as f64);
                // The terms of chains k + j, over B′.
                let base = -weight * at.slope / h
                    * counted
                    * exp(ln_once * (first - 1.0) + circle.ln_power(&at, top));
                let [plain, linear, square] = power_sums(ln_once - ln_1p(at.g) * budget as f64, count);
                part.0 += (base * once * plain).re;
                let pairs = 0.5 * (first * (first + 1.0) * plain + (2.0 * first + 1.0) * linear + square);
                let forks = if top < 2 * order { Complex::ZERO } else { counted * twice * pairs };
                part.1 += (base * (2.0 * once * ((first - 1.0) * plain + linear) + forks)).re;
                self.progress.check()?;
            }
            (k, sums) = (k + count, (sums.0 + part.0, sums.1 + part.1));
            if part.0.abs() < 1e-17 * sums.0 && count > 1 {
                break;
            }
        }
        Ok(sums)
    }
}

/// Σ e^(jx), Σ j e^(jx) and Σ j² e^(jx) over j < `count`, by doubling: the closed forms cancel near x = 0.
fn power_sums(x: Complex, count: u64) -> [Complex; 3] {
    let (mut sums, mut len) = ([Complex::ONE, Complex::ZERO, Complex::ZERO], 1.0);
    for bit in (0..count.ilog2()).rev() {
        let ([plain, linear, square], shift) = (sums, exp(x * len));
        sums = [
            plain + shift * plain,
            linear + shift * (linear + len * plain),
            square + shift * (square + len * (2.0 * linear + len * plain)),
        ];
        len *= 2.0;
        if count >> bit & 1 == 1 {
            let last = exp(x * len);
            sums = [sums[0] + last, sums[1] + len * last, sums[2] + len * len * last];
            len += 1.0;
        }
    }
    sums
}
