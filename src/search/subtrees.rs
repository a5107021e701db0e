//! The kinds of tree that a simulated job can run on: a walk with its index, a tree that splits by size, and a sketch.

use crate::walk::{Finder, Sketch, Splitting, Unfolder};

/// A node on the simulated job list.
pub(super) trait Subtree: Copy {
    /// Its root's number in preorder.
    fn start(self) -> u64;

    fn size(self) -> u64;

    /// In a sketch: its root's node, and the edge that leads there. A walk has neither.
    #[inline(always)]
    fn place(self) -> (usize, usize) {
        (0, 0)
    }
}

/// Finds what a job leaves over.
pub(super) trait Cutter {
    type Listed: Subtree;

    /// Appends the subtrees that remain of `job` after its first nodes were `visited`, which are not all of
    /// them.
    fn cut(&mut self, job: Self::Listed, visited: u64, returned: &mut Vec<Self::Listed>);
}

/// Of a walk: its root, and the node after its last.
impl Subtree for (u64, u64) {
    #[inline(always)]
    fn start(self) -> u64 {
        self.0
    }

    #[inline(always)]
    fn size(self) -> u64 {
        self.1 - self.0
    }
}

impl Cutter for Finder<'_> {
    type Listed = (u64, u64);

    #[inline(always)]
    fn cut(&mut self, (node, end): (u64, u64), visited: u64, returned: &mut Vec<(u64, u64)>) {
        self.subtrees(node + visited..end, returned);
    }
}

impl Cutter for &Splitting {
    type Listed = (u64, u64);

    #[inline]
    fn cut(&mut self, job: (u64, u64), visited: u64, returned: &mut Vec<(u64, u64)>) {
        let first = returned.len();
        Splitting::cut(self, job, visited, 1, returned);
        returned[first..].reverse();
    }
}

/// A subtree of a sketch's tree. It knows its node of the sketch, so a cut takes no way down from the root.
#[derive(Clone, Copy)]
pub(super) struct Copied {
    start: u64,
    size: u64,
    node: u32,
    edge: u32,
}

impl Copied {
    pub fn root(sketch: &Sketch) -> Self {
        Self { start: 0, size: sketch.size(0), node: 0, edge: 0 }
    }
}

impl Subtree for Copied {
    #[inline(always)]
    fn start(self) -> u64 {
        self.start
    }

    #[inline(always)]
    fn size(self) -> u64 {
        self.size
    }

    #[inline(always)]
    fn place(self) -> (usize, usize) {
        (self.node as usize, self.edge as usize)
    }
}

impl Cutter for Unfolder<'_> {
    type Listed = Copied;

    #[inline]
    fn cut(&mut self, job: Copied, visited: u64, returned: &mut Vec<Copied>) {
        self.seek(job.node as usize, visited);
        let mut start = job.start + visited;
        for edge in self.pending() {
            let node = self.sketch.child(edge);
            let size = self.sketch.size(node);
            returned.push(Copied { start, size, node: node as u32, edge: edge as u32 });
            start += size;
        }
    }
}
