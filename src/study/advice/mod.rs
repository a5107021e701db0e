//! Which budget to use: the best on a grid, by simulation, averaged over replicates.

mod bench;

use bench::Bench;

use super::Trees;
use super::trees::Group;
use crate::search::Policy;
use crate::table::record;
use crate::{Law, Progress, Result, limits};

/// A run with more jobs than this is made on a smaller tree.
const MAX_JOBS: f64 = 2.5e7;

/// The most replicates: each keeps its index in memory.
const MAX_REPLICATES: u64 = 10_000;

record! {
    /// The budget to use.
    AdviceRow {
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The number of workers.
        workers: u64,
        /// The best fixed budget on the grid 1, 1.5, 2, 3, 5, 7, 10, …
        budget: u64,
        /// Its efficiency.
        efficiency: f64,
        /// The least budget of the run around it whose efficiencies are within 1% of that.
        budget_low: u64,
        /// The greatest.
        budget_high: u64,
        /// The best base for a scaled budget, of `budget` and it times or over the scale.
        scaled_budget: u64,
        /// Its efficiency.
        scaled_efficiency: f64,
        /// r.
        restart_cost: u64,
        /// The trees that were averaged.
        replicates: u64,
        /// Their seed.
        seed: Option<u64>,
    }
}

record! {
    /// One budget behind the advice. Overheads are in units of the useful work, n − 1.
    CurveRow {
        /// As in [`AdviceRow`].
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The number of workers.
        workers: u64,
        /// r.
        restart_cost: u64,
        /// b.
        budget: u64,
        /// 1/(1 + `restart_overhead` + `idle_overhead`).
        efficiency: f64,
        /// Its standard error over the replicates.
        efficiency_se: Option<f64>,
        /// The mean time spent on restarts.
        restart_overhead: f64,
        /// The mean idle time.
        idle_overhead: f64,
        /// Theorem 1's restart overhead, r/μ_b.
        theory_overhead: Option<f64>,
        /// The size that was simulated. Where it is below `n`, the row is an estimate by scaling.
        simulated_n: u64,
    }
}

/// The advice for one law, size and number of workers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Advice {
    /// The conclusion.
    pub row: AdviceRow,
    /// The budgets that were tried, ascending.
    pub curve: Vec<CurveRow>,
}

/// Finds the budget that makes a search most efficient.
///
/// A budget that would make over 25 million jobs of a sampled tree is tried on a tree k² times smaller with
/// k times fewer workers, where the shares of time are the same in the Brownian limit.
#[derive(Clone, Debug)]
pub struct Advisor {
    trees: Trees,
    workers: Vec<u64>,
    policy: Policy,
    max_jobs: f64,
    progress: Progress,
}

impl Advisor {
    /// The advice is for a fixed budget. The policy's scaling is what it is compared with: by default,
    /// scale 10 with low 1 and high 3.
    pub fn new(trees: Trees, workers: &[u64], policy: Policy) -> Result<Self> {
        policy.check(trees.sizes().max().unwrap_or(1), workers)?;
        let replicates = trees.groups.iter().map(Group::count).max().unwrap_or(1);
        limits::check("the number of replicates for advice", replicates, MAX_REPLICATES)?;
        Ok(Self {
            trees,
            workers: workers.to_vec(),
            policy,
            max_jobs: MAX_JOBS,
            progress: Progress::default(),
        })
    }

    /// Simulates every budget at the full size, however long that takes.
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
        let mut all = Vec::new();
        for group in &self.trees.groups {
            let mut bench = Bench::new(self, group);
            for &workers in &self.workers {
                all.push(bench.advise(workers)?);
            }
        }
        Ok(all)
    }
}
