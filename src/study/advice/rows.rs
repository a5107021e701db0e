//! The advice, and the curve behind it.

use crate::Law;
use crate::table::record;

record! {
    /// The budget to use.
    AdviceRow {
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The number of workers.
        workers: u64,
        /// The best fixed budget on the grid 1, 1.5, 2, 3, 5, 7, 10, …
        budget: u64,
        /// Its efficiency.
        efficiency: f64,
        /// The least budget of the run around it whose efficiencies are within 1% of that.
        budget_low: u64,
        /// The greatest.
        budget_high: u64,
        /// The best base for a scaled budget, of `budget` and it times or over the scale.
        scaled_budget: u64,
        /// Its efficiency.
        scaled_efficiency: f64,
        /// r.
        restart_cost: u64,
        /// The trees that were averaged.
        replicates: u64,
        /// Their seed.
        seed: Option<u64>,
    }
}

record! {
    /// One budget behind the advice. Overheads are in units of the useful work, n − 1.
    CurveRow {
        /// As in [`AdviceRow`].
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The number of workers.
        workers: u64,
        /// r.
        restart_cost: u64,
        /// b.
        budget: u64,
        /// 1/(1 + `restart_overhead` + `idle_overhead`).
        efficiency: f64,
        /// Its standard error over the replicates.
        efficiency_se: Option<f64>,
        /// The mean time spent on restarts.
        restart_overhead: f64,
        /// The mean idle time.
        idle_overhead: f64,
        /// Theorem 1's restart overhead, r/μ_b.
        theory_overhead: Option<f64>,
        /// The size that was simulated. Where it is below `n`, the row is an estimate by scaling.
        simulated_n: u64,
    }
}

/// The advice for one law, size and number of workers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Advice {
    /// The conclusion.
    pub row: AdviceRow,
    /// The budgets that were tried, ascending.
    pub curve: Vec<CurveRow>,
}
