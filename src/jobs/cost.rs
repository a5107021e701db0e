//! The cost model: how long a job takes. No other code turns a job into a time.
//!
//! Time counts *node evaluations*. In the paper's model a job takes one for each child that it makes, and r
//! to start. Where times are known in seconds, the unit is a node's mean time, and a job of m nodes takes
//!
//! ```text
//! the wait for the master + latency + start + its nodes' times + square · m²
//! ```

use super::policy::Policy;
use super::timing::Timing;

/// A policy's costs, in node evaluations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    /// What each restart takes at least, the master's time included.
    restart: f64,
    master: f64,
    square: f64,
    held: f64,
}

impl Cost {
    pub fn new(policy: Policy) -> Self {
        match policy.timing {
            None => Self { restart: policy.restart_cost as f64, master: 0.0, square: 0.0, held: 0.0 },
            Some(Timing { node, job, master, latency, square, held, .. }) => Self {
                restart: (job + master + latency) / node,
                master: master / node,
                square: square / node,
                held,
            },
        }
    }

    /// The paper's model, in whole numbers. The root's job is no restart.
    #[inline(always)]
    pub fn of_plain_job(policy: &Policy, children: u64, is_restart: bool) -> u64 {
        children + if is_restart { policy.restart_cost } else { 0 }
    }

    /// The time that so many `restarts` add, if none has to wait for the master.
    pub fn of_restarts(self, restarts: f64) -> f64 {
        self.restart * restarts
    }

    /// The time that the master needs for so many `restarts`. No number of workers ends the search sooner.
    pub fn of_master(self, restarts: f64) -> f64 {
        self.master * restarts
    }

    /// The time that its output adds to a job that makes so many `children`.
    pub fn of_output(self, children: u64) -> f64 {
        self.square * children as f64 * self.held.min(children as f64)
    }
}

/// Times the jobs of one run in the order in which they are handed out, since each may have to wait for the
/// master.
pub(crate) struct Clock {
    cost: Cost,
    /// The master's work that was left at the instant `since`.
    backlog: f64,
    since: u64,
    /// What rounding to whole units has left over. Passing it on keeps the sum of all times exact.
    carry: f64,
    /// The time so far that was neither the nodes' nor idle.
    pub overhead: f64,
}

impl Clock {
    pub fn new(cost: Cost) -> Self {
        Self { cost, backlog: 0.0, since: 0, carry: 0.5, overhead: 0.0 }
    }

    /// How long a job waits behind others for the master, if it is asked for `now`.
    #[inline]
    pub fn wait(&mut self, now: u64) -> u64 {
        let wait = (self.backlog - (now - std::mem::replace(&mut self.since, now)) as f64).max(0.0);
        self.backlog = wait + self.cost.master;
        self.overhead += wait;
        self.round(wait)
    }

    /// How long it then takes, if its nodes take `work` and it makes so many `children`.
    #[inline]
    pub fn run(&mut self, work: f64, children: u64, is_restart: bool) -> u64 {
        let overhead = self.cost.of_restarts(is_restart.into()) + self.cost.of_output(children);
        self.overhead += overhead;
        self.round(work + overhead)
    }

    #[inline]
    fn round(&mut self, time: f64) -> u64 {
        let whole = (self.carry + time) as u64;
        self.carry += time - whole as f64;
        whole
    }
}
