//! μ_b and γ_b, by the method that suits.

use super::moments::Moments;
use super::{asymptotics, contour, dp};
use crate::names::named_variants;
use crate::table::{record, text_cells};
use crate::{Law, Progress, Result, Rule, limits};

/// How μ_b is computed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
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

named_variants!(Method, "a method": Auto Dp Contour);

text_cells!(Method);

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
        /// √(8b/(πσ²)), or the asymptote that fits an infinite variance.
        mu_asymptotic: f64,
        /// γ_b: R_n has a standard deviation of about γ_b √n. It is good to 10⁻⁹ relative, or absolute
        /// where `full:K` with b ≤ K makes it tiny.
        gamma: f64,
        /// The method that was used.
        method: Method,
        /// For [`Method::Dp`], a bound on what the mass that it dropped adds to `mu`.
        dropped: Option<f64>,
    }
    kind: "mu",
    told_by: [budget, mu, mu_asymptotic],
    series: [law],
}

/// μ_b = E min(N, b).
pub fn mu(law: &Law, budget: u64) -> Result<f64> {
    Ok(Moments::new(law, budget)?.mu)
}

/// γ_b: under `rule`, R_n has a standard deviation of about γ_b √n.
///
/// ```
/// let (law, n) = ("poisson".parse()?, 1_000_000);
/// let limit = gwalk::theory::gamma(&law, 50, gwalk::Rule::Paper)? * (n as f64).sqrt();
/// let exact = gwalk::theory::restarts(&law, n, 50, gwalk::Rule::Paper)?.sd.unwrap();
/// assert!((limit / exact - 1.0).abs() < 1e-4);
/// # Ok::<(), gwalk::Error>(())
/// ```
pub fn gamma(law: &Law, budget: u64, rule: Rule) -> Result<f64> {
    Ok(Moments::new(law, budget)?.gamma(law, rule))
}

/// A row for each of `budgets`.
pub fn mu_table(law: &Law, budgets: &[u64], method: Method, progress: &Progress) -> Result<Vec<TheoryRow>> {
    law.check_galton_watson()?;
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
        mu_asymptotic: asymptotics::mu(law, budget),
        gamma: moments.gamma(law, Rule::Paper),
        method: if moments.dropped.is_some() { Method::Dp } else { Method::Contour },
        dropped: moments.dropped,
    };
    Ok(moments.into_iter().zip(budgets).map(row).collect())
}

impl Moments {
    /// By [`Method::Auto`].
    pub fn new(law: &Law, budget: u64) -> Result<Self> {
        law.check_galton_watson()?;
        limits::check_budgets(&[budget])?;
        let by_dp = || Ok(dp::moments(law, &[budget], &Progress::default())?[0]);
        match dp::work(law, budget) {
            ..1e6 => by_dp(),
            // The hub of a given tree gives the contour a peak for each child.
            ..4e9 if law.tail().is_none() && law.max_degree() > limits::MAX_DEGREE => by_dp(),
            ..4e9 => contour::moments(law, budget).or_else(|_| by_dp()),
            _ => contour::moments(law, budget),
        }
    }
}
