//! Trees as walks: sampled ones that are never stored, and stored ones behind the same face.
//!
//! Either is a cycle of chunks. A [`Position`] is a fraction of the way around it, so work can be cut
//! into spans without knowing where the chunks begin.

mod builder;
mod cache;
mod chunk;
mod counts;
mod fold;
mod index;
mod rotation;
mod sampler;
mod shuffle;
mod split;
mod stored;
mod stream;
mod tree;

use std::sync::OnceLock;

pub(crate) use builder::TreeBuilder;
pub(crate) use chunk::{Block, Chunk};
pub(crate) use fold::Stretch;
pub(crate) use index::{Finder, Index};
pub use sampler::Sampler;
pub(crate) use split::CHUNK;
pub(crate) use stream::Key;
pub use stream::STREAM;
pub use tree::Tree;

use crate::error::quoted;
use crate::kernel::Simd;
use crate::{Error, Result};

/// A place on the cycle of chunks, in units of 1/[`LAP`] of it. Later laps go on counting.
pub(crate) type Position = u64;

pub(crate) const LAP: Position = 1 << 56;

impl Simd {
    /// The fastest level within the cap that the environment variable `GWALK_SIMD` sets, if it does.
    pub fn detect() -> Result<Self> {
        static LEVEL: OnceLock<std::result::Result<Simd, String>> = OnceLock::new();
        let detect = || {
            let cap = std::env::var_os("GWALK_SIMD").unwrap_or_default().to_string_lossy().to_lowercase();
            let rank = match cap.trim() {
                "scalar" => 0,
                "avx2" => 1,
                "avx512" | "" => 2,
                _ => return Err(format!("GWALK_SIMD is {}; set it to scalar, avx2 or avx512", quoted(&cap))),
            };
            let levels = Self::available();
            Ok(levels[rank.min(levels.len() - 1)])
        };
        LEVEL.get_or_init(detect).clone().map_err(Error::Argument)
    }
}

#[cfg(test)]
mod tests;
