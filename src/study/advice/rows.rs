//! The advice, and the curve behind it.

use std::fmt;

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
        /// The best fixed budget on the grid 1, 2, 3, 5, 7, 10, 15, …; or mplrs's `-maxc`.
        budget: u64,
        /// Its efficiency.
        efficiency: f64,
        /// The least budget of the run around it whose efficiencies are within 1% of that.
        budget_low: u64,
        /// The greatest.
        budget_high: u64,
        /// The best base for a scaled budget, of `budget` and it times or over the scale. mplrs's
        /// is `budget`.
        scaled_budget: u64,
        /// Its efficiency.
        scaled_efficiency: f64,
        /// r.
        restart_cost: u64,
        /// The trees that were averaged.
        replicates: u64,
        /// Their seed.
        seed: Option<u64>,
        /// For mplrs, the advice as its flags, such as `-np 16 -maxc 200 -scale 10 -id 2`.
        mplrs_flags: Option<String>,
        /// The efficiency of mplrs's defaults.
        default_efficiency: Option<f64>,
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
        /// The budget that is advised.
        advised_budget: u64,
    }
}

/// The advice for one law, size and number of workers. It displays in words, which for mplrs end with a line to
/// paste.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Advice {
    /// The conclusion.
    pub row: AdviceRow,
    /// The budgets that were tried, ascending.
    pub curve: Vec<CurveRow>,
}

/// Efficiencies within this factor of each other are as good as equal.
pub(super) const AS_GOOD: f64 = 0.99;

impl Advice {
    pub(super) fn new(row: AdviceRow, curve: impl IntoIterator<Item = CurveRow>) -> Self {
        let curve = curve.into_iter().map(|point| CurveRow { advised_budget: row.budget, ..point }).collect();
        Self { row, curve }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &AdviceRow { workers, budget, budget_low, budget_high, efficiency, .. } = &self.row;
        let percent = |share: f64| format!("{:.1}%", 100.0 * share);
        write!(f, "With {workers} worker{}, ", if workers == 1 { "" } else { "s" })?;
        let (Some(flags), Some(default)) = (&self.row.mplrs_flags, self.row.default_efficiency) else {
            write!(f, "use b = {budget}: it is {} efficient, and ", percent(efficiency))?;
            if budget_low == budget_high {
                write!(f, "no neighbour on the grid is within 1% of that.")?;
            } else {
                write!(f, "budgets from {budget_low} to {budget_high} are within 1% of that.")?;
            }
            let scaled = percent(self.row.scaled_efficiency);
            return write!(f, " A scaled budget around {} is {scaled} efficient.", self.row.scaled_budget);
        };
        let (ours, theirs) = (percent(efficiency), percent(default));
        if default == efficiency {
            write!(f, "keep mplrs's defaults: they are {theirs} efficient, and no setting gains a safe 1%.")?;
        } else if default >= AS_GOOD * efficiency {
            write!(
                f,
                "keep mplrs's defaults, which are {theirs} efficient. With your options, the best is {ours}:"
            )?;
        } else {
            write!(f, "these options are {ours} efficient, where mplrs's defaults are {theirs}:")?;
        }
        let (processes, options) = flags.split_at(flags.find(" -maxc").unwrap_or(0));
        write!(f, "\nmpirun {processes} mplrs INPUT{options}")
    }
}
