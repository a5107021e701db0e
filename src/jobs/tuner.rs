//! A budget that tunes itself.
//!
//! A small budget loses time to the starts of jobs, and a large one to workers that find the list empty. The
//! sum is least about where the two are equal, and it is flat there. So the budget is doubled or halved,
//! toward the smaller loss.
//!
//! On a tall and thin tree most jobs are tiny at any budget: at b = 3·10⁶, those of UTS T3L visit 1,400 nodes on
//! average. Such jobs are handed out in bundles, which share one start.

/// A loss of less than this share of the workers' time is not worth a change.
const SLIGHT: f64 = 0.004;

/// No job is to take over this share of the time so far, since the search may end with it; or over the share
/// that the starts cost, if that is more. That limit is kept between so many seconds, of which a crash would
/// lose the second.
const SHARE_OF_RUN: f64 = 0.04;
const LONGEST: (f64, f64) = (0.1, 5.0);

/// A job or a bundle that takes so many times its start is long enough.
const WORTH_A_START: f64 = 100.0;

/// The most jobs in a bundle. They wait for each other, and in more of them a job would cost hardly less.
const MAX_BUNDLE: f64 = 16.0;

/// On average, a bundle visits no more than this share of one budget.
const SHARE_OF_BUDGET: f64 = 0.25;

/// The share of a start that a job still costs in a bundle: its lines, and the program's flush.
const IN_BUNDLE: f64 = 0.3;

/// A search so far.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    pub seconds: f64,
    /// Summed over the workers.
    pub in_jobs: f64,
    /// The part of that in which jobs were on their way between machines. It counts among their starts.
    pub in_transit: f64,
    /// A bundle is one lease of several jobs.
    pub leases: f64,
    pub jobs: f64,
    pub nodes: f64,
}

pub(crate) struct Tuner {
    pub budget: u64,
    /// The jobs that one lease should have.
    pub bundle: usize,
    workers: f64,
    /// The seconds of a job's start.
    start: f64,
    last: Option<Reading>,
}

impl Tuner {
    pub fn new(budget: u64, workers: u64, start: f64) -> Self {
        Self { budget, bundle: 1, workers: workers as f64, start, last: None }
    }

    /// Says whether it has judged the budget anew. It does once there has been time for two of the longest
    /// jobs, or for a thousand jobs of each worker whose starts are costly.
    pub fn read(&mut self, now: Reading) -> bool {
        let last = *self.last.get_or_insert(now);
        let (seconds, busy) = (now.seconds - last.seconds, now.in_jobs - last.in_jobs);
        let (leases, jobs) = (now.leases - last.leases, now.jobs - last.jobs);
        let of_leases = self.start * leases + now.in_transit - last.in_transit;
        let starts = of_leases + IN_BUNDLE * self.start * (jobs - leases);
        let nodes = now.nodes - last.nodes;
        let node = (busy - starts).max(0.1 * busy) / nodes;
        let has_many_jobs = jobs > 1000.0 * self.workers && starts > 0.1 * busy;
        if nodes == 0.0 || seconds < 2.0 * (node * self.budget as f64 + 4.0 * self.start) && !has_many_jobs {
            return false;
        }
        let (idle, slight) = (self.workers * seconds - busy, SLIGHT * self.workers * seconds);
        let factor = match () {
            () if starts > 8.0 * slight.max(idle) => 4.0,
            () if starts > slight.max(1.5 * idle) => 2.0,
            () if idle > slight.max(1.5 * starts) => 0.5,
            () => 1.0,
        };
        let share = SHARE_OF_RUN.max(starts / busy);
        let longest = (share * now.seconds).clamp(LONGEST.0, LONGEST.1).max(WORTH_A_START * self.start);
        self.budget =
            ((factor * self.budget as f64).min(longest / node) as u64).clamp(1, crate::limits::MAX_BUDGET);
        let worth = WORTH_A_START * of_leases / leases.max(1.0) / node;
        self.bundle =
            (worth.min(SHARE_OF_BUDGET * self.budget as f64) * jobs / nodes).clamp(1.0, MAX_BUNDLE) as usize;
        self.last = Some(now);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As on a Galton-Watson tree, starts fall like 1/√b and idle time grows like √b. They are equal at
    /// `best`.
    #[test]
    fn it_finds_the_least_loss_from_either_side() {
        for (first, best) in [(1, 1e4), (1_000_000, 1e4), (1, 100.0), (1, 1e6)] {
            let (start, node) = (1e-5, 1e-7);
            let (mut tuner, mut now) = (Tuner::new(first, 8, start), Reading::default());
            for _ in 0..100_000 {
                let jobs_a_node = 1.0 / (tuner.budget as f64).sqrt();
                let busy = node + start * jobs_a_node;
                let nodes = 8.0 * 1e-3 / (busy + start / (best * jobs_a_node));
                now.seconds += 1e-3;
                now.in_jobs += nodes * busy;
                now.jobs += nodes * jobs_a_node;
                now.leases = now.jobs;
                now.nodes += nodes;
                tuner.read(now);
            }
            assert!((0.5..2.0).contains(&(tuner.budget as f64 / best)), "{} for {best}", tuner.budget);
        }
    }

    #[test]
    fn only_jobs_that_are_short_beside_their_start_and_their_budget_are_bundled() {
        let bundle = |budget, mean: f64| {
            let (mut tuner, nodes) = (Tuner::new(budget, 1, 1e-5), 1e9);
            let (jobs, seconds) = (nodes / mean, nodes * (1e-7 + 1e-5 / mean));
            tuner.read(Reading::default());
            assert!(tuner.read(Reading {
                seconds,
                in_jobs: seconds,
                in_transit: 0.0,
                leases: jobs,
                jobs,
                nodes
            }));
            tuner.bundle
        };
        assert_eq!(bundle(1_000_000, 100.0), 16);
        assert_eq!(bundle(1_000_000, 3000.0), 3);
        assert_eq!(bundle(1_000_000, 30_000.0), 1);
        assert_eq!(bundle(100, 80.0), 1);
    }
}
