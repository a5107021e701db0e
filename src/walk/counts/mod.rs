//! How many nodes of each degree a tree of exactly n nodes has.
//!
//! The counts cᵢ are independent Poisson(n pᵢ) variables given two equations: Σ cᵢ = n nodes, and
//! Σ i cᵢ = n − 1 children. `trials` draws them by plain rejection, which is quick wherever some solution lies
//! near the means. Where none does, the trials run out and `race` takes over. Both are exact, and a rejection
//! sampler's result does not depend on how long it took, so their mixture is exact too.

mod count;
mod poisson;
mod race;
mod region;
mod trials;

use rand_pcg::Pcg64Mcg;

pub(crate) use count::Count;
pub(super) use count::leaves;
use trials::Trials;

use crate::law::{Atom, tilt};
use crate::{Law, Progress, Result};

pub(super) struct CountSampler {
    n: u64,
    /// The degrees below n, tilted to this very size. That matters where n rules out the large ones.
    atoms: Vec<Atom>,
    /// None only for n = 1.
    trials: Option<Trials>,
}

impl CountSampler {
    /// `law` can reach `n`.
    pub fn new(law: &Law, n: u64) -> Self {
        if n == 1 {
            return Self { n, atoms: Vec::new(), trials: None };
        }
        let atoms = tilt(law.atoms_up_to(n - 1), (n - 1) as f64 / n as f64);
        Self { n, trials: Some(Trials::new(&atoms, n, law.sigma())), atoms }
    }

    /// The positive counts, in order of degree.
    pub fn sample(&self, rng: &mut Pcg64Mcg, progress: &Progress) -> Result<Vec<Count>> {
        let Some(trials) = &self.trials else { return Ok(vec![Count { degree: 0, nodes: 1 }]) };
        trials.sample(rng, progress)?.map_or_else(|| race::sample(&self.atoms, self.n, rng, progress), Ok)
    }
}

#[cfg(test)]
mod tests;
