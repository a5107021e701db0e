//! A search as real work: with results, a checkpoint, and the time that is left. docs/searching.md tells how
//! it is used.
//!
//! `settings` says what is wanted, and `run` does it. `store` is the checkpoint, and `outlook` estimates what
//! is left.

mod head;
mod outlook;
mod run;
mod settings;
mod store;

pub use run::CountRow;
pub use settings::{Report, Task};
