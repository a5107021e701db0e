use std::fmt;
use std::sync::Arc;

use super::counts::CountSampler;
use super::split::{Bridge, CHUNK};
use super::stream::Key;
use super::tree::Tree;
use crate::kernel::Simd;
use crate::{Law, Progress, Result};

/// The Galton-Watson trees of one law, size and seed. Cloning is cheap.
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
    counts: Arc<CountSampler>,
    chunk_len: u64,
    simd: Simd,
}

impl Sampler {
    /// Rounds `size` up to the next that `law` can reach.
    pub fn new(law: &Law, size: u64, seed: u64) -> Result<Self> {
        let size = law.next_size(size)?;
        let (key, counts) = (Key::new(law, size, seed), Arc::new(CountSampler::new(law, size)));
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
    /// Fails if many degrees can add up to the size only in ways so unlikely that seconds of search find none.
    pub fn tree(&self, replicate: u64) -> Result<Tree> {
        self.tree_with_progress(replicate, &Progress::default())
    }

    /// The same, but it stops when `progress` is cancelled. A law of thousands of degrees takes seconds.
    pub fn tree_with_progress(&self, replicate: u64, progress: &Progress) -> Result<Tree> {
        let key = self.key.with(replicate);
        let counts = self.counts.sample(&mut key.with(0).rng(), progress)?;
        Ok(Tree::sampled(
            Bridge { key, counts, chunk_len: self.chunk_len },
            self.law.clone(),
            self.seed,
            self.simd,
        ))
    }
}

impl fmt::Debug for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sampler({}, n = {}, seed = {})", self.law, self.size, self.seed)
    }
}
