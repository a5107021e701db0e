//! A tree of a class that splits by size. It is never stored, and any part of it can be made without the rest.
//!
//! A node is the range of preorder numbers of its subtree. Each child's size is drawn from a random stream of its own,
//! which is keyed by the child's number. So the way to a node takes only the children of its ancestors.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::counts::Count;
use super::stream::Key;
use crate::law::Class;

/// A subtree's root, and the node after its last.
type Node = (u64, u64);

pub(crate) struct Splitting {
    pub class: Arc<dyn Class>,
    key: Key,
    size: u64,
    /// They take a pass over the whole tree.
    counts: OnceLock<Vec<Count>>,
}

impl Splitting {
    pub(super) fn new(class: Arc<dyn Class>, key: Key, size: u64) -> Self {
        Self { class, key, size, counts: OnceLock::new() }
    }

    #[inline]
    fn children(&self, (node, end): Node) -> impl Iterator<Item = Node> {
        let (mut next, mut older, last) = (node + 1, 0, u64::from(self.class.max_degree()) - 1);
        std::iter::from_fn(move || {
            let size = match end - next {
                0 => return None,
                left if left == 1 || older == last => left,
                left => self.class.child(left, older, &mut self.key.with(next).rng()),
            };
            (next, older) = (next + size, older + 1);
            Some((next - size, next))
        })
    }

    /// What remains of `job` after its first nodes were `visited`. It counts those subtrees, and those of them that are
    /// no leaves. It appends those of at least the `least` size to `found`, the last one first.
    #[inline]
    pub fn cut(&self, job: Node, visited: u64, least: u64, found: &mut Vec<Node>) -> [u64; 2] {
        let (edge, mut counts, mut entered) = (job.0 + visited, [0; 2], Some(job));
        while let Some(node) = entered.take() {
            let first = found.len();
            for child in self.children(node).filter(|child| child.1 > edge) {
                if child.0 < edge {
                    entered = Some(child);
                    continue;
                }
                counts = [counts[0] + 1, counts[1] + u64::from(child.1 - child.0 > 1)];
                found.extend((child.1 - child.0 >= least).then_some(child));
            }
            found[first..].reverse();
        }
        counts
    }

    /// Gives the degrees of a range of nodes, and the walk's height before it. It is quickest for ranges in order.
    pub(super) fn reader(&self) -> impl FnMut(Range<u64>) -> (Vec<u32>, i64) + Send {
        let mut pending = Vec::<Node>::new();
        move |nodes| {
            if pending.last().is_none_or(|next| next.0 > nodes.start) {
                pending = vec![(0, self.size)];
            }
            while let Some(passed) = pending.pop_if(|next| next.0 < nodes.start) {
                if passed.1 > nodes.start {
                    self.cut(passed, nodes.start - passed.0, 1, &mut pending);
                }
            }
            let height = pending.len() as i64 - 1;
            let degree = |_| {
                let (node, first) = (pending.pop().expect("the tree has these nodes"), pending.len());
                pending.extend(self.children(node));
                pending[first..].reverse();
                (pending.len() - first) as u32
            };
            (nodes.map(degree).collect(), height)
        }
    }

    pub(super) fn counts(&self) -> &[Count] {
        self.counts.get_or_init(|| {
            let (mut read, mut tally) = (self.reader(), Tally::default());
            (0..self.size)
                .step_by(1 << 16)
                .for_each(|first| tally.add(&read(first..self.size.min(first + (1 << 16))).0));
            tally.counts()
        })
    }

    pub fn has_counts(&self) -> bool {
        self.counts.get().is_some()
    }

    /// Keeps what a pass for another purpose has counted.
    pub fn keep_counts(&self, tally: &Tally) {
        self.counts.get_or_init(|| tally.counts());
    }
}

/// The nodes of each degree.
#[derive(Default)]
pub(crate) struct Tally {
    small: [u64; 32],
    large: BTreeMap<u32, u64>,
}

impl Tally {
    pub fn add(&mut self, degrees: &[u32]) {
        for &degree in degrees {
            *self.small.get_mut(degree as usize).unwrap_or_else(|| self.large.entry(degree).or_default()) +=
                1;
        }
    }

    fn counts(&self) -> Vec<Count> {
        let all = (0..).zip(self.small).chain(self.large.clone());
        all.filter(|&(_, nodes)| nodes > 0).map(|(degree, nodes)| Count { degree, nodes }).collect()
    }
}

#[cfg(test)]
mod tests;
