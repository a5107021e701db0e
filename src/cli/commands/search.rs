use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use gwalk::file::Sink;
use gwalk::limits::MAX_PENDING;
use gwalk::oracle::{CountRow, Program, Report, Search, SearchRow, SearchTraceRow, Task};
use gwalk::study::Model;
use gwalk::table::{Room, Table};
use gwalk::{Budget, Error, Result};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::master::{MasterArguments, draws_lists};
use crate::cli::output::OutputArguments;
use crate::cli::team::{self, Team};

/// Search a program's tree for real, in parallel, and collect its results
#[derive(clap::Args)]
#[command(mut_arg("workers", |workers| workers.required(false).help("Numbers of workers, up to 4096; under MPI, those of each rank [default: the CPUs granted]")))]
#[command(after_help = "Examples:
  gwalk search --report 8 --results solutions.txt --checkpoint run -- python3 examples/queens.py 8
  gwalk search -b 50,5000 --workers 8 -- python3 examples/queens.py 11

Each worker starts the program once. gwalk writes it a node's text as a line, and an empty line for the root. It \
answers with one line, and flushes: the children's texts, separated by tabs, or nothing for a leaf. It exits at the end \
of its input. A program with quick nodes is far faster if it runs whole jobs, as docs/searching.md shows. Under \
mpirun or srun all ranks are one search, if gwalk has the feature mpi; see docs/clusters.md.

The figure shows the job list if there is a trace or only one budget, and else the time against the budget.")]
pub struct Arguments {
    /// Budgets: 50,500 or 1e2..1e6 or 1e2..1e6:17 [default: one that tunes itself, or 50 for mplrs]
    #[arg(short, long = "budget", alias = "budgets", visible_alias = "maxc", value_name = "LIST", value_parser = counts::budgets)]
    budgets: Vec<List<Budget>>,

    /// Save the results, one on a line. With - they take standard output, and the row goes to standard error
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,

    /// Under the line protocol, the nodes whose texts are the results [default: leaves]
    #[arg(long, value_name = "all|leaves|DEPTH")]
    report: Option<Report>,

    /// Save a job program's counts, or else the number of nodes of each depth, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    counts: Option<PathBuf>,

    /// End after exactly so many results
    #[arg(long, value_name = "K", value_parser = counts::count)]
    stop_after: Option<u64>,

    /// Keep the work so far in this directory. The same command goes on from there, with any workers and any
    /// budget
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,

    /// Save and stop after this time, such as 12h
    #[arg(long, value_name = "TIME", value_parser = gwalk::counts::time, allow_hyphen_values = true, requires = "checkpoint")]
    time_limit: Option<Duration>,

    /// How often a job whose process has crashed is given to a new one
    #[arg(long, value_name = "K", value_parser = counts::count, default_value_t = 0)]
    retries: u64,

    /// Search only below the node with this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    root: Option<String>,

    /// Save the list's length and the busy workers over time, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Stop if more nodes than this have been seen and not yet asked about [default: 1e7]
    #[arg(long, value_name = "K", value_parser = counts::count)]
    max_pending: Option<u64>,

    /// Search alone, though mpirun or srun has started several ranks
    #[arg(long)]
    alone: bool,

    /// The oracle program and its arguments. They pass through no shell
    #[arg(last = true, required = true, value_name = "PROGRAM")]
    program: Vec<OsString>,

    #[command(flatten)]
    master: MasterArguments,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    fn task(&self, console: &Console) -> Task {
        let mut task = Task::default();
        task.report = self.report;
        task.counts_depths = self.counts.is_some();
        task.stop_after = self.stop_after;
        task.checkpoint = self.checkpoint.clone();
        task.time_limit = self.time_limit;
        task.tells_time_left = !console.is_quiet();
        task
    }

    pub fn run(self, console: &Console) -> Result<()> {
        let budgets = Budget::all_fixed(&counts::joined(&self.budgets), Search::UNKNOWN_SIZE)?;
        let mut workers = self.master.workers();
        let is_tuned = budgets.is_empty() && self.master.policy == Model::Paper;
        let budgets = if is_tuned { vec![1] } else { self.master.policy.budgets(&budgets)? };
        workers.extend(workers.is_empty().then(|| rayon::current_num_threads() as u64));
        let searches = Search::each(&budgets, &workers, self.master.policy()?)?;
        let program = Program::new(&self.program)?
            .with_root(self.root.as_deref().unwrap_or(""))?
            .with_retries(self.retries);
        let task = self.task(console);
        task.check(searches.len(), self.results.is_some())?;
        let with_limit = |search: Search| search.with_max_pending(self.max_pending.unwrap_or(MAX_PENDING));
        let launched = if self.alone { 1 } else { team::launched(workers.len())? };
        let joined = Team::join(launched, with_limit(searches[0]), program, &task, self.results.is_some())?;
        let Some(mut team) = joined else { return Ok(()) };

        let mut output = self.output.open(console)?;
        let mut results = self.results.as_deref().map(|path| Sink::open(Some(path))).transpose()?;
        // A reader of the results that has seen enough ends the search quietly.
        results.iter().filter_map(Sink::target).for_each(|_| console.expect_result());
        let counts_file = self.counts.as_ref().map(|path| output.beside::<CountRow>(path)).transpose()?;
        if self.output.out.is_none()
            && [&self.results, &self.counts].into_iter().flatten().any(|path| path.as_os_str() == "-")
        {
            output.move_to_standard_error();
        }
        let mut trace = self.trace.as_ref().map(|path| output.beside::<SearchTraceRow>(path)).transpose()?;
        output.check_drawable(searches.len() as u64, workers.len())?;
        let is_drawn = self.output.figure.plot.is_some();
        let draws_lists = draws_lists(is_drawn, trace.is_some(), budgets.len(), searches.len() as u64)?;
        let figure = if draws_lists { output.take_figure() } else { None };

        console.attend_oracle()?;
        let mut report = output.report::<SearchRow>(Some(Room::new(&[""], 1_000_000_000, &budgets)))?;
        let (has_trace, mut drawn, mut counts) = (draws_lists || trace.is_some(), Vec::new(), Vec::new());
        let run = |search: Search| {
            let search = if is_tuned { search.tuned() } else { search };
            let search = with_limit(search).with_trace(has_trace);
            let searched = team.search(search, &task, results.as_mut().map(|sink| sink as _), console)?;
            results.take().map_or(Ok(()), Sink::commit).map(|()| searched)
        };
        let done = Search::in_turn(searches, run, |searched| {
            console.show_warnings();
            if !searched.row.finished {
                console.notice(
                    "it stopped with enough results, so n and the counts are those of a part of the tree",
                );
            }
            drawn.extend(draws_lists.then(|| Table::of(&searched.trace)));
            trace.as_mut().map_or(Ok(()), |trace| trace.write(&searched.trace))?;
            counts = searched.value;
            report.write(&[searched.row])
        });
        if task.checkpoint.is_some() && matches!(done, Err(Error::Cancelled | Error::TimeLimit)) {
            console.notice("the work so far is saved; the same command goes on from there");
        }
        done?;
        match counts_file {
            Some(mut file) => file.write(&counts).and_then(|()| file.finish())?,
            None => console.note_counts(counts.iter().map(|row| (&*row.name, row.count.to_string()))),
        }
        trace.map_or(Ok(()), |trace| trace.finish())?;
        report.finish()?;
        figure.map_or(Ok(()), |figure| figure.draw(&drawn))
    }
}
