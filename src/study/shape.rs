//! A tree's measurements, streamed in memory of order its height.

use rayon::prelude::*;

use super::Trees;
use super::statistics::Mean;
use super::trees::Group;
use crate::table::record;
use crate::{Law, Progress, Result, Tree};

record! {
    /// One tree's measurements.
    StatsRow {
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The seed of a sampled tree.
        seed: Option<u64>,
        /// The replicate.
        replicate: u64,
        /// The greatest depth. The root's is 0.
        height: u64,
        /// The most nodes at one depth.
        width: u64,
        /// The nodes without children.
        leaves: u64,
        /// The most children of one node.
        max_degree: u64,
        /// The sum of all depths.
        path_length: u128,
        /// The maximum of the walk Q.
        max_q: u64,
        /// The version of the random stream.
        stream: Option<u64>,
    }
}

record! {
    /// One measurement over the replicates of one law and size.
    StatsSummaryRow {
        /// The offspring law.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// Which column of [`StatsRow`].
        statistic: &'static str,
        /// How many trees there were.
        replicates: u64,
        /// The mean.
        mean: f64,
        /// The sample standard deviation.
        sd: Option<f64>,
        /// The low end of Student's 95% interval for the mean.
        ci_low: Option<f64>,
        /// Its high end.
        ci_high: Option<f64>,
        /// The seed.
        seed: Option<u64>,
    }
}

record! {
    /// How often one degree occurs in one tree.
    ProfileRow {
        /// The offspring law.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The seed of a sampled tree.
        seed: Option<u64>,
        /// The replicate.
        replicate: u64,
        /// A number of children.
        degree: u64,
        /// The nodes that have it.
        count: u64,
        /// n times its probability.
        expected: Option<f64>,
    }
}

impl Trees {
    /// Hands `emit` each tree's measurements, in order. Each tree takes one thread.
    pub fn stats(&self, progress: &Progress, mut emit: impl FnMut(&[StatsRow]) -> Result<()>) -> Result<()> {
        progress.begin(self.nodes());
        self.groups.iter().try_for_each(|group| measure_group(group, progress, &mut emit))
    }

    /// Hands `emit` the summary of each law and size.
    pub fn stats_summary(
        &self,
        progress: &Progress,
        mut emit: impl FnMut(&[StatsSummaryRow]) -> Result<()>,
    ) -> Result<()> {
        const NAMES: [&str; 6] = ["height", "width", "leaves", "max_degree", "path_length", "max_q"];
        progress.begin(self.nodes());
        for group in &self.groups {
            let mut means = [Mean::default(); 6];
            measure_group(group, progress, |rows| {
                for row in rows {
                    let values = [
                        row.height.into(),
                        row.width.into(),
                        row.leaves.into(),
                        row.max_degree.into(),
                        row.path_length,
                        row.max_q.into(),
                    ];
                    means.iter_mut().zip(values).for_each(|(mean, value)| mean.add(value as f64));
                }
                Ok(())
            })?;
            let row = |(statistic, mean): (&'static str, Mean)| StatsSummaryRow {
                law: group.law(),
                n: group.size(),
                statistic,
                replicates: mean.count,
                mean: mean.mean,
                sd: mean.sd(),
                ci_low: mean.margin().map(|margin| mean.mean - margin),
                ci_high: mean.margin().map(|margin| mean.mean + margin),
                seed: group.seed(),
            };
            emit(&NAMES.into_iter().zip(means).map(row).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// Hands `emit` each tree's degree profile. That takes no pass over the tree.
    pub fn profiles(&self, mut emit: impl FnMut(&[ProfileRow]) -> Result<()>) -> Result<()> {
        for group in &self.groups {
            let (law, n, seed) = (group.law(), group.size(), group.seed());
            for replicate in group.replicates.clone() {
                let row = |(degree, count): (u32, u64)| {
                    let expected = law.as_ref().map(|law| n as f64 * law.probability(degree));
                    ProfileRow {
                        law: law.clone(),
                        n,
                        seed,
                        replicate,
                        degree: degree.into(),
                        count,
                        expected,
                    }
                };
                emit(&group.tree(replicate)?.profile().map(row).collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }
}

fn measure_group(
    group: &Group,
    progress: &Progress,
    mut emit: impl FnMut(&[StatsRow]) -> Result<()>,
) -> Result<()> {
    let law = group.law();
    group.batches(1).try_for_each(|batch| {
        let rows = batch
            .into_par_iter()
            .map(|replicate| measure(&group.tree(replicate)?, law.clone(), replicate, progress));
        emit(&rows.collect::<Result<Vec<_>>>()?)
    })
}

fn measure(tree: &Tree, law: Option<Law>, replicate: u64, progress: &Progress) -> Result<StatsRow> {
    // Each ancestor that has children to come: their depth, and how many. The root is the first.
    let (mut waiting, mut top) = (vec![(0u32, 0u32), (0, 1)], 1);
    let (mut levels, mut q, mut max_q) = (vec![0u64], 1, 1);
    tree.try_for_each_degrees(|degrees| {
        for &degree in degrees {
            let (depth, left) = waiting[top];
            if depth as usize + 2 >= levels.len() {
                levels.resize(2 * levels.len() + 2, 0);
                waiting.resize(levels.len() + 2, (0, 0));
            }
            levels[depth as usize] += 1;
            // Both the pop and the push depend on a coin toss, so neither is a branch.
            waiting[top].1 = left - 1;
            top -= usize::from(left == 1);
            waiting[top + 1] = (depth + 1, degree);
            top += usize::from(degree > 0);
            q = q + u64::from(degree) - 1;
            max_q = max_q.max(q);
        }
        progress.advance(degrees.len() as u64);
        progress.check()
    })?;
    Ok(StatsRow {
        law,
        n: tree.size(),
        seed: tree.seed(),
        replicate,
        height: levels.iter().rposition(|&nodes| nodes > 0).unwrap_or(0) as u64,
        width: levels.iter().copied().max().unwrap_or(0),
        leaves: tree.leaves(),
        max_degree: tree.profile().last().map_or(0, |(degree, _)| degree.into()),
        path_length: path_length(&levels),
        max_q,
        stream: tree.seed().map(|_| crate::STREAM),
    })
}

fn path_length(levels: &[u64]) -> u128 {
    (0..).zip(levels).map(|(depth, &nodes)| depth * u128::from(nodes)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Plain, random_tree, rng};

    #[test]
    fn measurements_equal_those_of_a_materialised_tree() {
        let mut rng = rng(1);
        for _ in 0..300 {
            let tree = random_tree(&mut rng, 20_000);
            let (degrees, row) = (tree.degrees(), measure(&tree, None, 0, &Progress::default()).unwrap());
            let (plain, mut level, mut widths) = (Plain::new(&degrees), vec![0], Vec::new());
            while !level.is_empty() {
                widths.push(level.len() as u64);
                level = level.iter().flat_map(|&node| plain.children[node].clone()).collect();
            }
            let walk =
                degrees.iter().scan(1, |q, &degree| Some(std::mem::replace(q, *q + u64::from(degree) - 1)));
            assert_eq!((row.height + 1, row.width), (widths.len() as u64, *widths.iter().max().unwrap()));
            assert_eq!(
                row.path_length,
                (1..widths.len()).map(|depth| u128::from(widths[depth..].iter().sum::<u64>())).sum()
            );
            assert_eq!(
                (row.max_q, row.max_degree),
                (walk.max().unwrap(), u64::from(*degrees.iter().max().unwrap()))
            );
        }
    }

    #[test]
    fn path_length_outgrows_64_bits() {
        assert_eq!(path_length(&[1, 1 << 63, 1 << 63]), 3 << 63);
    }
}
