//! Which budget to use: the best on a grid, by simulation, averaged over replicates.

mod disturbed;
mod grid;
mod measured;
mod mplrs;
mod race;
mod rows;
mod saturation;
mod shrunk;
mod simulator;
mod sketched;
mod words;

pub use rows::{Advice, AdviceRow, CurveRow};
use simulator::Simulator;

use super::trees::Group;
use super::{Sampling, Trees};
use crate::jobs::Policy;
use crate::{Budget, Cure, Error, Progress, Result, limits};

/// A run with more jobs than this is made on a smaller tree.
const MAX_JOBS: f64 = 2.5e7;

/// The most replicates: each keeps its index in memory.
const MAX_REPLICATES: u64 = 10_000;

/// Finds the budget that makes a search most efficient.
///
/// Real runs race. So fewer than four trees are each run several times with the jobs' times disturbed, and
/// the advice goes by the mean.
///
/// A fixed budget that would make over 25 million jobs of a sampled tree, or a 16th of that if its restarts
/// alone rule it out, is first tried on a tree k² times smaller with k times fewer workers, where the shares
/// of time are the same in the Brownian limit. That estimate is kept if idle time costs it at most 0.02 of
/// efficiency. Everything else is simulated in full, but for sketches. Those of one probe are averaged, and a
/// run of very many jobs is estimated from their counts.
#[derive(Clone, Debug)]
pub struct Advisor {
    trees: Trees,
    workers: Vec<u64>,
    policy: Policy,
    budget: Option<Budget>,
    max_jobs: f64,
    progress: Progress,
}

impl Advisor {
    /// The advice is for a fixed budget. The policy's scaling is what it is compared with: by default,
    /// scale 10 with low 1 and high 3.
    ///
    /// For mplrs's policy it is for `-maxc`, and for those of `-scale`, `-id` and `-maxd` that were left out.
    /// Among many trees, a setting that is clearly behind after a few is not run on the others. Each row
    /// rests on all.
    pub fn new(trees: Trees, workers: &[u64], policy: Policy) -> Result<Self> {
        let trees = trees.pooled();
        policy.check(trees.largest_walk(), workers)?;
        Self::check(workers, policy, None)?;
        trees.check_hubs()?;
        let replicates = trees.groups.iter().map(Group::count).max().unwrap_or(1);
        limits::check("the number of replicates for advice", replicates, MAX_REPLICATES)?;
        Ok(Self {
            trees,
            workers: workers.to_vec(),
            policy,
            budget: None,
            max_jobs: MAX_JOBS,
            progress: Progress::default(),
        })
    }

    /// Refuses, before the trees are known, what [`Self::new`] and [`Self::with_budget`] would refuse with
    /// any.
    #[doc(hidden)]
    pub fn check(workers: &[u64], policy: Policy, budget: Option<u64>) -> Result<()> {
        policy.check(1, workers)?;
        limits::check_budgets(&[budget.unwrap_or(1)])?;
        match (policy.mplrs, budget) {
            (Some(given), _) => mplrs::check(given, budget.unwrap_or(1), workers),
            (None, None) => Ok(()),
            (None, Some(_)) => {
                let cause = "the paper's master has only its budget to advise on, so that cannot be fixed";
                Err(Error::Argument(cause.into()).cured_by(Cure::Mplrs))
            }
        }
    }

    /// How many trees of `size` nodes to average over: 4 to 100, the more the smaller they are.
    pub fn usual_replicates(size: u64) -> u64 {
        (200_000_000 / size.max(1)).clamp(4, 100)
    }

    /// The trees of `sampling`, with the [usual](Self::usual_replicates) replicates unless it names any.
    pub fn usual_trees(sampling: &Sampling) -> Result<Trees> {
        let usual = Self::usual_replicates(sampling.sizes.iter().copied().max().unwrap_or(1));
        let replicates = sampling.replicates.or(sampling.replicate.is_none().then_some(usual));
        Sampling { replicates, ..sampling.clone() }.trees()
    }

    /// Keeps mplrs's `-maxc` at `budget`, and searches its other options alone.
    pub fn with_budget(self, budget: u64) -> Result<Self> {
        self.with_budget_rule(budget.into())
    }

    /// The same, with a budget that may depend on the size.
    pub fn with_budget_rule(self, budget: Budget) -> Result<Self> {
        Self::check(&self.workers, self.policy, Some(budget.at(self.trees.largest())))?;
        Ok(Self { budget: Some(budget), ..self })
    }

    /// Simulates every budget at the full size, however long that takes. A sketch then has the [`limits`] of
    /// a schedule.
    #[must_use]
    pub fn at_full_size(self) -> Self {
        Self { max_jobs: f64::INFINITY, ..self }
    }

    /// Reports to `progress`, and stops when it is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    /// Advice for each law, size and number of workers.
    pub fn advise(&self) -> Result<Vec<Advice>> {
        let largest = self.trees.sizes().max().filter(|_| self.max_jobs.is_infinite()).unwrap_or(1);
        limits::check("the size of a tree that is simulated in full", largest, limits::MAX_SCHEDULED_SIZE)?;
        let mut all = Vec::new();
        for group in &self.trees.groups {
            let mut simulator = Simulator::new(group, self.max_jobs, &self.progress);
            let (first, budget) = (all.len(), self.budget.as_ref().map(|budget| budget.at(group.size())));
            for &workers in &self.workers {
                all.push(match self.policy.mplrs {
                    Some(given) => mplrs::advise(&mut simulator, workers, self.policy, given, budget),
                    None => grid::advise(&mut simulator, workers, self.policy),
                }?);
            }
            if let Some(timing) = self.policy.timing {
                let useful_workers = simulator.useful_workers(self.policy, timing)?;
                all[first..].iter_mut().for_each(|advice| advice.add_times(group, timing, useful_workers));
            }
        }
        Ok(all)
    }
}

#[cfg(test)]
mod tests;
