//! The exact mean and spread of R_n at a given size. docs/theory.md derives them.
//!
//! A power series does small trees. A contour does any. Each is run twice, in ways that differ only in
//! their aliasing and rounding, and what the runs do not agree on is left out.

mod contour;
mod convolution;
mod cut;
mod estimate;
mod fourier;
mod series;

use contour::Contour;
pub(super) use cut::Cut;
use estimate::Approximation;
pub(super) use estimate::Case;
use series::Arithmetic;

use super::moments::Moments;
use super::mu::{Method, mu_table};
use crate::table::record;
use crate::{Budget, Error, Law, Progress, Result, Rule, limits, threads};

/// The relative errors that are allowed in the mean and in the variance: a fifth of what is promised.
const MEAN_TOLERANCE: f64 = 2e-10;
const VARIANCE_TOLERANCE: f64 = 4e-7;

/// The absolute error that is allowed in the skewness.
const SKEWNESS_TOLERANCE: f64 = 1e-6;

/// Up to this size the series is the quicker.
const SMALL: u64 = 3000;

/// From this size on, the series for a mean and a spread is first tried by FFT.
const LONG: u64 = 1500;

/// A contour with so many pairs of points for each node takes little time beside a series by FFT.
const BRIEF_PAIRS: u64 = 60;

/// Up to this size, a variance that vanishes in the rounding is 0.
const TINY: u64 = 300;

/// How much may be spent on one case.
#[derive(Clone, Copy)]
struct Effort {
    /// The largest size for the series, and the pairs of points for a contour.
    series: u64,
    pairs: u64,
}

/// Some seconds, and at most some tenths.
const PATIENT: Effort = Effort { series: 30_000, pairs: 1_000_000_000 };
const QUICK: Effort = Effort { series: 12_000, pairs: 20_000_000 };

/// Beyond this degree one circle alone would hold up a sweep.
const MAX_QUICK_DEGREE: u32 = 1024;

/// The law of R_n, in short.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Restarts {
    /// E R_n, to 10⁻⁹ relative.
    pub mean: f64,
    /// The standard deviation, to 10⁻⁶ relative. None where it is so small beside the mean that it has lost
    /// that.
    pub sd: Option<f64>,
    /// The third central moment over the cube of that, to 10⁻⁶ absolute. None likewise, and if R_n is constant.
    pub skewness: Option<f64>,
}

impl Restarts {
    fn is_complete(&self, case: Case) -> bool {
        self.sd.is_some_and(|sd| sd == 0.0 || !case.is_skewed || self.skewness.is_some())
    }
}

record! {
    /// The exact values at one budget and size. The first columns are those of
    /// [`TheoryRow`](super::TheoryRow).
    RestartsRow {
        /// The offspring law.
        law: Law,
        /// b.
        budget: u64,
        /// σ².
        sigma2: f64,
        /// μ_b.
        mu: f64,
        /// Its asymptote.
        mu_asymptotic: f64,
        /// γ_b, under the paper's rule.
        gamma: f64,
        /// How μ_b was computed.
        method: Method,
        /// A bound on what [`Method::Dp`] dropped.
        dropped: Option<f64>,
        /// The number of nodes, rounded up to one that the law can reach.
        n: u64,
        /// Which jobs count.
        rule: Rule,
        /// E R_n, unless it is out of reach.
        exact_mean: Option<f64>,
        /// The standard deviation of R_n, likewise.
        exact_sd: Option<f64>,
        /// Its skewness, likewise. A constant has none.
        exact_skewness: Option<f64>,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "sweep",
    told_by: [n, budget, mu, exact_mean],
    series: [law, budget, budget_rule, rule, n],
}

/// The mean and spread of R_n over the trees of `n` nodes, which `law` must be able to reach. Fails with
/// [`Error::Limit`] where the mean is out of reach.
///
/// ```
/// let exact = gwalk::theory::restarts(&"harmonic:10".parse()?, 100_000, 30_000, gwalk::Rule::Paper)?;
/// assert!((exact.mean - 714.08).abs() < 0.005);
/// # Ok::<(), gwalk::Error>(())
/// ```
pub fn restarts(law: &Law, n: u64, budget: u64, rule: Rule) -> Result<Restarts> {
    exact(Case::checked(law, n, budget, rule)?, PATIENT, &Progress::default())
}

/// A row for each of `sizes`, rounded up, and each of `budgets`.
pub fn restarts_table(
    law: &Law,
    sizes: &[u64],
    budgets: &[u64],
    rule: Rule,
    method: Method,
    progress: &Progress,
) -> Result<Vec<RestartsRow>> {
    restarts_by_rules(law, sizes, &Budget::fixed(budgets), rule, method, progress)
}

/// As [`restarts_table`], with budgets that may depend on the size.
pub fn restarts_by_rules(
    law: &Law,
    sizes: &[u64],
    budgets: &[Budget],
    rule: Rule,
    method: Method,
    progress: &Progress,
) -> Result<Vec<RestartsRow>> {
    let sizes = law.next_sizes(sizes)?;
    let count = (sizes.len() * budgets.len()) as u64;
    limits::check("the number of sizes times that of budgets", count, limits::MAX_EXACT_ROWS)?;
    let cases = Vec::from_iter(sizes.into_iter().flat_map(|n| budgets.iter().map(move |budget| (n, budget))));
    let values = indexmap::IndexSet::<u64>::from_iter(cases.iter().map(|(n, budget)| budget.at(*n)));
    let limits = mu_table(law, &Vec::from_iter(values.iter().copied()), method, progress)?;
    progress.begin(cases.len() as u64);
    let row = |(n, asked): (u64, &Budget)| {
        let row = &limits[values.get_index_of(&asked.at(n)).expect("it is among them")];
        let &super::TheoryRow { budget, sigma2, mu, mu_asymptotic, gamma, method, dropped, .. } = row;
        let exact = exact(Case { law, n, budget, rule, is_skewed: true }, PATIENT, progress).ok();
        progress.advance(1);
        progress.check()?;
        let (law, exact_mean, exact_sd) =
            (law.clone(), exact.map(|exact| exact.mean), exact.and_then(|exact| exact.sd));
        Ok(RestartsRow {
            law,
            budget,
            sigma2,
            mu,
            mu_asymptotic,
            gamma,
            method,
            dropped,
            n,
            rule,
            exact_mean,
            exact_sd,
            exact_skewness: exact.and_then(|exact| exact.skewness),
            budget_rule: asked.cell(),
        })
    };
    threads::map(cases, row)
}

/// As [`restarts`] without the skewness, where that takes no time to speak of.
pub(crate) fn quick_restarts(law: &Law, n: u64, budget: u64, rule: Rule) -> Option<Restarts> {
    let case = Case { law, n, budget, rule, is_skewed: false };
    let is_quick = u64::from(law.max_degree()).min(n) <= MAX_QUICK_DEGREE.into() || law.tail().is_some();
    evident(case).or_else(|| is_quick.then(|| exact(case, QUICK, &Progress::default()).ok())?)
}

/// The cases in which every tree of n nodes has the same count.
pub(super) fn evident(Case { law, n, budget, rule, .. }: Case) -> Option<Restarts> {
    let mut inner =
        law.atoms()[1..].iter().map(|atom| u64::from(atom.degree)).take_while(|&degree| degree < n);
    let (least, is_only) = (inner.next().unwrap_or(n), inner.next().is_none());
    let count = match rule {
        _ if budget >= n => 0,
        // So few nodes at the end of a tree are all leaves.
        Rule::Paper if budget == 1 || n - budget <= least => n - budget,
        Rule::Mplrs if n - budget <= least => 0,
        Rule::Mplrs if budget == 1 && is_only => (n - 1) / least - 1,
        _ => return None,
    };
    Some(Restarts { mean: count as f64, sd: Some(0.0), skewness: None })
}

fn exact(case: Case, effort: Effort, progress: &Progress) -> Result<Restarts> {
    if let Some(known) = evident(case) {
        return Ok(known);
    }
    let is_small =
        case.n <= SMALL || case.n <= effort.series && case.law.atoms().len() > MAX_QUICK_DEGREE as usize;
    let by_series = || {
        let by = |arithmetic| agreed(case, series::estimates(case, arithmetic, progress)?);
        match case.n >= LONG && !case.is_skewed {
            true => better(case, by(Arithmetic::Fourier), || by(Arithmetic::Sums)),
            false => by(Arithmetic::Sums),
        }
    };
    if is_small {
        return better(case, by_series(), || by_contour(case, effort, progress));
    }
    if case.n > effort.series {
        return by_contour(case, effort, progress);
    }
    // First a contour that would take little beside the series.
    let pairs = if case.is_skewed { (case.n * case.n / 30).max(2_500_000) } else { BRIEF_PAIRS * case.n };
    let brief = Effort { pairs: pairs.min(effort.pairs), ..effort };
    let around = by_contour(case, brief, progress);
    let finished = around.as_ref().ok().copied();
    better(case, better(case, around, by_series), || {
        finished.map_or_else(|| by_contour(case, effort, progress), Ok)
    })
}

/// `first`, unless it lacks something that `second` has.
fn better(
    case: Case,
    first: Result<Restarts>,
    second: impl FnOnce() -> Result<Restarts>,
) -> Result<Restarts> {
    match first {
        Ok(found) if found.is_complete(case) => first,
        Ok(found) if found.sd.is_some() => {
            Ok(Restarts { skewness: second().ok().and_then(|other| other.skewness), ..found })
        }
        _ => second().or(first),
    }
}

fn by_contour(case: Case, effort: Effort, progress: &Progress) -> Result<Restarts> {
    let run = |scale| Contour::new(case, scale, effort.pairs, progress).estimate();
    let estimates = [run(1.0)?, run(0.77)?];
    let found = agreed(case, estimates)?;
    Ok(Restarts { sd: found.sd.or_else(|| limit_sd(case, estimates[0].variance)), ..found })
}

/// γ_b √n, where n is so large that this is as good as exact, and the contour's `variance` has only a few
/// digits.
fn limit_sd(Case { law, n, budget, rule, .. }: Case, variance: f64) -> Option<f64> {
    let is_far = n as f64 > 1e8 * (budget as f64 + law.mixing());
    let sd = is_far.then(|| Moments::new(law, budget).ok())??.gamma(law, rule) * (n as f64).sqrt();
    ((sd * sd - variance).abs() < 1e-3 * variance).then_some(sd)
}

/// What two estimates agree on. Their errors may happen to be alike, so their difference counts tenfold.
fn agreed(case: Case, [one, other]: [Approximation; 2]) -> Result<Restarts> {
    let Case { law, n, budget, .. } = case;
    let rounding = one.rounding + 10.0 * (one.variance - other.variance).abs();
    // Small trees without rare degrees have no small variance but 0.
    let is_coarse = n <= TINY && law.atoms_up_to(n.min(12) - 1).iter().all(|atom| atom.p > 1e-4);
    let sd = match one.variance {
        variance if rounding <= VARIANCE_TOLERANCE * variance => Some(variance.sqrt()),
        variance if is_coarse && variance.abs() <= rounding && rounding < 1e-10 => Some(0.0),
        _ => None,
    };
    let doubt = one.third_rounding + 10.0 * (one.third - other.third).abs();
    let skewness = sd
        .map(|sd| sd * sd * sd)
        .filter(|cube| doubt < SKEWNESS_TOLERANCE * cube)
        .map(|cube| one.third / cube);
    let lost =
        || Error::Limit(format!("the exact mean for law {law:#} loses its digits at n = {n}, b = {budget}"));
    (10.0 * (one.mean - other.mean).abs() <= MEAN_TOLERANCE * one.mean)
        .then_some(Restarts { mean: one.mean, sd, skewness })
        .ok_or_else(lost)
}

#[cfg(test)]
mod tests;
