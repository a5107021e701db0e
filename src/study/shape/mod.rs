//! A tree's measurements, in one pass on all threads.

mod forest;
mod levels;

use forest::Forests;
use levels::Levels;

use super::Trees;
use super::summaries::Summaries;
use super::trees::Group;
use crate::jobs::Policy;
use crate::limits::MAX_LEVELS;
use crate::search::{JobCount, JobShape, JobTree};
use crate::statistics::Mean;
use crate::table::record;
use crate::walk::{ChunkSlice, Descent, Shape, Tally};
use crate::{Budget, Error, Law, Progress, Result, Tree, threads};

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
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
        /// b, if one was given.
        budget: Option<u64>,
        /// The jobs that use up their budget and return some node.
        cut_jobs: Option<u64>,
        /// The height of the tree of jobs, in which each lies below the one that returned it.
        job_height: Option<u64>,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "stats",
    told_by: [n, height, width],
    series: [law, source, n],
    heads: [max_q: r"\max Q"],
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
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
        /// b, for a measurement of the jobs.
        budget: Option<u64>,
        /// The rule that gave it.
        budget_rule: Option<String>,
    }
    kind: "stats summary",
    told_by: [n, mean, ci_low, ci_high],
    series: [law, source, statistic, budget, budget_rule, n],
    heads: [sd: "s"],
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
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    kind: "profile",
    told_by: [degree, count, expected],
    series: [law, source, n],
    heads: [degree: "i", expected: "n p_i"],
}

impl Trees {
    /// Hands `emit` each tree's measurements, in order.
    pub fn stats(&self, progress: &Progress, emit: impl FnMut(&[StatsRow]) -> Result<()>) -> Result<()> {
        self.stats_of_jobs(&[], progress, emit)
    }

    /// The same with those of the jobs, in a row for each of `budgets`.
    pub fn stats_of_jobs(
        &self,
        budgets: &[Budget],
        progress: &Progress,
        mut emit: impl FnMut(&[StatsRow]) -> Result<()>,
    ) -> Result<()> {
        self.begin_measuring(budgets, progress)?;
        self.groups.iter().try_for_each(|group| measure_group(group, budgets, progress, &mut emit))
    }

    fn begin_measuring(&self, budgets: &[Budget], progress: &Progress) -> Result<()> {
        progress.begin(self.nodes());
        if budgets.is_empty() { Ok(()) } else { Budget::check(budgets, self.largest()) }
    }

    /// Hands `emit` the summary of each law and size.
    pub fn stats_summary(
        &self,
        progress: &Progress,
        emit: impl FnMut(&[StatsSummaryRow]) -> Result<()>,
    ) -> Result<()> {
        self.stats_summary_of_jobs(&[], progress, emit)
    }

    /// The same, with the measurements of the jobs at each of `budgets`.
    pub fn stats_summary_of_jobs(
        &self,
        budgets: &[Budget],
        progress: &Progress,
        mut emit: impl FnMut(&[StatsSummaryRow]) -> Result<()>,
    ) -> Result<()> {
        let of_tree =
            ["height", "width", "leaves", "max_degree", "path_length", "max_q"].map(|name| (name, None));
        let of_jobs =
            budgets.iter().flat_map(|budget| ["cut_jobs", "job_height"].map(|name| (name, Some(budget))));
        let names = Vec::from_iter(of_tree.into_iter().chain(of_jobs));
        self.begin_measuring(budgets, progress)?;
        // The means of those measurements, and of the size.
        let mut summaries = Summaries::<(Vec<Mean>, Mean)>::new(self);
        for (at, group) in self.groups.iter().enumerate() {
            let mut ended = None;
            measure_group(group, budgets, progress, |rows| {
                let trees = rows.chunks(budgets.len().max(1));
                ended = summaries.add(at, trees.len() as u64, |(means, size)| {
                    means.resize(names.len(), Mean::default());
                    for rows in trees {
                        let StatsRow { n, height, width, leaves, max_degree, path_length, max_q, .. } =
                            rows[0];
                        let values = [height, width, leaves, max_degree].map(u128::from).into_iter();
                        let of_jobs = rows.iter().flat_map(|row| [row.cut_jobs, row.job_height]).flatten();
                        let values = values.chain([path_length, max_q.into()]).chain(of_jobs.map(u128::from));
                        means.iter_mut().zip(values).for_each(|(mean, value)| mean.add(value as f64));
                        size.add(n as f64);
                    }
                });
                Ok(())
            })?;
            let Some((means, size)) = ended else { continue };
            let n = size.mean.round() as u64;
            let row =
                |(&(statistic, budget), mean): (&(&'static str, Option<&Budget>), Mean)| StatsSummaryRow {
                    law: group.law(),
                    n,
                    statistic,
                    replicates: mean.count,
                    mean: mean.mean,
                    sd: mean.sd(),
                    ci_low: mean.margin().map(|margin| mean.mean - margin),
                    ci_high: mean.margin().map(|margin| mean.mean + margin),
                    seed: group.seed(),
                    source: group.source(),
                    budget: budget.map(|budget| budget.at(n)),
                    budget_rule: budget.and_then(Budget::cell),
                };
            emit(&names.iter().zip(means).map(row).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// Hands `emit` each tree's degree profile. That takes no pass over the tree, unless it is of a class.
    pub fn profiles(&self, emit: impl FnMut(&[ProfileRow]) -> Result<()>) -> Result<()> {
        self.profiles_with_progress(&Progress::default(), emit)
    }

    /// The same, but it reports to `progress`, and stops when that is cancelled.
    #[doc(hidden)]
    pub fn profiles_with_progress(
        &self,
        progress: &Progress,
        mut emit: impl FnMut(&[ProfileRow]) -> Result<()>,
    ) -> Result<()> {
        progress.begin(self.nodes());
        for group in &self.groups {
            let (law, n, seed) = (group.law(), group.size(), group.seed());
            for replicate in group.replicates.clone() {
                let row = |(degree, count): (u32, u64)| {
                    let expected = law
                        .as_ref()
                        .filter(|law| law.is_galton_watson())
                        .map(|law| n as f64 * law.probability(degree));
                    ProfileRow {
                        law: law.clone(),
                        n,
                        seed,
                        replicate,
                        degree: degree.into(),
                        count,
                        expected,
                        source: group.source(),
                    }
                };
                let tree = group.tree(replicate, progress)?;
                tree.splitting()
                    .filter(|tree| !tree.has_counts())
                    .map(|_| shapes(&tree, &[], progress))
                    .transpose()?;
                emit(&tree.profile().map(row).collect::<Vec<_>>())?;
            }
        }
        Ok(())
    }
}

fn measure_group(
    group: &Group,
    budgets: &[Budget],
    progress: &Progress,
    mut emit: impl FnMut(&[StatsRow]) -> Result<()>,
) -> Result<()> {
    let law = group.law();
    if let (Some(law), Some(_), None) = (&law, group.seed(), group.class()) {
        check_levels(law, group.size())?;
    }
    let row =
        |replicate| measure(&group.tree(replicate, progress)?, law.clone(), replicate, budgets, progress);
    group.batches(1).try_for_each(|batch| emit(&threads::map(batch, row)?.concat()))
}

/// Refuses a tree that is expected to have too many levels of different widths.
fn check_levels(law: &Law, n: u64) -> Result<()> {
    let height = (std::f64::consts::TAU * n as f64 / law.variance()).sqrt();
    let levels = height.min(n as f64 * (1.0 - law.probability(1)));
    if levels > MAX_LEVELS as f64 {
        return Err(Error::Limit(format!(
            "a {law:#} tree of {n} nodes changes its width at about {levels:.1e} levels, and at most {MAX_LEVELS} are measured"
        )));
    }
    Ok(())
}

/// What one segment of the pass has found. For jobs or counts of degrees, it keeps each slice's degrees too.
#[derive(Default)]
struct Digest {
    forests: Forests,
    slices: Vec<(Vec<u32>, Option<Descent>)>,
}

fn shapes(tree: &Tree, budgets: &[u64], progress: &Progress) -> Result<(Shape, Vec<JobShape>)> {
    if let Some(sketch) = tree.sketch() {
        let jobs = budgets.iter().map(|&budget| JobCount::new(sketch, budget, Policy::new(0)).shape);
        return Ok((sketch.shape, jobs.collect()));
    }
    let (mut levels, mut jobs) =
        (Levels::new(), Vec::from_iter(budgets.iter().map(|&budget| JobTree::new(budget))));
    let (uncounted, mut tally) = (tree.splitting().filter(|tree| !tree.has_counts()), Tally::default());
    let digest = |digest: &mut Digest, slice: ChunkSlice| {
        if !budgets.is_empty() || uncounted.is_some() {
            digest.slices.push((
                slice.degrees(&mut Vec::new()).into(),
                slice.is_whole().then(|| slice.chunk.descent()),
            ));
        }
        digest.forests.add(slice);
    };
    tree.fold(tree.root(&progress.muted())?, progress, digest, |Digest { forests, slices }| {
        forests.drain().for_each(|forest| levels.add(&forest));
        for (degrees, descent) in slices.drain(..) {
            jobs.iter_mut().for_each(|jobs| jobs.add(&degrees, descent));
            uncounted.inspect(|_| tally.add(&degrees));
        }
        Ok(())
    })?;
    uncounted.inspect(|tree| tree.keep_counts(&tally));
    let max_q = levels.max_q;
    let (height, width, path_length) = levels.totals();
    Ok((Shape { height, width, path_length, max_q }, jobs.iter().map(|jobs| jobs.shape).collect()))
}

/// A row for each of `budgets`, or one without any.
fn measure(
    tree: &Tree,
    law: Option<Law>,
    replicate: u64,
    budgets: &[Budget],
    progress: &Progress,
) -> Result<Vec<StatsRow>> {
    let (Shape { height, width, path_length, max_q }, jobs) =
        shapes(tree, &Budget::all_at(budgets, tree.size()), progress)?;
    let row = StatsRow {
        law,
        n: tree.size(),
        seed: tree.seed(),
        replicate,
        height,
        width,
        leaves: tree.leaves(),
        max_degree: tree.profile().last().map_or(0, |(degree, _)| degree.into()),
        path_length,
        max_q,
        stream: tree.seed().map(|_| crate::STREAM),
        source: tree.source().map(String::from),
        budget: None,
        cut_jobs: None,
        job_height: None,
        budget_rule: None,
    };
    let with_jobs = |(budget, jobs): (&Budget, JobShape)| StatsRow {
        budget: Some(budget.at(row.n)),
        cut_jobs: Some(jobs.cut),
        job_height: Some(jobs.height),
        budget_rule: budget.cell(),
        ..row.clone()
    };
    Ok(if budgets.is_empty() { vec![row] } else { budgets.iter().zip(jobs).map(with_jobs).collect() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Plain, law, random_tree, rng};

    fn plain_jobs(tree: &Plain, budget: u64) -> JobShape {
        let (mut shape, mut jobs) = (JobShape::default(), vec![(0, 0)]);
        while let Some((start, depth)) = jobs.pop() {
            let mut pending = vec![start];
            for _ in 0..budget {
                let Some(node) = pending.pop() else { break };
                pending.extend(tree.children[node].iter().rev());
            }
            shape =
                JobShape { cut: shape.cut + u64::from(!pending.is_empty()), height: shape.height.max(depth) };
            jobs.extend(pending.into_iter().map(|node| (node, depth + 1)));
        }
        shape
    }

    #[test]
    fn measurements_equal_those_of_a_materialised_tree() {
        let mut rng = rng(1);
        let comb = [vec![70_000, 0, 300_000], vec![0; 369_998]].concat();
        let hubs = crate::Tree::from_degrees(comb).unwrap();
        let random =
            (0..300).map(|case| random_tree(&mut rng, if case % 10 == 0 { 1_500_000 } else { 20_000 }));
        for tree in random.chain([hubs]) {
            let rows =
                measure(&tree, None, 0, &Budget::fixed(&[1, 7, 100_000]), &Progress::default()).unwrap();
            let (degrees, row) = (tree.degrees(), &rows[0]);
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
                (0..).zip(&widths).map(|(depth, &nodes)| depth * u128::from(nodes)).sum()
            );
            assert_eq!(
                (row.max_q, row.max_degree),
                (walk.max().unwrap(), u64::from(*degrees.iter().max().unwrap()))
            );
            for row in &rows {
                let jobs = plain_jobs(&plain, row.budget.unwrap());
                assert_eq!([row.cut_jobs, row.job_height], [jobs.cut, jobs.height].map(Some));
            }
        }
    }

    #[test]
    fn too_many_levels_are_refused_at_once() {
        let trees = Trees::sampled(&[law("pmf:1e-5,1,1e-5")], &[10u64.pow(14)], 1, 0..1).unwrap();
        assert!(matches!(trees.stats(&Progress::default(), |_| Ok(())), Err(Error::Limit(_))));
    }
}
