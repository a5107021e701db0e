//! Asymptotics, and the Brownian limit.

use std::f64::consts::PI;

use crate::Law;

/// For an infinite variance, θ and P{N ≥ t} ~ (c t)^(−1/θ)/Γ(1 − 1/θ). The others follow by summing or
/// differencing.
fn heavy(law: &Law, t: u64) -> Option<(f64, f64)> {
    let (theta, c) = law.tail().filter(|_| law.variance().is_infinite())?.scaling(t as f64);
    Some((
        theta,
        if c > 0.0 {
            libm::pow(c * t as f64, -1.0 / theta) / libm::tgamma(1.0 - 1.0 / theta)
        } else {
            f64::NAN
        },
    ))
}

/// The power of b in μ_b's asymptote.
pub fn mu_exponent(law: &Law) -> f64 {
    1.0 - 1.0 / heavy(law, 2).map_or(2.0, |(theta, _)| theta)
}

/// Lemma 1: μ_b ~ √(8b/(πσ²)).
pub fn mu(law: &Law, budget: u64) -> f64 {
    if let Some((_, tail)) = heavy(law, budget) {
        return budget as f64 * tail / mu_exponent(law);
    }
    (8.0 * budget as f64 / (PI * law.variance())).sqrt()
}

/// The limit of μ_b less its asymptote.
pub fn mu_correction(law: &Law) -> f64 {
    law.third_moment() / (3.0 * law.variance().powi(2)) - 1.0 / law.variance()
}

/// P{N = t} ~ d/(σ √(2π) t^(3/2)) on the lattice of sizes.
pub fn size(law: &Law, t: u64) -> f64 {
    let span = u64::from(law.span());
    if let Some((theta, tail)) = heavy(law, t) {
        tail / (theta * t as f64)
    } else if (t - 1).is_multiple_of(span) {
        span as f64 / (law.sigma() * (2.0 * PI * t as f64).sqrt() * t as f64)
    } else {
        0.0
    }
}

/// P{N ≥ t} ~ √(2/(πσ²t)).
pub fn tail(law: &Law, t: u64) -> f64 {
    heavy(law, t).map_or_else(|| (2.0 / (PI * law.variance() * t as f64)).sqrt(), |(_, tail)| tail)
}

/// P{M ≤ x} for the maximum M of a Brownian excursion: the theta law (Kennedy, 1976, doi:10.2307/3212843).
pub fn theta_cdf(x: f64) -> f64 {
    let terms = (1..=8).map(|k| f64::from(k * k));
    if x >= 1.0 {
        1.0 + 2.0 * terms.map(|k2| (1.0 - 4.0 * k2 * x * x) * libm::exp(-2.0 * k2 * x * x)).sum::<f64>()
    } else if x > 0.0 {
        // Jacobi's transform of that series, which converges where it does not.
        2f64.sqrt() * PI.powi(2) * PI.sqrt() / x.powi(3)
            * terms.map(|k2| k2 * libm::exp(-k2 * PI * PI / (2.0 * x * x))).sum::<f64>()
    } else {
        0.0
    }
}
