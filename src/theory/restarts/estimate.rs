//! The input and the output that the series and the contour have in common.

use crate::{Law, Rule};

/// The trees of `n` nodes, searched with a `budget` below n.
#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub law: &'a Law,
    pub n: u64,
    pub budget: u64,
    pub rule: Rule,
}

impl Case<'_> {
    /// The probability of a job that does not count: C(z) = T(z) − `skipped` · z.
    pub fn skipped(self) -> f64 {
        if self.rule == Rule::Mplrs { self.law.probability(0) } else { 0.0 }
    }
}

/// Of R_n.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approximation {
    pub mean: f64,
    pub variance: f64,
    /// What the variance may have lost to cancellation.
    pub rounding: f64,
}

impl Approximation {
    /// From E R_n and E R_n (R_n − 1), each with a relative error of about `accuracy`.
    pub fn of_factorial(first: f64, second: f64, accuracy: f64) -> Self {
        Self { mean: first, variance: second + first - first * first, rounding: accuracy * (second + first) }
    }
}
