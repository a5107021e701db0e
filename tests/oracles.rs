//! Searches whose counts others have published, or found by other programs.

#[path = "../examples/table1/generator.rs"]
mod generator;
#[allow(dead_code)]
#[path = "../benches/speed/uts.rs"]
mod uts;

use generator::{Degrees, Reseeded, first_rand};
use gwalk::Progress;
use gwalk::oracle::{self, Oracle, Search, SearchRow};

fn search(oracle: &impl Oracle<Error: std::fmt::Debug>, budget: u64) -> SearchRow {
    Search::new(budget, 3).unwrap().run(oracle, &Progress::default()).unwrap().row
}

/// A node is the squares of the next row that are attacked: straight, and along each diagonal.
fn queens() -> impl Oracle<Error: std::fmt::Debug> {
    oracle::from_fn([0u32; 3], |&[down, left, right]| {
        let free = (0..13).map(|column| 1 << column).filter(move |queen| queen & (down | left | right) == 0);
        free.map(move |queen| [down | queen, (left | queen) << 1, (right | queen) >> 1])
    })
}

/// A node is the number of its points, and those. A step east adds 1, and one north 32.
fn self_avoiding_walks() -> impl Oracle<Error: std::fmt::Debug> {
    oracle::from_fn((1, [0i16; 15]), |&(len, points)| {
        let next = [1, 32, -1, -32].map(|step| points[len - 1] + step);
        let free = next.into_iter().filter(move |point| len < 15 && !points[..len].contains(point));
        free.map(move |point| {
            let mut longer = points;
            longer[len] = point;
            (len + 1, longer)
        })
    })
}

#[test]
fn backtracks_make_their_known_restarts() {
    let known = [(10, 840_013, 889_939), (50, 232_967, 231_011), (500, 36_916, 32_344), (5000, 4138, 4053)];
    for (budget, of_queens, of_walks) in known {
        let found = [search(&queens(), budget), search(&self_avoiding_walks(), budget)];
        assert_eq!(found.map(|row| (row.n, row.restarts)), [(4_674_890, of_queens), (3_770_841, of_walks)]);
    }
}

#[test]
fn uts_trees_have_their_published_counts() {
    for tree in &uts::TREES[..2] {
        let row = search(&oracle::from_fn(tree.root(), |node| tree.children(node)), 10_000);
        assert_eq!([row.n, row.height, row.leaves], tree.counts, "{}", tree.name);
    }
}

/// glibc's seeding, step by step.
fn plain_first_rand(seed: u32) -> u32 {
    let mut words = vec![seed.max(1)];
    for i in 1..=344 {
        words.push(match i {
            ..31 => (16_807 * i64::from(words[i - 1] as i32)).rem_euclid((1 << 31) - 1) as u32,
            31..34 => words[i - 31],
            _ => words[i - 31].wrapping_add(words[i - 3]),
        });
    }
    words[344] >> 1
}

#[test]
fn the_papers_second_tree_starts_as_it_should() {
    assert_eq!(first_rand(1), 1_804_289_383);
    for seed in (0..u32::MAX).step_by(1_000_003).chain((1 << 31) - 3..(1 << 31) + 3) {
        assert_eq!(first_rand(seed), plain_first_rand(seed), "{seed}");
    }
    let tree = Reseeded { degrees: Degrees::new(2), seed: 1_486_862_923 };
    let edges = [715_827_935, 715_827_936, 1_431_655_871, 1_431_655_872];
    assert_eq!(edges.map(|value| tree.degrees.of(value)), [0, 1, 1, 2]);
    let mut stack = vec![tree.root()];
    let degrees = std::iter::from_fn(|| {
        let children = Vec::from_iter(tree.children(&stack.pop()?).unwrap());
        stack.extend(children.iter().rev());
        Some(children.len())
    });
    assert!(degrees.take(12).eq([2, 0, 2, 2, 1, 0, 1, 1, 1, 2, 2, 0]));
}

#[test]
fn a_sketch_file_of_format_1_opens_and_its_seed_gives_it_again() {
    let kept = &include_bytes!("data/queens13.sketch")[..];
    let trees = gwalk::formats::Reader::new().read(kept).unwrap().trees;
    assert_eq!(Vec::from_iter(trees.iter().map(gwalk::Tree::size)), [4_215_995, 6_718_632]);

    let (mut probe, mut written) = (oracle::Probe::new(1), Vec::new());
    (probe.keep, probe.replicates) = (Some(4), 2);
    let probed = probe.run(&queens(), &Default::default()).unwrap();
    gwalk::formats::write_sketches(probed.sketches(), &mut written).unwrap();
    assert_eq!(written, kept);
}
