//! Workers on threads, around the master behind a lock.
//!
//! The master has no thread of its own. A worker that has ended a job takes the lock, commits its receipt, and leases its
//! next job, or waits for one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::jobs::{Job, JobId, Master, Receipt, Thinned};
use crate::threads::lock;
use crate::{Cure, Error, Result};

/// A node and its depth.
pub(super) type Placed<N> = (N, u32);

/// A job on the list.
pub(super) enum Listed<N> {
    Unasked(Placed<N>),
    /// A node whose children are known already, last child first, and their depth. So is the root, and under mplrs's rule every
    /// listed node, since only asking shows that it is no leaf.
    Asked(Vec<N>, u32),
}

pub(super) struct Crew<N> {
    state: Mutex<State<N>>,
    has_work: Condvar,
    has_ended: Condvar,
    is_over: Alone<AtomicBool>,
}

/// On a cache line of its own, so that its neighbours' changes do not slow those who read it.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Alone<T>(pub T);

struct State<N> {
    master: Master<Listed<N>>,
    waiting: u64,
    record: Record,
    /// The list's length before the last job was taken from it.
    peak: u64,
    started: Instant,
}

/// What is known of a search beside its jobs.
#[derive(Default)]
pub(super) struct Record {
    pub elapsed: Duration,
    /// Summed over the workers.
    pub in_jobs: Duration,
    /// In microseconds.
    pub trace: Option<Thinned>,
    pub pending: Pending,
}

/// The nodes that have been seen and not asked about: on the list, or within a running job.
#[derive(Default)]
pub(super) struct Pending {
    count: i64,
    limit: u64,
}

impl Pending {
    pub fn new(limit: u64) -> Self {
        Self { count: 0, limit }
    }

    pub fn add(&mut self, change: i64) -> Result<()> {
        self.count += change;
        if self.count.max(0) as u64 <= self.limit {
            return Ok(());
        }
        let cause = format!(
            "over {} nodes are pending, of which large ones count several times, so the tree may be endless",
            self.limit
        );
        Err(Error::Limit(cause).cured_by(Cure::MaxPending))
    }
}

impl<N> State<N> {
    /// Books the time since the last call. It must precede each change of `busy` and, for a trace, of the list.
    fn tick(&mut self) {
        let now = self.started.elapsed();
        let before = std::mem::replace(&mut self.record.elapsed, now);
        self.record.in_jobs += (now - before) * self.master.busy() as u32;
        if let Some(trace) = &mut self.record.trace {
            let [from, to] = [before, now].map(|time| time.as_micros() as u64);
            trace.record(
                [from, to],
                std::mem::take(&mut self.peak),
                self.master.listed() as u64,
                self.master.busy(),
            );
        }
    }
}

impl<N> Crew<N> {
    /// Starts the clock.
    pub fn new(master: Master<Listed<N>>, record: Record) -> Self {
        let state = State { master, waiting: 0, record, peak: 0, started: Instant::now() };
        Self {
            state: Mutex::new(state),
            has_work: Condvar::new(),
            has_ended: Condvar::new(),
            is_over: Alone::default(),
        }
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        self.is_over.0.load(Relaxed)
    }

    /// Makes every worker leave, at its next node.
    pub fn stop(&self) {
        self.end(lock(&self.state));
    }

    /// Under the lock, so that nobody can miss it between looking and starting to wait.
    fn end(&self, _state: MutexGuard<State<N>>) {
        self.is_over.0.store(true, Relaxed);
        self.has_work.notify_all();
        self.has_ended.notify_all();
    }

    /// Ends the search for a job that has failed. The job goes back on the list, if it can.
    pub fn fail(&self, id: JobId) {
        let mut state = lock(&self.state);
        state.master.release(id);
        self.end(state);
    }

    pub fn add_pending(&self, change: i64) -> Result<()> {
        lock(&self.state).record.pending.add(change)
    }

    /// Commits a `worker`'s last job, if it had one, and takes the change in its `pending` nodes. Gives its next job, or
    /// None when the search is over.
    pub fn exchange(
        &self,
        worker: usize,
        done: Option<(JobId, &mut Receipt<Listed<N>>)>,
        pending: i64,
    ) -> Result<Option<Job<Listed<N>>>> {
        let mut state = lock(&self.state);
        state.record.pending.add(pending)?;
        // Reading the clock would be most of a short job's cost, so a worker that goes straight on does not.
        let goes_on =
            done.as_ref().is_some_and(|(_, receipt)| receipt.returned.len() + state.master.listed() > 0);
        if !self.is_over() && (!goes_on || state.record.trace.is_some()) {
            state.tick();
        }
        if let Some((id, receipt)) = done {
            state.master.commit(id, receipt);
            state.peak = state.master.listed() as u64;
        }
        while !self.is_over() {
            if let Some(job) = state.master.lease(worker) {
                // That worker wakes the next in its turn.
                if state.waiting > 0 && state.master.listed() > 0 {
                    self.has_work.notify_one();
                }
                return Ok(Some(job));
            }
            if state.master.is_done() {
                debug_assert_eq!(
                    state.record.pending.count, 0,
                    "every node that was seen has been asked about"
                );
                self.end(state);
                break;
            }
            state.waiting += 1;
            state = self.has_work.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
            if !self.is_over() {
                state.tick();
            }
        }
        Ok(None)
    }

    /// Waits for the end, but no longer than `time`. Gives the list's length if the search goes on.
    pub fn wait(&self, time: Duration) -> Option<usize> {
        let waited = self.has_ended.wait_timeout_while(lock(&self.state), time, |_| !self.is_over());
        let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        (!self.is_over()).then(|| state.master.listed())
    }

    pub fn finish(self) -> (Master<Listed<N>>, Record) {
        let state = self.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        (state.master, state.record)
    }
}
