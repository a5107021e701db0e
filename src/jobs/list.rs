//! The job list, and the limits that the master gives each job. The simulated master and the real one both
//! use it.

use std::collections::VecDeque;

use super::job::Limits;
use super::mplrs::Mplrs;
use super::policy::{Order, Policy, Scaling};
use crate::Rule;

/// The nodes that wait for a worker.
pub(crate) struct JobList<T> {
    nodes: VecDeque<T>,
    order: Order,
    /// The list is short below the first length, and long above the second.
    thresholds: [usize; 2],
    /// The limits while the list is short, neither, and long.
    limits: [Limits; 3],
    /// The limits of the root's job, until it is taken.
    of_root: Option<Limits>,
}

impl<T> JobList<T> {
    pub fn new(root: T, policy: Policy, budget: u64, workers: u64) -> Self {
        let mut limits = policy.budgets(budget).map(|budget| Limits { budget, depth: 0 });
        limits[0].depth = policy.mplrs.map_or(0, Mplrs::maxd);
        let of_root = policy.mplrs.map(|mplrs| Limits { budget, depth: mplrs.id() });
        let jobs =
            |each: u64| each.saturating_mul(Mplrs::processes(workers)).try_into().unwrap_or(usize::MAX);
        let thresholds = match (policy.mplrs, policy.scaling) {
            (Some(mplrs), _) => [mplrs.lmin(), mplrs.lmax()].map(jobs),
            (_, Some(Scaling { low, high, .. })) => {
                [(low * workers as f64).ceil() as usize, (high * workers as f64).floor() as usize]
            }
            _ => [0, 0],
        };
        Self { nodes: VecDeque::from([root]), order: policy.order, thresholds, limits, of_root }
    }

    /// For a search whose root's job is done.
    pub fn resumed(nodes: Vec<T>, policy: Policy, budget: u64, workers: u64) -> Self {
        let JobList { order, thresholds, limits, .. } = JobList::new((), policy, budget, workers);
        Self { nodes: nodes.into(), order, thresholds, limits, of_root: None }
    }

    pub fn set_budgets(&mut self, budgets: [u64; 3]) {
        self.limits.iter_mut().zip(budgets).for_each(|(limits, budget)| limits.budget = budget);
    }

    pub fn nodes(&self) -> impl Iterator<Item = &T> {
        self.nodes.iter()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The limits of the next job. They go by the list's length with that job on it.
    #[inline]
    fn next_limits(&self) -> Limits {
        let is_long = self.len() > self.thresholds[1];
        self.limits[if is_long { 2 } else { usize::from(self.len() >= self.thresholds[0]) }]
    }

    /// What [`Self::take`] would give, once the root's job is out.
    #[inline]
    pub fn peek(&self) -> Option<(&T, Limits)> {
        let node = if self.order == Order::Stack { self.nodes.back() } else { self.nodes.front() };
        Some((node?, self.next_limits()))
    }

    /// Hands out the next job.
    #[inline]
    pub fn take(&mut self) -> Option<(T, Limits)> {
        let limits = self.of_root.take().unwrap_or_else(|| self.next_limits());
        Some((self.pop()?, limits))
    }

    /// The same without its limits, once the root's job is out.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.order == Order::Stack { self.nodes.pop_back() } else { self.nodes.pop_front() }
    }

    /// Takes back a job that was not done, as the next to go.
    pub fn put_back(&mut self, node: T) {
        if self.order == Order::Stack { self.nodes.push_back(node) } else { self.nodes.push_front(node) }
    }

    /// Takes back what a job returned, after [`Policy::arrange`].
    #[inline]
    pub fn extend(&mut self, returned: impl IntoIterator<Item = T>) {
        self.nodes.extend(returned);
    }
}

impl Policy {
    #[inline]
    pub(crate) fn lists_leaves(&self) -> bool {
        self.rule == Rule::Paper
    }

    /// Of the nodes that a job `returned`, in preorder, it keeps those that are listed, in the order of
    /// listing.
    #[inline]
    pub(crate) fn arrange<T>(&self, returned: &mut Vec<T>, is_leaf: impl Fn(&T) -> bool) {
        if !self.lists_leaves() {
            returned.retain(|node| !is_leaf(node));
        }
        if self.mplrs.is_some() {
            returned.reverse();
        }
    }
}
