//! Rows of any kind, by the names of their columns.

use super::cell::Cell;
use super::record::Record;
use crate::error::{quoted, refuse};
use crate::{Error, Result};

/// Rows with the same columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
    is_rounded: bool,
}

impl Table {
    /// A table without rows.
    pub fn new(columns: &[impl AsRef<str>]) -> Self {
        Self { columns: columns.iter().map(|name| name.as_ref().into()).collect(), ..Self::default() }
    }

    /// A table of `records`.
    pub fn of<'a, R: Record + 'a>(records: impl IntoIterator<Item = &'a R>) -> Self {
        Self { rows: records.into_iter().map(R::cells).collect(), ..Self::new(R::COLUMNS) }
    }

    /// Adds a row, cut or padded to the number of columns.
    pub fn push(&mut self, mut row: Vec<Cell>) {
        row.resize(self.columns.len(), Cell::Empty);
        self.rows.push(row);
    }

    /// The names of the columns.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    pub(crate) fn place(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    /// The cells of the column `name`, if there is one.
    pub fn column(&self, name: &str) -> Option<impl Iterator<Item = &Cell>> {
        self.place(name).map(|place| self.rows.iter().map(move |row| &row[place]))
    }

    /// The column `name`, with NaN for an empty cell. Fails if there is none, or if it holds text.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        let number = |cell: &Cell| match cell {
            Cell::Text(text) => {
                refuse(format!("the column {} holds text, such as {}", quoted(name), quoted(text)))
            }
            cell => Ok(cell.number().unwrap_or(f64::NAN)),
        };
        self.column(name).ok_or_else(|| no_column(name, &self.columns))?.map(number).collect()
    }

    /// Whether it was [read](Self::read) from a table for people, whose numbers have seven digits or fewer.
    pub fn is_rounded(&self) -> bool {
        self.is_rounded
    }

    pub(super) fn rounded(self) -> Self {
        Self { is_rounded: true, ..self }
    }

    /// The rows.
    pub fn rows(&self) -> &[Vec<Cell>] {
        &self.rows
    }
}

pub(super) fn no_column(name: &str, columns: &[String]) -> Error {
    Error::Argument(format!("there is no column {}; there are {}", quoted(name), columns.join(", ")))
}
