//! Budgeted search on huge Galton-Watson trees, with the exact theory beside it.
//!
//! Parallel tree search gives each job a budget of b nodes and puts what is left back on a job list. On a
//! Galton-Watson tree of n nodes, Avis and Devroye proved, the number of restarts is about n/μ_b. This crate
//! samples such trees exactly without storing them, counts their restarts, and computes μ_b.
//!
//! ```
//! use gwalk::study::{Sweep, Trees};
//!
//! let (seed, replicates) = (1, 0..1);
//! let trees = Trees::sampled(&["harmonic:10".parse()?], &[100_000_000], seed, replicates)?;
//! for row in Sweep::new(trees, &[50, 500, 5000])?.rows()? {
//!     println!("b = {}: {} restarts, {:?} expected", row.budget, row.restarts, row.expected);
//! }
//! # Ok::<(), gwalk::Error>(())
//! ```
//!
//! A [`Sampler`] makes the [`Tree`]s of a [`Law`], and [`formats`] reads and writes them. [`study`] runs
//! experiments on them and [`theory`] gives exact values, both as rows for a [`table`]. Work runs on rayon's
//! current thread pool, and no result depends on its size. [`oracle`] searches your own tree for real.
//!
//! Rows go to a [`file`](mod@file) in any [`table::Format`]. A long call takes a [`Progress`], as an argument
//! or through `with_progress`, by which another thread can watch or cancel it. An [`Error`] may name a
//! [`Cure`].
//!
//! The default features are `cli`, for the binary, and `plot`, for figures. The rest needs neither. The
//! feature `mpi` lets the binary search on several machines.

mod budget;
mod catalog;
#[cfg(any(feature = "mpi", all(test, unix)))]
mod cluster;
pub mod counts;
mod error;
pub mod file;
pub mod formats;
mod jobs;
mod journal;
mod kernel;
mod law;
pub mod limits;
mod names;
pub mod oracle;
#[cfg(feature = "plot")]
pub mod paper;
#[cfg(feature = "plot")]
pub mod plot;
mod probe;
mod progress;
mod provenance;
mod rule;
mod search;
mod simd;
mod statistics;
pub mod study;
pub mod table;
mod task;
#[cfg(test)]
mod testing;
mod text;
pub mod theory;
mod threads;
mod walk;

pub use budget::Budget;
pub use error::{Cure, Error, Result};
pub use kernel::Simd;
pub use law::Law;
pub use progress::Progress;
pub use rule::Rule;
pub use walk::{STREAM, Sampler, Tree};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
