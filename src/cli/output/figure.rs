//! Figures on their way to a file.

use std::path::{Path, PathBuf};

use gwalk::Result;
use gwalk::file::Sink;
use gwalk::plot::{Figure, FigureFile, Font, Options, Width};
use gwalk::table::Table;

use crate::cli::console::Console;
use crate::cli::errors::refuse;

pub const WIDTH_HELP: &str =
    "The figure's width on paper: one or two columns (85 or 174 mm), or 40mm to 400mm";

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FigureArguments {
    /// Also draw the result, as .svg, .pdf, .png or .tikz. Every option of `gwalk plot` works here too
    #[arg(long, value_name = "FIGURE")]
    pub plot: Option<PathBuf>,

    #[arg(long, help = WIDTH_HELP, default_value = "two")]
    width: String,

    #[command(flatten)]
    style: StyleArguments<true>,
}

impl FigureArguments {
    pub fn open<'a>(&self, console: &'a Console) -> Result<Option<Drawing<'a>>> {
        if self.plot.is_none() && self.style != StyleArguments::default() {
            return refuse("an option for a figure is given, but no figure; add --plot FIGURE");
        }
        self.width.parse::<Width>()?;
        self.plot.iter().for_each(|_| console.expect_result());
        self.plot.as_deref().map(|path| self.style.open(path, &self.width, console)).transpose()
    }
}

const PANELS: &str = "Each panel, or with b: before the value panel b alone (repeatable)";

// They are `HIDDEN` in the help of commands whose main work is not the figure.
#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "The figure")]
pub struct StyleArguments<const HIDDEN: bool> {
    /// How to draw a sweep: restarts against b, convergence against n, distribution over the replicates, or
    /// finite against b/n [default: by what varies]
    #[arg(long, hide = HIDDEN)]
    kind: Option<String>,

    /// Keep only these panels, such as b or a,c
    #[arg(long, hide = HIDDEN, value_name = "LETTERS")]
    panel: Vec<String>,

    /// The whole figure's height on paper, such as 60mm
    #[arg(long, hide = HIDDEN)]
    height: Option<String>,

    /// A line above the figure
    #[arg(long, hide = HIDDEN, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,

    /// top, right, inside or none [default: top, or an empty corner for a large legend]
    #[arg(long, hide = HIDDEN, value_name = "PLACE")]
    legend: Option<String>,

    /// Rename an entry of the legend, a part of one, or a note such as Bars; repeatable. An empty NEW leaves
    /// it out
    #[arg(long, hide = HIDDEN, value_name = "OLD=NEW", value_parser = label)]
    label: Vec<(String, String)>,

    /// Save the notes on markers, bars and lines as a caption; as LaTeX if FILE ends in .tex
    #[arg(long, hide = HIDDEN, value_name = "FILE")]
    caption: Option<PathBuf>,

    /// Set those notes in the figure
    #[arg(long, hide = HIDDEN)]
    notes: bool,

    /// The most columns of a histogram [default: by the sample's size and spread]
    #[arg(long, hide = HIDDEN, value_name = "K")]
    bins: Option<String>,

    /// The dots an inch of a PNG, from 30 to 2400 [default: 300]
    #[arg(long, hide = HIDDEN, value_name = "D")]
    dpi: Option<String>,

    /// The size of the type, from 5 to 24 [default: 10, or 8 below a width of 60mm]
    #[arg(long, hide = HIDDEN, value_name = "PT")]
    font_size: Option<String>,

    /// A .ttf or .otf file, in place of Libertinus Serif
    #[arg(long, hide = HIDDEN, value_name = "FILE")]
    font: Option<PathBuf>,

    /// Use greys alone
    #[arg(long, hide = HIDDEN, alias = "gray")]
    grey: bool,

    /// Read *italic*, _{subscript}, ^{superscript} and √{radicand} in your text, which is otherwise shown as
    /// typed
    #[arg(long, hide = HIDDEN)]
    markup: bool,

    /// The line above the panel
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "TEXT", allow_hyphen_values = true)]
    panel_title: Vec<String>,

    /// The label of the x axis
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "TEXT", allow_hyphen_values = true)]
    xlabel: Vec<String>,

    /// The label of the y axis
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "TEXT", allow_hyphen_values = true)]
    ylabel: Vec<String>,

    /// The ends of the x axis, of which one may be left out. Marks beyond them are clipped
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "A..B", allow_hyphen_values = true)]
    xlim: Vec<String>,

    /// The ends of the y axis
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "A..B", allow_hyphen_values = true)]
    ylim: Vec<String>,

    /// log or linear
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "SCALE")]
    xscale: Vec<String>,

    /// log or linear
    #[arg(long, hide = HIDDEN, help_heading = PANELS, value_name = "SCALE")]
    yscale: Vec<String>,
}

/// Splits at the first = that is not part of an entry such as `n = 1000` or `b=50`.
fn label(text: &str) -> std::result::Result<(String, String), &'static str> {
    let signs = Vec::from_iter(text.match_indices('=').map(|(at, _)| at));
    let follows_symbol = |at: usize| {
        text[..at].trim_end().rsplit([' ', ',']).next().is_some_and(|word| ["n", "b", "r"].contains(&word))
    };
    let at = signs.iter().find(|&&at| !follows_symbol(at)).or(signs.last()).ok_or("give OLD=NEW")?;
    Ok((text[..*at].trim().into(), text[at + 1..].trim().into()))
}

impl<const HIDDEN: bool> StyleArguments<HIDDEN> {
    pub fn open<'a>(&self, path: &Path, width: &str, console: &'a Console) -> Result<Drawing<'a>> {
        let mut options = Box::<Options>::default();
        for (name, values) in [
            ("width", &[width.into()][..]),
            ("kind", self.kind.as_slice()),
            ("panel", &self.panel),
            ("height", self.height.as_slice()),
            ("title", self.title.as_slice()),
            ("legend", self.legend.as_slice()),
            ("bins", self.bins.as_slice()),
            ("dpi", self.dpi.as_slice()),
            ("font-size", self.font_size.as_slice()),
            ("panel-title", &self.panel_title),
            ("xlabel", &self.xlabel),
            ("ylabel", &self.ylabel),
            ("xlim", &self.xlim),
            ("ylim", &self.ylim),
            ("xscale", &self.xscale),
            ("yscale", &self.yscale),
        ] {
            for value in values {
                options.set(name, value).or_else(|error| refuse(format!("--{name}: {error}")))?;
            }
        }
        (options.grey, options.markup, options.notes) = (self.grey, self.markup, self.notes);
        options.labels = self.label.clone();
        options.font = self.font.as_ref().map(Font::open).transpose()?;
        options.check()?;
        let caption =
            self.caption.as_ref().map(|path| Sink::open(Some(path)).map(|sink| (path.clone(), sink)));
        Ok(Drawing { file: FigureFile::open(path)?, caption: caption.transpose()?, options, console })
    }
}

/// A figure's files, and how to draw it.
pub struct Drawing<'a> {
    file: FigureFile,
    caption: Option<(PathBuf, Sink)>,
    options: Box<Options>,
    console: &'a Console,
}

impl Drawing<'_> {
    pub fn draw(self, tables: &[Table]) -> Result<()> {
        let figure = Figure::with_options(tables, &self.options)?;
        self.file.save(&figure)?;
        figure.warnings().iter().for_each(|warning| self.console.say(&format!("warning: {warning}")));
        let caption = Some(figure.caption()).filter(|caption| !caption.is_empty() && !self.options.notes);
        self.console.notices(caption.map(|caption| format!("for the caption: {caption}")));
        self.caption.map_or(Ok(()), |(path, sink)| sink.finish_with(figure.caption_for(&path).as_bytes()))
    }
}
