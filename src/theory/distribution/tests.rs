use std::collections::BTreeMap;

use approx::assert_relative_eq;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::*;
use crate::testing::{Plain, law, shapes};
use crate::theory::restarts;

const RULES: [Rule; 2] = [Rule::Paper, Rule::Mplrs];

fn found(name: &str, n: u64, budget: u64, rule: Rule) -> Distribution {
    distribution(&law(name), n, budget, rule, &Progress::default()).unwrap()
}

#[test]
fn it_equals_the_enumeration_of_all_small_trees() {
    for (name, weights, n) in [
        ("motzkin", &[1, 1, 1][..], 9),
        ("pmf:7,6,3,2", &[7, 6, 3, 2], 8),
        ("full:3", &[2, 0, 0, 1], 13),
        ("pmf:7,0,0,1,0,1", &[7, 0, 0, 1, 0, 1], 14),
    ] {
        let trees = shapes(&law(name), n as usize);
        for (budget, rule) in (1..=n + 1).flat_map(|budget| RULES.map(|rule| (budget, rule))) {
            let mut counts = BTreeMap::<u64, i64>::new();
            for (degrees, _) in &trees {
                let weight: i64 = degrees.iter().map(|&degree| weights[degree as usize]).product();
                *counts.entry(Plain::new(degrees).restarts(budget, rule)).or_default() += weight;
            }
            let share = |weight: i64| {
                BigRational::new(weight.into(), counts.values().sum::<i64>().into()).to_f64().unwrap()
            };
            let rows = Vec::from_iter(found(name, n, budget, rule).rows());
            let ends = [rows[0].restarts, rows[rows.len() - 1].restarts];
            assert_eq!(ends, [counts.keys().next(), counts.keys().last()].map(|count| *count.unwrap()));
            for DistributionRow { restarts, p, tail, .. } in rows {
                let weights = [
                    counts.get(&restarts).map_or(0, |&own| own),
                    counts.range(restarts..).map(|count| count.1).sum(),
                ];
                assert_relative_eq!(p.unwrap(), share(weights[0]), max_relative = 1e-12, epsilon = 0.0);
                assert_relative_eq!(tail.unwrap(), share(weights[1]), max_relative = 1e-12);
            }
        }
    }
}

#[test]
fn all_reference_values() {
    let lines = Vec::from_iter(include_str!("../../../tests/data/distribution.csv").lines().skip(1));
    let cells = Vec::from_iter(lines.iter().map(|line| Vec::from_iter(line.split(','))));
    assert!(cells.len() > 100);
    for case in cells.chunk_by(|one, other| one[..3] == other[..3]) {
        let exact = found(case[0][0], case[0][1].parse().unwrap(), case[0][2].parse().unwrap(), Rule::Paper);
        for cells in case {
            let row = exact.rows().find(|row| row.restarts.to_string() == cells[3]).unwrap();
            assert_relative_eq!(row.p.unwrap(), cells[4].parse().unwrap(), max_relative = 1e-9);
        }
    }
}

/// Every cell that `fast` shows has six digits, and it has all that are promised unless it `may_lack` some.
fn assert_agrees(fast: &Distribution, plain: &Distribution, may_lack: bool, what: &str) {
    for row in plain.rows() {
        match fast.rows().nth(row.restarts.wrapping_sub(fast.first) as usize) {
            Some(ours) => {
                for (ours, theirs) in [(ours.p, row.p), (ours.tail, row.tail)] {
                    let theirs = theirs.unwrap();
                    let is_right = ours.map_or(may_lack || theirs < PROMISED, |ours| {
                        (ours - theirs).abs() <= TOLERANCE * theirs
                    });
                    assert!(is_right, "{what}, r = {}: {ours:?}, not {theirs}", row.restarts);
                }
            }
            None => assert!(row.p.unwrap() < PROMISED, "{what} lacks r = {}", row.restarts),
        }
    }
}

#[test]
fn both_fourier_methods_equal_the_plain_sums() {
    for name in ["motzkin", "poisson", "full:3", "harmonic:10", "power:2.5", "stable:1.7"] {
        for (budget, rule) in
            [2, 9, 30, 150, 301, 590].into_iter().flat_map(|budget| RULES.map(|rule| (budget, rule)))
        {
            let (law, progress, what) =
                (law(name), Progress::default(), format!("{name}, b = {budget}, {rule}"));
            let case = Case::checked(&law, 604, budget, rule).unwrap();
            let plain = Distribution::new(case, &small::estimate(case, &progress).unwrap());
            // There the thinning of so small a tree's hubs loses digits, and the sums take over.
            let may_lack = law.tail().is_some() && rule == Rule::Mplrs && budget > 9;
            match by_fourier(case, PATIENT, &progress) {
                Ok(fast) => assert_agrees(&fast, &plain, may_lack, &what),
                Err(error) => assert!(may_lack, "{what}: {error}"),
            }
        }
    }
}

#[test]
fn a_jobs_returns_by_the_contour_equal_those_by_the_walk() {
    for (name, n, budget) in
        [("harmonic:10", 1_000_000, 12_000), ("full:3", 100_000, 40_000), ("power:2.5", 4000, 700)]
    {
        let law = law(name);
        let case = Case::checked(&law, n, budget, Rule::Paper).unwrap();
        let fast = job::returned(case, &Progress::default()).unwrap();
        let plain = job::returned_by_walk(case, fast.len() as u64);
        // Each step of the walk adds a rounding.
        let peak = plain.iter().copied().fold(0.0, f64::max);
        assert!(
            fast[..99] != plain[..99]
                && fast.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-15 * budget as f64 * peak),
            "{name}"
        );
    }
}

#[test]
fn large_trees_have_the_exact_moments() {
    for (name, n, budget, rule) in [
        ("catalan", 100_000, 50_000, Rule::Paper),
        ("harmonic:10", 100_000, 9000, Rule::Mplrs),
        ("full-binary", 100_001, 3000, Rule::Paper),
        ("geometric", 1_000_000, 5000, Rule::Mplrs),
        ("full:5", 100_000_001, 46, Rule::Paper),
        ("power:2.5", 20_000, 100, Rule::Paper),
        ("stable:1.5", 20_000, 4000, Rule::Mplrs),
    ] {
        let exact = found(name, n, budget, rule);
        assert!(exact.keeps_promise(), "{name}");
        let mean_of = |value: &dyn Fn(f64) -> f64| {
            exact.chances().unwrap().map(|(r, p)| p * value(r as f64)).sum::<f64>()
        };
        let moments = restarts(&law(name), n, budget, rule).unwrap();
        let z = |r: f64| (r - moments.mean) / moments.sd.unwrap();
        for (power, expected) in [(0, 1.0), (1, 0.0), (2, 1.0), (3, moments.skewness.unwrap())] {
            approx::assert_abs_diff_eq!(mean_of(&|r| z(r).powi(power)), expected, epsilon = 3e-6);
        }
    }
}

#[test]
fn what_is_out_of_reach_is_refused_by_its_limit() {
    for (n, budget, cause) in
        [(1e12, 1e11, "σ√n"), (1e12, 1e8, "the budget"), (1e15, 50.0, "standard deviation")]
    {
        let refused =
            distribution(&law("poisson"), n as u64, budget as u64, Rule::Paper, &Progress::default());
        assert!(matches!(refused, Err(Error::Limit(message)) if message.contains(cause)), "{cause}");
    }
}
