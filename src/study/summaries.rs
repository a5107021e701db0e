//! Which trees a summary pools.
//!
//! Those are the replicates of one law and size, the given trees of one source and size, or the sketches of
//! one probe. A given tree is a group of its own, so one summary may span many groups.

use std::collections::HashMap;

use super::trees::{Group, Trees};

/// For each summary that has begun and not ended, its sums, of the type `T`.
pub(super) struct Summaries<T> {
    /// For each group, the first of its summary.
    firsts: Vec<usize>,
    /// For each of those first groups, the trees that are still to come.
    left: Vec<u64>,
    open: HashMap<usize, T>,
}

impl<T: Default> Summaries<T> {
    pub fn new(trees: &Trees) -> Self {
        let (mut firsts, mut left, mut seen) = (Vec::new(), vec![0; trees.groups.len()], HashMap::new());
        for (at, group) in trees.groups.iter().enumerate() {
            let first = match group.sketch() {
                _ if !trees.laws().is_empty() => at,
                Some(_) if at > 0 && group.shares_probe(&trees.groups[at - 1]) => firsts[at - 1],
                Some(_) => at,
                None => *seen.entry(identity(group)).or_insert(at),
            };
            firsts.push(first);
            left[first] += group.count();
        }
        Self { firsts, left, open: HashMap::new() }
    }

    /// Has `add` take so many `trees` of a `group` into their sums. Gives those if no more are to come.
    pub fn add(&mut self, group: usize, trees: u64, add: impl FnOnce(&mut T)) -> Option<T> {
        let first = self.firsts[group];
        add(self.open.entry(first).or_default());
        self.left[first] -= trees;
        if self.left[first] == 0 { self.open.remove(&first) } else { None }
    }
}

/// A tree that was sampled and then given keeps its law and seed.
fn identity(group: &Group) -> (Option<String>, u64, Option<(u64, String)>) {
    let origin = group.seed().and_then(|seed| Some((seed, group.law()?.to_string())));
    (group.source(), group.size(), origin)
}
