//! Experiments over many trees. They return rows, and never print.

mod checkpoint;
mod statistics;
mod sweep;
mod trees;

pub use checkpoint::{Checkpoint, Merge, Shard};
pub use sweep::{SummaryRow, Sweep, SweepRow};
pub use trees::Trees;
