//! Estimates a search before it runs, from a few nodes of each level. docs/probing.md has the method.
//!
//! `run` plans the replicates, and `replicate` makes one sketch. `estimate` says what the sketches show together. `lrs`
//! holds all that knows lrs as a program.

mod estimate;
mod lrs;
mod replicate;
mod run;

pub(crate) use estimate::{doubt, size_in_words, time_in_words};
pub use run::{Probe, ProbeRow, Probed};

#[cfg(test)]
mod tests;
