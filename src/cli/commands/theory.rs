use gwalk::study::notes;
use gwalk::table::Room;
use gwalk::theory::{self, Distribution, DistributionRow, Method, RestartsRow, TheoryRow};
use gwalk::{Budget, Law, Result, Rule};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::output::OutputArguments;
use crate::cli::trees::{LAW_HELP, Laws};

/// Compute a job's mean size μ_b, and the moments or the whole law of the restarts, exactly
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk theory --law catalan --law harmonic:10 -b 1..1e15
  gwalk theory --law harmonic:10 -n 1e5 -b 30..30000
  gwalk theory --law poisson -n 1e6 -b n/2 --distribution --plot law.pdf")]
pub struct Arguments {
    #[arg(long = "law", value_name = "L", help = LAW_HELP, value_parser = Law::list, required = true)]
    laws: Vec<Laws>,

    /// Budgets, up to 1e15: 50,500 or 1e2..1e6 or 1e2..1e6:17; with -n also rules such as n/100
    #[arg(short, long = "budget", alias = "budgets", value_name = "LIST", required = true, value_parser = counts::budgets)]
    budgets: Vec<List<Budget>>,

    /// Also give the exact mean, spread and skewness of the restarts in trees of these sizes, up to 1e15
    #[arg(short = 'n', long = "size", value_name = "LIST", value_parser = counts::sizes)]
    sizes: Vec<List>,

    /// Give the probability of each number of restarts instead, and its upper tail
    #[arg(long, requires = "sizes", conflicts_with = "method")]
    distribution: bool,

    /// Which jobs are restarts: paper counts all, mplrs leaves out the leaves
    #[arg(long, default_value_t, requires = "sizes")]
    rule: Rule,

    /// auto, dp (dynamic programming, for moderate b) or contour (any b)
    #[arg(long, default_value_t)]
    method: Method,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let laws = self.laws.concat();
        let (output, budgets, sizes) =
            (self.output.open(console)?, counts::joined(&self.budgets), counts::joined(&self.sizes));
        output.check_drawable((laws.len() * budgets.len() * sizes.len().max(1)) as u64, laws.len())?;
        console.notices(notes::on_request(&laws, &sizes)?);
        if sizes.is_empty() {
            output.check_columns::<TheoryRow>()?;
            let budgets = Budget::all_fixed(&budgets, "no -n is given")?;
            let tables =
                laws.iter().map(|law| theory::mu_table(law, &budgets, self.method, &console.progress));
            return output.finish_with(&tables.collect::<Result<Vec<_>>>()?.concat());
        }
        if self.distribution {
            output.check_columns::<DistributionRow>()?;
            let all = theory::distributions(&laws, &sizes, &budgets, self.rule, &console.progress)?;
            console.notices(notes::on_distributions(&all));
            output.check_drawable(all.iter().map(|one| one.rows().len() as u64).sum(), all.len())?;
            let largest = sizes.iter().copied().max().unwrap_or(1);
            let mut rows = all.iter().flat_map(Distribution::rows).peekable();
            return output.stream(Room::new(&laws, largest, &Budget::all_at(&budgets, largest)), |emit| {
                while rows.peek().is_some() {
                    emit(&Vec::from_iter(rows.by_ref().take(1 << 13)))?;
                }
                Ok(())
            });
        }
        output.check_columns::<RestartsRow>()?;
        let table =
            |law| theory::restarts_by_rules(law, &sizes, &budgets, self.rule, self.method, &console.progress);
        let rows = laws.iter().map(table).collect::<Result<Vec<_>>>()?.concat();
        console.notices(notes::on_exact(&rows));
        output.finish_with(&rows)
    }
}
