//! Exact sampling in three steps, after Devroye (2012, doi:10.1137/090766632): draw how many nodes have each
//! degree, shuffle them (`split`, `shuffle`), and rotate the result into a tree (`rotation`).

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use super::chunk::WIDE;
use super::counts::CountSampler;
use super::shuffle::Shuffler;
use super::split::{Bridge, CHUNK};
use super::stream::Key;
use super::tree::{Origin, Tree};
use crate::kernel::{LANES, Simd};
use crate::{Law, Progress, Result};

/// The random trees of one law, size and seed. Cloning is cheap.
///
/// Each is exactly distributed as a tree of that law given its size, and depends on (law, size, seed,
/// replicate) alone.
///
/// ```
/// let trees = gwalk::Sampler::new(&"full-binary".parse()?, 10, 7)?;
/// assert_eq!(trees.size(), 11); // a full binary tree has an odd size
/// assert_eq!(trees.tree(0)?.leaves(), 6);
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone)]
pub struct Sampler {
    law: Law,
    size: u64,
    seed: u64,
    key: Key,
    /// A class has none.
    counts: Option<Arc<CountSampler>>,
    chunk_len: u64,
    simd: Simd,
}

impl Sampler {
    /// Rounds `size` up to the next that `law` can reach. A heavy tail has [limits](crate::limits::MAX_HUB)
    /// of its own.
    pub fn new(law: &Law, size: u64, seed: u64) -> Result<Self> {
        let size = law.next_size(size)?;
        let counts =
            law.is_galton_watson().then(|| CountSampler::new(law, size).map(Arc::new)).transpose()?;
        let key = Key::new(law, size, seed);
        Ok(Self { law: law.clone(), size, seed, key, counts, chunk_len: CHUNK, simd: Simd::detect()? })
    }

    /// Runs on `simd` rather than on [`Simd::detect`]. The trees stay the same.
    #[must_use]
    pub fn with_simd(self, simd: Simd) -> Self {
        Self { simd, ..self }
    }

    #[cfg(test)]
    pub(crate) fn with_chunk_len(self, chunk_len: u64) -> Self {
        Self { chunk_len, ..self }
    }

    /// The offspring law.
    pub fn law(&self) -> &Law {
        &self.law
    }

    /// The number of nodes in each tree.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// One tree. Only its degree counts are drawn now; the rest is made whenever it is read.
    ///
    /// Fails if many degrees can add up to the size only in ways so unlikely that seconds of search find
    /// none.
    pub fn tree(&self, replicate: u64) -> Result<Tree> {
        self.tree_with_progress(replicate, &Progress::default())
    }

    /// The same, but it stops when `progress` is cancelled. A law of thousands of degrees takes seconds.
    pub fn tree_with_progress(&self, replicate: u64, progress: &Progress) -> Result<Tree> {
        let key = self.key.with(replicate);
        let origin = Origin { law: self.law.clone(), seed: self.seed, replicate };
        let Some(counts) = &self.counts else {
            return Ok(Tree::splitting_by(key, self.size, origin, self.simd));
        };
        let counts = counts.sample(&mut key.with(0).rng(), progress)?;
        Ok(Tree::sampled(Bridge { key, counts, chunk_len: self.chunk_len }, origin, self.simd))
    }

    /// Hands `visit` a tree's degrees in preorder, if it is so small that a chunk's summaries would not pay.
    pub(crate) fn with_few_degrees<T>(
        &self,
        replicate: u64,
        progress: &Progress,
        visit: impl FnOnce(&[u8]) -> T,
    ) -> Result<Option<T>> {
        let Some(counts) = self.counts.as_ref().filter(|_| self.size <= self.chunk_len.min(FEW as u64))
        else {
            return Ok(None);
        };
        let (key, len) = (self.key.with(replicate), self.size as usize);
        let counts = counts.sample(&mut key.with(0).rng(), progress)?;
        let (mut bytes, mut twice) = ([0; FEW], [0; 2 * FEW]);
        SHUFFLER.with_borrow_mut(|shuffler| {
            shuffler.arrange(&mut bytes[..len], &mut Vec::new(), &counts, key.with(1).rng(), self.simd)
        });
        let (rows, rest) = bytes[..len].as_chunks::<LANES>();
        if let [row] = rows {
            twice[..LANES].copy_from_slice(row);
        } else {
            for (index, row) in rows.iter().enumerate() {
                row.iter().enumerate().for_each(|(lane, &byte)| twice[lane * rows.len() + index] = byte);
            }
        }
        twice[len - rest.len()..len].copy_from_slice(rest);
        twice.copy_within(..len, len);
        // The height, with the number of nodes so far in its low byte: the least is the first minimum.
        let step = |(at, least): (i32, i32), &degree: &u8| {
            let at = at + ((i32::from(degree) - 1) << 8 | 1);
            (at, least.min(at))
        };
        let root = usize::from(twice[..len].iter().fold((0, 0), step).1 as u8);
        Ok(Some(visit(&twice[root..root + len])))
    }
}

/// A tree of up to this size has no wide degree.
const FEW: usize = WIDE as usize;

thread_local! {
    static SHUFFLER: RefCell<Shuffler> = RefCell::default();
}

impl fmt::Debug for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sampler({}, n = {}, seed = {})", self.law, self.size, self.seed)
    }
}
