use approx::assert_relative_eq;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::testing::{Plain, law, log_uniform, rng, shapes};

const RULES: [Rule; 2] = [Rule::Paper, Rule::Mplrs];

fn assert_close(found: Restarts, mean: f64, sd: f64, what: &str) {
    let is_close = (found.mean - mean).abs() <= 1e-9 * mean
        && found.sd.is_some_and(|found| (found - sd).abs() <= 1e-6 * sd);
    assert!(is_close, "{what}: {found:?}, not {mean} and {sd}");
}

#[test]
fn all_reference_values() {
    let lines = Vec::from_iter(include_str!("../../../tests/data/finite.csv").lines().skip(1));
    assert!(lines.len() > 40);
    for line in lines.into_iter() {
        let cells = Vec::from_iter(line.split(','));
        let (law, n, budget, rule) =
            (law(cells[0]), cells[1].parse().unwrap(), cells[2].parse().unwrap(), cells[3].parse().unwrap());
        assert_close(
            quick_restarts(&law, n, budget, rule).expect(line),
            cells[4].parse().unwrap(),
            cells[5].parse().unwrap(),
            line,
        );
    }
}

#[test]
fn series_and_contour_equal_the_enumeration_of_all_trees() {
    for (weights, largest) in
        [(&[1, 1, 1][..], 9), (&[7, 6, 3, 2], 8), (&[2, 0, 0, 1], 13), (&[7, 0, 0, 1, 0, 1], 14)]
    {
        let law =
            Law::from_weights(&Vec::from_iter(weights.iter().map(|&weight| f64::from(weight)))).unwrap();
        for n in (1..=largest).filter(|&n| law.next_size(n).unwrap() == n) {
            let weight = |degrees: &[u32]| {
                BigRational::from_integer(
                    degrees.iter().map(|&degree| i64::from(weights[degree as usize])).product::<i64>().into(),
                )
            };
            let trees = Vec::from_iter(
                shapes(&law, n as usize).iter().map(|(degrees, _)| (Plain::new(degrees), weight(degrees))),
            );
            for (budget, rule) in (1..=n + 1).flat_map(|budget| RULES.map(|rule| (budget, rule))) {
                let mut sums = [0, 1, 2, 3].map(|_| BigRational::zero());
                for (tree, weight) in &trees {
                    let count = tree.restarts(budget, rule);
                    (0..).zip(&mut sums).for_each(|(power, sum)| {
                        *sum += weight * BigRational::from_integer(count.pow(power).into())
                    });
                }
                let mean = &sums[1] / &sums[0];
                let variance = &sums[2] / &sums[0] - &mean * &mean;
                let third = &sums[3] / &sums[0] - &mean * (&variance + &variance + &variance + &mean * &mean);
                let [mean, variance, third] = [mean, variance, third].map(|exact| exact.to_f64().unwrap());
                let (case, what) = (
                    Case { law: &law, n, budget, rule, is_skewed: true },
                    format!("{law}, n = {n}, b = {budget}, {rule}"),
                );
                let around = (variance > 0.0).then(|| by_contour(case, QUICK, &Progress::default()));
                for found in around.into_iter().chain([restarts(&law, n, budget, rule)]) {
                    let found = found.expect(&what);
                    assert_close(found, mean, variance.sqrt(), &what);
                    let error = found.skewness.map(|skewness| (skewness - third / variance.powf(1.5)).abs());
                    assert!(error.map_or(variance == 0.0, |error| error < 1e-6), "{what}: {found:?}");
                }
            }
        }
    }
}

const AWKWARD: [&str; 14] = [
    "power:2.5",
    "power:3",
    "stable:1.9",
    "catalan",
    "geometric",
    "harmonic:40",
    "harmonic:300",
    "full-binary",
    "full:20",
    "pmf:7,0,0,1,0,1",
    "pmf:2,0.001,0,1",
    "pmf:0.5,0,0.5,1e-6",
    "pmf:1,50,1",
    "pmf:1e-4,1,1e-4",
];

/// A size up to `largest` and a budget, which is often just short of dividing it.
fn edge(rng: &mut rand_pcg::Pcg64Mcg, law: &Law, largest: u64) -> (u64, u64) {
    let n = law.next_size(30 + log_uniform(rng, largest - 100).max(log_uniform(rng, largest - 100))).unwrap();
    (
        n,
        if rng.random() {
            log_uniform(rng, n - 2)
        } else {
            ((n - 1 - log_uniform(rng, 20)) / log_uniform(rng, 40)).max(2)
        },
    )
}

#[test]
fn the_contour_gives_what_the_series_does_or_nothing() {
    let (mut rng, progress) = (rng(1), Progress::default());
    let (mut refused, mut skewed) = (0, 0);
    for _ in 0..60 {
        let law = law(AWKWARD.choose(&mut rng).unwrap());
        let ((n, budget), rule) = (edge(&mut rng, &law, 1000), *RULES.choose(&mut rng).unwrap());
        let (case, what) = (
            Case { law: &law, n, budget, rule, is_skewed: true },
            format!("{law}, n = {n}, b = {budget}, {rule}"),
        );
        match (
            agreed(case, series::estimates(case, Arithmetic::Sums, &progress).unwrap()),
            by_contour(case, QUICK, &progress),
        ) {
            (Ok(Restarts { mean, sd: Some(sd), skewness }), Ok(found)) if found.sd.is_some() => {
                assert_close(found, mean, sd, &what);
                let both = skewness.zip(found.skewness);
                assert!(both.is_none_or(|(one, other)| (one - other).abs() < 1e-6), "{what}: {both:?}");
                skewed += usize::from(both.is_some());
            }
            (Ok(series), Ok(found)) => assert_relative_eq!(series.mean, found.mean, max_relative = 1e-9),
            _ => refused += 1,
        }
    }
    assert!(refused < 20 && skewed > 25, "{refused} {skewed}");
}

#[test]
fn the_fft_gives_what_the_sums_do_or_nothing() {
    let (progress, mut complete) = (Progress::default(), 0);
    for name in ["harmonic:40", "catalan", "full:7", "pmf:1,1e4,1", "power:2.5", "poisson"] {
        let law = law(name);
        let n = law.next_size(4000).unwrap();
        for (budget, rule) in
            [2, 30, 500, 2000, 3500, n - 40, n - 9].into_iter().zip([Rule::Paper, Rule::Mplrs].iter().cycle())
        {
            let case = Case { law: &law, n, budget, rule: *rule, is_skewed: false };
            let [fft, sums] = [Arithmetic::Fourier, Arithmetic::Sums]
                .map(|by| agreed(case, series::estimates(case, by, &progress).unwrap()));
            if let (Ok(fft), Ok(sums)) = (fft, sums) {
                approx::assert_relative_eq!(fft.mean, sums.mean, max_relative = 1e-9);
                if let Some((found, sd)) = fft.sd.zip(sums.sd) {
                    approx::assert_relative_eq!(found, sd, max_relative = 1e-6);
                    complete += 1;
                }
            }
        }
    }
    assert!(complete > 21, "it served only {complete} of the 42 cases");
}

#[test]
fn ordinary_laws_are_within_reach_at_every_size() {
    let mut rng = rng(2);
    for _ in 0..80 {
        let law =
            law(["catalan", "motzkin", "full-binary", "full:3", "harmonic:10", "harmonic:40", "power:2.5"]
                .choose(&mut rng)
                .unwrap());
        let ((n, budget), rule) = (edge(&mut rng, &law, limits::MAX_SIZE), *RULES.choose(&mut rng).unwrap());
        let found = quick_restarts(&law, n, budget, rule).filter(|found| found.sd.is_some());
        let found = found.unwrap_or_else(|| panic!("{law}, n = {n}, b = {budget}, {rule}"));
        let limit = Moments::new(&law, budget).unwrap();
        if law.tail().is_none() && n / 1_000_000_000 > budget.max(10_000) {
            assert_close(
                found,
                n as f64 * limit.rate(&law, rule),
                (n as f64).sqrt() * limit.gamma(&law, rule),
                law.name(),
            );
        }
    }
}

#[test]
fn a_periodic_law_keeps_its_digits_where_b_is_nearly_n() {
    let at = |n: u64| restarts(&law("full-binary"), n, n - 5, Rule::Paper).unwrap();
    let (moderate, huge) = (at(100_000_001), at(3_726_270_843));
    assert!((moderate.mean - huge.mean).abs() < 1e-7 && (1.0..5.0).contains(&huge.mean) && huge.sd.is_some());
}
