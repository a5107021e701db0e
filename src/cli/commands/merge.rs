use std::path::PathBuf;

use gwalk::study::notes::Gaps;
use gwalk::study::{Checkpoint, Manifest, Merge, Shard};
use gwalk::{Cure, Result};

use crate::cli::console::Console;
use crate::cli::errors::refuse;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{cases, room};

/// Give the rows of a sweep from its checkpoint, once all its parts on a cluster are done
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
        let output = self.output.open(console)?;
        let merge = match Merge::read_with_progress(&self.directories, &console.progress) {
            Err(error) if error.cure() == Some(Cure::FinishShards) => {
                return refuse(format!("{}. To finish them, run{}", error.cause(), self.commands()?));
            }
            merge => merge?,
        };
        let (trees, budgets) =
            (merge.trees(), &Vec::from_iter(merge.budgets().iter().map(|&budget| budget.into())));
        let mut gaps = Gaps::default();
        if self.summary {
            output.stream(room(trees, budgets), |emit| {
                merge.for_each_summary(|rows| emit(gaps.see_summary(rows)))
            })?;
        } else {
            output.check_drawable(trees.count().saturating_mul(budgets.len() as u64), cases(trees))?;
            output.stream(room(trees, budgets), |emit| merge.for_each(|rows| emit(gaps.see(rows))))?;
        }
        console.notices(gaps.notes());
        Ok(())
    }

    /// Those that finish the first few unfinished shards, each on a new line.
    fn commands(&self) -> Result<String> {
        const SHOWN: usize = 10;
        let (missing, directory) =
            (Merge::unfinished(&self.directories)?, self.directories[0].display().to_string());
        let sweep =
            Checkpoint::new(&self.directories[0]).manifest()?.as_ref().map(command).unwrap_or_default();
        let directory = word(&directory);
        let line = |shard: &Shard| {
            format!("\n  {sweep} --checkpoint {directory} --shard {}/{}", shard.index(), shard.count())
        };
        let more = (missing.len() > SHOWN)
            .then(|| format!("\n  and likewise for the other {}", missing.len() - SHOWN));
        Ok(missing.iter().take(SHOWN).map(line).chain(more).collect())
    }
}

/// As a shell must be given it.
fn word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "/._-:,=+".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// The command line of the sweep, without its checkpoint and shard.
fn command(sweep: &Manifest) -> String {
    let list = |values: &[u64]| values.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
    let sizes = list(&sweep.sizes);
    let replicates = match (sweep.replicates.start, sweep.replicates.end) {
        (0, 1) => String::new(),
        (0, count) => format!(" --replicates {count}"),
        (start, end) if end.wrapping_sub(start) == 1 => format!(" --replicate {start}"),
        (start, end) => format!(" --replicate {start} --replicates {}", end.saturating_sub(start)),
    };
    let (laws, budgets, rule, seed) = (
        Vec::from_iter(sweep.laws.iter().map(|law| word(law))).join(" --law "),
        word(&sweep.typed_budgets().join(",")),
        sweep.rule,
        sweep.seed,
    );
    format!("gwalk sweep --law {laws} -n {sizes} -b {budgets} --rule {rule} --seed {seed}{replicates}")
}
