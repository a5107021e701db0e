//! The search for the best budget: down a coarse grid, and then around the best.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};

use super::measured::Setting;
use super::rows::{AS_GOOD, Advice, CurveRow, Rival};
use super::simulator::Simulator;
use crate::Result;
use crate::jobs::{Cost, Policy, Scaling};

/// The budgets of a decade. Those at even steps of three are tried first.
pub(super) const GRID: [u64; 6] = [10, 15, 20, 30, 50, 70];

/// Budgets far above the best are left out if a tree has over so many times more nodes than a run may have jobs.
/// That is 2·10⁸ nodes, from which each further budget costs some tenths of a second.
const LARGE: f64 = 8.0;

/// Whether the search for the best budget may start as high as this one. The longest chain of jobs in a Galton-Watson
/// tree takes about √(n b), and the other workers may have to wait for it.
fn is_worth_trying(simulator: &Simulator, setting: Setting) -> bool {
    let n = simulator.group.size() as f64;
    let rate = simulator.rate_of(setting).filter(|_| n > LARGE * simulator.max_jobs);
    let idle = setting.workers as f64 * (setting.budget as f64 / n).sqrt();
    rate.is_none_or(|rate| idle <= 2.0 * (1.0 + Cost::new(setting.policy).of_restarts(rate)))
}

pub(super) fn advise(simulator: &mut Simulator, workers: u64, policy: Policy) -> Result<Advice> {
    let (group, n) = (simulator.group, simulator.group.size());
    let fixed = Policy { scaling: None, ..policy };
    let decades = (0..16).flat_map(|decade| GRID.map(|step| step * 10u64.pow(decade) / 10));
    let grid: Vec<u64> = decades.take_while(|&budget| budget < n).chain([n]).collect();
    // The grid names b = 1 twice, and it is the slowest to simulate.
    let mut known = HashMap::<_, CurveRow>::new();
    let coarse = Vec::from_iter((0..grid.len()).filter(|at| at % 3 == 0 || *at == grid.len() - 1));
    let is_tried =
        |&at: &usize| is_worth_trying(simulator, Setting { budget: grid[at], workers, policy: fixed });
    let (lower, higher) = coarse.split_at(coarse.iter().rposition(is_tried).unwrap_or(0) + 1);
    simulator.memorise(&grid[..higher.first().map_or(grid.len(), |at| at + 1)], workers)?;
    let mut measure = |budget: u64| -> Result<CurveRow> {
        let best = known.values().map(|row| row.efficiency_mean).fold(0.0, f64::max);
        Ok(match known.entry(budget) {
            Entry::Occupied(row) => row.get().clone(),
            Entry::Vacant(slot) => {
                slot.insert(simulator.measure(Setting { budget, workers, policy: fixed }, best)?).clone()
            }
        })
    };
    let mut curve = BTreeMap::<usize, CurveRow>::new();
    let best = |curve: &BTreeMap<usize, CurveRow>| {
        let rows = curve.iter().map(|(&at, row)| (at, row.efficiency_mean));
        rows.max_by(|a, b| a.1.total_cmp(&b.1)).expect("the grid is not empty")
    };

    // Down the coarse grid, until restarts alone put a budget well out of the range.
    for &at in lower.iter().rev() {
        let row = measure(grid[at])?;
        let ceiling = 1.0 / (1.0 + row.restart_overhead);
        curve.insert(at, row);
        if ceiling < 0.9 * best(&curve).1 {
            break;
        }
    }
    // That was only a guess at where to start, so go up too, until half of the efficiency is lost.
    for &at in higher {
        if curve.values().next_back().is_some_and(|top| top.efficiency_mean < 0.5 * best(&curve).1) {
            break;
        }
        curve.insert(at, measure(grid[at])?);
    }
    // Then fill in beside the best budget and outside the ends of its range, until they settle.
    let peak = loop {
        let (peak, top) = best(&curve);
        let good = |(_, row): &(&usize, &CurveRow)| row.efficiency_mean >= AS_GOOD * top;
        let low = curve.range(..=peak).rev().take_while(good).last().map_or(peak, |(&at, _)| at);
        let high = curve.range(peak..).take_while(good).last().map_or(peak, |(&at, _)| at);
        // A larger budget is quicker to simulate, and may move the peak.
        let wanted = [peak + 1, peak.wrapping_sub(1), low.wrapping_sub(1), high + 1];
        match wanted.into_iter().find(|at| *at < grid.len() && !curve.contains_key(at)) {
            Some(at) => drop(curve.insert(at, measure(grid[at])?)),
            None => break peak,
        }
    };

    let scaling = policy.scaling.map_or_else(|| Scaling::new(10, 1.0, 3.0), Ok)?;
    let bases =
        [(grid[peak] / scaling.scale).max(1), grid[peak], grid[peak].saturating_mul(scaling.scale).min(n)];
    let scaled = Policy { scaling: Some(scaling), ..policy };
    let bases = simulator.promising(&bases.map(|budget| Setting { budget, workers, policy: scaled }))?;
    let scaled = bases.into_iter().map(|base| simulator.measure(base, 0.0)).collect::<Result<Vec<_>>>()?;
    let scaled = scaled.into_iter().max_by(|a, b| a.efficiency_mean.total_cmp(&b.efficiency_mean));
    // The grid's 1.5 is 1 again.
    let mut curve: Vec<CurveRow> = curve.into_values().collect();
    curve.dedup_by_key(|row| row.budget);
    let peak = curve.partition_point(|row| row.budget < grid[peak]);
    Ok(Advice::new(group, curve, peak, Rival::Scaled(scaled.expect("one is the best"))))
}
