//! Preferential attachment: each new node joins one that is chosen by its number of children plus 1. Children come
//! oldest first.
//!
//! A new child weighs 1, and its parent d + 2 if it has d older ones. Each later node adds 2 to the side that it
//! joins. That is Pólya's urn, so the child's descendants are beta-binomial with the shapes 1/2 and d/2 + 1.

use rand::RngExt;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;

use super::Class;
use super::binomial::{binomial, gamma};

#[derive(Debug)]
pub(in crate::law) struct Preferential;

impl Class for Preferential {
    fn child(&self, left: u64, older: u64, rng: &mut Pcg64Mcg) -> u64 {
        let normal: f64 = rng.sample(StandardNormal);
        1 + binomial(left - 1, [0.5 * normal * normal, gamma(0.5 * older as f64 + 1.0, rng)], rng)
    }

    fn growth(&self) -> [f64; 2] {
        [0.0, 0.5]
    }
}
