//! What the cut jobs of several budgets return, found in one pass over a sampled tree.
//!
//! A simulated search makes nearly every chunk again, and that is most of its time. But at a fixed budget the
//! jobs are the same whatever the workers do. So the jobs of many budgets can be found together, while their
//! chunks are at hand, and kept at about a byte each. A simulation then reads them, and goes to the walk only
//! for what is not there.

use std::ops::Range;

#[derive(Default)]
pub(crate) struct Memo {
    pub budgets: Vec<u64>,
    /// The nodes that a job leaves, and where their subtrees' sizes start. It is sorted once it is complete.
    starts: Vec<(u64, u64, usize)>,
    /// Seven bits to a byte, the lowest first. The eighth says that more follow.
    sizes: Vec<u8>,
}

impl Memo {
    /// Keeps the consecutive `subtrees` that make up `nodes`: each one's root, and the node after it.
    pub(super) fn insert(&mut self, nodes: Range<u64>, subtrees: &[(u64, u64)]) {
        self.starts.push((nodes.start, nodes.end, self.sizes.len()));
        for &(root, end) in subtrees {
            let mut size = end - root;
            while size >= 128 {
                self.sizes.push(size as u8 | 128);
                size >>= 7;
            }
            self.sizes.push(size as u8);
        }
    }

    pub(super) fn complete(mut self, budgets: &[u64]) -> Self {
        self.starts.sort_unstable();
        Self { budgets: budgets.into(), ..self }
    }

    /// Appends the subtrees of `nodes` to `found`, and says whether they were kept.
    pub(super) fn recall(&self, nodes: &Range<u64>, found: &mut Vec<(u64, u64)>) -> bool {
        let place =
            self.starts.binary_search_by_key(&(nodes.start, nodes.end), |&(start, end, _)| (start, end));
        let Ok(place) = place else { return false };
        let (mut root, mut size, mut shift) = (nodes.start, 0, 0);
        for &byte in &self.sizes[self.starts[place].2..] {
            size |= u64::from(byte & 127) << shift;
            shift += 7;
            if byte < 128 {
                found.push((root, root + size));
                (root, size, shift) = (root + size, 0, 0);
                if root == nodes.end {
                    break;
                }
            }
        }
        true
    }

    /// About the number of jobs.
    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }
}
