use std::ffi::OsString;
use std::path::PathBuf;

use gwalk::Result;
use gwalk::limits::MAX_PENDING;
use gwalk::oracle::{Program, Search, SearchRow, SearchTraceRow};
use gwalk::table::{Room, Table};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::master::{MasterArguments, draws_lists};
use crate::cli::output::OutputArguments;

/// Search a program's tree for real, in parallel, and time it
#[derive(clap::Args)]
#[command(after_help = "Example:
  gwalk search -b 50,5000 --workers 8 -- python3 examples/queens.py 11

Each worker starts the program once. gwalk writes it a node's text as a line, and an empty line for the root. It \
answers with one line, and flushes: the children's texts, separated by tabs, or nothing for a leaf. It exits at the end \
of its input.

The figure shows the job list if there is a trace or only one budget, and else the time against the budget.")]
pub struct Arguments {
    /// Budgets: 50,500 or 1e2..1e6 or 1e2..1e6:17 [default, for mplrs: 50]
    #[arg(short, long = "budget", alias = "budgets", visible_alias = "maxc", value_name = "LIST", value_parser = counts::list)]
    budgets: Vec<List>,

    /// Save the list's length and the busy workers over time, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Stop if more nodes than this have been seen and not yet asked about [default: 1e7]
    #[arg(long, value_name = "K", value_parser = counts::count)]
    max_pending: Option<u64>,

    /// The oracle program and its arguments. They pass through no shell
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    program: Vec<OsString>,

    #[command(flatten)]
    master: MasterArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut output = self.output.open(console)?;
        let budgets = self.master.policy.budgets(&counts::joined(&self.budgets))?;
        let searches = Search::each(&budgets, &self.master.workers(), self.master.policy()?)?;
        let program = Program::new(self.program)?;
        let mut trace = self.trace.as_ref().map(|path| output.beside::<SearchTraceRow>(path)).transpose()?;
        output.check_drawable(searches.len() as u64, self.master.workers().len())?;
        let is_drawn = self.output.figure.plot.is_some();
        let draws_lists = draws_lists(is_drawn, trace.is_some(), budgets.len(), searches.len() as u64)?;
        let figure = if draws_lists { output.take_figure() } else { None };

        console.attend_oracle()?;
        let mut report = output.report::<SearchRow>(Some(Room::new(&[""], 1_000_000_000, &budgets)))?;
        let (has_trace, mut drawn) = (draws_lists || trace.is_some(), Vec::new());
        let run = |search: Search| {
            let search =
                search.with_trace(has_trace).with_max_pending(self.max_pending.unwrap_or(MAX_PENDING));
            search.run_program(&program, &console.progress)
        };
        Search::in_turn(searches, run, |searched| {
            console.show_warnings();
            drawn.extend(draws_lists.then(|| Table::of(&searched.trace)));
            trace.as_mut().map_or(Ok(()), |trace| trace.write(&searched.trace))?;
            report.write(&[searched.row])
        })?;
        trace.map_or(Ok(()), |trace| trace.finish())?;
        report.finish()?;
        figure.map_or(Ok(()), |figure| figure.draw(&drawn))
    }
}
