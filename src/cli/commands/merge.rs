use std::path::PathBuf;

use gwalk::Result;
use gwalk::study::Merge;

use crate::cli::console::Console;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{cases, room};

/// Give the rows of a sweep from its checkpoint, once all shards are done
#[derive(clap::Args)]
#[command(after_help = "Example:
  gwalk sweep --law motzkin -n 1e9 -b 500 --seed 1 --checkpoint run --shard 0/2
  gwalk sweep --law motzkin -n 1e9 -b 500 --seed 1 --checkpoint run --shard 1/2
  gwalk merge run --out rows.csv")]
pub struct Arguments {
    /// One shared checkpoint directory, or several copied ones
    #[arg(value_name = "DIR", required = true)]
    directories: Vec<PathBuf>,

    /// Give a row for each law, size and budget, over the replicates
    #[arg(long)]
    summary: bool,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, merge) = (self.output.open(console)?, Merge::read(&self.directories)?);
        let (trees, budgets) = (merge.trees(), merge.budgets());
        if self.summary {
            return output.stream(room(trees, budgets), |emit| merge.for_each_summary(emit));
        }
        output.check_drawable(trees.count().saturating_mul(budgets.len() as u64), cases(trees))?;
        output.stream(room(trees, budgets), |emit| merge.for_each(emit))
    }
}
