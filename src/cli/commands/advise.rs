use std::path::PathBuf;

use gwalk::study::{AdviceRow, Advisor, CurveRow};
use gwalk::table::Table;
use gwalk::{Budget, Result};

use crate::cli::console::Console;
use crate::cli::master::{CostArguments, MasterArguments};
use crate::cli::output::OutputArguments;
use crate::cli::probing::ProbeArguments;
use crate::cli::trees::{Seed, TreeArguments, cases};

/// The flags that a probe has no use for.
const OF_OTHER_TREES: [&str; 10] =
    ["laws", "sizes", "tree", "name", "replicate", "stream", "tree_format", "columns", "root", "first_id"];

/// Find the budget that makes a parallel search most efficient
#[derive(clap::Args)]
#[command(
    mut_arg("laws", |arg| arg.required_unless_present_any(["tree", "lrs", "program"])),
    mut_arg("lrs", |arg| arg.conflicts_with_all(OF_OTHER_TREES)),
    mut_arg("program", |arg| arg.conflicts_with_all(OF_OTHER_TREES))
)]
#[command(after_help = "Examples:
  gwalk advise --law harmonic:10 -n 1e7 --workers 64 --restart-cost 20 --plot advice.pdf
  gwalk advise --lrs polytope.ine --policy mplrs --workers 62
  gwalk advise --workers 64 -- python3 examples/queens.py 13

A law's advice averages 4 to 100 trees, the more the smaller they are. The scaled budget that it is compared \
with has --scale 10 unless you give another. For mplrs it searches those of -maxc, -scale, -id and -maxd that you \
leave out.")]
pub struct Arguments {
    /// With --policy mplrs: keep its -maxc at this value, and search the other options
    #[arg(short, long, visible_alias = "maxc", value_name = "B")]
    budget: Option<Budget>,

    /// Save the curve behind the advice, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    curve: Option<PathBuf>,

    /// Simulate even the smallest budgets at the full size, however long that takes
    #[arg(long)]
    full_size: bool,

    #[command(flatten)]
    master: MasterArguments,

    #[command(flatten)]
    cost: CostArguments,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    probe: ProbeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (mut output, policy) = (self.output.open(console)?, self.master.policy()?);
        let saved = self.curve.as_ref().map(|path| output.beside::<CurveRow>(path)).transpose()?;
        let workers = self.master.workers();
        // Whatever can be refused is refused before a probe of minutes.
        Advisor::check(&workers, policy, self.budget.as_ref().map(|budget| budget.at(1)))?;
        self.cost.costs().check()?;
        output.check_columns::<AdviceRow>()?;
        let trees = match self.probe.probe(
            self.trees.seed,
            self.trees.replicates,
            self.trees.root.as_deref(),
            console,
        )? {
            Some(probed) => probed.trees(),
            None => self.trees.trees_by(Advisor::usual_trees, Seed::InRows, console)?,
        };
        let policy = self.cost.complete(policy, &trees, console)?;
        output.check_drawable(0, cases(&trees) * workers.len())?;
        let advisor = self
            .budget
            .into_iter()
            .try_fold(Advisor::new(trees, &workers, policy)?, Advisor::with_budget_rule)?;
        let advisor = if self.full_size { advisor.at_full_size() } else { advisor };
        let advice = advisor.with_progress(&console.progress).advise()?;
        let rows: Vec<AdviceRow> = advice.iter().map(|advice| advice.row.clone()).collect();
        let curve: Vec<CurveRow> = advice.iter().flat_map(|advice| advice.curve.clone()).collect();
        if curve.iter().any(|row| row.simulated_n < row.n) {
            console.notice(
                "budgets with a simulated_n below n are estimated; --full-size simulates them in full",
            );
        }

        let figure = output.take_figure();
        let mut report = output.report(None)?;
        report.write(&rows)?;
        report.aside(&curve)?;
        for advice in &advice {
            if advice.row.mplrs_flags.is_some() {
                report.conclude(&advice.to_string())?;
            }
        }
        report.finish()?;
        if let Some(mut saved) = saved {
            saved.write(&curve)?;
            saved.finish()?;
        }
        for advice in advice.iter().filter(|advice| advice.row.mplrs_flags.is_none()) {
            console.remark(&advice.to_string());
        }
        figure.map_or(Ok(()), |figure| figure.draw(&[Table::of(&curve)]))
    }
}
