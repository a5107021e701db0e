//! A probe's settings, and the order of its work: a pilot, perhaps the whole tree, and the replicates.

use std::cell::RefCell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::aim::{AIMED_REPLICATES, Aim};
use super::probed::Probed;
use super::replicate::{Replicate, by_weight};
use super::stopwatch::{machine, master_seconds};
use crate::error::refuse;
use crate::limits::{self, MAX_KEEP, MAX_LOOKAHEAD, MAX_PROBES};
use crate::oracle::{Asked, Counts, Failure, Oracle};
use crate::provenance::{Measured, Provenance, Timed};
use crate::threads::lock;
use crate::walk::{Sketch, Unfolder, mix};
use crate::{Error, Progress, Result};

/// The pilot keeps this many times fewer nodes than a replicate.
const PILOT: u64 = 10;

/// The most calls for searching a small tree whole. It holds a level in memory.
const MAX_EXACT_CALLS: u64 = 1_000_000;

/// So many nodes of a tree that was searched whole are asked about again.
const CONFIRMED: u64 = 32;

/// How a kind of oracle is probed.
pub(super) struct Method<'a, N> {
    /// K, for those who give none.
    pub keep: u64,
    /// The pilot keeps at least so many nodes, unless the replicates keep fewer.
    pub least_pilot: u64,
    /// In a search of the whole tree, so many nodes take the time of one of the probe's calls.
    pub nodes_a_call: u64,
    /// A quicker way to the whole tree, unless it has more nodes than this.
    pub whole: Option<&'a dyn Fn(u64) -> Result<Option<Sketch>>>,
    /// These are as in a [`Replicate`].
    pub has_guesses: bool,
    pub is_timed: bool,
    pub on_kept: &'a (dyn Fn(&N, u64) + Sync),
    /// The counts of a node that has been asked about.
    pub counts: fn(&N) -> Option<&Counts>,
}

impl<N> Method<'_, N> {
    /// For an oracle that only names children.
    pub fn plain(is_timed: bool) -> Self {
        Self {
            keep: 1000,
            least_pilot: 1,
            nodes_a_call: 1,
            whole: None,
            has_guesses: false,
            is_timed,
            on_kept: &|_, _| (),
            counts: |_| None,
        }
    }
}

/// The sketches, before anything is known of them but their `provenance`.
pub(super) struct Draft {
    pub sketches: Vec<Sketch>,
    pub provenance: Provenance,
    pub calls: u64,
    /// For each sketch, the sums of its nodes' counts.
    pub counts: Vec<Counts>,
}

impl Draft {
    pub fn finish(self) -> Result<Probed> {
        Probed::new(self.sketches, self.provenance, self.calls, self.counts)
    }
}

/// Estimates a tree from a few nodes of each level. Each replicate gives a *sketch*: a [`Tree`] of about the
/// same size and shape, which takes little memory and on which a search can be simulated.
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
    /// K: about how many nodes of each level are kept. None is 1,000, and fewer for lrs, whose calls take
    /// longer and tell more.
    pub keep: Option<u64>,
    /// How many independent sketches to make. The default is 4.
    pub replicates: u64,
    /// Whether to measure times too, for [`Costs`](crate::study::Costs). The sketches' shapes stay the same.
    /// It is off by default, since times differ from run to run.
    pub is_timed: bool,
    /// Raises `keep` until the size's interval should reach no more than this share above the estimate.
    pub within: Option<f64>,
    /// Raises `keep` as far as about this time allows. The result then depends on the machine's speed.
    pub time_limit: Option<Duration>,
    /// For lrs: by how many levels below a node its size is guessed. None is 5, and 2 gives the sketches of
    /// gwalk 0.1.0.
    pub lookahead: Option<u64>,
}

impl Probe {
    /// With the defaults.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            keep: None,
            replicates: 4,
            is_timed: false,
            within: None,
            time_limit: None,
            lookahead: None,
        }
    }

    /// Sets [`within`](Self::within) and the [`time_limit`](Self::time_limit). With either it takes eight
    /// replicates, which give a narrow interval for half the work of four.
    #[must_use]
    pub fn aiming(self, within: Option<f64>, time_limit: Option<Duration>) -> Self {
        let replicates =
            if within.is_some() || time_limit.is_some() { AIMED_REPLICATES } else { self.replicates };
        Self { within, time_limit, replicates, ..self }
    }

    /// Refuses settings beyond the [`limits`].
    pub fn check(&self) -> Result<()> {
        limits::check("the number of nodes to keep", self.keep.unwrap_or(1), MAX_KEEP)?;
        limits::check("the lookahead", self.lookahead.unwrap_or(1), MAX_LOOKAHEAD)?;
        if self.within.is_some_and(|share| !(0.001..=10.0).contains(&share)) {
            return Err(Error::Limit("the accuracy of a probe can be from 0.1% to 1000%".into()));
        }
        if self.within.is_some() && self.replicates < 2 {
            return refuse("an accuracy needs an interval, and that needs at least two replicates");
        }
        if self.time_limit == Some(Duration::ZERO) {
            return refuse("a time limit must be above 0");
        }
        limits::check("the number of a probe's replicates", self.replicates, MAX_PROBES)
    }

    /// Refuses, before the work, `budgets` that [`Probed::rows`] would.
    #[doc(hidden)]
    pub fn check_budgets(budgets: &[u64]) -> Result<()> {
        if budgets.is_empty() { Ok(()) } else { limits::check_budgets(budgets) }
    }

    /// A tree that has about as few nodes as the probe would ask about is searched whole instead.
    pub fn run<O: Oracle>(&self, oracle: &O, progress: &Progress) -> Asked<Probed, O> {
        let mut draft = self.confirmed(oracle, &Method::plain(self.is_timed), progress)?;
        draft.provenance.times = self.is_timed.then(|| times_of(&draft.sketches)).transpose()?;
        Ok(draft.finish()?)
    }

    pub(super) fn confirmed<O: Oracle>(
        &self,
        oracle: &O,
        method: &Method<O::Node>,
        progress: &Progress,
    ) -> Asked<Draft, O> {
        if self.lookahead.is_some() {
            return Err(Error::Argument("only a probe of lrs has a lookahead".into()).into());
        }
        let mut draft = self.draft(oracle, method, progress)?;
        if draft.sketches[0].is_exact() {
            draft.calls += confirm(oracle, &draft.sketches[0])?;
        }
        Ok(draft)
    }

    pub(super) fn draft<O: Oracle>(
        &self,
        oracle: &O,
        method: &Method<O::Node>,
        progress: &Progress,
    ) -> Asked<Draft, O> {
        self.check()?;
        let (calls, counted) = (AtomicU64::new(0), RefCell::new(Vec::new()));
        let descend = |name: String, keep: u64, max_calls: u64, stream: u64| {
            let &Method { has_guesses, is_timed, on_kept, counts, .. } = method;
            let sums = Mutex::new(Counts::new());
            let on_asked = &|node: &O::Node, weight: u64| {
                for (name, count) in counts(node).into_iter().flatten() {
                    let mut sums = lock(&sums);
                    let sum = sums.entry(name.clone()).or_default();
                    *sum = sum.saturating_add(count.saturating_mul(weight));
                }
            };
            let (calls, keep, draw) = (&calls, keep as usize, by_weight);
            let replicate = Replicate {
                oracle,
                calls,
                progress,
                name,
                keep,
                max_calls,
                draw,
                has_guesses,
                is_timed,
                on_kept,
                on_asked,
            };
            let sketch = replicate.run(Pcg64::seed_from_u64(mix(mix(self.seed) ^ stream)));
            counted.borrow_mut().push(std::mem::take(&mut *lock(&sums)));
            sketch
        };
        let aim = Aim { within: self.within, time_limit: self.time_limit, replicates: self.replicates };
        let keep = aim.keep(self.keep, method.keep, |keep, stream| {
            descend(format!("a trial that keeps {keep}"), keep, u64::MAX, stream)
        })?;

        // The pilot only decides whether to search it all. Were it a replicate too, that choice would bias
        // the others.
        let (before, of_pilot) =
            (calls.load(Relaxed), keep.div_ceil(PILOT).max(method.least_pilot.min(keep)));
        let mut whole = descend("the pilot".into(), of_pilot, u64::MAX, u64::MAX)?;
        if let Some(pilot) = whole.take_if(|pilot| !pilot.is_exact()) {
            let larger = if of_pilot > keep.div_ceil(PILOT) { keep / of_pilot } else { keep.min(PILOT) };
            let planned = (calls.load(Relaxed) - before) * larger * Self::new(0).replicates;
            let cost = (planned * method.nodes_a_call).min(MAX_EXACT_CALLS / 2);
            whole = match method.whole {
                _ if pilot.size(0) > cost => None,
                None => descend("the whole tree".into(), MAX_EXACT_CALLS, 2 * cost, 0)?,
                Some(whole) => whole(2 * cost)?.inspect(|whole| _ = calls.fetch_add(whole.size(0), Relaxed)),
            };
        }
        let mut sketches = Vec::from_iter(whole);
        while (sketches.len() as u64) < self.replicates && !sketches.first().is_some_and(Sketch::is_exact) {
            let replicate = sketches.len() as u64;
            let name = format!("replicate {} of {}", replicate + 1, self.replicates);
            sketches.extend(descend(name, keep, u64::MAX, replicate)?);
        }
        aim.shortfall(&sketches, keep).into_iter().for_each(|warning| progress.warn(warning));
        let sizes = sketches.iter().map(|sketch| sketch.size(0)).collect();
        let provenance = Provenance { keep, seed: self.seed, sizes, input: None, times: None };
        // The sketches are those of the last descents.
        let mut counted = counted.into_inner();
        let counts = counted.split_off(counted.len().saturating_sub(sketches.len()));
        if counts.iter().flat_map(Counts::values).any(|&sum| sum == u64::MAX) {
            return Err(Error::Limit(format!("by a sketch, one of the counts reaches {}", u64::MAX)).into());
        }
        Ok(Draft { sketches, provenance, calls: calls.into_inner(), counts })
    }
}

/// For `sketches` whose nodes were timed. A job of ours starts by a turn at the master, and costs nothing
/// more.
pub(super) fn times_of(sketches: &[Sketch]) -> Result<Measured> {
    let nanoseconds: f64 = sketches.iter().filter_map(|sketch| Some(sketch.times.as_ref()?.below[0])).sum();
    let nodes: f64 = sketches.iter().map(|sketch| (sketch.size(0) - 1) as f64).sum();
    let node = 1e-9 * (nanoseconds / nodes).max(1.0);
    Ok(Measured {
        machine: machine(),
        timed: Timed::Nodes,
        node,
        job: 0.0,
        master: master_seconds()?,
        lrs: None,
    })
}

/// Asks again about the first nodes of a tree that was searched `whole`, since an oracle whose answers change
/// has no exact size. Gives the number of its calls.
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
