//! Notices a node that is its own ancestor, without keeping the path to it.
//!
//! A node's children depend on its text alone, so such a node makes the tree endless. Each node remembers one
//! ancestor: the last whose depth is a power of two. A path that goes round a cycle meets that ancestor again
//! within three times the depth at which the cycle first closes (Brent, 1980, doi:10.1007/BF01933190).

use std::sync::Arc;
use std::time::Duration;

use super::fault::{Fault, Named};
use super::processes::Processes;
use crate::oracle::adjacency::Oracle;
use crate::oracle::findings::Findings;
use crate::{Error, Result};

/// The oracle of a program, which fails at a cycle.
pub(crate) struct Acyclic<'a>(pub &'a Processes);

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Descendant {
    pub text: Box<str>,
    depth: u32,
    ancestor: Option<Arc<str>>,
}

impl Descendant {
    /// It remembers no ancestor.
    pub fn new(text: Box<str>, depth: u32) -> Self {
        Self { text, depth, ancestor: None }
    }

    /// The node with this `text`, so many `levels` below. A whole job passes many levels at once.
    pub(super) fn below(&self, text: Box<str>, levels: u32) -> Self {
        let depth = self.depth.saturating_add(levels);
        let passes_power = (depth - 1).leading_zeros() < self.depth.saturating_sub(1).leading_zeros();
        Self {
            text,
            depth,
            ancestor: if passes_power { Some((*self.text).into()) } else { self.ancestor.clone() },
        }
    }
}

impl Acyclic<'_> {
    pub(super) fn check(&self, node: &Descendant) -> Result<()> {
        if node.ancestor.as_deref() == Some(&node.text) {
            return Err(self.0.fail(Fault::Cycle(Named(node.text.to_string()))));
        }
        Ok(())
    }

    /// As [`Processes::visit`].
    pub fn visit(&self, node: &Descendant, findings: &mut Findings) -> Result<Vec<Descendant>> {
        self.check(node)?;
        Ok(self.0.visit(&node.text, findings)?.into_iter().map(|text| node.below(text, 1)).collect())
    }
}

impl Oracle for Acyclic<'_> {
    type Node = Descendant;
    type Error = Error;

    fn root(&self) -> Descendant {
        Descendant::new(self.0.root(), 0)
    }

    fn children(&self, node: &Descendant) -> Result<impl IntoIterator<Item = Descendant>> {
        self.visit(node, &mut Findings::default())
    }

    fn heap_bytes(&self, node: &Descendant) -> usize {
        node.text.len()
    }

    fn take_delay(&self) -> Duration {
        self.0.take_delay()
    }
}
