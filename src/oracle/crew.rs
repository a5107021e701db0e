//! Workers on threads, around the master behind a lock.
//!
//! The master has no thread of its own. A worker that has ended a job takes the lock, commits its receipt,
//! and leases its next job, or waits for one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::books::Books;
use super::desk::{Desk, Finished, Listed};
use crate::jobs::{Job, JobId, Master, Policy, Reading, Thinned, Tuner};
use crate::threads::lock;
use crate::{Cure, Error, Result};

pub(crate) struct Crew<'a, N> {
    state: Mutex<State<'a, N>>,
    has_work: Condvar,
    has_ended: Condvar,
    is_over: Alone<AtomicBool>,
}

/// On a cache line of its own, so that its neighbours' changes do not slow those who read it.
#[derive(Default)]
#[repr(align(128))]
pub(crate) struct Alone<T>(pub T);

pub(crate) struct State<'a, N> {
    pub master: Master<Listed<N>>,
    pub books: Books<'a>,
    pub record: Record,
    /// With the policy that scales its budget.
    pub tuner: Option<(Tuner, Policy)>,
    waiting: u64,
    /// The list's length before the last job was taken from it.
    peak: u64,
    started: Instant,
}

/// What is known of a search beside its jobs.
#[derive(Default)]
pub(crate) struct Record {
    pub elapsed: Duration,
    /// Summed over the workers.
    pub in_jobs: Duration,
    /// The part of that in which jobs were on their way between machines.
    pub in_transit: Duration,
    /// In microseconds.
    pub trace: Option<Thinned>,
    pub pending: Pending,
}

/// The nodes that have been seen and not asked about: on the list, or within a running job.
#[derive(Default)]
pub(crate) struct Pending {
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

impl<N> State<'_, N> {
    #[inline]
    fn commit(&mut self, (id, receipt, findings): Finished<N>) -> Result<()> {
        if self.master.commit(id, receipt) && !findings.is_empty() {
            self.books.enter(findings)?;
        }
        self.peak = self.master.listed() as u64;
        self.tune();
        Ok(())
    }

    fn tune(&mut self) {
        let Some((tuner, policy)) = &mut self.tuner else { return };
        let reading = Reading {
            seconds: self.record.elapsed.as_secs_f64(),
            in_jobs: self.record.in_jobs.as_secs_f64(),
            in_transit: self.record.in_transit.as_secs_f64(),
            leases: self.master.leased as f64,
            jobs: self.master.handed_out as f64,
            nodes: self.master.visited.nodes as f64,
        };
        if tuner.read(reading) {
            self.master.list.set_budgets(policy.budgets(tuner.budget));
            self.master.bundle = self.master.bundle.and(Some(tuner.bundle));
        }
    }

    /// Books the time since the last call. It must precede each change of `busy` and, for a trace, of the
    /// list.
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

impl<'a, N> Crew<'a, N> {
    /// Starts the clock.
    pub fn new(
        master: Master<Listed<N>>,
        books: Books<'a>,
        record: Record,
        tuner: Option<(Tuner, Policy)>,
    ) -> Self {
        let state = State { master, books, tuner, waiting: 0, record, peak: 0, started: Instant::now() };
        Self {
            state: Mutex::new(state),
            has_work: Condvar::new(),
            has_ended: Condvar::new(),
            is_over: Alone::default(),
        }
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

    /// For a thread that serves many workers, and so must not wait for a job. It commits the one that is
    /// `done`, which has spent so long `in_transit`. Then it leases jobs to `idle` workers while there are any.
    #[cfg(any(feature = "mpi", all(test, unix)))]
    pub fn turn(
        &self,
        done: Option<(Finished<N>, Duration)>,
        idle: &mut Vec<usize>,
        mut hand_out: impl FnMut(Job<Listed<N>>),
    ) -> Result<()> {
        let mut state = lock(&self.state);
        if self.is_over() {
            return Ok(());
        }
        state.tick();
        if let Some((done, in_transit)) = done {
            state.record.in_transit += in_transit;
            state.commit(done)?;
        }
        if state.books.has_enough() || state.master.is_done() {
            self.end(state);
            return Ok(());
        }
        while let Some(job) = idle.last().and_then(|&worker| state.master.lease(worker)) {
            idle.pop();
            hand_out(job);
        }
        Ok(())
    }

    /// Waits for the end, but no longer than `time`. Says whether the search goes on.
    pub fn wait(&self, time: Duration) -> bool {
        drop(self.has_ended.wait_timeout_while(lock(&self.state), time, |_| !self.is_over()));
        !self.is_over()
    }

    /// The state between two commits. No job is leased or committed while it is held.
    pub fn look(&self) -> MutexGuard<'_, State<'a, N>> {
        let mut state = lock(&self.state);
        if !self.is_over() && state.record.trace.is_none() {
            state.tick();
        }
        state
    }
}

impl<N> Desk<N> for Crew<'_, N> {
    #[inline]
    fn is_over(&self) -> bool {
        self.is_over.0.load(Relaxed)
    }

    fn add_pending(&self, change: i64) -> Result<()> {
        lock(&self.state).record.pending.add(change)
    }

    fn exchange(
        &self,
        worker: usize,
        done: Option<Finished<N>>,
        pending: i64,
    ) -> Result<Option<Job<Listed<N>>>> {
        let mut state = lock(&self.state);
        // A job that the end has cut short does not count.
        if self.is_over() {
            return Ok(None);
        }
        state.record.pending.add(pending)?;
        // Reading the clock would be most of a short job's cost, so a worker that goes straight on does not.
        let goes_on =
            done.as_ref().is_some_and(|(_, receipt, _)| receipt.returned.len() + state.master.listed() > 0);
        if !goes_on || state.record.trace.is_some() || state.tuner.is_some() {
            state.tick();
        }
        done.map_or(Ok(()), |done| state.commit(done))?;
        if state.books.has_enough() {
            state.tick();
            self.end(state);
            return Ok(None);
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

    /// The job goes back on the list, if it can.
    fn fail(&self, id: JobId) {
        let mut state = lock(&self.state);
        state.master.release(id);
        self.end(state);
    }
}
