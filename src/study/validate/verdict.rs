//! From checks to a verdict that says what was checked, and what was not.

use super::check::Check;
use crate::Law;

/// The evidence for a claim, and what follows from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict<Row> {
    /// The evidence.
    pub rows: Vec<Row>,
    /// The comparisons.
    pub checks: Vec<Check>,
    /// Whether no check failed, and a prediction that is off by half would have. A check fails when its
    /// p-value, times the number of tests, is at most the level.
    pub holds: bool,
    /// The verdict in words.
    pub sentence: String,
    /// False if the claim neither holds nor fails, because no check could have told it from a wrong one.
    pub decided: bool,
}

/// What the checks of one claim found.
#[derive(Default)]
pub(super) struct Findings {
    pub checks: Vec<Check>,
    /// The parts of the claim that have a decisive check, and those that have none.
    checked: Vec<String>,
    unchecked: Vec<String>,
    /// Why the claim cannot hold on these checks, and what would let it.
    pub obstacle: Option<String>,
    /// What a verdict that holds adds, such as "at n = 1000 the mean is …".
    pub detail: String,
    /// Sentences on what the checks let pass, each with a space before it.
    pub allowance: String,
}

impl Findings {
    /// Notes whether a `part` of the claim had a decisive check.
    pub fn cover(&mut self, part: impl Into<String>, is_checked: bool) {
        if is_checked { &mut self.checked } else { &mut self.unchecked }.push(part.into());
    }

    /// Likewise for each of its `cases`. A `part` such as "the mean at n" becomes "the mean at n = 100,
    /// 1000".
    pub fn cover_cases<T: ToString>(&mut self, part: &str, cases: impl Iterator<Item = (T, bool)> + Clone) {
        for is_checked in [true, false] {
            let values = Vec::from_iter(
                cases.clone().filter(|case| case.1 == is_checked).map(|case| case.0.to_string()),
            );
            let list = match &values[..] {
                [] => continue,
                [first, _, _, _, .., last] => format!("{first}, …, {last} ({} values)", values.len()),
                _ => values.join(", "),
            };
            self.cover(format!("{part} = {list}"), is_checked);
        }
    }

    pub fn verdict<Row>(
        mut self,
        claim: &str,
        law: &Law,
        level: f64,
        seed: u64,
        rows: Vec<Row>,
    ) -> Verdict<Row> {
        self.checks.iter_mut().for_each(|check| check.law = law.to_string());
        let tests = self.checks.iter().filter_map(|check| Some((check, check.p_value?)));
        let count = tests.clone().count();
        let worst = tests.min_by(|a, b| a.1.total_cmp(&b.1));
        let p = worst.map_or(1.0, |(_, least)| (least * count as f64).min(1.0));
        let failed = worst.filter(|_| p <= level);
        let sentence = match (failed, &self.obstacle) {
            (Some((Check { check, value, predicted, .. }, _)), _) => format!(
                "{} FAILS for {law:#} at level {level} (adjusted p = {p:.1e}, seed {seed}): {check} is {value:.6}, \
                 not {:.6}.",
                capitalised(claim),
                predicted.unwrap_or(0.0)
            ),
            (None, Some(obstacle)) => {
                format!(
                    "This run cannot decide {claim} for {law:#} (seed {seed}): {obstacle}.{}",
                    self.coverage()
                )
            }
            (None, None) => format!(
                "{} holds for {law:#} at level {level} ({count} checks, adjusted p = {p:.3}, seed {seed}); {}.{}",
                capitalised(claim),
                self.detail,
                self.coverage()
            ),
        };
        let decided = failed.is_some() || self.obstacle.is_none();
        Verdict { holds: decided && failed.is_none(), decided, sentence, rows, checks: self.checks }
    }

    fn coverage(&self) -> String {
        let lists = [("Checked", &self.checked), ("Not checked", &self.unchecked)];
        let lists = lists.into_iter().filter(|(_, parts)| !parts.is_empty());
        lists.map(|(name, parts)| format!(" {name}: {}.", parts.join("; "))).collect::<String>()
            + &self.allowance
    }
}

/// `text` starts with a letter of ASCII.
fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}
