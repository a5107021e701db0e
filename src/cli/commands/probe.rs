use std::path::PathBuf;

use gwalk::oracle::{Probe, ProbeCountRow, ProbeRow};
use gwalk::{Budget, Result, Rule};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::errors::refuse;
use crate::cli::output::OutputArguments;
use crate::cli::probing::ProbeArguments;

/// Estimate a search's size and restarts from a few of its nodes, before it is run
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk probe -b 50,5000 --seed 1 --sketch queens.sketch -- python3 examples/queens.py 13
  gwalk probe --lrs polytope.ine --sketch polytope.sketch

Each replicate makes a sketch: a tree of about the same size and shape, which takes little memory. Every command takes \
the saved sketches as its --tree. A small tree is searched whole, and its numbers are exact.")]
pub struct Arguments {
    /// Also estimate the restarts at these budgets
    #[arg(short, long = "budget", alias = "budgets", visible_alias = "maxc", value_name = "LIST", value_parser = counts::budgets)]
    budgets: Vec<List<Budget>>,

    /// Which jobs count: paper counts all, mplrs leaves out the leaves
    #[arg(long, default_value_t)]
    rule: Rule,

    /// How many independent sketches to make [default: 4, or 8 with --within or --time-limit]
    #[arg(long, value_name = "R", value_parser = counts::count)]
    replicates: Option<u64>,

    /// The seed [default: drawn and reported]
    #[arg(long, value_name = "S", value_parser = counts::count)]
    seed: Option<u64>,

    /// Probe only below the node with this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    root: Option<String>,

    /// Save the estimates of a job program's counts, as CSV or JSON
    #[arg(long, value_name = "FILE", conflicts_with = "lrs")]
    counts: Option<PathBuf>,

    #[command(flatten)]
    probe: ProbeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let output = self.output.open(console)?;
        let budgets = counts::joined(&self.budgets);
        output.check_columns::<ProbeRow>()?;
        Probe::check_budgets(&Budget::all_at(&budgets, 1))?;
        let counts = self.counts.as_ref().map(|path| output.beside::<ProbeCountRow>(path)).transpose()?;
        let Some(probed) = self.probe.probe(self.seed, self.replicates, self.root.as_deref(), console)?
        else {
            return refuse("name the search to probe: --lrs FILE, or -- PROGRAM");
        };
        if !budgets.is_empty() && probed.sketches().iter().any(gwalk::Tree::is_estimate) {
            console.notice(
                "only the size is unbiased: the restarts may be off by more than their interval shows",
            );
        }
        counts.map_or(Ok(()), |mut file| file.write(&probed.counts()).and_then(|()| file.finish()))?;
        output.finish_with(&probed.rows_by_rules(&budgets, self.rule)?)
    }
}
