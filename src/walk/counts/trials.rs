//! Degree counts by plain rejection.
//!
//! Two equations fix two counts. So a trial draws all but those of the leaves and of the *pivot*, the
//! likeliest positive degree; solves for these two; and accepts in proportion to their Poisson probabilities.
//! That takes about σ/√p_pivot trials, whatever n is.
//!
//! Each constant here, and the order of the draws, is part of random stream 1.

use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Distribution, Poisson};
use rand_pcg::Pcg64Mcg;

use super::count::Count;
use super::poisson::{PoissonTable, Solved};
use crate::law::{Atom, Sums};
use crate::{Progress, Result};

/// Degrees with a smaller expected count share one Poisson variable, and are then picked node by node.
const RARE: f64 = 0.25;

/// What a trial costs besides its draws, in draws.
const TRIAL_COST: u64 = 8;

/// The most degrees whose counts a trial keeps. This alone changes no tree.
const SHORT: usize = 16;

pub(in crate::walk) struct Trials {
    n: u64,
    /// Ascending. The indices below point into it.
    degrees: Vec<u32>,
    leaves: Solved,
    pivot: (usize, Solved),
    /// The degrees that are drawn one by one: from a table, or by rand_distr's rejection.
    tabulated: Vec<(usize, PoissonTable)>,
    large: Vec<(usize, Poisson<f64>)>,
    pools: Vec<Pool>,
    /// After so many random draws without success, give up.
    patience: u64,
}

/// Several rare degrees: a Poisson total, then a degree for each node.
struct Pool {
    total: PoissonTable,
    members: Vec<usize>,
    pick: WeightedAliasIndex<f64>,
}

impl Pool {
    /// The total is conditioned to be at least `least`.
    fn new(atoms: &[Atom], members: Vec<usize>, n: u64, least: u64) -> Option<Self> {
        let top = members.iter().map(|&i| atoms[i].ln_p).reduce(f64::max)?;
        let weights: Vec<f64> = members.iter().map(|&i| libm::exp(atoms[i].ln_p - top)).collect();
        let mean = n as f64 * libm::exp(top) * weights.iter().sum::<f64>();
        let pick = WeightedAliasIndex::new(weights).expect("the largest weight is 1");
        Some(Self { total: PoissonTable::new(mean, least), members, pick })
    }
}

impl Trials {
    /// `atoms` have the mean (n − 1)/n, and can reach `n`. `sigma` is the untilted law's.
    pub fn new(atoms: &[Atom], n: u64, sigma: f64) -> Self {
        let mean = |i: usize| n as f64 * atoms[i].p;
        let mut by_weight: Vec<usize> = (1..atoms.len()).collect();
        by_weight.sort_by(|&i, &j| atoms[j].ln_p.total_cmp(&atoms[i].ln_p));
        let vital = by_weight.split_off(vital_from(atoms, &by_weight, n));
        let pivot = by_weight[0];
        let (common, rare): (Vec<usize>, Vec<usize>) = by_weight[1..].iter().partition(|&&i| mean(i) >= RARE);

        // Tables are faster, as long as they are few and short enough to stay in the cache.
        let table_limit = if common.len() <= 64 { 4096.0 } else { 12.0 };
        let (tabulated, large): (Vec<usize>, Vec<usize>) =
            common.iter().partition(|&&i| mean(i) < table_limit);
        let poisson = |i: usize| (i, Poisson::new(mean(i)).expect("the mean is at most n"));
        let pools = [Pool::new(atoms, rare, n, 0), Pool::new(atoms, vital, n, 1)];

        // A hundred times the draws that the local limit theorem predicts, but from 0.1 s to a minute or two.
        let trials = sigma / atoms[pivot].p.sqrt();
        let patience = ((100.0 * trials) as u64).saturating_mul(common.len() as u64).clamp(1 << 27, 1 << 34);
        Self {
            n,
            degrees: atoms.iter().map(|atom| atom.degree).collect(),
            leaves: Solved::tabulated(mean(0)),
            pivot: (pivot, Solved::tabulated(mean(pivot))),
            tabulated: tabulated.into_iter().map(|i| (i, PoissonTable::new(mean(i), 0))).collect(),
            large: large.into_iter().map(poisson).collect(),
            pools: pools.into_iter().flatten().collect(),
            patience,
        }
    }

    /// The positive counts in order of degree, unless the trials run out.
    pub fn sample(&self, rng: &mut Pcg64Mcg, progress: &Progress) -> Result<Option<Vec<Count>>> {
        let (pivot, solved) = &self.pivot;
        let step = u64::from(self.degrees[*pivot]);
        let (mut draws, is_short) = (0, self.degrees.len() <= SHORT);
        while draws < self.patience {
            progress.check()?;
            // Most trials fail, so of a long law only the totals are kept, and the winner is drawn again.
            let replay = rng.clone();
            let (mut inner, mut children, mut kept) = (0, 0, [0; SHORT]);
            draws += TRIAL_COST
                + self.propose(rng, |i, nodes| {
                    kept[i % SHORT] += nodes;
                    inner += nodes;
                    children += nodes * u64::from(self.degrees[i]);
                });
            let Some(lacking) = (self.n - 1).checked_sub(children).filter(|lacking| lacking % step == 0)
            else {
                continue;
            };
            let pivots = lacking / step;
            // Inner nodes are at most their n − 1 children, so some leaves remain.
            let leaves = self.n - pivots - inner;
            if solved.accepts(pivots, rng) && self.leaves.accepts(leaves, rng) {
                let mut counts =
                    Vec::from_iter(self.degrees.iter().map(|&degree| Count { degree, nodes: 0 }));
                if is_short {
                    counts.iter_mut().zip(kept).for_each(|(count, nodes)| count.nodes = nodes);
                } else {
                    self.propose(&mut { replay }, |i, nodes| counts[i].nodes += nodes);
                }
                (counts[0].nodes, counts[*pivot].nodes) = (leaves, pivots);
                return Ok(Some(positive(counts)));
            }
        }
        Ok(None)
    }

    /// Tells `add` of nodes by their degree's index, and gives the number of random draws.
    #[inline]
    fn propose(&self, rng: &mut Pcg64Mcg, mut add: impl FnMut(usize, u64)) -> u64 {
        let mut draws = (self.tabulated.len() + self.large.len()) as u64;
        // A local copy stays in registers.
        let mut local = rng.clone();
        self.tabulated.iter().for_each(|(i, table)| add(*i, table.sample(&mut local)));
        *rng = local;
        self.large.iter().for_each(|(i, poisson)| add(*i, poisson.sample(rng) as u64));
        for pool in &self.pools {
            let total = pool.total.sample(rng);
            (0..total).for_each(|_| add(pool.members[pool.pick.sample(rng)], 1));
            draws += total;
        }
        draws
    }
}

fn positive(mut counts: Vec<Count>) -> Vec<Count> {
    // Which are empty is a coin toss, so they are written and then overwritten.
    let mut kept = 0;
    for i in 0..counts.len() {
        let count = counts[i];
        counts[kept] = count;
        kept += usize::from(count.nodes > 0);
    }
    counts.truncate(kept);
    counts.shrink_to(64);
    counts
}

/// If n cannot be reached without one of a very rare tail of `by_weight`, where that tail starts; else its
/// end. Conditioning on what must happen anyway changes nothing, but spares the wait for it.
fn vital_from(atoms: &[Atom], by_weight: &[usize], n: u64) -> usize {
    let mut sums = Sums::default();
    let completing = by_weight.iter().position(|&i| {
        sums.allow(atoms[i].degree);
        sums.contains(n - 1)
    });
    let is_rare = |from: usize| n as f64 * by_weight[from..].iter().map(|&i| atoms[i].p).sum::<f64>() < 1.0;
    completing.filter(|&from| from > 0 && is_rare(from)).unwrap_or(by_weight.len())
}
