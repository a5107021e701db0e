//! Rows gathered as columns, for pandas; and written to a file too, if one is named.

use std::io::Write;
use std::path::{Path, PathBuf};

use gwalk::file::Sink;
use gwalk::table::{Cell, Encoder, Format, Record};
use gwalk::{Error, Result};
use indexmap::IndexSet;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{parsed, refuse, sink};

/// Some 8 GB of a sweep's columns.
const MAX_ROWS: u64 = 50_000_000;

/// So many rows are encoded at a time.
const BATCH: usize = 1 << 14;

/// A `gwalk_trees._output.Target`.
#[derive(Default, FromPyObject)]
pub struct Target {
    path: Option<PathBuf>,
    format: Option<String>,
    select: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Empty,
    Count,
    Real,
    Text,
}

/// Each value is a count, the bits of a real, or the place of a text in `texts`.
#[derive(Default)]
struct Column {
    kind: Kind,
    values: Vec<u64>,
    missing: Vec<bool>,
    texts: IndexSet<String>,
    /// The counts beyond 64 bits, by their rows.
    wide: Vec<(usize, u128)>,
}

impl Column {
    fn push(&mut self, cell: Cell) {
        let (kind, value) = match cell {
            Cell::Count(count) => {
                self.wide.extend((count > u64::MAX.into()).then_some((self.values.len(), count)));
                (Kind::Count, count as u64)
            }
            Cell::Real(real) => (Kind::Real, real.to_bits()),
            Cell::Text(text) => (Kind::Text, self.texts.insert_full(text).0 as u64),
            _ => (Kind::Empty, 0),
        };
        if kind != Kind::Empty {
            self.kind = kind;
        }
        self.values.push(value);
        self.missing.push(kind == Kind::Empty);
    }

    fn cell(&self, row: usize) -> Cell {
        let (value, wide) = (self.values[row], self.wide.binary_search_by_key(&row, |wide| wide.0));
        match self.kind {
            Kind::Count if !self.missing[row] => Cell::Count(wide.map_or(value.into(), |at| self.wide[at].1)),
            Kind::Real if !self.missing[row] => Cell::Real(f64::from_bits(value)),
            Kind::Text if !self.missing[row] => Cell::Text(self.texts[value as usize].clone()),
            _ => Cell::Empty,
        }
    }
}

/// The rows of one record type.
pub struct Rows {
    names: &'static [&'static str],
    columns: Vec<Column>,
    file: Option<(Sink, Format, Encoder)>,
}

impl Rows {
    /// Refuses, before the work, a bad file and too many `expected` rows.
    pub fn open<R: Record>(target: &Target, expected: u64) -> Result<Self> {
        check_count(expected)?;
        let encoder = |format| Encoder::new(format, R::COLUMNS).with_page().with_selection(&target.select);
        encoder(Format::Csv)?;
        let (named, path) = (parsed(&target.format)?, target.path.as_deref());
        let open = |path: &Path| match named.or(Format::of(path)) {
            Some(format) => Ok((sink(path)?, format, encoder(format)?)),
            None => refuse(format!(
                "{} does not end in .csv, .tsv, .json, .md or .tex; give format=",
                path.display()
            )),
        };
        let columns = R::COLUMNS.iter().map(|_| Column::default()).collect();
        Ok(Self { names: R::COLUMNS, columns, file: path.map(open).transpose()? })
    }

    /// Opens `target`, and gathers the rows that `produce` hands over.
    pub fn gather<R: Record>(
        target: &Target,
        expected: u64,
        produce: impl FnOnce(&mut dyn FnMut(&[R]) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let mut rows = Self::open::<R>(target, expected)?;
        produce(&mut |more| rows.add(more))?;
        rows.saved()
    }

    pub fn add<R: Record>(&mut self, rows: &[R]) -> Result<()> {
        check_count((self.columns[0].values.len() + rows.len()) as u64)?;
        for column in &mut self.columns {
            let reserved = column.values.try_reserve(rows.len()).and(column.missing.try_reserve(rows.len()));
            reserved.map_err(|_| std::io::Error::from(std::io::ErrorKind::OutOfMemory))?;
        }
        for row in rows {
            self.columns.iter_mut().zip(row.cells()).for_each(|(column, cell)| column.push(cell));
        }
        Ok(())
    }

    /// Writes the file, if there is one.
    pub fn saved(mut self) -> Result<Self> {
        let Some((mut sink, format, mut encoder)) = self.file.take() else { return Ok(self) };
        let count = self.columns[0].values.len();
        // Aligned text must see all its rows at once.
        let batch = if format == Format::Table { count.max(1) } else { BATCH };
        for start in (0..count.max(1)).step_by(batch) {
            let cells = |row| self.columns.iter().map(|column| column.cell(row)).collect();
            let rows = Vec::from_iter((start..count.min(start + batch)).map(cells));
            sink.write_all(encoder.encode_cells(&rows).as_bytes())?;
        }
        sink.finish_with(encoder.rest().as_bytes()).map(|()| self)
    }
}

fn check_count(rows: u64) -> Result<()> {
    let cause = format!(
        "a result can have at most {MAX_ROWS} rows; ask for a summary or fewer cases, or use the command"
    );
    if rows > MAX_ROWS { Err(Error::Limit(cause)) } else { Ok(()) }
}

/// A `Columns` of `_native.pyi`.
impl<'py> IntoPyObject<'py> for Rows {
    type Target = PyDict;
    type Output = Bound<'py, PyDict>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let all = PyDict::new(py);
        for (name, Column { kind, values, missing, texts, wide }) in self.names.iter().zip(self.columns) {
            let kind = ["empty", "count", "real", "text"][kind as usize];
            let (values, missing) = (values.into_pyarray(py), missing.into_pyarray(py));
            all.set_item(name, (kind, values, missing, Vec::from_iter(texts), wide))?;
        }
        Ok(all)
    }
}
