//! The whole law of R_n at a given size. docs/theory.md derives it.
//!
//! There are three methods: for `small` trees, for `few` cut jobs and for `many`. Each bounds its errors, and a
//! value whose bound is too wide is left out. All values together must add up to P{N = n}, which is known apart.

mod estimate;
mod few;
mod job;
mod many;
mod peaks;
mod plan;
mod small;
mod thinning;
mod tilt;

use estimate::Estimate;

use super::circle::{Circle, radius};
use super::complex::exp;
use super::restarts::{Case, evident};
use super::{Moments, contour};
use crate::table::record;
use crate::{Budget, Error, Law, Progress, Result, Rule, limits};

/// The relative error of a value that is shown.
const TOLERANCE: f64 = 5e-7;

/// A greater probability is shown if it can be. Lesser ones end the table where they lose their digits.
const PROMISED: f64 = 1e-9;

/// The rounding and the cut-off of B may change any probability by this share of the largest.
const NOISE: f64 = 2e-17;

/// From so many cut jobs on, on average, `many` is tried first. It takes a third as many at least.
const MANY_CUTS: f64 = 11.5;

/// How much may be spent on one case.
#[derive(Clone, Copy)]
struct Effort {
    /// The largest size for `small`, where the others leave gaps.
    size: u64,
    /// The largest height of the walk, about σ√n, for `few`.
    height: f64,
    /// The largest budget, and the largest standard deviation, for `many`.
    budget: u64,
    sd: f64,
    /// About the most multiplications.
    work: u64,
}

/// Up to a minute or two, and up to some seconds.
const PATIENT: Effort = Effort { size: 4000, height: 5e4, budget: 2_500_000, sd: 3e5, work: 60_000_000_000 };
const QUICK: Effort = Effort { size: 1500, height: 5e3, budget: 100_000, sd: 3e4, work: 4_000_000_000 };

/// Up to this size `small` is the quickest.
const SMALL: u64 = 1000;

record! {
    /// One value of R_n.
    DistributionRow {
        /// The offspring law.
        law: Law,
        /// The number of nodes.
        n: u64,
        /// b.
        budget: u64,
        /// The value r.
        restarts: u64,
        /// P{R_n = r}, to six digits, unless it has lost them.
        p: Option<f64>,
        /// P{R_n ≥ r}, likewise.
        tail: Option<f64>,
        /// Which jobs count.
        rule: Rule,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "distribution",
    told_by: [n, budget, restarts, p],
    series: [law, n, budget, budget_rule, rule],
    heads: [restarts: "r", p: r"\mathrm{P}\{R_n = r\}", tail: r"\mathrm{P}\{R_n \geq r\}"],
}

/// The law of R_n, as its [`rows`](Self::rows).
#[derive(Clone, Debug)]
pub struct Distribution {
    law: Law,
    n: u64,
    budget: u64,
    rule: Rule,
    budget_rule: Option<String>,
    /// The least count that has a row.
    first: u64,
    /// Each count's probability and tail, with bounds on their errors.
    values: Vec<[(f64, f64); 2]>,
}

fn shown((value, error): (f64, f64)) -> Option<f64> {
    (error <= TOLERANCE * value).then_some(value.min(1.0))
}

impl Distribution {
    fn new(Case { law, n, budget, rule, .. }: Case, Estimate { first, values }: &Estimate) -> Self {
        let total: f64 = values.iter().map(|value| value.0).sum();
        let mut tail = (0.0, 0.0);
        let with_tail = |&(value, error): &(f64, f64)| {
            tail = (tail.0 + value / total, tail.1 + error / total);
            [(value / total, error / total), tail]
        };
        let mut values = Vec::from_iter(values.iter().rev().map(with_tail));
        values.reverse();
        // Far out, the first row that lacks digits ends the table, and so does the last that is possible.
        let is_great = |(value, error): (f64, f64)| value + error >= PROMISED;
        let is_whole = |row: &[(f64, f64); 2]| row.iter().all(|&value| shown(value).is_some());
        let start = values.iter().position(|row| is_great(row[0])).unwrap_or(0);
        let end = values.iter().rposition(|row| is_great(row[1])).unwrap_or(0) + 1;
        values.truncate(end + values[end..].iter().take_while(|row| is_whole(row)).count());
        while values.pop_if(|row| row[0] == (0.0, 0.0)).is_some() {}
        let start = start - values[..start].iter().rev().take_while(|row| is_whole(row)).count();
        let start = start + values[start..].iter().take_while(|row| row[0] == (0.0, 0.0)).count();
        values.drain(..start);
        Self { law: law.clone(), n, budget, rule, budget_rule: None, first: first - 1 + start as u64, values }
    }

    /// A row for each count, from the least to the greatest that matters. No other has a probability or an upper tail
    /// above 10⁻⁹.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = DistributionRow> {
        let Self { ref law, n, budget, rule, first, .. } = *self;
        self.values.iter().enumerate().map(move |(at, &[p, tail])| DistributionRow {
            law: law.clone(),
            n,
            budget,
            restarts: first + at as u64,
            p: shown(p),
            tail: shown(tail),
            rule,
            budget_rule: self.budget_rule.clone(),
        })
    }

    /// Whether no row has an empty cell.
    pub fn is_complete(&self) -> bool {
        self.values.iter().flatten().all(|&value| shown(value).is_some())
    }

    /// Whether every empty cell is below what is promised.
    fn keeps_promise(&self) -> bool {
        self.values.iter().flatten().all(|&value| shown(value).is_some() || value.0 + value.1 < PROMISED)
    }

    /// The counts and their probabilities, if their errors add up to less than 10⁻⁶.
    pub(crate) fn chances(&self) -> Option<impl Iterator<Item = (u64, f64)>> {
        (self.values[0][1].1 < 1e-6)
            .then(|| (self.first..).zip(self.values.iter().map(|row| row[0].0.max(0.0))))
    }
}

/// The law of R_n over the trees of `n` nodes, which `law` must be able to reach. Fails with [`Error::Limit`] where
/// it is out of reach.
///
/// ```
/// use gwalk::{Rule, theory};
/// let exact = theory::distribution(&"motzkin".parse()?, 11, 3, Rule::Paper, &Default::default())?;
/// let likeliest = exact.rows().max_by(|a, b| a.p.partial_cmp(&b.p).unwrap()).unwrap();
/// assert_eq!(likeliest.restarts, 4);
/// # Ok::<(), gwalk::Error>(())
/// ```
pub fn distribution(law: &Law, n: u64, budget: u64, rule: Rule, progress: &Progress) -> Result<Distribution> {
    let case = Case::checked(law, n, budget, rule)?;
    exact(case, PATIENT, progress).map_err(|error| match error {
        Error::Limit(cause) => Error::Limit(format!(
            "the law of R_n for {law:#} is out of reach at n = {n}, b = {budget}: {cause}"
        )),
        other => other,
    })
}

/// For each of `laws`, each of `sizes`, rounded up, and each of `budgets`.
#[doc(hidden)]
pub fn distributions(
    laws: &[Law],
    sizes: &[u64],
    budgets: &[Budget],
    rule: Rule,
    progress: &Progress,
) -> Result<Vec<Distribution>> {
    let (mut all, mut rows) = (Vec::new(), 0);
    for law in laws {
        for n in law.next_sizes(sizes)? {
            for budget in budgets {
                let found = distribution(law, n, budget.at(n), rule, progress)?;
                rows += found.values.len() as u64;
                limits::check("the number of rows of exact laws", rows, limits::MAX_DISTRIBUTION_ROWS)?;
                all.push(Distribution { budget_rule: budget.cell(), ..found });
            }
        }
    }
    Ok(all)
}

/// [`distribution`], where that takes a few seconds at most.
pub(crate) fn quick_distribution(
    law: &Law,
    n: u64,
    budget: u64,
    rule: Rule,
    progress: &Progress,
) -> Option<Distribution> {
    exact(Case::checked(law, n, budget, rule).ok()?, QUICK, &progress.muted()).ok()
}

/// P{N = n}, by Dwass's identity.
fn size_probability(law: &Law, n: u64) -> Result<f64> {
    let span = u64::from(law.span());
    let (circle, mut sum) = (Circle::at(law, radius(law, n), 48.0, n, 2 * span), 0.0);
    circle.for_each(circle.points / span / 2, |weight, at| {
        sum += weight * exp(at.w + circle.ln_power(at, n)).re
    })?;
    Ok(sum / n as f64)
}

fn exact(case: Case, effort: Effort, progress: &Progress) -> Result<Distribution> {
    if let Some(known) = evident(case) {
        return Ok(Distribution::new(
            case,
            &Estimate { first: known.mean as u64 + 1, values: vec![(1.0, 0.0)] },
        ));
    }
    let by_sums = || Ok(Distribution::new(case, &small::estimate(case, progress)?));
    if case.n <= SMALL {
        return by_sums();
    }
    match by_fourier(case, effort, progress) {
        Ok(found) if found.is_complete() || case.n > effort.size => Ok(found),
        Err(error) if case.n > effort.size || matches!(error, Error::Cancelled) => Err(error),
        _ => by_sums(),
    }
}

fn by_fourier(case: Case, effort: Effort, progress: &Progress) -> Result<Distribution> {
    let Case { law, n, budget, rule, .. } = case;
    if law.tail().is_some() && job::most_pending(law, n) > effort.height {
        return Err(Error::Limit("the tree is too large for so heavy a tail".into()));
    }
    let job = Moments::new(law, budget)?;
    let cuts = n as f64 * contour::survival(law, budget)? / job.mu;
    let few_cuts =
        |cause: &str| Error::Limit(format!("with so few cut jobs, {cause} can be at most {}", effort.height));
    let few = match cuts {
        _ if radius(law, n).recip() > effort.height + 2.0 => Err(few_cuts("σ√n, the height of the walk,")),
        ..=60.0 if n / budget <= 400 => Ok(()),
        _ => Err(Error::Limit("its terms cancel".into())),
    };
    let many = match job.gamma(law, rule) * (n as f64).sqrt() {
        _ if cuts < MANY_CUTS / 3.0 => Err(Error::Limit("too few jobs are cut".into())),
        _ if budget > effort.budget => {
            Err(Error::Limit(format!("with so many cut jobs, the budget can be at most {}", effort.budget)))
        }
        sd if sd > effort.sd => {
            Err(Error::Limit(format!("its standard deviation is {sd:.0}, and can be at most {}", effort.sd)))
        }
        _ => Ok(()),
    };
    let mut methods = [(false, few), (true, many)];
    if cuts >= MANY_CUTS {
        methods.reverse();
    }
    if let [(_, Err(_)), (_, Err(_))] = methods {
        let [(_, first), _] = methods;
        return first.map(|()| unreachable!("both have failed"));
    }

    let (total, returned) = (size_probability(law, n)?, job::returned(case, progress)?);
    let by = |is_many: bool| {
        let estimate = if is_many {
            let step = tilt::Step::new(case, job::finished(case, budget, progress)?, returned.clone());
            many::estimate(&step, total, effort.work / 10, progress)?
        } else {
            few::estimate(case, &returned, total, effort.work, progress)?
        };
        checked(case, estimate, total)
    };
    let (mut best, mut failure) = (None::<(Estimate, Distribution)>, None);
    for (is_many, allowed) in methods {
        if best.as_ref().is_some_and(|best| best.1.keeps_promise()) {
            break;
        }
        match allowed.and_then(|()| by(is_many)) {
            Ok(estimate) => {
                let estimate = best.take().map_or_else(|| estimate.clone(), |best| best.0.merged(&estimate));
                let found = Distribution::new(case, &estimate);
                best = Some((estimate, found));
            }
            Err(error) => failure = failure.or(Some(error)),
        }
        progress.check()?;
    }
    best.map(|best| best.1).ok_or_else(|| failure.expect("a method has failed"))
}

/// Sets the counts to 0 that the law's span forbids, and refuses an estimate that does not add up to the `total`.
fn checked(case: Case, mut estimate: Estimate, total: f64) -> Result<Estimate> {
    let Case { law, n, budget, rule, .. } = case;
    // With k cut jobs, j − 1 + k (b − 1) is a multiple of the span.
    let span = u64::from(law.span());
    let mut is_possible = vec![rule == Rule::Mplrs; span as usize];
    (1..=((n - 1) / budget).min(span)).for_each(|k| is_possible[(k * (budget - 1) % span) as usize] = true);
    let peak = estimate.values.iter().map(|value| value.0).fold(0.0, f64::max);
    for (jobs, value) in (estimate.first..).zip(&mut estimate.values) {
        value.1 += NOISE * peak;
        if !is_possible[((span - (jobs - 1) % span) % span) as usize] {
            *value = (0.0, 0.0);
        }
    }
    // The power j magnifies the rounding of a job's law, but alike for all j that matter.
    let allowed = 0.2 * TOLERANCE + 1e-14 * estimate.first as f64;
    let adds_up = (estimate.total() / total - 1.0).abs() < allowed;
    adds_up.then_some(estimate).ok_or_else(|| Error::Limit("its probabilities lose their digits".into()))
}

#[cfg(test)]
mod tests;
