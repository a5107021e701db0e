//! The widths of a tree's levels, from its forests in preorder.

use std::collections::BTreeMap;

use super::forest::{Forest, Run, next};

/// From this depth on, only levels with some growth take room. A tree that is so tall is mostly paths.
const DENSE: u64 = 1 << 22;

pub(super) struct Levels {
    waiting: Vec<Run>,
    /// Each level's growth.
    near: Vec<i64>,
    far: BTreeMap<u64, i64>,
    pub max_q: u64,
}

impl Levels {
    pub fn new() -> Self {
        Self { waiting: Vec::new(), near: Vec::new(), far: BTreeMap::new(), max_q: 1 }
    }

    pub fn add(&mut self, forest: &Forest) {
        let (ends, mut root) = (forest.starts[1..].iter().copied().chain([forest.growth.len()]), 0);
        for (&start, end) in forest.starts.iter().zip(ends) {
            root = next(&mut self.waiting);
            let growth = &forest.growth[start..end];
            let (near, far) = growth.split_at(growth.len().min(DENSE.saturating_sub(root) as usize));
            if !near.is_empty() {
                self.near.resize(self.near.len().max(root as usize + near.len()), 0);
                self.near[root as usize..].iter_mut().zip(near).for_each(|(sum, growth)| *sum += growth);
            }
            for (depth, growth) in (root + near.len() as u64..).zip(far).filter(|(_, growth)| **growth != 0) {
                *self.far.entry(depth).or_default() += growth;
            }
        }
        self.waiting.extend(forest.waiting.iter().map(|&(depth, nodes)| (root + depth, nodes)));
        self.max_q = self.max_q.max(forest.max_q);
    }

    /// The height, the width and the path length.
    pub fn totals(self) -> (u64, u64, u128) {
        let (mut first, mut nodes, mut width, mut path_length) = (0, 1u64, 1, 0);
        for (last, growth) in (0..).zip(self.near).chain(self.far) {
            // The levels from `first` to `last` have `nodes` each.
            path_length += u128::from(nodes) * (u128::from(first + last) * u128::from(last + 1 - first) / 2);
            (first, nodes) = (last + 1, nodes.wrapping_add_signed(growth));
            width = width.max(nodes);
        }
        (first - 1, width, path_length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_paths_take_no_room_and_their_lengths_outgrow_64_bits() {
        // The root has two paths of this many nodes below it.
        let (mut levels, len) = (Levels::new(), 1 << 40);
        levels.add(&Forest { growth: vec![1], starts: vec![0], waiting: vec![(len, 2)], max_q: 2 });
        levels.add(&Forest { growth: vec![-1, -1], starts: vec![0, 1], waiting: Vec::new(), max_q: 2 });
        assert_eq!((levels.near.len(), levels.far.len()), (1, 1));
        assert_eq!(levels.totals(), (len, 2, u128::from(len) * u128::from(len + 1)));
    }
}
