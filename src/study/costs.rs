//! What a simulated search is charged: the times that a probe has measured, those that a user gives, or the
//! paper's units.

use std::time::Duration;

use super::trees::Trees;
use crate::error::{quoted, refuse};
use crate::jobs::{Charge, Policy, Timing};
use crate::limits::{MAX_PART_TIME, MAX_RESTART_COST};
use crate::probe::{duration, machine};
use crate::provenance::{Arithmetic, Measured, Timed};
use crate::{Error, Result};

/// With GMP's arithmetic a worker of mplrs holds back so many lines, which is its `-maxbuf`, and else all of
/// a job's.
const HELD_LINES: f64 = 500.0;

/// The bytes in a second that mplrs's one writing process is assumed to take.
const WRITING_SPEED: f64 = 5e8;

/// The costs of a search, from settings that may each be left out, as a command's flags or a function's
/// keywords are.
///
/// What is left out is as the trees' probe measured it. With `restart_cost` alone, the model is the paper's,
/// and has no seconds.
///
/// ```
/// use gwalk::study::{Costs, Policy, Schedule, Trees};
/// use std::time::Duration;
///
/// let trees = Trees::sampled(&["motzkin".parse()?], &[100_000], 1, 0..1)?;
/// let mut costs = Costs::default();
/// costs.node_time = Some(Duration::from_micros(20));
/// costs.job_time = Some(Duration::from_micros(400));
/// let policy = costs.apply(Policy::new(0), &trees)?.policy;
/// Schedule::new(trees, &[5000], &[1], policy)?.for_each(|run| {
///     assert!(run.row.seconds.is_some_and(|seconds| seconds > 2.0 && seconds < 3.0));
///     Ok(())
/// })?;
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Costs {
    /// r: the start of a job, in node evaluations.
    pub restart_cost: Option<u64>,
    /// The time of each node.
    pub node_time: Option<Duration>,
    /// What `node_time` is paid for. The default is each child.
    pub charge: Option<Charge>,
    /// The start of a job, in place of `restart_cost`.
    pub job_time: Option<Duration>,
    /// The master's time for a job. It serves one at a time.
    pub master_time: Option<Duration>,
    /// The time from a worker's request to its next job, beside the master's own.
    pub latency: Option<Duration>,
}

/// A policy with its costs, and what a user should be told of them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Costed {
    /// For a [`Schedule`](super::Schedule) or an [`Advisor`](super::Advisor) of the same trees.
    pub policy: Policy,
    /// What the costs are.
    pub notes: Vec<String>,
    /// Which of them are only assumed, or from another machine. Show these even where notes are not.
    pub warnings: Vec<String>,
}

impl Costs {
    fn times(&self) -> [(&str, Option<Duration>); 4] {
        [
            ("a node's time", self.node_time),
            ("a job's start", self.job_time),
            ("the master's time", self.master_time),
            ("the latency", self.latency),
        ]
    }

    fn has_time(&self) -> bool {
        self.times().iter().any(|(_, time)| time.is_some())
    }

    /// Refuses, before the trees are known, settings that make no sense for any.
    pub fn check(&self) -> Result<()> {
        if let Some((what, _)) = self.times().into_iter().find(|&(_, time)| time > Some(MAX_PART_TIME)) {
            return Err(Error::Limit(format!("{what} can be at most a day")));
        }
        match *self {
            Self { node_time: Some(Duration::ZERO), .. } => refuse("a node's time must be above 0"),
            Self { restart_cost: Some(_), job_time: Some(_), .. } => {
                refuse("the restart cost and a job's time say the same; give one of them")
            }
            Self { charge: Some(_), node_time: None, .. } => refuse("a unit of cost needs a node's time"),
            Self { node_time: Some(node), .. } => self.given(Timing::new(node.as_secs_f64())).map(drop),
            _ => Policy::new(self.restart_cost.unwrap_or(0)).check(1, &[1]),
        }
    }

    /// Puts the times of jobs that are given in place of those of `timing`.
    fn given(&self, timing: Timing) -> Result<Timing> {
        let seconds = |time: Option<Duration>| time.map(|time| time.as_secs_f64());
        let job = seconds(self.job_time).or(self.restart_cost.map(|cost| cost as f64 * timing.node));
        let timing = Timing {
            job: job.unwrap_or(timing.job),
            master: seconds(self.master_time).unwrap_or(timing.master),
            latency: seconds(self.latency).unwrap_or(timing.latency),
            ..timing
        };
        if timing.job + timing.master + timing.latency > MAX_RESTART_COST as f64 * timing.node {
            return Err(Error::Limit(format!(
                "a job's start, the master's time and the latency can together be at most {MAX_RESTART_COST} times a \
                 node's time, which is {}",
                duration(timing.node)
            )));
        }
        Ok(timing)
    }

    /// Gives `policy` these costs, for `trees`.
    pub fn apply(&self, policy: Policy, trees: &Trees) -> Result<Costed> {
        self.check()?;
        let measured = trees.measured();
        if !self.has_time() && (self.restart_cost.is_some() || measured.is_none()) {
            return self.of_paper(policy, trees);
        }
        let mut timing = match (self.node_time, measured) {
            (Some(node), _) => Timing {
                node: node.as_secs_f64(),
                charge: self.charge.unwrap_or_default(),
                is_by_node: false,
                ..measured.map_or(Timing::new(0.0), |measured| timing_of(measured, policy))
            },
            (None, Some(measured)) => timing_of(measured, policy),
            (None, None) => {
                return refuse("no probe has timed these trees, so the other times need a node's time too");
            }
        };
        let mut warnings = Vec::new();
        if measured.is_none() && self.job_time.is_none() && self.restart_cost.is_none() {
            timing.job = trees.restart_cost.unwrap_or(0) as f64 * timing.node;
            warnings.push(format!(
                "the start of a job is not given, and is assumed to take {}",
                duration(timing.job)
            ));
        }
        let timing = self.given(timing)?;
        if let Some(measured) = measured.filter(|_| self.node_time.is_none() || self.job_time.is_none()) {
            warnings.extend(self.doubts(measured, policy));
        }
        let restart_cost = ((timing.job / timing.node).round() as u64).min(MAX_RESTART_COST);
        let policy = Policy { restart_cost, timing: Some(timing), ..policy };
        Ok(Costed { policy, notes: vec![self.in_words(timing, measured)], warnings })
    }

    fn of_paper(&self, policy: Policy, trees: &Trees) -> Result<Costed> {
        let (restart_cost, note) = trees.restart_cost(self.restart_cost)?;
        let warning = note.as_ref().filter(|_| policy.mplrs.is_some()).map(|_| {
            "mplrs's costs are assumed, since nothing has timed them: each node counts alike, and output counts for \
             nothing. A real run can be several times slower; probe the input of lrs for its times"
                .into()
        });
        let policy = Policy { restart_cost, timing: None, ..policy };
        Ok(Costed { policy, notes: Vec::from_iter(note), warnings: Vec::from_iter(warning) })
    }

    fn doubts(&self, measured: &Measured, policy: Policy) -> impl Iterator<Item = String> {
        let is_assumed =
            measured.timed == Timed::Lrs && self.job_time.is_none() && self.restart_cost.is_none();
        let program = if policy.mplrs.is_some() { "mplrs" } else { "a parallel search" };
        let assumed = is_assumed.then(|| {
            format!("only lrs was timed, so the costs of a job in {program} are assumed, and the range of the time is wider")
        });
        let foreign = (measured.machine != machine()).then(|| {
            format!("the times were measured on {}, which is not this machine", quoted(&measured.machine))
        });
        assumed.into_iter().chain(foreign)
    }

    fn in_words(&self, timing: Timing, measured: Option<&Measured>) -> String {
        let timed = measured.map(|measured| measured.timed);
        let basis = |is_given: bool, is_measured: bool| match (is_given, is_measured) {
            (true, _) => "given",
            (_, true) => "measured",
            _ => "assumed",
        };
        let has_job = matches!(timed, Some(Timed::Nodes | Timed::Jobs | Timed::Mplrs));
        let parts = [
            ("a node takes", timing.node, basis(self.node_time.is_some(), true)),
            (
                "a job's start",
                timing.job,
                basis(self.job_time.is_some() || self.restart_cost.is_some(), has_job),
            ),
            (
                "the master",
                timing.master,
                basis(self.master_time.is_some(), matches!(timed, Some(Timed::Nodes | Timed::Jobs))),
            ),
            ("the latency", timing.latency, basis(self.latency.is_some(), false)),
        ];
        parts.map(|(what, seconds, basis)| format!("{what} {} ({basis})", duration(seconds))).join(", ")
    }
}

/// The doubts are those that the checks against real runs in docs/scheduling.md bear out.
fn timing_of(measured: &Measured, policy: Policy) -> Timing {
    let timing = Timing { job: measured.job, master: measured.master, ..Timing::new(measured.node) };
    let doubt = if measured.timed == Timed::Lrs { 2.0 } else { 1.3 };
    match &measured.lrs {
        None => Timing {
            charge: Charge::Call,
            is_by_node: measured.timed == Timed::Nodes,
            doubt: if measured.timed == Timed::Nodes { 1.2 } else { 1.5 },
            ..timing
        },
        Some(_) if policy.mplrs.is_none() => Timing { doubt, ..timing },
        Some(lrs) => Timing {
            square: lrs.square,
            held: if lrs.arithmetic == Arithmetic::Unbounded {
                HELD_LINES / lrs.lines
            } else {
                f64::INFINITY
            },
            writing: lrs.bytes / WRITING_SPEED,
            launch: lrs.launch,
            doubt,
            ..timing
        },
    }
}
