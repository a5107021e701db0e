//! The forms that rows are written in.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::error::choose;
use crate::file::extension;
use crate::{Error, Result};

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

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(
            text,
            "a format of rows",
            &[Self::Table, Self::Csv, Self::Json, Self::Tsv, Self::Markdown, Self::Latex],
        )
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
