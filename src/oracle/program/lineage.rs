//! Notices a node that is its own ancestor, without keeping the path to it.
//!
//! A node's children depend on its text alone, so such a node makes the tree endless. Each node remembers one ancestor:
//! the last whose depth is a power of two. A path that goes round a cycle meets that ancestor again within three times
//! the depth at which the cycle first closes (Brent, 1980, doi:10.1007/BF01933190).

use std::sync::Arc;
use std::time::Duration;

use super::fault::{Fault, Named};
use super::processes::Processes;
use crate::oracle::adjacency::Oracle;
use crate::{Error, Result};

/// The oracle of a program, which fails at a cycle.
pub(crate) struct Acyclic<'a>(pub &'a Processes);

#[derive(Default)]
pub(crate) struct Descendant {
    text: Box<str>,
    depth: u32,
    ancestor: Option<Arc<str>>,
}

impl Oracle for Acyclic<'_> {
    type Node = Descendant;
    type Error = Error;

    fn root(&self) -> Descendant {
        Descendant::default()
    }

    fn children(&self, node: &Descendant) -> Result<impl IntoIterator<Item = Descendant>> {
        if node.ancestor.as_deref() == Some(&node.text) {
            return Err(self.0.fail(Fault::Cycle(Named(node.text.to_string()))));
        }
        let ancestor =
            if node.depth.is_power_of_two() { Some((*node.text).into()) } else { node.ancestor.clone() };
        let child = move |text| Descendant { text, depth: node.depth + 1, ancestor: ancestor.clone() };
        Ok(self.0.children(&node.text)?.into_iter().map(child))
    }

    fn heap_bytes(&self, node: &Descendant) -> usize {
        node.text.len()
    }

    fn take_delay(&self) -> Duration {
        self.0.take_delay()
    }
}
