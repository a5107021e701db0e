//! A walk held in memory, at about 1.2 bytes a node.

use std::collections::BTreeMap;

use super::chunk::Chunk;
use super::counts::Count;
use super::split::CHUNK;
use super::tree::Tree;
use super::{LAP, Position};
use crate::kernel::Simd;
use crate::limits::MAX_STORED_SIZE;
use crate::{Error, Result};

pub(super) struct Stored {
    pub chunks: Vec<Chunk>,
    pub counts: Vec<Count>,
}

impl Stored {
    /// The positions that each chunk owns.
    pub fn width(&self) -> Position {
        LAP.div_ceil(self.chunks.len() as u64)
    }
}

/// Takes preorder degrees one at a time, and checks that they make one tree.
pub(crate) struct TreeBuilder {
    chunks: Vec<Chunk>,
    chunk_len: usize,
    recent: Vec<u32>,
    narrow: [u64; 256],
    wide: BTreeMap<u32, u64>,
    size: u64,
    /// Q: the nodes that are promised and not yet given.
    open: u64,
    simd: Simd,
}

impl TreeBuilder {
    pub fn new(simd: Simd) -> Self {
        Self::with_chunk_len(CHUNK as usize, simd)
    }

    pub fn with_chunk_len(chunk_len: usize, simd: Simd) -> Self {
        let (chunks, recent, wide) = (Vec::new(), Vec::new(), BTreeMap::new());
        Self { chunks, chunk_len, recent, narrow: [0; 256], wide, size: 0, open: 1, simd }
    }

    pub fn too_large() -> Error {
        Error::input(format!("the tree would exceed the limit of {MAX_STORED_SIZE} nodes"))
    }

    #[inline]
    pub fn push(&mut self, degree: u64) -> Result<()> {
        if self.open == 0 {
            return Err(Error::input(format!("the tree ends after {} nodes, but more follow", self.size)));
        }
        self.size += 1;
        self.open = (self.open - 1).saturating_add(degree);
        if self.open > MAX_STORED_SIZE - self.size {
            return Err(Self::too_large());
        }
        match self.narrow.get_mut(degree as usize) {
            Some(count) => *count += 1,
            None => *self.wide.entry(degree as u32).or_default() += 1,
        }
        self.recent.push(degree as u32);
        if self.recent.len() == self.chunk_len || self.open == 0 {
            self.chunks.push(Chunk::from_degrees(&self.recent, self.simd));
            self.recent.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Tree> {
        match (self.size, self.open) {
            (0, _) => return Err(Error::input("there are no nodes")),
            (_, 0) => {}
            (size, open) => {
                return Err(Error::input(format!(
                    "the tree never ends: after {size} nodes, {open} more are due"
                )));
            }
        }
        let counts = (0..).zip(self.narrow).chain(self.wide).filter(|&(_, nodes)| nodes > 0);
        let counts = counts.map(|(degree, nodes)| Count { degree, nodes }).collect();
        Ok(Tree::stored(Stored { chunks: self.chunks, counts }, self.simd))
    }
}
