//! The master and its workers, as a discrete-event simulation. docs/scheduling.md states the model.
//!
//! A listed node carries the end of its subtree, so only a job that is cut needs a look at the walk.

use std::collections::VecDeque;

use super::calendar::{Calendar, Listed, RING};
use super::policy::{Order, Policy, Scaling};
use crate::walk::{Finder, Index};
use crate::{Progress, Result, Rule};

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
    /// Whether it need not hear of each job and round.
    const IS_BLIND: bool = false;

    fn job(&mut self, _job: Started) {}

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
    // A stack with few workers stays in one region of the tree; a queue is everywhere at once.
    let cached = if policy.order == Order::Stack { (4 * workers).clamp(256, 4096) } else { 4096 };
    let mut finder = Finder::new(index, cached as usize);
    let Scaling { scale, low, high } = policy.scaling.unwrap_or(Scaling { scale: 1, low: 0.0, high: 0.0 });
    let (short, long) = ((low * workers as f64).ceil() as usize, (high * workers as f64).floor() as usize);
    let (smaller, larger) = ((budget / scale).max(1), budget.saturating_mul(scale));

    let budget_at = |len: usize| {
        if len > long {
            larger
        } else if len < short {
            smaller
        } else {
            budget
        }
    };
    // A cut job of no length would have to return its nodes between two rounds of one instant.
    let relays = O::IS_BLIND && (policy.restart_cost > 0 || smaller > 1);

    let (mut list, mut calendar) = (VecDeque::<Listed>::from([(0, index.tree.size())]), Calendar::new());
    let (mut outcome, mut returned) = (Outcome::default(), Vec::new());
    let (mut now, mut busy, mut peak, mut was_empty, mut unreported) = (0, 0, 0, false, 1);
    loop {
        while busy < workers {
            let budget = budget_at(list.len());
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
        // Mostly one short job ends, and its worker takes another. That changes none of the totals.
        let horizon = calendar.next_long();
        while relays && list.len() > 1 {
            let (node, end) = if policy.order == Order::Stack { list[list.len() - 1] } else { list[0] };
            let (next, duration) = (calendar.next_short(now), end - node - 1 + policy.restart_cost);
            if next >= horizon || end - node > budget_at(list.len()) || duration >= RING {
                break;
            }
            _ = if policy.order == Order::Stack { list.pop_back() } else { list.pop_front() };
            calendar.finish_short(next);
            calendar.add_short(next + duration);
            (was_empty, now, unreported) = (was_empty && next == now, next, unreported + end - node - 1);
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
