//! The master and its workers.

use gwalk::Result;
use gwalk::study::{
    AdviceRow, Advisor, Costs, CurveRow, Detail, JobRow, Model, Policy, PolicyOptions, Schedule, ScheduleRow,
    TraceRow, Trees,
};
use pyo3::prelude::*;

use crate::call::{Call, run};
use crate::errors::parsed;
use crate::rows::{Rows, Target};
use crate::values::{rules, time};
use crate::which::Which;

/// A `gwalk_trees._schedule.MasterKeywords`.
#[derive(FromPyObject)]
pub struct MasterKeywords {
    pub workers: Vec<u64>,
    restart_cost: Option<u64>,
    policy: String,
    order: Option<String>,
    rule: Option<String>,
    scale: Option<u64>,
    low: Option<f64>,
    high: Option<f64>,
    id: Option<u64>,
    maxd: Option<u64>,
    lmin: Option<u64>,
    lmax: Option<u64>,
    node_time: Option<f64>,
    cost_per: Option<String>,
    job_time: Option<f64>,
    master_time: Option<f64>,
    latency: Option<f64>,
}

impl MasterKeywords {
    pub fn policy(&self) -> Result<(Policy, Model)> {
        let mut to = PolicyOptions::default();
        (to.model, to.order, to.rule) = (self.policy.parse()?, parsed(&self.order)?, parsed(&self.rule)?);
        (to.scale, to.low, to.high) = (self.scale, self.low, self.high);
        (to.id, to.maxd, to.lmin, to.lmax) = (self.id, self.maxd, self.lmin, self.lmax);
        Ok((to.policy(0)?, to.model))
    }

    fn policy_for<T>(&self, trees: &Trees, call: &Call<T>) -> Result<(Policy, Model)> {
        let mut costs = Costs::default();
        costs.restart_cost = self.restart_cost;
        costs.node_time = time(self.node_time);
        costs.charge = parsed(&self.cost_per)?;
        costs.job_time = time(self.job_time);
        costs.master_time = time(self.master_time);
        costs.latency = time(self.latency);
        let (policy, model) = self.policy()?;
        let costed = costs.apply(policy, trees)?;
        call.note(costed.notes);
        costed.warnings.into_iter().for_each(|warning| call.warn(warning));
        Ok((costed.policy, model))
    }
}

/// The runs, and their trace if it has a target.
#[pyfunction]
pub fn schedule(
    watch: &Bound<PyAny>,
    which: Which,
    master: MasterKeywords,
    out: Target,
    budgets: Vec<String>,
    detail: (Option<Target>, bool, bool),
) -> PyResult<(Rows, Option<Rows>)> {
    let (trace, every_job, is_summary) = detail;
    run(watch, move |call| {
        let trees = which.trees(call)?;
        let (policy, model) = master.policy_for(&trees, call)?;
        let budgets = model.budget_rules(rules(&budgets)?)?;
        let runs = trees.count().saturating_mul((budgets.len() * master.workers.len()) as u64);
        let schedule =
            Schedule::by_rules(trees, &budgets, &master.workers, policy)?.with_progress(&call.progress);
        if is_summary {
            return Ok((Rows::gather(&out, 0, |emit| schedule.for_each_summary(emit))?, None));
        }
        let mut rows = Rows::open::<ScheduleRow>(&out, runs)?;
        let open = if every_job { Rows::open::<JobRow> } else { Rows::open::<TraceRow> };
        let mut detail = trace.as_ref().map(|trace| open(trace, 0)).transpose()?;
        let wanted = trace.map_or(Detail::None, |_| if every_job { Detail::Jobs } else { Detail::Trace });
        schedule.with_detail(wanted).for_each(|run| {
            if let Some(detail) = &mut detail {
                if every_job { detail.add(&run.jobs) } else { detail.add(&run.trace) }?;
            }
            rows.add(std::slice::from_ref(&run.row))
        })?;
        Ok((rows.saved()?, detail.map(Rows::saved).transpose()?))
    })
}

/// The advice, its curve, and each advice in words.
#[pyfunction]
pub fn advise(
    watch: &Bound<PyAny>,
    which: Which,
    master: MasterKeywords,
    targets: (Target, Target),
    full_size: bool,
    budget: Option<String>,
) -> PyResult<(Rows, Rows, Vec<String>)> {
    let (out, curve) = targets;
    run(watch, move |call| {
        let (mut rows, mut curve) = (Rows::open::<AdviceRow>(&out, 0)?, Rows::open::<CurveRow>(&curve, 0)?);
        let trees = which.trees_by(Advisor::usual_trees, call)?;
        let (policy, _) = master.policy_for(&trees, call)?;
        let advisor = parsed(&budget)?
            .into_iter()
            .try_fold(Advisor::new(trees, &master.workers, policy)?, Advisor::with_budget_rule)?;
        let advisor = if full_size { advisor.at_full_size() } else { advisor };
        let all = advisor.with_progress(&call.progress).advise()?;
        for advice in &all {
            rows.add(std::slice::from_ref(&advice.row))?;
            curve.add(&advice.curve)?;
        }
        let estimated = all.iter().flat_map(|advice| &advice.curve).any(|row| row.simulated_n < row.n);
        call.note(
            estimated.then(|| "the smallest budgets are estimated; full_size=True simulates them".into()),
        );
        Ok((rows.saved()?, curve.saved()?, all.iter().map(ToString::to_string).collect()))
    })
}
