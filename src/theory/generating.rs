//! g(w) = E e^{w(ξ−1)} − 1 and its derivative: at one point by a sum, or around a whole circle by FFT.

use std::f64::consts::TAU;

use rustfft::FftPlannerScalar;

use super::complex::{Complex, exp, exp_excess, exp_m1, turned};
use crate::Law;
use crate::law::Atom;

/// So many degrees' terms are worked out side by side.
const ABREAST: usize = 4;

/// Sums over a law's degrees, at points with Re w = −ρ. What depends on ρ alone is worked out once.
pub(super) struct Sums<'a> {
    law: &'a Law,
    /// From the largest degree down, since its terms are the smallest. Empty for a law with a tail.
    pub terms: Vec<Term>,
}

/// A degree d.
pub(super) struct Term {
    pub degree: i64,
    pub p: f64,
    /// e^(−ρ d) − 1 and e^(−ρ (d − 1)) − 1.
    pub grown: [f64; 2],
    /// e^(−ρ (d − 1)).
    modulus: f64,
}

impl Term {
    fn step(&self) -> f64 {
        (self.degree - 1) as f64
    }
}

impl<'a> Sums<'a> {
    pub fn new(law: &'a Law, rho: f64) -> Self {
        let term = |atom: &Atom| {
            let powers = [0.0, 1.0].map(|centre| -rho * (f64::from(atom.degree) - centre));
            Term {
                degree: atom.degree.into(),
                p: atom.p,
                grown: powers.map(libm::expm1),
                modulus: libm::exp(powers[1]),
            }
        };
        Self { law, terms: law.atoms().iter().rev().filter(|_| law.tail().is_none()).map(term).collect() }
    }

    /// g and g′, as g = Σ pᵢ (e^z − 1 − z) with z = w(i − 1), which has no cancellation near w = 0.
    pub fn at(&self, w: Complex) -> (Complex, Complex) {
        if let Some([g, slope, _]) = of_tail(self.law, w) {
            return (g, slope);
        }
        let (mut g, mut slope) = (Complex::ZERO, Complex::ZERO);
        let is_small = |z: &Complex| z.norm_sqr() < 0.25;
        for terms in self.terms.chunks(ABREAST) {
            let z: [Complex; ABREAST] = std::array::from_fn(|at| w * terms[at.min(terms.len() - 1)].step());
            let series = if z.iter().any(is_small) { exp_excess(z) } else { z };
            for ((term, z), series) in terms.iter().zip(z).zip(series) {
                let excess =
                    if is_small(&z) { series } else { turned(term.grown[1], libm::sincos(0.5 * z.im)) - z };
                g += term.p * excess;
                slope += term.p * term.step() * (excess + z);
            }
        }
        (g, slope)
    }

    /// g″.
    pub fn curvature(&self, w: Complex) -> Complex {
        let term = |term: &Term| {
            let (sin, cos) = libm::sincos(w.im * term.step());
            term.p * term.step() * term.step() * (term.modulus * Complex::new(cos, sin))
        };
        of_tail(self.law, w).map_or_else(|| self.terms.iter().map(term).sum(), |[.., curvature]| curvature)
    }
}

/// Point k of `points` on the circle Re w = −`rho`.
pub(super) fn place(rho: f64, k: u64, points: u64) -> Complex {
    Complex::new(-rho, TAU * (k as f64 / points as f64))
}

/// The probability of a degree above 1.
pub(super) fn branching_mass(law: &Law) -> f64 {
    law.atoms().iter().filter(|atom| atom.degree > 1).map(|atom| atom.p).sum()
}

/// What the degrees above 1 add to g, or to g′, at evenly spaced points. It has absolute accuracy only.
pub(super) struct Branching {
    pub mass: f64,
    pub g: Vec<Complex>,
    /// Empty unless it was asked for.
    pub slope: Vec<Complex>,
    rho: f64,
    leaf: f64,
}

impl Branching {
    pub fn new(law: &Law, rho: f64, len: usize, with_slope: bool) -> Self {
        let (fft, mass) = (FftPlannerScalar::new().plan_fft_inverse(len), branching_mass(law));
        let transform = |factor: fn(f64) -> f64| {
            let mut values = vec![Complex::ZERO; len];
            for atom in law.atoms().iter().filter(|atom| atom.degree > 1) {
                let step = f64::from(atom.degree - 1);
                values[(atom.degree as usize - 1) % len] += atom.p * factor(step) * libm::exp(-rho * step);
            }
            fft.process(&mut values);
            values
        };
        let g = transform(|_| 1.0).into_iter().map(|value| value - mass).collect();
        let slope = if with_slope { transform(|step| step) } else { Vec::new() };
        Self { mass, g, slope, rho, leaf: law.atoms()[0].p }
    }

    /// What the leaves add to g at point k.
    fn down(&self, k: u64) -> Complex {
        self.leaf * exp_m1(-place(self.rho, k, self.g.len() as u64))
    }

    /// All of g at point k.
    pub fn g(&self, k: u64) -> Complex {
        self.down(k) + self.g[k as usize]
    }

    /// All of g′ there.
    pub fn slope(&self, k: u64) -> Complex {
        self.slope[k as usize] - self.down(k) - self.leaf
    }
}

/// g, g′ and g″ from g = (u − 2 + 1/u) K(u), if the law has a tail.
fn of_tail(law: &Law, w: Complex) -> Option<[Complex; 3]> {
    let ([k, first, second], u, down) = (law.tail()?.kernel(-exp_m1(w)), exp(w), exp_m1(w));
    let (front, front_slope) = (down * down / u, down * (u + 1.0) / u);
    let (slope, bend) = (u * first, u * (first + u * second));
    Some([
        front * k,
        front_slope * k + front * slope,
        (front + 2.0) * k + 2.0 * front_slope * slope + front * bend,
    ])
}
