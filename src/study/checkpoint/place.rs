//! The checkpoint as callers name it.

use std::path::PathBuf;

use super::files::logs;
use super::manifest::{FILE, Manifest};
use crate::Result;

/// A directory in which a [`Sweep`](crate::study::Sweep) records its work. It is made when first used.
#[derive(Clone, Debug)]
pub struct Checkpoint(pub(super) PathBuf);

impl Checkpoint {
    /// The checkpoint in `directory`.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self(directory.into())
    }

    /// Which sweep it holds, if it holds one.
    pub fn manifest(&self) -> Result<Option<Manifest>> {
        Manifest::read(&self.0)
    }

    /// The files that are its own, of which the manifest need not exist yet.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<PathBuf> {
        logs(&self.0, "").unwrap_or_default().into_iter().chain([self.0.join(FILE)]).collect()
    }

    /// The seed of the sweep that it holds, if it holds one.
    pub fn seed(&self) -> Result<Option<u64>> {
        Ok(self.manifest()?.map(|manifest| manifest.seed))
    }
}
