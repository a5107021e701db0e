use std::path::PathBuf;

use gwalk::study::notes::{self, Gaps};
use gwalk::study::{Checkpoint, Shard, Sweep};
use gwalk::{Budget, Error, Result, Rule};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::errors::refuse;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{Seed, TreeArguments, cases, room};

/// Count the restarts at each budget, beside their predicted number
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk sweep --law harmonic:10 -n 1e9 -b 50..500000 --plot restarts.pdf
  gwalk sweep --law catalan -n 1e6 -b 10,100 --replicates 1000 --summary")]
pub struct Arguments {
    /// Budgets, up to 1e15: 50,500 or 1e2..1e6 or 1e2..1e6:17, or rules such as n/100 or sqrt(n)
    #[arg(short, long = "budget", alias = "budgets", visible_alias = "maxc", value_name = "LIST", required = true, value_parser = counts::budgets)]
    budgets: Vec<List<Budget>>,

    /// Which jobs are restarts: paper counts all, mplrs leaves out the leaves
    #[arg(long, default_value_t)]
    rule: Rule,

    /// Give a row for each law, size and budget, over the replicates
    #[arg(long)]
    summary: bool,

    /// Record the work in this directory, and go on from what is there
    #[arg(long, value_name = "DIR", conflicts_with = "tree")]
    checkpoint: Option<PathBuf>,

    /// On a cluster: do only part I of K, counted from 0; auto asks Slurm or mpirun. `gwalk merge` gives the
    /// rows
    #[arg(long, value_name = "I/K|auto", requires = "checkpoint")]
    shard: Option<Shard>,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(mut self, console: &Console) -> Result<()> {
        if self.shard.is_some() && self.trees.seed.is_none() {
            return refuse("all shards must make the same trees; give each the same --seed");
        }
        if self.shard.is_some() && (self.output.out.is_some() || self.output.figure.plot.is_some()) {
            return refuse("a shard gives no rows; give --out and --plot to `gwalk merge`");
        }
        let checkpoint = self.checkpoint.as_ref().map(Checkpoint::new);
        if let (Some(checkpoint), None) = (&checkpoint, self.trees.seed) {
            self.trees.seed = checkpoint
                .seed()?
                .inspect(|seed| console.notice(format_args!("going on with the checkpoint's seed, {seed}")));
        }
        let (output, budgets) = (self.output.open(console)?, counts::joined(&self.budgets));
        let trees = self.trees.trees(Seed::InRows, console)?;
        let mut sweep =
            Sweep::by_rules(trees.clone(), &budgets)?.with_rule(self.rule).with_progress(&console.progress);
        if let Some(checkpoint) = checkpoint {
            sweep = sweep.with_checkpoint(checkpoint);
            console.expect_result();
            crate::cli::signals::cancel(&console.progress)?;
        }
        let (room, mut gaps) = (room(&trees, &budgets), Gaps::default());
        console.notices(notes::on_given(&trees));
        let done = if let Some(shard) = self.shard {
            let (index, count, threads) = (shard.index(), shard.count(), rayon::current_num_threads());
            console.notice(format_args!(
                "shard {index}/{count}, threads {threads}; `gwalk merge` gives the rows when all are done"
            ));
            sweep.run_shard(shard)
        } else if self.summary {
            output.check_drawable((trees.sizes().count() * budgets.len()) as u64, cases(&trees))?;
            output.stream(room, |emit| sweep.for_each_summary(|rows| emit(gaps.see_summary(rows))))
        } else {
            output.check_drawable(trees.count().saturating_mul(budgets.len() as u64), cases(&trees))?;
            output.stream(room, |emit| sweep.for_each(|rows| emit(gaps.see(rows))))
        };
        console.notices(gaps.notes());
        if matches!(done, Err(Error::Cancelled)) {
            console.notice("the work so far is saved; the same command goes on from there");
        }
        done
    }
}
