use gwalk::Result;

use crate::cli::console::Console;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{Seed, TreeArguments, cases, room};

/// Measure trees: height, width, leaves, largest degree, path length and the walk's maximum
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gwalk stats --law poisson -n 1e3..1e5 --replicates 100 --summary")]
pub struct Arguments {
    /// Give the mean of each measurement over the replicates
    #[arg(long)]
    summary: bool,

    /// Give the degree profile: how many nodes have each degree
    #[arg(long, conflicts_with = "summary")]
    profile: bool,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, trees) = (self.output.open(console)?, self.trees.trees(Seed::InRows, console)?);
        let room = room(&trees, &[]);
        if self.summary {
            output.check_drawable(0, 6 * trees.laws().len())?;
            return output.stream(room, |emit| trees.stats_summary(&console.progress, emit));
        }
        output.check_drawable(trees.count(), cases(&trees))?;
        if self.profile {
            return output.stream(room, |emit| trees.profiles(emit));
        }
        output.stream(room, |emit| trees.stats(&console.progress, emit))
    }
}
