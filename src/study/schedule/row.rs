//! A schedule's totals.

use crate::jobs::{Model, Order};
use crate::table::record;
use crate::{Law, Rule};

record! {
    /// One tree, searched with one budget by one number of workers. Time counts node evaluations: where
    /// nodes differ, the unit is their mean time.
    ScheduleRow {
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The seed of a sampled tree.
        seed: Option<u64>,
        /// The replicate.
        replicate: u64,
        /// b.
        budget: u64,
        /// The number of workers.
        workers: u64,
        /// The jobs, but for the root's.
        restarts: u64,
        /// When the last job ends.
        makespan: u64,
        /// The time that workers spent without a job, summed over them.
        idle: u128,
        /// The nodes' own time, which is n − 1 where they are alike, over `makespan`.
        speedup: Option<f64>,
        /// `speedup`/`workers`.
        efficiency: Option<f64>,
        /// The greatest length of the list.
        peak_list: u64,
        /// In how many stretches of time the list was empty, the first and last included.
        empty_count: u64,
        /// Their total length.
        empty_time: u64,
        /// r.
        restart_cost: u64,
        /// Which job went next.
        order: Order,
        /// Which returned nodes were listed.
        rule: Rule,
        /// The scale of the budget: 1 if it was fixed.
        scale: u64,
        /// The version of the random stream.
        stream: Option<u64>,
        /// Whose master it was.
        policy: Model,
        /// mplrs's `-id`.
        id: Option<u64>,
        /// Its `-maxd`.
        maxd: Option<u64>,
        /// Its `-lmin`.
        lmin: Option<u64>,
        /// Its `-lmax`.
        lmax: Option<u64>,
        /// The predicted time, if the [costs](crate::study::Costs) are known in seconds.
        seconds: Option<f64>,
        /// The list was short below so many times the workers, if the budget was scaled.
        low: Option<f64>,
        /// It was long above so many times.
        high: Option<f64>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "schedule",
    told_by: [workers, budget, efficiency],
    series: [workers, law, source, n, restart_cost, policy, order, rule, scale, low, high, id, maxd, lmin, lmax, budget_rule],
}
