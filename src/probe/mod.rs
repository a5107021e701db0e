//! Estimates a search before it runs, from a few nodes of each level. docs/probing.md has the method.
//!
//! `run` plans the replicates, `aim` chooses their size, and `replicate` makes one sketch, with the
//! `stopwatch` for its times. `estimate` says what the sketches show together. `program` probes an oracle
//! program, and `lrs` holds all that knows lrs as a program.

mod aim;
mod estimate;
mod lrs;
mod probed;
mod program;
mod replicate;
mod run;
mod stopwatch;

pub(crate) use estimate::{Estimate, doubt, duration, size_in_words, time_in_words};
pub use lrs::LrsPrograms;
pub use probed::{ProbeCountRow, ProbeRow, Probed};
pub use run::Probe;
#[cfg(any(feature = "mpi", all(test, unix)))]
pub(crate) use stopwatch::host;
pub(crate) use stopwatch::machine;

#[cfg(test)]
mod tests;
