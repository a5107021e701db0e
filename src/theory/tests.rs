use approx::assert_relative_eq;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::*;
use crate::testing::law;
use crate::{Error, Progress, limits};

fn rows(name: &str, budgets: &[u64], method: Method) -> Vec<TheoryRow> {
    super::mu_table(&law(name), budgets, method, &Progress::default()).unwrap()
}

fn table(name: &str, max: u64) -> Vec<SizeRow> {
    sizes(&law(name), max, &Progress::default()).unwrap().collect()
}

#[test]
fn all_reference_values() {
    let lines: Vec<Vec<&str>> =
        include_str!("../../tests/data/mu.csv").lines().map(|l| l.split(',').collect()).collect();
    assert_eq!(lines.len(), 111);
    for line in &lines[1..] {
        for method in [Method::Auto, Method::Contour] {
            let row = &rows(line[0], &[line[1].parse().unwrap()], method)[0];
            assert_relative_eq!(row.mu, line[2].parse().unwrap(), max_relative = 1e-12);
            assert_relative_eq!(row.gamma, line[3].parse().unwrap(), max_relative = 1e-9);
        }
    }
}

#[test]
fn dp_and_contour_agree_on_awkward_laws() {
    for (name, top) in [
        ("catalan", 20_000),
        ("full:7", 5000),
        ("full:1000", 5000),
        ("harmonic:40", 3000),
        ("harmonic:1000", 1500),
        ("harmonic:10000", 700),
        ("pmf:7,0,0,1,0,1", 3000),
        ("pmf:0.5,0,0.5,1e-12", 5000),
        ("pmf:2,0.001,0,1", 5000),
        ("pmf:1e-9,1,1e-9", 50_000),
        ("pmf:1e-3,1,1e-3", 50_000),
    ] {
        let budgets = [top, 1, 2, 3, 14, 300, top - 1];
        for (dp, contour) in
            rows(name, &budgets, Method::Dp).iter().zip(rows(name, &budgets, Method::Contour))
        {
            assert_eq!((dp.method, contour.method), (Method::Dp, Method::Contour));
            assert!(dp.dropped.unwrap() < 1e-12 * dp.mu);
            assert_relative_eq!(dp.mu, contour.mu, max_relative = 1e-11);
            // While b ≤ K, n nearly fixes R_n of a full K-ary tree, and γ is a small difference.
            let epsilon = if name == "full:1000" { 1e-10 } else { 0.0 };
            assert_relative_eq!(dp.gamma, contour.gamma, max_relative = 1e-9, epsilon = epsilon);
        }
    }
}

#[test]
fn the_dropped_mass_bounds_the_error() {
    let law = law("motzkin");
    let exact: f64 = dp::KilledWalk::new(&law, 2000, 0.0).sum();
    let mut crude = dp::KilledWalk::new(&law, 2000, 1e-4);
    let lost = exact - crude.by_ref().sum::<f64>();
    assert!(lost > 1e-6 && lost <= crude.dropped, "{lost} of {}", crude.dropped);
}

#[test]
fn huge_budgets_follow_the_refined_lemma() {
    for name in ["full:50", "harmonic:1000", "kary:5", "pmf:0.5,0,0.5,1e-12", "pmf:1,50,1"] {
        let (law, b) = (law(name), limits::MAX_BUDGET);
        assert_relative_eq!(
            mu(&law, b).unwrap(),
            asymptotics::mu(&law, b) + asymptotics::mu_correction(&law),
            max_relative = 1e-12
        );
    }
}

/// The coefficients of T = z φ(T), by Lagrange inversion in exact arithmetic.
fn rational_sizes(weights: &[i64], max: usize) -> Vec<BigRational> {
    let total: i64 = weights.iter().sum();
    let mut power = vec![BigRational::one()];
    let size = |t: usize| {
        let term = |k: usize, i: usize| {
            power.get(k - i).map(|c| c * BigRational::new(weights[i].into(), total.into()))
        };
        let next = (0..max).map(|k| (0..weights.len().min(k + 1)).filter_map(|i| term(k, i)).sum()).collect();
        power = next;
        &power[t - 1] / BigRational::from_integer(t.into())
    };
    (1..=max).map(size).collect()
}

#[test]
fn small_sizes_equal_exact_rationals() {
    for weights in [&[1, 1, 1][..], &[6, 0, 0, 1, 0, 1], &[7, 6, 3, 2], &[3, 0, 0, 0, 1]] {
        let name = format!("pmf:{}", weights.iter().map(i64::to_string).collect::<Vec<_>>().join(","));
        let mut tail = BigRational::one();
        for (row, p) in table(&name, 40).iter().zip(rational_sizes(weights, 40)) {
            assert_eq!(row.p == 0.0, p.is_zero(), "{name} at {}", row.t);
            assert_relative_eq!(row.p, p.to_f64().unwrap(), max_relative = 1e-13);
            assert_relative_eq!(row.tail, tail.to_f64().unwrap(), max_relative = 1e-13);
            tail -= p;
        }
    }
}

/// ln k! less k ln k − k. The large parts cancel by hand in the closed forms below.
fn stirling_rest(k: u64) -> f64 {
    let x = k as f64;
    match k {
        0 => 0.0,
        1..50 => libm::lgamma(x + 1.0) - x * x.ln() + x,
        _ => {
            0.5 * (std::f64::consts::TAU * x).ln() + 1.0 / (12.0 * x) - 1.0 / (360.0 * x.powi(3))
                + 1.0 / (1260.0 * x.powi(5))
        }
    }
}

/// C(km, m) k^−m (1 − 1/k)^((k−1)m).
fn binomial_peak(k: u64, m: u64) -> f64 {
    (stirling_rest(k * m) - stirling_rest(m) - stirling_rest((k - 1) * m)).exp()
}

#[test]
fn sizes_equal_the_catalan_fuss_catalan_and_borel_laws() {
    type Form = fn(u64) -> f64;
    let forms: [(&str, Form); 4] = [
        ("catalan", |t| binomial_peak(2, t) / (t + 1) as f64),
        ("kary:3", |t| binomial_peak(3, t) * 2.0 / (2 * t + 1) as f64),
        ("full:3", |t| {
            if t % 3 == 1 { binomial_peak(3, t / 3) * 2.0 / 3.0 / (2 * (t / 3) + 1) as f64 } else { 0.0 }
        }),
        ("poisson", |t| (-stirling_rest(t)).exp() / t as f64),
    ];
    for (name, form) in forms {
        for row in table(name, 300_000) {
            assert_relative_eq!(row.p, form(row.t), max_relative = 1e-11, epsilon = 0.0);
            if name == "catalan" {
                assert_relative_eq!(row.tail, 2.0 * binomial_peak(2, row.t), max_relative = 1e-11);
            }
        }
    }
}

#[test]
fn inversion_equals_the_killed_walk_on_awkward_laws() {
    let sparse = format!("pmf:100{},1,1", ",0".repeat(59));
    for name in
        ["harmonic:300", "pmf:2,0.0001,0,1", "pmf:0.5,0,0.5,1e-12", "pmf:1e-6,1,1e-6", "full:100", &sparse]
    {
        let max = if name == "harmonic:300" { 2500 } else { 9000 };
        for (row, p) in table(name, max).iter().zip(dp::KilledWalk::new(&law(name), max, 1e-290)) {
            assert_relative_eq!(row.p, p, max_relative = 1e-10, epsilon = 0.0);
        }
    }
}

#[test]
fn the_theta_law_is_continuous_and_has_its_mean() {
    assert_relative_eq!(
        asymptotics::theta_cdf(1.0),
        asymptotics::theta_cdf(1.0 - 1e-15),
        max_relative = 1e-13
    );
    let mean: f64 =
        (0..6000).map(|i| 1.0 - asymptotics::theta_cdf((f64::from(i) + 0.5) / 1000.0)).sum::<f64>() / 1000.0;
    assert_relative_eq!(mean, (std::f64::consts::PI / 2.0).sqrt(), max_relative = 1e-10);
}

#[test]
fn a_star_has_its_theory_below_the_hubs_degree() {
    let hub = 1_000_000;
    let star =
        crate::Tree::from_degrees([hub].into_iter().chain((0..hub).map(|_| 0))).unwrap().law().unwrap();
    approx::assert_relative_eq!(mu(&star, 500_001).unwrap(), 1.5, max_relative = 1e-9);
    assert!(matches!(mu(&star, 1_000_000_000), Err(Error::Limit(_))));
}

#[test]
fn heavy_tails_have_their_reference_values() {
    let lines = Vec::from_iter(include_str!("../../tests/data/mu-heavy.csv").lines().skip(1));
    assert_eq!(lines.len(), 16);
    for cells in lines.iter().map(|line| Vec::from_iter(line.split(','))) {
        let row = &rows(cells[0], &[cells[1].parse().unwrap()], Method::Contour)[0];
        assert_relative_eq!(row.mu, cells[2].parse().unwrap(), max_relative = 1e-12);
    }
}

#[test]
fn dp_and_contour_agree_on_heavy_tails() {
    for name in
        ["power:2.05", "power:2.999999", "power:3", "power:4", "power:12", "stable:1.1", "stable:1.999"]
    {
        let budgets = [400, 1, 2, 3, 37];
        for (dp, contour) in
            rows(name, &budgets, Method::Dp).iter().zip(rows(name, &budgets, Method::Contour))
        {
            assert_relative_eq!(dp.mu, contour.mu, max_relative = 1e-11);
            assert_relative_eq!(dp.gamma, contour.gamma, max_relative = 1e-8);
        }
    }
}

#[test]
fn heavy_tails_have_their_sizes_and_asymptotes() {
    for row in table("power:2.5", 1300).iter().zip(dp::KilledWalk::new(&law("power:2.5"), 1300, 0.0)) {
        assert_relative_eq!(row.0.p, row.1, max_relative = 1e-10);
    }
    let last = table("stable:1.5", 30_000).pop().unwrap();
    let far = &rows("stable:1.5", &[limits::MAX_BUDGET], Method::Auto)[0];
    for ratio in [last.p / last.p_asymptotic, last.tail / last.tail_asymptotic, far.mu / far.mu_asymptotic] {
        assert_relative_eq!(ratio, 1.0, max_relative = 5e-3);
    }
}
