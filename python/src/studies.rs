//! Sweeps, theory, measurements and validations.

use std::path::PathBuf;

use gwalk::study::notes::{self, Gaps};
use gwalk::study::{Check, Checkpoint, Claim, Merge, Outline, Sweep, Trees, Validator, Verdict};
use gwalk::table::Record;
use gwalk::theory::{self as exact, Distribution, SizeRow, Thinning};
use gwalk::{Budget, Result};
use pyo3::prelude::*;

use crate::call::run;
use crate::errors::{parsed, refuse};
use crate::law::{self, Law};
use crate::rows::{Rows, Target};
use crate::values::rules;
use crate::which::Which;

/// Gathers the rows of a [`Sweep`] or a [`Merge`], which have the same methods.
macro_rules! swept {
    ($source:expr, $count:expr, $summary:expr, $out:expr, $call:expr) => {{
        let mut gaps = Gaps::default();
        let rows = match $summary {
            true => {
                Rows::gather($out, 0, |emit| $source.for_each_summary(|rows| emit(gaps.see_summary(rows))))
            }
            false => Rows::gather($out, $count, |emit| $source.for_each(|rows| emit(gaps.see(rows)))),
        };
        $call.note(gaps.notes());
        rows
    }};
}

/// A shard has no rows.
#[pyfunction]
pub fn sweep(
    watch: &Bound<PyAny>,
    mut which: Which,
    out: Target,
    case: (Vec<String>, String, bool),
    saving: (Option<PathBuf>, Option<String>),
) -> PyResult<Rows> {
    let ((budgets, rule, summary), (checkpoint, shard)) = (case, saving);
    run(watch, move |call| {
        let (checkpoint, shard) =
            (checkpoint.map(Checkpoint::new), shard.as_deref().map(str::parse).transpose()?);
        if let (Some(checkpoint), None) = (&checkpoint, which.seed) {
            which.seed = checkpoint.seed()?;
        }
        let trees = which.trees(call)?;
        call.note(notes::on_given(&trees));
        let count = trees.count().saturating_mul(budgets.len() as u64);
        let sweep =
            Sweep::by_rules(trees, &rules(&budgets)?)?.with_rule(rule.parse()?).with_progress(&call.progress);
        let sweep = checkpoint.into_iter().fold(sweep, Sweep::with_checkpoint);
        match shard {
            Some(shard) => Rows::gather::<gwalk::study::SweepRow>(&out, 0, |_| sweep.run_shard(shard)),
            None => swept!(sweep, count, summary, &out, call),
        }
    })
}

#[pyfunction]
pub fn merge(watch: &Bound<PyAny>, directories: Vec<PathBuf>, out: Target, summary: bool) -> PyResult<Rows> {
    run(watch, move |call| {
        let merge = Merge::read_with_progress(&directories, &call.progress)?;
        swept!(merge, merge.trees().count().saturating_mul(merge.budgets().len() as u64), summary, &out, call)
    })
}

#[pyfunction]
pub fn theory(
    watch: &Bound<PyAny>,
    laws: Vec<Law>,
    out: Target,
    cases: (Vec<String>, Vec<u64>),
    way: (String, String, bool),
) -> PyResult<Rows> {
    let ((budgets, sizes), (rule, method, is_whole)) = (cases, way);
    run(watch, move |call| {
        let (laws, rule, method, progress) =
            (law::laws(&laws), rule.parse()?, method.parse()?, &call.progress);
        call.note(notes::on_request(&laws, &sizes)?);
        let budgets = rules(&budgets)?;
        if sizes.is_empty() {
            let budgets = Budget::all_fixed(&budgets, "no n is given")?;
            return Rows::gather(&out, 0, |emit| {
                laws.iter().try_for_each(|law| emit(&exact::mu_table(law, &budgets, method, progress)?))
            });
        }
        if is_whole {
            let all = exact::distributions(&laws, &sizes, &budgets, rule, progress)?;
            call.note(notes::on_distributions(&all));
            let mut rows = all.iter().flat_map(Distribution::rows);
            return Rows::gather(&out, 0, |emit| rows.try_for_each(|row| emit(&[row])));
        }
        Rows::gather(&out, 0, |emit| {
            laws.iter().try_for_each(|law| {
                let rows = exact::restarts_by_rules(law, &sizes, &budgets, rule, method, progress)?;
                call.note(notes::on_exact(&rows));
                emit(&rows)
            })
        })
    })
}

#[pyfunction]
pub fn sizes(watch: &Bound<PyAny>, laws: Vec<Law>, out: Target, max: u64, thin: bool) -> PyResult<Rows> {
    run(watch, move |call| {
        let laws = law::laws(&laws);
        call.note(notes::on_request(&laws, &[])?);
        Rows::gather::<SizeRow>(&out, if thin { 0 } else { max.saturating_mul(laws.len() as u64) }, |emit| {
            laws.iter().try_for_each(|law| {
                let mut thinning = Thinning::new(max);
                exact::sizes(law, max, &call.progress)?
                    .filter(|row| !thin || thinning.keeps(row))
                    .try_for_each(|row| emit(&[row]))
            })
        })
    })
}

#[pyfunction]
pub fn stats(
    watch: &Bound<PyAny>,
    which: Which,
    out: Target,
    summary: bool,
    profile: bool,
    budgets: Vec<String>,
) -> PyResult<Rows> {
    run(watch, move |call| {
        let (trees, budgets) = (which.trees(call)?, rules(&budgets)?);
        match (summary, profile) {
            (true, true) => refuse("give summary or profile, not both"),
            (_, true) if !budgets.is_empty() => refuse("give budget or profile, not both"),
            (true, _) => {
                Rows::gather(&out, 0, |emit| trees.stats_summary_of_jobs(&budgets, &call.progress, emit))
            }
            (_, true) => {
                Rows::gather(&out, trees.count(), |emit| trees.profiles_with_progress(&call.progress, emit))
            }
            _ => {
                Rows::gather(&out, trees.count(), |emit| trees.stats_of_jobs(&budgets, &call.progress, emit))
            }
        }
    })
}

#[pyfunction]
pub fn walk(
    watch: &Bound<PyAny>,
    mut which: Which,
    out: Target,
    budget: Option<String>,
    points: Option<u64>,
) -> PyResult<Rows> {
    run(watch, move |call| {
        // These rows do not name their seed.
        if which.seed.is_none() && which.given.is_empty() {
            let seed = which.seed.insert(Trees::random_seed());
            call.note([format!("the seed is {seed}; give seed={seed} to repeat this call")]);
        }
        match which.trees(call)?.outline_by_rule(parsed(&budget)?.as_ref(), points, &call.progress)? {
            Outline::Nodes(rows) => Rows::gather(&out, 0, |emit| emit(&rows)),
            Outline::Envelope(rows) => Rows::gather(&out, 0, |emit| emit(&rows)),
        }
    })
}

/// A `gwalk_trees._validate.Validation`.
#[derive(FromPyObject)]
pub struct Validation {
    name: String,
    laws: Vec<Law>,
    sizes: Vec<u64>,
    budgets: Vec<String>,
    replicates: Option<u64>,
    seed: Option<u64>,
    level: f64,
    against: Option<Law>,
    sigma: Option<f64>,
}

/// The evidence, the checks, and for each law whether the claim holds, whether it is decided, and the
/// sentence.
type Verdicts = (Rows, Rows, Vec<(bool, bool, String)>);

#[pyfunction]
pub fn validate(watch: &Bound<PyAny>, claim: Validation, out: Target, checks: Target) -> PyResult<Verdicts> {
    run(watch, move |call| {
        let (laws, seed) = (law::laws(&claim.laws), claim.seed.unwrap_or_else(Trees::random_seed));
        call.note(notes::on_request(&laws, &claim.sizes)?);
        let (which, budgets): (Claim, _) = (claim.name.parse()?, rules(&claim.budgets)?);
        let validator = |law| {
            let mut to = Validator::new(law, seed);
            (to.sizes, to.progress) = (claim.sizes.clone(), call.progress.clone());
            (to.level, to.replicates, to.claimed_sigma) = (claim.level, claim.replicates, claim.sigma);
            to.claimed_law = claim.against.clone().map(|law| law.0);
            to.set_budgets(which, &budgets).map(|()| to)
        };
        let validators = laws.iter().map(validator).collect::<Result<Vec<_>>>()?.into_iter();
        match which {
            Claim::Lemma1 => gathered(validators.map(|validator| validator.lemma1()), &out, &checks),
            Claim::Lemma2 => gathered(validators.map(|validator| validator.lemma2()), &out, &checks),
            Claim::Theorem1 => gathered(validators.map(|validator| validator.theorem1()), &out, &checks),
            Claim::Excursion => gathered(validators.map(|validator| validator.excursion()), &out, &checks),
        }
    })
}

fn gathered<R: Record>(
    verdicts: impl Iterator<Item = Result<Verdict<R>>>,
    out: &Target,
    checks: &Target,
) -> Result<Verdicts> {
    let (mut rows, mut checks, mut sentences) =
        (Rows::open::<R>(out, 0)?, Rows::open::<Check>(checks, 0)?, Vec::new());
    for verdict in verdicts {
        let verdict = verdict?;
        rows.add(&verdict.rows)?;
        checks.add(&verdict.checks)?;
        sentences.push((verdict.holds, verdict.decided, verdict.sentence));
    }
    Ok((rows.saved()?, checks.saved()?, sentences))
}
