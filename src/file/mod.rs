//! Where bytes go: standard output, or a file that appears whole or not at all.
//!
//! ```
//! let directory = tempfile::tempdir()?;
//! let path = directory.path().join("rows.csv");
//! let sink = gwalk::file::Sink::open(Some(&path))?;
//! assert!(!path.exists());
//! sink.finish_with(b"n\n9\n")?;
//! assert_eq!(std::fs::read(&path)?, b"n\n9\n");
//! # Ok::<(), gwalk::Error>(())
//! ```

mod apart;
mod links;
mod sink;

#[doc(hidden)]
pub use apart::{check_apart, files_of_program};
pub use sink::{Sink, extension};
pub(crate) use sink::{sync, sync_directory};
