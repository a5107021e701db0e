//! Sweeps that survive, and that are shared between machines. docs/checkpoints.md gives the format.
//!
//! Each process appends to a log of its own and changes no other file, so no lock is needed, and
//! directories may be copied into one another.

mod journal;
mod ledger;
mod manifest;
mod merge;
mod record;
mod shard;

use std::path::{Path, PathBuf};

pub(super) use journal::Journal;
pub use merge::Merge;
pub(super) use shard::Piece;
pub use shard::Shard;

use crate::Result;

/// A directory in which a [`Sweep`](super::Sweep) records its work. It is made when first used.
#[derive(Clone, Debug)]
pub struct Checkpoint(PathBuf);

impl Checkpoint {
    /// The checkpoint in `directory`.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self(directory.into())
    }

    /// The seed of the sweep that it holds, if it holds one.
    pub fn seed(&self) -> Result<Option<u64>> {
        Ok(manifest::Manifest::read(&self.0)?.map(|manifest| manifest.seed))
    }
}

/// The logs in `directory` whose names start with `prefix`, in order of name.
fn logs(directory: &Path, prefix: &str) -> Result<Vec<PathBuf>> {
    let list =
        || std::fs::read_dir(directory)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut paths = list().map_err(|error| crate::Error::on_path(directory, error))?;
    let is_log =
        |name: &str| name.starts_with("shard-") && name.starts_with(prefix) && name.ends_with(".log");
    paths.retain(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_log));
    paths.sort();
    Ok(paths)
}

#[cfg(test)]
mod tests;
