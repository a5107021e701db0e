//! What a probe has found: its sketches, and their rows.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::estimate::Estimate;
use crate::oracle::Counts;
use crate::provenance::Provenance;
use crate::table::record;
use crate::walk::Sketch;
use crate::{Budget, Result, Rule, Tree};

record! {
    /// What a probe estimates: means over its replicates, with 90% intervals. One replicate gives no
    /// interval, nor do equal ones. For a tree that was searched whole, the values are exact and equal the
    /// ends of their intervals.
    ProbeRow {
        /// The number of nodes. The estimate is unbiased.
        n: u64,
        /// The low end of its interval.
        n_low: Option<u64>,
        /// The high end.
        n_high: Option<u64>,
        /// The greatest depth that was seen. The tree may be higher.
        height: u64,
        /// The nodes without children.
        leaves: u64,
        /// b.
        budget: Option<u64>,
        /// R_n. The estimate may be biased, and its interval does not cover that.
        restarts: Option<u64>,
        /// The low end of its interval.
        restarts_low: Option<u64>,
        /// The high end.
        restarts_high: Option<u64>,
        /// The nodes that the oracle was asked about, in all.
        calls: u64,
        /// K.
        keep: u64,
        /// The number of sketches. A tree that was searched whole has one.
        replicates: u64,
        /// The seed.
        seed: u64,
        /// `estimate`, or `exact`.
        basis: &'static str,
        /// Which jobs count.
        rule: Rule,
        /// The name of an input of lrs.
        source: Option<String>,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "probe",
    told_by: [n, n_low, n_high, keep],
    series: [source, rule, keep, seed, n, budget_rule],
}

record! {
    /// The estimate of one of a job program's counts. It is unbiased, but a count of rare nodes is far
    /// noisier than the size.
    ProbeCountRow {
        /// As the program calls it. Its lines of results have the name `(results)`.
        name: String,
        /// The mean over the replicates.
        count: u64,
        /// The low end of its 90% interval.
        count_low: Option<u64>,
        /// The high end.
        count_high: Option<u64>,
    }
    kind: "counts",
    told_by: [name, count, count_low, count_high],
    series: [],
}

/// The sketches of a [`Probe`].
#[derive(Clone, Debug)]
pub struct Probed {
    sketches: Vec<Tree>,
    provenance: Arc<Provenance>,
    calls: u64,
    counts: Vec<Counts>,
}

impl Probed {
    pub(super) fn new(
        sketches: Vec<Sketch>,
        provenance: Provenance,
        calls: u64,
        counts: Vec<Counts>,
    ) -> Result<Self> {
        let provenance = Arc::new(provenance);
        let sketches =
            sketches.into_iter().map(|sketch| Tree::sketched(sketch, &provenance)).collect::<Result<_>>()?;
        Ok(Self { sketches, provenance, calls, counts })
    }

    /// One for each replicate. [`write_sketches`](crate::formats::write_sketches) saves them.
    pub fn sketches(&self) -> &[Tree] {
        &self.sketches
    }

    /// A row for each count of a job program that the probe has met.
    pub fn counts(&self) -> Vec<ProbeCountRow> {
        let is_exact = !self.sketches.iter().any(Tree::is_estimate);
        let row = |name: &str| {
            let values =
                Vec::from_iter(self.counts.iter().map(|counts| counts.get(name).copied().unwrap_or(0)));
            let Estimate { mean, low, high } = Estimate::new(&values, is_exact);
            // A float would round a large exact count.
            let [count_low, count_high] = if is_exact { [Some(values[0]); 2] } else { [low, high] };
            ProbeCountRow {
                name: name.into(),
                count: if is_exact { values[0] } else { mean },
                count_low,
                count_high,
            }
        };
        BTreeSet::from_iter(self.counts.iter().flat_map(Counts::keys))
            .into_iter()
            .map(|name| row(name))
            .collect()
    }

    /// A row for each of `budgets`, or one row without any.
    pub fn rows(&self, budgets: &[u64], rule: Rule) -> Result<Vec<ProbeRow>> {
        self.rows_by_rules(&Budget::fixed(budgets), rule)
    }

    /// The same, with budgets that may depend on the estimated size.
    #[doc(hidden)]
    pub fn rows_by_rules(&self, asked: &[Budget], rule: Rule) -> Result<Vec<ProbeRow>> {
        let graphs = || self.sketches.iter().filter_map(Tree::sketch);
        let is_exact = graphs().all(Sketch::is_exact);
        let estimate = |values: Vec<u64>| Estimate::new(&values, is_exact);
        let size = estimate(self.provenance.sizes.clone());
        let row = ProbeRow {
            n: size.mean,
            n_low: size.low,
            n_high: size.high,
            height: graphs().map(|sketch| sketch.shape.height).max().unwrap_or(0),
            leaves: estimate(self.sketches.iter().map(Tree::leaves).collect()).mean,
            budget: None,
            restarts: None,
            restarts_low: None,
            restarts_high: None,
            calls: self.calls,
            keep: self.provenance.keep,
            replicates: self.sketches.len() as u64,
            seed: self.provenance.seed,
            basis: if is_exact { "exact" } else { "estimate" },
            rule,
            source: self.provenance.source().map(String::from),
            budget_rule: None,
        };
        let budgets = &Budget::all_at(asked, size.mean);
        if budgets.is_empty() {
            return Ok(vec![row]);
        }
        let restarts =
            self.sketches.iter().map(|tree| tree.restarts(budgets, rule)).collect::<Result<Vec<_>>>()?;
        let at_budget = |(at, &budget): (usize, &u64)| {
            let Estimate { mean, low, high } = estimate(restarts.iter().map(|of_tree| of_tree[at]).collect());
            ProbeRow {
                budget: Some(budget),
                budget_rule: asked[at].cell(),
                restarts: Some(mean),
                restarts_low: low,
                restarts_high: high,
                ..row.clone()
            }
        };
        Ok(budgets.iter().enumerate().map(at_budget).collect())
    }
}
