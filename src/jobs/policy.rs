//! How the master works.

use super::mplrs::Mplrs;
use super::timing::Timing;
use crate::limits::{self, MAX_RESTART_COST, MAX_SCHEDULED_SIZE};
use crate::names::named_variants;
use crate::{Error, Result, Rule};

/// Which job the master hands out next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Order {
    /// The newest.
    #[default]
    Stack,
    /// The oldest.
    Queue,
}

named_variants!(Order, "an order": Stack Queue);

crate::table::text_cells!(Order);

/// A budget that follows the length L of the job list, counted with the job that is being handed out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub(crate) scale: u64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Scaling {
    /// b · `scale` if L > `high` · workers, max(1, ⌊b/`scale`⌋) if L < `low` · workers, and else b.
    pub fn new(scale: u64, low: f64, high: f64) -> Result<Self> {
        limits::check("the scale", scale, limits::MAX_BUDGET)?;
        if !(0.0 <= low && low <= high && high.is_finite()) {
            return Err(Error::Argument(format!(
                "a scaled budget needs 0 ≤ low ≤ high, not low {low} and high {high}"
            )));
        }
        Ok(Self { scale, low, high })
    }
}

/// How the master works, but for the budget and the number of workers. For mplrs's, see
/// [`PolicyOptions`](crate::study::PolicyOptions).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Policy {
    /// r: the time that a job takes to start, in node evaluations. The root's job pays none. For times in
    /// seconds, see [`Costs`](crate::study::Costs).
    pub restart_cost: u64,
    /// Which job goes next.
    pub order: Order,
    /// Which returned nodes are listed.
    pub rule: Rule,
    /// None keeps the budget fixed.
    pub scaling: Option<Scaling>,
    /// None is the paper's master.
    pub(crate) mplrs: Option<Mplrs>,
    /// None is the paper's model of time. With one, `restart_cost` only shows a job's start.
    pub(crate) timing: Option<Timing>,
}

impl Policy {
    /// A stack, a fixed budget and the paper's rule.
    pub fn new(restart_cost: u64) -> Self {
        Self {
            restart_cost,
            order: Order::Stack,
            rule: Rule::Paper,
            scaling: None,
            mplrs: None,
            timing: None,
        }
    }

    /// The budget's factor while the list is long.
    pub(crate) fn scale(&self) -> u64 {
        self.mplrs.map_or(self.scaling.map_or(1, |scaling| scaling.scale), Mplrs::scale)
    }

    /// What becomes of `budget` while the list is short, neither, and long.
    pub(crate) fn budgets(&self, budget: u64) -> [u64; 3] {
        let least = if self.mplrs.is_some() { budget } else { (budget / self.scale()).max(1) };
        [least, budget, budget.saturating_mul(self.scale())]
    }

    /// Within these limits, time fits 64 bits.
    pub(crate) fn check(&self, size: u64, workers: &[u64]) -> Result<()> {
        if self.mplrs.is_some() && (self.order, self.rule, self.scaling) != (Order::Stack, Rule::Mplrs, None)
        {
            return Err(Error::Argument(
                "mplrs keeps a stack, lists no leaves, and has a scaling of its own".into(),
            ));
        }
        if workers.is_empty() {
            return Err(Error::Argument("give at least one number of workers".into()));
        }
        workers
            .iter()
            .try_for_each(|&workers| limits::check("the number of workers", workers, limits::MAX_WORKERS))?;
        limits::check("the restart cost", self.restart_cost.max(1), MAX_RESTART_COST)?;
        limits::check("the size of a scheduled tree", size, MAX_SCHEDULED_SIZE)
    }
}
