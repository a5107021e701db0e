//! A probe: its replicates, and the estimates that they give.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::estimate::Estimate;
use super::replicate::{Replicate, by_weight};
use crate::limits::{self, MAX_KEEP, MAX_PROBES};
use crate::oracle::{Acyclic, Program};
use crate::oracle::{Asked, Failure, Oracle};
use crate::provenance::{LrsInput, Provenance};
use crate::table::record;
use crate::walk::{Sketch, Unfolder, mix};
use crate::{Error, Progress, Result, Rule, Tree};

/// The pilot keeps this many times fewer nodes than a replicate.
const PILOT: u64 = 10;

/// The most calls for searching a small tree whole. It holds a level in memory.
const MAX_EXACT_CALLS: u64 = 1_000_000;

/// So many nodes of a tree that was searched whole are asked about again.
const CONFIRMED: u64 = 32;

/// What an oracle has beyond its children. Only lrs has any of it.
pub(super) struct Extras<'a> {
    /// K, for those who give none.
    pub keep: u64,
    /// In a search of the whole tree, so many nodes take the time of one of the probe's calls.
    pub nodes_a_call: u64,
    /// A quicker way to the whole tree, unless it has more nodes than this.
    pub whole: Option<&'a dyn Fn(u64) -> Result<Option<Sketch>>>,
    pub input: Option<LrsInput>,
}

record! {
    /// What a probe estimates: means over its replicates, with 90% intervals. One replicate gives no interval, nor do equal ones. For a
    /// tree that was searched whole, the values are exact and equal the ends of their intervals.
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
    }
    kind: "probe",
    told_by: [n, n_low, n_high, keep],
    series: [source, rule, keep, seed, n],
}

/// Estimates a tree from a few nodes of each level. Each replicate gives a *sketch*: a [`Tree`] of about the same size
/// and shape, which takes little memory and on which a search can be simulated.
///
/// It runs on all of rayon's threads, and its result depends on the oracle, `keep` and the seed alone.
///
/// ```
/// use gwalk::oracle::{self, Probe};
/// use gwalk::study::{Advisor, Policy};
///
/// // The ways to climb 45 stairs, one or two at a time.
/// let stairs = oracle::from_fn(0, |&at| (at + 1..=at + 2).filter(|&next| next <= 45));
/// let probed = Probe::new(1).run(&stairs, &Default::default())?;
/// let row = &probed.rows(&[], gwalk::Rule::Paper)?[0];
/// assert!((row.n as f64 / 4_807_526_975.0 - 1.0).abs() < 0.1 && row.calls < 500_000);
/// let advisor = Advisor::new(probed.trees(), &[256], Policy::new(10))?;
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Probe {
    /// The seed.
    pub seed: u64,
    /// K: about how many nodes of each level are kept. None is 1,000, or 400 for lrs, whose calls take
    /// longer and tell more.
    pub keep: Option<u64>,
    /// How many independent sketches to make. The default is 4.
    pub replicates: u64,
}

/// The sketches of a [`Probe`].
#[derive(Clone, Debug)]
pub struct Probed {
    sketches: Vec<Tree>,
    provenance: Arc<Provenance>,
    calls: u64,
}

impl Probe {
    /// With the defaults.
    pub fn new(seed: u64) -> Self {
        Self { seed, keep: None, replicates: 4 }
    }

    /// Refuses settings beyond the [`limits`].
    pub fn check(&self) -> Result<()> {
        limits::check("the number of nodes to keep", self.keep.unwrap_or(1), MAX_KEEP)?;
        limits::check("the number of a probe's replicates", self.replicates, MAX_PROBES)
    }

    /// Refuses, before the work, `budgets` that [`Probed::rows`] would.
    #[doc(hidden)]
    pub fn check_budgets(budgets: &[u64]) -> Result<()> {
        if budgets.is_empty() { Ok(()) } else { limits::check_budgets(budgets) }
    }

    /// A tree that has about as few nodes as the probe would ask about is searched whole instead.
    pub fn run<O: Oracle>(&self, oracle: &O, progress: &Progress) -> Asked<Probed, O> {
        self.run_with(oracle, Extras { keep: 1000, nodes_a_call: 1, whole: None, input: None }, progress)
    }

    /// Probes the tree of a `program`, of which each thread has a process.
    pub fn run_program(&self, program: &Program, progress: &Progress) -> Result<Probed> {
        program.serve(
            rayon::current_num_threads() as u64,
            |oracle| Ok(self.run(&Acyclic(oracle), progress)?),
            progress,
        )
    }

    pub(super) fn run_with<O: Oracle>(
        &self,
        oracle: &O,
        extras: Extras,
        progress: &Progress,
    ) -> Asked<Probed, O> {
        self.check()?;
        let keep = self.keep.unwrap_or(extras.keep);
        let calls = AtomicU64::new(0);
        let descend = |name: String, keep: u64, max_calls: u64, stream: u64| {
            let descent = Replicate {
                oracle,
                calls: &calls,
                progress,
                name,
                keep: keep as usize,
                max_calls,
                draw: by_weight,
            };
            let levels = descent.run(Pcg64::seed_from_u64(mix(mix(self.seed) ^ stream)))?;
            Asked::<_, O>::Ok(levels.map(|levels| Sketch::new(&levels)).transpose()?)
        };
        // The pilot only decides whether to search it all. Were it a replicate too, that choice would bias the others.
        let mut whole = descend("the pilot".into(), keep.div_ceil(PILOT), u64::MAX, u64::MAX)?;
        if let Some(pilot) = whole.take_if(|pilot| !pilot.is_exact()) {
            let planned = calls.load(Relaxed) * keep.min(PILOT) * Self::new(0).replicates;
            let cost = (planned * extras.nodes_a_call).min(MAX_EXACT_CALLS / 2);
            whole = match extras.whole {
                _ if pilot.size(0) > cost => None,
                None => descend("the whole tree".into(), MAX_EXACT_CALLS, 2 * cost, 0)?,
                Some(whole) => whole(2 * cost)?.inspect(|whole| _ = calls.fetch_add(whole.size(0), Relaxed)),
            };
        }
        if let Some(whole) = whole.as_ref().filter(|whole| whole.is_exact() && extras.input.is_none()) {
            calls.fetch_add(confirm(oracle, whole)?, Relaxed);
        }
        let mut sketches = Vec::from_iter(whole);
        while (sketches.len() as u64) < self.replicates && !sketches.first().is_some_and(Sketch::is_exact) {
            let replicate = sketches.len() as u64;
            let name = format!("replicate {} of {}", replicate + 1, self.replicates);
            sketches.extend(descend(name, keep, u64::MAX, replicate)?);
        }
        let sizes = sketches.iter().map(|sketch| sketch.size(0)).collect();
        let provenance = Arc::new(Provenance { keep, seed: self.seed, sizes, input: extras.input });
        let sketches =
            sketches.into_iter().map(|sketch| Tree::sketched(sketch, &provenance)).collect::<Result<_>>()?;
        Ok(Probed { sketches, provenance, calls: calls.into_inner() })
    }
}

/// Asks again about the first nodes of a tree that was searched `whole`, since an oracle whose answers change has no
/// exact size. Gives the number of its calls.
fn confirm<O: Oracle>(oracle: &O, whole: &Sketch) -> Asked<u64, O> {
    let (mut unfolder, mut pending) = (Unfolder::new(whole), vec![oracle.root()]);
    let count = whole.size(0).min(CONFIRMED);
    for degree in unfolder.degrees(0..count).0 {
        let node = pending.pop().expect("the degrees so far were the tree's");
        let children = oracle.children(&node).map_err(Failure::Oracle)?;
        let children = Vec::from_iter(children.into_iter().take(degree as usize + 1));
        if children.len() != degree as usize {
            let cause = "the oracle gave a node another number of children when it was asked again; they must depend \
                         on the node alone";
            return Err(Error::Oracle(cause.into()).into());
        }
        pending.extend(children.into_iter().rev());
    }
    Ok(count)
}

impl Probed {
    /// One for each replicate. [`write_sketches`](crate::formats::write_sketches) saves them.
    pub fn sketches(&self) -> &[Tree] {
        &self.sketches
    }

    /// A row for each of `budgets`, or one row without any.
    pub fn rows(&self, budgets: &[u64], rule: Rule) -> Result<Vec<ProbeRow>> {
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
        };
        if budgets.is_empty() {
            return Ok(vec![row]);
        }
        let restarts =
            self.sketches.iter().map(|tree| tree.restarts(budgets, rule)).collect::<Result<Vec<_>>>()?;
        let at_budget = |(at, &budget): (usize, &u64)| {
            let Estimate { mean, low, high } = estimate(restarts.iter().map(|of_tree| of_tree[at]).collect());
            ProbeRow {
                budget: Some(budget),
                restarts: Some(mean),
                restarts_low: low,
                restarts_high: high,
                ..row.clone()
            }
        };
        Ok(budgets.iter().enumerate().map(at_budget).collect())
    }
}
