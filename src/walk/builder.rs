//! From preorder degrees to a stored tree.

use std::collections::BTreeMap;

use super::chunk::{Chunk, WIDE};
use super::counts::Count;
use super::split::CHUNK;
use super::stored::Stored;
use super::tree::Tree;
use crate::kernel::Simd;
use crate::limits::MAX_STORED_SIZE;
use crate::{Error, Result};

impl Tree {
    /// The tree with these numbers of children, in preorder.
    pub fn from_degrees(degrees: impl IntoIterator<Item = u32>) -> Result<Self> {
        let mut builder = TreeBuilder::new(Simd::detect()?);
        degrees.into_iter().try_for_each(|degree| builder.push(degree.into()))?;
        builder.finish()
    }
}

/// Takes preorder degrees one at a time, and checks that they make one tree.
pub(crate) struct TreeBuilder {
    chunks: Vec<Chunk>,
    chunk_len: usize,
    /// The nodes of the chunk under way, and the place and degree of the wide ones.
    recent: Vec<u8>,
    recent_wide: Vec<(u32, u32)>,
    narrow: [u64; WIDE as usize],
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
        Self {
            chunks,
            chunk_len,
            recent,
            recent_wide: Vec::new(),
            narrow: [0; _],
            wide,
            size: 0,
            open: 1,
            simd,
        }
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
            Some(count) => *count += u64::from(degree >= 10),
            None => {
                *self.wide.entry(degree as u32).or_default() += 1;
                self.recent_wide.push((self.recent.len() as u32, degree as u32));
            }
        }
        self.recent.push(degree.min(WIDE.into()) as u8);
        if self.recent.len() == self.chunk_len || self.open == 0 {
            // The common degrees are counted here, a vector at a time.
            for (degree, count) in (0..10).zip(&mut self.narrow) {
                let within = |run: &[u8]| {
                    u64::from(
                        run.iter().fold(0u8, |count, &byte| count.wrapping_add(u8::from(byte == degree))),
                    )
                };
                *count += self.recent.chunks(224).map(within).sum::<u64>();
            }
            self.chunks.push(Chunk::from_walk(&self.recent, &self.recent_wide, self.simd));
            self.recent_wide.clear();
            self.recent.clear();
        }
        Ok(())
    }

    /// Takes all of these one-digit degrees, or none if the tree or the chunk might end among them.
    #[inline]
    pub fn push_all(&mut self, degrees: &[u8]) -> bool {
        let (len, children) =
            (degrees.len() as u64, degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>());
        let fits = self.open > len
            && self.recent.len() + degrees.len() < self.chunk_len
            && self.size + self.open + children <= MAX_STORED_SIZE;
        if fits {
            (self.size, self.open) = (self.size + len, self.open + children - len);
            self.recent.extend_from_slice(degrees);
        }
        fits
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
        Ok(Tree::stored(Stored::new(self.chunks, counts), self.simd))
    }
}
