//! From tables to a finished drawing.

use std::io::Read;
use std::path::Path;

use super::caption::caption;
use super::latex::latex;
use super::options::Options;
use super::page::Page;
use super::size::Width;
use super::text::{letters, prose};
use super::{amend, figures, layout, render};
use crate::file::extension;
use crate::limits::{MAX_DRAWN_ROWS, MAX_SERIES};
use crate::table::Table;
use crate::{Cure, Error, Result};

/// A finished drawing. Its four forms show the same thing, and the same tables give the same bytes.
#[derive(Clone, Debug)]
pub struct Figure {
    page: Page,
    svg: String,
    /// As markup.
    caption: String,
    warnings: Vec<String>,
    dpi: f64,
}

fn rows_of(tables: &[Table]) -> u64 {
    tables.iter().map(|table| table.rows().len() as u64).sum()
}

impl Figure {
    /// Draws what each table's columns call for. Tables of one kind share their panels; different kinds
    /// stand one above another.
    pub fn new(tables: &[Table], width: Width) -> Result<Self> {
        Self::with_options(tables, &Options { width, ..Options::default() })
    }

    /// As [`Figure::new`], with an author's own choices.
    pub fn with_options(tables: &[Table], options: &Options) -> Result<Self> {
        options.check()?;
        Self::check_size(rows_of(tables), 0)?;
        let charts = amend::amended(figures::charts(tables, options)?, options)?;
        let caption = caption(&charts);
        let mut warnings = Vec::from_iter(charts.iter().flat_map(|chart| chart.warnings.clone()));
        let (page, hides_data) = layout::draw(&charts, if options.notes { &caption } else { "" }, options)?;
        warnings.extend(
            hides_data.then(|| "the legend covers some of the data, since no corner is empty".into()),
        );
        Ok(Self { svg: render::svg(&page), page, caption, warnings, dpi: options.dpi })
    }

    /// Reads one more `saved` table for a figure that has the `others`, unless they would be too many rows.
    #[doc(hidden)]
    pub fn read_table(saved: impl Read, others: &[Table]) -> Result<Table> {
        Table::read_checked(saved, |rows| match rows_of(others) + rows > MAX_DRAWN_ROWS {
            true => {
                Err(Error::Limit(format!("a figure takes at most {MAX_DRAWN_ROWS} rows, and these are more"))
                    .cured_by(Cure::Summary))
            }
            false => Ok(()),
        })
    }

    /// Refuses a figure of too many `rows` or `series`, so that a program can ask before it makes them.
    #[doc(hidden)]
    pub fn check_size(rows: u64, series: usize) -> Result<()> {
        let beyond = |what: String| Error::Limit(format!("a figure takes at most {what}"));
        match (rows > MAX_DRAWN_ROWS, series > MAX_SERIES) {
            (true, _) => Err(beyond(format!("{MAX_DRAWN_ROWS} rows, not {rows}")).cured_by(Cure::Summary)),
            (_, true) => {
                Err(beyond(format!("{MAX_SERIES} series, not {series}; draw fewer cases at a time")))
            }
            _ => Ok(()),
        }
    }

    /// SVG, with the type as outlines.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// A vector PDF, with real text in embedded subsets of its fonts.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        render::pdf(&self.page)
    }

    /// A PNG, of 300 dots an inch unless the [options](Options::dpi) ask for others.
    pub fn png(&self) -> Result<Vec<u8>> {
        render::png(&self.page, self.dpi)
    }

    /// A `tikzpicture` to `\input`, whose text and mathematics the document sets.
    pub fn tikz(&self) -> String {
        render::tikz(&self.page)
    }

    /// The sentences that say what its markers, bars and lines are.
    pub fn caption(&self) -> String {
        prose(&letters(&self.caption))
    }

    /// The same as LaTeX.
    pub fn latex_caption(&self) -> String {
        latex(&letters(&self.caption))
    }

    /// The content of a file for the caption: LaTeX if `path` ends in `.tex`, and else plain text.
    pub fn caption_for(&self, path: &Path) -> String {
        (if extension(path) == "tex" { self.latex_caption() } else { self.caption() }) + "\n"
    }

    /// What its author should know, such as that a panel is empty or a case is left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
