//! Searches the very trees of the paper's Table 1, and prints their job counts beside the published ones.
//!
//! `cargo run --release --example table1` takes T₂. After `--`, `--tree 10` takes T₁₀, and `--control` a tree
//! of the same law from a generator whose outputs are independent.

mod generator;
#[allow(dead_code)]
#[path = "../../src/paper/published.rs"]
mod published;

use clap::Parser;
use generator::{Degrees, Reseeded};
use gwalk::oracle::{self, Oracle, Search};
use gwalk::{Error, Progress, Result, Rule};
use published::{BUDGETS, Published, TABLE_1};
use rand::{Rng, SeedableRng};

/// The seeds that are printed under the table.
const SEEDS: [u32; 6] =
    [1_486_862_923, 2_053_907_278, 2_018_277_783, 1_671_700_366, 1_992_061_106, 2_121_539_929];

/// The control is the first tree with a size in this range.
const CONTROL_SIZES: std::ops::Range<u64> = 100_000_000..300_000_000;

/// Searches a tree of Avis and Devroye's Table 1
#[derive(Parser)]
struct Arguments {
    /// The tree's subscript: 2, 3, 5, 10, 20 or 40
    #[arg(long, default_value_t = 2)]
    tree: u32,

    /// Take a true Galton-Watson tree of that law instead
    #[arg(long)]
    control: bool,
}

/// A node is 128 random bits, which seed the generator of its children's.
fn independent(degrees: &Degrees, node: u128) -> impl Iterator<Item = u128> + use<> {
    let mut rng = rand_pcg::Pcg64Mcg::from_seed(node.to_le_bytes());
    (0..degrees.of(rng.next_u32() >> 1))
        .map(move |_| u128::from(rng.next_u64()) << 64 | u128::from(rng.next_u64()))
}

fn has_control_size(degrees: &Degrees, root: u128) -> bool {
    let (mut size, mut stack) = (0, vec![root]);
    while let Some(node) = stack.pop().filter(|_| size < CONTROL_SIZES.end) {
        size += 1;
        stack.extend(independent(degrees, node));
    }
    CONTROL_SIZES.contains(&size)
}

/// The paper counts the root's job too, so jobs are the restarts and one more.
fn compare(oracle: &impl Oracle<Error: Into<Error>>, law: &str, published: Option<Published>) -> Result<()> {
    let workers = gwalk::study::thread_count(None)?;
    let beside = |value: Option<u64>| value.map_or("-".into(), |value| value.to_string());
    for (at, budget) in BUDGETS.into_iter().enumerate() {
        let row = Search::new(budget, workers as u64)?.run(oracle, &Progress::default())?.row;
        if at == 0 {
            println!("n = {} (published: {})", row.n, beside(published.map(|tree| tree.n)));
            println!(
                "{:>7} {:>10} {:>10} {:>13} {:>7} {:>7}",
                "b", "jobs", "published", "Galton-Watson", "excess", "z"
            );
        }
        let exact = gwalk::theory::restarts(&law.parse()?, row.n, budget, Rule::Paper)?;
        let excess = row.restarts as f64 - exact.mean;
        println!(
            "{budget:>7} {:>10} {:>10} {:>13.0} {:>6.1}% {:>7.1}",
            row.restarts + 1,
            beside(published.map(|tree| tree.restarts[at])),
            exact.mean + 1.0,
            100.0 * excess / exact.mean,
            excess / exact.sd.unwrap_or(f64::NAN)
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let Arguments { tree, control } = Arguments::parse();
    let found = TABLE_1.into_iter().zip(SEEDS).find(|(published, _)| published.degree == u64::from(tree));
    let (published, seed) = found.ok_or(Error::Argument("the trees are 2, 3, 5, 10, 20 and 40".into()))?;
    let degrees = Degrees::new(tree);
    if !control {
        return compare(&Reseeded { degrees, seed }, published.law, Some(published));
    }
    let mut rng = rand_pcg::Pcg64::seed_from_u64(seed.into());
    let mut roots = std::iter::repeat_with(|| u128::from(rng.next_u64()) << 64 | u128::from(rng.next_u64()));
    let root = roots.find(|&root| has_control_size(&degrees, root)).expect("the roots never end");
    compare(&oracle::from_fn(root, |&node| independent(&degrees, node)), published.law, None)
}
