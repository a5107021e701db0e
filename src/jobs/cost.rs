//! The cost model: how long a job takes. No other code turns a job into a time.

use super::policy::Policy;

/// The paper's model, in which time counts node evaluations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    restart: u64,
}

impl Cost {
    pub fn new(policy: Policy) -> Self {
        Self { restart: policy.restart_cost }
    }

    /// The time of a job that makes so many `children`, whether it visits or returns them. The root's job is no restart.
    #[inline(always)]
    pub fn of_job(self, children: u64, is_restart: bool) -> u64 {
        children + if is_restart { self.restart } else { 0 }
    }

    /// The time that so many `restarts` add.
    pub fn of_restarts(self, restarts: f64) -> f64 {
        self.restart as f64 * restarts
    }
}
