//! Sweeps that survive, and that are shared between machines. docs/checkpoints.md gives the format.
//!
//! Each process appends to a log of its own and changes no other file, so no lock is needed, and
//! directories may be copied into one another. A checkpoint stores pieces of work, and does none.

mod files;
mod ledger;
mod manifest;
mod place;
mod recorder;

pub(super) use ledger::Ledger;
pub use manifest::Manifest;
pub use place::Checkpoint;
pub(super) use recorder::Recorder;
#[cfg(test)]
pub(super) use {files::logs, ledger::Entry};
