//! Laws without a largest degree, whose probabilities fall like k^−α.
//!
//! Any critical law has E u^(ξ−1) = 1 + (u − 1)² K(u)/u, with a power series K that is σ²/2 at u = 1. In that
//! form nothing cancels near 1. A stable law's K is a power of 1 − u. A power law is a mixture of geometric
//! ones, since k^−α is an integral of e^(−kt), so its K is an integral of 1/(1 − e^−t u): whole values of α
//! need no special case.

use rustfft::num_complex::Complex64 as Complex;

use super::zeta::zeta;

/// From this degree on, a probability is within 10⁻⁴ of the [`Tail::envelope`]'s midpoint.
pub(crate) const SMOOTH: u32 = 256;

#[derive(Clone, Debug)]
pub(crate) struct Tail {
    /// α. The walk's steps are attracted to the stable law of index α − 1, or to the normal law from α = 3
    /// on.
    pub exponent: f64,
    /// The probability of k is about `weight` (k − `shift`)^−α.
    pub weight: f64,
    pub shift: f64,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    /// The quadrature of K: each node's 1 − e^−t and weight.
    Power {
        leaf: f64,
        nodes: Vec<(f64, f64)>,
    },
    Stable {
        theta: f64,
    },
}

impl Tail {
    /// k^−α/ζ(α − 1) for k ≥ 1.
    pub(super) fn power(alpha: f64) -> Self {
        let weight = 1.0 / zeta(alpha - 1.0, 1);
        // The trapezoid rule in ln t. The integrand's poles are π/2 off the axis, so its error is about
        // e^(−9/step).
        let (step, scale) = (0.2f64.min(0.5 / alpha.sqrt()), weight / libm::tgamma(alpha));
        let node =
            |t: f64| (-libm::expm1(-t), step * scale * libm::pow(t, alpha) / libm::pow(libm::expm1(t), 2.0));
        // No circle comes within 10⁻¹⁸ of u = 1, so below e^−80 the nodes are one, and their weights a
        // geometric series.
        let mut nodes: Vec<_> =
            (0..(85.0 / step) as u32).map(|at| node(libm::exp(5.0 - step * f64::from(at)))).collect();
        let last = nodes[nodes.len() - 1].1;
        nodes.push((0.0, last / libm::expm1(step * (alpha - 2.0))));
        let leaf = weight * (zeta(alpha - 1.0, 2) - zeta(alpha, 2));
        // Those that stay negligible even at their closest to u.
        nodes.retain(|&(gap, weight)| weight > 1e-20 * leaf * gap.max(1e-18));
        Self { exponent: alpha, weight, shift: 0.0, kind: Kind::Power { leaf, nodes } }
    }

    /// The coefficients of u + (1 − u)^θ/θ.
    pub(super) fn stable(theta: f64) -> Self {
        let weight = (theta - 1.0) / libm::tgamma(2.0 - theta);
        Self { exponent: theta + 1.0, weight, shift: theta / 2.0, kind: Kind::Stable { theta } }
    }

    pub fn probability(&self, degree: u32) -> f64 {
        let (k, x) = (f64::from(degree), f64::from(degree) - self.shift);
        match (&self.kind, degree) {
            (Kind::Power { leaf, .. }, 0) => *leaf,
            (Kind::Power { .. }, _) => self.weight * libm::pow(k, -self.exponent),
            (Kind::Stable { theta }, 0) => 1.0 / theta,
            (Kind::Stable { .. }, 1) => 0.0,
            (Kind::Stable { theta }, ..SMOOTH) => {
                (3..=degree).map(f64::from).fold((theta - 1.0) / 2.0, |p, k| p * (k - 1.0 - theta) / k)
            }
            (Kind::Stable { .. }, _) => {
                // Stirling's series for Γ(k − θ)/k!, with the Bernoulli polynomials B₃ and B₅.
                let a = -self.shift;
                let third = a * (a - 0.5) * (a - 1.0);
                let fifth = third * (a * a - a - 1.0 / 3.0);
                self.weight
                    * libm::pow(x, -self.exponent)
                    * libm::exp(-(third / 3.0 + fifth / (10.0 * x * x)) / (x * x))
            }
        }
    }

    /// ∫ x^`moment` · weight · x^−α over the x that round to the `degrees`, less the shift.
    pub fn envelope(&self, degrees: std::ops::Range<u32>, moment: f64) -> f64 {
        let (start, power) = (f64::from(degrees.start) - 0.5 - self.shift, moment + 1.0 - self.exponent);
        let ln_ratio = libm::log1p(f64::from(degrees.end - degrees.start) / start);
        self.weight
            * libm::pow(start, power)
            * if power == 0.0 { ln_ratio } else { libm::expm1(power * ln_ratio) / power }
    }

    /// E ξ(ξ − 1), which is σ².
    pub(super) fn variance(&self) -> f64 {
        let alpha = self.exponent;
        if alpha > 3.0 { self.weight * (zeta(alpha - 2.0, 2) - zeta(alpha - 1.0, 2)) } else { f64::INFINITY }
    }

    /// E ξ(ξ − 1)(ξ − 2), which is E (ξ − 1)³.
    pub(super) fn third_moment(&self) -> f64 {
        let sum = |moment: f64| zeta(self.exponent - moment, 3);
        if self.exponent > 4.0 {
            self.weight * (sum(3.0) - 3.0 * sum(2.0) + 2.0 * sum(1.0))
        } else {
            f64::INFINITY
        }
    }

    /// θ and c, such that E e^(−λ(ξ−1)) − 1 ~ c λ^θ at the scale of `steps` steps. At α = 3, c grows like ln
    /// `steps`.
    pub fn scaling(&self, steps: f64) -> (f64, f64) {
        match self.exponent {
            ..3.0 => (self.exponent - 1.0, self.weight * libm::tgamma(1.0 - self.exponent)),
            3.0 => (2.0, self.weight * libm::log(steps) / 4.0),
            _ => (2.0, self.variance() / 2.0),
        }
    }

    /// The walk's range over `steps` steps, roughly. The largest degree is no larger.
    pub fn range(&self, steps: f64) -> f64 {
        // Near α = 3 both constants overshoot by far; a degree's own tail bounds them.
        let (theta, c) = self.scaling(steps);
        libm::pow(steps * c.min(self.weight * (10.0 + libm::log(steps)) / (theta - 1.0)), 1.0 / theta)
    }

    /// K(u), K′(u) and K″(u), for u = 1 − `gap`.
    pub fn kernel(&self, gap: Complex) -> [Complex; 3] {
        match &self.kind {
            Kind::Stable { theta } => {
                let (ln, angle) = (libm::log(libm::hypot(gap.re, gap.im)), libm::atan2(gap.im, gap.re));
                let ((sin, cos), power) = (libm::sincos((theta - 2.0) * angle), theta - 2.0);
                let k = libm::exp(power * ln) / theta * Complex::new(cos, sin);
                [k, -power * k / gap, power * (power - 1.0) * k / (gap * gap)]
            }
            Kind::Power { nodes, .. } => {
                nodes.iter().fold([Complex::ZERO; 3], |[k, first, second], &(own, weight)| {
                    let near = (own + (1.0 - own) * gap).inv();
                    let (term, step) = (weight * near, (1.0 - own) * near);
                    [k + term, first + term * step, second + 2.0 * term * step * step]
                })
            }
        }
    }

    /// E e^(−λ(ξ−1)) − 1.
    pub fn laplace(&self, lambda: f64) -> f64 {
        let gap = -libm::expm1(-lambda);
        gap * gap / (1.0 - gap) * self.kernel(gap.into())[0].re
    }
}
