use std::path::PathBuf;

use gwalk::study::{Detail, Order, Policy, Run, Scaling, Schedule, ScheduleRow};
use gwalk::table::{Record, Room, Table};
use gwalk::{Result, Rule};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::errors::refuse;
use crate::cli::output::{Output, OutputArguments};
use crate::cli::trees::{Seed, TreeArguments, cases, room};

/// The most runs whose job lists fit one figure.
const MAX_DRAWN_RUNS: u64 = 16;

#[derive(clap::Args)]
#[command(next_help_heading = "The master and its workers")]
pub struct CrewArguments {
    /// Numbers of workers, up to 1e6
    #[arg(long, value_name = "LIST", required = true, value_parser = counts::list)]
    workers: Vec<List>,

    /// The time that a job takes to start, as a whole number of node evaluations
    #[arg(long, value_name = "R", value_parser = counts::count)]
    restart_cost: u64,

    /// Which job goes next: stack takes the newest, queue the oldest
    #[arg(long, default_value_t)]
    order: Order,

    /// Which returned nodes are listed: paper lists all, mplrs leaves out the leaves
    #[arg(long, default_value_t)]
    rule: Rule,

    /// Multiply the budget by S while the list is long, and divide it by S while it is short
    #[arg(long, value_name = "S", value_parser = counts::count)]
    scale: Option<u64>,

    /// The list is short below A times the workers
    #[arg(long, value_name = "A", requires = "scale", default_value_t = 1.0)]
    low: f64,

    /// The list is long above B times the workers
    #[arg(long, value_name = "B", requires = "scale", default_value_t = 3.0)]
    high: f64,
}

impl CrewArguments {
    pub fn workers(&self) -> Vec<u64> {
        counts::joined(&self.workers)
    }

    pub fn policy(&self) -> Result<Policy> {
        let mut policy = Policy::new(self.restart_cost);
        (policy.order, policy.rule) = (self.order, self.rule);
        policy.scaling = self.scale.map(|scale| Scaling::new(scale, self.low, self.high)).transpose()?;
        Ok(policy)
    }
}

/// Simulate the master and its workers: makespan, idle time and the job list
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk schedule --law harmonic:10 -n 1e7 -b 10..1e5 --workers 16,256 --restart-cost 10
  gwalk schedule --law motzkin -n 1e6 -b 500 --workers 16 --restart-cost 0 --plot list.png

The figure shows the job list if there is a trace or only one budget, and else efficiency against budget.")]
pub struct Arguments {
    /// Budgets: 50,500 or 1e2..1e6 or 1e2..1e6:17
    #[arg(short, long = "budget", alias = "budgets", value_name = "LIST", required = true, value_parser = counts::list)]
    budgets: Vec<List>,

    /// Save the list's length and the busy workers over time, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Make the trace a row for each job; for up to 1e6 nodes
    #[arg(long, requires = "trace")]
    every_job: bool,

    #[command(flatten)]
    crew: CrewArguments,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, policy) = (self.output.open(console)?, self.crew.policy()?);
        let (trees, budgets, workers) =
            (self.trees.trees(Seed::InRows, console)?, counts::joined(&self.budgets), self.crew.workers());
        let (room, runs) =
            (room(&trees, &budgets), trees.count().saturating_mul((budgets.len() * workers.len()) as u64));
        output.check_drawable(runs, cases(&trees) * workers.len())?;
        let schedule = Schedule::new(trees, &budgets, &workers, policy)?.with_progress(&console.progress);
        let drawn = self.output.figure.plot.is_some();
        if drawn && self.trace.is_some() && runs > MAX_DRAWN_RUNS {
            return refuse(format!(
                "a figure holds the job lists of {MAX_DRAWN_RUNS} runs, not {runs}; leave out --trace or --plot"
            ));
        }
        if self.every_job {
            return self.detailed(&schedule.with_detail(Detail::Jobs), |run| &run.jobs, output, room);
        }
        if self.trace.is_some() || drawn && budgets.len() == 1 && runs <= MAX_DRAWN_RUNS {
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
        let mut report = output.report::<ScheduleRow>(Some(room));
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
