//! The binary search tree of a random permutation. The root's rank is uniform, and an empty side is no child.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Class;

#[derive(Debug)]
pub(in crate::law) struct SearchTree;

impl Class for SearchTree {
    fn child(&self, left: u64, _: u64, rng: &mut Pcg64Mcg) -> u64 {
        match rng.random_range(0..=left) {
            0 => left,
            smaller => smaller,
        }
    }

    fn max_degree(&self) -> u32 {
        2
    }
}
