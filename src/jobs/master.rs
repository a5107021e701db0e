//! The master of a real search, as a state machine without a thread, a clock or any I/O.
//!
//! ```text
//!          lease(worker) ──► Job ──► a worker
//! Master ◄── commit(id, Receipt)     the job is done
//!        ◄── release(id)             the worker failed, so the job goes back on the list
//! ```
//!
//! Nothing that a job has found counts before its commit, and only the job's latest lease can commit. So a
//! job may run twice, and still counts once. A lease may cover a *bundle* of jobs, which then count together.

use std::iter::once;

use super::job::{Job, JobId, Receipt, Visited};
use super::list::JobList;

/// Makes a copy of a node, if nodes can be copied. Only then can a job be handed out again.
pub(crate) type Copier<N> = Option<fn(&N) -> N>;

struct Lease<N> {
    serial: u64,
    /// Copies of its jobs, in the order in which they were taken.
    spares: Vec<N>,
}

pub(crate) struct Master<N> {
    pub list: JobList<N>,
    copy: Copier<N>,
    /// Each worker's, while it has a job.
    leases: Vec<Option<Lease<N>>>,
    busy: u64,
    /// The most jobs in one lease. It is None unless the workers take bundles.
    pub bundle: Option<usize>,
    /// The leases so far, and their jobs.
    pub leased: u64,
    pub handed_out: u64,
    /// What the committed jobs have visited, and how many jobs they have returned.
    pub visited: Visited,
    pub restarts: u64,
}

impl<N> Master<N> {
    pub fn new(list: JobList<N>, workers: usize, copy: Copier<N>) -> Self {
        let leases = std::iter::repeat_with(|| None).take(workers).collect();
        let visited = Visited::default();
        Self { list, copy, leases, busy: 0, bundle: None, leased: 0, handed_out: 0, visited, restarts: 0 }
    }

    /// The jobs that wait.
    #[inline]
    pub fn listed(&self) -> usize {
        self.list.len()
    }

    /// Those, and the ones that are leased. With what was committed they make up the tree, if nodes can be
    /// copied.
    pub fn unfinished(&self) -> impl Iterator<Item = &N> {
        self.list.nodes().chain(self.leases.iter().flatten().flat_map(|lease| &lease.spares))
    }

    /// The workers that have a job.
    #[inline]
    pub fn busy(&self) -> u64 {
        self.busy
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.busy == 0 && self.listed() == 0
    }

    /// The next job, for a `worker` that has none. None if the list is empty.
    #[inline]
    pub fn lease(&mut self, worker: usize) -> Option<Job<N>> {
        debug_assert!(self.leases[worker].is_none(), "a worker has one job at a time");
        let (node, limits) = self.list.take()?;
        let bundled = self.bundle.map_or_else(Vec::new, |most| self.take_more(most - 1));
        self.busy += 1;
        self.leased += 1;
        self.handed_out += 1 + bundled.len() as u64;
        let spares = self.copy.map_or_else(Vec::new, |copy| once(&node).chain(&bundled).map(copy).collect());
        self.leases[worker] = Some(Lease { serial: self.leased, spares });
        Some(Job { id: JobId { worker, serial: self.leased }, node, bundled, limits })
    }

    /// Up to so many jobs, but only half of one worker's share of the list, so that none of the others goes without.
    fn take_more(&mut self, most: usize) -> Vec<N> {
        let count = most.min(self.listed() / (2 * self.leases.len()));
        (0..count).filter_map(|_| self.list.pop()).collect()
    }

    #[inline]
    fn end(&mut self, id: JobId) -> Option<Lease<N>> {
        self.leases[id.worker].take_if(|lease| lease.serial == id.serial).inspect(|_| self.busy -= 1)
    }

    /// Empties the `receipt`, and says whether it counted. It does not if its lease has ended.
    #[inline]
    pub fn commit(&mut self, id: JobId, receipt: &mut Receipt<N>) -> bool {
        let counts = self.end(id).is_some();
        if counts {
            self.visited.add(receipt.visited);
            self.restarts += receipt.returned.len() as u64;
            self.list.extend(receipt.returned.drain(..));
        }
        receipt.clear();
        counts
    }

    /// Puts a job back on the list, unless its lease has ended. Says false if the job is lost, since nodes
    /// cannot be copied.
    pub fn release(&mut self, id: JobId) -> bool {
        let Some(lease) = self.end(id) else { return true };
        lease.spares.into_iter().rev().for_each(|node| self.list.put_back(node));
        self.copy.is_some()
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::Rule;
    use crate::jobs::{Order, Policy, Scaling};
    use crate::testing::{Plain, log_uniform, random_tree, rng};

    /// Visits the first nodes of the job's subtree, by the definition.
    fn run(tree: &Plain, job: &Job<usize>) -> (Vec<usize>, Receipt<usize>) {
        let (mut visited, mut receipt) = (Vec::new(), Receipt::default());
        for &start in once(&job.node).chain(&job.bundled) {
            let (mut stack, before) = (vec![start], visited.len());
            while let Some(node) = stack.pop() {
                if (visited.len() - before) as u64 == job.limits.budget {
                    receipt.returned.push(node);
                    continue;
                }
                visited.push(node);
                let leaves = tree.children[node].is_empty().into();
                receipt.visited.add(Visited { nodes: 1, leaves, height: 0 });
                stack.extend(tree.children[node].iter().rev());
            }
        }
        (visited, receipt)
    }

    #[test]
    fn each_node_counts_once_in_any_order_of_commits_failures_and_repeats() {
        let (mut rng, mut refused, mut bundled) = (rng(1), 0, 0);
        for _ in 0..300 {
            let tree = random_tree(&mut rng, 2000);
            let (plain, budget, workers) =
                (Plain::new(&tree.degrees()), log_uniform(&mut rng, 100), log_uniform(&mut rng, 9));
            let mut sizes = vec![1; plain.children.len()];
            for (node, children) in plain.children.iter().enumerate().rev() {
                sizes[node] += children.iter().map(|&child| sizes[child]).sum::<u64>();
            }
            let mut policy = Policy::new(0);
            policy.order = if rng.random() { Order::Stack } else { Order::Queue };
            policy.scaling = rng.random::<bool>().then(|| Scaling::new(3, 1.0, 3.0).unwrap());
            let mut master =
                Master::new(JobList::new(0, policy, budget, workers), workers as usize, Some(usize::clone));
            master.bundle = rng.random::<bool>().then(|| rng.random_range(1..20));
            // Any job that was ever handed out may still report, or fail, any number of times.
            let (mut out, mut counted) = (Vec::new(), Vec::new());
            while !master.is_done() {
                let worker = rng.random_range(0..workers as usize);
                if master.leases[worker].is_none() {
                    out.extend(master.lease(worker));
                }
                let at = rng.random_range(0..out.len());
                let (visited, mut receipt) = run(&plain, &out[at]);
                if rng.random_bool(0.3) {
                    assert!(master.release(out[at].id));
                } else if master.commit(out[at].id, &mut receipt) {
                    counted.extend(visited);
                } else {
                    refused += 1;
                }
                if out.len() > 1 && rng.random() {
                    out.swap_remove(at);
                }
                // A checkpoint keeps these.
                let below: u64 = master.unfinished().map(|&node| sizes[node]).sum();
                assert_eq!(master.visited.nodes + below, tree.size());
                assert_eq!(master.busy(), master.leases.iter().flatten().count() as u64);
            }
            bundled += master.handed_out - master.leased;
            counted.sort_unstable();
            assert!(counted.into_iter().eq(0..tree.size() as usize));
            assert_eq!((master.visited.nodes, master.visited.leaves), (tree.size(), tree.leaves()));
            if policy.scaling.is_none() {
                assert_eq!([master.restarts], tree.restarts(&[budget], Rule::Paper).unwrap()[..]);
            }
        }
        assert!(refused > 1000 && bundled > 1000);
    }

    #[test]
    fn a_job_whose_node_cannot_be_copied_is_lost_with_its_worker() {
        let mut master = Master::new(JobList::new((), Policy::new(0), 1, 1), 1, None);
        let job = master.lease(0).unwrap();
        assert!(!master.release(job.id));
    }
}
