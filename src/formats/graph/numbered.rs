//! A graph whose nodes are numbered as they first appear.

use std::collections::{HashMap, HashSet};

use super::labels::{Key, Labels};
use super::lines::Lines;
use crate::error::quoted;
use crate::formats::fault::{Fault, Result};

pub(crate) struct Numbered {
    pub labels: Labels,
    /// Each node's label.
    pub keys: Vec<Key>,
    pub edges: Vec<[u32; 2]>,
    lines: Lines,
    /// The places in the file of the edges that were taken out, ascending.
    removed: Vec<usize>,
}

const UNSEEN: u32 = u32::MAX;

impl Numbered {
    pub(super) fn new(labels: Labels, nodes: &[Key], edges: Vec<[Key; 2]>, lines: Lines) -> Self {
        // Keys go through an array. Numbers too large for one of the file's own size are hashed.
        let texts = labels.texts().len();
        let slots =
            nodes.iter().chain(edges.as_flattened()).map(|key| key.slot(texts) + 1).max().unwrap_or(0);
        let mut near = vec![UNSEEN; slots.min(texts + 8 * (nodes.len() + edges.len()))];
        let (mut far, mut keys) = (HashMap::new(), Vec::with_capacity(edges.len() + 1));
        let mut number = |key: Key| {
            let node = near.get_mut(key.slot(texts)).unwrap_or_else(|| far.entry(key).or_insert(UNSEEN));
            if *node == UNSEEN {
                *node = keys.len() as u32;
                keys.push(key);
            }
            *node
        };
        nodes.iter().for_each(|&key| _ = number(key));
        let edges = edges.into_iter().map(|[from, to]| [number(from), number(to)]).collect();
        Self { labels, keys, edges, lines, removed: Vec::new() }
    }

    pub fn node(&self, key: Key) -> Option<u32> {
        self.keys.iter().position(|&other| other == key).map(|node| node as u32)
    }

    /// The node that the user names as the root.
    pub fn named(&self, root: &str) -> Result<u32> {
        let node = self.labels.find(root.as_bytes()).and_then(|key| self.node(key));
        node.ok_or_else(|| Fault::input(format!("the root {} is not among the nodes", quoted(root))))
    }

    pub fn shown(&self, node: u32) -> String {
        self.labels.shown(self.keys[node as usize])
    }

    pub fn line(&self, edge: usize) -> u64 {
        self.lines.of(self.removed.iter().fold(edge, |place, &gone| place + usize::from(gone <= place)))
    }

    pub fn flip(&mut self) {
        self.edges.iter_mut().for_each(|ends| ends.swap(0, 1));
    }

    /// The first edge whose node at this `end` has been at that end of an earlier one.
    pub fn repeat_at(&self, end: usize) -> Option<usize> {
        let mut seen = vec![0u64; self.keys.len().div_ceil(64)];
        self.edges.iter().position(|ends| {
            let (word, bit) = (&mut seen[ends[end] as usize / 64], 1 << (ends[end] % 64));
            std::mem::replace(word, *word | bit) & bit != 0
        })
    }

    /// Takes out one edge. It can be done once.
    pub fn remove_edge(&mut self, edge: usize) {
        self.edges.remove(edge);
        self.removed = vec![edge];
    }

    /// Takes out a node that is in no edge. The last node gets its number.
    pub fn remove_node(&mut self, node: u32) {
        self.keys.swap_remove(node as usize);
        let last = self.keys.len() as u32;
        self.edges.as_flattened_mut().iter_mut().filter(|end| **end == last).for_each(|end| *end = node);
    }

    pub(super) fn merge_repeats(&mut self, either_way: bool) {
        if self.edges.len() < self.keys.len() {
            return;
        }
        let (mut seen, mut places) = (HashSet::new(), 0..);
        self.edges.retain(|&[a, b]| {
            let (place, is_new) =
                (places.next(), seen.insert(if either_way && b < a { [b, a] } else { [a, b] }));
            self.removed.extend(place.filter(|_| !is_new));
            is_new
        });
    }
}
