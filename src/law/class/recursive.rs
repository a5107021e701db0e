//! The random recursive tree: each new node joins one that is chosen uniformly. Children come oldest first.
//!
//! Its subtrees at a node have the sizes of a random permutation's cycles, so each is uniform on what is left.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Class;

#[derive(Debug)]
pub(in crate::law) struct Recursive;

impl Class for Recursive {
    fn child(&self, left: u64, _: u64, rng: &mut Pcg64Mcg) -> u64 {
        rng.random_range(1..=left)
    }
}
