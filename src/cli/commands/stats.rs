use gwalk::{Budget, Result};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::output::OutputArguments;
use crate::cli::trees::{Seed, TreeArguments, cases, room};

/// Measure trees: height, width, leaves, largest degree, path length and the walk's maximum
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gwalk stats --law poisson -n 1e3..1e5 --replicates 100 --summary")]
pub struct Arguments {
    /// Also measure the tree of jobs at these budgets: its height, and the jobs that are cut
    #[arg(short, long = "budget", alias = "budgets", value_name = "LIST", value_parser = counts::budgets, conflicts_with = "profile")]
    budgets: Vec<List<Budget>>,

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
        let budgets = counts::joined(&self.budgets);
        let room = room(&trees, &budgets);
        if self.summary {
            output.check_drawable(0, (6 + 2 * budgets.len()) * trees.laws().len())?;
            return output
                .stream(room, |emit| trees.stats_summary_of_jobs(&budgets, &console.progress, emit));
        }
        output.check_drawable(trees.count().saturating_mul(budgets.len().max(1) as u64), cases(&trees))?;
        if self.profile {
            return output.stream(room, |emit| trees.profiles_with_progress(&console.progress, emit));
        }
        output.stream(room, |emit| trees.stats_of_jobs(&budgets, &console.progress, emit))
    }
}
