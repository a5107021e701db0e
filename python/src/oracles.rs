//! Real searches and probes, of a callable or a program.

use std::cell::Cell;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use gwalk::Result;
use gwalk::limits::MAX_PENDING;
use gwalk::oracle::{
    Failure, LrsPrograms, Oracle, Probe, ProbeRow, Program, Search, SearchRow, SearchTraceRow,
};
use pyo3::prelude::*;

use crate::call::run;
use crate::errors::{can_read, opened, refuse, sink};
use crate::rows::{Rows, Target};
use crate::schedules::MasterKeywords;
use crate::tree::{Tree, note_sketches};
use crate::values::time;

/// What `gwalk_trees._oracle.oracle_of` gives.
#[derive(FromPyObject)]
pub enum Given {
    Callable(Callable),
    Program(Vec<OsString>),
}

/// A `gwalk_trees._oracle.Function`. Its `children` give each child with its size in bytes.
#[derive(FromPyObject)]
pub struct Callable {
    children: Py<PyAny>,
    root: Py<PyAny>,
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

/// The runs, and their trace if it has a target.
#[pyfunction]
pub fn search(
    watch: &Bound<PyAny>,
    oracle: Given,
    master: MasterKeywords,
    budgets: Vec<u64>,
    max_pending: Option<u64>,
    targets: (Target, Option<Target>),
) -> PyResult<(Rows, Option<Rows>)> {
    run(watch, move |call| {
        let (policy, model) = master.policy()?;
        let searches = Search::each(&model.budgets(&budgets)?, &master.workers, policy)?;
        let mut rows = Rows::open::<SearchRow>(&targets.0, 0)?;
        let mut trace =
            targets.1.as_ref().map(|target| Rows::open::<SearchTraceRow>(target, 0)).transpose()?;
        let has_trace = trace.is_some();
        let run = |search: Search| {
            let search = search.with_trace(has_trace).with_max_pending(max_pending.unwrap_or(MAX_PENDING));
            match &oracle {
                Given::Callable(oracle) => search.run(oracle, &call.progress),
                Given::Program(words) => Ok(search.run_program(&Program::new(words)?, &call.progress)?),
            }
        };
        let searched = Search::in_turn(searches, run, |searched| {
            trace.as_mut().map_or(Ok(()), |trace| trace.add(&searched.trace))?;
            rows.add(&[searched.row])
        });
        if let Err(exception) = apart(searched)? {
            return Ok(Err(exception));
        }
        Ok(Ok((rows.saved()?, trace.map(Rows::saved).transpose()?)))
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

/// The rows, and the sketches.
#[pyfunction]
pub fn probe(
    watch: &Bound<PyAny>,
    asked: Probing,
    budgets: Vec<u64>,
    rule: String,
    out: Target,
) -> PyResult<(Rows, Vec<Tree>)> {
    run(watch, move |call| {
        let (mut rows, rule) = (Rows::open::<ProbeRow>(&out, 0)?, rule.parse()?);
        Probe::check_budgets(&budgets)?;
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
            (Some(Given::Program(words)), None) => probe.run_program(&Program::new(words)?, progress)?,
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
        rows.add(&probed.rows(&budgets, rule)?)?;
        let restart_cost = trees.restart_cost(None).ok().map(|(cost, _)| cost);
        Ok(Ok((
            rows.saved()?,
            probed.sketches().iter().map(|tree| Tree { tree: tree.clone(), restart_cost }).collect(),
        )))
    })?
}
