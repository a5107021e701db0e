use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::RngExt;
use rand_pcg::Pcg64;

use super::replicate::{Replicate, by_weight};
use crate::formats::{Format, Reader, write, write_sketches};
use crate::oracle::tests::Served;
use crate::oracle::{Oracle, Probe, Probed, from_fn, queens};
use crate::study::{Advisor, Detail, Model, Order, Policy, PolicyOptions, Schedule, StatsRow, Trees, notes};
use crate::testing::{alone, law, log_uniform, random_tree, rng};
use crate::{Error, Progress, Rule, Sampler, Tree};

fn probe(oracle: &impl Oracle<Error: std::fmt::Debug>, keep: u64, replicates: u64, seed: u64) -> Probed {
    Probe { keep: Some(keep), replicates, ..Probe::new(seed) }.run(oracle, &Progress::default()).unwrap()
}

fn saved(trees: &[Tree]) -> String {
    let mut text = Vec::new();
    write_sketches(trees, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// By the definition: a node's subtree is itself, and then its children's.
fn unfolded(sketch: &Tree) -> Tree {
    let levels = Vec::from_iter(sketch.sketch().unwrap().levels());
    let (mut degrees, mut stack) = (Vec::new(), vec![(0, 1)]);
    while let Some((depth, place)) = stack.pop() {
        let children = if place == 0 { &[][..] } else { &levels[depth][place as usize - 1] };
        degrees.push(children.len() as u32);
        stack.extend(children.iter().rev().map(|&child| (depth + 1, child)));
    }
    Tree::from_degrees(degrees).unwrap()
}

fn stats(tree: &Tree) -> impl PartialEq + std::fmt::Debug + use<> {
    let mut all = Vec::<StatsRow>::new();
    let keep = |rows: &[StatsRow]| {
        all.extend_from_slice(rows);
        Ok(())
    };
    Trees::given([tree.clone()]).stats(&Progress::default(), keep).unwrap();
    let StatsRow { n, height, width, leaves, max_degree, path_length, max_q, .. } = all.remove(0);
    (n, height, width, leaves, max_degree, path_length, max_q, Vec::from_iter(tree.profile()))
}

fn jobs(tree: &Tree, budget: u64, workers: u64, policy: Policy) -> Vec<[u64; 4]> {
    let mut all = Vec::new();
    let schedule = Schedule::new(Trees::given([tree.clone()]), &[budget], &[workers], policy).unwrap();
    let keep = |run: &crate::study::Run| {
        all.extend(run.jobs.iter().map(|job| [job.node, job.time, job.time_end, job.returned]));
        Ok(())
    };
    schedule.with_detail(Detail::Jobs).for_each(keep).unwrap();
    all
}

#[test]
fn a_sketch_is_its_unfolded_tree() {
    let mut rng = rng(1);
    let mut sketches = probe(&queens(11), 5, 2, 1).sketches().to_vec();
    assert!(sketches.iter().all(|sketch| sketch.size() > 70_000 && sketch.is_estimate()));
    for seed in 0..60 {
        let oracle = Served::new(&random_tree(&mut rng, 3000));
        sketches.extend_from_slice(probe(&oracle, log_uniform(&mut rng, 10), 1, seed).sketches());
    }
    for sketch in sketches.iter().filter(|sketch| sketch.size() < 1_000_000) {
        let plain = unfolded(sketch);
        assert_eq!((sketch.degrees(), stats(sketch)), (plain.degrees(), stats(&plain)));
        let walks = [sketch, &plain].map(|tree| {
            let mut text = Vec::new();
            write(tree, Format::Walk, &mut text).map(|()| text).unwrap()
        });
        assert!(walks[0] == walks[1]);
        let points = log_uniform(&mut rng, 2 * sketch.size()).min(1_000_000);
        let envelopes = [sketch, &plain].map(|tree| {
            let rows = tree.envelope(points, &Progress::default()).unwrap();
            Vec::from_iter(rows.iter().map(|row| [row.t, row.q_min, row.q_max]))
        });
        assert!(envelopes[0] == envelopes[1]);
        let budgets = [1, 2, 50, log_uniform(&mut rng, sketch.size() + 1)];
        for rule in [Rule::Paper, Rule::Mplrs] {
            assert_eq!(sketch.restarts(&budgets, rule).unwrap(), plain.restarts(&budgets, rule).unwrap());
        }
        let mplrs =
            PolicyOptions { model: Model::Mplrs, maxd: Some(rng.random_range(0..4)), ..Default::default() };
        for policy in
            [Policy::new(3), Policy { order: Order::Queue, ..Policy::new(0) }, mplrs.policy(5).unwrap()]
        {
            assert!(jobs(sketch, budgets[3], 7, policy) == jobs(&plain, budgets[3], 7, policy));
        }
        // With a worker for every job, the search takes as long as the longest chain.
        let chain =
            crate::search::JobCount::new(sketch.sketch().unwrap(), budgets[3], Policy::new(3)).chain as u64;
        assert_eq!(
            jobs(&plain, budgets[3], 1_000_000, Policy::new(3)).iter().map(|job| job[2]).max(),
            Some(chain)
        );
    }
}

#[test]
fn a_small_tree_is_searched_whole() {
    let probed = probe(&queens(10), 1000, 4, 1);
    let row = &probed.rows(&[50], Rule::Paper).unwrap()[0];
    assert_eq!((row.n, row.n_low, row.n_high, row.basis), (35_539, Some(35_539), Some(35_539), "exact"));
    assert!(row.restarts == row.restarts_high && !probed.sketches()[0].is_estimate());
    let mut rng = rng(2);
    for _ in 0..50 {
        let tree = random_tree(&mut rng, 2000);
        assert_eq!(probe(&Served::new(&tree), 1000, 4, 1).sketches()[0].degrees(), tree.degrees());
    }
}

#[test]
fn the_size_is_unbiased_and_a_biased_probe_is_caught() {
    // Each node has a value, from which its children's follow.
    let oracle = from_fn((1u64, 0), |&(value, depth)| {
        let degree = if depth < 3 { 3 } else { value % 4 * u64::from(depth < 9) };
        (1..=degree).map(move |child| (crate::walk::mix(value ^ child) % 1000, depth + 1))
    });
    let truth = probe(&oracle, 100_000, 1, 1).sketches()[0].size() as f64;
    let z = |(draw, has_guesses)| {
        let (calls, progress) = (AtomicU64::new(0), Progress::default());
        let descent = Replicate {
            oracle: &oracle,
            calls: &calls,
            progress: &progress,
            name: String::new(),
            keep: 6,
            max_calls: u64::MAX,
            draw,
            has_guesses,
            is_timed: false,
            on_kept: &|_, _| (),
            on_asked: &|_, _| (),
        };
        let size = |seed| descent.run(Pcg64::new(seed, seed)).unwrap().unwrap().size(0) as f64;
        let sizes: crate::statistics::Mean = alone(|| (0..6000).map(size).collect());
        (sizes.mean - truth) / sizes.standard_error().unwrap()
    };
    let by_guess = z((by_weight as fn(&[u64], &mut Pcg64) -> usize, true));
    let [fair, first, lightest] = [
        by_weight,
        |_: &[u64], _: &mut Pcg64| 0,
        |weights: &[u64], _: &mut Pcg64| (0..weights.len()).min_by_key(|&at| weights[at]).unwrap(),
    ]
    .map(|draw| z((draw, false)));
    assert!(by_guess.abs() < 4.0, "{by_guess}");
    assert!(fair.abs() < 4.0 && first.abs() > 4.0 && lightest.abs() > 4.0, "{fair}, {first}, {lightest}");
}

#[test]
fn a_probe_depends_on_its_seed_and_not_on_threads() {
    let text = |seed| saved(probe(&queens(12), 40, 3, seed).sketches());
    assert!(text(1) == alone(|| text(1)) && text(1) != text(2));
    let oracle = Served::new(&Sampler::new(&law("harmonic:40"), 100_000, 1).unwrap().tree(0).unwrap());
    assert_eq!(probe(&oracle, 20, 2, 1).rows(&[], Rule::Paper).unwrap()[0].calls, oracle.calls.load(Relaxed));
}

#[test]
fn an_endless_tree_meets_a_limit() {
    for (degree, cause) in [(1, "levels high"), (3, "by its sketch")] {
        let oracle = from_fn((), |()| std::iter::repeat_n((), degree));
        let error = Error::from(alone(|| Probe::new(1).run(&oracle, &Progress::default())).unwrap_err());
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_sketch_file_reads_back_and_is_refused_if_damaged() {
    let read = |text: &str| Reader::new().read(text.as_bytes()).map(|file| saved(&file.trees));
    let text = saved(probe(&queens(9), 3, 2, 1).sketches());
    assert_eq!(read(&format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"))).unwrap(), text);
    for at in 0..text.len() - 1 {
        assert!(read(&text[..at]).is_err(), "{at}");
        let changed =
            format!("{}{}{}", &text[..at], if &text[at..=at] == "1" { 2 } else { 1 }, &text[at + 1..]);
        assert!(Reader::new().with_format(Format::Sketch).read(changed.as_bytes()).is_err(), "{changed}");
    }
    assert!(read(&text.replacen("sketch 1", "sketch 3", 1)).unwrap_err().to_string().contains("version `3`"));
    assert!(read(&text.repeat(2)).is_err());
}

#[test]
fn advice_pools_the_replicates_and_says_that_it_is_an_estimate() {
    let probed = probe(&queens(11), 30, 4, 1);
    let advice = Advisor::new(probed.trees(), &[16], Policy::new(10)).unwrap().advise().unwrap();
    let row = &probed.rows(&[], Rule::Paper).unwrap()[0];
    assert_eq!((advice.len(), advice[0].row.replicates, advice[0].row.n), (1, 4, row.n));
    assert!(
        advice[0].to_string().contains("an estimated")
            && advice[0].row.law.as_ref().unwrap().name() == "sketch"
    );
    assert!(notes::on_disagreement(&probed.trees()).is_empty());
    let tall = Served::new(&Sampler::new(&law("motzkin"), 300_000, 1).unwrap().tree(0).unwrap());
    let warns = |seed| !notes::on_disagreement(&probe(&tall, 12, 4, seed).trees()).is_empty();
    assert!((0..10).filter(|&seed| warns(seed)).count() >= 5);
}

#[test]
fn advice_at_full_size_refuses_a_sketch_that_no_schedule_could_run() {
    let queue = Policy { order: Order::Queue, ..Policy::new(10) };
    for (degree, height, cause) in [(2, 40, "simulated in full"), (500, 4, "the number of jobs")] {
        let full = from_fn(0, move |&depth| vec![depth + 1; if depth < height { degree } else { 0 }]);
        let advisor = Advisor::new(probe(&full, 2, 1, 1).trees(), &[4], queue).unwrap();
        let refusal = advisor.at_full_size().advise().unwrap_err();
        assert!(matches!(&refusal, Error::Limit(text) if text.contains(cause)), "{refusal}");
    }
}

/// The smallest budgets have too many jobs to be simulated, so their rows are estimated.
#[test]
fn estimated_efficiencies_are_near_the_simulated_ones() {
    let probed = probe(&queens(13), 30, 1, 1);
    for model in [Model::Paper, Model::Mplrs] {
        let options = PolicyOptions { model, scale: Some(3), ..Default::default() };
        let options = if model == Model::Mplrs {
            PolicyOptions { id: Some(2), maxd: Some(0), ..options }
        } else {
            options
        };
        let policy = options.policy(1).unwrap();
        let advice = Advisor::new(probed.trees(), &[4], policy).unwrap().advise().unwrap().remove(0);
        let estimated =
            Vec::from_iter(advice.curve.iter().filter(|row| row.simulated_n < row.n).rev().take(2));
        assert_eq!(estimated.len(), 2);
        for row in estimated {
            let schedule =
                Schedule::new(probed.trees(), &[row.budget], &[4], Policy { scaling: None, ..policy })
                    .unwrap();
            let compare = |run: &crate::study::Run| {
                assert!(
                    (run.row.efficiency.unwrap() - row.efficiency).abs() < 0.02,
                    "{row:?}, {:?}",
                    run.row
                );
                Ok(())
            };
            schedule.for_each(compare).unwrap();
        }
    }
}

#[test]
fn a_tree_that_changes_has_no_exact_size() {
    let calls = AtomicU64::new(0);
    let degree = |depth| if depth < 6 { 1 + crate::walk::mix(calls.fetch_add(1, Relaxed)) % 3 } else { 0 };
    let oracle = from_fn(0, |&depth| vec![depth + 1; degree(depth) as usize]);
    let error = Error::from(alone(|| Probe::new(1).run(&oracle, &Progress::default())).unwrap_err());
    assert!(error.to_string().contains("when it was asked again"), "{error}");
}

#[test]
fn equal_replicates_give_no_interval_and_say_what_went_unseen() {
    // A binary tree of 17 levels, with 25 more below one of its last nodes.
    let hidden = from_fn((0, 0u64), |&(depth, index)| {
        let goes_on = depth < 17 || depth < 43 && (depth > 17 || index == 12_345);
        (0..2 * u64::from(goes_on)).map(move |side| (depth + 1, 2 * index + side))
    });
    let probed = probe(&hidden, 100, 4, 1);
    let row = &probed.rows(&[], Rule::Paper).unwrap()[0];
    assert_eq!((row.n, row.n_low, row.n_high), (262_143, None, None));
    assert!(notes::on_disagreement(&probed.trees())[0].contains("of the 262143 nodes went unseen"));
}

#[test]
fn an_interval_under_a_heavy_tail_holds_or_is_warned_of() {
    // 20,000 nodes that look alike for two levels, above binary trees whose sizes fall like 1/rank.
    let height = |number: u32| (20_000 / (number * 7919 % 20_000 + 1)).ilog2() + 4;
    let wide = from_fn(('r', 0), |&(kind, number)| match kind {
        'r' => Vec::from_iter((0..20_000).map(|number| ('a', number))),
        'a' => vec![('b', number)],
        'b' => vec![('c', height(number))],
        _ => number.checked_sub(1).map_or(Vec::new(), |lower| vec![('c', lower); 2]),
    });
    let truth = 1 + (0..20_000).map(|number| 1 + (2u64 << height(number))).sum::<u64>();
    let is_warned = |probed: &Probed| !notes::on_disagreement(&probed.trees()).is_empty();
    let misleads = |&seed: &u64| {
        let probed = probe(&wide, 1000, 4, seed);
        let row = &probed.rows(&[], Rule::Paper).unwrap()[0];
        !(row.n_low..=row.n_high).contains(&Some(truth)) && !is_warned(&probed)
    };
    assert!((1..=20).filter(misleads).count() <= 2);
    assert!((1..=20).filter(|&seed| is_warned(&probe(&queens(13), 1000, 4, seed))).count() <= 2);
}

#[test]
fn a_sketch_file_must_agree_with_its_header() {
    let read = |header: &str, levels: &str| {
        let lines = format!("gwalk sketch 1\n{{\"seed\":1,\"input\":null,{header}}}\nreplicate\n{levels}\n");
        let sum = crc32fast::hash(lines.replace('\n', "").as_bytes());
        Reader::new()
            .read(format!("{lines}end {sum:08x}\n").as_bytes())
            .map_or_else(|e| e.to_string(), |f| f.to_string())
    };
    let (eight, whole) = ("[[1,1,0]]\n[[0,0]]", "[[0,0]]");
    for (header, levels, outcome) in [
        (r#""keep":9,"sizes":[8]"#, eight, "read a tree of 8 nodes"),
        (r#""keep":9,"sizes":[7,8]"#, eight, "1 of its probe's 2 sketches"),
        (r#""keep":9,"sizes":[9]"#, eight, "does not list its sketch of 8"),
        (r#""keep":9,"sizes":[]"#, eight, "does not list"),
        (r#""keep":9,"sizes":[8]"#, &format!("{eight}\nreplicate\n{eight}"), "does not list"),
        (r#""keep":0,"sizes":[8]"#, eight, "no probe has"),
        (r#""keep":9,"sizes":[3,99]"#, whole, "searched whole"),
        (r#""keep":9,"sizes":[8]"#, "[[1,1,0]]\n[[0,0],[0,0]]", "do not fit"),
    ] {
        assert!(read(header, levels).contains(outcome), "{}", read(header, levels));
    }
}

#[test]
fn times_change_no_shape_and_follow_the_nodes() {
    let oracle = from_fn(0, |&depth| {
        if depth == 2 {
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        std::iter::repeat_n(depth + 1, if depth < 20 { 2 } else { 0 })
    });
    let probed = |is_timed| {
        Probe { keep: Some(4), is_timed, ..Probe::new(1) }.run(&oracle, &Progress::default()).unwrap()
    };
    let [plain, timed] = [false, true].map(|is_timed| saved(probed(is_timed).sketches()));
    let levels =
        |text: &str| Vec::from_iter(text.lines().filter(|line| line.starts_with('[')).map(String::from));
    assert_eq!(levels(&plain), levels(&timed));
    assert_eq!(saved(&Reader::new().read(timed.as_bytes()).unwrap().trees), timed);
    let second = timed.lines().filter_map(|line| line.strip_prefix("times ")).nth(1).unwrap();
    assert!(
        serde_json::from_str::<[u64; 4]>(second).unwrap().iter().all(|&time| time > 1_000_000),
        "{second}"
    );
}

/// Stopping at the first narrow interval is the tempting way, and it is too low.
#[test]
fn aiming_at_an_accuracy_leaves_the_size_unbiased() {
    let oracle = from_fn((1u64, 0), |&(value, depth)| {
        let degree = if depth < 7 { 2 } else { u64::from(value % 16 == 0 && depth == 7) * 8 };
        let degree = if (8..10).contains(&depth) { 3 } else { degree };
        (1..=degree).map(move |child| (crate::walk::mix(value ^ child), depth + 1))
    });
    let truth = probe(&oracle, 100_000, 1, 1).sketches()[0].size() as f64;
    let mean = |probed: Probed| probed.rows(&[], Rule::Paper).unwrap().remove(0);
    let z = |size: &(dyn Fn(u64) -> u64 + Sync)| {
        let sizes: crate::statistics::Mean = alone(|| (0..400).map(|seed| size(seed) as f64).collect());
        (sizes.mean - truth) / sizes.standard_error().unwrap()
    };
    let aimed = z(&|seed| {
        let aimed = Probe { keep: Some(1), ..Probe::new(seed).aiming(Some(1.0), None) };
        mean(aimed.run(&oracle, &Progress::default()).unwrap()).n
    });
    let stopped = z(&|seed| {
        let mut rows = (0..).map(|round| mean(probe(&oracle, 1 << round, 4, 100 * seed + round)));
        rows.find(|row| row.n_high.is_none_or(|high| high <= 2 * row.n)).unwrap().n
    });
    assert!(aimed.abs() < 4.0 && stopped < -4.0, "{aimed}, {stopped}");
}
