//! The law of the walk Q(t), killed at 0. The mass killed at step t is P{N = t}.
//!
//! With degrees 0, 1 and 2 of probability 1/4, 1/2 and 1/4, the first step kills 1/4, and leaves 1/2 at
//! height 1 and 1/4 at height 2. The second step kills a quarter of what is at height 1, so P{N = 2} = 1/8.
//! The heights that are kept are the *band*.
//!
//! Every number is a sum of products of probabilities, so each keeps its relative accuracy.

use std::borrow::Cow;

use super::Moments;
use crate::law::Atom;
use crate::{Error, Law, Progress, Result};

/// The most multiplications that a run may take: a minute or two.
const MAX_WORK: f64 = 3e11;

/// The mass that [`moments`] may drop from the top of the band at each step.
const NEGLIGIBLE: f64 = 1e-22;

/// Yields P{N = 1}, P{N = 2}, …, up to a horizon.
pub(super) struct KilledWalk<'a> {
    /// After a larger degree than these, the walk cannot reach 0 by the horizon.
    atoms: Cow<'a, [Atom]>,
    /// `band[i]` is P{Q(t) = i + 1, alive}. Heights that cannot reach 0 by the horizon are left out.
    band: Vec<f64>,
    spare: Vec<f64>,
    steps_left: u64,
    negligible: f64,
    pub dropped: f64,
}

impl<'a> KilledWalk<'a> {
    pub fn new(law: &'a Law, horizon: u64, negligible: f64) -> Self {
        Self {
            atoms: law.atoms_up_to(horizon),
            band: vec![1.0],
            spare: Vec::new(),
            steps_left: horizon,
            negligible,
            dropped: 0.0,
        }
    }

    pub fn band(&self) -> &[f64] {
        &self.band
    }
}

impl Iterator for KilledWalk<'_> {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let (band, next) = (&self.band, &mut self.spare);
        let (leaf, inner) = self.atoms.split_first()?;
        let rise = inner.last().map_or(0, |atom| atom.degree - 1);
        let len = self.steps_left.min(band.len() as u64 + u64::from(rise)) as usize;
        let killed = leaf.p * band.first().unwrap_or(&0.0);
        next.clear();
        next.extend(band.iter().skip(1).map(|mass| leaf.p * mass));
        next.resize(len, 0.0);
        for atom in inner.iter().take_while(|atom| atom.degree as usize <= len) {
            next[atom.degree as usize - 1..].iter_mut().zip(band).for_each(|(to, from)| *to += atom.p * from);
        }
        let mut dropped = 0.0;
        while let Some(top) = next.pop_if(|top| dropped + *top <= self.negligible) {
            dropped += top;
        }
        self.dropped += dropped;
        std::mem::swap(&mut self.band, &mut self.spare);
        Some(killed)
    }
}

/// About how many multiplications it takes to reach `horizon`, with a band of `sigmas` standard deviations.
pub(super) fn work_in_band(law: &Law, horizon: u64, sigmas: f64) -> f64 {
    if law.tail().is_some() {
        // Every height and degree below the steps that are left.
        return (horizon as f64).powi(3) / 6.0;
    }
    let (t, atoms) = (horizon as f64, law.atoms_up_to(horizon));
    // σ² is the mean of ξ(ξ − 1); only these degrees add to the band's width.
    let variance: f64 =
        atoms.iter().map(|atom| atom.p * f64::from(atom.degree) * (f64::from(atom.degree) - 1.0)).sum();
    let band = sigmas * (0.7 * (variance * t).sqrt() + f64::from(atoms[atoms.len() - 1].degree));
    t * (band.min(0.5 * t) + 30.0) * atoms.len() as f64
}

pub(super) fn work(law: &Law, budget: u64) -> f64 {
    work_in_band(law, budget, 10.0)
}

/// All `budgets` in one pass.
pub(super) fn moments(law: &Law, budgets: &[u64], progress: &Progress) -> Result<Vec<Moments>> {
    let mut wanted = budgets.to_vec();
    wanted.sort_unstable();
    wanted.dedup();
    let top = wanted[wanted.len() - 1];
    if work(law, top) > MAX_WORK {
        return Err(Error::Limit(format!(
            "dynamic programming to b = {top} would take about {:.0e} steps, beyond the limit of {MAX_WORK:e}; \
             use the contour method",
            work(law, top)
        )));
    }
    progress.begin(top);
    let mut walk = KilledWalk::new(law, top, NEGLIGIBLE);
    // Sums over t < b, with dead = P{N ≤ t}. Dropped mass counts as alive for ever.
    let (mut dead, mut mu, mut square, mut shortfall, mut shortfall_sum, mut dropped) =
        (0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
    let mut found = Vec::new();
    for b in 1..=top {
        mu += 1.0 - dead;
        square += (2 * b - 1) as f64 * (1.0 - dead);
        shortfall_sum += shortfall;
        shortfall += dead;
        dropped += walk.dropped;
        if wanted[found.len()] == b {
            let variance = if mu < shortfall {
                square - mu * mu
            } else {
                2.0 * shortfall_sum + shortfall * (1.0 - shortfall)
            };
            found.push(Moments { mu, shortfall, variance, dropped: Some(dropped) });
        }
        dead += walk.next().unwrap_or(0.0);
        progress.advance(1);
        progress.check()?;
    }
    Ok(budgets.iter().map(|&budget| found[wanted.partition_point(|&b| b < budget)]).collect())
}
