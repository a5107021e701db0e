//! Real searches and probes, of a callable or a program.

use std::cell::Cell;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use gwalk::Budget;
use gwalk::Result;
use gwalk::file::Sink;
use gwalk::limits::MAX_PENDING;
use gwalk::oracle::{
    CountRow, Failure, LrsPrograms, Oracle, Probe, ProbeRow, Program, Report, Search, SearchRow,
    SearchTraceRow, Task,
};
use gwalk::study::Model;
use pyo3::prelude::*;

use crate::call::run;
use crate::errors::{can_read, opened, parsed, raised, refuse, sink};
use crate::executor::Handed;
use crate::rows::{Rows, Target};
use crate::schedules::MasterKeywords;
use crate::tree::{Tree, note_sketches};
use crate::values::{rules, time};

/// What `gwalk_trees._oracle.oracle_of` gives.
#[derive(FromPyObject)]
pub enum Given {
    Callable(Callable),
    Program(Command),
}

#[derive(FromPyObject)]
pub enum Searchable {
    Handed(Handed),
    Given(Given),
}

/// A `gwalk_trees._oracle.Command`.
#[derive(FromPyObject)]
pub struct Command {
    words: Vec<OsString>,
    start: String,
    retries: u64,
}

impl Command {
    fn program(&self) -> Result<Program> {
        Ok(Program::new(&self.words)?.with_root(&self.start)?.with_retries(self.retries))
    }
}

/// A `gwalk_trees._function.Function`. Its `children` give each child with its size in bytes.
#[derive(FromPyObject)]
pub struct Callable {
    children: Py<PyAny>,
    root: Py<PyAny>,
    text: Py<PyAny>,
}

type Node = (Py<PyAny>, usize);

thread_local! {
    /// For the GIL.
    static WAITED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

impl Oracle for Callable {
    type Node = Node;
    type Error = PyErr;

    fn root(&self) -> Node {
        Python::attach(|py| (self.root.clone_ref(py), 0))
    }

    fn children(&self, (node, _): &Node) -> PyResult<impl IntoIterator<Item = Node>> {
        let asked = Instant::now();
        Python::attach(|py| {
            WAITED.set(WAITED.get() + asked.elapsed());
            self.children.call1(py, (node,))?.extract::<Vec<Node>>(py)
        })
    }

    fn take_delay(&self) -> Duration {
        WAITED.take()
    }

    fn heap_bytes(&self, &(_, bytes): &Node) -> usize {
        bytes
    }
}

/// Sets the oracle's own exception apart, since the library's error cannot hold it.
fn apart<T>(result: std::result::Result<T, Failure<PyErr>>) -> Result<PyResult<T>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Oracle(exception)) => Ok(Err(exception)),
        Err(Failure::Gwalk(error)) => Err(error),
    }
}

/// A `gwalk_trees._oracle.Task`.
#[derive(FromPyObject)]
pub struct Wanted {
    max_pending: Option<u64>,
    results: Option<PathBuf>,
    returns_results: bool,
    counts: Option<Target>,
    report: Option<String>,
    stop_after: Option<u64>,
    checkpoint: Option<PathBuf>,
    time_limit: Option<f64>,
    is_quiet: bool,
}

impl Wanted {
    fn task(&self) -> Result<Task> {
        let mut task = Task::default();
        task.report = parsed(&self.report)?;
        task.counts_depths = self.counts.is_some();
        task.stop_after = self.stop_after;
        task.checkpoint = self.checkpoint.clone();
        task.time_limit = time(self.time_limit);
        task.tells_time_left = !self.is_quiet;
        Ok(task)
    }
}

/// `all`, `leaves`, or a depth in digits.
#[pyfunction]
pub fn report(text: Option<String>) -> PyResult<String> {
    Ok(parsed::<Report>(&text).map_err(raised)?.unwrap_or_default().to_string())
}

/// The runs, their trace if it has a target, the counts, and the results if they are to be returned.
type Found = (Rows, Option<Rows>, Vec<(String, u64)>, String);

#[pyfunction]
pub fn search(
    watch: &Bound<PyAny>,
    oracle: Searchable,
    master: MasterKeywords,
    budgets: Vec<String>,
    wanted: Wanted,
    targets: (Target, Option<Target>),
) -> PyResult<Found> {
    run(watch, move |call| {
        let ((policy, model), task) = (master.policy()?, wanted.task()?);
        let budgets = Budget::all_fixed(&rules(&budgets)?, Search::UNKNOWN_SIZE)?;
        let is_tuned = budgets.is_empty() && model == Model::Paper;
        let budgets = if is_tuned { vec![1] } else { model.budgets(&budgets)? };
        let mut workers = master.workers.clone();
        workers.extend(workers.is_empty().then(|| rayon::current_num_threads() as u64));
        let searches = Search::each(&budgets, &workers, policy)?;
        task.check(searches.len(), wanted.results.is_some() || wanted.returns_results)?;
        let mut rows = Rows::open::<SearchRow>(&targets.0, 0)?;
        let mut trace =
            targets.1.as_ref().map(|target| Rows::open::<SearchTraceRow>(target, 0)).transpose()?;
        let table = wanted.counts.as_ref().map(|target| Rows::open::<CountRow>(target, 0)).transpose()?;
        let (mut file, mut lines) = (wanted.results.as_deref().map(sink).transpose()?, Vec::new());
        let (has_trace, mut counts) = (trace.is_some(), Vec::new());
        let run = |search: Search| {
            let search = if is_tuned { search.tuned() } else { search };
            let search =
                search.with_trace(has_trace).with_max_pending(wanted.max_pending.unwrap_or(MAX_PENDING));
            let results: Option<&mut (dyn Write + Send)> = match &mut file {
                Some(file) => Some(file),
                None => wanted.returns_results.then_some(&mut lines as _),
            };
            match &oracle {
                Searchable::Handed(handed) => handed.search(&search, &task, results, &call.progress),
                Searchable::Given(Given::Callable(oracle)) => {
                    let text =
                        |(node, _): &Node| Python::attach(|py| oracle.text.call1(py, (node,))?.extract(py));
                    search.run_task_of(oracle, text, &task, results, &call.progress)
                }
                Searchable::Given(Given::Program(command)) => {
                    Ok(search.run_task(&command.program()?, &task, results, &call.progress)?)
                }
            }
        };
        let searched = Search::in_turn(searches, run, |searched| {
            trace.as_mut().map_or(Ok(()), |trace| trace.add(&searched.trace))?;
            counts = searched.value;
            rows.add(&[searched.row])
        });
        if let Err(exception) = apart(searched)? {
            return Ok(Err(exception));
        }
        file.map_or(Ok(()), Sink::commit)?;
        table.map(|mut table| table.add(&counts).and_then(|()| table.saved())).transpose()?;
        let counts = counts.into_iter().map(|row| (row.name, row.count)).collect();
        Ok(Ok((
            rows.saved()?,
            trace.map(Rows::saved).transpose()?,
            counts,
            String::from_utf8_lossy(&lines).into(),
        )))
    })?
}

/// A `gwalk_trees._oracle.Probing`.
#[derive(FromPyObject)]
pub struct Probing {
    oracle: Option<Given>,
    lrs: Option<PathBuf>,
    lrs_program: Option<PathBuf>,
    mplrs_program: Option<PathBuf>,
    mpirun: Option<String>,
    lookahead: Option<u64>,
    within: Option<f64>,
    time_limit: Option<f64>,
    keep: Option<u64>,
    replicates: Option<u64>,
    seed: Option<u64>,
    sketch: Option<PathBuf>,
}

/// A name, an estimate, and the ends of its interval.
type Estimated = (String, u64, Option<u64>, Option<u64>);

/// The rows, the sketches, and the counts.
#[pyfunction]
pub fn probe(
    watch: &Bound<PyAny>,
    asked: Probing,
    budgets: Vec<String>,
    rule: String,
    out: Target,
) -> PyResult<(Rows, Vec<Tree>, Vec<Estimated>)> {
    run(watch, move |call| {
        let (mut rows, rule) = (Rows::open::<ProbeRow>(&out, 0)?, rule.parse()?);
        let budgets = rules(&budgets)?;
        Probe::check_budgets(&Budget::all_at(&budgets, 1))?;
        let file = asked.sketch.as_deref().map(sink).transpose()?;
        let mut probe = Probe::new(asked.seed.unwrap_or_else(gwalk::study::Trees::random_seed))
            .aiming(asked.within, time(asked.time_limit));
        if asked.seed.is_none() {
            call.note([format!("the seed is {0}; give seed={0} to repeat this probe", probe.seed)]);
        }
        probe.is_timed = true;
        probe.lookahead = asked.lookahead;
        probe.keep = asked.keep;
        probe.replicates = asked.replicates.unwrap_or(probe.replicates);
        let progress = &call.progress;
        let probed = match (&asked.oracle, &asked.lrs) {
            (Some(Given::Callable(oracle)), None) => match apart(probe.run(oracle, progress))? {
                Ok(probed) => probed,
                Err(exception) => return Ok(Err(exception)),
            },
            (Some(Given::Program(command)), None) => probe.run_program(&command.program()?, progress)?,
            (None, Some(input)) => {
                opened(input, can_read)?;
                let programs =
                    LrsPrograms::given(asked.lrs_program, asked.mplrs_program, asked.mpirun.as_deref());
                probe.run_lrs_with(input, &programs, progress)?
            }
            _ => return refuse("give either an oracle, or lrs= with an input file of lrs"),
        };
        if let Some(mut file) = file {
            gwalk::formats::write_sketches(probed.sketches(), &mut file)?;
            file.commit()?;
        }
        let trees = probed.trees();
        note_sketches(&trees, call);
        rows.add(&probed.rows_by_rules(&budgets, rule)?)?;
        let restart_cost = trees.restart_cost(None).ok().map(|(cost, _)| cost);
        Ok(Ok((
            rows.saved()?,
            probed.sketches().iter().map(|tree| Tree { tree: tree.clone(), restart_cost }).collect(),
            probed
                .counts()
                .into_iter()
                .map(|row| (row.name, row.count, row.count_low, row.count_high))
                .collect(),
        )))
    })?
}
