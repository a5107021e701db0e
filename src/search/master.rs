//! The master and its workers, as a discrete-event simulation. docs/scheduling.md states the model.
//!
//! A listed node carries the end of its subtree, so only a job that is cut needs a look at the walk.

use std::collections::VecDeque;
use std::fmt;
use std::str::FromStr;

use super::Rule;
use super::calendar::{Calendar, Listed};
use crate::error::choose;
use crate::limits::{self, MAX_RESTART_COST, MAX_SCHEDULED_SIZE};
use crate::walk::{Finder, Index};
use crate::{Error, Progress, Result};

/// Which job the master hands out next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The newest.
    #[default]
    Stack,
    /// The oldest.
    Queue,
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(text, "an order", &[Self::Stack, Self::Queue])
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Stack { "stack" } else { "queue" })
    }
}

/// A budget that follows the length L of the job list, counted with the job that is being handed out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub(crate) scale: u64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Scaling {
    /// b · `scale` if L > `high` · workers, max(1, ⌊b/`scale`⌋) if L < `low` · workers, and else b.
    pub fn new(scale: u64, low: f64, high: f64) -> Result<Self> {
        limits::check("the scale", scale, limits::MAX_BUDGET)?;
        if !(0.0 <= low && low <= high && high.is_finite()) {
            return Err(Error::Argument(format!(
                "a scaled budget needs 0 ≤ low ≤ high, not low {low} and high {high}"
            )));
        }
        Ok(Self { scale, low, high })
    }
}

/// How the master works, but for the budget and the number of workers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// r: the time that a job takes to start, in node evaluations. The root's job pays none.
    pub restart_cost: u64,
    /// Which job goes next.
    pub order: Order,
    /// Which returned nodes are listed.
    pub rule: Rule,
    /// None keeps the budget fixed.
    pub scaling: Option<Scaling>,
}

impl Policy {
    /// A stack, a fixed budget and the paper's rule.
    pub fn new(restart_cost: u64) -> Self {
        Self { restart_cost, order: Order::Stack, rule: Rule::Paper, scaling: None }
    }

    /// Within these limits, time fits 64 bits.
    pub(crate) fn check(&self, size: u64, workers: &[u64]) -> Result<()> {
        if workers.is_empty() {
            return Err(Error::Argument("give at least one number of workers".into()));
        }
        workers
            .iter()
            .try_for_each(|&workers| limits::check("the number of workers", workers, limits::MAX_WORKERS))?;
        limits::check("the restart cost", self.restart_cost.max(1), MAX_RESTART_COST)?;
        limits::check("the size of a scheduled tree", size, MAX_SCHEDULED_SIZE)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub restarts: u64,
    pub makespan: u64,
    pub idle: u128,
    pub peak_list: u64,
    /// The stretches of time in which the list was empty, and their total length.
    pub empty_count: u64,
    pub empty_time: u64,
}

/// A job as it is handed out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Started {
    pub node: u64,
    pub budget: u64,
    pub start: u64,
    pub end: u64,
    /// The nodes that it will put on the list.
    pub returned: u64,
    /// The list's length without it.
    pub list: u64,
}

pub(crate) trait Observer {
    fn job(&mut self, _job: Started) {}

    /// At `from` the list grew to `peak` and then fell to `list`; there it stays until `to`.
    fn round(&mut self, _from: u64, _to: u64, _peak: u64, _list: u64, _busy: u64) {}
}

impl Observer for () {}

/// Advances `progress` by the tree's size in all.
pub(crate) fn simulate(
    index: &Index,
    budget: u64,
    workers: u64,
    policy: Policy,
    observer: &mut impl Observer,
    progress: &Progress,
) -> Result<Outcome> {
    // A stack with few workers stays in one region of the tree; a queue is everywhere at once.
    let cached = if policy.order == Order::Stack { (4 * workers).clamp(256, 4096) } else { 4096 };
    let mut finder = Finder::new(index, cached as usize);
    let Scaling { scale, low, high } = policy.scaling.unwrap_or(Scaling { scale: 1, low: 0.0, high: 0.0 });
    let (short, long) = ((low * workers as f64).ceil() as usize, (high * workers as f64).floor() as usize);
    let (smaller, larger) = ((budget / scale).max(1), budget.saturating_mul(scale));

    let (mut list, mut calendar) = (VecDeque::<Listed>::from([(0, index.tree.size())]), Calendar::new());
    let (mut outcome, mut returned) = (Outcome::default(), Vec::new());
    let (mut now, mut busy, mut peak, mut was_empty, mut unreported) = (0, 0, 0, false, 1);
    loop {
        while busy < workers {
            let budget = if list.len() > long {
                larger
            } else if list.len() < short {
                smaller
            } else {
                budget
            };
            let next = if policy.order == Order::Stack { list.pop_back() } else { list.pop_front() };
            let Some((node, end)) = next else { break };
            let mut outputs = (end - node).min(budget) - 1;
            returned.clear();
            if end - node > budget {
                finder.subtrees(node + budget..end, |subtree| {
                    outputs += 1;
                    if policy.rule == Rule::Paper || subtree.end - subtree.start > 1 {
                        returned.push((subtree.start, subtree.end));
                    }
                });
                outcome.restarts += returned.len() as u64;
                if unreported > 1 << 20 {
                    progress.advance(std::mem::take(&mut unreported));
                    progress.check()?;
                }
            }
            let duration = outputs + if node > 0 { policy.restart_cost } else { 0 };
            calendar.add(now, duration, &returned);
            let (returned, list) = (returned.len() as u64, list.len() as u64);
            observer.job(Started { node, budget, start: now, end: now + duration, returned, list });
            unreported += outputs;
            busy += 1;
        }
        if busy == 0 {
            progress.advance(unreported);
            return Ok(Outcome { makespan: now, ..outcome });
        }
        let next = calendar.next(now);
        observer.round(now, next, peak, list.len() as u64, busy);
        if list.is_empty() && next > now {
            outcome.idle += u128::from(workers - busy) * u128::from(next - now);
            outcome.empty_time += next - now;
            outcome.empty_count += u64::from(!was_empty);
        }
        was_empty = if next > now { list.is_empty() } else { was_empty };
        now = next;
        busy -= calendar.finish(now, &mut list);
        peak = list.len() as u64;
        outcome.peak_list = outcome.peak_list.max(peak);
    }
}
