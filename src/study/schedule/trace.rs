//! What a schedule looked like over time.

use super::ScheduleRow;
use crate::Law;
use crate::search::{Observer, Started};
use crate::table::record;

const MAX_INTERVALS: u64 = 2048;

record! {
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
    }
}

record! {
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
    }
}

/// The least and greatest length of the list, and number of busy workers.
#[derive(Clone, Copy)]
pub(crate) struct Extremes(pub [u64; 2], pub [u64; 2]);

impl Extremes {
    const NONE: Self = Self([u64::MAX, 0], [u64::MAX, 0]);

    fn join(self, other: Self) -> Self {
        let join = |a: [u64; 2], b: [u64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self(join(self.0, other.0), join(self.1, other.1))
    }
}

/// Intervals of 2^`shift` time units, which merge in pairs when there are too many.
#[derive(Default)]
pub(crate) struct Thinned {
    shift: u32,
    intervals: Vec<Extremes>,
}

impl Observer for Thinned {
    #[inline]
    fn round(&mut self, from: u64, to: u64, peak: u64, list: u64, busy: u64) {
        let last = to.max(from + 1) - 1;
        if last >> self.shift >= self.intervals.len() as u64 {
            self.reach(last);
        }
        let intervals = &mut self.intervals[(from >> self.shift) as usize..=(last >> self.shift) as usize];
        intervals.iter_mut().for_each(|interval| *interval = interval.join(Extremes([list; 2], [busy; 2])));
        intervals[0].0[1] = intervals[0].0[1].max(peak);
    }
}

impl Thinned {
    #[cold]
    fn reach(&mut self, time: u64) {
        while time >> self.shift >= MAX_INTERVALS {
            self.intervals =
                self.intervals.chunks(2).map(|pair| pair[0].join(pair[pair.len() - 1])).collect();
            self.shift += 1;
        }
        self.intervals.resize((time >> self.shift) as usize + 1, Extremes::NONE);
    }

    /// Each one's start and end, with its extremes. The last may reach beyond the run's end.
    pub fn intervals(&self) -> impl Iterator<Item = ([u64; 2], Extremes)> {
        (0..)
            .map(|index| [index << self.shift, (index + 1) << self.shift])
            .zip(self.intervals.iter().copied())
    }

    pub(super) fn rows(&self, run: &ScheduleRow) -> Vec<TraceRow> {
        let &ScheduleRow { n, replicate, budget, workers, restarts, .. } = run;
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

pub(super) fn job_rows(jobs: &[Started], run: &ScheduleRow) -> Vec<JobRow> {
    let &ScheduleRow { n, replicate, budget, workers, .. } = run;
    let row = |(job, started): (u64, &Started)| {
        let &Started { node, budget: job_budget, start: time, end: time_end, returned, list } = started;
        let law = run.law.clone();
        JobRow { law, n, replicate, budget, workers, job, node, job_budget, time, time_end, returned, list }
    };
    (0..).zip(jobs).map(row).collect()
}
