//! Classes of trees that are no Galton-Watson trees, but *split by size*: how a node's descendants are shared among
//! its children depends on their number alone, and the subtrees are independent trees of the same class.
//!
//! A new class is one file here, and a line in `law/named.rs`.

mod beta;
mod binomial;
mod bst;
mod preferential;
mod recursive;

use std::fmt::Debug;

pub(super) use beta::Beta;
pub(super) use bst::SearchTree;
pub(super) use preferential::Preferential;
use rand_pcg::Pcg64Mcg;
pub(super) use recursive::Recursive;

use crate::limits::{MAX_LEVELS, MAX_SPLITS};
use crate::{Error, Result};

pub(crate) trait Class: Debug + Send + Sync {
    /// The size of a node's next child, from 1 to the number of descendants that are `left` after its `older`
    /// siblings. At least two are left, and the child is not the last that the node may have.
    fn child(&self, left: u64, older: u64, rng: &mut Pcg64Mcg) -> u64;

    fn max_degree(&self) -> u32 {
        u32::MAX
    }

    /// Every size is 1 modulo this.
    fn span(&self) -> u32 {
        1
    }

    /// The power of n with which the height grows, and that of the largest degree. A logarithm is 0.
    fn growth(&self) -> [f64; 2] {
        [0.0; 2]
    }
}

impl dyn Class {
    /// About how many children are drawn on the way to a node of a tree of this `size`.
    pub fn path(&self, size: u64) -> f64 {
        let ([height, hubs], size) = (self.growth(), size as f64);
        (0.5 * libm::log(3.0 * size).powi(2) + 3.0 * libm::pow(size, height.max(hubs))).min(size)
    }

    /// About how many a search draws: a path for each job that is cut. It has no more restarts than that.
    pub fn draws(&self, size: u64, budget: u64) -> f64 {
        if budget >= size { 0.0 } else { size as f64 / budget as f64 * self.path(budget) + self.path(size) }
    }

    /// Refuses work of so many `draws`, which would take days.
    pub fn check_draws(&self, what: impl FnOnce() -> String, draws: f64) -> Result<()> {
        if draws > MAX_SPLITS as f64 {
            let cause =
                format!("would take about {draws:.0e} random splits, beyond the limit of {MAX_SPLITS:e}");
            return Err(Error::Limit(format!("{} {cause}", what())));
        }
        Ok(())
    }

    /// Refuses a tree so tall, or with such hubs, that the nodes beside one path would not fit in memory.
    pub fn check_path(&self, what: impl FnOnce() -> String, size: u64) -> Result<()> {
        let path = self.path(size);
        if path > MAX_LEVELS as f64 {
            let cause = format!(
                "would keep about {path:.0e} nodes beside one path, beyond the limit of {MAX_LEVELS:e}"
            );
            return Err(Error::Limit(format!("{} {cause}", what())));
        }
        Ok(())
    }
}
