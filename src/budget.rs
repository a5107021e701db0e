//! A budget that is a number, or that grows with the size of the tree.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::error::{quoted, refuse};
use crate::{Error, Result, counts, limits};

/// A number of nodes, or a *rule* that gives one for each size n: `n/100`, `0.3n`, `n^0.5`, `2*sqrt(n)` or
/// `n^(2/3)/10`. A rule's value is rounded to the nearest whole number, a half upward, and is at least 1.
///
/// ```
/// let budgets = gwalk::Budget::list("50,n/100,sqrt(n)")?;
/// assert_eq!(Vec::from_iter(budgets.iter().map(|budget| budget.at(1_000_050))), [50, 10_001, 1000]);
/// assert_eq!(budgets[1].rule(), Some("n/100"));
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Budget(Kind);

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Fixed(u64),
    /// n to the `exponent`, times a fraction.
    Rule {
        text: Arc<str>,
        times: u64,
        over: u64,
        exponent: f64,
    },
}

impl Budget {
    /// Rules among the counts and ranges of a [list](counts::list).
    pub fn list(text: &str) -> Result<Vec<Self>> {
        let (mut all, items) = (Vec::new(), Vec::from_iter(text.split(',')));
        for items in items.chunk_by(|one, next| !is_rule(one) && !is_rule(next)) {
            match items {
                [rule] if is_rule(rule) => all.push(rule.parse()?),
                _ => all.extend(counts::list(&items.join(","))?.into_iter().map(Self::from)),
            }
        }
        Ok(all)
    }

    /// The budget in a tree of `n` nodes.
    pub fn at(&self, n: u64) -> u64 {
        match self.0 {
            Kind::Fixed(budget) => budget,
            Kind::Rule { times, over, exponent: 1.0, .. } => {
                let nearest = (u128::from(n) * u128::from(times) + u128::from(over / 2)) / u128::from(over);
                u64::try_from(nearest).unwrap_or(u64::MAX).max(1)
            }
            Kind::Rule { times, over, exponent, .. } => {
                ((libm::pow(n as f64, exponent) * times as f64 / over as f64).round() as u64).max(1)
            }
        }
    }

    /// The text of a rule, in lower case and without spaces.
    pub fn rule(&self) -> Option<&str> {
        if let Kind::Rule { text, .. } = &self.0 { Some(text) } else { None }
    }

    /// That, for the column `budget_rule`.
    pub(crate) fn cell(&self) -> Option<String> {
        self.rule().map(String::from)
    }

    /// The values of `budgets` at one size.
    #[doc(hidden)]
    pub fn all_at(budgets: &[Self], n: u64) -> Vec<u64> {
        budgets.iter().map(|budget| budget.at(n)).collect()
    }

    /// The values of `budgets`, where no size is known, for the `reason` that is given.
    #[doc(hidden)]
    pub fn all_fixed(budgets: &[Self], reason: &str) -> Result<Vec<u64>> {
        match budgets.iter().find_map(Self::rule) {
            Some(rule) => refuse(format!("the budget {rule} depends on the size n, but {reason}")),
            None => Ok(Self::all_at(budgets, 0)),
        }
    }

    /// Refuses `budgets` that are none, or beyond the limit in a tree of the `largest` size.
    pub(crate) fn check(budgets: &[Self], largest: u64) -> Result<()> {
        limits::check_budgets(&Self::all_at(budgets, largest))
    }

    pub(crate) fn fixed(budgets: &[u64]) -> Vec<Self> {
        budgets.iter().map(|&budget| budget.into()).collect()
    }
}

impl From<u64> for Budget {
    fn from(budget: u64) -> Self {
        Self(Kind::Fixed(budget))
    }
}

fn is_rule(text: &str) -> bool {
    text.contains(['n', 'N'])
}

/// A positive decimal as a fraction, exactly.
fn fraction(text: &str) -> Option<(u64, u64)> {
    let (mantissa, power) = text
        .split_once('e')
        .map_or(Some((text, 0)), |(digits, power)| Some((digits, power.parse::<i16>().ok()?)))?;
    let scaled = |places: u32| {
        let digits = counts::count(&format!("{mantissa}e{}", i32::from(power) + places as i32)).ok()?;
        Some((digits, 10u64.pow(places)))
    };
    let whole = counts::count(text).ok().map(|whole| (whole, 1));
    whole.or_else(|| (0..=18).find_map(scaled)).filter(|&(digits, _)| digits > 0)
}

/// A decimal, or a quotient of two.
fn quotient(text: &str) -> Option<(u64, u64)> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    divided(fraction(top)?, fraction(bottom)?)
}

fn divided(top: (u64, u64), bottom: (u64, u64)) -> Option<(u64, u64)> {
    top.0.checked_mul(bottom.1).zip(top.1.checked_mul(bottom.0))
}

fn rule(text: &str) -> Option<Kind> {
    let plain = text.replace("**", "^").replace("sqrt(n)", "n^0.5").replace("√n", "n^0.5");
    let (factor, rest) = plain.split_once('n')?;
    // In n^1/2 it is unclear what is halved.
    let (exponent, rest) = match rest.strip_prefix('^') {
        None => ((1, 1), rest),
        Some(power) if power.starts_with('(') => {
            power[1..].split_once(')').and_then(|(inner, rest)| Some((quotient(inner)?, rest)))?
        }
        Some(power) => {
            let (inner, rest) = power.split_at(power.find(['/', '*']).unwrap_or(power.len()));
            (fraction(inner).filter(|exponent| exponent.1 > 1 || rest.is_empty())?, rest)
        }
    };
    let before =
        if factor.is_empty() { (1, 1) } else { fraction(factor.strip_suffix('*').unwrap_or(factor))? };
    let divisor = match rest.split_at_checked(1) {
        None if rest.is_empty() => (1, 1),
        Some(("/", divisor)) => fraction(divisor)?,
        Some(("*", factor)) => quotient(factor).map(|(times, over)| (over, times))?,
        _ => return None,
    };
    let ((times, over), exponent) = (divided(before, divisor)?, exponent.0 as f64 / exponent.1 as f64);
    (exponent <= 1.0).then(|| Kind::Rule { text: text.into(), times, over, exponent })
}

impl FromStr for Budget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if !is_rule(text) {
            return counts::count(text).map(Self::from);
        }
        let cure =
            "write a number, or a multiple of a power of n up to the first: n/100, 0.3n, sqrt(n) or 2n^(2/3)";
        let unknown = || Error::Argument(format!("{} is not a budget; {cure}", quoted(text.trim())));
        rule(&text.split_whitespace().collect::<String>().to_lowercase()).map(Self).ok_or_else(unknown)
    }
}

/// The number, or the rule.
impl fmt::Display for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Fixed(budget) => budget.fmt(f),
            Kind::Rule { text, .. } => text.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_round_to_the_nearest_and_are_at_least_one() {
        for (text, n, budget) in [
            ("n/100", 149, 1),
            ("N / 100", 150, 2),
            ("n/100", 3, 1),
            ("0.35n", 10, 4),
            ("0.001*n", 999_999_999_999_499, 999_999_999_999),
            ("1e-3n", 2500, 3),
            ("2n/3", 10, 7),
            ("n*0.3", 100, 30),
            ("n/2.5", 10, 4),
            ("n", 7, 7),
            ("sqrt(n)", 10u64.pow(14), 10u64.pow(7)),
            ("3sqrt(n)/2", 100, 15),
            ("n**0.5", 12, 3),
            ("n^(2/3)", 10u64.pow(9), 10u64.pow(6)),
            ("n^(1/2)/10", 10_000, 10),
        ] {
            assert_eq!(text.parse::<Budget>().unwrap().at(n), budget, "{text}");
        }
    }

    #[test]
    fn what_is_no_rule_or_might_mean_two_things_is_refused() {
        for text in [
            "n/0", "0n", "-n", "n^1/2", "1/2n", "n^2", "n-5", "log(n)", "nn", "n^", "n^(", "né", "n/2..n",
            "nan", "n/2,", "0,5n",
        ] {
            assert!(Budget::list(text).and_then(|all| Budget::check(&all, 100)).is_err(), "{text}");
        }
    }
}
