//! The input and the output that the series and the contour have in common.

use crate::{Error, Law, Result, Rule, limits};

/// The trees of `n` nodes, searched with a `budget` below n.
#[derive(Clone, Copy)]
pub(in crate::theory) struct Case<'a> {
    pub law: &'a Law,
    pub n: u64,
    pub budget: u64,
    pub rule: Rule,
    /// Whether the third moment is wanted too.
    pub is_skewed: bool,
}

impl<'a> Case<'a> {
    /// Refuses a size that `law` cannot reach.
    pub fn checked(law: &'a Law, n: u64, budget: u64, rule: Rule) -> Result<Self> {
        law.check_galton_watson()?;
        limits::check_budgets(&[budget])?;
        match law.next_size(n)? {
            next if next == n => Ok(Self { law, n, budget, rule, is_skewed: true }),
            next => Err(Error::Argument(format!("no {law:#} tree has {n} nodes; the next size is {next}"))),
        }
    }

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
    /// The third central moment, or NaN if it was not wanted, and what that may have lost.
    pub third: f64,
    pub third_rounding: f64,
}

impl Approximation {
    /// From E R_n, E R_n (R_n − 1) and E R_n (R_n − 1)(R_n − 2), each with a relative error of about `accuracy`.
    pub fn of_factorial([first, second, third]: [f64; 3], accuracy: f64) -> Self {
        let (variance, cube) = (second + first - first * first, third + 3.0 * second + first);
        Self {
            mean: first,
            variance,
            rounding: accuracy * (second + first),
            third: cube - first * (3.0 * variance + first * first),
            third_rounding: accuracy * cube,
        }
    }
}
