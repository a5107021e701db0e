//! Records that survive a crash, for any kind of work: lines of JSON with checksums, in files that only grow.
//!
//! A crash can tear only the last line of a file, and its checksum then shows that. A sweep's checkpoint is
//! made of these, and docs/checkpoints.md gives their form.

mod log;
mod record;

pub(crate) use log::{Log, create_once};
pub(crate) use record::{encode, read};
