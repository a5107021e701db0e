//! A policy from settings that may each be left out, as a command's flags or a function's keywords are.

use super::mplrs::Mplrs;
use super::policy::{Order, Policy, Scaling};
use crate::names::named_variants;
use crate::{Cure, Error, Result, Rule, limits};

/// Whose master is simulated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Model {
    /// The one that Avis and Devroye describe.
    #[default]
    Paper,
    /// That of mplrs 7.1.
    Mplrs,
}

impl Model {
    /// The budget for those who give none: mplrs's `-maxc`. The paper's master has none.
    pub fn default_budget(self) -> Option<u64> {
        (self == Self::Mplrs).then_some(Mplrs::MAXC)
    }

    /// The budgets that are `given`, or else the default.
    pub fn budgets(self, given: &[u64]) -> Result<Vec<u64>> {
        let missing =
            || Error::Argument("the paper's master has no budget of its own".into()).cured_by(Cure::Budget);
        if given.is_empty() { Ok(vec![self.default_budget().ok_or_else(missing)?]) } else { Ok(given.into()) }
    }

    /// The same for budgets that may be rules.
    #[doc(hidden)]
    pub fn budget_rules(self, given: Vec<crate::Budget>) -> Result<Vec<crate::Budget>> {
        if given.is_empty() { Ok(crate::Budget::fixed(&self.budgets(&[])?)) } else { Ok(given) }
    }
}

named_variants!(Model, "a policy": Paper Mplrs);

crate::table::text_cells!(Model);

/// The settings of a [`Policy`]. What is left out takes its model's default, or is searched by an
/// [`Advisor`](crate::study::Advisor) for mplrs.
///
/// ```
/// use gwalk::study::{Model, PolicyOptions};
///
/// let mut options = PolicyOptions::default();
/// options.id = Some(4);
/// assert!(options.policy(10).is_err());
/// options.model = Model::Mplrs;
/// assert_eq!(options.policy(10)?.rule, gwalk::Rule::Mplrs);
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PolicyOptions {
    /// Whose master it is.
    pub model: Model,
    /// Which job goes next. mplrs has a stack.
    pub order: Option<Order>,
    /// Which returned nodes are listed. mplrs has its own rule.
    pub rule: Option<Rule>,
    /// The budget's factor: as in [`Scaling`], or mplrs's `-scale`, which is 100.
    pub scale: Option<u64>,
    /// The paper's master: as in [`Scaling`], by default 1.
    pub low: Option<f64>,
    /// The paper's master: as in [`Scaling`], by default 3.
    pub high: Option<f64>,
    /// mplrs: the depth limit of the root's job, by default 2. 0 is none.
    pub id: Option<u64>,
    /// mplrs: the depth limit while the list is short, by default 0, which is none.
    pub maxd: Option<u64>,
    /// mplrs: the list is short below this many jobs for each process, by default 3.
    pub lmin: Option<u64>,
    /// mplrs: it is long above this many, by default `lmin`.
    pub lmax: Option<u64>,
}

impl PolicyOptions {
    /// Refuses a setting that the model does not have.
    pub fn policy(&self, restart_cost: u64) -> Result<Policy> {
        let &Self { model, order, rule, scale, low, high, id, maxd, lmin, lmax } = self;
        let has_thresholds = low.or(high).is_some();
        let mut policy = Policy::new(restart_cost);
        if model == Model::Mplrs {
            if has_thresholds {
                return Err(Error::Argument(
                    "mplrs has no low and high; its thresholds are lmin and lmax".into(),
                ));
            }
            for (name, value) in [("the scale", scale), ("lmin", lmin), ("lmax", lmax)] {
                limits::check(name, value.unwrap_or(1), limits::MAX_BUDGET)?;
            }
            if lmin.zip(lmax).is_some_and(|(lmin, lmax)| lmin > lmax) {
                return Err(Error::Argument(
                    "lmin must not exceed lmax: mplrs would set both to the one that comes last".into(),
                ));
            }
            (policy.rule, policy.mplrs) = (Rule::Mplrs, Some(Mplrs { scale, id, maxd, lmin, lmax }));
        } else {
            let foreign = [("id", id), ("maxd", maxd), ("lmin", lmin), ("lmax", lmax)];
            if let Some((name, _)) = foreign.iter().find(|(_, value)| value.is_some()) {
                return Err(Error::Argument(format!("{name} is an option of mplrs")).cured_by(Cure::Mplrs));
            }
            if has_thresholds && scale.is_none() {
                return Err(Error::Argument(
                    "low and high say when to scale the budget, and need a scale".into(),
                ));
            }
            let scaling = |scale| Scaling::new(scale, low.unwrap_or(1.0), high.unwrap_or(3.0));
            policy.scaling = scale.map(scaling).transpose()?;
        }
        (policy.order, policy.rule) = (order.unwrap_or(policy.order), rule.unwrap_or(policy.rule));
        policy.check(1, &[1]).map(|()| policy)
    }
}

impl Policy {
    /// The settings that are in effect, with the defaults filled in.
    pub(crate) fn options(&self) -> PolicyOptions {
        PolicyOptions {
            model: self.mplrs.map_or(Model::Paper, |_| Model::Mplrs),
            order: Some(self.order),
            rule: Some(self.rule),
            scale: Some(self.scale()),
            low: self.scaling.map(|scaling| scaling.low),
            high: self.scaling.map(|scaling| scaling.high),
            id: self.mplrs.map(Mplrs::id),
            maxd: self.mplrs.map(Mplrs::maxd),
            lmin: self.mplrs.map(Mplrs::lmin),
            lmax: self.mplrs.map(Mplrs::lmax),
        }
    }
}
