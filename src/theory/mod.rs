//! Exact values for the size N of an unconditioned tree, and their limits. Nothing here is random.
//!
//! ```
//! let law = "catalan".parse()?;
//! let mu = gwalk::theory::mu(&law, 500)?;
//! assert!((mu - 48.500_486_393_078).abs() < 1e-11);
//! # Ok::<(), gwalk::Error>(())
//! ```

mod circle;
mod contour;
mod dp;
pub(crate) mod limit;
mod sizes;

use std::fmt;
use std::str::FromStr;

pub(crate) use sizes::size_probabilities;
pub use sizes::{MAX_SIZES, SizeRow, sizes};

use crate::error::choose;
use crate::table::record;
use crate::{Error, Law, Progress, Result, Rule, limits};

/// How μ_b is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// `Dp` where it takes under a millisecond or is the only way, else `Contour`.
    #[default]
    Auto,
    /// Dynamic programming over P{N = t}, in time of order b^(3/2).
    Dp,
    /// A contour integral, in a time that does not grow with b.
    Contour,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(text, "a method", &[Self::Auto, Self::Dp, Self::Contour])
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Auto => "auto",
            Self::Dp => "dp",
            Self::Contour => "contour",
        })
    }
}

record! {
    /// The exact values at one budget.
    TheoryRow {
        /// The offspring law.
        law: Law,
        /// b.
        budget: u64,
        /// σ², the law's variance.
        sigma2: f64,
        /// μ_b = E min(N, b), to 10⁻¹² relative (10⁻¹⁰ by [`Method::Dp`]).
        mu: f64,
        /// √(8b/(πσ²)).
        mu_asymptotic: f64,
        /// γ_b: R_n has a standard deviation of about γ_b √n. It is good to 10⁻⁹ relative, or absolute
        /// where `full:K` with b ≤ K makes it tiny.
        gamma: f64,
        /// The method that was used.
        method: Method,
        /// For [`Method::Dp`], a bound on what the mass that it dropped adds to `mu`.
        dropped: Option<f64>,
    }
}

/// μ_b = E min(N, b).
pub fn mu(law: &Law, budget: u64) -> Result<f64> {
    Ok(Moments::new(law, budget)?.mu)
}

/// A row for each of `budgets`.
pub fn budgets(law: &Law, budgets: &[u64], method: Method, progress: &Progress) -> Result<Vec<TheoryRow>> {
    limits::check_budgets(budgets)?;
    progress.begin(budgets.len() as u64);
    let each = |&budget: &u64| {
        progress.check()?;
        let moments =
            if method == Method::Auto { Moments::new(law, budget) } else { contour::moments(law, budget) };
        moments.inspect(|_| progress.advance(1))
    };
    let moments = if method == Method::Dp {
        dp::moments(law, budgets, progress)
    } else {
        budgets.iter().map(each).collect()
    }?;
    let row = |(moments, &budget): (Moments, &u64)| TheoryRow {
        law: law.clone(),
        budget,
        sigma2: law.variance(),
        mu: moments.mu,
        mu_asymptotic: limit::mu(law, budget),
        gamma: moments.gamma(law, Rule::Paper),
        method: if moments.dropped.is_some() { Method::Dp } else { Method::Contour },
        dropped: moments.dropped,
    };
    Ok(moments.into_iter().zip(budgets).map(row).collect())
}

/// Of min(N, b).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub mu: f64,
    /// b − μ_b, which has digits of its own where the tree is nearly a path.
    pub shortfall: f64,
    pub variance: f64,
    dropped: Option<f64>,
}

impl Moments {
    /// By [`Method::Auto`].
    pub fn new(law: &Law, budget: u64) -> Result<Self> {
        limits::check_budgets(&[budget])?;
        let by_dp = || Ok(dp::moments(law, &[budget], &Progress::default())?[0]);
        match dp::work(law, budget) {
            ..1e6 => by_dp(),
            // The hub of a given tree gives the contour a peak for each child.
            ..4e9 if law.max_degree() > limits::MAX_DEGREE => by_dp(),
            ..4e9 => contour::moments(law, budget).or_else(|_| by_dp()),
            _ => contour::moments(law, budget),
        }
    }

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
        Rule::Mplrs => law.atoms()[1..].iter().map(|atom| atom.p).sum(),
    }
}

#[cfg(test)]
mod tests;
