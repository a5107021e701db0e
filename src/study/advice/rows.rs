//! The advice, and the curve behind it.

use std::fmt;

use crate::jobs::policy_record;
use crate::jobs::{Model, Order};
use crate::probe::{size_in_words, time_in_words};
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
        /// The mean time spent on restarts.
        restart_overhead: f64,
        /// The mean idle time.
        idle_overhead: f64,
        /// Theorem 1's restart overhead, r/μ_b.
        theory_overhead: Option<f64>,
        /// The size that was simulated. Where it is below `n`, the row is an estimate: by scaling, or if it is 0, from a
        /// sketch's count of its jobs.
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
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    kind: "curve",
    told_by: [workers, budget, efficiency, restart_overhead, idle_overhead],
    series: [workers, law, source, n, restart_cost],
    shown: [law, n, restart_cost, workers, budget, efficiency, restart_overhead, idle_overhead, simulated_n],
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
    rival: Rival,
    /// If it rests on a probe: what that says of the size and the time, and its input for lrs.
    probed: String,
    input: Option<LrsInput>,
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
            source: best.source.clone(),
            policy: best.policy,
            order: best.order,
            rule: best.rule,
        };
        curve.iter_mut().for_each(|point| point.advised_budget = best.budget);
        let probed = group.sketch().map(|sketch| {
            let time = time_in_words(sketch, best.workers as f64 * best.efficiency_mean);
            let time = time.map(|time| format!("\nAs advised, workers of that speed would take {time}."));
            let caveat = if sketch.is_exact() { "" } else { "\nThe efficiencies are estimates too." };
            format!("\n{}{}{caveat}", size_in_words(sketch), time.unwrap_or_default())
        });
        let input = group.sketch().and_then(|sketch| sketch.provenance.input.clone());
        Self { row, curve, rival, probed: probed.unwrap_or_default(), input }
    }

    /// A law's trees may be meant to stand for a real search, and do so poorly.
    fn caveat(&self) -> &str {
        let is_made_up = self.row.mplrs_flags.is_some()
            || self.row.law.as_ref().is_some_and(|law| law.name().starts_with("pmf:"));
        if self.row.seed.is_none() || !is_made_up {
            return &self.probed;
        }
        "\nThis holds for the law's random trees. A real search with the same degrees can differ so much that this \
         advice is worse than its defaults."
    }
}

/// A file's name as one word of a shell, which no program takes for an option.
fn shell_word(name: &str) -> String {
    let name = if name.starts_with('-') { format!("./{name}") } else { name.into() };
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "+,-./:@_".contains(c));
    if is_plain { name } else { format!("'{}'", name.replace('\'', r"'\''")) }
}

/// In whole percents, since the ends are noisy.
fn range(low: f64, high: f64) -> String {
    let [low, high] = [low, high].map(|share| format!("{:.0}%", 100.0 * share));
    if low == high { low } else { format!("{low} to {high}") }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let &AdviceRow { workers, budget, budget_low, budget_high, .. } = &self.row;
        let (Rival::Scaled(rival) | Rival::Defaults { row: rival, .. }) = &self.rival;
        let ours = range(self.row.efficiency_low, self.row.efficiency_high);
        let theirs = range(rival.efficiency_low, rival.efficiency_high);
        write!(f, "With {workers} worker{}, ", if workers == 1 { "" } else { "s" })?;
        let Rival::Defaults { flags, are_beaten, are_advised, .. } = &self.rival else {
            write!(f, "use b = {budget}: it is {ours} efficient, and ")?;
            if budget_low == budget_high {
                write!(f, "no neighbour on the grid is within 1% of its mean.")?;
            } else {
                write!(f, "budgets from {budget_low} to {budget_high} are within 1% of its mean.")?;
            }
            return write!(
                f,
                " A scaled budget around {} is {theirs} efficient.{}",
                rival.budget,
                self.caveat()
            );
        };
        if *are_advised {
            write!(
                f,
                "keep mplrs's defaults: they are {theirs} efficient, and no setting gains beyond the noise."
            )?;
        } else if *are_beaten {
            write!(f, "the options below are {ours} efficient, where mplrs's defaults are {theirs}.")?;
        } else {
            write!(
                f,
                "keep mplrs's defaults, which are {theirs} efficient. With your options, the best is {ours}."
            )?;
        }
        let (processes, options) = flags.split_at(flags.find(" -maxc").unwrap_or(0));
        let file = self.input.as_ref().map_or("INPUT".into(), |input| shell_word(&input.name));
        let take_out = match &self.input {
            None => {
                "Take `printcobasis` and `allbases` out of INPUT if you added them, or mplrs prints every basis. "
            }
            Some(input) if input.prints_bases => {
                "Take `printcobasis` and `allbases` out of the input, or mplrs prints every basis. "
            }
            Some(_) => "",
        };
        let equations = self.input.as_ref().and_then(|input| input.linearity.as_deref()).map(|option| {
            let change =
                if option.is_empty() { "take that option out".into() } else { format!("write `{option}`") };
            format!("mplrs may crash or go wrong on the redundant rows in `linearity`, so {change} first. ")
        });
        let equations = equations.unwrap_or_default();
        write!(
            f,
            "{}\n{equations}{take_out}-np is an option of mpirun:\nmpirun {processes} mplrs {file}{options}",
            self.caveat()
        )
    }
}
