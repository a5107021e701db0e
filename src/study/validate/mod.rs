//! Numerical checks of the paper's claims, for any law. docs/validation.md gives the methods.
//!
//! Each check is a test whose p-value allows for the finite size, so that a right engine fails a whole
//! validation with a probability of at most its level. A claim holds only on checks that could have failed.

mod check;
mod claim;
mod excursion;
mod fit;
mod lemma1;
mod lemma2;
mod theorem1;
mod verdict;

pub use check::Check;
pub use claim::Claim;
pub use excursion::ExcursionRow;
pub use lemma1::Lemma1Row;
pub use lemma2::Lemma2Row;
pub use theorem1::Theorem1Row;
use verdict::Findings;
pub use verdict::Verdict;

use crate::{Budget, Error, Law, Progress, Result, Sampler, limits};

/// Fewer trees than this would leave the tests' normal approximations in doubt.
const MIN_REPLICATES: u64 = 30;

/// Every tree's result is kept in memory.
const MAX_REPLICATES: u64 = 1_000_000;

/// A default run shrinks toward the work that it can afford, and is refused beyond this multiple of it.
const MAX_OVERRUN: f64 = 100.0;

/// The trees of a default run: `decades` sizes from the power of ten that reaches `least`.
struct Defaults {
    least: f64,
    decades: i32,
    replicates: u64,
    /// The nodes that take a few seconds.
    affordable: f64,
    /// Further sizes, if the claim can be tested on trees of under 100 nodes.
    small: Option<Vec<u64>>,
}

/// Checks the paper's claims on simulations of one law.
///
/// ```
/// let verdict = gwalk::study::Validator::new(&"motzkin".parse()?, 1).lemma1()?;
/// assert!(verdict.holds, "{}", verdict.sentence);
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Validator {
    /// The law that is simulated.
    pub law: Law,
    /// The seed.
    pub seed: u64,
    /// The most that a right engine may fail; 0.01 at first.
    pub level: f64,
    /// The sizes of the trees. If empty, they are chosen to suit the law and the claim.
    pub sizes: Vec<u64>,
    /// The budgets, for Lemma 1 and Theorem 1. If empty, they are chosen.
    pub budgets: Vec<u64>,
    /// More budgets for Theorem 1, which may depend on the size.
    pub budget_rules: Vec<Budget>,
    /// The trees of each size, or Lemma 1's walks. If None, it is chosen.
    pub replicates: Option<u64>,
    /// A law to take the predictions from instead, to see a verdict fail.
    pub claimed_law: Option<Law>,
    /// A σ to take instead of the law's, likewise.
    pub claimed_sigma: Option<f64>,
    /// Where to report.
    pub progress: Progress,
}

impl Validator {
    /// The default runs.
    pub fn new(law: &Law, seed: u64) -> Self {
        let (sizes, budgets, progress) = (Vec::new(), Vec::new(), Progress::default());
        Self {
            law: law.clone(),
            seed,
            level: 0.01,
            sizes,
            budgets,
            budget_rules: Vec::new(),
            replicates: None,
            claimed_law: None,
            claimed_sigma: None,
            progress,
        }
    }

    /// Takes `budgets` that are numbers or rules, and refuses them if the `claim` has no use for them.
    #[doc(hidden)]
    pub fn set_budgets(&mut self, claim: Claim, budgets: &[Budget]) -> Result<()> {
        claim.series(&self.sizes, &Budget::all_at(budgets, 1))?;
        if claim != Claim::Theorem1 {
            Budget::all_fixed(budgets, "lemma1 is about trees of any size")?;
        }
        let fixed;
        (self.budget_rules, fixed) = budgets.iter().cloned().partition(|budget| budget.rule().is_some());
        self.budgets = Budget::all_at(&fixed, 0);
        Ok(())
    }

    fn check_laws(&self) -> Result<()> {
        self.law.check_galton_watson().and_then(|()| self.claimed().check_galton_watson())
    }

    fn check_arguments(&self) -> Result<()> {
        if !(1e-6..=0.5).contains(&self.level) {
            return Err(Error::Argument(format!("the level must be from 1e-6 to 0.5, not {}", self.level)));
        }
        match self.claimed_sigma {
            Some(sigma) if !(1e-9..=1e9).contains(&sigma) => {
                Err(Error::Argument(format!("σ must be from 1e-9 to 1e9, not {sigma}")))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a `claim` about the Brownian limit for a law that does not have it, or nears it too slowly.
    fn check_brownian(&self, claim: &str) -> Result<()> {
        let cause = match [&self.law, self.claimed()].into_iter().find(|law| law.mixing().is_infinite()) {
            Some(law) if law.variance().is_infinite() => {
                format!("{claim} needs a finite variance, which {law:#} does not have")
            }
            Some(law) => format!(
                "{claim} cannot be decided for {law:#}: without a third moment, nothing bounds how slowly its limit comes"
            ),
            None => return Ok(()),
        };
        Err(Error::Argument(cause))
    }

    fn claimed(&self) -> &Law {
        self.claimed_law.as_ref().unwrap_or(&self.law)
    }

    fn sigma(&self) -> f64 {
        self.claimed_sigma.unwrap_or(self.claimed().sigma())
    }

    /// A sampler for each size, ascending, and the replicates.
    fn plan(&self, defaults: &Defaults) -> Result<(Vec<Sampler>, u64)> {
        self.check_arguments()?;
        let (mut sizes, mut replicates) =
            (self.sizes.clone(), self.replicates.unwrap_or(defaults.replicates));
        if !(MIN_REPLICATES..=MAX_REPLICATES).contains(&replicates) {
            return Err(Error::Limit(format!(
                "a validation takes {MIN_REPLICATES} to {MAX_REPLICATES} replicates, not {replicates}"
            )));
        }
        if sizes.is_empty() {
            let first = (0..40).find(|&decade| 10f64.powi(decade) >= defaults.least).unwrap_or(40);
            let trees = |decade: i32| defaults.affordable / 10f64.powi(decade);
            // Sizes go first, down to two; then replicates, down to 100.
            let last = (first + 1..first + defaults.decades)
                .rfind(|&last| trees(last) >= defaults.replicates as f64)
                .unwrap_or(first + 1);
            if trees(last) * MAX_OVERRUN < 100.0 {
                return Err(Error::Limit(format!(
                    "here the limit only shows from about n = 1e{first}, too far for a default run; choose the sizes yourself"
                )));
            }
            replicates = self.replicates.unwrap_or((trees(last) as u64).clamp(100, defaults.replicates));
            sizes = (first..=last)
                .map(|decade| 10u64.pow(decade as u32))
                .chain(defaults.small.iter().flatten().copied())
                .collect();
        }
        sizes.sort_unstable();
        let mut samplers =
            sizes.iter().map(|&size| Sampler::new(&self.law, size, self.seed)).collect::<Result<Vec<_>>>()?;
        samplers.dedup_by_key(|sampler| sampler.size());
        if samplers[0].size() < 100 && defaults.small.is_none() {
            return Err(Error::Limit("a validation needs sizes of at least 100".into()));
        }
        self.progress.begin(
            samplers
                .iter()
                .fold(0, |sum, sampler| sum.saturating_add(sampler.size().saturating_mul(replicates))),
        );
        Ok((samplers, replicates))
    }

    fn budgets_or(&self, default: impl Iterator<Item = u64>) -> Result<Vec<u64>> {
        let mut budgets = if self.budgets.is_empty() { default.collect() } else { self.budgets.clone() };
        budgets.sort_unstable();
        budgets.dedup();
        limits::check_budgets(&budgets).map(|()| budgets)
    }

    /// Whether the predictions come from a law that differs from the simulated one by more than its name.
    fn claims_another_law(&self) -> bool {
        let (own, claimed) = (&self.law, self.claimed());
        let mut degrees = own.atoms().iter().chain(claimed.atoms()).map(|atom| atom.degree);
        degrees.any(|degree| differ(own.probability(degree), claimed.probability(degree)))
    }

    fn verdict<Row>(&self, claim: &str, rows: Vec<Row>, findings: Findings) -> Verdict<Row> {
        findings.verdict(claim, &self.law, self.level, self.seed, rows)
    }
}

/// Whether two predictions differ by more than their rounding.
fn differ(a: f64, b: f64) -> bool {
    (a - b).abs() > 1e-8 * a.abs().max(b.abs())
}

#[cfg(test)]
mod tests;
