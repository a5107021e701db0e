//! From labelled edges to a tree, in three steps: a [`Graph`] gathers them, [`Numbered`] counts their nodes
//! from 0, and `rooting` finds the root and the preorder, or else the fault.

mod labels;
mod lines;
mod numbered;
mod rooting;

pub(super) use labels::{Key, Labels, Spelling};
use lines::Lines;
pub(super) use numbered::Numbered;
pub(super) use rooting::Pointing;

use crate::formats::fault::{Fault, Result};
use crate::limits::MAX_STORED_SIZE;
use crate::walk::TreeBuilder;

/// What becomes of an edge that comes again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    Refused,
    Merged,
    MergedEitherWay,
}

#[derive(Clone)]
pub(super) struct Graph {
    pub labels: Labels,
    pub repeats: Repeats,
    edges: Vec<[Key; 2]>,
    lines: Lines,
    /// The nodes that were declared.
    nodes: Vec<Key>,
    node_lines: Lines,
}

/// A tree has no edge twice, but whatever compresses a thousandfold has, and within gzip's window of 32 kB.
/// So once in every `PERIOD` the last `WINDOW` are searched, and such a file is refused before it fills
/// memory.
const PERIOD: usize = 1 << 20;
const WINDOW: usize = 1 << 14;

fn recent_repeat<T: Ord + Copy>(items: &[T]) -> Option<T> {
    let mut recent = items[items.len() - WINDOW..].to_vec();
    recent.sort_unstable();
    recent.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}

impl Graph {
    pub fn new(spelling: Spelling) -> Self {
        let (lines, node_lines) = Default::default();
        let (labels, repeats) = (Labels::new(spelling), Repeats::Refused);
        Self { labels, repeats, edges: Vec::new(), lines, nodes: Vec::new(), node_lines }
    }

    pub fn edges(&self) -> &[[Key; 2]] {
        &self.edges
    }

    #[inline]
    pub fn edge(&mut self, from: &[u8], to: &[u8], line: u64) -> Result<()> {
        let ends = [self.labels.key(from)?, self.labels.key(to)?];
        self.join(ends, line)
    }

    #[inline]
    pub fn join(&mut self, ends: [Key; 2], line: u64) -> Result<()> {
        self.edges.push(ends);
        self.lines.push(line);
        if !self.edges.len().is_multiple_of(PERIOD) {
            return Ok(());
        }
        match recent_repeat(&self.edges).map(|ends| ends.map(|end| self.labels.shown(end))) {
            Some([a, b]) => Err(Fault::at_line(line, format!("the edge from {a} to {b} comes again"))),
            None if self.edges.len() as u64 > MAX_STORED_SIZE => Err(TreeBuilder::too_large().into()),
            None => Ok(()),
        }
    }

    /// Puts an edge before all others.
    pub fn prepend(&mut self, ends: [Key; 2], line: u64) {
        self.edges.insert(0, ends);
        self.lines.push_front(line);
    }

    pub fn declare(&mut self, node: Key, line: u64) -> Result<()> {
        self.nodes.push(node);
        self.node_lines.push(line);
        if !self.nodes.len().is_multiple_of(PERIOD) {
            return Ok(());
        }
        match recent_repeat(&self.nodes) {
            Some(node) => Err(declared_twice(&self.labels, node, line)),
            None if self.nodes.len() as u64 > MAX_STORED_SIZE => Err(TreeBuilder::too_large().into()),
            None => Ok(()),
        }
    }

    pub fn mentions(&self, key: Key) -> bool {
        self.edges.as_flattened().contains(&key)
    }

    /// The declared nodes come first, in their order.
    pub fn numbered(self) -> Numbered {
        let mut graph = Numbered::new(self.labels, &self.nodes, self.edges, self.lines);
        if self.repeats != Repeats::Refused {
            graph.merge_repeats(self.repeats == Repeats::MergedEitherWay);
        }
        graph
    }

    /// For formats that declare each node, and once.
    pub fn numbered_as_declared(mut self) -> Result<Numbered> {
        let (nodes, lines) = (self.nodes.clone(), std::mem::take(&mut self.node_lines));
        let graph = self.numbered();
        if let Some(at) = (0..nodes.len()).find(|&at| graph.keys.get(at) != Some(&nodes[at])) {
            return Err(declared_twice(&graph.labels, nodes[at], lines.of(at)));
        }
        let ends = graph.edges.as_flattened();
        let Some(at) = ends.iter().position(|&node| node as usize >= nodes.len()) else { return Ok(graph) };
        let cause = format!("an edge ends at {}, which is not declared", graph.shown(ends[at]));
        Err(Fault::at_line(graph.line(at / 2), cause))
    }
}

fn declared_twice(labels: &Labels, node: Key, line: u64) -> Fault {
    Fault::at_line(line, format!("the node {} is declared twice", labels.shown(node)))
}
