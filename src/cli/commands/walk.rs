use gwalk::study::Outline;
use gwalk::{Budget, Result};

use crate::cli::console::Console;
use crate::cli::counts;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{Seed, TreeArguments};

/// List a small tree's walk node by node, or a large one's range in runs of steps
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk walk --law geometric -n 30 --seed 1 -b 8 --plot jobs.svg
  gwalk walk --law harmonic:10 -n 1e8 --points 500 --plot excursion.png")]
pub struct Arguments {
    /// List every node, with its job at this budget; for up to 1e6 nodes, or 2000 in a figure
    #[arg(short, long, value_name = "B")]
    budget: Option<Budget>,

    /// Give the walk's range in this many runs of steps [default: 1000, for trees above 500 nodes]
    #[arg(long, value_name = "K", conflicts_with = "budget", value_parser = counts::count)]
    points: Option<u64>,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, trees) = (self.output.open(console)?, self.trees.trees(Seed::NotInRows, console)?);
        if self.output.figure.plot.is_some() {
            Outline::check_drawable(&trees, self.budget.as_ref().map(|budget| budget.at(1)), self.points)?;
        }
        match trees.outline_by_rule(self.budget.as_ref(), self.points, &console.progress)? {
            Outline::Nodes(rows) => output.finish_with(&rows),
            Outline::Envelope(rows) => output.finish_with(&rows),
        }
    }
}
