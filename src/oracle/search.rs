//! A parallel budgeted search: its settings, its threads and its rows.

use std::io::{self, Write};
use std::panic::resume_unwind;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

use super::adjacency::{Asked, Failure, Oracle};
use super::books::Books;
use super::crew::{Alone, Crew, Pending, Record, State};
use super::desk::Listed;
use super::worker::{Visit, Worker};
use crate::jobs::{Extremes, JobList, Master, Policy, Thinned, Tuner, Visited, policy_record};
use crate::limits::{self, MAX_PENDING, MAX_THREADS};
use crate::{Error, Progress, Result};

/// How soon a search sees that it is cancelled.
const TICK: Duration = Duration::from_millis(20);

/// The seconds of a turn at the master, with the wait for its lock.
const TURN: f64 = 5e-7;

/// A worker's stack is as large as a main thread's, for oracles that recurse.
const STACK: usize = 8 << 20;

policy_record! {
    /// One real search.
    SearchRow {
        /// The number of nodes.
        n: u64,
        /// The greatest depth of a node. The root has 0.
        height: u64,
        /// The nodes without children.
        leaves: u64,
        /// b. Of one that tunes itself, the last value.
        budget: u64,
        /// The number of workers.
        workers: u64,
        /// The jobs, but for the root's.
        restarts: u64,
        /// The time from the answer about the root to the last answer.
        seconds: f64,
        /// The share of that time in which a worker had a job, on average.
        busy: f64,
        /// The results that it found. Unless a program or a [`Task`](super::Task) names others, those are the
        /// leaves.
        results: u64,
        /// False if it stopped once it had enough results. The counts are then those of a part of the tree.
        finished: bool,
    }
    kind: "search",
    told_by: [workers, budget, seconds, busy],
    series: [workers, n],
}

policy_record! {
    /// The extremes within one interval of a real search.
    SearchTraceRow {
        /// As in the run's [`SearchRow`].
        n: u64,
        /// b.
        budget: u64,
        /// The number of workers.
        workers: u64,
        /// The restarts of the whole run.
        restarts: u64,
        /// When the interval starts, in seconds.
        time: f64,
        /// When it ends.
        time_end: f64,
        /// The least length of the list.
        list_min: u64,
        /// Its greatest length, counted before idle workers take their jobs.
        list_max: u64,
        /// The fewest busy workers.
        busy_min: u64,
        /// The most.
        busy_max: u64,
        /// The time of the whole run.
        seconds: f64,
    }
    kind: "search trace",
    told_by: [time, time_end, list_min, list_max, busy_min, busy_max, budget, seconds],
    series: [budget, workers, n],
}

impl SearchRow {
    /// Refuses an `earlier` search of the same oracle that found another tree.
    fn check_against(&self, earlier: &Self) -> Result<()> {
        let tree =
            |row: &Self| format!("{} nodes, {} leaves and a height of {}", row.n, row.leaves, row.height);
        if tree(self) == tree(earlier) {
            return Ok(());
        }
        Err(Error::Oracle(format!(
            "one search found {}, and another {}, so neither can be trusted; a node's children must depend on the node \
             alone",
            tree(earlier),
            tree(self)
        )))
    }
}

/// What a [`Search`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched<T = ()> {
    /// Its totals.
    pub row: SearchRow,
    /// Empty, unless it was [asked for](Search::with_trace).
    pub trace: Vec<SearchTraceRow>,
    /// The result of [`Search::fold`].
    pub value: T,
}

/// The paper's parallel search, for real: workers on threads take jobs from a list, and put back what their
/// budget does not cover.
///
/// It asks the oracle about each node once. With a fixed budget, its restarts are those of
/// [`Tree::restarts`](crate::Tree::restarts) at any number of workers. Its memory is that of the pending
/// nodes.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    pub(crate) budget: u64,
    pub(crate) workers: u64,
    pub(crate) policy: Policy,
    pub(crate) max_pending: u64,
    has_trace: bool,
    is_tuned: bool,
}

impl Search {
    /// Why it takes no budget that depends on n.
    #[doc(hidden)]
    pub const UNKNOWN_SIZE: &str =
        "a search knows that only at its end; a probe with this budget tells its value";

    /// With a stack, a fixed budget and the paper's rule.
    pub fn new(budget: u64, workers: u64) -> Result<Self> {
        Self::each(&[budget], &[workers], Policy::new(0)).map(|all| all[0])
    }

    /// One for each of `budgets` with each number of `workers`, under a `policy`. Its restart cost is not
    /// used.
    pub fn each(budgets: &[u64], workers: &[u64], policy: Policy) -> Result<Vec<Self>> {
        limits::check_budgets(budgets)?;
        workers
            .iter()
            .try_for_each(|&workers| limits::check("the number of real workers", workers, MAX_THREADS))?;
        policy.check(1, workers)?;
        let search = |budget, workers| Self {
            budget,
            workers,
            policy,
            max_pending: MAX_PENDING,
            has_trace: false,
            is_tuned: false,
        };
        Ok(budgets
            .iter()
            .flat_map(|&budget| workers.iter().map(move |&workers| search(budget, workers)))
            .collect())
    }

    /// Has `run` do each of `searches` on one oracle, and hands `emit` what they find. It fails if they find
    /// different trees.
    #[doc(hidden)]
    pub fn in_turn<T, E: From<Error>>(
        searches: impl IntoIterator<Item = Self>,
        mut run: impl FnMut(Self) -> std::result::Result<Searched<T>, E>,
        mut emit: impl FnMut(Searched<T>) -> Result<()>,
    ) -> std::result::Result<(), E> {
        let mut first = None;
        for search in searches {
            let searched = run(search)?;
            searched.row.check_against(first.get_or_insert_with(|| searched.row.clone()))?;
            emit(searched)?;
        }
        Ok(())
    }

    /// Allows so many pending nodes, in place of [`MAX_PENDING`].
    #[must_use]
    pub fn with_max_pending(self, max_pending: u64) -> Self {
        Self { max_pending, ..self }
    }

    /// Says whether to record the list and the busy workers over time, in at most 2,048 intervals.
    #[must_use]
    pub fn with_trace(self, has_trace: bool) -> Self {
        Self { has_trace, ..self }
    }

    /// Lets the budget tune itself, from the value that it has. The restarts then differ from run to run.
    #[must_use]
    pub fn tuned(self) -> Self {
        Self { is_tuned: true, ..self }
    }

    /// Searches the whole tree. An error or a panic in the oracle stops all workers, and reaches the caller.
    pub fn run<O: Oracle>(&self, oracle: &O, progress: &Progress) -> Asked<Searched, O> {
        self.fold(oracle, || (), |(), _, _| (), |(), ()| (), progress)
    }

    /// Also folds a value over the nodes. Each worker starts one by `empty`, and has `visit` add each of its
    /// nodes, with that node's number of children. Then `merge` joins them. Which worker gets a node is left
    /// to chance.
    ///
    /// ```
    /// use gwalk::oracle::{self, Search};
    ///
    /// // The ways to climb 20 stairs, one or two at a time.
    /// let stairs = oracle::from_fn(0, |&at| (at + 1..=at + 2).filter(|&next| next <= 20));
    /// let count = |ways: &mut u64, &at: &i32, _degree| *ways += u64::from(at == 20);
    /// let searched = Search::new(100, 4)?.fold(&stairs, || 0, count, |a, b| a + b, &Default::default())?;
    /// assert_eq!(searched.value, 10_946);
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn fold<O: Oracle, T: Send>(
        &self,
        oracle: &O,
        empty: impl Fn() -> T,
        visit: impl Fn(&mut T, &O::Node, usize) + Sync,
        merge: impl Fn(T, T) -> T,
        progress: &Progress,
    ) -> Asked<Searched<T>, O> {
        let visit = |value: &mut T, Visit { node, degree, .. }: Visit<O::Node>| {
            visit(value, node, degree);
            Ok(())
        };
        let join =
            |values: Vec<T>, _: &State<O::Node>| values.into_iter().reduce(merge).expect("there is a worker");
        let mut searched = self.run_with(oracle, Books::default(), empty, visit, join, progress)?;
        searched.row.results = searched.row.leaves;
        Ok(searched)
    }

    /// As [`fold`](Self::fold), but `visit` may fail, and may make findings for the `books`.
    pub(crate) fn run_with<O: Oracle, T: Send, U>(
        &self,
        oracle: &O,
        mut books: Books,
        empty: impl Fn() -> T,
        visit: impl Fn(&mut T, Visit<O::Node>) -> Asked<(), O> + Sync,
        join: impl FnOnce(Vec<T>, &State<O::Node>) -> U,
        progress: &Progress,
    ) -> Asked<Searched<U>, O> {
        progress.check()?;
        let shown = Self::counters(self.workers);
        let mut workers = Vec::from_iter(
            shown.iter().map(|shown| Worker::new(oracle, &visit, empty(), &shown.0, self.max_pending)),
        );
        workers.iter_mut().for_each(|worker| worker.findings.keeps_text = books.out.is_some());
        let mut pending = Pending::new(self.max_pending);
        let (root, visited) = workers[0].ask_root(|change| pending.add(change))?;
        books.enter(&mut workers[0].findings)?;
        let mut master =
            Master::new(JobList::new(root, self.policy, self.budget, self.workers), workers.len(), None);
        master.visited = visited;
        let crew = self.crew(master, books, pending, 0.0);
        let attend = || {
            progress
                .describe(self.status(&crew.look(), shown.iter().map(|shown| shown.0.load(Relaxed)).sum()));
            progress.check()
        };
        let workers =
            self.drive(&crew, workers, |worker, number| worker.work(number, &crew, self.policy), attend)?;
        progress.check()?;
        let mut state = crew.look();
        state.books.flush().map_err(Error::Io)?;
        Ok(self.searched(join(workers.into_iter().map(|worker| worker.value).collect(), &state), &state))
    }

    /// For each of so many `threads`, the nodes that it has visited.
    pub(crate) fn counters(threads: u64) -> Vec<Alone<AtomicU64>> {
        Vec::from_iter((0..threads).map(|_| Alone::default()))
    }

    /// A job's `start` takes so many seconds beside the master's.
    pub(crate) fn crew<'a, N>(
        &self,
        master: Master<Listed<N>>,
        books: Books<'a>,
        pending: Pending,
        start: f64,
    ) -> Crew<'a, N> {
        let record = Record { pending, trace: self.has_trace.then(Thinned::default), ..Record::default() };
        let tuner = self.is_tuned.then(|| (Tuner::new(self.budget, self.workers, start + TURN), self.policy));
        Crew::new(master, books, record, tuner)
    }

    fn budget_of<N>(&self, state: &State<N>) -> u64 {
        state.tuner.as_ref().map_or(self.budget, |(tuner, _)| tuner.budget)
    }

    pub(crate) fn status<N>(&self, state: &State<N>, nodes: u64) -> String {
        format!(
            "b = {}: {nodes} nodes so far, {} jobs on the list",
            self.budget_of(state),
            state.master.listed()
        )
    }

    /// Has each of the `workers` do its `work` on a thread, and calls `attend` now and then. An error of
    /// either stops all.
    pub(crate) fn drive<N: Send, W: Send, E: Send>(
        &self,
        crew: &Crew<N>,
        workers: Vec<W>,
        work: impl Fn(&mut W, usize) -> std::result::Result<(), Failure<E>> + Sync,
        mut attend: impl FnMut() -> Result<()>,
    ) -> std::result::Result<Vec<W>, Failure<E>> {
        let failure = Mutex::new(None);
        let fail = |new: Failure<E>| _ = failure.lock().map(|mut first| _ = first.get_or_insert(new));
        let workers = thread::scope(|scope| {
            let (work, fail) = (&work, &fail);
            let spawns = workers.into_iter().enumerate().map(|(number, mut worker)| {
                thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
                    let _stops = StopsOnDrop(crew);
                    work(&mut worker, number).unwrap_or_else(fail);
                    worker
                })
            });
            let _stops = StopsOnDrop(crew);
            let threads = spawns.collect::<io::Result<Vec<_>>>().map_err(|error| {
                Error::Io(io::Error::other(format!("{} threads cannot be started: {error}", self.workers)))
            })?;
            while crew.wait(TICK) {
                attend()?;
            }
            let workers =
                threads.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
            Ok::<_, Error>(Vec::from_iter(workers))
        })?;
        failure.into_inner().ok().flatten().map_or(Ok(workers), Err)
    }

    pub(crate) fn searched<N, T>(&self, value: T, state: &State<N>) -> Searched<T> {
        let (budget, workers, State { master, books, record, .. }) =
            (self.budget_of(state), self.workers, state);
        let (Visited { nodes: n, leaves, height }, restarts) = (master.visited, master.restarts);
        let seconds = record.elapsed.as_secs_f64();
        let busy = record.in_jobs.as_secs_f64() / (workers as f64 * seconds).max(f64::MIN_POSITIVE);
        let row = |(time, Extremes([list_min, list_max], [busy_min, busy_max])): ([u64; 2], _)| {
            let [time, time_end] = time.map(|micros| (micros as f64 / 1e6).min(seconds));
            SearchTraceRow {
                n,
                budget,
                workers,
                restarts,
                time,
                time_end,
                list_min,
                list_max,
                busy_min,
                busy_max,
                seconds,
                ..SearchTraceRow::under(self.policy)
            }
        };
        let trace = record.trace.iter().flat_map(Thinned::intervals).map(row).collect();
        Searched {
            row: SearchRow {
                n,
                height,
                leaves,
                budget,
                workers,
                restarts,
                seconds,
                busy,
                results: books.totals.results.min(books.wanted.unwrap_or(u64::MAX)),
                finished: master.is_done()
                    && books.wanted.is_none_or(|wanted| books.totals.results <= wanted),
                ..SearchRow::under(self.policy)
            },
            trace,
            value,
        }
    }
}

/// Whoever leaves a search, by an error or a panic too, must not leave the workers waiting or working.
struct StopsOnDrop<'a, 'b, N>(&'a Crew<'b, N>);

impl<N> Drop for StopsOnDrop<'_, '_, N> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
