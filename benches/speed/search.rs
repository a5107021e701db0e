//! The real search beside a plain one and rayon's.

use std::process::Command;
use std::time::Instant;

use gwalk::Progress;
use gwalk::oracle::{self, Search};
use rayon::prelude::*;

use crate::uts::{Node, TREES, Uts};

const BUDGET: u64 = 1_000_000;
const ROUNDS: usize = 2;

/// Depth first, with a stack on the heap.
fn plain(tree: Uts) -> [u64; 3] {
    let [mut nodes, mut height, mut leaves] = [0; 3];
    let mut stack = vec![tree.root()];
    while let Some(node) = stack.pop() {
        let before = stack.len();
        stack.extend(tree.children(&node).rev());
        nodes += 1;
        height = height.max(node.depth.into());
        leaves += u64::from(stack.len() == before);
    }
    [nodes, height, leaves]
}

fn ours(tree: Uts, workers: u64) -> [u64; 3] {
    let oracle = oracle::from_fn(tree.root(), |node: &Node| tree.children(node));
    let row = Search::new(BUDGET, workers)
        .expect("settings")
        .run(&oracle, &Progress::default())
        .expect("a search")
        .row;
    [row.n, row.height, row.leaves]
}

/// Prints its seconds. It is run in a process of its own, since it may overflow a stack.
pub fn by_rayon(name: &str) {
    let tree = TREES.into_iter().find(|tree| tree.name == name).expect("a UTS tree");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().expect("threads start");
    let start = Instant::now();
    let nodes = pool.install(|| rayon::iter::walk_tree(tree.root(), |node| tree.children(node)).count());
    assert_eq!(nodes as u64, tree.counts[0]);
    println!("{}", start.elapsed().as_secs_f64());
}

pub fn uts() {
    println!(
        "| seconds | plain | 1 worker | 2 workers | rayon × 2 | 1 worker over plain | speed-up | 2 workers over rayon |"
    );
    for tree in &TREES[2..] {
        let timed = |search: &dyn Fn() -> [u64; 3]| {
            let start = Instant::now();
            assert_eq!(search(), tree.counts);
            start.elapsed().as_secs_f64()
        };
        let rayon = || {
            let run = Command::new(std::env::current_exe().ok()?)
                .args(["--bench", "rayon", tree.name])
                .output()
                .ok()?;
            String::from_utf8(run.stdout).ok()?.trim().parse().ok()
        };
        let mut best = [f64::INFINITY; 4];
        for _ in 0..ROUNDS {
            let [plain, one, two] =
                [timed(&|| plain(*tree)), timed(&|| ours(*tree, 1)), timed(&|| ours(*tree, 2))];
            let times = [plain, one, two, rayon().unwrap_or(f64::INFINITY)];
            best = std::array::from_fn(|at| best[at].min(times[at]));
        }
        let [plain, one, two, rayon] = best;
        let [theirs, ratio] = [rayon, two / rayon]
            .map(|value| if rayon.is_finite() { format!("{value:.2}") } else { "aborts".into() });
        println!(
            "| {} | {plain:.2} | {one:.2} | {two:.2} | {theirs} | {:.2} | {:.2} | {ratio} |",
            tree.name,
            one / plain,
            one / two
        );
    }
}
