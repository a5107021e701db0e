use std::collections::BTreeMap;

use super::grid::GRID;
use super::measured::{Setting, is_better};
use super::*;
use crate::study::{Model, PolicyOptions, Scaling, Schedule, Trees};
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
fn leaving_out_budgets_far_above_the_best_changes_no_advice() {
    for (name, workers, restart_cost) in
        [("harmonic:10", 100, 10), ("catalan", 300, 300), ("power:2.5", 60, 3)]
    {
        let trees = Trees::sampled(&[law(name)], &[1_000_000], 1, 0..4).unwrap();
        let advisor = Advisor::new(trees, &[workers], Policy::new(restart_cost)).unwrap();
        let [all, some] = [f64::INFINITY, 120_000.0]
            .map(|max_jobs| Advisor { max_jobs, ..advisor.clone() }.advise().unwrap().remove(0));
        assert_eq!((some.row.budget, some.row.efficiency), (all.row.budget, all.row.efficiency), "{name}");
        let [top, last] = [&all, &some].map(|advice| advice.curve.last().unwrap());
        assert!(last.budget < top.budget && last.efficiency < 0.5 * all.row.efficiency, "{name}: {last:?}");
    }
}

#[test]
fn a_smaller_tree_stands_in_only_where_it_is_as_good() {
    let scaled = Policy { scaling: Some(Scaling::new(1000, 1.0, 3.0).unwrap()), ..Policy::new(10) };
    for (name, workers, policy, simulated_n) in [
        ("harmonic:10", 8, Policy::new(5), 100_000),
        ("catalan", 4, Policy::new(5), 100_000),
        ("harmonic:10", 600, Policy::new(5), 1_600_000),
        ("catalan", 32, scaled, 1_600_000),
        ("full:1000", 8, Policy::new(0), 1_600_001),
        ("pmf:1,1e4,1", 8, Policy::new(0), 1_600_000),
    ] {
        let trees = Trees::sampled(&[law(name)], &[1_600_000], 1, 0..4).unwrap();
        let progress = Progress::default();
        let measure = |max_jobs| {
            Simulator::new(&trees.groups[0], max_jobs, &progress)
                .measure(Setting { budget: 30, workers, policy }, 0.0)
                .unwrap()
        };
        let (full, small) = (measure(1e9), measure(4e4));
        assert_eq!(small.simulated_n, simulated_n, "{name}");
        assert!((full.efficiency - small.efficiency).abs() < 0.02, "{full:?} {small:?}");
    }
}

fn mplrs(scale: Option<u64>, id: Option<u64>, maxd: Option<u64>, restart_cost: u64) -> Policy {
    PolicyOptions { model: Model::Mplrs, scale, id, maxd, ..Default::default() }.policy(restart_cost).unwrap()
}

/// The efficiency of a line of mplrs's flags, over all of `trees`.
fn efficiency_of(flags: &str, trees: Trees, restart_cost: u64) -> f64 {
    let flag = |name: &str| {
        flags.split(' ').skip_while(|word| *word != name).nth(1).map(|word| word.parse().unwrap())
    };
    let policy = mplrs(flag("-scale"), flag("-id"), flag("-maxd"), restart_cost);
    let (mut work, mut time) = (0, 0);
    let schedule = Schedule::new(trees, &[flag("-maxc").unwrap_or(50)], &[flag("-np").unwrap() - 2], policy);
    schedule
        .unwrap()
        .for_each(|run| {
            (work, time) = (work + run.row.n - 1, time + run.row.workers * run.row.makespan);
            Ok(())
        })
        .unwrap();
    work as f64 / time as f64
}

#[test]
fn the_flags_for_mplrs_do_what_is_said_and_hold_on_other_trees() {
    let advise = |policy| Advisor::new(trees(50_000, 4), &[14], policy).unwrap().advise().unwrap().remove(0);
    let advice = advise(mplrs(None, None, None, 5));
    let (flags, default) = (advice.row.mplrs_flags.clone().unwrap(), advice.row.default_efficiency.unwrap());
    approx::assert_relative_eq!(
        efficiency_of(&flags, trees(50_000, 4), 5),
        advice.row.efficiency,
        epsilon = 1e-12
    );
    approx::assert_relative_eq!(efficiency_of("-np 16", trees(50_000, 4), 5), default, epsilon = 1e-12);
    let others = || Trees::sampled(&[law("harmonic:10")], &[50_000], 2, 0..20).unwrap();
    assert!(efficiency_of(&flags, others(), 5) > 1.1 * efficiency_of("-np 16", others(), 5), "{advice}");
    assert!(
        advice.to_string().ends_with(&flags.replace("-np 16", "\nmpirun -np 16 mplrs INPUT")),
        "{advice}"
    );
    assert!(
        ["`allbases` out", "option of mpirun", "A real search"]
            .iter()
            .all(|words| advice.to_string().contains(words))
    );
    assert!(advice.curve.iter().all(|row| row.advised_budget == advice.row.budget));

    let pinned = advise(mplrs(Some(7), Some(5), Some(9), 5));
    assert!(pinned.row.mplrs_flags.unwrap().ends_with("-scale 7 -id 5 -maxd 9"));
    assert_eq!(pinned.row.default_efficiency, Some(default));
}

#[test]
fn good_defaults_are_kept_and_a_lone_budget_is_no_range() {
    let advise =
        |policy, workers| Advisor::new(trees(20_000, 2), &[workers], policy).unwrap().advise().unwrap();
    let kept = advise(mplrs(None, None, None, 0), 1)[0].to_string();
    assert!(kept.starts_with("With 1 worker, keep mplrs's defaults"), "{kept}");
    assert!(kept.ends_with("mpirun -np 3 mplrs INPUT -maxc 50 -scale 100 -id 2"), "{kept}");

    let mut advice = advise(Policy::new(5), 8).remove(0);
    (advice.row.budget_low, advice.row.budget_high) = (advice.row.budget, advice.row.budget);
    assert!(!advice.to_string().contains("budgets from"), "{advice}");
}

fn lrs_tree() -> Trees {
    let degrees = &include_bytes!("../../../data/lrs/random-40-10.txt.gz")[..];
    Trees::given(crate::formats::Reader::new().read(degrees).unwrap().trees)
}

#[test]
fn advice_on_one_tree_gives_ranges_that_hold_its_neighbouring_runs() {
    let advice =
        Advisor::new(lrs_tree(), &[14], mplrs(None, None, None, 11)).unwrap().advise().unwrap().remove(0);
    let AdviceRow { efficiency, efficiency_low, efficiency_high, .. } = advice.row;
    let flags = advice.row.mplrs_flags.clone().unwrap();
    approx::assert_relative_eq!(efficiency_of(&flags, lrs_tree(), 11), efficiency, epsilon = 1e-12);
    assert!(efficiency_low < efficiency_high && (efficiency_low..=efficiency_high).contains(&efficiency));
    let words = advice.to_string();
    assert!(words.matches("% to ").count() == 2 && !words.contains("A real search"), "{words}");

    // The advice is no accident of one run: it wins under slightly other conditions too.
    for (processes, cost) in [(15, 11), (17, 11), (16, 10), (16, 12)] {
        let defaults = format!("-np {processes}");
        let ours = efficiency_of(&flags.replace("-np 16", &defaults), lrs_tree(), cost);
        assert!(ours > efficiency_of(&defaults, lrs_tree(), cost), "{words}");
        assert!(ours > efficiency_low - 0.05, "{ours}: {words}");
    }
}

#[test]
fn a_gain_within_the_noise_is_no_gain() {
    let (trees, progress) = (lrs_tree(), Progress::default());
    let mut simulator = Simulator::new(&trees.groups[0], f64::INFINITY, &progress);
    let mut measure = |budget, scale| {
        let setting = Setting { budget, workers: 14, policy: mplrs(scale, None, None, 11) };
        simulator.run(setting, 1, 0..simulator.runs()).unwrap()
    };
    let defaults = measure(50, None);
    let near = Vec::from_iter((45..=55).map(|maxc| measure(maxc, None)));
    assert!(near.iter().any(|near| 1.05 * near[0].time() < defaults[0].time()));
    assert!(!near.iter().any(|near| is_better(near, &defaults, true)));
    assert!(is_better(&measure(50, Some(10)), &defaults, true));
}

#[test]
fn settings_that_are_dropped_early_are_within_a_percent_of_none_better() {
    let policy = mplrs(None, Some(2), Some(0), 10);
    let advice = Advisor::new(trees(20_000, 32), &[6], policy).unwrap().advise().unwrap().remove(0).row;
    let of = |flags: &str| efficiency_of(flags, trees(20_000, 32), 10);
    approx::assert_relative_eq!(of(&advice.mplrs_flags.unwrap()), advice.efficiency, epsilon = 1e-12);
    for maxc in [5, 10, 20, 50, 100, 200, 500] {
        for scale in [1, 3, 10, 30, 100] {
            assert!(
                0.99 * of(&format!("-np 8 -maxc {maxc} -scale {scale}")) < advice.efficiency,
                "{maxc} {scale}"
            );
        }
    }
}

#[test]
fn a_budget_can_be_fixed_for_mplrs_alone() {
    let advisor = |policy| Advisor::new(trees(20_000, 4), &[6], policy).unwrap().with_budget(33);
    let advice = advisor(mplrs(None, None, None, 10)).unwrap().advise().unwrap().remove(0);
    assert!(advice.row.mplrs_flags.unwrap().contains("-maxc 33 ") && advice.curve.len() == 1);
    assert!(advisor(Policy::new(10)).is_err() && advisor(mplrs(Some(100_000_000), None, None, 10)).is_err());
}

#[test]
fn a_memo_changes_no_run() {
    let (trees, progress) = (trees(3_000_000, 4), Progress::default());
    let [mut plain, mut memorised] = [(); 2].map(|()| Simulator::new(&trees.groups[0], MAX_JOBS, &progress));
    memorised.memorise(&[5000, 10_000, 100_000, 1_000_000], 16).unwrap();
    let scaled = Policy { scaling: Some(Scaling::new(10, 1.0, 3.0).unwrap()), ..Policy::new(5) };
    for (budget, policy) in
        [(5000, Policy::new(5)), (7000, Policy::new(5)), (100_000, Policy::new(5)), (1000, scaled)]
    {
        let [plain, memorised] = [&mut plain, &mut memorised]
            .map(|simulator| simulator.measure(Setting { budget, workers: 8, policy }, 0.0).unwrap());
        assert_eq!(
            (plain.efficiency, plain.restart_overhead),
            (memorised.efficiency, memorised.restart_overhead)
        );
    }
}

#[test]
fn no_flag_is_advised_that_mplrs_would_misread() {
    let advisor = |options: PolicyOptions| {
        let trees = Trees::given([crate::Tree::from_degrees([2, 3, 0, 3, 0, 0, 0, 0, 0])?]);
        Advisor::new(trees, &[2], PolicyOptions { model: Model::Mplrs, ..options }.policy(1)?)
    };
    let (none, beyond) = (PolicyOptions::default(), Some(1 << 31));
    for options in [
        PolicyOptions { id: beyond, ..none },
        PolicyOptions { maxd: beyond, ..none },
        PolicyOptions { scale: beyond, ..none },
        PolicyOptions { lmin: Some(1 << 29), ..none },
        PolicyOptions { lmax: Some(1 << 29), ..none },
    ] {
        assert!(matches!(advisor(options), Err(Error::Limit(_))), "{options:?}");
    }
    let advice = advisor(PolicyOptions { scale: Some(1 << 29), ..none }).unwrap().advise().unwrap();
    assert!(advice[0].curve.iter().all(|row| row.budget < 4));
}
