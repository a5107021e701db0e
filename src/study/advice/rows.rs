//! The advice, and the curve behind it.

use crate::jobs::Timing;
use crate::jobs::policy_record;
use crate::jobs::{Model, Order};
use crate::probe::{Estimate, size_in_words};
use crate::provenance::LrsInput;
use crate::study::trees::Group;
use crate::table::record;
use crate::{Law, Rule};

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
        /// Its efficiency, as a schedule of the same trees has it.
        efficiency: f64,
        /// The least budget of the run around it whose mean efficiencies are within 1% of its own.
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
        /// For mplrs, the advice as its flags, such as `-np 16 -maxc 200 -scale 10 -id 2`. `-np` is
        /// mpirun's, and goes before the word `mplrs`.
        mplrs_flags: Option<String>,
        /// The efficiency of mplrs's defaults.
        default_efficiency: Option<f64>,
        /// The least efficiency of the advised setting, over the trees and their disturbed runs.
        efficiency_low: f64,
        /// The greatest.
        efficiency_high: f64,
        /// The predicted time as advised, if the [costs](crate::study::Costs) are known in seconds.
        seconds: Option<f64>,
        /// The low end of its range, which covers the doubts about the size, the times and the race of the
        /// jobs.
        seconds_low: Option<f64>,
        /// The high end.
        seconds_high: Option<f64>,
        /// The predicted time with mplrs's defaults.
        default_seconds: Option<f64>,
        /// About the number of workers from which twice as many save less than a fifth of the time, at their
        /// best budget.
        useful_workers: Option<u64>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
        /// Whose master it is.
        policy: Model,
        /// Which job goes next.
        order: Order,
        /// Which returned nodes are listed.
        rule: Rule,
    }
    kind: "advice",
    told_by: [workers, budget, budget_low, budget_high],
    series: [law, source, n, restart_cost, policy, order, rule],
    shown: [law, n, seed, replicates, restart_cost, workers, budget, efficiency, budget_low, budget_high],
}

policy_record! {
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
        /// The mean time spent on restarts. Where times are known, that includes the master's, and mplrs's
        /// joining of output.
        restart_overhead: f64,
        /// The mean idle time.
        idle_overhead: f64,
        /// Theorem 1's restart overhead, r/μ_b.
        theory_overhead: Option<f64>,
        /// The size that was simulated. Where it is below `n`, the row is an estimate: by scaling, or if it
        /// is 0, from a sketch's count of its jobs.
        simulated_n: u64,
        /// The budget that is advised.
        advised_budget: u64,
        /// The least efficiency, over the trees and their disturbed runs.
        efficiency_low: f64,
        /// The greatest.
        efficiency_high: f64,
        /// The efficiency of all those runs together, which the advice goes by. For four or more trees it is
        /// `efficiency`.
        efficiency_mean: f64,
        /// The time that this efficiency means, if the costs are known in seconds.
        seconds: Option<f64>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    kind: "curve",
    told_by: [workers, budget, efficiency, restart_overhead, idle_overhead],
    series: [workers, law, source, n, restart_cost],
    shown: [law, n, restart_cost, workers, budget, efficiency, restart_overhead, idle_overhead, simulated_n],
}

/// The advice for one law, size and number of workers. It displays in words, which for mplrs end with a line
/// to paste.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Advice {
    /// The conclusion.
    pub row: AdviceRow,
    /// The budgets that were tried, ascending.
    pub curve: Vec<CurveRow>,
    pub(super) rival: Rival,
    /// If it rests on a probe: what that says of the size, and its input for lrs.
    pub(super) probed: String,
    pub(super) input: Option<LrsInput>,
    pub(super) timing: Option<Timing>,
}

/// Efficiencies within this factor of each other are as good as equal.
pub(super) const AS_GOOD: f64 = 0.99;

/// What the advised setting is compared with.
#[derive(Clone, Debug)]
pub(super) enum Rival {
    /// The best scaled budget.
    Scaled(CurveRow),
    /// mplrs's defaults.
    Defaults { row: CurveRow, flags: String, are_beaten: bool, are_advised: bool },
}

impl Advice {
    /// The `curve` is ascending, and has the advised budget at `peak`.
    pub(super) fn new(group: &Group, mut curve: Vec<CurveRow>, peak: usize, rival: Rival) -> Self {
        let best = curve[peak].clone();
        let is_good = |row: &&CurveRow| row.efficiency_mean >= AS_GOOD * best.efficiency_mean;
        let low = curve[..peak].iter().rev().take_while(is_good).last().unwrap_or(&best);
        let high = curve[peak..].iter().take_while(is_good).last().unwrap_or(&best);
        let (scaled, mplrs_flags, default_efficiency) = match &rival {
            Rival::Scaled(scaled) => (scaled, None, None),
            Rival::Defaults { row, flags, .. } => (&best, Some(flags.clone()), Some(row.efficiency)),
        };
        let row = AdviceRow {
            law: best.law.clone(),
            n: best.n,
            workers: best.workers,
            budget: best.budget,
            efficiency: best.efficiency,
            budget_low: low.budget,
            budget_high: high.budget,
            scaled_budget: scaled.budget,
            scaled_efficiency: scaled.efficiency,
            restart_cost: best.restart_cost,
            replicates: group.count(),
            seed: group.seed(),
            mplrs_flags,
            default_efficiency,
            efficiency_low: best.efficiency_low,
            efficiency_high: best.efficiency_high,
            seconds: best.seconds,
            seconds_low: None,
            seconds_high: None,
            default_seconds: None,
            useful_workers: None,
            source: best.source.clone(),
            policy: best.policy,
            order: best.order,
            rule: best.rule,
        };
        curve.iter_mut().for_each(|point| point.advised_budget = best.budget);
        let probed = group.sketch().map(|sketch| {
            let caveat = if sketch.is_exact() { "" } else { "\nThe efficiencies are estimates too." };
            format!("\n{}{caveat}", size_in_words(sketch))
        });
        let input = group.sketch().and_then(|sketch| sketch.provenance.input.clone());
        Self { row, curve, rival, probed: probed.unwrap_or_default(), input, timing: None }
    }

    /// Adds the range of the time, and the times that go with it.
    pub(super) fn add_times(&mut self, group: &Group, timing: Timing, useful_workers: Option<u64>) {
        let row = &mut self.row;
        let size = group.sketch().map(Estimate::of);
        let [least, most] =
            size.map_or([None; 2], |size| [size.low, size.high]).map(|end| end.unwrap_or(row.n));
        row.seconds_low =
            Some(seconds(timing, least.min(row.n), row.workers, row.efficiency_high) / timing.doubt);
        row.seconds_high =
            Some(seconds(timing, most.max(row.n), row.workers, row.efficiency_low) * timing.doubt);
        row.useful_workers = useful_workers;
        if let Rival::Defaults { row: defaults, .. } = &self.rival {
            row.default_seconds = defaults.seconds;
        }
        self.timing = Some(timing);
    }
}

/// The time of a search of `n` nodes.
pub(super) fn seconds(timing: Timing, n: u64, workers: u64, efficiency: f64) -> f64 {
    timing.seconds((n - 1) as f64 / (workers as f64 * efficiency), n as f64)
}
