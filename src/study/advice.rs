//! Which budget to use: the best on a grid, by simulation, averaged over replicates.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::Trees;
use super::statistics::Mean;
use super::trees::{Group, Source};
use crate::search::{Policy, Scaling, simulate};
use crate::table::record;
use crate::theory::Moments;
use crate::walk::Index;
use crate::{Law, Progress, Result, Sampler, limits};

/// The budgets of a decade. Those at even steps of three are tried first.
const GRID: [u64; 6] = [10, 15, 20, 30, 50, 70];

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
            let mut bench = Bench { advisor: self, group, law: group.law(), indexes: HashMap::new() };
            for &workers in &self.workers {
                all.push(bench.advise(workers)?);
            }
        }
        Ok(all)
    }
}

/// The replicates of one group, at each size that has been needed.
struct Bench<'a> {
    advisor: &'a Advisor,
    group: &'a Group,
    law: Option<Law>,
    indexes: HashMap<u64, Vec<Index>>,
}

impl Bench<'_> {
    fn advise(&mut self, workers: u64) -> Result<Advice> {
        let (n, policy) = (self.group.size(), self.advisor.policy);
        let fixed = Policy { scaling: None, ..policy };
        let decades = (0..16).flat_map(|decade| GRID.map(|step| step * 10u64.pow(decade) / 10));
        let grid: Vec<u64> = decades.take_while(|&budget| budget < n).chain([n]).collect();
        let mut curve = BTreeMap::<usize, CurveRow>::new();
        let best = |curve: &BTreeMap<usize, CurveRow>| {
            let rows = curve.iter().map(|(&at, row)| (at, row.efficiency));
            rows.max_by(|a, b| a.1.total_cmp(&b.1)).expect("the grid is not empty")
        };

        // Down the coarse grid, until restarts alone put a budget well out of the range.
        for at in (0..grid.len()).rev().filter(|at| at % 3 == 0 || *at == grid.len() - 1) {
            let row = self.measure(grid[at], workers, fixed)?;
            let ceiling = 1.0 / (1.0 + row.restart_overhead);
            curve.insert(at, row);
            if ceiling < 0.9 * best(&curve).1 {
                break;
            }
        }
        // Then fill in beside the best budget and outside the ends of its range, until they settle.
        let (peak, low, high) = loop {
            let (peak, top) = best(&curve);
            let good = |(_, row): &(&usize, &CurveRow)| row.efficiency >= 0.99 * top;
            let low = curve.range(..=peak).rev().take_while(good).last().map_or(peak, |(&at, _)| at);
            let high = curve.range(peak..).take_while(good).last().map_or(peak, |(&at, _)| at);
            let wanted = [peak.wrapping_sub(1), peak + 1, low.wrapping_sub(1), high + 1];
            match wanted.into_iter().find(|at| *at < grid.len() && !curve.contains_key(at)) {
                Some(at) => drop(curve.insert(at, self.measure(grid[at], workers, fixed)?)),
                None => break (peak, low, high),
            }
        };

        let scaling = policy.scaling.map_or_else(|| Scaling::new(10, 1.0, 3.0), Ok)?;
        let bases = [
            (grid[peak] / scaling.scale).max(1),
            grid[peak],
            grid[peak].saturating_mul(scaling.scale).min(n),
        ];
        let scaled =
            bases.map(|base| self.measure(base, workers, Policy { scaling: Some(scaling), ..policy }));
        let scaled = scaled.into_iter().collect::<Result<Vec<_>>>()?;
        let scaled =
            scaled.iter().max_by(|a, b| a.efficiency.total_cmp(&b.efficiency)).expect("there are three");
        let row = AdviceRow {
            law: self.law.clone(),
            n,
            workers,
            budget: grid[peak],
            efficiency: curve[&peak].efficiency,
            budget_low: grid[low],
            budget_high: grid[high],
            scaled_budget: scaled.budget,
            scaled_efficiency: scaled.efficiency,
            restart_cost: policy.restart_cost,
            replicates: self.group.count(),
            seed: self.group.seed(),
        };
        // The grid's 1.5 is 1 again.
        let mut curve: Vec<CurveRow> = curve.into_values().collect();
        curve.dedup_by_key(|row| row.budget);
        Ok(Advice { row, curve })
    }

    /// The mean shares of time at one budget.
    fn measure(&mut self, budget: u64, workers: u64, policy: Policy) -> Result<CurveRow> {
        let Advisor { max_jobs, progress, .. } = self.advisor;
        let n = self.group.size();
        let rate =
            self.law.as_ref().and_then(|law| Some(Moments::new(law, budget).ok()?.rate(law, policy.rule)));
        // Sizes fall by 16 at a time, so that neighbouring budgets mostly share their trees.
        let mut shrink = 1;
        if let (Source::Sampled(_), Some(rate)) = (&self.group.source, rate) {
            while (n / shrink) as f64 * rate > *max_jobs && n / shrink / 16 >= budget.saturating_mul(1000) {
                shrink *= 16;
            }
        }
        let indexes = self.indexes(shrink)?;
        let simulated_n = indexes[0].tree.size();
        // With only a few workers, idle time is small and proportional to all of them but one.
        let share = workers as f64 * (simulated_n as f64 / n as f64).sqrt();
        let crew = (share.round() as u64).max(workers.min(32));
        let idle_scale = if crew > 1 {
            share / crew as f64 * (1.0 - 1.0 / workers as f64) / (1.0 - 1.0 / crew as f64)
        } else {
            1.0
        };

        progress.begin(simulated_n * indexes.len() as u64);
        let runs = indexes
            .par_iter()
            .with_max_len(1)
            .map(|index| simulate(index, budget, crew, policy, &mut (), progress));
        let work = (simulated_n - 1).max(1) as f64;
        let overheads: Vec<(f64, f64)> = runs
            .map(|run| {
                run.map(|run| {
                    (
                        policy.restart_cost as f64 * run.restarts as f64 / work,
                        idle_scale * run.idle as f64 / work,
                    )
                })
            })
            .collect::<Result<_>>()?;
        let mean = |part: fn(&(f64, f64)) -> f64| overheads.iter().map(part).collect::<Mean>();
        let total = mean(|(restart, idle)| 1.0 + restart + idle);
        Ok(CurveRow {
            law: self.law.clone(),
            n,
            workers,
            restart_cost: policy.restart_cost,
            budget,
            efficiency: 1.0 / total.mean,
            efficiency_se: total.standard_error().map(|error| error / (total.mean * total.mean)),
            restart_overhead: mean(|overhead| overhead.0).mean,
            idle_overhead: mean(|overhead| overhead.1).mean,
            theory_overhead: rate.map(|rate| policy.restart_cost as f64 * rate),
            simulated_n,
        })
    }

    fn indexes(&mut self, shrink: u64) -> Result<&[Index]> {
        if !self.indexes.contains_key(&shrink) {
            let mut group = self.group.clone();
            if let Source::Sampled(sampler) = &mut group.source {
                *sampler = Sampler::new(sampler.law(), sampler.size() / shrink, sampler.seed())?;
            }
            let index = |replicate| Index::new(group.tree(replicate)?, &self.advisor.progress);
            self.indexes
                .insert(shrink, group.replicates.clone().into_par_iter().map(index).collect::<Result<_>>()?);
        }
        Ok(&self.indexes[&shrink])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Schedule;
    use crate::testing::law;

    fn trees(n: u64, replicates: u64) -> Trees {
        Trees::sampled(&[law("harmonic:10")], &[n], 1, 0..replicates).unwrap()
    }

    #[test]
    fn the_advice_is_the_best_of_an_exhaustive_search() {
        let advice =
            Advisor::new(trees(200_000, 8), &[8], Policy::new(5)).unwrap().advise().unwrap().remove(0).row;
        let budgets: Vec<u64> = (0..4).flat_map(|decade| GRID.map(|step| step * 10u64.pow(decade))).collect();
        let mut time = BTreeMap::<u64, u64>::new();
        Schedule::new(trees(200_000, 8), &budgets, &[8], Policy::new(5))
            .unwrap()
            .for_each(|run| {
                *time.entry(run.row.budget).or_default() += run.row.makespan;
                Ok(())
            })
            .unwrap();
        let efficiency = |budget: u64| 199_999.0 / time[&budget] as f64;
        approx::assert_relative_eq!(advice.efficiency, efficiency(advice.budget), max_relative = 1e-12);
        for &budget in &budgets {
            assert!(efficiency(budget) <= efficiency(advice.budget));
            let in_range = (advice.budget_low..=advice.budget_high).contains(&budget);
            assert_eq!(efficiency(budget) >= 0.99 * advice.efficiency, in_range, "{budget}");
        }
    }

    #[test]
    fn a_smaller_tree_gives_the_same_shares_of_time() {
        for workers in [8, 600] {
            let measure = |max_jobs| {
                let advisor = Advisor {
                    max_jobs,
                    ..Advisor::new(trees(1_600_000, 60), &[workers], Policy::new(5)).unwrap()
                };
                let group = &advisor.trees.groups[0];
                let mut bench = Bench { advisor: &advisor, group, law: group.law(), indexes: HashMap::new() };
                bench.measure(30, workers, advisor.policy).unwrap()
            };
            let (full, small) = (measure(1e9), measure(1e5));
            assert_eq!((full.simulated_n, small.simulated_n), (1_600_000, 100_000));
            let error = full.efficiency_se.unwrap().hypot(small.efficiency_se.unwrap());
            assert!((full.efficiency - small.efficiency).abs() < 4.0 * error, "{full:?} {small:?}");
        }
    }
}
