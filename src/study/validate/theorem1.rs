//! Theorem 1: R_n/n → 1/μ_b; and, beyond the paper, R_n is about normal with a spread of γ_b √n.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal};

use super::check::normal_p;
use super::fit::least_squares;
use super::{Check, Defaults, Findings, Validator, Verdict, differ};
use crate::statistics::Mean;
use crate::table::{record, rounded};
use crate::theory::{self, Moments, Restarts};
use crate::{Budget, Error, Law, Result, Rule, threads};

/// A sum of counts is about normal from this variance on.
const VARIED: f64 = 30.0;

/// The first corrections to the limit are of order √((b + m)/n). The limit is tested only where that is at
/// most this.
const MAX_SLACK: f64 = 0.2;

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
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "theorem1",
    told_by: [n, budget, rate, limit, spread, spread_expected],
    series: [budget, budget_rule, law],
    heads: [rate: "R_n/n", limit: r"1/\mu_b"],
}

/// The trees of one size at one budget, and their checks.
struct Case {
    row: Theorem1Row,
    /// √((b + m)/n).
    slack: f64,
    /// How far, in standard deviations, the check of the normal law lets z lie to either side.
    shift: f64,
    skewness: f64,
    /// The mean, spread and law of z, unless the trees are too small for the limit.
    limit: Option<[Check; 3]>,
    /// The mean and spread against their exact values, unless these are out of reach or R_n hardly varies.
    exact: Option<[Check; 2]>,
    /// The whole law against the exact one, likewise.
    whole: Option<Check>,
    /// Whether the claimed law predicts another mean, and another spread, than the simulated one.
    differs: [bool; 2],
}

impl Case {
    fn budget(&self) -> String {
        self.row.budget_rule.clone().unwrap_or_else(|| self.row.budget.to_string())
    }

    /// Whether check `index` of the limit is decisive.
    fn shows_limit(&self, index: usize) -> bool {
        self.limit.as_ref().is_some_and(|checks| checks[index].is_decisive())
    }

    /// Likewise for the exact values.
    fn shows_exact(&self, index: usize) -> bool {
        self.exact.as_ref().is_some_and(|checks| checks[index].is_decisive())
    }
}

/// Whether a case has a decisive check of some part of the claim.
type Shows = fn(&Case) -> bool;

/// The places of the checks in a [`Case`].
const MEAN: usize = 0;
const SPREAD: usize = 1;
const SHAPE: usize = 2;

impl Validator {
    /// Compares R_n/n with 1/μ_b as n grows, its spread with γ_b/√n, and its z-scores with the normal law.
    /// At each size it also tests the mean, the spread and the whole law against the exact ones.
    pub fn theorem1(&self) -> Result<Verdict<Theorem1Row>> {
        self.check_laws()?;
        let usual = [10, 100].into_iter().map(|b| b * u64::from(self.law.span()).div_ceil(5));
        let has_fixed = !self.budgets.is_empty() || self.budget_rules.is_empty();
        let fixed = if has_fixed { self.budgets_or(usual)? } else { Vec::new() };
        let budgets = [Budget::fixed(&fixed), self.budget_rules.clone()].concat();
        if fixed.first() == Some(&1) {
            return Err(Error::Argument("at b = 1, R_n is always n − 1; give budgets from 2".into()));
        }
        if self.claimed_sigma.is_some() {
            self.check_brownian("A claim about σ")?;
        }
        let (samplers, replicates) = self.plan(&Defaults {
            least: 50.0
                * (fixed.last().map_or(20.0, |&largest| largest as f64)
                    + if self.law.mixing().is_finite() { self.law.mixing() } else { 0.0 }),
            decades: 4,
            replicates: 400,
            affordable: if self.law.tail().is_some() { 1e9 } else { 1e10 },
            small: Some(fixed.iter().map(|budget| budget.saturating_mul(2)).collect()),
        })?;
        let mut restarts = Vec::new();
        for sampler in &samplers {
            let search = |replicate| {
                let tree = sampler.tree_with_progress(replicate, &self.progress)?;
                tree.search(&Budget::all_at(&budgets, tree.size()), Rule::Paper, &self.progress)
            };
            restarts.push(threads::map(0..replicates, search)?);
        }

        let mut cases = Vec::new();
        for (column, budget) in budgets.iter().enumerate() {
            for (sampler, trees) in samplers.iter().zip(&restarts) {
                let counts = Vec::from_iter(trees.iter().map(|tree| tree[column] as f64));
                cases.push(self.case(sampler.size(), budget, &counts)?);
            }
        }
        let findings = self.findings(&cases, samplers.len())?;
        let claim = if self.has_limit(&cases) { "Theorem 1" } else { "the exact law of R_n" };
        Ok(self.verdict(claim, cases.into_iter().map(|case| case.row).collect(), findings))
    }

    /// Whether the claim is the limit, and not the exact law. Without a third moment nothing bounds how slowly the
    /// limit comes, and with budgets that grow like n it never does.
    fn has_limit(&self, cases: &[Case]) -> bool {
        self.law.mixing().is_finite()
            && cases.iter().any(|case| case.row.budget_rule.is_none() || case.shows_limit(MEAN))
    }

    /// `counts` has R_n of each tree.
    fn case(&self, size: u64, asked: &Budget, counts: &[f64]) -> Result<Case> {
        let (n, budget) = (size as f64, asked.at(size));
        let (own, claimed) = (Moments::new(&self.law, budget)?, Moments::new(self.claimed(), budget)?);
        let own_sd = own.gamma(&self.law, Rule::Paper) * n.sqrt();
        let law_sd = claimed.gamma(self.claimed(), Rule::Paper) * n.sqrt();
        let sd = self.claimed_sigma.map_or(law_sd, |sigma| law_sd * sigma / self.claimed().sigma());
        let rate: Mean = counts.iter().map(|count| count / n).collect();
        let spread = rate.sd().unwrap_or(0.0);
        let exact = theory::restarts(self.claimed(), size, budget, Rule::Paper).ok();
        let row = Theorem1Row {
            law: self.law.clone(),
            budget,
            n: size,
            replicates: rate.count,
            rate: rate.mean,
            limit: 1.0 / claimed.mu,
            spread,
            spread_expected: sd / n,
            z_mean: (rate.mean - 1.0 / claimed.mu) * n / sd,
            z_sd: spread * n / sd,
            seed: self.seed,
            exact_mean: exact.map(|exact| exact.mean),
            exact_sd: exact.and_then(|exact| exact.sd),
            budget_rule: asked.cell(),
        };
        let at = format!("at n = {size}, b = {budget}");
        let slack = ((budget as f64 + self.law.mixing()) / n).sqrt();
        // R_n moves in steps of the span, so a smaller spread is far from normal.
        let is_near_limit = slack <= MAX_SLACK && own_sd > f64::from(self.law.span());
        let bias = slack + (1.0 + self.law.variance()) / sd;
        let shift = bias + slack + f64::from(self.law.span()) / sd;
        let cubes: Mean = counts.iter().map(|count| ((count / n - rate.mean) / spread).powi(3)).collect();
        let exact = exact.and_then(|exact| against_exact(counts, exact, &at));
        let whole = exact.as_ref().and_then(|_| {
            let law = theory::quick_distribution(self.claimed(), size, budget, Rule::Paper, &self.progress)?;
            let check = format!("the distance of R_n from its exact law {at}");
            Some(Check::discrete(check, counts, &Vec::from_iter(law.chances()?)))
        });
        self.progress.check()?;
        Ok(Case {
            slack,
            shift,
            skewness: cubes.mean,
            limit: is_near_limit.then(|| self.against_limit(counts, &row, [slack, bias, shift], &at)),
            exact,
            whole,
            differs: [differ(own.mu, claimed.mu), differ(own_sd, law_sd)],
            row,
        })
    }

    /// The `allowances` are for the finite size: in the spread, the mean and the law.
    fn against_limit(&self, counts: &[f64], row: &Theorem1Row, allowances: [f64; 3], at: &str) -> [Check; 3] {
        let [slack, bias, shift] = allowances;
        let (mean, sd) = (row.n as f64 * row.limit, row.n as f64 * row.spread_expected);
        let trees = counts.len() as f64;
        let mut z = Vec::from_iter(counts.iter().map(|count| (count - mean) / sd));
        z.sort_by(f64::total_cmp);
        let of_mean =
            |factor: f64| normal_p(row.z_mean - (factor - 1.0) * mean / sd, 1.0 / trees.sqrt(), bias);
        let chi_square = ChiSquared::new(trees - 1.0).expect("there are replicates");
        let of_spread = |factor: f64| {
            let statistic = |scale: f64| (trees - 1.0) * (row.z_sd / (factor * scale)).powi(2);
            2.0 * chi_square
                .sf(statistic(1.0 + 0.5 * slack))
                .min(chi_square.cdf(statistic(1.0 - 0.5 * slack)))
        };
        let normal_cdf = |x| Normal::standard().cdf(x);
        [
            Check::test(format!("the mean z {at}"), row.z_mean, 0.0, of_mean),
            Check::test(format!("the spread of z {at}"), row.z_sd, 1.0, of_spread),
            Check::distribution(format!("the distance of z from normal {at}"), &z, normal_cdf, shift),
        ]
    }

    /// `cases` are by budget, and each budget has so many `sizes`, ascending.
    fn findings(&self, cases: &[Case], sizes: usize) -> Result<Findings> {
        let mut findings = Findings::default();
        for cases in cases.chunks(sizes) {
            let checks = cases.iter().flat_map(|case| {
                case.limit.iter().flatten().chain(case.exact.iter().flatten()).chain(&case.whole)
            });
            findings.checks.extend(checks.cloned().chain(decay(cases)));
        }
        let parts: [(&str, Shows); 6] = [
            ("the limit 1/μ_b at b", |case| case.shows_limit(MEAN)),
            ("the spread γ_b√n at b", |case| case.shows_limit(SPREAD)),
            ("the normal law at b", |case| case.shows_limit(SHAPE)),
            ("the exact mean at b", |case| case.shows_exact(MEAN)),
            ("the exact spread at b", |case| case.shows_exact(SPREAD)),
            ("the exact law at b", |case| case.whole.as_ref().is_some_and(Check::is_decisive)),
        ];
        for (part, shows) in parts {
            let budgets = cases.chunks(sizes).map(|cases| (cases[0].budget(), cases.iter().any(shows)));
            findings.cover_cases(part, budgets);
        }

        let closest = cases.chunks(sizes).filter_map(|cases| {
            cases.iter().rfind(|case| [MEAN, SPREAD, SHAPE].into_iter().any(|check| case.shows_limit(check)))
        });
        if let Some(Case { row, slack, shift, skewness, whole, .. }) =
            closest.max_by(|a, b| a.shift.total_cmp(&b.shift))
        {
            let exact = if whole.is_some() { " The checks of the exact law allow for nothing." } else { "" };
            findings.allowance = format!(
                " The limit's checks allow for the finite size: at n = {}, b = {}, the law may lie {} standard \
                 deviations to either side, and the spread be {}% off. That can hide a skewness, which is {skewness:.2} \
                 in these trees.{exact}",
                row.n,
                row.budget,
                rounded(*shift, 2),
                rounded(50.0 * slack, 2)
            );
        }

        let has_limit = self.has_limit(cases);
        let shows_mean =
            |case: &&Case| if has_limit { case.shows_limit(MEAN) } else { case.shows_exact(MEAN) };
        let largest = cases.chunks(sizes).filter_map(|cases| cases.iter().rfind(shows_mean));
        let error = |Case { row, .. }: &Case| match row.exact_mean.filter(|_| !has_limit) {
            Some(mean) => (row.rate * row.n as f64 / mean - 1.0).abs(),
            None => (row.rate / row.limit - 1.0).abs(),
        };
        match largest.map(|case| (error(case), case.row.n)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((error, n)) => {
                let (mean, of) = if has_limit { ("R_n/n", "1/μ_b") } else { ("R_n", "its exact value") };
                findings.detail =
                    format!("at n = {n} the mean of {mean} is within {:.4}% of {of}", 100.0 * error);
                findings.obstacle = self.unreached(cases);
            }
            None => findings.obstacle = Some(self.too_small(&cases[sizes - 1])?),
        }
        Ok(findings)
    }

    /// Why the largest trees at the least budget show no mean, and what would.
    fn too_small(&self, Case { row, limit, .. }: &Case) -> Result<String> {
        let (budget, span) = (row.budget, self.law.span());
        let gamma = theory::gamma(&self.law, budget, Rule::Paper)?;
        let enough =
            ((budget as f64 + self.law.mixing()) / MAX_SLACK.powi(2)).max((f64::from(span) / gamma).powi(2));
        Ok(if limit.is_some() || self.law.mixing().is_infinite() {
            "too few restarts were counted, or their exact mean is out of reach; take more trees, or other sizes".into()
        } else if enough < 1e15 {
            format!(
                "the trees are too small to show the limit; at b = {budget} that takes n ≥ {:.0}",
                enough + 1.0
            )
        } else {
            format!("at b = {budget}, R_n hardly varies at any size; take a larger budget")
        })
    }

    /// Says so if the claimed σ or law has reached no decisive check.
    fn unreached(&self, cases: &[Case]) -> Option<String> {
        let tells_laws_apart = |case: &Case| {
            [MEAN, SPREAD]
                .into_iter()
                .any(|at| case.differs[at] && (case.shows_limit(at) || case.shows_exact(at)))
        };
        if self.claimed_sigma.is_some() && !cases.iter().any(|case| case.shows_limit(SPREAD)) {
            Some("σ enters only the spread, which so few trees cannot show; take 400".into())
        } else if self.claims_another_law() && !cases.iter().any(tells_laws_apart) {
            Some(format!(
                "{:#} predicts the same for all that was checked; take larger budgets",
                self.claimed()
            ))
        } else {
            None
        }
    }
}

/// The mean and the spread of `counts`, without an allowance. Few jobs make a skewed law, so each test takes
/// the shape from the sample; and a count that is nearly always the same is not tested.
fn against_exact(counts: &[f64], exact: Restarts, at: &str) -> Option<[Check; 2]> {
    let count = counts.len() as f64;
    let sd = exact.sd.filter(|sd| count * sd * sd >= VARIED)?;
    let z = || counts.iter().map(|restarts| (restarts - exact.mean) / sd);
    let mean = z().collect::<Mean>().mean;
    let squares = z().map(|z| z * z).collect::<Mean>();
    // The error of a mean is the wider of the predicted and the observed one.
    let error = (squares.mean.max(1.0) / count).sqrt();
    // Σ z² is about a multiple of the χ² with its own relative variance, but not a narrower one than for
    // normal z.
    let freedom = count * (2.0 * (squares.mean / squares.sd().unwrap_or(0.0)).powi(2)).min(1.0);
    let of_spread = |factor: f64| {
        let statistic = freedom * squares.mean / (factor * factor);
        ChiSquared::new(freedom).map_or(f64::NAN, |law| 2.0 * law.cdf(statistic).min(law.sf(statistic)))
    };
    Some([
        Check::normal(format!("the mean of R_n {at}"), exact.mean + mean * sd, exact.mean, error * sd, 0.0),
        Check::test(format!("the spread of R_n {at}"), squares.mean.sqrt() * sd, sd, of_spread),
    ])
}

/// The slope of ln spread against ln n, beside −1/2, over those of one budget's `cases` that are near the
/// limit.
fn decay(cases: &[Case]) -> Option<Check> {
    let cases =
        Vec::from_iter(cases.iter().filter(|case| case.limit.is_some() && case.row.budget_rule.is_none()));
    if cases.len() < 2 || cases.iter().any(|case| case.row.spread == 0.0) {
        return None;
    }
    let ln_n = Vec::from_iter(cases.iter().map(|case| libm::log(case.row.n as f64)));
    let centre = ln_n.iter().copied().collect::<Mean>().mean;
    let x = Vec::from_iter(ln_n.iter().map(|ln| ln - centre));
    let squares: f64 = x.iter().map(|x| x * x).sum();
    let slope = least_squares(|i| [1.0, x[i]], |i| libm::log(cases[i].row.spread), cases.len())[1];
    let allowance = x.iter().zip(&cases).map(|(x, case)| x.abs() * (0.5 * case.slack)).sum::<f64>() / squares;
    let Theorem1Row { budget, replicates, .. } = cases[0].row;
    let error = 1.0 / (2.0 * (replicates as f64 - 1.0) * squares).sqrt();
    Some(Check::normal(format!("the exponent of the spread at b = {budget}"), slope, -0.5, error, allowance))
}
