//! Figures on their way to a file.

use std::path::{Path, PathBuf};

use gwalk::Result;
use gwalk::plot::{Figure, FigureFile, Width};
use gwalk::table::Table;

pub const WIDTH_HELP: &str =
    "The figure's width on paper: one or two columns (85 or 174 mm), or a length such as 120mm";

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FigureArguments {
    /// Also draw the result, as .svg, .pdf or .png
    #[arg(long, value_name = "FIGURE")]
    pub plot: Option<PathBuf>,

    #[arg(long, help = WIDTH_HELP, default_value = "two")]
    width: Width,
}

impl FigureArguments {
    pub fn open(&self) -> Result<Option<Drawing>> {
        self.plot.as_deref().map(|path| Drawing::open(path, self.width)).transpose()
    }
}

/// A figure's file, and how to draw it.
pub struct Drawing(FigureFile, Width);

impl Drawing {
    pub fn open(path: &Path, width: Width) -> Result<Self> {
        Ok(Self(FigureFile::open(path)?, width))
    }

    pub fn target(&self) -> Option<&Path> {
        self.0.target()
    }

    pub fn draw(self, tables: &[Table]) -> Result<()> {
        self.0.save(&Figure::new(tables, self.1)?)
    }
}
