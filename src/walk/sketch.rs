//! A *sketch*: a small layered graph that stands for a large tree.
//!
//! ```text
//!    A         A has the children B, B and a leaf, and B has two leaves.
//!   /|\        The tree's nodes are the graph's paths from A, so it has 8:
//!  B B ·       its degrees are 3 2 0 0 2 0 0 0.
//! ```
//!
//! Every subtree of the tree belongs to a node of the graph, so one pass over the graph gives sizes and
//! statistics, whatever n is. Nodes are numbered by level from the root, and all leaves are one node, the
//! last.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::counts::Count;
use crate::limits::{MAX_HUB, MAX_SIZE};
use crate::provenance::Provenance;
use crate::{Error, Result};

/// The nodes at one depth, each as its children: 0 for a leaf, or else the place in the next level, counted
/// from 1.
pub(crate) type Level = Vec<Vec<u32>>;

pub(crate) struct Sketch {
    pub provenance: Arc<Provenance>,
    /// The first node of each level, and the leaf.
    levels: Vec<usize>,
    /// Where each node's edges start, and where the last node's end.
    first_edge: Vec<usize>,
    /// For each edge: the child, and how many nodes come after its parent and before it in preorder.
    children: Vec<u32>,
    skipped: Vec<u64>,
    sizes: Vec<u64>,
    /// For each node: how far the walk rises above its start within the node's subtree.
    rises: Vec<u64>,
    pub(super) counts: Vec<Count>,
    pub shape: Shape,
    /// The largest share of the tree that consists of the copies of one node's subtree, but for the one that
    /// was seen.
    pub reliance: f64,
    pub times: Option<EdgeTimes>,
}

/// In nanoseconds. Each edge leads to one node that the probe asked about, so even a rare slow node keeps its
/// own time.
pub(crate) struct EdgeTimes {
    /// For each edge: what asking about its child took.
    pub own: Vec<f64>,
    /// For each node: the sum of that over its subtree, without itself.
    pub below: Vec<f64>,
}

/// The statistics of the unfolded tree.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub height: u64,
    pub width: u64,
    pub path_length: u128,
    pub max_q: u64,
}

pub(crate) fn too_large() -> Error {
    Error::Limit(format!("the tree has over {MAX_SIZE:e} nodes by its sketch, and may be endless"))
}

impl Sketch {
    /// The first level is the root alone.
    pub fn new(levels: &[Level]) -> Result<Self> {
        let mut sketch = Self::linked(levels)?;
        let leaf = sketch.len() - 1;
        let mut rises = vec![0; sketch.len()];
        for node in (0..leaf).rev() {
            let edges = sketch.edges(node);
            for edge in edges.clone() {
                let child = sketch.children[edge] as usize;
                sketch.skipped[edge] = sketch.sizes[node] - 1;
                sketch.sizes[node] += sketch.sizes[child];
                rises[node] = rises[node].max((edges.end - edge - 1) as u64 + rises[child]);
                if sketch.sizes[node] > MAX_SIZE {
                    return Err(too_large());
                }
            }
        }
        sketch.shape.max_q = 1 + rises[0];
        if sketch.shape.max_q > MAX_HUB.into() {
            return Err(Error::Limit(format!("a sketch's walk can rise to at most {MAX_HUB}")));
        }
        sketch.rises = rises;
        sketch.count();
        Ok(sketch)
    }

    /// Adds the time of each edge, in the order of the levels. None if they are not as many.
    pub fn with_times(self, nanoseconds: &[u64]) -> Option<Self> {
        let own = Vec::from_iter(nanoseconds.iter().map(|&time| time as f64));
        (own.len() == self.children.len()).then_some(())?;
        let mut below = vec![0.0; self.len()];
        for node in (0..self.len()).rev() {
            below[node] = self.edges(node).map(|edge| own[edge] + below[self.child(edge)]).sum();
        }
        Some(Self { times: Some(EdgeTimes { own, below }), ..self })
    }

    #[inline]
    pub fn child(&self, edge: usize) -> usize {
        self.children[edge] as usize
    }

    fn linked(levels: &[Level]) -> Result<Self> {
        let damaged = || Err(Error::input("the sketch's levels do not fit each other"));
        if levels.first().is_none_or(|level| level.len() != 1) {
            return damaged();
        }
        let leaf: usize = levels.iter().map(Vec::len).sum();
        let (mut starts, mut first_edge, mut children) = (vec![0], vec![0], Vec::new());
        for (depth, level) in levels.iter().enumerate() {
            let next = starts[depth] + level.len();
            let width = levels.get(depth + 1).map_or(0, Vec::len);
            let mut is_reached = vec![false; width + 1];
            for places in level {
                if places.iter().any(|&place| place as usize > width) || places.is_empty() && depth > 0 {
                    return damaged();
                }
                children.extend(
                    places
                        .iter()
                        .map(|&place| if place == 0 { leaf as u32 } else { next as u32 + place - 1 }),
                );
                places.iter().for_each(|&place| is_reached[place as usize] = true);
                first_edge.push(children.len());
            }
            if is_reached[1..].contains(&false) {
                return damaged();
            }
            starts.push(next);
        }
        first_edge.push(children.len());
        Ok(Self {
            provenance: Arc::default(),
            levels: starts,
            first_edge,
            skipped: vec![0; children.len()],
            children,
            sizes: vec![1; leaf + 1],
            rises: Vec::new(),
            counts: Vec::new(),
            shape: Shape::default(),
            reliance: 0.0,
            times: None,
        })
    }

    /// One pass downward, which finds how many nodes of the tree each of ours stands for.
    fn count(&mut self) {
        let mut copies = vec![0u64; self.len()];
        copies[0] = 1;
        let mut degrees = BTreeMap::<u32, u64>::new();
        self.shape.width = 1;
        for (depth, level) in (1..).zip(self.levels.windows(2)) {
            let mut width = 0;
            for node in level[0]..level[1] {
                let edges = self.edges(node);
                let unseen = copies[node].saturating_sub(1) * self.sizes[node];
                self.reliance = self.reliance.max(unseen as f64 / self.sizes[0] as f64);
                width += copies[node] * edges.len() as u64;
                *degrees.entry(edges.len() as u32).or_default() += copies[node];
                edges.for_each(|edge| copies[self.children[edge] as usize] += copies[node]);
            }
            self.shape.width = self.shape.width.max(width);
            self.shape.height += u64::from(width > 0);
            self.shape.path_length += depth * u128::from(width);
        }
        *degrees.entry(0).or_default() += copies[self.len() - 1];
        self.counts = degrees
            .into_iter()
            .filter(|&(_, nodes)| nodes > 0)
            .map(|(degree, nodes)| Count { degree, nodes })
            .collect();
    }

    /// Its own nodes.
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// Of the subtree that `node` stands for.
    #[inline]
    pub fn size(&self, node: usize) -> u64 {
        self.sizes[node]
    }

    /// Whether it is the probed tree itself, since no node stands for another.
    pub fn is_exact(&self) -> bool {
        self.sizes[0] == self.seen()
    }

    /// How many nodes of the probed tree it rests on: the root, and one for each edge.
    pub fn seen(&self) -> u64 {
        1 + self.children.len() as u64
    }

    #[inline]
    fn edges(&self, node: usize) -> Range<usize> {
        self.first_edge[node]..self.first_edge[node + 1]
    }

    /// Follows the walk, and hands `take` the least and the greatest Q of each stretch, with the run of
    /// `width` steps in which it lies. A subtree that lies within one run is one stretch, so the time goes by
    /// the runs and not by n.
    pub fn stretches(&self, width: u64, mut take: impl FnMut(u64, u64, u64) -> Result<()>) -> Result<()> {
        let (mut step, mut pending) = (0, vec![0]);
        while let Some(node) = pending.pop() {
            // Q counts the pending nodes, this one among them.
            let q = pending.len() as u64 + 1;
            if step % width + self.sizes[node] <= width {
                take(step / width, q - 1, q + self.rises[node])?;
                step += self.sizes[node];
            } else {
                pending.extend(self.children[self.edges(node)].iter().rev().map(|&child| child as usize));
                take(step / width, q, pending.len() as u64)?;
                step += 1;
            }
        }
        Ok(())
    }

    /// What it was made from.
    pub fn levels(&self) -> impl Iterator<Item = Level> {
        self.levels.windows(2).map(|level| {
            let place =
                |&child: &u32| if child as usize + 1 == self.len() { 0 } else { child + 1 - level[1] as u32 };
            (level[0]..level[1])
                .map(|node| self.children[self.edges(node)].iter().map(place).collect())
                .collect()
        })
    }
}

/// A place in the preorder of a sketch's subtree. It yields the sketch's nodes from there on.
pub(crate) struct Unfolder<'a> {
    pub sketch: &'a Sketch,
    /// For each ancestor of the place, the edges that have not been followed.
    path: Vec<Range<usize>>,
}

impl<'a> Unfolder<'a> {
    pub fn new(sketch: &'a Sketch) -> Self {
        Self { sketch, path: Vec::new() }
    }

    /// Goes to just after the first `count` nodes of the subtree of `node`. That is at least 1.
    pub fn seek(&mut self, mut node: usize, mut count: u64) {
        let Sketch { children, skipped, .. } = self.sketch;
        self.path.clear();
        loop {
            let edges = self.sketch.edges(node);
            count -= 1;
            let next = edges.start + skipped[edges.clone()].partition_point(|&before| before < count);
            self.path.push(next..edges.end);
            if next == edges.start {
                return;
            }
            node = children[next - 1] as usize;
            count -= skipped[next - 1];
            if count >= self.sketch.size(node) {
                return;
            }
        }
    }

    /// The edges to the subtrees that make up the rest, in preorder. They are what a job that is cut here
    /// returns.
    #[inline]
    pub fn pending(&self) -> impl Iterator<Item = usize> {
        self.path.iter().rev().flat_map(Range::clone)
    }

    /// The degree of the next node.
    #[inline]
    pub fn next_degree(&mut self) -> Option<u32> {
        loop {
            if let Some(edge) = self.path.last_mut()?.next() {
                let edges = self.sketch.edges(self.sketch.children[edge] as usize);
                self.path.push(edges.clone());
                return Some(edges.len() as u32);
            }
            self.path.pop();
        }
    }

    /// The degrees of the tree's `nodes`, and the walk's height before the first.
    pub fn degrees(&mut self, nodes: Range<u64>) -> (impl Iterator<Item = u32>, i64) {
        self.seek(0, nodes.start.max(1));
        let root = (nodes.start == 0).then(|| self.sketch.edges(0).len() as u32);
        let height =
            if root.is_some() { 0 } else { self.path.iter().map(Range::len).sum::<usize>() as i64 - 1 };
        let degrees = root.into_iter().chain(std::iter::from_fn(|| self.next_degree()));
        (degrees.take((nodes.end - nodes.start) as usize), height)
    }
}
