//! What a schedule looked like over time.

use super::ScheduleRow;
use crate::Law;
use crate::jobs::Policy;
use crate::jobs::policy_record;
use crate::jobs::{Extremes, Thinned};
use crate::search::{Observer, Started};

policy_record! {
    /// The extremes within one interval of time, so that thinning loses no moment of emptiness.
    TraceRow {
        /// As in the run's [`ScheduleRow`].
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The replicate.
        replicate: u64,
        /// b.
        budget: u64,
        /// The number of workers.
        workers: u64,
        /// The restarts of the whole run.
        restarts: u64,
        /// When the interval starts.
        time: u64,
        /// When it ends.
        time_end: u64,
        /// The least length of the list.
        list_min: u64,
        /// Its greatest length, counted before idle workers take their jobs.
        list_max: u64,
        /// The fewest busy workers.
        busy_min: u64,
        /// The most.
        busy_max: u64,
        /// r.
        restart_cost: u64,
        /// The seed of a sampled tree.
        seed: Option<u64>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    kind: "trace",
    told_by: [time, time_end, list_min, list_max, busy_min, busy_max, budget],
    series: [budget, workers, law, source, n, replicate, seed, restart_cost],
}

policy_record! {
    /// One job.
    JobRow {
        /// As in the run's [`ScheduleRow`].
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The replicate.
        replicate: u64,
        /// b.
        budget: u64,
        /// The number of workers.
        workers: u64,
        /// Its place in the order of handing out, from 0.
        job: u64,
        /// The preorder number of the node at which it starts.
        node: u64,
        /// Its own budget, after scaling.
        job_budget: u64,
        /// When it starts.
        time: u64,
        /// When it ends.
        time_end: u64,
        /// The nodes that it puts on the list.
        returned: u64,
        /// The list's length as it starts, without it.
        list: u64,
        /// r.
        restart_cost: u64,
        /// The seed of a sampled tree.
        seed: Option<u64>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    later: {
        /// The nodes that it visits. It has only seen those that it leaves over.
        size: u64,
        /// The job that returned it. The root's has none.
        parent: Option<u64>,
        /// How many jobs lie above it in that way.
        depth: u64,
    }
    kind: "jobs",
    told_by: [time, list, job, budget],
    series: [budget, workers, law, source, n, replicate, seed, restart_cost],
}

impl Observer for Thinned {
    #[inline]
    fn round(&mut self, from: u64, to: u64, peak: u64, list: u64, busy: u64) {
        self.record([from, to], peak, list, busy);
    }
}

impl Thinned {
    pub(super) fn rows(&self, run: &ScheduleRow, policy: Policy) -> Vec<TraceRow> {
        let &ScheduleRow { n, replicate, budget, workers, restarts, restart_cost, seed, .. } = run;
        let row = |(time, Extremes([list_min, list_max], [busy_min, busy_max])): ([u64; 2], _)| {
            let [time, time_end] = time.map(|time| time.min(run.makespan));
            let law = run.law.clone();
            TraceRow {
                law,
                n,
                replicate,
                budget,
                workers,
                restarts,
                time,
                time_end,
                list_min,
                list_max,
                busy_min,
                busy_max,
                restart_cost,
                seed,
                source: run.source.clone(),
                ..TraceRow::under(policy)
            }
        };
        self.intervals().map(row).collect()
    }
}

impl Observer for Vec<Started> {
    fn job(&mut self, job: Started) {
        self.push(job);
    }
}

/// Each job's parent and depth. The parent is the nearest job in whose subtree it starts.
fn lineage(jobs: &[Started]) -> Vec<(Option<u64>, u64)> {
    let mut in_preorder = Vec::from_iter(0..jobs.len());
    in_preorder.sort_unstable_by_key(|&job| jobs[job].node);
    let (mut found, mut above) = (vec![(None, 0); jobs.len()], Vec::<usize>::new());
    for job in in_preorder {
        while above.pop_if(|last| jobs[*last].node + jobs[*last].subtree <= jobs[job].node).is_some() {}
        found[job] = (above.last().map(|&parent| parent as u64), above.len() as u64);
        above.push(job);
    }
    found
}

pub(super) fn job_rows(jobs: &[Started], run: &ScheduleRow, policy: Policy) -> Vec<JobRow> {
    let &ScheduleRow { n, replicate, budget, workers, restart_cost, seed, .. } = run;
    let lineage = lineage(jobs);
    let row = |(job, started): (u64, &Started)| {
        let &Started {
            node, budget: job_budget, start: time, end: time_end, returned, list, visited, ..
        } = started;
        let (parent, depth) = lineage[job as usize];
        let law = run.law.clone();
        JobRow {
            law,
            n,
            replicate,
            budget,
            workers,
            job,
            node,
            job_budget,
            time,
            time_end,
            returned,
            list,
            restart_cost,
            seed,
            source: run.source.clone(),
            size: visited,
            parent,
            depth,
            ..JobRow::under(policy)
        }
    };
    (0..).zip(jobs).map(row).collect()
}
