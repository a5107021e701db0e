//! The search of the grid, and the simulations behind it.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;

use super::{Advice, AdviceRow, Advisor, CurveRow};
use crate::search::{Policy, Scaling, simulate};
use crate::study::statistics::Mean;
use crate::study::trees::{Group, Source};
use crate::theory::Moments;
use crate::walk::Index;
use crate::{Law, Result, Sampler};

/// The budgets of a decade. Those at even steps of three are tried first.
const GRID: [u64; 6] = [10, 15, 20, 30, 50, 70];

/// The replicates of one group, at each size that has been needed.
pub(super) struct Bench<'a> {
    advisor: &'a Advisor,
    group: &'a Group,
    law: Option<Law>,
    indexes: HashMap<u64, Vec<Index>>,
}

impl<'a> Bench<'a> {
    pub fn new(advisor: &'a Advisor, group: &'a Group) -> Self {
        Self { advisor, group, law: group.law(), indexes: HashMap::new() }
    }

    pub fn advise(&mut self, workers: u64) -> Result<Advice> {
        let (n, policy) = (self.group.size(), self.advisor.policy);
        let fixed = Policy { scaling: None, ..policy };
        let decades = (0..16).flat_map(|decade| GRID.map(|step| step * 10u64.pow(decade) / 10));
        let grid: Vec<u64> = decades.take_while(|&budget| budget < n).chain([n]).collect();
        // The grid and the scaled bases can each name b = 1 twice, and it is the slowest to simulate.
        let mut known = HashMap::<_, CurveRow>::new();
        let mut measure = |budget: u64, policy: Policy| -> Result<CurveRow> {
            Ok(match known.entry((budget, policy.scaling.is_some())) {
                Entry::Occupied(row) => row.get().clone(),
                Entry::Vacant(slot) => slot.insert(self.measure(budget, workers, policy)?).clone(),
            })
        };
        let mut curve = BTreeMap::<usize, CurveRow>::new();
        let best = |curve: &BTreeMap<usize, CurveRow>| {
            let rows = curve.iter().map(|(&at, row)| (at, row.efficiency));
            rows.max_by(|a, b| a.1.total_cmp(&b.1)).expect("the grid is not empty")
        };

        // Down the coarse grid, until restarts alone put a budget well out of the range.
        for at in (0..grid.len()).rev().filter(|at| at % 3 == 0 || *at == grid.len() - 1) {
            let row = measure(grid[at], fixed)?;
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
                Some(at) => drop(curve.insert(at, measure(grid[at], fixed)?)),
                None => break (peak, low, high),
            }
        };

        let scaling = policy.scaling.map_or_else(|| Scaling::new(10, 1.0, 3.0), Ok)?;
        let bases = [
            (grid[peak] / scaling.scale).max(1),
            grid[peak],
            grid[peak].saturating_mul(scaling.scale).min(n),
        ];
        let scaled = bases.map(|base| measure(base, Policy { scaling: Some(scaling), ..policy }));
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
            self.advisor.progress.begin(group.size().saturating_mul(group.count()));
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
    use crate::study::{Schedule, Trees};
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
                let mut bench = Bench::new(&advisor, group);
                bench.measure(30, workers, advisor.policy).unwrap()
            };
            let (full, small) = (measure(1e9), measure(1e5));
            assert_eq!((full.simulated_n, small.simulated_n), (1_600_000, 100_000));
            let error = full.efficiency_se.unwrap().hypot(small.efficiency_se.unwrap());
            assert!((full.efficiency - small.efficiency).abs() < 4.0 * error, "{full:?} {small:?}");
        }
    }
}
