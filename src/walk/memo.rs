//! What the cut jobs of several budgets return, found in one pass over a sampled tree.
//!
//! A simulated search makes nearly every chunk again, and that is most of its time. But at a fixed budget the
//! jobs are the same whatever the workers do. So the jobs of many budgets can be found together, while their
//! chunks are at hand, and kept at about a byte each. A simulation then reads them, and goes to the walk only
//! for what is not there.

use std::ops::Range;

/// About so many cut jobs share an entry of [`Memo::firsts`].
const BUCKET: usize = 4;

#[derive(Default)]
pub(crate) struct Memo {
    pub budgets: Vec<u64>,
    /// The first node that a job leaves, and its place in `numbers`. It is sorted once it is complete.
    starts: Vec<(u64, usize)>,
    /// For each multiple of 2^`shift`, the first place in `starts` at or after that node. A binary search would
    /// miss the cache at each step.
    firsts: Vec<usize>,
    shift: u32,
    /// For each job, how many nodes it leaves, and then their subtrees' sizes. They have seven bits to a byte, the
    /// lowest first. The eighth says that more follow.
    numbers: Vec<u8>,
}

impl Memo {
    /// For so many `jobs`, of which so many are `cut`. Lists that grew to this size would leave their earlier room
    /// with the allocator, while room that is never written takes no memory.
    pub(super) fn with_room(cut: usize, jobs: usize) -> Self {
        Self { starts: Vec::with_capacity(cut), numbers: Vec::with_capacity(2 * jobs), ..Self::default() }
    }

    /// Keeps the consecutive `subtrees` that make up `nodes`: each one's root, and the node after it.
    pub(super) fn insert(&mut self, nodes: Range<u64>, subtrees: &[(u64, u64)]) {
        self.starts.push((nodes.start, self.numbers.len()));
        self.write(nodes.end - nodes.start);
        subtrees.iter().for_each(|&(root, end)| self.write(end - root));
    }

    #[inline]
    fn write(&mut self, mut number: u64) {
        while number >= 128 {
            self.numbers.push(number as u8 | 128);
            number >>= 7;
        }
        self.numbers.push(number as u8);
    }

    /// Moves `place` past the number that it gives.
    #[inline]
    fn read(&self, place: &mut usize) -> u64 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.numbers[*place];
            *place += 1;
            number |= u64::from(byte & 127) << shift;
            shift += 7;
            if byte < 128 {
                return number;
            }
        }
    }

    pub(super) fn complete(mut self, budgets: &[u64]) -> Self {
        self.starts.sort_unstable_by_key(|&(node, _)| node);
        let last = self.starts.last().map_or(0, |&(node, _)| node);
        self.shift = (last / (self.starts.len() / BUCKET + 1) as u64 + 1).ilog2();
        for (place, &(node, _)) in self.starts.iter().enumerate() {
            self.firsts.resize((node >> self.shift) as usize + 1, place);
        }
        Self { budgets: budgets.into(), ..self }
    }

    /// Appends the subtrees of `nodes` to `found`, and says whether they were kept.
    pub(super) fn recall(&self, nodes: &Range<u64>, found: &mut Vec<(u64, u64)>) -> bool {
        let Some(&first) = self.firsts.get((nodes.start >> self.shift) as usize) else { return false };
        // Jobs of different budgets may be cut at one node.
        for &(start, mut place) in self.starts[first..].iter().take_while(|(start, _)| *start <= nodes.start)
        {
            if start == nodes.start && start + self.read(&mut place) == nodes.end {
                let mut root = start;
                while root < nodes.end {
                    let end = root + self.read(&mut place);
                    found.push((root, end));
                    root = end;
                }
                return true;
            }
        }
        false
    }

    /// About the number of jobs.
    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }
}
