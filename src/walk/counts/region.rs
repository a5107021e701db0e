//! A region of the solutions, and a rejection sampler that is centred on it.
//!
//! The degrees are divided into *groups*, and a region holds the solutions with given numbers of nodes in
//! each. Multiplying the Poisson mean of each degree i by e^(α_group + β i) multiplies the weight of all
//! those solutions alike. So α and β can move the means onto the region, however far from the true means it
//! lies.

use rand_distr::{Distribution, Poisson};
use rand_pcg::Pcg64Mcg;

use super::count::Count;
use super::poisson::Solved;
use crate::law::{Atom, gcd};

/// A number of nodes whose variance is below this takes one or two values at most.
const FLAT: f64 = 0.1;

#[derive(Clone)]
pub(super) struct Group {
    /// In order of degree.
    pub atoms: Vec<Atom>,
    pub nodes: u64,
}

/// A way to divide a group in two.
pub(super) struct Cut {
    pub group: usize,
    pub halves: [Vec<Atom>; 2],
    /// Of the nodes in the second half, given the equations, in the normal approximation.
    pub mean: f64,
    pub variance: f64,
}

pub(super) struct Region {
    pub groups: Vec<Group>,
    /// The children, beyond those that each node has with its group's least degree.
    excess: i128,
    alphas: Vec<f64>,
    beta: f64,
    /// By group and atom.
    means: Vec<Vec<f64>>,
    /// In each group, the atom whose count follows from the group's nodes.
    bases: Vec<usize>,
    /// The group and atom whose count follows from the children, if any is free.
    pivot: Option<(usize, usize)>,
    /// ln of the region's weight over a trial's chance of success.
    pub ln_bound: f64,
}

impl Group {
    fn rise(&self, atom: usize) -> u32 {
        self.atoms[atom].degree - self.atoms[0].degree
    }

    fn rises(&self) -> impl Iterator<Item = f64> {
        (0..self.atoms.len()).map(|atom| self.rise(atom).into())
    }

    /// ln Σ p e^(β rise), and the mean rise under those weights.
    fn tilted(&self, beta: f64) -> (f64, f64) {
        let terms =
            || self.atoms.iter().zip(self.rises()).map(|(atom, rise)| (atom.ln_p + beta * rise, rise));
        let top = terms().map(|(ln, _)| ln).fold(f64::MIN, f64::max);
        let weights = terms().map(|(ln, rise)| (libm::exp(ln - top), rise));
        let (total, rises) =
            weights.fold((0.0, 0.0), |sum, (weight, rise)| (sum.0 + weight, sum.1 + weight * rise));
        (top + libm::log(total), rises / total)
    }

    /// The step between the sums that its nodes can have; 0 if there is only one.
    fn step(&self) -> u32 {
        (0..self.atoms.len()).filter(|_| self.nodes > 0).fold(0, |step, atom| gcd(step, self.rise(atom)))
    }
}

impl Region {
    /// The bisections for β, from ±2048 to 10⁻¹³.
    pub const STEPS: u64 = 55;

    pub fn new(groups: Vec<Group>) -> Self {
        let n: u64 = groups.iter().map(|group| group.nodes).sum();
        let least: i128 =
            groups.iter().map(|group| i128::from(group.nodes) * i128::from(group.atoms[0].degree)).sum();
        let excess = i128::from(n) - 1 - least;
        let (mut low, mut beta) = (-2048.0, 2048.0);
        for _ in 0..Self::STEPS {
            let middle = f64::midpoint(low, beta);
            let mean: f64 = groups.iter().map(|group| group.nodes as f64 * group.tilted(middle).1).sum();
            if mean < excess as f64 { low = middle } else { beta = middle }
        }

        // The factor is e^−(α nodes + β excess), regrouped so that no two terms of order n cancel.
        let (mut ln_bound, mut unmet, mut alphas, mut means) = (0.0, excess as f64, Vec::new(), Vec::new());
        for group in &groups {
            let alpha = libm::log(group.nodes as f64 / n as f64) - group.tilted(beta).0;
            let moved = group.atoms.iter().zip(group.rises()).map(|(atom, rise)| {
                let (mean, deviance) = moved(atom, n as f64, alpha + beta * rise);
                (ln_bound, unmet) = (ln_bound - deviance, unmet - mean * rise);
                mean
            });
            let moved: Vec<f64> = moved.collect();
            if group.nodes > 0 {
                ln_bound -= alpha * (group.nodes as f64 - moved.iter().sum::<f64>());
            }
            alphas.push(alpha);
            means.push(moved);
        }

        let largest = |means: &Vec<f64>| (0..means.len()).max_by(|&i, &j| means[i].total_cmp(&means[j]));
        let bases: Vec<usize> = means.iter().filter_map(largest).collect();
        let mut region = Self {
            groups,
            excess,
            alphas,
            beta,
            means,
            bases,
            pivot: None,
            ln_bound: ln_bound - beta * unmet,
        };
        // The count that moves the children the most can absorb the most.
        let reach = |&(group, atom): &(usize, usize)| {
            region.means[group][atom] * (region.gap(group, atom) as f64).abs()
        };
        region.pivot = region.free().max_by(|a, b| reach(a).total_cmp(&reach(b)));
        region.ln_bound +=
            region.solved().map(|(group, atom)| Solved::new(region.means[group][atom]).ln_mode).sum::<f64>();
        region
    }

    fn free(&self) -> impl Iterator<Item = (usize, usize)> {
        let all = self
            .means
            .iter()
            .enumerate()
            .flat_map(|(group, means)| (0..means.len()).map(move |atom| (group, atom)));
        all.filter(|&(group, atom)| atom != self.bases[group] && self.means[group][atom] > 0.0)
    }

    fn solved(&self) -> impl Iterator<Item = (usize, usize)> {
        self.bases.iter().copied().enumerate().chain(self.pivot)
    }

    /// The children that a node gains by having this degree and not its group's base.
    fn gap(&self, group: usize, atom: usize) -> i128 {
        let degree = |atom: usize| i128::from(self.groups[group].atoms[atom].degree);
        degree(atom) - degree(self.bases[group])
    }

    /// By how much `ln_bound` falls, at least, with each node that moves from one group to another.
    pub fn slope(&self, from: usize, to: usize) -> f64 {
        let ln_factor =
            |group: usize| self.alphas[group] - self.beta * f64::from(self.groups[group].atoms[0].degree);
        ln_factor(to) - ln_factor(from)
    }

    /// True only if it has no solution: by the range of the children, also modulo each group's step.
    pub fn is_empty(&self) -> bool {
        let steps: Vec<u32> = self.groups.iter().map(Group::step).collect();
        let misses = |modulus: u32| {
            let reduced = |rise: u32| if modulus == 0 { rise } else { rise % modulus };
            let most = |group: &Group| {
                let rises = (0..group.atoms.len()).map(|atom| reduced(group.rise(atom)));
                i128::from(group.nodes) * i128::from(rises.max().unwrap_or(0))
            };
            let wanted = self.excess.checked_rem_euclid(modulus.into()).unwrap_or(self.excess);
            !(0..=self.groups.iter().map(most).sum()).contains(&wanted)
        };
        misses(0) || misses(steps.iter().copied().fold(0, gcd)) || steps.into_iter().any(misses)
    }

    /// A solution, with a probability of its weight over e^`ln_bound`.
    pub fn trial(&self, rng: &mut Pcg64Mcg) -> Option<Vec<Count>> {
        let mut counts: Vec<Vec<u64>> = self.means.iter().map(|means| vec![0; means.len()]).collect();
        let at_base =
            |(group, &base): (&Group, &usize)| i128::from(group.nodes) * i128::from(group.rise(base));
        let mut lacking = self.excess - self.groups.iter().zip(&self.bases).map(at_base).sum::<i128>();
        for (group, atom) in self.free().filter(|&free| Some(free) != self.pivot) {
            counts[group][atom] = Poisson::new(self.means[group][atom]).ok()?.sample(rng) as u64;
            lacking -= i128::from(counts[group][atom]) * self.gap(group, atom);
        }
        if let Some((group, atom)) = self.pivot {
            counts[group][atom] = u64::try_from(lacking / self.gap(group, atom)).ok()?;
            lacking %= self.gap(group, atom);
        }
        for ((counts, group), &base) in counts.iter_mut().zip(&self.groups).zip(&self.bases) {
            counts[base] = group.nodes.checked_sub(counts.iter().sum())?;
        }
        let accepts = |(group, atom): (usize, usize)| {
            Solved::new(self.means[group][atom]).accepts(counts[group][atom], rng)
        };
        if lacking != 0 || !self.solved().all(accepts) {
            return None;
        }
        let degrees = self.groups.iter().flat_map(|group| &group.atoms).map(|atom| atom.degree);
        let all = degrees.zip(counts.concat()).map(|(degree, nodes)| Count { degree, nodes });
        let mut positive: Vec<Count> = all.filter(|count| count.nodes > 0).collect();
        positive.sort_unstable_by_key(|count| count.degree);
        Some(positive)
    }

    /// The cut whose halves' sizes the equations leave least free: between low and high degrees, or between
    /// common and rare ones. None if every count is fixed.
    pub fn flattest_cut(&self) -> Option<Cut> {
        let centred = |(group, means): (&Group, &Vec<f64>)| -> Vec<(f64, f64)> {
            let centre = group.rises().zip(means).map(|(rise, mean)| rise * mean).sum::<f64>()
                / group.nodes.max(1) as f64;
            means.iter().zip(group.rises()).map(|(&mean, rise)| (mean, rise - centre)).collect()
        };
        let centred: Vec<_> = self.groups.iter().zip(&self.means).map(centred).collect();
        let spread: f64 = centred.iter().flatten().map(|(mean, offset)| mean * offset * offset).sum();

        let mut best: Option<((f64, f64), Cut)> = None;
        for (at, (group, atoms)) in
            self.groups.iter().zip(&centred).enumerate().filter(|(_, (group, _))| group.nodes > 0)
        {
            let by_degree: Vec<usize> = (0..atoms.len()).rev().collect();
            let mut by_mean = by_degree.clone();
            by_mean.sort_by(|&i, &j| atoms[i].0.total_cmp(&atoms[j].0));
            for order in [by_degree, by_mean] {
                let (mut mean, mut covariance) = (0.0, 0.0);
                let ranked = (1..order.len()).map(|len| {
                    let (more, offset) = atoms[order[len - 1]];
                    (mean, covariance) = (mean + more, covariance + more * offset);
                    let free = mean * (1.0 - mean / group.nodes as f64);
                    let variance = (free - covariance * covariance / spread).max(0.0);
                    // Among flat cuts, the one that separates the most.
                    ((variance.max(FLAT), -free), len, mean, variance)
                });
                let flattest = ranked.reduce(|a, b| if b.0 <= a.0 { b } else { a });
                if let Some((rank, len, mean, variance)) =
                    flattest.filter(|cut| best.as_ref().is_none_or(|best| cut.0 < best.0))
                {
                    let halves = [&order[len..], &order[..len]].map(|half| {
                        let mut atoms: Vec<Atom> = half.iter().map(|&atom| group.atoms[atom]).collect();
                        atoms.sort_unstable_by_key(|atom| atom.degree);
                        atoms
                    });
                    best = Some((rank, Cut { group: at, halves, mean, variance }));
                }
            }
        }
        best.map(|(_, cut)| cut)
    }
}

/// The mean n p e^t, and its Poisson deviance from n p.
fn moved(atom: &Atom, n: f64, t: f64) -> (f64, f64) {
    let true_mean = n * atom.p;
    if t.abs() < 1.0 {
        let mean = true_mean * libm::exp(t);
        return (mean, mean * t - true_mean * libm::expm1(t));
    }
    let mean = n * libm::exp(atom.ln_p + t);
    (mean, if mean > 0.0 { mean * t - mean + true_mean } else { true_mean })
}
