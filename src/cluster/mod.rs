//! One search on the ranks of MPI. docs/clusters.md tells how it is used.
//!
//! ```text
//!  rank 0                                          every rank, and 0 too
//!  crew ◄─► leader ── Begin, Job, More, End ────► member ◄─► workers ◄─► oracles
//!                  ◄─ Hello, Ready, Results, ────
//!                     Receipt, Ended
//! ```
//!
//! `wire` has those messages, and `post` is the two queues through which they go. Only `pump` knows MPI, so
//! the tests join their ranks by channels instead.

mod leader;
mod member;
mod post;
#[cfg(feature = "mpi")]
mod pump;
mod ranks;
#[cfg(all(test, unix))]
mod tests;
mod wire;

#[cfg(feature = "mpi")]
pub use ranks::Ranks;
