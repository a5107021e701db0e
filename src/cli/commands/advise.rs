use std::path::PathBuf;

use gwalk::Result;
use gwalk::study::{AdviceRow, Advisor, CurveRow};
use gwalk::table::Table;

use super::schedule::CrewArguments;
use crate::cli::console::Console;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{Seed, TreeArguments, cases};

/// Find the budget that makes a parallel search most efficient
#[derive(clap::Args)]
#[command(after_help = "Example:
  gwalk advise --law harmonic:10 -n 1e7 --workers 64 --restart-cost 20 --plot advice.pdf

A law's advice averages 4 to 100 trees, the more the smaller they are. The scaled budget that it is compared \
with has --scale 10 unless you give another.")]
pub struct Arguments {
    /// Save the curve behind the advice, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    curve: Option<PathBuf>,

    /// Simulate even the smallest budgets at the full size, however long that takes
    #[arg(long)]
    full_size: bool,

    #[command(flatten)]
    crew: CrewArguments,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(mut self, console: &Console) -> Result<()> {
        let (mut output, policy) = (self.output.open(console)?, self.crew.policy()?);
        let saved = self.curve.as_ref().map(|path| output.beside::<CurveRow>(path)).transpose()?;
        if self.trees.replicate.is_none() {
            self.trees.replicates.get_or_insert(Advisor::usual_replicates(self.trees.largest_size()));
        }
        let (trees, workers) = (self.trees.trees(Seed::InRows, console)?, self.crew.workers());
        output.check_drawable(0, cases(&trees) * workers.len())?;
        let advisor = Advisor::new(trees, &workers, policy)?;
        let advisor = if self.full_size { advisor.at_full_size() } else { advisor };
        let advice = advisor.with_progress(&console.progress).advise()?;
        let (rows, curves): (Vec<AdviceRow>, Vec<_>) =
            advice.into_iter().map(|advice| (advice.row, advice.curve)).unzip();
        let curve = curves.concat();
        if curve.iter().any(|row| row.simulated_n < row.n) {
            console.notice("budgets with a simulated_n below n are estimated by scaling; --full-size simulates them in full");
        }

        let figure = output.take_figure();
        let mut report = output.report(None);
        report.write(&rows)?;
        report.aside(&curve)?;
        report.finish()?;
        if let Some(mut saved) = saved {
            saved.write(&curve)?;
            saved.finish()?;
        }
        rows.iter().for_each(|row| console.remark(&sentence(row)));
        figure.map_or(Ok(()), |figure| figure.draw(&[Table::of(&curve)]))
    }
}

fn sentence(row: &AdviceRow) -> String {
    let AdviceRow { workers, budget, budget_low, budget_high, scaled_budget, .. } = row;
    let (fixed, scaled) = (100.0 * row.efficiency, 100.0 * row.scaled_efficiency);
    format!(
        "With {workers} workers, use b = {budget}: it is {fixed:.1}% efficient, and {budget_low} to {budget_high} are within 1% \
         of that. A scaled budget around {scaled_budget} is {scaled:.1}% efficient."
    )
}
