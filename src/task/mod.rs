//! A search as real work: with results, a checkpoint, and the time that is left. docs/searching.md tells how
//! it is used.
//!
//! `settings` says what is wanted, and `run` does it with the workers of `duty`, or `handed` with a caller's own.
//! `store` is the checkpoint, and `outlook` estimates what
//! is left.

mod duty;
mod handed;
mod head;
mod outlook;
mod run;
mod settings;
mod store;

#[cfg(any(feature = "mpi", all(test, unix)))]
pub(crate) use duty::Duty;
pub use handed::Delivery;
pub use run::CountRow;
pub use settings::{Report, Task};
