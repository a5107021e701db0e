//! Schedules over the replicates.

use super::row::ScheduleRow;
use crate::Law;
use crate::jobs::{Policy, policy_record};
use crate::statistics::Mean;

policy_record! {
    /// The means over the trees that a [`SummaryRow`](crate::study::SummaryRow) pools, at one budget and
    /// number of workers.
    ScheduleSummaryRow {
        /// As in [`ScheduleRow`].
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// b.
        budget: u64,
        /// The number of workers.
        workers: u64,
        /// How many trees there were.
        replicates: u64,
        /// The mean of the restarts.
        restarts: f64,
        /// The mean of the makespan.
        makespan: f64,
        /// The mean of the idle time.
        idle: f64,
        /// The mean of the efficiency.
        efficiency: Option<f64>,
        /// Its standard error.
        efficiency_se: Option<f64>,
        /// The low end of Student's 95% interval for it.
        ci_low: Option<f64>,
        /// The high end.
        ci_high: Option<f64>,
        /// The mean of the predicted times.
        seconds: Option<f64>,
        /// r.
        restart_cost: u64,
        /// The seed of sampled trees.
        seed: Option<u64>,
        /// The name of given trees.
        source: Option<String>,
    }
    later: {
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "schedule",
    told_by: [workers, budget, efficiency],
    series: [workers, law, source, n, restart_cost, budget_rule],
    shown: [law, n, seed, replicates, restart_cost, workers, budget, restarts, efficiency, ci_low, ci_high, seconds],
}

/// The runs at one budget and number of workers.
#[derive(Clone, Default)]
pub(super) struct Sums {
    n: Mean,
    restarts: Mean,
    makespan: Mean,
    idle: Mean,
    efficiency: Mean,
    seconds: Mean,
}

impl Sums {
    pub fn add(&mut self, run: &ScheduleRow) {
        self.n.add(run.n as f64);
        self.restarts.add(run.restarts as f64);
        self.makespan.add(run.makespan as f64);
        self.idle.add(run.idle as f64);
        self.efficiency.extend(run.efficiency);
        self.seconds.extend(run.seconds);
    }

    /// `last` is one of the runs.
    pub fn row(&self, last: &ScheduleRow, policy: Policy) -> ScheduleSummaryRow {
        let efficiency = &self.efficiency;
        ScheduleSummaryRow {
            law: last.law.clone(),
            n: self.n.mean.round() as u64,
            budget: last.budget,
            workers: last.workers,
            replicates: self.n.count,
            restarts: self.restarts.mean,
            makespan: self.makespan.mean,
            idle: self.idle.mean,
            efficiency: efficiency.value(),
            efficiency_se: efficiency.standard_error(),
            ci_low: efficiency.margin().map(|margin| efficiency.mean - margin),
            ci_high: efficiency.margin().map(|margin| efficiency.mean + margin),
            seconds: self.seconds.value(),
            restart_cost: last.restart_cost,
            seed: last.seed,
            source: last.source.clone(),
            budget_rule: last.budget_rule.clone(),
            ..ScheduleSummaryRow::under(policy)
        }
    }
}
