//! Figures on their way to a file.

use std::path::{Path, PathBuf};

use gwalk::Result;
use gwalk::plot::{Figure, Width};
use gwalk::table::Table;

use crate::cli::refuse;
use gwalk::file::{Sink, extension};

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
    pub fn open(&self) -> Result<Option<FigureFile>> {
        self.plot.as_deref().map(|path| FigureFile::open(path, self.width)).transpose()
    }
}

type Encode = fn(&Figure) -> Result<Vec<u8>>;

pub fn encoder(path: &Path) -> Option<Encode> {
    match extension(path).as_str() {
        "svg" => Some(|figure| Ok(figure.svg().into())),
        "pdf" => Some(Figure::pdf),
        "png" => Some(Figure::png),
        _ => None,
    }
}

pub struct FigureFile {
    pub sink: Sink,
    encode: Encode,
    width: Width,
}

impl FigureFile {
    pub fn open(path: &Path, width: Width) -> Result<Self> {
        let Some(encode) = encoder(path) else {
            return refuse(format!(
                "{} names no kind of figure; end it in .svg, .pdf or .png",
                path.display()
            ));
        };
        Ok(Self { sink: Sink::open(Some(path))?, encode, width })
    }

    pub fn draw(self, tables: &[Table]) -> Result<()> {
        let figure = Figure::new(tables, self.width)?;
        self.save(&figure)
    }

    /// For a figure that is already laid out.
    pub fn save(self, figure: &Figure) -> Result<()> {
        self.sink.finish_with(&(self.encode)(figure)?)
    }
}
