//! Figures for papers, from [`Table`]s of results. They need no system fonts or libraries.
//!
//! ```
//! use gwalk::plot::{Figure, Width};
//! use gwalk::study::{Sweep, Trees};
//!
//! let trees = Trees::sampled(&["catalan".parse()?], &[1_000_000], 1, 0..1)?;
//! let rows = Sweep::new(trees, &[10, 100, 1000])?.rows()?;
//! let figure = Figure::new(&[gwalk::table::Table::of(&rows)], Width::ONE_COLUMN)?;
//! assert!(figure.pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), gwalk::Error>(())
//! ```

mod axis;
mod backend;
mod chart;
mod data;
mod figures;
mod layout;
mod marks;
mod text;
mod theme;

use std::io;
use std::path::Path;
use std::str::FromStr;

use resvg::{tiny_skia, usvg};

use crate::error::quoted;
use crate::file::{Sink, extension};
use crate::limits::{MAX_DRAWN_ROWS, MAX_SERIES};
use crate::table::Table;
use crate::{Error, Result};

const PNG_DPI: f64 = 300.0;

/// A figure's width on paper. Type is 10 pt at that size, and its scripts 8 pt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width(f64);

impl Width {
    /// 85 mm.
    pub const ONE_COLUMN: Self = Self(85.0);
    /// 174 mm.
    pub const TWO_COLUMNS: Self = Self(174.0);

    /// From 70 to 400 mm.
    pub fn millimetres(width: f64) -> Result<Self> {
        let fault = || Error::Limit(format!("a figure can be 70 to 400 mm wide, not {width} mm"));
        (70.0..=400.0).contains(&width).then_some(Self(width)).ok_or_else(fault)
    }
}

/// `one` or `two` columns (also `1` and `2`), or a length such as `120mm`, `12cm`, `4.5in` or `345pt`.
impl FromStr for Width {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let units = [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.27), ("", 1.0)];
        match text.trim().to_lowercase().as_str() {
            "one" | "1" | "single" => Ok(Self::ONE_COLUMN),
            "two" | "2" | "double" => Ok(Self::TWO_COLUMNS),
            length => {
                let parse = |(unit, scale): (&str, f64)| {
                    Some(length.strip_suffix(unit)?.trim().parse::<f64>().ok()? * scale)
                };
                let fault = || {
                    Error::Argument(format!(
                        "{} is not a width; use one, two, or a length such as 120mm",
                        quoted(text)
                    ))
                };
                Self::millimetres(units.into_iter().find_map(parse).ok_or_else(fault)?)
            }
        }
    }
}

/// A finished drawing. Its three forms show the same thing, and the same tables give the same bytes.
#[derive(Clone, Debug)]
pub struct Figure(String);

impl Figure {
    /// Draws what each table's columns call for. Tables of one kind share their panels; different kinds
    /// stand one above another.
    pub fn new(tables: &[Table], width: Width) -> Result<Self> {
        layout::draw(&figures::charts(tables)?, width.0 * 72.0 / 25.4).map(Self)
    }

    /// Refuses a figure of too many `rows` or `series`, so that a program can ask before it makes them.
    pub fn check_size(rows: u64, series: usize) -> Result<()> {
        let cause = match (rows > MAX_DRAWN_ROWS, series > MAX_SERIES) {
            (true, _) => format!("{MAX_DRAWN_ROWS} rows, not {rows}; draw a summary, or fewer cases"),
            (_, true) => format!("{MAX_SERIES} series, not {series}; draw fewer cases at a time"),
            _ => return Ok(()),
        };
        Err(Error::Limit(format!("a figure takes at most {cause}")))
    }

    /// SVG, with the type as outlines.
    pub fn svg(&self) -> &str {
        &self.0
    }

    /// A vector PDF.
    pub fn pdf(&self) -> Result<Vec<u8>> {
        let page = svg2pdf::PageOptions { dpi: 96.0 };
        svg2pdf::to_pdf(&self.parse()?, svg2pdf::ConversionOptions::default(), page).map_err(failure)
    }

    /// A PNG of 300 dots an inch.
    pub fn png(&self) -> Result<Vec<u8>> {
        let (tree, scale) = (self.parse()?, (PNG_DPI / 96.0) as f32);
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|side| (side * scale).round() as u32);
        let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failure("it is too large"))?;
        pixels.fill(tiny_skia::Color::WHITE);
        resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());

        let (mut bytes, per_metre) = (Vec::new(), (PNG_DPI / 0.0254).round() as u32);
        let mut encoder = png::Encoder::new(&mut bytes, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Default);
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }));
        let opaque: Vec<u8> =
            pixels.pixels().iter().flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
        encoder.write_header().and_then(|mut writer| writer.write_image_data(&opaque)).map_err(failure)?;
        Ok(bytes)
    }

    /// Writes a `.svg`, `.pdf` or `.png` file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        FigureFile::open(path.as_ref())?.save(self)
    }

    fn parse(&self) -> Result<usvg::Tree> {
        usvg::Tree::from_str(&self.0, &usvg::Options::default()).map_err(failure)
    }
}

type Encode = fn(&Figure) -> Result<Vec<u8>>;

/// A figure's file, opened before the work so that a bad name is refused early.
#[derive(Debug)]
pub struct FigureFile {
    sink: Sink,
    encode: Encode,
}

impl FigureFile {
    fn encoder(path: &Path) -> Option<Encode> {
        match extension(path).as_str() {
            "svg" => Some(|figure| Ok(figure.svg().into())),
            "pdf" => Some(Figure::pdf),
            "png" => Some(Figure::png),
            _ => None,
        }
    }

    /// Whether `path` ends in `.svg`, `.pdf` or `.png`.
    pub fn takes(path: &Path) -> bool {
        Self::encoder(path).is_some()
    }

    /// Fails unless it [takes](Self::takes) `path`, and can write there.
    pub fn open(path: &Path) -> Result<Self> {
        let fault = || {
            Error::Argument(format!(
                "{} names no kind of figure; end it in .svg, .pdf or .png",
                path.display()
            ))
        };
        Ok(Self { encode: Self::encoder(path).ok_or_else(fault)?, sink: Sink::open(Some(path))? })
    }

    /// As [`Sink::target`].
    pub fn target(&self) -> Option<&Path> {
        self.sink.target()
    }

    /// Writes `figure`, whole or not at all.
    pub fn save(self, figure: &Figure) -> Result<()> {
        self.sink.finish_with(&(self.encode)(figure)?)
    }
}

fn failure(cause: impl std::fmt::Display) -> Error {
    io::Error::other(format!("the figure cannot be drawn: {cause}")).into()
}

#[cfg(test)]
mod tests;
