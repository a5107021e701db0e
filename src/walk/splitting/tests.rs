use std::collections::HashMap;

use rand::RngExt;

use crate::statistics::Mean;
use crate::testing::{LEVEL, Plain, alone, chi_square, law, log_uniform, rng};
use crate::{Rule, Sampler, theory};

/// Each node's children, with the root at 0.
type Grown = Vec<Vec<usize>>;

fn preorder(tree: &Grown, node: usize) -> Vec<u32> {
    [tree[node].len() as u32]
        .into_iter()
        .chain(tree[node].iter().flat_map(|&child| preorder(tree, child)))
        .collect()
}

fn pooled(trees: impl Iterator<Item = (Vec<u32>, f64)>) -> Vec<(Vec<u32>, f64)> {
    let mut shapes = HashMap::<_, f64>::new();
    trees.for_each(|(shape, weight)| *shapes.entry(shape).or_default() += weight);
    let mut shapes = Vec::from_iter(shapes);
    shapes.sort_by(|one, other| one.0.cmp(&other.0));
    shapes
}

/// Every way in which new nodes can join old ones, which have a `weight` by their number of children.
fn attached(n: usize, weight: fn(usize) -> usize) -> Vec<(Vec<u32>, f64)> {
    let grow = |trees: Vec<(Grown, f64)>, new: usize| {
        let join = |(tree, chance): &(Grown, f64), parent: usize| {
            let mut larger = [&tree[..], &[Vec::new()]].concat();
            larger[parent].push(new);
            (larger, chance * weight(tree[parent].len()) as f64)
        };
        trees.iter().flat_map(|tree| (0..new).map(move |parent| join(tree, parent))).collect()
    };
    pooled(
        (1..n)
            .fold(vec![(vec![Vec::new()], 1.0)], grow)
            .iter()
            .map(|(tree, chance)| (preorder(tree, 0), *chance)),
    )
}

/// The search trees of all permutations of `n` keys.
fn inserted(n: usize) -> Vec<(Vec<u32>, f64)> {
    fn shape(keys: &[usize]) -> Vec<u32> {
        let Some((root, later)) = keys.split_first() else { return Vec::new() };
        let (smaller, larger): (Vec<usize>, Vec<usize>) = later.iter().partition(|&key| key < root);
        [
            vec![u32::from(!smaller.is_empty()) + u32::from(!larger.is_empty())],
            shape(&smaller),
            shape(&larger),
        ]
        .concat()
    }
    let insert = |orders: Vec<Vec<usize>>, key: usize| {
        orders
            .iter()
            .flat_map(|order| (0..=key).map(move |at| [&order[..at], &[key], &order[at..]].concat()))
            .collect()
    };
    pooled((0..n).fold(vec![Vec::new()], insert).iter().map(|keys| (shape(keys), 1.0)))
}

fn beta_split(beta: f64, leaves: u64) -> Vec<(Vec<u32>, f64)> {
    let f = |i: u64| libm::tgamma(i as f64 + beta + 1.0) / libm::tgamma(i as f64 + 1.0);
    let total: f64 = (1..leaves).map(|i| f(i) * f(leaves - i)).sum();
    let mut all = Vec::from_iter((leaves == 1).then(|| (vec![0], 1.0)));
    for i in 1..leaves {
        for (left, p) in beta_split(beta, i) {
            let joined = |(right, q): (Vec<u32>, f64)| {
                ([&[2], &left[..], &right].concat(), p * q * f(i) * f(leaves - i) / total)
            };
            all.extend(beta_split(beta, leaves - i).into_iter().map(joined));
        }
    }
    all
}

fn p_value(name: &str, shapes: &[(Vec<u32>, f64)]) -> f64 {
    let sampler = Sampler::new(&law(name), shapes[0].0.len() as u64, 1).unwrap();
    let shape =
        |replicate| sampler.tree(replicate).unwrap().splitting().unwrap().reader()(0..sampler.size()).0;
    chi_square((0..100_000).map(shape), shapes)
}

#[test]
fn small_trees_have_the_law_of_those_that_are_grown() {
    let (uniform, by_children) = (attached(7, |_| 1), attached(7, |children| children + 1));
    for (name, shapes) in [("bst", &inserted(7)), ("recursive", &uniform), ("preferential", &by_children)] {
        assert!(p_value(name, shapes) > LEVEL, "{name}");
    }
    for beta in [-1.9, -1.5, -1.0, -0.4, 0.0, 0.5, 20.0] {
        assert!(p_value(&format!("beta:{beta}"), &beta_split(beta, 7)) > LEVEL, "{beta}");
    }
    assert!(p_value("recursive", &by_children) < LEVEL && p_value("beta:-1.4", &beta_split(-1.5, 7)) < LEVEL);
}

const CLASSES: [&str; 6] = ["bst", "recursive", "preferential", "beta:-1.8", "beta:-1", "beta:3"];

#[test]
fn restarts_equal_those_of_algorithm_1_on_the_whole_tree() {
    let mut rng = rng(1);
    for case in 0..240 {
        let size = log_uniform(&mut rng, if case % 40 < 6 { 400_000 } else { 3000 });
        let tree = Sampler::new(&law(CLASSES[case % 6]), size, rng.random()).unwrap().tree(0).unwrap();
        let (degrees, budgets) =
            (tree.degrees(), [1, 2, log_uniform(&mut rng, size), log_uniform(&mut rng, size + 1)]);
        assert_eq!(tree.leaves(), degrees.iter().filter(|&&degree| degree == 0).count() as u64);
        let plain = Plain::new(&degrees);
        for rule in [Rule::Paper, Rule::Mplrs] {
            let expected = budgets.map(|budget| plain.restarts(budget, rule));
            assert_eq!(tree.restarts(&budgets, rule).unwrap(), expected, "{case}");
            // Segments that stop after every slice, as for a checkpoint.
            let search = crate::search::Segmenter::new(&tree, &budgets, rule);
            let mut segments = search.cut(0..crate::walk::LAP, log_uniform(&mut rng, 50));
            while !segments.iter().all(|segment| segment.is_done()) {
                segments.iter_mut().for_each(|segment| search.run(segment, |_| false));
            }
            assert_eq!(search.restarts(&segments), expected, "{case}");
        }
    }
}

#[test]
fn any_range_of_nodes_can_be_read_alone() {
    let mut rng = rng(2);
    for name in CLASSES {
        let tree = Sampler::new(&law(name), 2001, 1).unwrap().tree(0).unwrap();
        let (degrees, mut read) = (tree.degrees(), tree.splitting().unwrap().reader());
        for first in (0..100).map(|_| rng.random_range(0..1990)) {
            let height = degrees[..first].iter().map(|&degree| i64::from(degree) - 1).sum();
            assert_eq!(read(first as u64..first as u64 + 12), (degrees[first..first + 12].into(), height));
        }
    }
}

fn restarts(name: &str, n: u64, budget: u64, trees: u64) -> Mean {
    let sampler = Sampler::new(&law(name), n, 1).unwrap();
    let count =
        |replicate| sampler.tree(replicate).unwrap().restarts(&[budget], Rule::Paper).unwrap()[0] as f64;
    alone(|| (0..trees).map(count).collect())
}

#[test]
fn the_mean_restarts_are_those_of_the_reference() {
    for line in include_str!("../../../tests/data/classes.csv").lines().skip(1) {
        let cells = Vec::from_iter(line.split(','));
        let [n, budget, mean, error] = [1, 2, 3, 4].map(|at| cells[at].parse::<f64>().unwrap());
        let found = restarts(cells[0], n as u64, budget as u64, if n < 100.0 { 50_000 } else { 30 });
        assert!(
            (found.mean - mean).abs() < 4.5 * error.hypot(found.standard_error().unwrap()),
            "{line}: {}",
            found.mean
        );
    }
}

#[test]
fn beta_splitting_at_minus_three_halves_has_the_moments_of_full_binary_trees() {
    for (n, budget) in [(20_001, 50), (1_000_001, 200_000), (100_000_000_001, 60_000_000_000)] {
        let trees = if n < 1 << 30 { 2000 } else { 30 };
        let (found, exact) = (
            restarts("beta:-1.5", n, budget, trees),
            theory::restarts(&law("full-binary"), n, budget, Rule::Paper).unwrap(),
        );
        let error = 4.5 / (trees as f64).sqrt();
        assert!((found.mean - exact.mean).abs() < error * exact.sd.unwrap(), "{n}: {}", found.mean);
        assert!((found.sd().unwrap() / exact.sd.unwrap() - 1.0).abs() < 0.8 * error, "{n}");
    }
}
