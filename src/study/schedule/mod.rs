//! Schedules of trees over budgets and numbers of workers.

mod row;
mod summary;
mod trace;

pub use row::ScheduleRow;
pub use summary::ScheduleSummaryRow;
use summary::Sums;
pub use trace::{JobRow, TraceRow};

use super::Trees;
use super::summaries::Summaries;
use super::trees::Group;
use crate::jobs::Thinned;
use crate::jobs::{Order, Policy, PolicyOptions};
use crate::search::useful_work;
use crate::search::{JobCount, Outcome, simulate};
use crate::walk::{Index, Sketch};
use crate::{Budget, Law, Progress, Result, limits, threads};

/// The largest tree for which [`Detail::Jobs`] lists every job.
const MAX_LISTED: u64 = 1_000_000;

/// What a [`Schedule`] records beside its rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Nothing.
    #[default]
    None,
    /// The list and the busy workers over time, in at most 2,048 intervals.
    Trace,
    /// Every job, for trees of up to a million nodes.
    Jobs,
}

/// One simulated search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Its totals.
    pub row: ScheduleRow,
    /// Filled for [`Detail::Trace`].
    pub trace: Vec<TraceRow>,
    /// Filled for [`Detail::Jobs`].
    pub jobs: Vec<JobRow>,
}

/// Simulates the master and its workers on each tree, for each budget and number of workers.
///
/// ```
/// use gwalk::study::{Policy, Schedule, Trees};
///
/// let trees = Trees::sampled(&["motzkin".parse()?], &[1_000_000], 1, 0..1)?;
/// Schedule::new(trees, &[50, 5000], &[16], Policy::new(10))?.for_each(|run| {
///     let row = &run.row;
///     assert_eq!(u128::from(16 * row.makespan), u128::from(row.n - 1 + 10 * row.restarts) + row.idle);
///     Ok(())
/// })?;
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Schedule {
    trees: Trees,
    /// Each budget with each number of workers.
    cases: Vec<(Budget, u64)>,
    policy: Policy,
    detail: Detail,
    progress: Progress,
}

impl Schedule {
    /// Checks the arguments against the [`limits`].
    pub fn new(trees: Trees, budgets: &[u64], workers: &[u64], policy: Policy) -> Result<Self> {
        Self::by_rules(trees, &Budget::fixed(budgets), workers, policy)
    }

    /// The same, with budgets that may depend on each tree's size.
    pub fn by_rules(trees: Trees, budgets: &[Budget], workers: &[u64], policy: Policy) -> Result<Self> {
        Budget::check(budgets, trees.largest())?;
        policy.check(trees.largest_walk(), workers)?;
        for group in &trees.groups {
            let least = Budget::all_at(budgets, group.size()).into_iter().min().expect("they were checked");
            group.sketch().map_or(Ok(()), |sketch| check_jobs(sketch, least, policy))?;
            check_splits(group, group.size(), least, policy)?;
        }
        trees.check_hubs()?;
        let cases = budgets
            .iter()
            .flat_map(|budget| workers.iter().map(move |&workers| (budget.clone(), workers)))
            .collect();
        Ok(Self { trees, cases, policy, detail: Detail::None, progress: Progress::default() })
    }

    /// Records `detail` in each run.
    #[must_use]
    pub fn with_detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    /// Reports to `progress`, and stops when it is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    /// Hands `emit` the runs by tree, then budget, then workers. Each run takes one thread, and idle ones
    /// help it.
    pub fn for_each(&self, mut emit: impl FnMut(&Run) -> Result<()>) -> Result<()> {
        self.for_each_tree(|_, runs| runs.iter().try_for_each(&mut emit))
    }

    /// Hands `emit` a row for each budget and number of workers, as each law and size finishes.
    pub fn for_each_summary(&self, mut emit: impl FnMut(&[ScheduleSummaryRow]) -> Result<()>) -> Result<()> {
        let mut summaries = Summaries::<Vec<Sums>>::new(&self.trees);
        self.for_each_tree(|group, runs| {
            let ended = summaries.add(group, 1, |all| {
                all.resize(runs.len(), Sums::default());
                all.iter_mut().zip(runs).for_each(|(sums, run)| sums.add(&run.row));
            });
            let Some(all) = ended else { return Ok(()) };
            emit(&Vec::from_iter(all.iter().zip(runs).map(|(sums, run)| sums.row(&run.row, self.policy))))
        })
    }

    /// Hands `emit` the place of each tree's group, and the tree's runs.
    fn for_each_tree(&self, mut emit: impl FnMut(usize, &[Run]) -> Result<()>) -> Result<()> {
        if self.detail == Detail::Jobs {
            limits::check("the size of a tree whose every job is listed", self.trees.largest(), MAX_LISTED)?;
        }
        self.progress.begin(self.trees.nodes().saturating_mul(self.cases.len() as u64 + 1));
        for (at, group) in self.trees.groups.iter().enumerate() {
            let law = group.law();
            let runs = |replicate: u64| {
                let index = Index::new(group.tree(replicate, &self.progress)?, &self.progress)?;
                let run = |(budget, workers): &(Budget, u64)| {
                    self.run(&index, law.clone(), replicate, budget, *workers)
                };
                threads::map(&self.cases, run)
            };
            for batch in group.batches(self.cases.len()) {
                // Even a lone run goes to the pool, so that with its helpers there are no more threads than
                // that has.
                let batch = rayon::scope(|_| threads::map(batch, runs))?;
                batch.iter().try_for_each(|runs| emit(at, runs))?;
            }
        }
        Ok(())
    }

    fn run(
        &self,
        index: &Index,
        law: Option<Law>,
        replicate: u64,
        asked: &Budget,
        workers: u64,
    ) -> Result<Run> {
        let budget = asked.at(index.tree.size());
        let (n, seed, policy, progress) = (index.tree.size(), index.tree.seed(), self.policy, &self.progress);
        let (mut thinned, mut jobs) = (Thinned::default(), Vec::new());
        let Outcome { restarts, makespan, idle, peak_list, empty_count, empty_time, .. } = match self.detail {
            Detail::None => simulate(index, budget, workers, policy, &mut (), progress),
            Detail::Trace => simulate(index, budget, workers, policy, &mut thinned, progress),
            Detail::Jobs => simulate(index, budget, workers, policy, &mut jobs, progress),
        }?;
        let speedup = (makespan > 0).then(|| useful_work(&index.tree, policy) / makespan as f64);
        let PolicyOptions { model, low, high, id, maxd, lmin, lmax, .. } = policy.options();
        let row = ScheduleRow {
            law,
            n,
            seed,
            replicate,
            budget,
            workers,
            restarts,
            makespan,
            idle,
            speedup,
            efficiency: speedup.map(|speedup| speedup / workers as f64),
            peak_list,
            empty_count,
            empty_time,
            restart_cost: policy.restart_cost,
            order: policy.order,
            rule: policy.rule,
            scale: policy.scale(),
            stream: seed.map(|_| crate::STREAM),
            policy: model,
            id,
            maxd,
            lmin,
            lmax,
            seconds: policy.timing.map(|timing| timing.seconds(makespan as f64, n as f64)),
            low,
            high,
            source: index.tree.source().map(String::from),
            budget_rule: asked.cell(),
        };
        Ok(Run { trace: thinned.rows(&row, policy), jobs: trace::job_rows(&jobs, &row, policy), row })
    }
}

/// A schedule of a sketch takes time for each job. A queue may hold most of them at once.
pub(super) fn check_jobs(sketch: &Sketch, budget: u64, policy: Policy) -> Result<()> {
    let largest = policy.budgets(budget)[2];
    let jobs = JobCount::new(sketch, largest, policy).restarts + 1;
    let limit = if policy.order == Order::Queue { limits::MAX_RETURNED } else { limits::MAX_SCHEDULED_SIZE };
    limits::check(&format!("the number of jobs in a scheduled sketch, here at b = {budget},"), jobs, limit)
}

/// The same for a tree of this `size`, if the `group`'s trees split by size.
pub(super) fn check_splits(group: &Group, size: u64, budget: u64, policy: Policy) -> Result<()> {
    let Some(class) = group.class() else { return Ok(()) };
    let what = format!("a schedule of {size} nodes of this class at b = {budget}");
    class.check_path(|| what.clone(), size)?;
    let limit =
        if policy.order == Order::Queue { 10 * limits::MAX_RETURNED } else { limits::MAX_SCHEDULED_SIZE };
    let draws = class.draws(size, policy.budgets(budget)[2]) as u64;
    limits::check(&format!("the number of random splits in {what}"), draws.max(1), limit)
}

#[cfg(test)]
mod tests;
