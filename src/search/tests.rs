use rand::RngExt;

use super::*;
use crate::testing::{FIGURE_1, Plain, law, log_uniform, random_tree, rng, stored};
use crate::{Sampler, Simd};

fn in_segments(tree: &Tree, budgets: &[u64], rule: Rule, count: u64) -> Vec<u64> {
    let search = Segmenter::new(tree, budgets, rule);
    let mut segments = search.cut(0..LAP, count);
    for segment in &mut segments {
        // Stopping after every third chunk must change nothing.
        while !segment.is_done() {
            let mut chunks = 0..2;
            search.run(segment, |_| chunks.next().is_some());
        }
    }
    search.restarts(&segments)
}

fn assert_matches_algorithm_1(tree: &Tree, budgets: &[u64], segments: u64) {
    let plain = Plain::new(&tree.degrees());
    for rule in [Rule::Paper, Rule::Mplrs] {
        let expected: Vec<u64> = budgets.iter().map(|&budget| plain.restarts(budget, rule)).collect();
        assert_eq!(
            in_segments(tree, budgets, rule, segments),
            expected,
            "{tree:?}, {rule}, {budgets:?}, {segments} segments"
        );
        assert_eq!(tree.restarts(budgets, rule).unwrap(), expected);
    }
}

#[test]
fn the_papers_examples() {
    let plain = Plain::new(&FIGURE_1);
    assert_eq!(plain.returned(0, 13, Rule::Paper), [13, 15, 16, 18, 22]);
    assert_eq!(plain.returned(0, 8, Rule::Paper), [8, 9, 10, 11, 15, 16, 18, 22]);
    let tree = Tree::from_degrees(FIGURE_1).unwrap();
    assert_eq!(tree.restarts(&[1, 8, 13, 25], Rule::Paper).unwrap(), [24, 8, 5, 0]);
    let figure_3 = Tree::from_degrees([2, 3, 0, 3, 0, 0, 0, 0, 0]).unwrap();
    assert_matches_algorithm_1(&figure_3, &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10], 3);
}

#[test]
fn restarts_equal_algorithm_1() {
    let mut rng = rng(1);
    for case in 0..2000 {
        let tree = random_tree(&mut rng, if case % 10 == 0 { 300_000 } else { 3000 });
        let n = tree.size();
        // Budgets near n leave most segments without an anchor of their own.
        let mut budgets =
            vec![1, 2, (n - 1).max(1), n, n + 1, rng.random_range(1..=n), rng.random_range(250..260)];
        budgets.extend([log_uniform(&mut rng, 255), log_uniform(&mut rng, n)]);
        assert_matches_algorithm_1(&tree, &budgets, log_uniform(&mut rng, 40));
    }
}

#[test]
fn full_chunks_equal_algorithm_1_at_every_level() {
    for name in ["motzkin", "harmonic:40", "harmonic:1000", "full:10000", "pmf:1,1000,1", "power:2.2"] {
        for simd in Simd::available() {
            let tree = Sampler::new(&law(name), 250_000, 2).unwrap().with_simd(simd).tree(0).unwrap();
            assert_matches_algorithm_1(
                &tree,
                &[2, 31, 32, 33, 50, 254, 255, 256, 500, 1025, 4000, 70_000],
                3,
            );
        }
    }
}

#[test]
fn heights_beyond_narrow_types_are_exact() {
    let star = [vec![100_000], vec![0; 100_000]].concat();
    let path = [vec![1; 100_000], vec![0]].concat();
    let comb = [vec![200; 700], vec![0; 700 * 199 + 1]].concat();
    let hub = [vec![1_200_000], [3, 0, 2, 0, 0, 0].repeat(20_000), vec![0; 1_180_000]].concat();
    for degrees in [star, path, comb, hub] {
        for simd in Simd::available() {
            assert_matches_algorithm_1(
                &stored(&degrees, 1 << 16, simd),
                &[2, 100, 255, 300, 40_000, 99_999],
                5,
            );
        }
    }
}

/// The figures of docs/clusters.md. A seam's length depends on the budgets, and hardly on n.
#[test]
#[ignore = "a measurement over 4e10 nodes"]
fn a_thousand_shards_repeat_little_at_their_seams() {
    for n in [10_000_000_000, 30_000_000_000] {
        let tree = Sampler::new(&law("harmonic:10"), n, 1).unwrap().tree(0).unwrap();
        let (search, mut made) = (Segmenter::new(&tree, &[50, 500, 5000, 50_000, 500_000], Rule::Paper), 0);
        for segment in &mut search.cut(0..LAP, 1000) {
            search.run(segment, |nodes| {
                made += nodes;
                true
            });
        }
        println!("n = {n:e}: {} nodes are made twice at each seam", (made - n) / 1000);
        assert!(made - n < 1000 * 10 * 500_000);
    }
}

#[test]
fn small_trees_without_chunks_equal_algorithm_1() {
    let mut rng = rng(2);
    for case in 0..600 {
        let name = ["motzkin", "harmonic:40", "full:7"][case % 3];
        let sampler = Sampler::new(&law(name), log_uniform(&mut rng, 249), rng.random()).unwrap();
        let degrees = sampler.with_few_degrees(0, &Progress::default(), <[u8]>::to_vec).unwrap().unwrap();
        let whole = sampler.tree(0).unwrap().degrees();
        assert!(degrees.iter().map(|&degree| u32::from(degree)).eq(whole.iter().copied()));
        for (budget, rule) in [Rule::Paper, Rule::Mplrs].map(|rule| (log_uniform(&mut rng, 300), rule)) {
            assert_eq!(restarts(&degrees, budget, rule), Plain::new(&whole).restarts(budget, rule));
        }
    }
}

#[test]
#[cfg_attr(not(debug_assertions), ignore = "this build has no invariants")]
#[should_panic(expected = "only from its anchor on")]
fn invariants_are_checked() {
    let tree = Tree::from_degrees([2, 0, 0]).unwrap();
    let search = Segmenter::new(&tree, &[2], Rule::Paper);
    search.shares(&search.segments(0..LAP, 1));
}

fn poisson_tree(size: u64) -> Tree {
    Sampler::new(&law("poisson"), size, 1).unwrap().tree(0).unwrap()
}

#[test]
fn each_thread_gets_segments_that_are_long_beside_their_seams() {
    for (size, budget, range, threads, count) in [
        (1 << 30, 50, 0..LAP, 2, 128),
        (1 << 30, 50, LAP / 2..LAP, 2, 64),
        (1 << 30, 1 << 21, 0..LAP, 2, 4),
        (1 << 40, 50, 0..LAP, 3, 192),
        (1 << 20, 50, 0..LAP, 8, 2),
        (1000, 50, 0..LAP, 8, 1),
    ] {
        let (tree, budgets) = (poisson_tree(size), [budget]);
        let segments = Segmenter::new(&tree, &budgets, Rule::Paper).segments(range, threads);
        assert_eq!(segments.len(), count, "n = {size}, b = {budget}, {threads} threads");
    }
}

#[test]
fn a_stopped_search_is_shared_among_more_threads() {
    let (tree, budgets) = (poisson_tree(1 << 22), [50, 5000]);
    let search = Segmenter::new(&tree, &budgets, Rule::Paper);
    let mut stopped = search.cut(0..LAP, 2);
    search.run(&mut stopped[0], |_| true);
    search.run(&mut stopped[1], |_| false);
    assert_eq!(search.resplit(&stopped, 1), stopped);
    let mut shared = search.resplit(&stopped, 3);
    assert_eq!((shared.len(), &shared[0]), (4, &stopped[0]));
    search.run_all(&mut shared, &|_| true);
    assert_eq!(search.restarts(&shared), in_segments(&tree, &budgets, Rule::Paper, 1));
}

#[test]
fn a_saved_state_is_resumed_only_if_the_search_could_be_in_it() {
    let tree = poisson_tree(1000);
    let search = Segmenter::new(&tree, &[50], Rule::Paper);
    for (field, possible, impossible) in [
        ("/0/tracks/0/own/used", 49, 50),
        ("/1/tracks/0/successor/used", 49, 50),
        ("/1/tracks/0/own/pending", 1000, 1001),
        ("/1/next", 4 * LAP, 4 * LAP + 1),
        ("/1/next", LAP / 2, LAP / 2 - 1),
        ("/0/end", LAP / 2, LAP / 2 + 1),
        ("/1/end", LAP, LAP - 1),
    ] {
        let resumes = |value: u64| {
            let mut saved = serde_json::to_value(search.cut(0..LAP, 2)).unwrap();
            *saved.pointer_mut(field).unwrap() = value.into();
            search.can_resume(&serde_json::from_value::<Vec<Segment>>(saved).unwrap(), &(0..LAP))
        };
        assert_eq!([possible, impossible].map(resumes), [true, false], "{field}");
    }
    let of_other_budgets = Segmenter::new(&tree, &[50, 60], Rule::Paper).cut(0..LAP, 2);
    assert!(!search.can_resume(&of_other_budgets, &(0..LAP)));
}

#[test]
fn passing_over_chunks_gives_the_restarts_of_the_full_scan() {
    let laws = [
        "motzkin",
        "harmonic:10",
        "full:7",
        "full:300",
        "pmf:1,5000,1",
        "pmf:0=999,1000=1,2=5",
        "power:2.2",
        "stable:1.5",
    ];
    let mut rng = crate::testing::rng(7);
    for case in 0..160 {
        let (size, chunk_len) = (1 + log_uniform(&mut rng, 300_000), 8 + log_uniform(&mut rng, 300));
        let sampler = crate::Sampler::new(&crate::testing::law(laws[case % 8]), size, case as u64).unwrap();
        let tree = sampler.with_chunk_len(chunk_len).tree(0).unwrap();
        let budgets = [20, 3, 1].map(|parts| size / parts / log_uniform(&mut rng, 9) + 2);
        let rule = if case % 3 == 0 { Rule::Mplrs } else { Rule::Paper };
        let [mut plain, mut passing] = [(); 2].map(|()| Segmenter::new(&tree, &budgets, rule));
        (plain.passes_below, passing.passes_below) = (0.0, f64::INFINITY);
        let mut whole = plain.cut(0..LAP, 1);
        plain.run(&mut whole[0], |_| true);
        // The two take turns, as when a checkpoint of an earlier release is resumed.
        let mut segments = passing.cut(0..LAP, log_uniform(&mut rng, 6));
        while !segments.iter().all(Segment::is_done) {
            for segment in &mut segments {
                passing.run(segment, |_| case % 2 == 0);
                plain.run(segment, |_| false);
            }
        }
        assert_eq!(passing.restarts(&segments), plain.restarts(&whole), "{case}");
    }
}

#[test]
fn large_budgets_pass_over_real_chunks_by_themselves() {
    let tree =
        crate::Sampler::new(&crate::testing::law("harmonic:10"), 2_000_000_000, 1).unwrap().tree(0).unwrap();
    for rule in [Rule::Paper, Rule::Mplrs] {
        let (search, mut slices) = (Segmenter::new(&tree, &[60_000_000, 700_000_000], rule), 0);
        let mut whole = search.cut(0..LAP, 1);
        search.run(&mut whole[0], |_| {
            slices += 1;
            true
        });
        assert!(slices < 1000, "{slices}");
        assert_eq!(
            search.restarts(&whole),
            tree.restarts(&[60_000_000, 700_000_000, 100_000], rule).unwrap()[..2]
        );
    }
}
