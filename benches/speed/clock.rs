//! Predicted seconds beside those of real searches. The oracles sleep, so that 64 workers need no more than
//! two cores.

use std::time::Duration;

use gwalk::oracle::{self, Probe, Search};
use gwalk::study::{Advisor, Costs, Policy, Schedule};
use gwalk::{Progress, Result, Sampler};

const WORKERS: [u64; 2] = [16, 64];
const BUDGETS: [u64; 6] = [1, 5, 30, 200, 1000, 10_000];

/// How long an oracle sleeps, in microseconds, for a node with this number, depth and degree.
type Sleep = fn(usize, u64, u64) -> u64;

const SLEEPS: [(&str, Sleep); 4] = [
    ("each call", |_, _, _| 200),
    ("each child", |_, _, degree| 200 * degree),
    ("by depth", |_, depth, _| 20 + 4000 / (depth + 4)),
    ("rare slow nodes", |node, _, _| if node % 499 == 77 { 400 * 200 } else { 200 }),
];

/// Each node's children.
type Tree = Vec<Vec<usize>>;

fn random_tree() -> Result<Tree> {
    let degrees = Sampler::new(&"harmonic:10".parse()?, 30_000, 1)?.tree(0)?.degrees();
    let (mut tree, mut open) = (vec![Vec::new(); degrees.len()], Vec::<usize>::new());
    for (node, &degree) in degrees.iter().enumerate() {
        open.pop().inspect(|&parent| tree[parent].push(node));
        open.extend(std::iter::repeat_n(node, degree as usize));
    }
    Ok(tree)
}

/// Adds the placements of 10 queens that start with these `columns`, and gives their root.
fn add_queens(tree: &mut Tree, columns: &[usize]) -> usize {
    let node = tree.len();
    tree.push(Vec::new());
    for next in 0..10 {
        if columns.iter().rev().zip(1..).all(|(&column, up)| column != next && column.abs_diff(next) != up) {
            let child = add_queens(tree, &[columns, &[next]].concat());
            tree[node].push(child);
        }
    }
    node
}

/// The random tree is probed whole, and the queens' from 100 nodes of each level.
pub fn compare() -> Result<()> {
    let mut queens = Tree::new();
    add_queens(&mut queens, &[]);
    println!("| tree | sleeps | workers | error of the seconds | advised b | its time over the best |");
    for (name, tree, keep) in [("`harmonic:10`", random_tree()?, 1000), ("10 queens", queens, 100)] {
        for (sleeps, sleep) in SLEEPS {
            for row in rows(&tree, keep, sleep)? {
                println!("| {name} | {sleeps} | {row} |");
            }
        }
    }
    Ok(())
}

fn rows(tree: &Tree, keep: u64, sleep: Sleep) -> Result<Vec<String>> {
    let progress = Progress::default();
    let oracle = oracle::from_fn((0, 0), |&(node, depth): &(usize, u64)| {
        std::thread::sleep(Duration::from_micros(sleep(node, depth, tree[node].len() as u64)));
        tree[node].iter().map(move |&child| (child, depth + 1))
    });
    let mut probe = Probe::new(1);
    (probe.is_timed, probe.keep) = (true, Some(keep));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(8).build().expect("threads start");
    let trees = pool.install(|| probe.run(&oracle, &progress))?.trees();
    let policy = Costs::default().apply(Policy::new(0), &trees)?.policy;

    let row = |workers: u64| {
        let measured = |budget| Ok(Search::new(budget, workers)?.run(&oracle, &progress)?.row.seconds);
        let (mut errors, mut best) = ([f64::INFINITY, f64::NEG_INFINITY], f64::INFINITY);
        for budget in BUDGETS {
            let mut predicted = 0.0;
            Schedule::new(trees.clone(), &[budget], &[workers], policy)?.for_each(|run| {
                predicted += run.row.seconds.expect("times are known") / trees.count() as f64;
                Ok(())
            })?;
            let real = median(budget, measured)?;
            let error = 100.0 * (predicted / real - 1.0);
            (errors, best) = ([errors[0].min(error), errors[1].max(error)], best.min(real));
        }
        let advised = Advisor::new(trees.clone(), &[workers], policy)?.advise()?[0].row.budget;
        let ratio = median(advised, measured)? / best;
        Ok(format!("{workers} | {:+.0}% to {:+.0}% | {advised} | {ratio:.2}", errors[0], errors[1]))
    };
    WORKERS.into_iter().map(row).collect()
}

/// Of three runs. The largest budgets leave little to chance and take long, so they get one.
fn median(budget: u64, measured: impl Fn(u64) -> Result<f64>) -> Result<f64> {
    let runs = if budget < 1000 { 3 } else { 1 };
    let mut seconds = (0..runs).map(|_| measured(budget)).collect::<Result<Vec<_>>>()?;
    seconds.sort_by(f64::total_cmp);
    Ok(seconds[runs / 2])
}
