use rand::{Rng, RngExt, SeedableRng};
use statrs::distribution::{Binomial, ContinuousCDF, Discrete, Normal};

use super::chunk::Descent;
use super::counts::Count;
use super::shuffle::Shuffler;
use super::split::{Coins, Intervals};
use super::*;
use crate::kernel::{
    Draw, LANES, MAX_STEPS, RandomRows, RandomSlots, Row, SLOTS, Simd, Step, Strip, Xoshiro,
};
use crate::testing::{LEVEL, Plain, alone, chi_square, law, log_uniform, random_tree, rng, shapes};

fn shape_test(drawn: &str, claimed: &str, n: u64, chunk_len: u64) -> f64 {
    let sampler = Sampler::new(&law(drawn), n, 1).unwrap().with_chunk_len(chunk_len);
    let trees = alone(|| Vec::from_iter((0..20_000).map(|r| sampler.tree(r).unwrap().degrees())));
    chi_square(trees.into_iter(), &shapes(&law(claimed), n as usize))
}

#[test]
fn small_trees_have_the_right_law_over_all_shapes() {
    for (name, n) in [
        ("motzkin", 9),
        ("poisson", 7),
        ("geometric", 7),
        ("full-binary", 11),
        ("harmonic:1000", 7),
        ("pmf:7,0,0,1,0,1", 12),
        ("pmf:0.5,0,0.5,1e-12", 10),
        ("pmf:1,0.001,1,0.002", 8),
    ] {
        for chunk_len in [1, 3, CHUNK] {
            assert!(shape_test(name, name, n, chunk_len) > LEVEL, "{name} in chunks of {chunk_len}");
        }
    }
}

#[test]
fn small_trees_of_heavy_tails_have_the_right_law_over_all_shapes() {
    assert!(
        shape_test("power:2.5", "power:2.5", 7, 3) > LEVEL
            && shape_test("stable:1.5", "stable:1.5", 8, CHUNK) > LEVEL
    );
}

#[test]
fn the_shape_test_rejects_a_nearby_law() {
    assert!(shape_test("pmf:1,1.1,1", "motzkin", 9, 3) < LEVEL);
}

/// Arrangements long enough for the vector draw, so that surpluses and shortfalls are both repaired.
fn arrangements(counts: &[(u32, u64)], trials: u64) -> impl Iterator<Item = Vec<u32>> {
    let counts: Vec<Count> = counts.iter().map(|&(degree, nodes)| Count { degree, nodes }).collect();
    let (mut shuffler, mut chunk) = (Shuffler::default(), Chunk::default());
    (0..trials).map(move |trial| {
        shuffler.fill(&mut chunk, &counts, rng(trial), Simd::detect().unwrap());
        let mut degrees = Vec::new();
        chunk.copy_degrees(&mut degrees, Simd::detect().unwrap());
        degrees
    })
}

#[test]
fn a_chunk_is_uniform_over_all_arrangements() {
    // 70 nodes are one row and a rest of 6; three equal nodes get a share of the table.
    let places = |degrees: Vec<u32>| (0..70).filter(|&t| degrees[t] == 2).collect::<Vec<_>>();
    let triples =
        (0..70).flat_map(|a| (a + 1..70).flat_map(move |b| (b + 1..70).map(move |c| vec![a, b, c])));
    let uniform: Vec<_> = triples.map(|triple| (triple, 1.0)).collect();
    assert!(chi_square(arrangements(&[(0, 67), (2, 3)], 600_000).map(places), &uniform) > LEVEL);
}

#[test]
fn distant_and_adjacent_nodes_of_a_chunk_are_drawn_without_replacement() {
    let counts = [(0, 90), (1, 60), (2, 30), (7, 14), (9, 1), (300, 5)];
    let pair = |&(a, i): &(u32, u64), &(b, j): &(u32, u64)| ((a, b), (i * (j - u64::from(a == b))) as f64);
    let law: Vec<_> = counts.iter().flat_map(|a| counts.iter().map(|b| pair(a, b))).collect();
    let chunks: Vec<_> = arrangements(&counts, 100_000).collect();
    for (s, t) in [(0, 1), (0, 3), (191, 192), (198, 199), (5, 199)] {
        assert!(
            chi_square(chunks.iter().map(|chunk| (chunk[s], chunk[t])), &law) > LEVEL,
            "nodes {s} and {t}"
        );
    }
    // What a repair that took the first fitting places would look like.
    assert!(chi_square(chunks.iter().map(|c| (c[0].max(c[1]), c[0].min(c[1]))), &law) < LEVEL);
}

#[test]
fn vector_levels_give_the_same_tree_with_the_drawn_counts() {
    let mut rng = rng(2);
    for name in ["motzkin", "poisson", "harmonic:10", "harmonic:1000", "full:255", "pmf:1,1,1,1,1,1,1,1"] {
        let sampler = Sampler::new(&law(name), 100_000 + log_uniform(&mut rng, 200_000), 3).unwrap();
        let trees =
            Simd::available().into_iter().map(|simd| sampler.clone().with_simd(simd).tree(0).unwrap());
        let (tree, all): (Tree, Vec<_>) =
            (sampler.tree(0).unwrap(), trees.map(|tree| tree.degrees()).collect());
        assert!(all.iter().all(|degrees| *degrees == all[0]), "{name}");
        assert_eq!(Plain::new(&all[0]).children.len() as u64, sampler.size());
        for (degree, nodes) in tree.profile() {
            assert_eq!(all[0].iter().filter(|&&d| d == degree).count() as u64, nodes);
        }
    }
}

#[test]
fn the_vector_generator_is_xoshiro256_plus_plus() {
    let mut state = [[0; LANES]; 4];
    rng(3).fill_bytes(state.as_flattened_mut());
    for simd in Simd::available() {
        let mut rows = [[0; LANES]; 50];
        simd.run(RandomRows { rng: &mut Xoshiro(state), rows: &mut rows });
        for word in 0..8 {
            let seed = std::array::from_fn(|byte| state[byte / 8][8 * word + byte % 8]);
            let mut reference = rand::rngs::Xoshiro256PlusPlus::from_seed(seed);
            assert!(rows.iter().all(|row| row[8 * word..][..8] == reference.next_u64().to_le_bytes()));
        }
    }
}

/// A generator's state, and the rows that it gives.
fn random_rows(seed: u64, len: usize) -> ([Row; 4], Vec<Row>) {
    let (mut state, mut rows) = ([[0; LANES]; 4], vec![[0; LANES]; len]);
    rng(seed).fill_bytes(state.as_flattened_mut());
    Simd::available()[0].run(RandomRows { rng: &mut Xoshiro(state), rows: &mut rows });
    (state, rows)
}

#[test]
fn a_draw_takes_the_first_step_that_a_byte_is_above() {
    // Consecutive degrees have loops of their own. The last kind has those, but for one gap.
    let kinds: [fn(u8) -> u8; 3] = [|at| 200 - at, |at| 10 + at, |at| 10 + at + u8::from(at > 2)];
    for (len, kind) in (0..=MAX_STEPS).flat_map(|len| kinds.map(|kind| (len, kind))) {
        let step = |at: usize| Step {
            threshold: (120 - (240 / len * (at + 1)) as i32) as i8,
            degree: kind(at as u8),
        };
        let (steps, (state, random)) =
            (Vec::from_iter((0..len).map(step)), random_rows(len as u64, 20 * len + 1));
        let degree =
            |&byte: &u8| steps.iter().find(|step| byte as i8 > step.threshold).map_or(7, |step| step.degree);
        let plain = Vec::from_iter(random.as_flattened().iter().map(degree));
        for simd in Simd::available() {
            let (rng, strip, mut rows) = (&mut Xoshiro(state), &mut Strip::default(), random.clone());
            let made = Draw { rng, strip, base: 7, steps: &steps, rows: &mut rows }.run(simd);
            assert!(rows.as_flattened() == plain);
            for (step, made) in steps.iter().zip(made) {
                assert_eq!(made as usize, plain.iter().filter(|&&degree| degree == step.degree).count());
            }
        }
    }
}

#[test]
fn slots_are_those_of_multiply_and_reject() {
    // The longer two reject a word in most batches, and in few.
    for (seed, len) in (0..300).zip([61_035u32, 3_000_000_000, 70_000_000].into_iter().cycle()) {
        let ((state, random), reject_below) =
            (random_rows(seed, 4 * SLOTS / LANES), len.wrapping_neg() % len);
        let words =
            random.as_flattened().as_chunks().0.iter().map(|&word| u64::from(u32::from_le_bytes(word)));
        let kept = words.map(|word| word * u64::from(len)).filter(|&product| product as u32 >= reject_below);
        let plain = Vec::from_iter(kept.map(|product| (product >> 32) as u32));
        for simd in Simd::available() {
            let mut slots = [0; SLOTS];
            let made =
                simd.run(RandomSlots { rng: &mut Xoshiro(state), len, reject_below, slots: &mut slots });
            assert_eq!(slots[..made], plain);
        }
    }
}

#[test]
fn a_chunks_lows_are_those_of_its_degrees() {
    let mut rng = rng(4);
    for _ in 0..300 {
        let top = log_uniform(&mut rng, 100_000) as u32;
        let degree = |_| if rng.random_ratio(2, top + 2) { rng.random_range(0..=top) } else { 0 };
        let degrees: Vec<u32> = (0..5000).map(degree).skip(top as usize % 5000).collect();
        let mut heights = vec![0i64];
        degrees.iter().for_each(|&degree| heights.push(heights[heights.len() - 1] + i64::from(degree) - 1));
        let (len, lowest) = (degrees.len(), *heights.iter().min().unwrap());
        let tail = (len - heights.iter().position(|&height| height == lowest).unwrap()) as u64;
        let epochs =
            Descent { len: len as u64, dip: -lowest as u64, rise: (heights[len] - lowest) as u64, tail };
        for simd in Simd::available() {
            let bytes: Vec<u8> = degrees.iter().map(|&degree| degree.min(255) as u8).collect();
            let wide: Vec<_> =
                (0..).zip(degrees.iter().copied()).filter(|&(_, degree)| degree >= 255).collect();
            let (chunk, mut copy) = (Chunk::from_walk(&bytes, &wide, simd), Vec::new());
            chunk.copy_degrees(&mut copy, simd);
            let by_lanes =
                (0..LANES).flat_map(|lane| chunk.lane_degrees(lane, 0..len / LANES)).chain(chunk.rest());
            assert!(chunk.descent() == epochs && copy == degrees && by_lanes.eq(copy));
            let mut nodes = 0..len / LANES * LANES;
            assert!(nodes.all(|node| chunk.height_at(chunk.number(node as u64), node) == heights[node]));
        }
    }
}

#[test]
fn any_chunk_comes_out_the_same_on_its_own() {
    let mut rng = rng(5);
    for _ in 0..100 {
        let tree = random_tree(&mut rng, 20_000);
        let (mut cursor, mut in_turn, mut alone) = (tree.cursor(0), Vec::new(), Vec::new());
        for _ in 0..40 {
            let owned = cursor.advance();
            let mut direct = tree.cursor(owned.start);
            assert_eq!(direct.advance(), owned);
            cursor.chunk().copy_degrees(&mut in_turn, tree.simd());
            direct.chunk().copy_degrees(&mut alone, tree.simd());
            assert_eq!(in_turn, alone);
        }
    }
}

#[test]
fn the_largest_size_has_consistent_counts_and_chunks() {
    for name in ["motzkin", "geometric", "harmonic:40", "full:3"] {
        let sampler = Sampler::new(&law(name), crate::limits::MAX_SIZE, 6).unwrap();
        let (n, tree) = (sampler.size(), sampler.tree(0).unwrap());
        assert_eq!(tree.size(), n);
        assert_eq!(tree.profile().map(|(degree, nodes)| u64::from(degree) * nodes).sum::<u64>(), n - 1);
        let bridge =
            split::Bridge { key: Key::new(&law(name), n, 6), counts: counts(&tree), chunk_len: CHUNK };
        let last = Intervals::new(&bridge, LAP - (LAP >> 30)).last().unwrap();
        assert_eq!((last.offset + last.len, last.end_height()), (n, -1));
    }
}

fn counts(tree: &Tree) -> Vec<Count> {
    tree.profile().map(|(degree, nodes)| Count { degree, nodes }).collect()
}

/// The p-value of values that should be standard normal, in 20 cells.
fn normality(values: impl Iterator<Item = f64>) -> f64 {
    let cells: Vec<_> = (0..20).map(|cell| (cell, 1.0)).collect();
    chi_square(values.map(|z| ((Normal::standard().cdf(z) * 20.0) as u32).min(19)), &cells)
}

#[test]
fn leaf_counts_have_their_conditional_law_at_every_scale() {
    // A Motzkin tree with k binary nodes has k + 1 leaves, and there are n!/(k! (k+1)! (n−2k−1)!) bridges.
    let n = 400;
    let ln_factorial = |k: u64| statrs::function::factorial::ln_factorial(k);
    let ln_weight = |k: u64| -ln_factorial(k) - ln_factorial(k + 1) - ln_factorial(n - 2 * k - 1);
    let exact: Vec<_> = (0..n / 2).map(|k| (k + 1, (ln_weight(k) - ln_weight(n / 3)).exp())).collect();
    let sampler = Sampler::new(&law("motzkin"), n, 7).unwrap();
    assert!(chi_square((0..100_000).map(|r| sampler.tree(r).unwrap().leaves()), &exact) > LEVEL);

    for (name, n) in [("poisson", 1e9), ("harmonic:10", 1e12), ("motzkin", 1e15)] {
        let (law, sampler) = (law(name), Sampler::new(&law(name), n as u64, 7).unwrap());
        let p = law.probability(0);
        let z = |variance: f64| {
            let leaves = (0..20_000).map(|r| sampler.tree(r).unwrap().leaves() as f64);
            normality(leaves.map(|leaves| (leaves - n * p) / (n * variance).sqrt()))
        };
        assert!(z(p * (1.0 - p) - p * p / law.variance()) > LEVEL, "{name}");
        assert!(z(p * (1.0 - p)) < LEVEL, "{name}: the unconditioned variance must fail");
    }
}

#[test]
fn coins_are_binomial() {
    let mut coins = Coins { rng: rng(8), bits: 0, unused: 0 };
    for tosses in [1, 7, 63, 64, 200, 1024, 1025, 70_000] {
        let exact = Binomial::new(0.5, tosses).unwrap();
        let cells: Vec<_> = (0..=tosses).map(|k| (k, exact.pmf(k))).collect();
        assert!(chi_square((0..200_000).map(|_| coins.heads(tosses)), &cells) > LEVEL, "{tosses}");
    }
    let heads: Vec<u64> = (0..200_000).map(|_| coins.heads(crate::limits::MAX_SIZE)).collect();
    assert!(normality(heads.iter().map(|&k| (k as f64 - 5e14) / 2.5e14f64.sqrt())) > LEVEL);
    assert!(chi_square(heads.iter().map(|k| k % 16), &Vec::from_iter((0..16).map(|r| (r, 1.0)))) > LEVEL);
}

#[test]
fn a_size_that_needs_a_very_rare_degree_gets_exactly_one() {
    for n in [10, 1_000_000] {
        let tree = Sampler::new(&law("pmf:0.5,0,0.5,1e-12"), n, 1).unwrap().tree(0).unwrap();
        assert_eq!(tree.profile().last(), Some((3, 1)));
    }
}

#[test]
fn a_fold_sees_each_node_once_and_in_order() {
    let (mut rng, progress) = (rng(10), crate::Progress::default());
    for case in 0..100 {
        let tree = random_tree(&mut rng, if case % 2 == 0 { 3000 } else { 10_000_000 });
        let (mut all, mut q) = (Vec::new(), 1);
        let digest = |leg: &mut Vec<_>, at: ChunkSlice| {
            leg.push((at.first, at.q, at.degrees(&mut Vec::new()).to_vec()))
        };
        let take = |leg: &mut Vec<(u64, u64, Vec<u32>)>| {
            for (first, start, degrees) in leg.drain(..) {
                assert_eq!((first, start), (all.len() as u64, q));
                // The walk reaches 0 only at its end, so the root is right.
                q = degrees.iter().fold(q, |q, &degree| q.checked_sub(1).unwrap() + u64::from(degree));
                all.extend(degrees);
            }
            Ok(())
        };
        tree.fold(tree.root(&progress).unwrap(), &progress, digest, take).unwrap();
        assert!(q == 0 && all.len() as u64 == tree.size() && all == tree.degrees());
    }
}

/// Interval of stream 1, beside tests/stream.rs: chunks from all over trees that are too large to read.
#[test]
fn deep_chunks_are_pinned() {
    let checksum = |name: &str| {
        let (mut sum, mut degrees) = (crc32fast::Hasher::new(), Vec::new());
        for n in [9, 11, 13, 15].map(|power| 10u64.pow(power)) {
            let tree = Sampler::new(&law(name), n, 1).unwrap().tree(0).unwrap();
            tree.profile().for_each(|(_, nodes)| sum.update(&nodes.to_le_bytes()));
            for position in [0, LAP / 3, LAP / 7 * 6] {
                let mut cursor = tree.cursor(position);
                sum.update(&cursor.advance().start.to_le_bytes());
                cursor.chunk().copy_degrees(&mut degrees, tree.simd());
                degrees.iter().for_each(|degree| sum.update(&degree.to_le_bytes()));
            }
        }
        sum.finalize()
    };
    let laws = ["motzkin", "geometric", "poisson", "full:300", "harmonic:10", "harmonic:300"];
    assert_eq!(laws.map(checksum), [0xd0a397c7, 0x46367f63, 0x4f7d5bbe, 0x41378379, 0xa661ec16, 0x204d5fe7]);
}

#[test]
fn the_iterator_and_the_parents_give_the_same_tree() {
    let mut rng = rng(9);
    for tree in (0..100).map(|_| crate::testing::random_tree(&mut rng, 3000)) {
        let degrees = tree.degrees();
        assert!(tree.iter_degrees().eq(degrees.iter().copied()));
        let mut parents = vec![None; degrees.len()];
        for (node, children) in (0..).zip(crate::testing::Plain::new(&degrees).children) {
            children.into_iter().for_each(|child| parents[child] = Some(node));
        }
        assert_eq!(Tree::from_parents(parents).unwrap().degrees(), degrees);
    }
}
