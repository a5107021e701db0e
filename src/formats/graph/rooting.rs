//! The root and the preorder of a graph that is a tree, and the fault of one that is not.
//!
//! With n − 1 edges and no node a child twice, one node is nobody's child, and the graph is a tree exactly if
//! a search from there reaches every node. Only when that fails is the fault looked for.

use super::numbered::Numbered;
use crate::formats::fault::{Fault, Result};
use crate::walk::TreeBuilder;
use crate::{Cure, Simd, Tree};

/// What a file says of its edges' direction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pointing {
    /// From parent to child.
    Down,
    /// All down or all up.
    OneWay,
    /// They have none, and count only if they are written away from a root, or toward the first node.
    Undirected,
}

impl Numbered {
    /// The tree and its root's label. Children keep the order of their edges.
    pub fn into_tree(mut self, pointing: Pointing, root: Option<&str>) -> Result<(Tree, Option<String>)> {
        if self.edges.len() + 1 != self.keys.len() {
            return Err(self.fault());
        }
        let named = root.map(|root| self.named(root)).transpose()?;
        let repeat = self.repeat_at(1);
        let points_up = repeat.is_some() && pointing != Pointing::Down && self.repeat_at(0).is_none();
        if points_up {
            self.flip();
        }
        let evident = self.orphan_at(1).filter(|_| repeat.is_none() || points_up);
        let evident = evident.filter(|&root| root == 0 || !points_up || pointing != Pointing::Undirected);
        let Some(root) = named.or(evident) else {
            let unrooted = match (pointing, repeat) {
                (Pointing::Down, Some(edge)) => {
                    let cause = format!("node {} has two parents", self.shown(self.edges[edge][1]));
                    Fault::at_line(self.line(edge), cause)
                }
                (Pointing::Undirected, _) => {
                    Fault::input("the graph is undirected, and its root is not evident")
                }
                _ => Fault::input("the edges point both ways, so the root is not evident"),
            };
            return Err(self.cycle().unwrap_or(unrooted.cured_by(Cure::Root)));
        };
        if Some(root) != evident
            && let Some(cycle) = self.cycle()
        {
            return Err(cycle);
        }
        match self.search(root, Some(root) == evident)? {
            Some(tree) => Ok((tree, Some(self.labels.text(self.keys[root as usize])))),
            None => Err(self.fault()),
        }
    }

    /// The one node that is never at this `end` of an edge, given that none is there twice. It is what is
    /// left of all nodes when those that are there cancel.
    pub fn orphan_at(&self, end: usize) -> Option<u32> {
        let all = (0..self.keys.len() as u32).chain(self.edges.iter().map(|ends| ends[end]));
        (self.edges.len() + 1 == self.keys.len()).then(|| all.fold(0, |a, b| a ^ b))
    }

    /// None if some node is not reached. With `downward`, edges are followed only as they point.
    fn search(&self, root: u32, downward: bool) -> Result<Option<Tree>> {
        let arcs = self
            .edges
            .iter()
            .flat_map(|&[a, b]| [(a, b), (b, a)].into_iter().take(2 - usize::from(downward)));
        let mut starts = vec![0u32; self.keys.len() + 1];
        arcs.clone().for_each(|(from, _)| starts[from as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut neighbours = vec![0; starts[self.keys.len()] as usize];
        // Each node's neighbours end up last first, as the stack wants them.
        arcs.for_each(|(from, to)| {
            starts[from as usize] -= 1;
            neighbours[starts[from as usize] as usize] = to;
        });

        if downward {
            return by_levels(root, starts, neighbours);
        }
        let (mut builder, mut open, mut reached) = (TreeBuilder::new(Simd::detect()?), vec![(root, root)], 0);
        while let Some((node, parent)) = open.pop() {
            let around = &neighbours[starts[node as usize] as usize..starts[node as usize + 1] as usize];
            let before = open.len();
            open.extend(around.iter().filter(|&&other| other != parent).map(|&child| (child, node)));
            builder.push((open.len() - before) as u64)?;
            reached += 1;
        }
        Ok((reached == self.keys.len()).then(|| builder.finish()).transpose()?)
    }

    /// The components into which the edges join the nodes, or the first edge that closes a cycle.
    fn components(&self) -> Result<Components> {
        let mut components = Components((0..self.keys.len() as u32).collect());
        let Some(edge) = self.edges.iter().position(|&[a, b]| !components.join(a, b)) else {
            return Ok(components);
        };
        let [a, b] = self.edges[edge].map(|node| self.shown(node));
        Err(Fault::at_line(self.line(edge), format!("the edge between {a} and {b} closes a cycle")))
    }

    fn cycle(&self) -> Option<Fault> {
        self.components().err()
    }

    fn fault(&self) -> Fault {
        let apart = match self.components() {
            Ok(mut components) => (0..self.keys.len() as u32).find(|&node| components.find(node) != 0),
            Err(cycle) => return cycle,
        };
        let Some(apart) = apart else { return Fault::input("there are no nodes") };
        let cause = format!(
            "there are two roots: nothing joins node {} to node {}",
            self.shown(apart),
            self.shown(0)
        );
        let line = self.edges.iter().position(|ends| ends.contains(&apart)).map(|edge| self.line(edge));
        crate::Error::Input { line, cause }.into()
    }
}

/// The tree below `root`, if that is all nodes. A node's `children` are those from its start, last first.
///
/// Going depth first through nodes in random order waits for memory at every step. Level by level, many
/// fetches are under way at once, and afterwards neighbours in the tree are neighbours in memory.
fn by_levels(root: u32, starts: Vec<u32>, children: Vec<u32>) -> Result<Option<Tree>> {
    const BATCH: usize = 64;
    // The nodes in level order. Each is then replaced by the place of its first child.
    let (mut order, mut done) = (Vec::with_capacity(starts.len()), 0);
    order.push(root);
    while done < order.len() {
        let mut batch = [(0, 0, 0); BATCH];
        let len = BATCH.min(order.len() - done);
        for (range, &node) in batch.iter_mut().zip(&order[done..]) {
            let (start, end) = (starts[node as usize] as usize, starts[node as usize + 1] as usize);
            *range = (start, end, children.get(start).copied().unwrap_or(0));
        }
        for &(start, end, last) in &batch[..len] {
            order[done] = order.len() as u32;
            if start < end {
                order.extend(children[start + 1..end].iter().rev().chain([&last]));
            }
            done += 1;
        }
    }
    order.push(done as u32);
    if order.len() < starts.len() {
        return Ok(None);
    }
    drop((starts, children));
    let (mut builder, mut open) = (TreeBuilder::new(Simd::detect()?), vec![0]);
    while let Some(place) = open.pop() {
        let below = order[place as usize]..order[place as usize + 1];
        builder.push(below.len() as u64)?;
        open.extend(below.rev());
    }
    Ok(Some(builder.finish()?))
}

/// Union-find with path halving. A component is named by its least node.
struct Components(Vec<u32>);

impl Components {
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
