//! The advice in words.

use std::fmt;

use super::rows::{Advice, AdviceRow, Rival};
use crate::probe::duration;

impl Advice {
    /// The sentences on the time, each after a line end. There are none in the paper's model.
    fn times(&self) -> Option<String> {
        let (row, timing) = (&self.row, self.timing?);
        let [seconds, low, high] = [row.seconds?, row.seconds_low?, row.seconds_high?].map(duration);
        let range = if low == high { String::new() } else { format!(" ({low} to {high})") };
        let defaults = row.default_seconds.map(duration).filter(|defaults| *defaults != seconds);
        let defaults =
            defaults.map_or(String::new(), |defaults| format!(", and with mplrs's defaults {defaults}"));
        let mut words = format!("\nWith a core for each worker, expect about {seconds}{range}{defaults}.");
        if row.seconds? <= timing.launch + row.n as f64 * timing.writing {
            words +=
                " That is the assumed time for one process to write all output; `countonly` would lift it.";
        }
        words.extend(row.useful_workers.map(|workers| {
            let plural = if workers == 1 { "" } else { "s" };
            format!("\nBeyond about {workers} worker{plural}, twice as many would save less than a fifth of the time.")
        }));
        Some(words)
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
                self.caveat().to_string() + &self.times().unwrap_or_default()
            );
        };
        if *are_advised {
            let doubt =
                if self.timing.is_some_and(|timing| timing.doubt > 1.0) { "model's error" } else { "noise" };
            write!(
                f,
                "keep mplrs's defaults: they are {theirs} efficient, and no setting gains beyond the {doubt}."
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
            self.caveat().to_string() + &self.times().unwrap_or_default()
        )
    }
}
