//! How many nodes of each degree a tree of exactly n nodes has.
//!
//! The counts cᵢ are independent Poisson(n pᵢ) variables given two equations: Σ cᵢ = n nodes, and
//! Σ i cᵢ = n − 1 children. `trials` draws them by plain rejection, which is quick wherever some solution
//! lies near the means. Where none does, the trials run out and `race` takes over. Both are exact, and a
//! rejection sampler's result does not depend on how long it took, so their mixture is exact too. `bands`
//! does the same as `trials` for a law without a largest degree.

mod bands;
mod count;
mod poisson;
mod race;
mod region;
mod trials;

use rand_pcg::Pcg64Mcg;

use bands::Bands;
pub(crate) use count::Count;
pub(super) use count::leaves;
use trials::Trials;

use crate::law::{Atom, tilt};
use crate::limits::MAX_DEGREE;
use crate::{Law, Progress, Result};

/// As for the light tails of the named laws, a degree that is less likely than this is left out.
const NEGLIGIBLE: f64 = 1e-40;

pub(super) enum CountSampler {
    Leaf,
    /// With the size and its [`usable`] degrees.
    Listed(Box<Trials>, u64, Vec<Atom>),
    Tailed(Bands),
}

/// The degrees below n, tilted to this very size. That matters where n rules out the large ones.
fn usable(law: &Law, n: u64) -> Vec<Atom> {
    tilt(&law.atoms_up_to((n - 1).min(MAX_DEGREE.into())), (n - 1) as f64 / n as f64)
}

impl CountSampler {
    /// `law` can reach `n`.
    pub fn new(law: &Law, n: u64) -> Result<Self> {
        Ok(match law.tail() {
            _ if n == 1 => Self::Leaf,
            Some(tail) if n > MAX_DEGREE.into() && tail.probability(MAX_DEGREE) > NEGLIGIBLE => {
                Self::Tailed(Bands::new(law, tail, n)?)
            }
            tail => {
                let atoms = usable(law, n);
                let sigma = tail.map_or(law.sigma(), |_| (n.min(MAX_DEGREE.into()) as f64).sqrt());
                Self::Listed(Box::new(Trials::new(&atoms, n, sigma)), n, atoms)
            }
        })
    }

    /// The positive counts, in order of degree.
    pub fn sample(&self, rng: &mut Pcg64Mcg, progress: &Progress) -> Result<Vec<Count>> {
        match self {
            Self::Leaf => Ok(vec![Count { degree: 0, nodes: 1 }]),
            Self::Listed(trials, n, atoms) => {
                trials.sample(rng, progress)?.map_or_else(|| race::sample(atoms, *n, rng, progress), Ok)
            }
            Self::Tailed(bands) => bands.sample(rng, progress),
        }
    }
}

#[cfg(test)]
mod tests;
