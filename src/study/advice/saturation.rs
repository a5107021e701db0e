//! The number of workers beyond which more no longer pay.
//!
//! At one budget, W workers need about their share of all work, and the longest chain of jobs on top (Graham,
//! 1969, doi:10.1137/0117039). Nor can they be faster than the master. The best budget falls as W grows, so
//! each W gets its own.

use super::simulator::Simulator;
use crate::Result;
use crate::jobs::{Cost, Policy, Timing};
use crate::limits::MAX_WORKERS;
use crate::search::{JobCount, simulate, useful_work};

/// More workers no longer pay once twice as many save less than this share of the time.
const WORTH_DOUBLING: f64 = 0.2;

/// A tree that is no sketch is simulated for its chain. After a budget with so many jobs, no smaller one is.
const MAX_JOBS: u64 = 1_000_000;

impl Simulator<'_> {
    /// It goes by the first tree. None if more still pay at the limit of a schedule.
    pub fn useful_workers(&mut self, policy: Policy, timing: Timing) -> Result<Option<u64>> {
        let (cost, progress) = (Cost::new(policy), self.progress.muted());
        let fixed = Policy { scaling: None, mplrs: None, ..policy };
        // With a worker for every job and no wait for the master, a run takes as long as its chain.
        let latency = timing.latency + timing.master;
        let unqueued = Policy { timing: Some(Timing { master: 0.0, latency, ..timing }), ..fixed };
        let index = &self.indexes(1)?[0];
        let (n, work) = (index.tree.size(), useful_work(&index.tree, policy));
        let mut counts = Vec::new();
        for budget in (0..=n.min(1 << 30).ilog(3)).rev().map(|power| 3u64.pow(power)) {
            counts.push(match index.tree.sketch() {
                Some(sketch) => JobCount::new(sketch, budget, fixed),
                None if counts.last().is_some_and(|last: &JobCount| last.restarts > MAX_JOBS) => break,
                None => {
                    let run = simulate(index, budget, MAX_WORKERS, unqueued, &mut (), &progress)?;
                    let output = run.overhead.unwrap_or(0) as f64 - cost.of_restarts(run.restarts as f64);
                    JobCount {
                        restarts: run.restarts,
                        chain: run.makespan as f64,
                        output,
                        ..JobCount::default()
                    }
                }
            });
        }
        let seconds = |workers: u64| {
            let makespan = |count: &JobCount| {
                let busy = work + cost.of_restarts(count.restarts as f64) + count.output;
                let shared = (busy + (workers - 1) as f64 * count.chain) / workers as f64;
                shared.max(cost.of_master(count.restarts as f64))
            };
            timing.seconds(counts.iter().map(makespan).fold(f64::INFINITY, f64::min), n as f64)
        };
        let mut round = (0..=MAX_WORKERS.ilog10())
            .flat_map(|decade| [1, 2, 3, 5, 7].map(|step| step * 10u64.pow(decade)));
        let found = round.find(|&workers| seconds(2 * workers) > (1.0 - WORTH_DOUBLING) * seconds(workers));
        Ok(found.filter(|&workers| workers <= MAX_WORKERS))
    }
}
