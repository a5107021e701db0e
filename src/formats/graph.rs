//! From edges to a tree: the checks, the root, and the preorder.

use std::fmt;

use indexmap::IndexSet;

use super::numbers::whole;
use super::sequences::check_size;
use crate::error::quoted;
use crate::walk::TreeBuilder;
use crate::{Error, Result, Simd, Tree};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Label {
    Number(i64),
    Text(Box<str>),
}

impl Label {
    /// `7` and `7.0e+00` name one node, but `007` another.
    pub fn loose(text: &str) -> Self {
        let padded = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        whole(text).filter(|_| !padded).map_or_else(|| Self::Text(text.into()), Self::Number)
    }

    pub fn exact(text: &str) -> Self {
        let number = text.parse().ok().filter(|&number: &i64| itoa::Buffer::new().format(number) == text);
        number.map_or_else(|| Self::Text(text.into()), Self::Number)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_str(&quoted(text)),
        }
    }
}

/// A graph whose nodes are numbered as they first appear.
#[derive(Default)]
pub(super) struct LabelledGraph {
    labels: IndexSet<Label>,
    graph: Graph,
}

impl LabelledGraph {
    pub fn node(&mut self, label: Label) -> Result<u32> {
        check_size(self.labels.insert_full(label).0)
    }

    pub fn edge(&mut self, from: Label, to: Label, line: u64) -> Result<()> {
        let (from, to) = (self.node(from)?, self.node(to)?);
        self.graph.add(from, to, line)
    }

    pub fn contains(&self, label: &Label) -> bool {
        self.labels.contains(label)
    }

    /// Puts an edge before all others.
    pub fn prepend(&mut self, from: Label, to: Label, line: u64) -> Result<()> {
        self.edge(from, to, line)?;
        self.graph.edges.rotate_right(1);
        Ok(())
    }

    pub fn into_tree(self, root: Option<Label>) -> Result<Tree> {
        let find = |label: Label| {
            let index = self.labels.get_index_of(&label).map(|index| index as u32);
            index.ok_or_else(|| Error::input(format!("the root {label} is not among the nodes")))
        };
        let label = |node: u32| self.labels[node as usize].clone();
        self.graph.into_tree(self.labels.len() as u32, root.map(find).transpose()?, label)
    }
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [u32; 2],
    line: u64,
}

#[derive(Default)]
pub(super) struct Graph {
    edges: Vec<Edge>,
}

impl Graph {
    pub fn add(&mut self, from: u32, to: u32, line: u64) -> Result<()> {
        check_size(self.edges.len())?;
        self.edges.push(Edge { ends: [from, to], line });
        Ok(())
    }

    /// Without `root`, the edges must all point away from one node, or all toward it.
    pub fn into_tree(self, nodes: u32, root: Option<u32>, label: impl Fn(u32) -> Label) -> Result<Tree> {
        self.check(nodes, &label)?;
        let root = root.or_else(|| self.evident_root(nodes, 1)).or_else(|| self.evident_root(nodes, 0));
        let root = root.ok_or_else(|| {
            Error::input("the edges point both ways, so the root is not evident; name it with --root")
        })?;

        // Each node's neighbours, in the order of the file.
        let mut starts = vec![0u32; nodes as usize + 1];
        self.edges.iter().flat_map(|edge| edge.ends).for_each(|node| starts[node as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut neighbours = vec![0; 2 * self.edges.len()];
        for Edge { ends: [a, b], .. } in self.edges.into_iter().rev() {
            for (node, other) in [(a, b), (b, a)] {
                starts[node as usize] -= 1;
                neighbours[starts[node as usize] as usize] = other;
            }
        }

        let (mut builder, mut open) = (TreeBuilder::new(Simd::detect()?), vec![(root, root)]);
        while let Some((node, parent)) = open.pop() {
            let around = &neighbours[starts[node as usize] as usize..starts[node as usize + 1] as usize];
            let before = open.len();
            open.extend(around.iter().rev().filter(|&&other| other != parent).map(|&child| (child, node)));
            builder.push((open.len() - before) as u64)?;
        }
        builder.finish()
    }

    /// No cycle, and one piece.
    fn check(&self, nodes: u32, label: &impl Fn(u32) -> Label) -> Result<()> {
        if nodes == 0 {
            return Err(Error::input("there are no nodes"));
        }
        let mut pieces = Pieces((0..nodes).collect());
        for &Edge { ends: [a, b], line } in &self.edges {
            if a.max(b) >= nodes {
                return Err(Error::at_line(line, format!("there is no node {}", label(a.max(b)))));
            }
            if !pieces.join(a, b) {
                return Err(Error::at_line(
                    line,
                    format!("the edge between {} and {} closes a cycle", label(a), label(b)),
                ));
            }
        }
        let Some(apart) = (0..nodes).find(|&node| pieces.find(node) != 0) else { return Ok(()) };
        let cause = format!("there are two roots: nothing joins node {} to node {}", label(apart), label(0));
        let line = self.edges.iter().find(|edge| edge.ends.contains(&apart)).map(|edge| edge.line);
        Err(Error::Input { line, cause })
    }

    /// The one node that is never at this end of an edge, if no node is there twice.
    fn evident_root(&self, nodes: u32, child_end: usize) -> Option<u32> {
        let mut is_child = vec![false; nodes as usize];
        let once = self
            .edges
            .iter()
            .all(|edge| !std::mem::replace(&mut is_child[edge.ends[child_end] as usize], true));
        is_child.iter().position(|&is_child| once && !is_child).map(|root| root as u32)
    }
}

/// Union-find with path halving. A piece is named by its least node.
struct Pieces(Vec<u32>);

impl Pieces {
    fn find(&mut self, mut node: u32) -> u32 {
        while self.0[node as usize] != node {
            self.0[node as usize] = self.0[self.0[node as usize] as usize];
            node = self.0[node as usize];
        }
        node
    }

    fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}
