//! The reader's settings, and the way from a file's sign to its format's reader.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::fault::{self, Fault};
use super::file::TreeFile;
use super::format::Format;
use super::options::Options;
use super::sign::{Sign, sign};
use super::source::Source;
use super::{adjlist, dot, graphml, json, lrs, newick, nexus, plain, sketch, vbc};
use crate::{Error, Progress, Result};

/// Reads trees, gzipped or not, in UTF-8 or UTF-16.
///
/// Without a format it goes by how the text opens. Plain lists and tables have no such sign. Their reading
/// needs evidence: a header that names the columns, or a list or two columns that use all of the data. It
/// fails if there are several readings, or if something that looks like part of the tree is left over.
#[derive(Clone, Debug, Default)]
pub struct Reader(Options);

impl Reader {
    /// A reader that detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads only `format`.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self(Options { format: Some(format), ..self.0 })
    }

    /// Takes the node with this label as the root of a table or a graph.
    #[must_use]
    pub fn with_root(self, label: impl Into<String>) -> Self {
        Self(Options { root: Some(label.into()), ..self.0 })
    }

    /// Takes a list of parents to number its nodes from `id`.
    #[must_use]
    pub fn with_first_id(self, id: u32) -> Self {
        Self(Options { first_id: Some(id), ..self.0 })
    }

    /// Reads a table, from these two columns. Each is a name in its header, or a number from 1.
    ///
    /// ```
    /// let table = "part,goes into,made by\nspoke,wheel,Ann\nrim,wheel,Ann\nwheel,cart,Bo\n";
    /// let file = gwalk::formats::Reader::new().with_columns("part", "2").read(table.as_bytes())?;
    /// assert_eq!((file.trees[0].degrees(), file.root), (vec![1, 2, 0, 0], Some("cart".into())));
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    #[must_use]
    pub fn with_columns(self, child: impl Into<String>, parent: impl Into<String>) -> Self {
        Self(Options { columns: Some([child.into(), parent.into()]), ..self.0 })
    }

    /// Reports to `progress`, and stops when it is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: &Progress) -> Self {
        Self(Options { progress: progress.clone(), ..self.0 })
    }

    /// Reads the file at `path`, whose name becomes the trees' [source](crate::Tree::source).
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<TreeFile> {
        let fault = |cause: String| Error::input(format!("cannot be read: {cause}"));
        let file = File::open(&path).map_err(|error| fault(error.to_string()))?;
        match file.metadata()?.file_type() {
            kind if kind.is_dir() => Err(fault("it is a directory".into())),
            kind if kind.is_file() => {
                let read = read(&mut Source::file(file, &self.0.progress), &self.0)?;
                Ok(read.with_source(&path.as_ref().file_name().unwrap_or_default().to_string_lossy()))
            }
            _ => self.read(file),
        }
    }

    /// Reads a stream. Since detection reads more than once, a long one passes through a temporary file.
    pub fn read(&self, mut stream: impl Read) -> Result<TreeFile> {
        Ok(read(&mut Source::stream(&mut stream, &self.0.progress), &self.0)?)
    }
}

fn read(source: &mut Source, options: &Options) -> fault::Result<TreeFile> {
    let head = source.text()?.head()?.to_vec();
    if head.trim_ascii().is_empty() {
        return Err(Fault::input("the file is empty"));
    }
    let format = match (options.format, sign(&head)) {
        (None | Some(Format::Json), Some(Sign::Of(Format::Json))) => Some(Format::Json),
        (None | Some(Format::Edges | Format::Parents), _) if options.columns.is_some() => None,
        (Some(format), _) if options.columns.is_some() => {
            return Err(Error::Argument(format!("{format} has no columns to choose")).into());
        }
        (Some(Format::Newick), Some(Sign::Of(Format::Nexus))) => Some(Format::Nexus),
        (Some(format), _) | (None, Some(Sign::Of(format))) => Some(format),
        (None, Some(Sign::Foreign(cause))) => return Err(Fault::input(cause)),
        (None, Some(Sign::NewickOrTuple)) => match newick::read(source.text()?, true) {
            Ok(file) if options.root.is_none() => return Ok(file),
            Ok(_) => Some(Format::Newick),
            Err(_) => None,
        },
        (None, None) => None,
    };
    let (root, is_named) = (options.root.as_deref(), options.format.is_some());
    match format {
        Some(Format::Graphml) => graphml::read(source.text()?, root),
        Some(Format::Dot) => dot::read(source.text()?, root),
        Some(Format::Json) => json::read(source, options),
        Some(Format::Adjlist) => adjlist::read(source.text()?, root, true),
        None | Some(Format::Edges | Format::Parents) => plain::read(source, &head, options),
        Some(format) if root.is_some() => Err(Fault::input(format!(
            "{format} names its own root; another can be chosen in tables and graphs"
        ))),
        Some(Format::Degrees | Format::Walk | Format::Depths) => plain::read(source, &head, options),
        Some(Format::Newick) => newick::read(source.text()?, !is_named),
        Some(Format::Nexus) => nexus::read(source.text()?),
        Some(Format::Lrs) => lrs::read(source.text()?),
        Some(Format::Sketch) => sketch::read(source.text()?),
        Some(Format::Vbc) => vbc::read(source.text()?),
    }
}
