//! The trapezoid rule on the circle u = e^w, Re w = −ρ, for integrands with a factor (1 + g)^t, where
//! 1 + g(w) = E e^{w(ξ−1)}.
//!
//! The circle has about 48/ρ points, so that aliasing is of order e⁻⁴⁸. For large t nearly all of them are
//! negligible, and a Lipschitz bound skips those without overlooking the lesser peaks of a law that is
//! periodic, or nearly so.

use std::f64::consts::TAU;

use rustfft::FftPlannerScalar;
pub(super) use rustfft::num_complex::Complex64 as Complex;

use crate::{Error, Law, Result};

/// A point is skipped when |1 + g|^t is below e to minus this.
const NEGLIGIBLE: f64 = 60.0;

/// The most terms of g that one pass may evaluate: a few seconds' worth.
const MAX_TERMS: u64 = 60_000_000;

const MAX_TABLE: u64 = 1 << 22;

pub(super) struct Circle<'a> {
    law: &'a Law,
    pub rho: f64,
    pub points: u64,
    /// The least power of 1 + g in the integrand; 0 keeps every point.
    power: f64,
    table: Option<Branching>,
}

/// g and its derivative at the k-th point.
pub(super) struct Point {
    pub k: u64,
    pub w: Complex,
    pub g: Complex,
    pub slope: Complex,
    tabulated: bool,
}

/// What the degrees above 1 add to g and g′, at evenly spaced points, by FFT. It has absolute accuracy
/// only, which is enough away from the peaks.
struct Branching {
    mass: f64,
    g: Vec<Complex>,
    slope: Vec<Complex>,
}

impl<'a> Circle<'a> {
    /// For powers from `power` to `top`. The number of points is a multiple of 2 · `period`.
    pub fn new(law: &'a Law, power: u64, top: u64, period: u64) -> Self {
        let rho = 1.0 / (2.0 + law.sigma() * ((top - 1) as f64).sqrt());
        let points = period * ((48.0 / rho / period as f64) as u64).max(2).next_power_of_two();
        let mut circle = Self { law, rho, points, power: power as f64, table: None };
        let mass: f64 = law.atoms().iter().filter(|atom| atom.degree > 1).map(|atom| atom.p).sum();
        let coarse = (64 * u64::from(law.max_degree())).next_power_of_two();
        // Powers magnify the table's error by t · mass. Where that is large, it only serves for skipping.
        let accurate = points <= MAX_TABLE && circle.power * mass < 2000.0;
        let len = if accurate { points } else { coarse };
        if law.atoms().len() > 200 && len <= MAX_TABLE {
            circle.table = Some(circle.tabulate(len as usize, mass, accurate));
        }
        circle
    }

    fn tabulate(&self, len: usize, mass: f64, with_slope: bool) -> Branching {
        let fft = FftPlannerScalar::new().plan_fft_inverse(len);
        let transform = |factor: fn(f64) -> f64| {
            let mut values = vec![Complex::ZERO; len];
            for atom in self.law.atoms().iter().filter(|atom| atom.degree > 1) {
                let step = f64::from(atom.degree - 1);
                values[(atom.degree as usize - 1) % len] +=
                    atom.p * factor(step) * libm::exp(-self.rho * step);
            }
            fft.process(&mut values);
            values
        };
        let g = transform(|_| 1.0).into_iter().map(|value| value - mass).collect();
        Branching { mass, g, slope: if with_slope { transform(|step| step) } else { Vec::new() } }
    }

    /// Hands `visit` each point from 0 to `last` that matters, with its weight in the mean of a real part
    /// over the arc from −`last` to `last`.
    pub fn for_each(&self, last: u64, mut visit: impl FnMut(f64, &Point)) -> Result<()> {
        // With f = |1 + g| relative to its largest value, √(1 − f²) moves by at most `speed` a point.
        let ln_top = ln_1p(self.direct(0).g).re;
        let depth = |g: Complex| (-libm::expm1(2.0 * (ln_1p(g).re - ln_top))).max(0.0).sqrt();
        let enough = (-libm::expm1(-2.0 * (NEGLIGIBLE / self.power + ln_top))).sqrt();
        let speed = self.law.sigma() * libm::exp(0.5 * self.rho) * TAU / self.points as f64;

        let (mut k, mut terms) = (0, 0);
        while k <= last {
            let mut margin = self.screen(k).map_or(0.0, |(g, off)| depth(g) - off * speed - enough - 1e-6);
            if margin <= 0.0 {
                let point = self.tabulated(k).unwrap_or_else(|| self.direct(k));
                terms += if point.tabulated { 1 } else { self.law.atoms().len() as u64 };
                margin = depth(point.g) - enough;
                if margin <= 0.0 || enough == 1.0 {
                    visit(if k == 0 || k == last { 0.5 } else { 1.0 } / last as f64, &point);
                }
            }
            // Each of the span's peaks takes over a hundred terms.
            if terms > MAX_TERMS || u64::from(self.law.span()) > MAX_TERMS / 100 {
                return Err(Error::Limit(format!(
                    "the exact theory of law {} is out of reach here: its degrees are too large or too many",
                    self.law
                )));
            }
            k += 1 + (margin.max(0.0) / speed) as u64;
        }
        Ok(())
    }

    fn w(&self, k: u64, points: u64) -> Complex {
        Complex::new(-self.rho, TAU * (k as f64 / points as f64))
    }

    /// As g = Σ pᵢ (e^z − 1 − z) with z = w(i − 1), which has no cancellation near w = 0.
    fn direct(&self, k: u64) -> Point {
        let w = self.w(k, self.points);
        let (mut g, mut slope) = (Complex::ZERO, Complex::ZERO);
        for atom in self.law.atoms().iter().rev().filter(|atom| atom.degree != 1) {
            let step = f64::from(atom.degree) - 1.0;
            let z = w * step;
            let excess = if z.norm_sqr() < 0.25 { exp_excess(z) } else { exp_m1(z) - z };
            g += atom.p * excess;
            slope += atom.p * step * (excess + z);
        }
        Point { k, w, g, slope, tabulated: false }
    }

    fn tabulated(&self, k: u64) -> Option<Point> {
        let table = self.table.as_ref().filter(|table| !table.slope.is_empty())?;
        let (w, leaf) = (self.w(k, self.points), self.law.atoms()[0].p);
        let down = leaf * exp_m1(-w);
        let (g, slope) = (down + table.g[k as usize], table.slope[k as usize] - down - leaf);
        (g.norm_sqr() > (0.01 * table.mass).powi(2)).then_some(Point { k, w, g, slope, tabulated: true })
    }

    /// g at the nearest point of a coarse table, and how many points away that is.
    fn screen(&self, k: u64) -> Option<(Complex, f64)> {
        let table = self.table.as_ref().filter(|table| table.slope.is_empty())?;
        let scale = table.g.len() as f64 / self.points as f64;
        let near = (k as f64 * scale).round();
        let down = self.law.atoms()[0].p * exp_m1(-self.w(near as u64, table.g.len() as u64));
        Some((down + table.g[near as usize], (near / scale - k as f64).abs()))
    }

    /// `times` · w at point k, with the angle reduced exactly.
    pub fn multiple(&self, k: u64, times: i64) -> Complex {
        let points = i128::from(self.points);
        let turn = (i128::from(k) * i128::from(times) + points / 2).rem_euclid(points) - points / 2;
        Complex::new(-self.rho * times as f64, TAU * (turn as f64 / points as f64))
    }

    /// ln E e^{w(ξ − pivot)}, for a pivot of 0 or 1. It is small, with all its digits, at every peak.
    pub fn ln_pivoted(&self, point: &Point, pivot: i64) -> Complex {
        ln_1p(match &self.table {
            Some(_) if point.tabulated && pivot == 1 => point.g,
            Some(table) if point.tabulated => {
                let (up, branching) = (exp_m1(point.w), table.g[point.k as usize]);
                up * (self.law.probability(1) + table.mass + branching) + branching
            }
            _ => {
                let atoms = self.law.atoms().iter().rev();
                atoms
                    .map(|atom| atom.p * exp_m1(self.multiple(point.k, i64::from(atom.degree) - pivot)))
                    .sum()
            }
        })
    }
}

pub(super) fn exp(z: Complex) -> Complex {
    let (sin, cos) = libm::sincos(z.im);
    libm::exp(z.re) * Complex::new(cos, sin)
}

/// e^z − 1.
pub(super) fn exp_m1(z: Complex) -> Complex {
    let ((sin, cos), grown) = (libm::sincos(0.5 * z.im), libm::expm1(z.re));
    Complex::new(grown - 2.0 * sin * sin * (1.0 + grown), 2.0 * sin * cos * (1.0 + grown))
}

/// e^z − 1 − z, for |z| < 1/2.
fn exp_excess(z: Complex) -> Complex {
    let terms = if z.norm_sqr() < 1e-4 { 8 } else { 16 };
    0.5 * z * z * (3..=terms).rev().fold(Complex::ONE, |rest, k| 1.0 + rest * z * (1.0 / f64::from(k)))
}

/// ln(1 + z).
pub(super) fn ln_1p(z: Complex) -> Complex {
    Complex::new(
        0.5 * libm::log1p((z.re * (2.0 + z.re) + z.im * z.im).max(-1.0)),
        libm::atan2(z.im, 1.0 + z.re),
    )
}
