//! The master and its workers, as a discrete-event simulation. docs/scheduling.md states the model.
//!
//! A listed node carries the end of its subtree, so only a job that is cut needs a look at the walk.

use super::calendar::{Calendar, RING};
use super::shallow::shallow_job;
use super::subtrees::{Copied, Cutter, Subtree};
use super::weights::Weights;
use crate::jobs::Clock;
use crate::jobs::Cost;
use crate::jobs::JobList;
use crate::jobs::{Order, Policy};
use crate::theory::Moments;
use crate::walk::{CHUNK, Finder, Index, Unfolder};
use crate::{Error, Progress, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub restarts: u64,
    pub makespan: u64,
    pub idle: u128,
    pub peak_list: u64,
    /// The periods in which the list was empty, and their total length.
    pub empty_count: u64,
    pub empty_time: u64,
    /// Where times are known: what the workers spent on neither nodes nor idleness.
    pub overhead: Option<u128>,
}

/// Beyond it the clock could overflow.
const MAX_TIME: u64 = 1 << 62;

/// The most chunks that a run keeps, at some 80 kB each; and the most that it keeps if it can do without more.
const MAX_CACHED: u64 = 4096;
const FEW_CACHED: u64 = 700;

/// Those that it keeps beside a memo, for jobs whose budgets were scaled down. More did not make a run faster.
const BESIDE_MEMO: usize = 400;

/// The most jobs in a run's own memo, at about 1.5 bytes each.
const MAX_MEMO_JOBS: f64 = 8e7;

/// With so many workers, several jobs end at most instants.
const CROWD: u64 = 128;

/// A job as it is handed out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Started {
    pub node: u64,
    /// The size of its node's subtree, and how much of that it visits.
    pub subtree: u64,
    pub visited: u64,
    pub budget: u64,
    pub start: u64,
    pub end: u64,
    /// The nodes that it will put on the list.
    pub returned: u64,
    /// The list's length without it.
    pub list: u64,
}

pub(crate) trait Observer {
    /// Whether it need not hear of each job and round.
    const IS_BLIND: bool = false;

    /// How long the job at `node` really takes, if the model gives it `duration`. It must not turn 0 into
    /// more, or more into 0.
    #[inline(always)]
    fn duration(&self, _node: u64, duration: u64) -> u64 {
        duration
    }

    fn job(&mut self, _job: Started) {}

    /// Whether the run may stop here, unfinished.
    #[inline(always)]
    fn has_seen_enough(&self) -> bool {
        false
    }

    /// At `from` the list grew to `peak` and then fell to `list`; there it stays until `to`.
    fn round(&mut self, _from: u64, _to: u64, _peak: u64, _list: u64, _busy: u64) {}
}

impl Observer for () {
    const IS_BLIND: bool = true;
}

/// Advances `progress` by the tree's size in all.
pub(crate) fn simulate<O: Observer>(
    index: &Index,
    budget: u64,
    workers: u64,
    policy: Policy,
    observer: &mut O,
    progress: &Progress,
) -> Result<Outcome> {
    let weights = Weights::new(index.tree.sketch(), policy);
    if let Some(sketch) = index.tree.sketch() {
        let simulation = Simulation::new(Copied::root(sketch), budget, workers, policy, weights);
        return simulation.run(Unfolder::new(sketch), observer, progress);
    }
    if let Some(tree) = index.tree.splitting() {
        return Simulation::new((0, index.tree.size()), budget, workers, policy, weights)
            .run(tree, observer, progress);
    }
    let finder = finder(index, budget, workers, policy, progress)?;
    Simulation::new((0, index.tree.size()), budget, workers, policy, weights).run(finder, observer, progress)
}

/// A stack with few workers stays in one region of the tree, whose chunks a cache holds. Many workers, or a queue, are
/// everywhere at once, and would make each chunk many times. They go by a memo instead, if that fits.
fn finder<'a>(
    index: &'a Index,
    budget: u64,
    workers: u64,
    policy: Policy,
    progress: &Progress,
) -> Result<Finder<'a>> {
    let (tree, usual) = (&index.tree, policy.budgets(budget)[2]);
    // The cuts of a large budget are so far apart that a chunk seldom serves two.
    let most = if policy.budgets(budget)[0] > CHUNK { FEW_CACHED } else { MAX_CACHED };
    let cached = if policy.order == Order::Stack { (4 * workers).clamp(128, most) } else { most };
    let is_known = index.memo.budgets.contains(&usual);
    let is_scattered = cached > FEW_CACHED && tree.seed().is_some() && tree.size() > FEW_CACHED * CHUNK;
    if is_scattered {
        let beside_memo = || Finder::new(index, BESIDE_MEMO, false);
        if is_known {
            return Ok(beside_memo());
        }
        let law = tree.law().filter(|_| usual <= 4 * CHUNK && policy.mplrs.is_none());
        let jobs = law.and_then(|law| Moments::new(&law, usual).ok()).map(|job| tree.size() as f64 / job.mu);
        if let Some(jobs) = jobs.filter(|&jobs| jobs < MAX_MEMO_JOBS) {
            return beside_memo().with_memo(usual, jobs as usize, progress);
        }
    }
    Ok(Finder::new(index, cached as usize, policy.order == Order::Stack && budget <= CHUNK && !is_known))
}

struct Simulation<'a, T> {
    policy: Policy,
    workers: u64,
    list: JobList<T>,
    calendar: Calendar<T>,
    /// Room for what a job returns.
    returned: Vec<T>,
    tally: Tally,
    /// None in the paper's model of time.
    clock: Option<Clock>,
    weights: Weights<'a>,
    /// Whether every job takes a whole time that its size alone gives, and a cut job more than none. A cut
    /// job of no length would have to return its nodes between two rounds of one instant.
    is_plain: bool,
}

impl<'a, T: Subtree> Simulation<'a, T> {
    fn new(root: T, budget: u64, workers: u64, policy: Policy, weights: Weights<'a>) -> Self {
        Self {
            policy,
            workers,
            list: JobList::new(root, policy, budget, workers),
            calendar: Calendar::new(),
            returned: Vec::new(),
            tally: Tally::default(),
            clock: policy.timing.map(|_| Clock::new(Cost::new(policy))),
            weights,
            is_plain: policy.timing.is_none() && (policy.restart_cost > 0 || policy.budgets(budget)[0] > 1),
        }
    }

    fn run<O: Observer>(
        mut self,
        mut cutter: impl Cutter<Listed = T>,
        observer: &mut O,
        progress: &Progress,
    ) -> Result<Outcome> {
        let (workers, may_hurry) = (self.workers, O::IS_BLIND && self.is_plain);
        let (is_crowd, may_relay) = (may_hurry && workers >= CROWD, may_hurry && workers < CROWD);
        let (mut busy, mut peak) = (0, 0);
        loop {
            while busy < workers {
                if is_crowd && self.tally.now() > 0 {
                    busy += self.hand_out_short(workers - busy, observer);
                }
                if busy == workers || !self.hand_out(&mut cutter, observer, progress)? {
                    break;
                }
                busy += 1;
            }
            if busy == 0 || observer.has_seen_enough() {
                // The root is the one node that no job reaches.
                progress.advance(self.tally.unreported + 1);
                let overhead = self.clock.map(|clock| clock.overhead.round() as u128);
                return Ok(Outcome { overhead, ..self.tally.outcome });
            }
            let next = self.next_end(may_relay, observer);
            observer.round(self.tally.now(), next, peak, self.list.len() as u64, busy);
            self.tally.wait_until(next, self.list.len(), workers - busy);
            let ended = self.calendar.finish(next, &mut self.list);
            debug_assert!((1..=busy).contains(&ended), "time moves on only to the end of a running job");
            busy -= ended;
            peak = self.list.len() as u64;
            self.tally.outcome.peak_list = self.tally.outcome.peak_list.max(peak);
        }
    }

    /// Starts the next job, if the list has one.
    #[inline(always)]
    fn hand_out(
        &mut self,
        cutter: &mut impl Cutter<Listed = T>,
        observer: &mut impl Observer,
        progress: &Progress,
    ) -> Result<bool> {
        let Some((job, limits)) = self.list.take() else { return Ok(false) };
        let (node, size) = (job.start(), job.size());
        let Self { policy, returned, tally, clock, weights, .. } = self;
        let budget = limits.budget;
        let mut reached = size.min(budget) - 1;
        returned.clear();
        if limits.depth > 0 {
            reached = shallow_job(cutter, job, (budget, limits.depth), returned, progress)?;
        } else if size > budget {
            cutter.cut(job, budget, returned);
            reached += returned.len() as u64;
        }
        debug_assert_eq!(
            reached + returned.iter().map(|node| node.size() - 1).sum::<u64>(),
            size - 1,
            "each node below a job's start is reached by it, or lies below a node that it returns"
        );
        let visited = reached + 1 - returned.len() as u64;
        policy.arrange(returned, |node| node.size() == 1);
        tally.outcome.restarts += returned.len() as u64;
        if tally.unreported > 1 << 20 {
            progress.advance(std::mem::take(&mut tally.unreported));
            progress.check()?;
        }
        tally.unreported += reached;
        let start = tally.now();
        let duration = match clock {
            None => observer.duration(node, Cost::of_plain_job(policy, reached, node > 0)),
            Some(clock) => {
                // Leaves that are not listed weigh nothing.
                let work = weights.of(job) - returned.iter().map(|&node| weights.of(node)).sum::<f64>();
                let wait = if node > 0 { clock.wait(start) } else { 0 };
                let duration = observer.duration(node, clock.run(work.max(0.0), reached, node > 0));
                let duration = duration.saturating_add(wait);
                if start.saturating_add(duration) > MAX_TIME {
                    return Err(Error::Limit(format!(
                        "the search would take over {MAX_TIME:.0e} node evaluations"
                    )));
                }
                duration
            }
        };
        let (count, list) = (returned.len() as u64, self.list.len() as u64);
        self.calendar.add(start, duration, returned);
        observer.job(Started {
            node,
            subtree: size,
            visited,
            budget,
            start,
            end: start + duration,
            returned: count,
            list,
        });
        Ok(true)
    }

    /// The duration of the next job, if that is short and returns nothing. It must not be the root's.
    #[inline(always)]
    fn next_if_short(&self, observer: &impl Observer) -> Option<(T, u64)> {
        let (&job, limits) = self.list.peek()?;
        let duration = observer.duration(job.start(), Cost::of_plain_job(&self.policy, job.size() - 1, true));
        (job.size() <= limits.budget && limits.depth == 0 && duration < RING).then_some((job, duration))
    }

    /// Starts up to so many jobs while they are short, in a tighter loop, and gives their number.
    #[inline(never)]
    fn hand_out_short(&mut self, most: u64, observer: &impl Observer) -> u64 {
        let (now, mut count, mut reached) = (self.tally.now(), 0, 0);
        while count < most
            && let Some((job, duration)) = self.next_if_short(observer)
        {
            self.list.pop();
            self.calendar.add_short(now + duration);
            reached += job.size() - 1;
            count += 1;
        }
        self.tally.unreported += reached;
        count
    }

    /// The next instant at which a job ends.
    ///
    /// Mostly one short job ends, and its worker takes another short one. That changes none of the totals, so
    /// with `may_relay` such instants are passed here, in a tighter loop.
    #[inline(always)]
    fn next_end(&mut self, may_relay: bool, observer: &impl Observer) -> u64 {
        let horizon = self.calendar.next_long();
        let mut next = self.calendar.next_short(self.tally.now());
        while may_relay
            && self.list.len() > 1
            && next < horizon
            && let Some((job, duration)) = self.next_if_short(observer)
        {
            self.tally.wait_until(next, self.list.len(), 0);
            self.tally.unreported += job.size() - 1;
            self.list.pop();
            next = self.calendar.relay(next, duration);
        }
        next.min(horizon)
    }
}

/// The outcome so far. Its makespan is the present instant.
#[derive(Default)]
struct Tally {
    outcome: Outcome,
    /// Whether the list was empty when time last passed.
    was_empty: bool,
    /// The nodes reached since the progress was last advanced.
    unreported: u64,
}

impl Tally {
    fn now(&self) -> u64 {
        self.outcome.makespan
    }

    /// Lets time pass, while `listed` jobs and `idle` workers wait.
    #[inline(always)]
    fn wait_until(&mut self, next: u64, listed: usize, idle: u64) {
        debug_assert!(listed == 0 || idle == 0, "no worker waits while a job does");
        let time = next - std::mem::replace(&mut self.outcome.makespan, next);
        if time > 0 && listed == 0 {
            self.outcome.idle += u128::from(idle) * u128::from(time);
            self.outcome.empty_time += time;
            self.outcome.empty_count += u64::from(!self.was_empty);
        }
        self.was_empty = if time > 0 { listed == 0 } else { self.was_empty };
    }
}
