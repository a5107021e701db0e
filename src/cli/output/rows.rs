//! Rows as text, in each format.

use std::fmt::Write;
use std::marker::PhantomData;
use std::path::Path;

use gwalk::table::{Cell, Record};
use rayon::prelude::*;

use super::aligned::{Aligned, Room};
use gwalk::file::extension;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            _ => None,
        }
    }
}

/// Turns batches of rows into text that does not depend on where the batches end.
pub struct Encoder<R> {
    format: Format,
    /// None if the first batch is the whole table.
    room: Option<Room>,
    screen: Option<usize>,
    aligned: Option<Aligned>,
    /// The last header that was written.
    header: String,
    record: PhantomData<R>,
}

impl<R: Record + Sync> Encoder<R> {
    pub fn new(format: Format, room: Option<Room>, screen: Option<usize>) -> Self {
        Self { format, room, screen, aligned: None, header: String::new(), record: PhantomData }
    }

    pub fn encode(&mut self, rows: &[R]) -> String {
        let Some(first) = rows.first() else { return String::new() };
        let starting = self.header.is_empty();
        let in_parallel =
            |text: &(dyn Fn(&[R]) -> String + Sync)| rows.par_chunks(1024).map(text).collect::<String>();
        match self.format {
            Format::Csv => {
                self.header = R::COLUMNS.join(",") + "\n";
                let body = in_parallel(&|rows| csv_lines(rows.iter().map(R::cells)));
                if starting { self.header.clone() + &body } else { body }
            }
            Format::Json => {
                self.header = "[".into();
                let body = in_parallel(&|rows| rows.iter().map(json_object).collect());
                if starting { self.header.clone() + &body[1..] } else { body }
            }
            Format::Table => {
                let known = if self.room.is_some() { &rows[..1] } else { rows };
                let aligned =
                    &*self.aligned.get_or_insert_with(|| Aligned::new(known, self.room, self.screen));
                if !aligned.has_headings() {
                    self.header = aligned.header(&first.cells());
                    let body =
                        in_parallel(&|rows| rows.iter().map(|row| aligned.line(&row.cells())).collect());
                    return if starting { self.header.clone() + &body } else { body };
                }
                let mut text = String::new();
                for cells in rows.iter().map(R::cells) {
                    let header = aligned.header(&cells);
                    if header != self.header {
                        text.extend([if self.header.is_empty() { "" } else { "\n" }, &header]);
                        self.header = header;
                    }
                    text += &aligned.line(&cells);
                }
                text
            }
        }
    }

    /// What follows the last row.
    pub fn end(&self) -> &'static str {
        match self.format {
            Format::Json if self.header.is_empty() => "[]\n",
            Format::Json => "\n]\n",
            _ => "",
        }
    }
}

pub fn csv_lines(rows: impl Iterator<Item = Vec<Cell>>) -> String {
    let (mut writer, mut field) = (csv::Writer::from_writer(Vec::new()), String::new());
    for row in rows {
        for cell in row {
            field.clear();
            write!(field, "{cell}").expect("it writes to memory");
            writer.write_field(&field).expect("it writes to memory");
        }
        writer.write_record(None::<&str>).expect("the rows are alike");
    }
    String::from_utf8(writer.into_inner().expect("it writes to memory")).expect("the fields are text")
}

/// With a comma before it.
fn json_object<R: Record>(row: &R) -> String {
    let mut object = String::from(",\n  {");
    for (name, cell) in R::COLUMNS.iter().zip(row.cells()) {
        match cell {
            Cell::Empty => write!(object, "\"{name}\": null, "),
            Cell::Text(text) => write!(object, "\"{name}\": {}, ", serde_json::Value::String(text)),
            number => write!(object, "\"{name}\": {number}, "),
        }
        .expect("it writes to memory");
    }
    object.truncate(object.len() - 2);
    object + "}"
}
