//! The forms that rows are written in.

use std::path::Path;

use crate::file::extension;
use crate::names::named_variants;

/// A way to write rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Aligned for people, and rounded to seven digits.
    #[default]
    Table,
    /// One header row, full precision, and empty cells where a value is undefined.
    Csv,
    /// An array of objects, with full precision and null.
    Json,
    /// As `Csv`, with tabs.
    Tsv,
    /// A pipe table, rounded.
    Markdown,
    /// A `tabular` with booktabs's rules, rounded.
    Latex,
}

impl Format {
    /// The format that a file's name asks for, if it asks for one.
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "tsv" => Some(Self::Tsv),
            "md" => Some(Self::Markdown),
            "tex" => Some(Self::Latex),
            _ => None,
        }
    }
}

named_variants!(Format, "a format of rows": Table Csv Json Tsv Markdown Latex);
