//! A figure's file.

use std::path::Path;

use super::figure::Figure;
use crate::file::{Sink, extension};
use crate::{Error, Result};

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
            "tikz" => Some(|figure| Ok(figure.tikz().into())),
            _ => None,
        }
    }

    /// Whether `path` ends in `.svg`, `.pdf`, `.png` or `.tikz`.
    pub fn takes(path: &Path) -> bool {
        Self::encoder(path).is_some()
    }

    /// Fails unless it [takes](Self::takes) `path`, and can write there.
    pub fn open(path: &Path) -> Result<Self> {
        let fault = || {
            Error::Argument(format!(
                "{} names no kind of figure; end it in .svg, .pdf, .png or .tikz",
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

impl Figure {
    /// Writes a `.svg`, `.pdf`, `.png` or `.tikz` file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        FigureFile::open(path.as_ref())?.save(self)
    }
}
