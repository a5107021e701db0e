//! The moments at any n, as means around a circle. `cut` gives what one job does there.
//!
//! A *chain* of length k is k jobs that are all cut, each started from a node that the one before returned.
//! It takes k b nodes, so where b is near n the chains are short. Then the series is summed over k: its term
//! is a coefficient of z^(n − k b), and takes a circle that suits that power. Where long chains have died
//! out, one circle does for all, and the variance is taken about the mean, so that nothing of order n²
//! cancels.

use std::rc::Rc;

use super::cut::{Cut, Derivatives};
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
        let outer = self.scale * radius(law, top);
        let cut = Cut::beside(law, budget, self.scale, outer, self.cut.take())?;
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
        let moments = self.by_chains()?.map(|moment| moment * n as f64 / total);
        Ok(Approximation::of_factorial(moments, 16.0 * f64::EPSILON))
    }

    /// Marking each job with e^θ moves ln z at a given u by −(a θ + c θ²/2 + e θ³/6), so E e^(θJ) is a weighted
    /// mean of e to n times that.
    fn centred(&self, points: &[(f64, Point)], cut: &Cut, weights: &[Complex], total: f64) -> Approximation {
        let (n, b) = (self.case.n as f64, self.case.budget as f64);
        let rates = |((_, at), derivatives): (&(f64, Point), Derivatives)| {
            let ((size, square), skipped) = (cut.sizes(at, derivatives), self.case.skipped() / (1.0 + at.g));
            let counted = exp(at.w) - skipped;
            let a = counted / size;
            let c = (2.0 * (b * counted + skipped) * a - counted - square * a * a) / size;
            // Differentiate u − sz = e^θ (A − sz + z^b B(u)) three times, with these derivatives of A + z^b B by ln z.
            let e = || {
                let second = 2.0 * b * size - square;
                let third = 3.0 * b * (b * size - square) + cut.cubes(at, derivatives);
                let (own, bend) = (size - skipped, second - skipped);
                (counted - 3.0 * own * a + 3.0 * (bend * a * a - own * c) - third * a * a * a
                    + 3.0 * second * a * c)
                    / size
            };
            [a, c, if self.case.is_skewed { e() } else { f64::NAN.into() }]
        };
        let rates: Vec<[Complex; 3]> = points.iter().zip(cut.derivatives(points)).map(rates).collect();
        let mean = |value: &dyn Fn([Complex; 3]) -> Complex| {
            rates.iter().zip(weights).map(|(&rates, weight)| (weight * value(rates)).re).sum::<f64>() / total
        };
        let rate = mean(&|[a, ..]| a);
        let variance = n * mean(&|[a, c, _]| n * (a - rate) * (a - rate) + c);
        let third = n * mean(&|[a, c, e]| n * (a - rate) * (n * (a - rate) * (a - rate) + 3.0 * c) + e);
        // The rounding of the rate would add three times itself times the variance.
        let third = third - 3.0 * n * mean(&|[a, ..]| a - rate) * variance;
        let rounding = 16.0 * f64::EPSILON * n * rate;
        Approximation { mean: n * rate - 1.0, variance, rounding, third, third_rounding: rounding * variance }
    }

    /// The first three factorial moments of R_n, times P{N = n}.
    fn by_chains(&mut self) -> Result<[f64; 3]> {
        let Case { n, budget, is_skewed, .. } = self.case;
        // C starts at z or z², and a coefficient of its power below that power's start is 0.
        let order = 1 + u64::from(self.case.skipped() > 0.0);
        let (mut k, mut sums) = (1, [0.0, 0.0, if is_skewed { 0.0 } else { f64::NAN }]);
        while let Some(top) = n.checked_sub(k * budget).filter(|&top| top >= order) {
            let powers = (top / order).min(3);
            let floor = (top / SPREAD).max(powers * order);
            let (count, mut part) = (1 + (top - floor) / budget, [0.0; 3]);
            let (circle, points, cut) = self.circles(top - (count - 1) * budget, top)?;
            let derivatives = points.chunks(64).flat_map(|some| cut.derivatives(some));
            for (&(weight, at), derivatives) in points.iter().zip(derivatives) {
                let ((once, twice), h) = (cut.returned(&circle, &at, derivatives), 1.0 + at.g);
                let (counted, ln_once, first) = (exp(at.w) - self.case.skipped() / h, ln(once), k as f64);
                // The terms of chains k + j, over B′.
                let common = -weight / h * counted * exp(ln_once * (first - 1.0) + circle.ln_power(&at, top));
                let (base, ratio) = (common * at.slope, ln_once - ln_1p(at.g) * budget as f64);
                let [plain, linear, square] = power_sums(ratio, count);
                part[0] += (base * once * plain).re;
                let pairs = 0.5 * (first * (first + 1.0) * plain + (2.0 * first + 1.0) * linear + square);
                let forks = if powers < 2 { Complex::ZERO } else { counted * twice * pairs };
                part[1] += (base * (2.0 * once * ((first - 1.0) * plain + linear) + forks)).re;
                if is_skewed {
                    let sums = power_sums(ratio, count);
                    let sum = |offsets: &[f64]| product_sum(sums, first, offsets);
                    let mut term = base * 3.0 * once * sum(&[-1.0, -2.0]);
                    if powers >= 2 {
                        term += base * 1.5 * counted * twice * sum(&[1.0, 0.0, -1.0]);
                    }
                    if powers >= 3 {
                        // The term with B‴ is integrated by parts.
                        let (u, rate) = (exp(at.w), at.slope / h);
                        let steady = counted * (circle.sums.curvature(at.w) - at.slope)
                            + 3.0 * at.slope * (u + self.case.skipped() * rate / h);
                        let last = (n - 1) as f64 / budget as f64;
                        let by_parts = steady * sum(&[2.0, 1.0, 0.0])
                            - budget as f64 * at.slope * rate * counted * sum(&[2.0, 1.0, 0.0, -last]);
                        let squared =
                            at.slope * counted * twice * exp(-ln_once) * sum(&[2.0, 1.0, 0.0, -1.0]);
                        term -= common * counted * twice * (by_parts / u + 0.25 * squared) / 6.0;
                    }
                    part[2] += term.re;
                }
                self.progress.check()?;
            }
            (k, sums) = (k + count, std::array::from_fn(|at| sums[at] + part[at]));
            if part[0].abs() < 1e-17 * sums[0] && count > 1 {
                break;
            }
        }
        Ok(sums)
    }
}

/// Σ (`first` + j + o₁)(`first` + j + o₂) ⋯ e^(jx) over the `offsets` o, from the [`power_sums`].
fn product_sum(mut sums: [Complex; 5], first: f64, offsets: &[f64]) -> Complex {
    for offset in offsets {
        (0..4).for_each(|power| sums[power] = (first + offset) * sums[power] + sums[power + 1]);
    }
    sums[0]
}

/// Σ e^(jx), Σ j e^(jx), Σ j² e^(jx) and so on over j < `count`, by doubling: the closed forms cancel near x = 0.
fn power_sums<const POWERS: usize>(x: Complex, count: u64) -> [Complex; POWERS] {
    let (mut sums, mut len) = (std::array::from_fn(|power| f64::from(power == 0).into()), 1.0);
    for bit in (0..count.ilog2()).rev() {
        // The sums of (j + len)^power, by Pascal's rule.
        let (mut later, shift): ([Complex; POWERS], _) = (sums, exp(x * len));
        for done in 1..POWERS {
            (done..POWERS).rev().for_each(|power| later[power] += len * later[power - 1]);
        }
        sums = std::array::from_fn(|power| sums[power] + shift * later[power]);
        len *= 2.0;
        if count >> bit & 1 == 1 {
            let last = exp(x * len);
            sums = std::array::from_fn(|power| sums[power] + len.powi(power as i32) * last);
            len += 1.0;
        }
    }
    sums
}
