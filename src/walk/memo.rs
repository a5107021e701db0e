//! What the cut jobs of several budgets return, found in one pass over a sampled tree.
//!
//! A simulated search makes nearly every chunk again, and that is most of its time. But at a fixed budget the
//! jobs are the same whatever the workers do. So the jobs of many budgets can be found together, while their
//! chunks are at hand, and kept at about a byte each. A simulation then reads them, and goes to the walk only
//! for what is not there.

use std::collections::HashMap;
use std::ops::Range;

/// It stands for a size that no byte holds.
const LARGE: u8 = 0;

#[derive(Default)]
pub(crate) struct Memo {
    pub budgets: Vec<u64>,
    /// For the nodes that a job leaves, where their subtrees' sizes start in `sizes` and in `large`.
    starts: HashMap<Range<u64>, (usize, usize)>,
    sizes: Vec<u8>,
    large: Vec<u64>,
}

impl Memo {
    /// Keeps the consecutive `subtrees` that make up `nodes`: each one's root, and the node after it.
    pub(super) fn insert(&mut self, nodes: Range<u64>, subtrees: &[(u64, u64)]) {
        self.starts.insert(nodes, (self.sizes.len(), self.large.len()));
        let byte = |&(root, end): &(u64, u64)| {
            u8::try_from(end - root).inspect_err(|_| self.large.push(end - root)).unwrap_or(LARGE)
        };
        self.sizes.extend(subtrees.iter().map(byte));
    }

    /// Appends the subtrees of `nodes` to `found`, and says whether they were kept.
    pub(super) fn recall(&self, nodes: &Range<u64>, found: &mut Vec<(u64, u64)>) -> bool {
        let Some(&(first, first_large)) = self.starts.get(nodes) else { return false };
        let (mut root, mut large) = (nodes.start, self.large[first_large..].iter());
        for &byte in &self.sizes[first..] {
            let size = if byte == LARGE { *large.next().expect("it was kept") } else { byte.into() };
            found.push((root, root + size));
            root += size;
            if root == nodes.end {
                break;
            }
        }
        true
    }

    pub(super) fn len(&self) -> usize {
        self.sizes.len()
    }
}
