//! One replicate of a probe: down the tree a level at a time, keeping only a few nodes of each.
//!
//! Say that a level has five nodes with two children and one with nine, and that we may keep three. The five
//! are cut into two *runs*, of three and two nodes. One node of each run is drawn and kept, with the *weight*
//! 3 or 2: it stands for its run from then on. The node with nine children is a *stratum* of its own, and is
//! kept for sure.
//!
//! Each draw is by weight, so the expected size of what a run's node stands for is the true total of the run.
//! Hence the sketch's size is unbiased. This is Chen's stratified sampling (1992, doi:10.1137/0221022), with
//! the runs' edges led to the kept nodes so that the result is a tree.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::{Rng, RngExt};
use rand_pcg::Pcg64;

use super::stopwatch::timed;
use crate::limits::{MAX_PENDING, MAX_PROBE_HEIGHT, MAX_SIZE, MAX_SKETCH_EDGES};
use crate::oracle::{Asked, Failure, Oracle, footprint};
use crate::walk::{Level, Sketch, too_large};
use crate::{Error, Progress, threads};

/// A node with more children forgets them until it is kept, and is then asked about again. So memory goes by
/// the degree and not by its square, and the second calls are few beside the first.
const REMEMBERED: usize = 8;

/// A kept node's weight, and its children.
type Kept<N> = (u64, Vec<N>);

/// A node that has been asked about, and has children.
struct Inner<N> {
    node: N,
    children: Option<Vec<N>>,
    stratum: u64,
}

/// An inner node of the level that is being sampled.
struct Candidate<N> {
    inner: Inner<N>,
    weight: u64,
    /// Its parent's place in the level above, and its own among its siblings.
    parent: usize,
    rank: usize,
    /// Neighbours in this order share a run: by rank, then by the parent's degree, then at random.
    order: (usize, usize, u64),
}

pub(super) struct Replicate<'a, O: Oracle> {
    pub oracle: &'a O,
    pub calls: &'a AtomicU64,
    pub progress: &'a Progress,
    /// Its name in the display of progress.
    pub name: String,
    pub keep: usize,
    /// It gives up when it has made more calls.
    pub max_calls: u64,
    /// Draws a node of a run, by its place, from the run's weights.
    pub draw: fn(&[u64], &mut Pcg64) -> usize,
    /// Whether the oracle's stratum is a guess at the size of the node's subtree.
    pub has_guesses: bool,
    pub is_timed: bool,
    /// It is told each kept node, with its weight.
    pub on_kept: &'a (dyn Fn(&O::Node, u64) + Sync),
    /// It is told each node that has been asked about, with its weight.
    pub on_asked: &'a (dyn Fn(&O::Node, u64) + Sync),
}

pub(super) fn by_weight(weights: &[u64], rng: &mut Pcg64) -> usize {
    let mut left = rng.random_range(0..weights.iter().sum::<u64>());
    weights.iter().take_while(|&&weight| left.checked_sub(weight).map(|rest| left = rest).is_some()).count()
}

fn too_many() -> Error {
    Error::Limit(format!(
        "a level of the probe has over {MAX_PENDING} nodes, of which large ones count several times; keep fewer"
    ))
}

impl<O: Oracle> Replicate<'_, O> {
    /// None if it gave up.
    pub fn run(&self, mut rng: Pcg64) -> Asked<Option<Sketch>, O> {
        let first_call = self.calls.load(Relaxed);
        let root = self.oracle.root();
        let mut kept = vec![(1, self.ask(&root)?)];
        (self.on_asked)(&root, 1);
        let (mut levels, mut times) = (Vec::<Level>::new(), Vec::new());
        let (mut size, mut edges) = (1u64, 0);
        while !kept.is_empty() {
            let calls = self.calls.load(Relaxed);
            self.progress.describe(format!(
                "{}: level {}, {calls} calls so far",
                self.name,
                levels.len() + 1
            ));
            let mut level = Vec::from_iter(kept.iter().map(|(_, children)| vec![0; children.len()]));
            let width: u64 = level.iter().map(|children| children.len() as u64).sum();
            edges += width;
            size = kept.iter().fold(size, |size, (weight, children)| {
                size.saturating_add(u64::saturating_mul(*weight, children.len() as u64))
            });
            if calls - first_call + width > self.max_calls {
                return Ok(None);
            }
            check(size, edges, levels.len())?;
            let strata = self.stratify(kept, &mut times, &mut rng)?;
            let sample = if self.has_guesses { Self::sample_by_guess } else { Self::sample };
            kept = self.recall(sample(self, strata, &mut level, &mut rng))?;
            levels.push(level);
        }
        let sketch = Sketch::new(&levels)?;
        Ok(if self.is_timed { sketch.with_times(&times) } else { Some(sketch) })
    }

    fn ask(&self, node: &O::Node) -> Asked<Vec<O::Node>, O> {
        self.progress.check()?;
        self.calls.fetch_add(1, Relaxed);
        let children = self.oracle.children(node).map_err(Failure::Oracle)?;
        let children = Vec::from_iter(children.into_iter().take(MAX_PENDING as usize + 1));
        if children.len() as u64 > MAX_PENDING { Err(too_many().into()) } else { Ok(children) }
    }

    /// Adds the memory that `nodes` take to what is `held`.
    fn hold<'n>(&self, held: &AtomicU64, nodes: impl Iterator<Item = &'n O::Node>) -> Asked<(), O>
    where
        O::Node: 'n,
    {
        let more = nodes.map(|node| footprint(self.oracle, node)).sum();
        if held.fetch_add(more, Relaxed) + more > MAX_PENDING { Err(too_many().into()) } else { Ok(()) }
    }

    /// Asks about the children of the `kept` nodes, on all threads, and groups those that are no leaves. If
    /// it is timed, it adds each one's nanoseconds to `times`.
    fn stratify(
        &self,
        kept: Vec<Kept<O::Node>>,
        times: &mut Vec<u64>,
        rng: &mut Pcg64,
    ) -> Asked<Vec<Vec<Candidate<O::Node>>>, O> {
        let (mut places, mut nodes) = (Vec::new(), Vec::new());
        for (parent, (weight, children)) in kept.into_iter().enumerate() {
            places.extend((0..children.len()).map(|rank| (parent, weight, rank, children.len())));
            nodes.extend(children.into_iter().map(|child| (child, weight)));
        }
        let held = AtomicU64::new(0);
        let ask = |(node, weight): (O::Node, u64)| {
            let call = || self.ask(&node);
            let (children, time) = if self.is_timed { timed(self.oracle, call) } else { (call(), 0) };
            let children = children?;
            (self.on_asked)(&node, weight);
            if children.is_empty() {
                return Ok((None, time));
            }
            let stratum = self.oracle.stratum(&node, &children);
            let children = Some(children).filter(|children| children.len() <= REMEMBERED);
            self.hold(&held, children.iter().flatten().chain([&node]))?;
            Ok((Some(Inner { node, children, stratum }), time))
        };
        let asked: Asked<_, O> = threads::map(nodes, ask);
        let mut strata = BTreeMap::<u64, Vec<_>>::new();
        for ((inner, time), (parent, weight, rank, degree)) in asked?.into_iter().zip(places) {
            times.extend(self.is_timed.then_some(time));
            let Some(inner) = inner else { continue };
            let order = (rank, degree, rng.next_u64());
            strata.entry(inner.stratum).or_default().push(Candidate { inner, weight, parent, rank, order });
        }
        Ok(strata.into_values().collect())
    }

    /// Draws the nodes to keep, with their weights, and leads the edges of the `level` above to them.
    ///
    /// Each stratum gets an equal share of the places, and a small one passes on what it cannot fill. Shares
    /// by weight would be much worse, since rare nodes of high degree carry most of a tree.
    fn sample(
        &self,
        mut strata: Vec<Vec<Candidate<O::Node>>>,
        level: &mut Level,
        rng: &mut Pcg64,
    ) -> Vec<(u64, Inner<O::Node>)> {
        strata.sort_by_key(Vec::len);
        let mut kept = Vec::new();
        for (strata_left, mut stratum) in (1..=strata.len()).rev().zip(strata) {
            let share = (self.keep.saturating_sub(kept.len()) / strata_left).clamp(1, stratum.len());
            stratum.sort_by_key(|candidate| candidate.order);
            let weights = Vec::from_iter(stratum.iter().map(|candidate| candidate.weight));
            self.draw_runs(stratum, &weights, share, level, &mut kept, rng);
        }
        kept
    }

    /// The same where each candidate's size has been guessed. Neighbours by their guesses share a run, and
    /// the runs stand for about equal shares of the guessed total. So a candidate that fills a run alone is
    /// kept for sure.
    fn sample_by_guess(
        &self,
        strata: Vec<Vec<Candidate<O::Node>>>,
        level: &mut Level,
        rng: &mut Pcg64,
    ) -> Vec<(u64, Inner<O::Node>)> {
        let mut all = Vec::from_iter(strata.into_iter().flatten());
        all.sort_by_key(|candidate| (Reverse(candidate.inner.stratum), candidate.order));
        let mass = |candidate: &Candidate<_>| candidate.weight as f64 * candidate.inner.stratum as f64;
        let unit = (all.iter().map(mass).sum::<f64>() / MAX_SIZE as f64).max(1.0);
        let masses = Vec::from_iter(all.iter().map(|candidate| (mass(candidate) / unit).ceil() as u64));
        let mut kept = Vec::new();
        self.draw_runs(all, &masses, self.keep.min(masses.len()), level, &mut kept, rng);
        kept
    }

    /// Cuts the `candidates` into `count` runs of about equal `masses`, and keeps one of each, drawn by
    /// weight.
    fn draw_runs(
        &self,
        candidates: Vec<Candidate<O::Node>>,
        masses: &[u64],
        count: usize,
        level: &mut Level,
        kept: &mut Vec<(u64, Inner<O::Node>)>,
        rng: &mut Pcg64,
    ) {
        let mut candidates = candidates.into_iter();
        for run in runs(masses, count) {
            let weights =
                Vec::from_iter(candidates.as_slice()[..run.len()].iter().map(|candidate| candidate.weight));
            let (drawn, place) = ((self.draw)(&weights, rng), kept.len() as u32 + 1);
            for (at, candidate) in candidates.by_ref().take(run.len()).enumerate() {
                level[candidate.parent][candidate.rank] = place;
                kept.extend((at == drawn).then(|| (weights.iter().sum(), candidate.inner)));
            }
        }
    }

    /// The children of the `kept` nodes.
    fn recall(&self, kept: Vec<(u64, Inner<O::Node>)>) -> Asked<Vec<Kept<O::Node>>, O> {
        let held = AtomicU64::new(0);
        let recall = |(weight, inner): (u64, Inner<O::Node>)| {
            (self.on_kept)(&inner.node, weight);
            let children = inner.children.map_or_else(|| self.ask(&inner.node), Ok)?;
            if children.is_empty() {
                let cause =
                    "the oracle gave a node children, and later none; they must depend on the node alone";
                return Err(Error::Oracle(cause.into()).into());
            }
            self.hold(&held, children.iter()).map(|()| (weight, children))
        };
        threads::map(kept, recall)
    }
}

fn check(size: u64, edges: u64, depth: usize) -> crate::Result<()> {
    if size > MAX_SIZE {
        Err(too_large())
    } else if depth as u64 > MAX_PROBE_HEIGHT {
        Err(Error::Limit(format!("the tree is over {MAX_PROBE_HEIGHT} levels high, and may be endless")))
    } else if edges > MAX_SKETCH_EDGES {
        Err(Error::Limit(format!(
            "the sketch has over {MAX_SKETCH_EDGES} edges at level {depth}; unless the tree is endless, keep fewer nodes"
        )))
    } else {
        Ok(())
    }
}

/// Cuts `weights` into `count` runs, none empty, of about equal sums.
fn runs(mut weights: &[u64], count: usize) -> impl Iterator<Item = &[u64]> {
    let mut left: u64 = weights.iter().sum();
    (1..=count).rev().map(move |runs_left| {
        let (mut len, mut sum) = (1, weights[0]);
        while len + runs_left <= weights.len()
            && (runs_left == 1 || sum + weights[len] / 2 <= left / runs_left as u64)
        {
            sum += weights[len];
            len += 1;
        }
        left -= sum;
        weights.split_off(..len).expect("a run is within the weights")
    })
}
