//! The moments of a job's size, and the limits of R_n that follow from them.

use crate::{Law, Rule};

/// Of min(N, b).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub mu: f64,
    /// b − μ_b, which has digits of its own where the tree is nearly a path.
    pub shortfall: f64,
    pub variance: f64,
    /// By dynamic programming: what the dropped mass may add to `mu`.
    pub(super) dropped: Option<f64>,
}

impl Moments {
    /// The restarts per node, in the limit.
    pub fn rate(&self, law: &Law, rule: Rule) -> f64 {
        counted_share(law, rule) / self.mu
    }

    /// The standard deviation of R_n/√n, in the limit. docs/theory.md derives it.
    pub fn gamma(&self, law: &Law, rule: Rule) -> f64 {
        let (mu, rate, share) = (self.mu, self.rate(law, rule), counted_share(law, rule));
        // A job weighs its count less `rate` times its size. Leaves are the jobs that may not count.
        let skipped = 1.0 - share;
        let spread = share * skipped - 2.0 * rate * skipped * (mu - 1.0) + rate * rate * self.variance;
        let explained = (skipped - rate * self.shortfall).powi(2) / (law.variance() * mu);
        // Some counts are fixed by n; rounding must not give them a spread.
        if spread - explained < 1e-13 * spread { 0.0 } else { ((spread - explained) / mu).sqrt() }
    }
}

/// The share of jobs that `rule` counts.
pub(crate) fn counted_share(law: &Law, rule: Rule) -> f64 {
    match rule {
        Rule::Paper => 1.0,
        Rule::Mplrs => law.inner_share(),
    }
}
