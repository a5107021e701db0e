//! The formats and their names.

use crate::names::named_variants;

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
    /// Each node's parent: as a list, or as a table with a row for each node.
    Parents,
    /// A table with a row for each edge.
    Edges,
    /// Nested parentheses.
    Newick,
    /// GraphML.
    Graphml,
    /// The output of lrs with `printcobasis 1` and `allbases`. It is only read.
    Lrs,
    /// Graphviz.
    Dot,
    /// The TREES blocks of a NEXUS file. It is only read.
    Nexus,
    /// Nested objects with `children`, or lists of nodes and links. It is only read.
    Json,
    /// A node and its children on each line. It is only read.
    Adjlist,
    /// The search tree of a branch-and-bound solver, as written for VBCTOOL. It is only read.
    Vbc,
    /// The sketches of a probe. [`write_sketches`](super::write_sketches) writes them.
    Sketch,
}

impl Format {
    /// The format that a file's name asks for when a tree is written to it, if it asks for one.
    pub fn written_to(path: &std::path::Path) -> Option<Self> {
        match crate::file::extension(path).as_str() {
            "nwk" | "tre" => Some(Self::Newick),
            "gv" => Some(Self::Dot),
            // `.json` and the other endings of formats that are only read ask for nothing, but `.lrs` is
            // refused.
            name => name.parse().ok().filter(|&format: &Self| format.is_written() || format == Self::Lrs),
        }
    }

    /// Whether trees written one after another in this format make a file that reads back.
    pub fn holds_several(self) -> bool {
        self.is_written() && !matches!(self, Self::Edges | Self::Graphml)
    }

    /// Whether [`write`](super::write) takes it. Every format is read.
    pub fn is_written(self) -> bool {
        !matches!(self, Self::Lrs | Self::Nexus | Self::Json | Self::Adjlist | Self::Vbc | Self::Sketch)
    }
}

named_variants!(Format, "a tree format": 
    Degrees Walk Depths Parents Edges Newick Graphml Lrs Dot Nexus Json Adjlist Vbc Sketch);
