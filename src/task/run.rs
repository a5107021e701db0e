//! Runs a task.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use super::duty::Duty;
use super::head::Head;
use super::outlook::Outlook;
use super::settings::Task;
use super::store::{Done, Jobs, Store};
use crate::jobs::{JobList, Master};
use crate::oracle::{
    Acyclic, Asked, Books, Crew, Descendant, Failure, Listed, Oracle, Pending, Processes, Program, Protocol,
    Search, Searched, State, footprint,
};
use crate::table::record;
use crate::{Error, Progress, Result};

/// The next state is saved after a quarter of the time so far, but after no more than this. Nor is it saved
/// sooner than after so many times what the last one took.
const SAVE_EVERY: Duration = Duration::from_secs(5);
const SAVE_RATIO: u32 = 50;

record! {
    /// One of a search's counts.
    CountRow {
        /// As the program calls it, or else a depth.
        name: String,
        /// The sum over all nodes, or the number of nodes of that depth.
        count: u64,
    }
    kind: "counts",
    told_by: [name, count],
    series: [],
}

type Out<'a> = Option<&'a mut (dyn Write + Send)>;

/// Serves workers that are elsewhere until the search is over, and counts their nodes.
pub(crate) type Dispatch<'a> = &'a (dyn Fn(&Crew<Descendant>, &AtomicU64) -> Result<()> + Sync);

/// Depths come in their order, and other names in that of the alphabet.
pub(super) fn count_rows<N>(state: &State<N>) -> Vec<CountRow> {
    let counts = state.books.totals.counts.iter();
    let mut rows = Vec::from_iter(counts.map(|(name, &count)| CountRow { name: name.to_string(), count }));
    rows.sort_by_cached_key(|row| row.name.parse::<u64>().ok());
    rows
}

impl Search {
    /// Searches the tree of a `program`, of which each worker has a process.
    pub fn run_program(&self, program: &Program, progress: &Progress) -> Result<Searched> {
        let Searched { row, trace, .. } = self.run_task(program, &Task::default(), None, progress)?;
        Ok(Searched { row, trace, value: () })
    }

    /// Also writes each of the `results` once, as a line, and gives the counts. With a checkpoint the results
    /// gather there, and are written when the search has ended.
    pub fn run_task(
        &self,
        program: &Program,
        task: &Task,
        results: Option<&mut (dyn Write + Send)>,
        progress: &Progress,
    ) -> Result<Searched<Vec<CountRow>>> {
        self.run_task_by(None, program, task, results, progress)
    }

    /// With a `dispatch`, the workers are its own.
    pub(crate) fn run_task_by(
        &self,
        dispatch: Option<Dispatch>,
        program: &Program,
        task: &Task,
        results: Out,
        progress: &Progress,
    ) -> Result<Searched<Vec<CountRow>>> {
        task.check(1, true)?;
        let threads = if dispatch.is_some() { 1 } else { self.workers };
        let (started, keeps_results) = (Instant::now(), results.is_some());
        let mut head = results.map(|out| Head { out, left: task.stop_after });
        let search = |processes: &Processes| {
            let duty = Duty { search: self, task, oracle: Acyclic(processes), keeps_results };
            let mut store =
                task.checkpoint.as_ref().map(|path| Store::open(path, &duty.manifest()?)).transpose()?;
            let run = Run { duty, dispatch, threads, started, progress };
            let mut stored = store.as_ref().map(Store::writer).transpose()?;
            let out: Out = match &mut stored {
                Some(stored) => Some(stored),
                None => head.as_mut().map(|head| head as _),
            };
            Ok((run.search(&mut store, out)?, store))
        };
        let (searched, store) = program.serve(threads, search, progress)?;
        if let Some(head) = &mut head {
            store.map_or(Ok(()), |store| store.copy_results(u64::MAX, head, progress))?;
            head.flush()?;
        }
        Ok(searched)
    }

    /// The same for an `oracle` in this process, whose nodes have a `text`. It keeps no checkpoint, and tells
    /// no time left.
    ///
    /// ```
    /// use gwalk::oracle::{self, Search, Task};
    ///
    /// let tree = oracle::from_fn(1, |&k| if k < 4 { vec![2 * k, 2 * k + 1] } else { vec![] });
    /// let (mut leaves, text) = (Vec::new(), |k: &i32| Ok(k.to_string()));
    /// Search::new(100, 1)?.run_task_of(&tree, text, &Task::default(), Some(&mut leaves), &Default::default())?;
    /// assert_eq!(leaves, b"4\n5\n6\n7\n");
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn run_task_of<O: Oracle>(
        &self,
        oracle: &O,
        text: impl Fn(&O::Node) -> std::result::Result<String, O::Error> + Sync,
        task: &Task,
        results: Option<&mut (dyn Write + Send)>,
        progress: &Progress,
    ) -> Asked<Searched<Vec<CountRow>>, O> {
        task.check_without_program()?;
        let mut head = results.map(|out| Head { out, left: task.stop_after });
        let books =
            Books { out: head.as_mut().map(|head| head as _), wanted: task.stop_after, ..Books::default() };
        self.run_with(
            oracle,
            books,
            || (),
            |(), visit| task.visit(visit, &text),
            |_, state| count_rows(state),
            progress,
        )
    }
}

/// One run of a program's task.
struct Run<'a> {
    duty: Duty<'a>,
    dispatch: Option<Dispatch<'a>>,
    /// Those that work here, or dispatch.
    threads: u64,
    started: Instant,
    progress: &'a Progress,
}

impl Run<'_> {
    /// A program of the line protocol may record its solutions itself, and must then be asked about each leaf
    /// only once.
    fn tells_time_left(&self) -> bool {
        let Task { tells_time_left, counts_depths, checkpoint, .. } = self.duty.task;
        let may_repeat = self.duty.keeps_results || *counts_depths || checkpoint.is_some();
        *tells_time_left && (may_repeat || matches!(self.duty.protocol(), Ok(Protocol::Jobs(_))))
    }

    fn search(&self, store: &mut Option<Store>, out: Out) -> Result<Searched<Vec<CountRow>>> {
        let (Duty { search, oracle, task, .. }, protocol) = (&self.duty, self.duty.protocol()?);
        let &&Search { budget, workers, policy, max_pending, .. } = search;
        let shown = Search::counters(self.threads);
        let mut books = Books { out: out.map(|out| out as _), wanted: task.stop_after, ..Books::default() };
        let resumed = store.as_mut().map(|store| store.resume(self.progress)).transpose()?.flatten();
        let (mut before, mut jobs) = match (resumed, protocol) {
            (Some((done, jobs)), _) => {
                (Done { totals: std::mem::replace(&mut books.totals, done.totals), ..done }, jobs)
            }
            (None, Protocol::Jobs(_)) => (Done::default(), vec![Listed::Unasked((oracle.root(), 0))]),
            (None, Protocol::Lines) => {
                let (root, visited) = self.duty.ask_root(&mut books)?;
                (Done { visited, ..Done::default() }, vec![root])
            }
        };
        let mut pending = Pending::new(max_pending);
        pending
            .add(jobs.iter().flat_map(Listed::pending).map(|node| footprint(oracle, node) as i64).sum())?;
        let list = match jobs.pop_if(|_| before.restarts == 0) {
            Some(root) => JobList::new(root, policy, budget, workers),
            None => JobList::resumed(jobs, policy, budget, workers),
        };
        let mut master = Master::new(list, workers as usize, Some(Listed::clone));
        (master.visited, master.restarts) = (before.visited, std::mem::take(&mut before.restarts));
        master.bundle = matches!(protocol, Protocol::Jobs(_)).then_some(1);
        let start = if let Protocol::Jobs(times) = protocol { times.start } else { 0.0 };
        let crew = search.crew(master, books, pending, start);

        let (outlook, mut save_at) = (Outlook::default(), Instant::now());
        let mut attend = || {
            self.progress.check()?;
            if task.time_limit.is_some_and(|limit| self.started.elapsed() > limit) {
                return Err(Error::TimeLimit);
            }
            self.show(
                &crew,
                &outlook,
                before.visited.nodes,
                shown.iter().map(|shown| shown.0.load(Relaxed)).sum(),
            )?;
            if let Some(store) = store.as_mut().filter(|_| save_at <= Instant::now()) {
                let began = Instant::now();
                self.save(&crew, &before, store)?;
                save_at =
                    began + (self.started.elapsed() / 4).min(SAVE_EVERY).max(SAVE_RATIO * began.elapsed());
            }
            Ok(())
        };
        // Nobody is to wait for a long job of a search that has stopped.
        let attend = || attend().inspect_err(|_| oracle.0.abandon());
        let driven = thread::scope(|scope| {
            let probing = CancelsOnDrop(Progress::default());
            if self.tells_time_left() {
                let (outlook, crew, progress) = (&outlook, &crew, probing.0.clone());
                scope.spawn(move || drop(outlook.keep_up(crew, &oracle.0.program, workers, &progress)));
            }
            let work = |(): &mut (), number: usize| match self.dispatch {
                Some(dispatch) => dispatch(&crew, &shown[number].0).map_err(Failure::Gwalk),
                None => self.duty.work(number, &crew, &shown[number].0).map_err(Failure::<Error>::Oracle),
            };
            search.drive(&crew, vec![(); shown.len()], work, attend)
        });
        let saved = store.as_mut().map_or(Ok(()), |store| self.save(&crew, &before, store));
        if let (Err(_), Err(error)) = (&driven, &saved) {
            self.progress.warn(format!("the last few seconds of work could not be saved: {error}"));
        }
        driven.map_err(Error::from).and(saved).and(self.progress.check())?;

        let state = crew.look();
        let (mut searched, done) = (search.searched(count_rows(&state), &state), self.done(&state, &before));
        searched.row.seconds = done.seconds;
        searched.row.busy = done.busy_seconds / done.seconds.max(f64::MIN_POSITIVE);
        Ok(searched)
    }

    /// So many nodes were done `before` this run, and so many `since`.
    fn show(&self, crew: &Crew<Descendant>, outlook: &Outlook, before: u64, since: u64) -> Result<()> {
        let mut state = crew.look();
        let mut status = self.duty.search.status(&state, before + since);
        if self.tells_time_left() {
            let speed = since as f64 / state.record.elapsed.as_secs_f64();
            status = format!("{}; {status}", outlook.tell(before + since, speed, self.progress));
        }
        self.progress.describe(status);
        Ok(state.books.flush()?)
    }

    fn done(&self, state: &State<Descendant>, before: &Done) -> Done {
        Done {
            visited: state.master.visited,
            restarts: state.master.restarts,
            seconds: before.seconds + state.record.elapsed.as_secs_f64(),
            busy_seconds: before.busy_seconds
                + state.record.in_jobs.as_secs_f64() / self.duty.search.workers as f64,
            totals: state.books.totals.clone(),
        }
    }

    /// The workers wait only while the jobs are copied.
    fn save(&self, crew: &Crew<Descendant>, before: &Done, store: &mut Store) -> Result<()> {
        let mut state = crew.look();
        if state.books.is_spoilt {
            return Ok(());
        }
        state.books.flush()?;
        let (done, jobs) = (self.done(&state, before), Jobs::from_iter(state.master.unfinished().cloned()));
        drop(state);
        store.save(done, jobs)
    }
}

struct CancelsOnDrop(Progress);

impl Drop for CancelsOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
