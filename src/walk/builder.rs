//! From preorder degrees to a stored tree.

use std::collections::BTreeMap;

use super::chunk::{Chunk, WIDE};
use super::counts::Count;
use super::split::CHUNK;
use super::stored::Stored;
use super::tree::Tree;
use crate::kernel::{LANES, Simd, Task, Vector};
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

/// The degrees below this are counted a vector at a time, when their chunk is full.
const COMMON: usize = 10;

/// Counts the [`COMMON`] degrees.
struct Tally<'a>(&'a [u8]);

impl Task for Tally<'_> {
    type Output = [u64; COMMON];

    #[inline(always)]
    fn run(self, _: impl Vector) -> Self::Output {
        let (mut counts, (rows, rest)) = ([0; COMMON], self.0.as_chunks::<LANES>());
        for (degree, count) in (0..).zip(&mut counts) {
            // A lane counts in one byte.
            for rows in rows.chunks(255) {
                let mut lanes = [0u8; LANES];
                for row in rows {
                    (0..LANES).for_each(|lane| {
                        lanes[lane] = lanes[lane].wrapping_add(u8::from(row[lane] == degree))
                    });
                }
                *count += lanes.into_iter().map(u64::from).sum::<u64>();
            }
            *count += rest.iter().filter(|&&byte| byte == degree).count() as u64;
        }
        counts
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
            Some(count) => *count += u64::from(degree >= COMMON as u64),
            None => {
                *self.wide.entry(degree as u32).or_default() += 1;
                self.recent_wide.push((self.recent.len() as u32, degree as u32));
            }
        }
        self.recent.push(degree.min(WIDE.into()) as u8);
        if self.recent.len() == self.chunk_len || self.open == 0 {
            let common = self.simd.with(Tally(&self.recent));
            self.narrow.iter_mut().zip(common).for_each(|(count, common)| *count += common);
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
                let cause = format!("the tree never ends: after {size} nodes, {open} more are due");
                return Err(Error::input(cause));
            }
        }
        let counts = (0..).zip(self.narrow).chain(self.wide).filter(|&(_, nodes)| nodes > 0);
        let counts = counts.map(|(degree, nodes)| Count { degree, nodes }).collect();
        Ok(Tree::stored(Stored::new(self.chunks, counts), self.simd))
    }
}
