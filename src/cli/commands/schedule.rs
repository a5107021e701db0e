use std::path::PathBuf;

use gwalk::study::{Detail, Run, Schedule, ScheduleRow};
use gwalk::table::{Record, Room, Table};
use gwalk::{Budget, Result};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::master::{CostArguments, MasterArguments, draws_lists};
use crate::cli::output::{Output, OutputArguments};
use crate::cli::trees::{Seed, TreeArguments, cases, room};

/// Simulate a parallel search: its whole time, its idle time and its job list
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk schedule --law harmonic:10 -n 1e7 -b 10..1e5 --workers 16,256 --restart-cost 10
  gwalk schedule --law motzkin -n 1e6 -b 500 --workers 16 --restart-cost 0 --plot list.png
  gwalk schedule --policy mplrs --tree run.lrs --workers 14 -b 200 --scale 10

The figure shows the job list if there is a trace or only one budget, and else efficiency against budget.")]
pub struct Arguments {
    /// Budgets: 50,500 or 1e2..1e6 or 1e2..1e6:17, or rules such as n/100 [default, for mplrs: 50]
    #[arg(short, long = "budget", alias = "budgets", visible_alias = "maxc", value_name = "LIST", value_parser = counts::budgets)]
    budgets: Vec<List<Budget>>,

    /// Save the list's length and the busy workers over time, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Give a row for each law, size, budget and number of workers, over the replicates
    #[arg(long, conflicts_with = "trace")]
    summary: bool,

    /// Make the trace a row for each job; for up to 1e6 nodes
    #[arg(long, requires = "trace")]
    every_job: bool,

    #[command(flatten)]
    master: MasterArguments,

    #[command(flatten)]
    cost: CostArguments,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, policy) = (self.output.open(console)?, self.master.policy()?);
        let budgets = self.master.policy.budget_rules(counts::joined(&self.budgets))?;
        let workers = self.master.workers();
        self.cost.costs().check()?;
        let trees = self.trees.trees(Seed::InRows, console)?;
        let policy = self.cost.complete(policy, &trees, console)?;
        let (room, runs) =
            (room(&trees, &budgets), trees.count().saturating_mul((budgets.len() * workers.len()) as u64));
        output.check_drawable(if self.summary { 0 } else { runs }, cases(&trees) * workers.len())?;
        let schedule =
            Schedule::by_rules(trees, &budgets, &workers, policy)?.with_progress(&console.progress);
        if self.summary {
            return output.stream(room, |emit| schedule.for_each_summary(emit));
        }
        let draws_lists =
            draws_lists(self.output.figure.plot.is_some(), self.trace.is_some(), budgets.len(), runs)?;
        if self.every_job {
            return self.detailed(&schedule.with_detail(Detail::Jobs), |run| &run.jobs, output, room);
        }
        if self.trace.is_some() || draws_lists {
            return self.detailed(&schedule.with_detail(Detail::Trace), |run| &run.trace, output, room);
        }
        output.stream(room, |emit| schedule.for_each(|run| emit(std::slice::from_ref(&run.row))))
    }

    fn detailed<R: Record + Sync>(
        &self,
        schedule: &Schedule,
        detail: fn(&Run) -> &[R],
        mut output: Output,
        room: Room,
    ) -> Result<()> {
        let mut trace = self.trace.as_ref().map(|path| output.beside::<R>(path)).transpose()?;
        let (figure, mut drawn) = (output.take_figure(), Vec::new());
        let mut report = output.report::<ScheduleRow>(Some(room))?;
        schedule.for_each(|run| {
            drawn.extend(figure.as_ref().map(|_| Table::of(detail(run))));
            trace.as_mut().map_or(Ok(()), |trace| trace.write(detail(run)))?;
            report.write(std::slice::from_ref(&run.row))
        })?;
        trace.map_or(Ok(()), |trace| trace.finish())?;
        report.finish()?;
        figure.map_or(Ok(()), |figure| figure.draw(&drawn))
    }
}
