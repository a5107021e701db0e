//! Rows as text, batch by batch.

use std::convert::Infallible;

use super::aligned::{Aligned, Room};
use super::cell::Cell;
use super::format::Format;
use super::record::{Layout, Record};
use super::rows::no_column;
use super::{latex, lines};
use crate::error::{quoted, refuse};
use crate::{Result, threads};

/// The rows that one thread turns into text at a time.
const PIECE: usize = 1024;

/// Turns batches of rows into text, which does not depend on where the batches end.
#[derive(Debug)]
pub struct Encoder {
    format: Format,
    layout: &'static Layout,
    /// Those of the rows.
    columns: Vec<String>,
    /// Those that are written, and their places among the others if they were chosen.
    names: Vec<String>,
    places: Option<Vec<usize>>,
    room: Option<Room>,
    screen: Option<usize>,
    aligned: Option<Aligned>,
    /// The last header that was written.
    header: String,
    /// The heads and rows of LaTeX, if they are kept until their widths are known.
    kept: Option<(Vec<String>, Vec<Vec<Cell>>)>,
}

impl Encoder {
    pub(crate) fn with_layout(format: Format, columns: &[impl AsRef<str>], layout: &'static Layout) -> Self {
        let names: Vec<String> = columns.iter().map(|name| name.as_ref().into()).collect();
        Self {
            format,
            layout,
            columns: names.clone(),
            names,
            places: None,
            room: None,
            screen: None,
            aligned: None,
            header: String::new(),
            kept: None,
        }
    }

    /// Writes only the columns with these `names`, in this order. No names mean all.
    pub fn with_selection(self, names: &[impl AsRef<str>]) -> Result<Self> {
        let mut places = Vec::new();
        for name in names.iter().map(|name| name.as_ref().trim()) {
            let place = self.columns.iter().position(|column| column.eq_ignore_ascii_case(name));
            if place.is_some_and(|place| places.contains(&place)) {
                return refuse(format!("the column {} is selected twice", quoted(name)));
            }
            places.push(place.ok_or_else(|| no_column(name, &self.columns))?);
        }
        let names = places.iter().map(|&place| self.columns[place].clone()).collect();
        Ok(if places.is_empty() { self } else { Self { names, places: Some(places), ..self } })
    }

    /// Sizes the columns of a [`Format::Table`] for `room`, and not for the first batch.
    #[must_use]
    #[doc(hidden)]
    pub fn with_room(self, room: Option<Room>) -> Self {
        Self { room, ..self }
    }

    /// Fits a [`Format::Table`] to a terminal of this `width`, by moving what rows share to a heading.
    #[must_use]
    #[doc(hidden)]
    pub fn with_screen(self, width: Option<usize>) -> Self {
        Self { screen: width, ..self }
    }

    /// Fits a [`Format::Latex`] to a page. Its text then comes only with the [`rest`](Self::rest).
    #[must_use]
    #[doc(hidden)]
    pub fn with_page(self) -> Self {
        Self { kept: (self.format == Format::Latex).then(Default::default), ..self }
    }

    /// The text of the next rows.
    pub fn encode<R: Record + Sync>(&mut self, rows: &[R]) -> String {
        self.batch(rows, R::cells)
    }

    /// The same, for rows that are cells already.
    pub fn encode_cells(&mut self, rows: &[Vec<Cell>]) -> String {
        self.batch(rows, Vec::clone)
    }

    fn batch<R: Sync>(&mut self, rows: &[R], all: fn(&R) -> Vec<Cell>) -> String {
        let Some(whole) = rows.first().map(all) else { return String::new() };
        let places = self.places.clone();
        let cells = |row: &R| match (all(row), &places) {
            (cells, Some(places)) => places.iter().map(|&place| cells[place].clone()).collect(),
            (cells, None) => cells,
        };
        if let Some((_, mut kept)) = self.kept.take() {
            kept.extend(rows.iter().map(cells));
            self.kept = Some((self.heads(&whole), kept));
            return String::new();
        }
        let first = cells(&rows[0]);
        if self.format == Format::Table && self.aligned.is_none() {
            let known = if self.room.is_some() { &rows[..1] } else { rows };
            self.aligned = Some(Aligned::new(&self.names, known.iter().map(cells), self.room, self.screen));
        }
        if self.aligned.as_ref().is_some_and(Aligned::has_headings) {
            return rows.iter().map(|row| self.under_heading(&cells(row))).collect();
        }
        let keys: Vec<String> = self.names.iter().map(|name| lines::json_string(name)).collect();
        let piece = |rows: &[R]| {
            let mut text = String::with_capacity(rows.len() * first.len() * 24);
            rows.iter().for_each(|row| self.line(&keys, &cells(row), &mut text));
            Ok::<_, Infallible>(text)
        };
        let Ok(pieces) = threads::map(rows.chunks(PIECE), piece);
        let body = pieces.concat();
        if !self.header.is_empty() {
            return body;
        }
        self.header = self.header(&first, &whole);
        self.header.clone() + &body[usize::from(self.format == Format::Json)..]
    }

    fn under_heading(&mut self, cells: &[Cell]) -> String {
        let (header, mut text) = (self.header(cells, &[]), String::new());
        if header != self.header {
            text.extend([if self.header.is_empty() { "" } else { "\n" }, &header]);
            self.header = header;
        }
        self.line(&[], cells, &mut text);
        text
    }

    fn line(&self, keys: &[String], cells: &[Cell], text: &mut String) {
        match self.format {
            Format::Table => text.extend(self.aligned.as_ref().map(|aligned| aligned.line(cells))),
            Format::Csv => lines::delimited(cells, ',', text),
            Format::Tsv => lines::delimited(cells, '\t', text),
            Format::Json => lines::json(keys, cells, text),
            Format::Markdown => lines::markdown(&self.names, cells, text),
            Format::Latex => text.push_str(&latex::line(&self.names, cells)),
        }
    }

    /// What stands above a row with these `cells`, which are selected from the `whole` row.
    fn header(&self, cells: &[Cell], whole: &[Cell]) -> String {
        let mut names = String::new();
        self.line(&[], &Vec::from_iter(self.names.iter().map(|name| name.as_str().into())), &mut names);
        let sides = |left: &'static str, right: &'static str| -> String {
            cells.iter().map(|cell| if matches!(cell, Cell::Text(_)) { left } else { right }).collect()
        };
        match (self.format, &self.aligned) {
            (_, Some(aligned)) => aligned.header(cells),
            (Format::Json, _) => "[".into(),
            (Format::Markdown, _) => format!("{names}{}|\n", sides("| --- ", "| ---: ")),
            (Format::Latex, _) => {
                latex::NEEDS.to_string() + &latex::top(&sides("l", "r"), &self.heads(whole))
            }
            _ => names,
        }
    }

    /// In LaTeX, above rows like this `whole` one.
    fn heads(&self, whole: &[Cell]) -> Vec<String> {
        let is_mplrs =
            self.columns.iter().zip(whole).any(|(name, cell)| name == "rule" && cell.to_string() == "mplrs");
        self.names.iter().map(|name| latex::head(name, self.layout, is_mplrs)).collect()
    }

    /// The [`end`](Self::end), or all that was kept for a page.
    #[doc(hidden)]
    pub fn rest(&self) -> String {
        let Some((heads, rows)) = self.kept.as_ref().filter(|kept| !kept.1.is_empty()) else {
            return self.end().into();
        };
        let keys =
            [self.layout.series, &["replicate", "budget", "check", "t", "size", "degree", "job", "time"]]
                .concat();
        latex::paged(&self.names, heads, rows, &keys, self.places.is_some())
    }

    /// What follows the last row.
    pub fn end(&self) -> &'static str {
        match (self.format, self.header.is_empty()) {
            (Format::Json, true) => "[]\n",
            (Format::Json, false) => "\n]\n",
            (Format::Latex, false) => latex::BOTTOM,
            _ => "",
        }
    }
}
