use std::collections::BTreeMap;

use super::grid::GRID;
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
            let (trees, progress) = (trees(1_600_000, 60), Progress::default());
            Simulator::new(&trees.groups[0], max_jobs, &progress)
                .measure(30, workers, Policy::new(5))
                .unwrap()
        };
        let (full, small) = (measure(1e9), measure(1e5));
        assert_eq!((full.simulated_n, small.simulated_n), (1_600_000, 100_000));
        let error = full.efficiency_se.unwrap().hypot(small.efficiency_se.unwrap());
        assert!((full.efficiency - small.efficiency).abs() < 4.0 * error, "{full:?} {small:?}");
    }
}
