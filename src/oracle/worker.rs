//! A worker, which turns a job into a receipt by the paper's budgeted depth-first search.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::adjacency::{Asked, Failure, Oracle, footprint};
use super::desk::{Desk, Listed, Placed};
use super::findings::Findings;
use crate::jobs::{Job, Limits, Policy, Receipt, Visited};
use crate::limits::MAX_SEARCH_HEIGHT;
use crate::{Error, Result};

/// A worker tells the master of its pending nodes when they have grown by this many, and after each job.
const UNTOLD: i64 = 1024;

/// A node that has been asked about, and the findings of its job.
pub(crate) struct Visit<'a, N> {
    pub node: &'a N,
    pub depth: u32,
    pub degree: usize,
    pub findings: &'a mut Findings,
}

pub(crate) struct Worker<'a, O: Oracle, T, V> {
    oracle: &'a O,
    visit: &'a V,
    /// The nodes that it has asked about, for the display of progress.
    shown: &'a AtomicU64,
    /// What it has folded so far.
    pub value: T,
    /// In the job at hand.
    visited: Visited,
    pub findings: Findings,
    /// The nodes that the job has seen and not asked about. The next in preorder is last.
    stack: Vec<O::Node>,
    /// Their depths. Kept apart, they let the oracle make each child right in its place on the stack.
    depths: Vec<u32>,
    /// No more children than this are taken, since they would be too many pending nodes.
    max_degree: usize,
    /// The change in the pending nodes that the master has not been told of.
    untold: i64,
}

impl<'a, O: Oracle, T, V: Fn(&mut T, Visit<O::Node>) -> Asked<(), O>> Worker<'a, O, T, V> {
    pub fn new(oracle: &'a O, visit: &'a V, value: T, shown: &'a AtomicU64, max_pending: u64) -> Self {
        let visited = Visited::default();
        let max_degree = usize::try_from(max_pending).unwrap_or(usize::MAX).saturating_add(1);
        Self {
            oracle,
            visit,
            shown,
            value,
            visited,
            findings: Findings::default(),
            stack: Vec::new(),
            depths: Vec::new(),
            max_degree,
            untold: 0,
        }
    }

    /// Puts the children of `node` on the stack.
    #[inline(always)]
    fn ask(
        &mut self,
        (node, depth): Placed<O::Node>,
        mut tell: impl FnMut(i64) -> Result<()>,
    ) -> Asked<(), O> {
        if depth > MAX_SEARCH_HEIGHT {
            return Err(too_deep().into());
        }
        let before = self.stack.len();
        self.stack
            .extend(self.oracle.children(&node).map_err(Failure::Oracle)?.into_iter().take(self.max_degree));
        let degree = self.stack.len() - before;
        self.untold -= footprint(self.oracle, &node) as i64;
        if degree > 0 {
            self.depths.resize(self.stack.len(), depth + 1);
            self.stack[before..].reverse();
            self.untold +=
                self.stack[before..].iter().map(|child| footprint(self.oracle, child) as i64).sum::<i64>();
            if self.untold > UNTOLD || degree == self.max_degree {
                tell(std::mem::take(&mut self.untold))?;
            }
        }
        self.visited.add(Visited { nodes: 1, leaves: u64::from(degree == 0), height: depth.into() });
        self.shown.store(self.shown.load(Relaxed) + 1, Relaxed);
        (self.visit)(&mut self.value, Visit { node: &node, depth, degree, findings: &mut self.findings })
    }

    /// The root's job, and the root as it was visited. It has told `tell` of all its pending nodes.
    pub fn ask_root(
        &mut self,
        mut tell: impl FnMut(i64) -> Result<()>,
    ) -> Asked<(Listed<O::Node>, Visited), O> {
        let root = self.oracle.root();
        self.untold += footprint(self.oracle, &root) as i64;
        self.ask((root, 0), &mut tell)?;
        tell(std::mem::take(&mut self.untold))?;
        Ok((self.asked(), std::mem::take(&mut self.visited)))
    }

    /// The job of a node whose children are all that is on the stack.
    fn asked(&mut self) -> Listed<O::Node> {
        let depth = self.depths.drain(..).next().unwrap_or(0);
        Listed::Asked(self.stack.drain(..).collect(), depth)
    }

    /// Runs jobs until the search is over, as the worker of this `number`.
    pub fn work(&mut self, number: usize, desk: &impl Desk<O::Node>, policy: Policy) -> Asked<(), O> {
        let mut receipt = Receipt::default();
        let mut next = desk.exchange(number, None, 0)?;
        while let Some(job) = next {
            let id = job.id;
            self.run(job, policy, desk, &mut receipt).inspect_err(|_| desk.fail(id))?;
            next = desk.exchange(
                number,
                Some((id, &mut receipt, &mut self.findings)),
                std::mem::take(&mut self.untold),
            )?;
        }
        Ok(())
    }

    fn run(
        &mut self,
        job: Job<Listed<O::Node>>,
        policy: Policy,
        desk: &impl Desk<O::Node>,
        receipt: &mut Receipt<Listed<O::Node>>,
    ) -> Asked<(), O> {
        debug_assert!(job.bundled.is_empty(), "only job programs get bundles");
        self.descend(job.node, job.limits, desk, &mut receipt.returned)?;
        if !policy.lists_leaves() {
            self.ask_all(&mut receipt.returned, desk)?;
        }
        policy.arrange(
            &mut receipt.returned,
            |job| matches!(job, Listed::Asked(children, _) if children.is_empty()),
        );
        receipt.visited = std::mem::take(&mut self.visited);
        Ok(())
    }

    /// Appends the nodes that the job does not descend from to `returned`, in preorder.
    fn descend(
        &mut self,
        job: Listed<O::Node>,
        limits: Limits,
        desk: &impl Desk<O::Node>,
        returned: &mut Vec<Listed<O::Node>>,
    ) -> Asked<(), O> {
        let tell = |change| desk.add_pending(change);
        match job {
            Listed::Unasked(start) => self.ask(start, tell)?,
            Listed::Asked(children, depth) => {
                self.depths.resize(children.len(), depth);
                self.stack.extend(children);
            }
        }
        let Some(&below_start) = self.depths.last() else { return Ok(()) };
        let deepest =
            limits.depth.checked_sub(1).map_or(u64::MAX, |more| more.saturating_add(below_start.into()));
        let mut reached = 1;
        while reached < limits.budget
            && !desk.is_over()
            && let Some(next) = self.stack.pop().zip(self.depths.pop())
        {
            reached += 1;
            if u64::from(next.1) == deepest {
                returned.push(Listed::Unasked(next));
            } else {
                self.ask(next, tell)?;
            }
        }
        returned.extend(self.stack.drain(..).zip(self.depths.drain(..)).rev().map(Listed::Unasked));
        Ok(())
    }

    /// Finds out which of the `returned` nodes are leaves. The others keep their children, so none is asked
    /// twice.
    fn ask_all(&mut self, returned: &mut [Listed<O::Node>], desk: &impl Desk<O::Node>) -> Asked<(), O> {
        for job in returned.iter_mut().take_while(|_| !desk.is_over()) {
            if let Listed::Unasked(node) = std::mem::replace(job, Listed::Asked(Vec::new(), 0)) {
                self.ask(node, |change| desk.add_pending(change))?;
                *job = self.asked();
            }
        }
        Ok(())
    }
}

#[cold]
pub(crate) fn too_deep() -> Error {
    Error::Limit(format!("the tree is over {MAX_SEARCH_HEIGHT} levels high, so it may be endless"))
}
