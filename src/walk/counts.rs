//! How many nodes of each degree a tree of exactly n nodes has.
//!
//! The counts are independent Poisson(n pᵢ) variables given Σ cᵢ = n and Σ i cᵢ = n − 1. We draw all but
//! those of degree 0 and of the likeliest positive degree, solve for these two, and accept in proportion to
//! their Poisson probabilities. The number of trials does not grow with n.

use rand::RngExt;
use rand_distr::weighted::WeightedAliasIndex;
use rand_distr::{Distribution, Exp1, Poisson};
use rand_pcg::Pcg64Mcg;

use super::poisson::{PoissonTable, ln_pmf};
use crate::law::{Atom, Sums, tilt};
use crate::{Error, Law, Result};

/// Degrees with a smaller expected count share one Poisson variable, and are then picked node by node.
const RARE: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub degree: u32,
    pub nodes: u64,
}

pub(super) struct CountSampler {
    n: u64,
    /// The degrees below n, ascending. The indices below point into it.
    degrees: Vec<u32>,
    leaves: Solved,
    /// None only for n = 1.
    pivot: Option<(usize, Solved)>,
    tabulated: Vec<(usize, PoissonTable)>,
    large: Vec<(usize, Poisson<f64>)>,
    pools: Vec<Pool>,
    /// After so many random draws without success, give up.
    patience: u64,
}

/// A count that the two equations fix.
struct Solved {
    mean: f64,
    ln_mode: f64,
}

impl Solved {
    fn new(mean: f64) -> Self {
        Self { mean, ln_mode: ln_pmf(mean as u64, mean) }
    }

    /// With probability P(count)/P(mode).
    fn accepts(&self, count: u64, rng: &mut Pcg64Mcg) -> bool {
        let allowance: f64 = rng.sample(Exp1);
        // ln P(mode)/P(count) is a sum of logarithms ln(1 + x) ≥ x/(1 + x): at least this much.
        let distance = ((count as f64 - self.mean).abs() - 2.0).max(0.0);
        distance * distance <= 2.0 * allowance * self.mean.max(count as f64)
            && self.ln_mode - ln_pmf(count, self.mean) <= allowance
    }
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

impl CountSampler {
    /// `law` can reach `n`.
    pub fn new(law: &Law, n: u64) -> Self {
        let usable = law.atoms_up_to(n - 1);
        // Centre the proposal on this very size. That matters where n rules out the large degrees.
        let atoms = if n > 1 { tilt(usable, (n - 1) as f64 / n as f64) } else { usable.to_vec() };
        let mean = |i: usize| n as f64 * atoms[i].p;

        let mut by_weight: Vec<usize> = (1..atoms.len()).collect();
        by_weight.sort_by(|&i, &j| atoms[j].ln_p.total_cmp(&atoms[i].ln_p));
        let vital = by_weight.split_off(vital_from(&atoms, &by_weight, n));
        let pivot = by_weight.first().map(|&i| (i, Solved::new(mean(i))));
        let (common, rare): (Vec<usize>, Vec<usize>) =
            by_weight.iter().skip(1).partition(|&&i| mean(i) >= RARE);

        // Tables are faster, as long as they are few and short enough to stay in the cache.
        let table_limit = if common.len() <= 64 { 4096.0 } else { 12.0 };
        let (tabulated, large): (Vec<usize>, Vec<usize>) =
            common.iter().partition(|&&i| mean(i) < table_limit);
        // About a hundred times the draws that the local limit theorem predicts, and at least a second's.
        let trials = pivot.as_ref().map_or(0.0, |(i, _)| law.sigma() / atoms[*i].p.sqrt());
        Self {
            n,
            degrees: atoms.iter().map(|atom| atom.degree).collect(),
            leaves: Solved::new(mean(0)),
            patience: ((100.0 * trials) as u64).saturating_mul(common.len() as u64).clamp(1 << 27, 1 << 34),
            tabulated: tabulated.into_iter().map(|i| (i, PoissonTable::new(mean(i), 0))).collect(),
            large: large
                .into_iter()
                .map(|i| (i, Poisson::new(mean(i)).expect("the mean is at most n")))
                .collect(),
            pivot,
            pools: [(rare, 0), (vital, 1)]
                .into_iter()
                .filter_map(|(m, least)| Pool::new(&atoms, m, n, least))
                .collect(),
        }
    }

    /// The positive counts, in order of degree.
    pub fn sample(&self, rng: &mut Pcg64Mcg) -> Result<Vec<Count>> {
        let Some((pivot, solved)) = &self.pivot else { return Ok(vec![Count { degree: 0, nodes: 1 }]) };
        let step = u64::from(self.degrees[*pivot]);
        let mut draws = 0;
        while draws < self.patience {
            // Most trials fail, so only the totals are kept, and the winner is drawn again.
            let mut replay = rng.clone();
            let (mut inner, mut children) = (0, 0);
            draws += 8 + self.propose(rng, |i, nodes| {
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
                let mut drawn = Vec::with_capacity(self.tabulated.len() + self.large.len() + 8);
                // In this order they are mostly sorted already.
                drawn.extend([(0, leaves), (*pivot, pivots)]);
                self.propose(&mut replay, |i, nodes| drawn.push((i, nodes)));
                drawn.retain(|&(_, nodes)| nodes > 0);
                drawn.sort_unstable();
                let total = |same: &[(usize, u64)]| Count {
                    degree: self.degrees[same[0].0],
                    nodes: same.iter().map(|&(_, nodes)| nodes).sum(),
                };
                return Ok(drawn.chunk_by(|a, b| a.0 == b.0).map(total).collect());
            }
        }
        Err(Error::Limit(format!(
            "this law reaches n = {} only through several very rare degrees at once, and the sampler gave up; \
             choose a nearby size, or raise or drop the tiny weights",
            self.n
        )))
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
