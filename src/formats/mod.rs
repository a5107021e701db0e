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

mod detect;
mod edges;
mod fields;
mod graph;
mod graphml;
mod lrs;
mod newick;
mod numbers;
mod sequences;
mod source;
mod writer;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;

use source::Source;
pub(crate) use source::{Text, read_error};
pub use writer::write;

use crate::error::quoted;
use crate::{Error, Result, Tree};

/// A way to write a tree down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Each node's number of children, in preorder.
    Degrees,
    /// Q(0), …, Q(n).
    Walk,
    /// Each node's depth, in preorder.
    Depths,
    /// Each node's parent.
    Parents,
    /// A pair of labels a line.
    Edges,
    /// Nested parentheses.
    Newick,
    /// GraphML.
    Graphml,
    /// The output of lrs with `printcobasis 1` and `allbases`. It is only read.
    Lrs,
    /// Graphviz. It is only written.
    Dot,
}

const NAMES: [(Format, &str); 9] = [
    (Format::Degrees, "degrees"),
    (Format::Walk, "walk"),
    (Format::Depths, "depths"),
    (Format::Parents, "parents"),
    (Format::Edges, "edges"),
    (Format::Newick, "newick"),
    (Format::Graphml, "graphml"),
    (Format::Lrs, "lrs"),
    (Format::Dot, "dot"),
];

impl Format {
    /// Whether trees written one after another in this format make a file that reads back.
    pub fn holds_several(self) -> bool {
        !matches!(self, Self::Edges | Self::Graphml | Self::Lrs)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text)).map(|&(format, _)| format);
        let all = || NAMES.map(|(_, name)| name).join(", ");
        found.ok_or_else(|| {
            Error::Argument(format!("{} is not a tree format; the formats are {}", quoted(text), all()))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|(format, _)| format == self).map_or("", |(_, name)| name))
    }
}

/// What a file held.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeFile {
    /// The format that it was read as.
    pub format: Format,
    /// Its trees: at least one.
    pub trees: Vec<Tree>,
}

/// Reads trees, gzipped or not, in UTF-8 or UTF-16.
///
/// Without a format it takes the only reading that gives valid trees, and fails if there are several.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    root: Option<String>,
    first_id: Option<u32>,
}

impl Reader {
    /// A reader that detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads only `format`.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Takes the node with this label as the root of an edge list or of GraphML.
    #[must_use]
    pub fn with_root(self, label: impl Into<String>) -> Self {
        Self { root: Some(label.into()), ..self }
    }

    /// Takes a list of parents to number its nodes from `id`.
    #[must_use]
    pub fn with_first_id(self, id: u32) -> Self {
        Self { first_id: Some(id), ..self }
    }

    /// Reads the file at `path`.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<TreeFile> {
        let fault = |cause: String| Error::input(format!("cannot be read: {cause}"));
        let file = File::open(path).map_err(|error| fault(error.to_string()))?;
        match file.metadata()?.file_type() {
            kind if kind.is_dir() => Err(fault("it is a directory".into())),
            kind if kind.is_file() => detect::read(&mut Source::File(file), self),
            _ => self.read(file),
        }
    }

    /// Reads a stream. Since detection reads more than once, a long one passes through a temporary file.
    pub fn read(&self, mut stream: impl Read) -> Result<TreeFile> {
        detect::read(&mut Source::stream(&mut stream), self)
    }
}

/// Puts a line on an error that has none.
fn on_line(line: u64) -> impl Fn(Error) -> Error {
    move |error| match error {
        Error::Input { line: None, cause } => Error::at_line(line, cause),
        other => other,
    }
}

#[cfg(test)]
mod tests;
