mod checkpoints;

use super::*;
use crate::statistics::Mean;
use crate::table::Table;
use crate::testing::law;

fn sweep(name: &str, n: u64, replicates: u64, budgets: &[u64]) -> Sweep {
    Sweep::new(Trees::sampled(&[law(name)], &[n], 1, 0..replicates).unwrap(), budgets).unwrap()
}

/// Whether 1,500 values could be standard normal: both bounds are four standard errors.
fn is_standard(z: &Mean) -> bool {
    z.mean.abs() < 0.104 && (z.sd().unwrap() - 1.0).abs() < 0.073
}

#[test]
fn z_has_mean_0_and_spread_1_on_trees_of_many_chunks() {
    for (name, rule) in [
        ("motzkin", Rule::Paper),
        ("harmonic:40", Rule::Paper),
        ("full:3", Rule::Mplrs),
        ("poisson", Rule::Mplrs),
    ] {
        let rows = sweep(name, 600_000, 1500, &[5, 50, 300]).with_rule(rule).rows().unwrap();
        for budget in rows[..3].iter().map(|row| row.budget) {
            let z: Mean = rows.iter().filter(|row| row.budget == budget).map(|row| row.z.unwrap()).collect();
            assert!(is_standard(&z), "{name}, {rule}, b = {budget}: {z:?}");
        }
    }
}

#[test]
fn z_from_a_nearby_law_is_rejected() {
    let claimed = &sweep("pmf:1,1.02,1", 600_000, 1, &[50]).rows().unwrap()[0];
    let z = |row: &SweepRow| (row.restarts as f64 - claimed.expected.unwrap()) / claimed.sd.unwrap();
    assert!(!is_standard(&sweep("motzkin", 600_000, 1500, &[50]).rows().unwrap().iter().map(z).collect()));
}

#[test]
fn rows_do_not_depend_on_threads() {
    let trees =
        Trees::sampled(&[law("catalan"), law("full:3")], &[1, 2, 3, 5000, 3_000_000], 2, 0..9).unwrap();
    let sweep = Sweep::new(trees, &[1, 7, 400, 1_000_000]).unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        Table::of(&pool.install(|| sweep.rows()).unwrap())
    };
    let one = on(1);
    // `full:3` rounds the sizes 2 and 3 to the same 4.
    assert_eq!(one.rows().len(), (5 + 4) * 9 * 4);
    assert!(on(3) == one && on(32) == one);
}

#[test]
fn a_summary_summarises_the_rows() {
    let sweep = sweep("geometric", 2000, 10, &[30]);
    let restarts: Vec<f64> = sweep.rows().unwrap().iter().map(|row| row.restarts as f64).collect();
    let mean = restarts.iter().sum::<f64>() / 10.0;
    let sd = (restarts.iter().map(|r| (r - mean).powi(2)).sum::<f64>() / 9.0).sqrt();
    let mut summary = Vec::new();
    sweep
        .for_each_summary(|rows| {
            summary.extend_from_slice(rows);
            Ok(())
        })
        .unwrap();
    let [row] = &summary[..] else { panic!("{summary:?}") };
    approx::assert_relative_eq!(row.sd.unwrap(), sd, max_relative = 1e-12);
    approx::assert_relative_eq!(
        row.ci_high.unwrap(),
        mean + 2.262_157_163 * sd / 10f64.sqrt(),
        max_relative = 1e-9
    );
}
