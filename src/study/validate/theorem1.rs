//! Theorem 1: R_n/n → 1/μ_b; and, beyond the paper, R_n is about normal with a spread of γ_b √n.

use rayon::prelude::*;
use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

use super::fit::least_squares;
use super::{Check, Defaults, Validator, Verdict};
use crate::study::statistics::Mean;
use crate::table::record;
use crate::theory::{self, Moments, Restarts};
use crate::{Error, Law, Result, Rule};

/// A sum of counts is about normal from this variance on.
const VARIED: f64 = 30.0;

record! {
    /// The trees of one size at one budget.
    Theorem1Row {
        /// The offspring law.
        law: Law,
        /// b.
        budget: u64,
        /// The number of nodes.
        n: u64,
        /// How many trees there were.
        replicates: u64,
        /// The mean of R_n/n.
        rate: f64,
        /// 1/μ_b.
        limit: f64,
        /// The sample standard deviation of R_n/n.
        spread: f64,
        /// γ_b/√n.
        spread_expected: f64,
        /// The mean of the z-scores.
        z_mean: f64,
        /// Their standard deviation.
        z_sd: f64,
        /// The seed.
        seed: u64,
        /// E R_n at this n, where it is within reach.
        exact_mean: Option<f64>,
        /// The standard deviation of R_n, likewise.
        exact_sd: Option<f64>,
    }
}

impl Validator {
    /// Compares R_n/n with 1/μ_b as n grows, its spread with γ_b/√n, and its z-scores with the normal law.
    /// At each size it also tests the mean and spread against their exact values.
    pub fn theorem1(&self) -> Result<Verdict<Theorem1Row>> {
        let budgets =
            self.budgets_or([10, 100].into_iter().map(|b| b * u64::from(self.law.span()).div_ceil(5)))?;
        if budgets[0] == 1 {
            return Err(Error::Argument("at b = 1, R_n is always n − 1; give budgets from 2".into()));
        }
        if self.claimed_sigma.is_some() {
            self.check_brownian("A claim about σ")?;
        }
        let (samplers, replicates) = self.plan(&Defaults {
            least: 50.0
                * (budgets[budgets.len() - 1] as f64
                    + if self.law.mixing().is_finite() { self.law.mixing() } else { 0.0 }),
            decades: 4,
            replicates: 400,
            affordable: if self.law.tail().is_some() { 1e9 } else { 1e10 },
            small: Some(budgets.iter().map(|budget| budget.saturating_mul(2)).collect()),
        })?;
        let mut restarts = Vec::new();
        for sampler in &samplers {
            let search = |replicate| {
                sampler.tree_with_progress(replicate, &self.progress)?.search(
                    &budgets,
                    Rule::Paper,
                    &self.progress,
                )
            };
            restarts.push((0..replicates).into_par_iter().map(search).collect::<Result<Vec<_>>>()?);
        }

        let (mut rows, mut checks, count) = (Vec::new(), Vec::new(), replicates as f64);
        let chi_square = ChiSquared::new(count - 1.0).expect("there are replicates");
        for (column, &budget) in budgets.iter().enumerate() {
            let moments = Moments::new(self.claimed(), budget)?;
            let gamma = moments.gamma(self.claimed(), Rule::Paper);
            let gamma = if self.claimed().sigma().is_finite() {
                gamma * self.sigma() / self.claimed().sigma()
            } else {
                gamma
            };
            // ln n, ln of the spread, and how far that may be off.
            let mut points = Vec::new();
            for (sampler, trees) in samplers.iter().zip(&restarts) {
                let (n, at) = (sampler.size() as f64, format!("at n = {}, b = {budget}", sampler.size()));
                let sd = gamma * n.sqrt();
                let rate: Mean = trees.iter().map(|tree| tree[column] as f64 / n).collect();
                let mut z: Vec<f64> =
                    trees.iter().map(|tree| (tree[column] as f64 - n / moments.mu) / sd).collect();
                z.sort_by(f64::total_cmp);
                let (z_mean, spread) = ((rate.mean - 1.0 / moments.mu) * n / sd, rate.sd().unwrap_or(0.0));
                let z_sd = spread * n / sd;
                // The first corrections to the limit are of this order. R_n also moves in steps of the span.
                let slack = ((budget as f64 + self.law.mixing()) / n).sqrt();
                let bias = slack + (1.0 + self.law.variance()) / sd;
                if slack <= 0.2 && (sd.is_nan() || sd > f64::from(self.law.span())) {
                    checks.push(Check::normal(
                        format!("the mean z {at}"),
                        z_mean,
                        0.0,
                        1.0 / count.sqrt(),
                        bias,
                    ));
                    let statistic = |scale: f64| (count - 1.0) * (z_sd / scale).powi(2);
                    let tail = chi_square
                        .sf(statistic(1.0 + 0.5 * slack))
                        .min(chi_square.cdf(statistic(1.0 - 0.5 * slack)));
                    checks.push(Check::test(format!("the spread of z {at}"), z_sd, 1.0, 2.0 * tail));
                    let shift = bias + slack + f64::from(self.law.span()) / sd;
                    checks.push(Check::distribution(
                        format!("the distance of z from normal {at}"),
                        &z,
                        |x| Normal::standard().cdf(x),
                        shift,
                    ));
                    points.push((libm::log(n), libm::log(spread), 0.5 * slack));
                }
                let exact = theory::restarts(self.claimed(), sampler.size(), budget, Rule::Paper).ok();
                let counts = Vec::from_iter(trees.iter().map(|tree| tree[column] as f64));
                checks.extend(exact.into_iter().flat_map(|exact| against_exact(&counts, exact, &at)));
                let (law, limit, spread_expected) = (self.law.clone(), 1.0 / moments.mu, sd / n);
                let (n, rate, seed) = (sampler.size(), rate.mean, self.seed);
                rows.push(Theorem1Row {
                    law,
                    budget,
                    n,
                    replicates,
                    rate,
                    limit,
                    spread,
                    spread_expected,
                    z_mean,
                    z_sd,
                    seed,
                    exact_mean: exact.map(|exact| exact.mean),
                    exact_sd: exact.and_then(|exact| exact.sd),
                });
            }
            checks.extend(decay(&points, count, budget));
        }
        let worst = rows
            .chunks(samplers.len())
            .map(|rows| &rows[rows.len() - 1])
            .map(|row| (row.rate / row.limit - 1.0).abs());
        let n = samplers[samplers.len() - 1].size();
        let detail = format!(
            "; at n = {n} the mean of R_n/n is within {:.4}% of 1/μ_b",
            100.0 * worst.fold(0.0, f64::max)
        );
        self.verdict(
            if self.law.mixing().is_finite() { "Theorem 1" } else { "The exact law of R_n" },
            rows,
            checks,
            &detail,
        )
    }
}

/// The mean and the spread of `counts`, without an allowance. Few jobs make a skewed law, so each test takes the
/// shape from the sample; and a count that is nearly always the same is not tested.
fn against_exact(counts: &[f64], exact: Restarts, at: &str) -> Vec<Check> {
    let (count, sd) = (counts.len() as f64, exact.sd.unwrap_or(0.0));
    if count * sd * sd < VARIED {
        return Vec::new();
    }
    let z = || counts.iter().map(|restarts| (restarts - exact.mean) / sd);
    let (mean, squares) = (z().collect::<Mean>().mean, z().map(|z| z * z).collect::<Mean>());
    // The error of a mean is the wider of the predicted and the observed one.
    let error = (squares.mean.max(1.0) / count).sqrt();
    // Σ z² is about a multiple of the χ² with its own relative variance, but not a narrower one than for normal z.
    let freedom = count * (2.0 * (squares.mean / squares.sd().unwrap_or(0.0)).powi(2)).min(1.0);
    let tails = ChiSquared::new(freedom)
        .map(|law| law.cdf(freedom * squares.mean).min(law.sf(freedom * squares.mean)));
    vec![
        Check::normal(format!("the mean of R_n {at}"), exact.mean + mean * sd, exact.mean, error * sd, 0.0),
        Check::test(
            format!("the spread of R_n {at}"),
            squares.mean.sqrt() * sd,
            sd,
            2.0 * tails.unwrap_or(f64::NAN),
        ),
    ]
}

/// The slope of ln spread against ln n, beside −1/2.
fn decay(points: &[(f64, f64, f64)], replicates: f64, budget: u64) -> Option<Check> {
    let centre = points.iter().map(|point| point.0).collect::<Mean>().mean;
    let squares: f64 = points.iter().map(|point| (point.0 - centre).powi(2)).sum();
    (points.len() > 1 && points.iter().all(|point| point.1.is_finite())).then(|| {
        let slope = least_squares(|i| [1.0, points[i].0 - centre], |i| points[i].1, points.len())[1];
        let allowance = points.iter().map(|point| (point.0 - centre).abs() * point.2).sum::<f64>() / squares;
        let error = 1.0 / (2.0 * (replicates - 1.0) * squares).sqrt();
        Check::normal(format!("the exponent of the spread at b = {budget}"), slope, -0.5, error, allowance)
    })
}
