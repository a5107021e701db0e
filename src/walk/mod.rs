//! Trees as walks: sampled ones that are never stored, stored ones, and sketches. All are a [`Tree`].
//!
//! Each is a cycle of chunks. A [`Position`] is a fraction of the way around it, so work can be cut
//! into segments without knowing where the chunks begin.

mod bounds;
mod builder;
mod cache;
mod chunk;
mod counts;
mod fold;
mod index;
mod maximum;
mod memo;
mod passing;
mod rotation;
mod sampler;
mod shuffle;
mod sketch;
mod split;
mod splitting;
mod stored;
mod stream;
mod tree;

pub(crate) use builder::TreeBuilder;
pub(crate) use chunk::{Block, Chunk, Descent};
pub(crate) use fold::ChunkSlice;
pub(crate) use index::{Finder, Index};
pub(crate) use passing::{Passer, Stretch};
pub use sampler::Sampler;
pub(crate) use sketch::{EdgeTimes, Level, Shape, Sketch, Unfolder, too_large};
pub(crate) use split::CHUNK;
pub(crate) use splitting::{Splitting, Tally};
pub use stream::STREAM;
pub(crate) use stream::{Key, mix};
pub use tree::Tree;

/// A place on the cycle of chunks, in units of 1/[`LAP`] of it. Later laps go on counting.
pub(crate) type Position = u64;

pub(crate) const LAP: Position = 1 << 56;

#[cfg(test)]
mod tests;
