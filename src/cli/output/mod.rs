//! A command's results: its rows, any second table, and its figure.

mod brief;
mod figure;

use std::io::{IsTerminal, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use brief::Brief;
pub use figure::{Drawing, FigureArguments, StyleArguments, WIDTH_HELP};
use gwalk::Result;
use gwalk::file::{Sink, extension};
use gwalk::plot::{Figure, FigureFile};
use gwalk::table::{Encoder, Format, Record, Room, Table};

use super::console::{Console, columns, fit};
use super::errors::refuse;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArguments {
    /// Write the rows to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub out: Option<PathBuf>,

    /// csv, tsv or json, in full precision; table, markdown or latex, rounded [default: what --out ends in,
    /// or else table]
    #[arg(long)]
    format: Option<Format>,

    /// Give only these columns, in this order
    #[arg(long, value_name = "COLUMN,…", value_delimiter = ',')]
    select: Vec<String>,

    #[command(flatten)]
    pub figure: FigureArguments,
}

/// The open files of a command.
pub struct Output<'a> {
    console: &'a Console,
    format: Format,
    main: Sink,
    select: Vec<String>,
    figure: Option<Drawing<'a>>,
}

impl OutputArguments {
    pub fn open<'a>(&self, console: &'a Console) -> Result<Output<'a>> {
        let path = self.out.as_deref();
        if let Some(path) = path.filter(|path| FigureFile::takes(path)) {
            return refuse(format!("--out takes the rows; for a figure, give --plot {}", path.display()));
        }
        let (format, main) = (self.format.or(path.and_then(Format::of)), Sink::open(path)?);
        if let (None, Some(path)) = (format, path.filter(|_| main.target().is_some())) {
            let warning = format!(
                "warning: {} will be rounded text; for all digits end its name in .csv or .json, or give --format",
                path.display()
            );
            // Text is what these names ask for.
            if ["txt", "log"].contains(&extension(path).as_str()) {
                console.remark(&warning)
            } else {
                console.say(&warning)
            }
        }
        console.expect_result();
        let (format, select) = (format.unwrap_or(Format::Table), self.select.clone());
        Ok(Output { console, format, main, select, figure: self.figure.open(console)? })
    }
}

impl<'a> Output<'a> {
    /// Refuses, before the work, selected columns that the rows will lack.
    pub fn check_columns<R: Record>(&self) -> Result<()> {
        Encoder::new(self.format, R::COLUMNS).with_selection(&self.select).map(drop)
    }

    /// Refuses, before the work, a figure of too many `rows` or `series`.
    pub fn check_drawable(&self, rows: u64, series: usize) -> Result<()> {
        self.figure.as_ref().map_or(Ok(()), |_| Figure::check_size(rows, series))
    }

    /// For rows that would go to standard output, if something else takes that.
    pub fn move_to_standard_error(&mut self) {
        self.main = Sink::standard_error();
    }

    /// The figure, for a command that draws something other than its rows.
    pub fn take_figure(&mut self) -> Option<Drawing<'a>> {
        self.figure.take()
    }

    /// A second table's file. It is CSV unless its name asks for another format.
    pub fn beside<R: Record + Sync>(&self, path: &Path) -> Result<Report<'a, R>> {
        let sink = Sink::open(Some(path))?;
        self.console.expect_result();
        let format = Format::of(path).unwrap_or(Format::Csv);
        Output { console: self.console, format, main: sink, select: Vec::new(), figure: None }.report(None)
    }

    /// With a `room`, rows are written as they come. Without, they must come all at once.
    pub fn report<R: Record + Sync>(self, room: Option<Room>) -> Result<Report<'a, R>> {
        let is_seen = self.main.target().is_none() && std::io::stdout().is_terminal();
        let screen = is_seen.then(|| columns(terminal_size::terminal_size_of(std::io::stdout())));
        let (encoder, brief) = match &self.select[..] {
            [] => fitted::<R>(self.format, screen),
            select => (Encoder::new(self.format, R::COLUMNS).with_selection(select)?, None),
        };
        let has = |name: &&str| self.select.iter().any(|selected| selected == name);
        if R::COLUMNS.contains(&"exact_z")
            && ["expected", "sd", "z"].iter().any(has)
            && !self.select.iter().any(|name| name.starts_with("exact"))
        {
            self.console.notice(
                "expected, sd and z rest on the limit; the exact values are exact_mean, exact_sd and exact_z",
            );
        }
        let (encoder, drawn) = (encoder.with_room(room).with_page(), Table::new(R::COLUMNS));
        Ok(Report { encoder, brief, record: PhantomData, drawn, screen, is_closed: false, output: self })
    }

    /// Writes the rows that `produce` hands over, as they come.
    pub fn stream<R: Record + Sync>(
        self,
        room: Room,
        produce: impl FnOnce(&mut dyn FnMut(&[R]) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let mut report = self.report(Some(room))?;
        produce(&mut |rows| report.write(rows))?;
        report.finish()
    }

    /// Writes a whole table.
    pub fn finish_with<R: Record + Sync>(self, rows: &[R]) -> Result<()> {
        self.check_drawable(rows.len() as u64, 0)?;
        let mut report = self.report(None)?;
        report.write(rows)?;
        report.finish()
    }
}

/// On a `screen`, a wide table shows only its main columns.
fn fitted<R: Record>(format: Format, screen: Option<usize>) -> (Encoder, Option<Brief>) {
    match screen.zip(Brief::of(R::LAYOUT)).filter(|_| format == Format::Table) {
        Some((screen, brief)) => {
            (Encoder::new(format, &brief.names).with_screen(Some(screen.min(brief::WIDTH))), Some(brief))
        }
        None => (Encoder::new(format, R::COLUMNS).with_screen(screen), None),
    }
}

fn encoded<R: Record + Sync>(encoder: &mut Encoder, brief: Option<&Brief>, rows: &[R]) -> String {
    match brief {
        Some(brief) => {
            encoder.encode_cells(&Vec::from_iter(rows.iter().map(|row| brief.cells(&row.cells()))))
        }
        None => encoder.encode(rows),
    }
}

/// One table that is being written.
pub struct Report<'a, R> {
    output: Output<'a>,
    encoder: Encoder,
    brief: Option<Brief>,
    record: PhantomData<R>,
    screen: Option<usize>,
    drawn: Table,
    /// Whether its reader has gone, as `head` does.
    is_closed: bool,
}

impl<R: Record + Sync> Report<'_, R> {
    pub fn write(&mut self, rows: &[R]) -> Result<()> {
        if self.output.figure.is_some() {
            rows.iter().for_each(|row| self.drawn.push(row.cells()));
        }
        if self.is_closed {
            return Ok(());
        }
        let text = encoded(&mut self.encoder, self.brief.as_ref(), rows);
        self.put(&text)
    }

    fn put(&mut self, text: &str) -> Result<()> {
        let Output { console, main, .. } = &mut self.output;
        let mut write = || main.write_all(text.as_bytes()).and_then(|()| main.flush());
        let written = if self.screen.is_some() { console.under_bar(write) } else { write() };
        self.is_closed |= console.outlives(written.map_err(Into::into))?;
        Ok(())
    }

    /// Whether more can follow the rows: they are for people, and not in a file.
    fn takes_more(&self) -> bool {
        self.output.format == Format::Table && self.output.main.target().is_none()
    }

    /// Shows a second table below the first, or else with the notices.
    pub fn aside<S: Record + Sync>(&mut self, rows: &[S]) -> Result<()> {
        let screen = if self.takes_more() { self.screen } else { self.output.console.width() };
        let (mut encoder, brief) = fitted::<S>(Format::Table, screen);
        let text = encoded(&mut encoder, brief.as_ref(), rows);
        if self.takes_more() {
            return self.put(&format!("\n{text}"));
        }
        self.output.console.show_table(text.trim_end());
        Ok(())
    }

    /// Shows a sentence below the table, or else on standard error.
    pub fn conclude(&mut self, sentence: &str) -> Result<()> {
        if self.takes_more() {
            self.put(&format!("\n{}\n", fit(sentence, self.screen)))?;
        }
        if self.is_closed || !self.takes_more() {
            self.output.console.say(sentence);
        }
        Ok(())
    }

    /// The rows are safe before the figure is tried.
    pub fn finish(self) -> Result<()> {
        self.output.console.outlives(self.output.main.finish_with(self.encoder.rest().as_bytes()))?;
        self.output.figure.map_or(Ok(()), |figure| figure.draw(&[self.drawn]))
    }
}
