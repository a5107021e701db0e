//! Trees in files. Nothing here recurses, and children keep the order of the file.
//!
//! ```
//! use gwalk::formats::{Format, Reader, write};
//!
//! let file = Reader::new().read("(a,(b,c),d);".as_bytes())?;
//! let mut text = Vec::new();
//! write(&file.trees[0], Format::Degrees, &mut text)?;
//! assert_eq!(text, b"3 0 2 0 0 0\n");
//! # Ok::<(), gwalk::Error>(())
//! ```

mod adjlist;
mod dot;
mod fault;
mod file;
mod foreign;
mod format;
mod graph;
mod graphml;
mod json;
mod list;
mod lrs;
pub(crate) mod lrs_line;
mod nest;
mod newick;
mod nexus;
mod numbers;
mod options;
mod parents;
mod plain;
mod reader;
mod sign;
mod sketch;
mod source;
mod tabular;
mod vbc;
mod words;
mod writer;

pub use file::TreeFile;
pub use format::Format;
pub use numbers::numbers;
pub use reader::Reader;
pub use sketch::write_sketches;
pub use writer::{write, write_with_progress};

#[cfg(test)]
mod tests;
