//! The shares of time at one setting, on a group's trees or on smaller ones that stand in for them.

use std::collections::HashMap;
use std::ops::Range;

use super::disturbed::{Disturbed, runs_of_each};
use super::measured::{Overheads, Setting, efficiency};
use super::rows::{CurveRow, seconds};
use super::sketched::{Counts, SketchRun};
use crate::jobs::Cost;
use crate::search::simulate;
use crate::search::useful_work;
use crate::statistics::Mean;
use crate::study::schedule::{check_jobs, check_splits};
use crate::study::trees::{Group, Members};
use crate::theory::Moments;
use crate::walk::{CHUNK, Index};
use crate::{Law, Progress, Result, Rule, Sampler, threads};

/// The most jobs in the memos of all trees, at about 1.2 bytes each.
const MEMO_JOBS: f64 = 1.5e8;
const MANY_WORKERS: u64 = 175;

/// A memo pays for a budget if making the tree is most of a run: if a job takes 50 nodes or more, and most
/// chunks hold a cut.
const MEMO_RATE: f64 = 0.02;
const MEMO_BUDGET: u64 = 16 * CHUNK;

pub(super) struct Simulator<'a> {
    pub group: &'a Group,
    law: Option<Law>,
    pub max_jobs: f64,
    pub progress: &'a Progress,
    /// Whether the trees are sketches that only stand for a search.
    are_estimates: bool,
    /// How often each tree is run.
    each: usize,
    /// The replicates, by how many times smaller they are than the group's own.
    indexes: HashMap<u64, Vec<Index>>,
    counts: Counts,
}

impl<'a> Simulator<'a> {
    pub fn new(group: &'a Group, max_jobs: f64, progress: &'a Progress) -> Self {
        let are_estimates = group.sketch().is_some_and(|sketch| !sketch.is_exact());
        let each = runs_of_each(group.count(), group.size(), are_estimates) as usize;
        Self {
            group,
            law: group.law(),
            max_jobs,
            progress,
            are_estimates,
            each,
            indexes: HashMap::new(),
            counts: Counts::default(),
        }
    }

    /// The number of runs of a setting.
    pub fn runs(&self) -> usize {
        self.each * self.group.count() as usize
    }

    /// Whether they differ by disturbed times alone, and not by their trees' chance.
    pub fn are_disturbed(&self) -> bool {
        self.each > 1 && !self.are_estimates
    }

    /// Theorem 1's restarts for each node.
    fn rate(&self, budget: u64, rule: Rule) -> Option<f64> {
        let law = self.law.as_ref()?;
        Some(Moments::new(law, budget).ok()?.rate(law, rule))
    }

    /// The same for a `setting` that the theorem is about: one budget, and no limit on depth.
    pub fn rate_of(&self, Setting { budget, policy, .. }: Setting) -> Option<f64> {
        let is_fixed = policy.scale() == 1 && policy.mplrs.is_none_or(|mplrs| mplrs.maxd() == 0);
        is_fixed.then(|| self.rate(budget, policy.rule))?
    }

    /// Finds the jobs of sampled trees for those of the ascending `budgets` where that saves time.
    pub fn memorise(&mut self, budgets: &[u64], workers: u64) -> Result<()> {
        if self.group.seed().is_none() || self.indexes.contains_key(&1) {
            return Ok(());
        }
        // With many workers, each run has a memo of its own beside these.
        let mut room = MEMO_JOBS / if workers > MANY_WORKERS { 8.0 } else { 1.0 } / self.group.count() as f64;
        let max_jobs = 2 * room as usize;
        let fits = |&budget: &u64| {
            let rate = self.rate(budget, Rule::Paper).unwrap_or(1.0);
            room -= rate * self.group.size() as f64;
            rate <= MEMO_RATE && room >= 0.0
        };
        let kept = Vec::from_iter(
            budgets.iter().rev().copied().filter(|&budget| budget <= MEMO_BUDGET).take_while(fits),
        );
        if kept.len() >= 4 {
            let progress = self.progress;
            let indexes = self.indexes(1)?;
            progress.begin(indexes.iter().fold(0, |sum, index| sum.saturating_add(index.tree.size())));
            threads::map(indexes, |index| index.memorise(&kept, max_jobs, progress))?;
        }
        Ok(())
    }

    /// The `runs` of these numbers, on trees that are `shrink` times smaller. Each tree's runs follow one
    /// another.
    pub fn run(&mut self, setting: Setting, shrink: u64, runs: Range<usize>) -> Result<Vec<Overheads>> {
        check_splits(self.group, self.group.size() / shrink, setting.budget, setting.policy)?;
        self.indexes(shrink)?;
        let Self { progress, counts, each, .. } = &*self;
        let Setting { budget, workers, policy } = setting;
        progress.begin((self.group.size() / shrink).saturating_mul(runs.len() as u64));
        threads::map(runs, |run| {
            let (place, mut disturbed) = (run / each, Disturbed((run % each) as u64));
            let index = &self.indexes[&shrink][place];
            if let Some(sketch) = index.tree.sketch().filter(|_| self.are_estimates) {
                if self.max_jobs.is_finite() {
                    return SketchRun { index, sketch, place, counts, setting }
                        .overheads(disturbed, progress);
                }
                check_jobs(sketch, budget, policy)?;
            }
            let outcome = simulate(index, budget, workers, policy, &mut disturbed, progress)?;
            Ok(Overheads::of(outcome, Cost::new(policy), useful_work(&index.tree, policy).max(1.0)))
        })
    }

    /// From all `runs` of a `setting`.
    pub fn row(&self, setting: Setting, runs: &[Overheads]) -> CurveRow {
        let Setting { budget, workers, policy } = setting;
        let undisturbed =
            |part: fn(&Overheads) -> f64| Mean::from_iter(runs.iter().step_by(self.each).map(part));
        let total = undisturbed(Overheads::time);
        CurveRow {
            law: self.law.clone(),
            n: self.group.size(),
            workers,
            restart_cost: policy.restart_cost,
            budget,
            efficiency: 1.0 / total.mean,
            efficiency_se: total.standard_error().map(|error| error / (total.mean * total.mean)),
            restart_overhead: undisturbed(|run| run.restart).mean,
            idle_overhead: undisturbed(|run| run.idle).mean,
            theory_overhead: self.rate_of(setting).map(|rate| Cost::new(policy).of_restarts(rate)),
            simulated_n: if runs.iter().any(|run| run.is_bounded) { 0 } else { self.group.size() },
            advised_budget: budget,
            efficiency_low: 1.0 / runs.iter().map(|run| run.time() + run.doubt()).fold(0.0, f64::max),
            efficiency_high: 1.0
                / runs.iter().map(|run| run.time() - run.doubt()).fold(f64::INFINITY, f64::min),
            efficiency_mean: efficiency(runs),
            seconds: policy
                .timing
                .map(|timing| seconds(timing, self.group.size(), workers, efficiency(runs))),
            source: self.group.source(),
            ..CurveRow::under(policy)
        }
    }

    /// Those of the replicates that are `shrink` times smaller.
    pub fn indexes(&mut self, shrink: u64) -> Result<&mut Vec<Index>> {
        if !self.indexes.contains_key(&shrink) {
            let mut group = self.group.clone();
            if let Members::Sampled(sampler) = &mut group.members {
                *sampler = Sampler::new(sampler.law(), sampler.size() / shrink, sampler.seed())?;
            }
            self.progress.begin(group.size().saturating_mul(group.count()));
            let index = |replicate| Index::new(group.tree(replicate, self.progress)?, self.progress);
            self.indexes.insert(shrink, threads::map(group.replicates.clone(), index)?);
        }
        Ok(self.indexes.entry(shrink).or_default())
    }
}
