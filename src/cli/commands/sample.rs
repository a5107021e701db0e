use std::io::IsTerminal;
use std::path::PathBuf;

use gwalk::file::Sink;
use gwalk::formats::{self, Format};
use gwalk::study::Outline;
use gwalk::{Budget, Progress, Result};

use crate::cli::console::Console;
use crate::cli::errors::refuse;
use crate::cli::output::FigureArguments;
use crate::cli::trees::{Seed, TreeArguments};

/// Write trees out, at any size; with --tree, convert one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk sample --law catalan -n 20 --replicates 3
  gwalk sample --law poisson -n 1000 --seed 1 --as newick --out tree.nwk")]
pub struct Arguments {
    /// degrees, walk, depths, parents, edges, newick, graphml or dot [default: what --out ends in, or else
    /// degrees]
    #[arg(long = "as", value_name = "FORMAT")]
    written_as: Option<Format>,

    /// Colour the nodes in the figure by their jobs at this budget
    #[arg(short, long, value_name = "B", requires = "plot")]
    budget: Option<Budget>,

    #[command(flatten)]
    trees: TreeArguments,

    /// Write to this file, whole or not at all; gzipped if it ends in .gz
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    out: Option<PathBuf>,

    #[arg(long, hide = true)]
    format: Option<String>,

    #[command(flatten)]
    figure: FigureArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        if self.format.is_some() {
            return refuse(
                "sample writes trees, not rows; choose their format with --as, or get rows from `gwalk walk`",
            );
        }
        let format =
            self.written_as.or(self.out.as_deref().and_then(Format::written_to)).unwrap_or(Format::Degrees);
        let (mut sink, figure) = (Sink::open(self.out.as_deref())?, self.figure.open(console)?);
        console.expect_result();
        let trees = self.trees.trees(Seed::NotInRows, console)?;
        if trees.count() > 1 && !format.holds_several() {
            return refuse(format!(
                "a file of {format} holds one tree, not {}; write one at a time, or use newick",
                trees.count()
            ));
        }
        figure.as_ref().map_or(Ok(()), |_| {
            Outline::check_drawable(&trees, self.budget.as_ref().map(|budget| budget.at(1)), None)
        })?;
        let outline = figure
            .as_ref()
            .map(|_| trees.outline_by_rule(self.budget.as_ref(), None, &console.progress))
            .transpose()?;
        // The bar would cut into the text on a terminal.
        let unwatched = Progress::default();
        let progress = if sink.target().is_none() && std::io::stdout().is_terminal() {
            &unwatched
        } else {
            &console.progress
        };
        let written = trees
            .iter()
            .try_for_each(|tree| formats::write_with_progress(&tree?, format, &mut sink, progress));
        console.outlives(written.and_then(|()| sink.commit()))?;
        figure.zip(outline).map_or(Ok(()), |(figure, outline)| figure.draw(&[outline.table()]))
    }
}
