//! A setting of the master, and what it loses on each of a group's runs.

use super::rows::AS_GOOD;
use crate::jobs::Cost;
use crate::jobs::Policy;
use crate::search::Outcome;
use crate::statistics::Mean;

/// How a search is run.
#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub budget: u64,
    pub workers: u64,
    pub policy: Policy,
}

/// What one run loses to restarts and to idle time, in units of its useful work. Where times are known, the
/// first includes the waits for the master and the joining of output.
#[derive(Clone, Copy)]
pub(super) struct Overheads {
    pub restart: f64,
    pub idle: f64,
    /// Whether `idle` is only known to lie between 0 and twice its value.
    pub is_bounded: bool,
}

impl Overheads {
    /// Of a run that was simulated to its end, and had so much useful `work`.
    pub fn of(outcome: Outcome, cost: Cost, work: f64) -> Self {
        let overhead =
            outcome.overhead.map_or(cost.of_restarts(outcome.restarts as f64), |overhead| overhead as f64);
        Self { restart: overhead / work, idle: outcome.idle as f64 / work, is_bounded: false }
    }

    /// The time of all workers over the useful work: the inverse of the efficiency.
    pub fn time(&self) -> f64 {
        1.0 + self.restart + self.idle
    }

    /// By how much that may be off.
    pub fn doubt(&self) -> f64 {
        if self.is_bounded { self.idle } else { 0.0 }
    }
}

/// The efficiency of `runs` together.
pub(super) fn efficiency(runs: &[Overheads]) -> f64 {
    1.0 / Mean::from_iter(runs.iter().map(Overheads::time)).mean
}

/// The time that `ours` save beside `theirs`, over the runs that both have.
pub(super) fn gain(ours: &[Overheads], theirs: &[Overheads]) -> Mean {
    ours.iter().zip(theirs).map(|(ours, theirs)| theirs.time() - ours.time()).collect()
}

/// Whether `ours` beat `theirs` by more than 1%, and by more than the noise. For the disturbed runs of one
/// tree, that is the spread of the gain, since the user will make one run. For a law it is two standard
/// errors over the trees.
pub(super) fn is_better(ours: &[Overheads], theirs: &[Overheads], are_disturbed: bool) -> bool {
    let gain = gain(ours, theirs);
    let noise = if are_disturbed { gain.sd() } else { gain.standard_error().map(|error| 2.0 * error) };
    efficiency(theirs) < AS_GOOD * efficiency(ours) && gain.mean > noise.unwrap_or(0.0)
}
