//! Searches a tree of a billion nodes with the paper's budgets, and compares with Theorem 1.

use gwalk::study::{Sweep, Trees};

fn main() -> gwalk::Result<()> {
    let (seed, replicates) = (1, 0..1);
    let trees = Trees::sampled(&["harmonic:10".parse()?], &[1_000_000_000], seed, replicates)?;
    for row in Sweep::new(trees, &[50, 500, 5000, 50_000, 500_000])?.rows()? {
        if let (Some(expected), Some(z)) = (row.expected, row.z) {
            println!(
                "b = {:>6}: {:>9} restarts, {expected:>9.0} expected, z = {z:+.2}",
                row.budget, row.restarts
            );
        }
    }
    Ok(())
}
