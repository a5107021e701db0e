//! Hurwitz's zeta function.

/// Σ_{k ≥ `first`} k^−s for s > 1, to the last digits: thirty terms, and the rest by Euler and Maclaurin.
pub(super) fn zeta(s: f64, first: u32) -> f64 {
    /// B₂ⱼ/(2j)!.
    const BERNOULLI: [f64; 5] =
        [1.0 / 12.0, -1.0 / 720.0, 1.0 / 30_240.0, -1.0 / 1_209_600.0, 1.0 / 47_900_160.0];
    let end = f64::from(first + 30);
    let (mut rest, mut derivative) = (end / (s - 1.0) + 0.5, s / end);
    for (order, coefficient) in (1..).step_by(2).map(f64::from).zip(BERNOULLI) {
        rest += coefficient * derivative;
        derivative *= (s + order) * (s + order + 1.0) / (end * end);
    }
    (first..first + 30).rev().fold(rest * libm::pow(end, -s), |sum, k| sum + libm::pow(k.into(), -s))
}
