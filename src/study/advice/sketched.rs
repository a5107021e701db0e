//! One run on a sketch whose tree has too many jobs to simulate.
//!
//! At a fixed budget, the sketch gives the restarts exactly. It also bounds the idle time: whenever a worker
//! is idle the list is empty, so a job of the chain that ends last is running (Graham, 1969,
//! doi:10.1137/0117039). Where jobs are many that bound is small, and we take half of it.
//!
//! A scaled budget mixes two or three fixed ones. In which shares, the first jobs of a simulated run show.

use std::collections::HashMap;
use std::sync::Mutex;

use super::disturbed::Disturbed;
use super::measured::{Overheads, Setting};
use crate::jobs::Cost;
use crate::search::useful_work;
use crate::search::{JobCount, Observer, Started, simulate};
use crate::threads::lock;
use crate::walk::{Index, Sketch};
use crate::{Progress, Result};

/// A run is simulated whole if it has at most so many jobs, and so many more for each worker.
const FEW_JOBS: [u64; 2] = [100_000, 200];

/// If the bound on its idle time is loose, up to so many times as many jobs are simulated.
const PATIENCE: u64 = 12;

/// The bound is tight if it spans at most this much efficiency.
const TIGHT: f64 = 0.02;

/// The counts that have been needed under one rule and cost, by a sketch's place among the replicates and the
/// budget.
#[derive(Default)]
pub(super) struct Counts(Mutex<HashMap<(usize, u64), JobCount>>);

pub(super) struct SketchRun<'a> {
    pub index: &'a Index,
    pub sketch: &'a Sketch,
    pub place: usize,
    pub counts: &'a Counts,
    pub setting: Setting,
}

/// Stops a run after so many restarts, and notes at which budget each was made.
struct Prefix {
    disturbed: Disturbed,
    left: i64,
    made: [(u64, u64); 3],
}

impl Observer for Prefix {
    const IS_BLIND: bool = true;

    fn duration(&self, node: u64, duration: u64) -> u64 {
        self.disturbed.duration(node, duration)
    }

    fn job(&mut self, job: Started) {
        self.left -= job.returned as i64;
        self.made
            .iter_mut()
            .filter(|(budget, _)| *budget == job.budget)
            .take(1)
            .for_each(|made| made.1 += job.returned);
    }

    fn has_seen_enough(&self) -> bool {
        self.left < 0
    }
}

impl SketchRun<'_> {
    fn count(&self, budget: u64) -> JobCount {
        let key = (self.place, budget.min(self.sketch.size(0)));
        let known = lock(&self.counts.0).get(&key).copied();
        let count = known.unwrap_or_else(|| JobCount::new(self.sketch, budget, self.setting.policy));
        *lock(&self.counts.0).entry(key).or_insert(count)
    }

    pub fn overheads(&self, disturbed: Disturbed, progress: &Progress) -> Result<Overheads> {
        let Setting { budget, workers, policy } = self.setting;
        let budgets = policy.budgets(budget);
        let (cost, work) = (Cost::new(policy), useful_work(&self.index.tree, policy).max(1.0));
        let largest = self.count(budgets[2]);
        let bound = (workers - 1) as f64 * largest.chain / work;
        let busy = 1.0 + (cost.of_restarts(largest.restarts as f64) + largest.output) / work;
        let is_tight = 1.0 / busy - 1.0 / (busy + bound) <= TIGHT;
        let mut limit = FEW_JOBS[0] + FEW_JOBS[1] * workers;
        if !is_tight && largest.restarts <= PATIENCE * limit {
            limit *= PATIENCE;
        }

        let mut prefix = Prefix { disturbed, left: limit as i64, made: budgets.map(|budget| (budget, 0)) };
        if largest.restarts <= limit || budgets[0] < budgets[2] {
            let outcome = simulate(self.index, budget, workers, policy, &mut prefix, progress)?;
            if !prefix.has_seen_enough() {
                return Ok(Overheads::of(outcome, cost, work));
            }
        } else {
            prefix.made[2].1 = 1;
        }
        // At a budget with R restarts in all, each one that is made accounts for 1/R of the tree.
        let made = || prefix.made.into_iter().filter(|&(_, made)| made > 0);
        let share = |(budget, made): (u64, u64)| made as f64 / self.count(budget).restarts.max(1) as f64;
        let covered: f64 = made().map(share).sum();
        let restarts = made().map(|(_, made)| made as f64).sum::<f64>() / covered;
        let output = made().map(|part| share(part) * self.count(part.0).output).sum::<f64>() / covered;
        // The workers wait for a master that cannot keep up.
        let waiting = workers as f64 * cost.of_master(restarts) - work;
        let overhead = (cost.of_restarts(restarts) + output).max(waiting);
        Ok(Overheads { restart: overhead / work, idle: bound / 2.0, is_bounded: true })
    }
}
