//! The processes of a program, from their start to their exit.

use std::cell::Cell;
use std::io::Read;
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use super::command::Program;
use super::fault::{Answered, Fault, Named, Written};
use super::server::{GRACE, Pipes, Server};
use super::trials::Trials;
use crate::limits::{self, MAX_THREADS};
use crate::threads::lock;
use crate::{Error, Progress, Result};

/// How soon the processes are killed when the work is cancelled.
const TICK: Duration = Duration::from_millis(20);

/// A wait for an answer gets a warning after so long. The next warning takes four times as long a wait.
const PATIENCE: Duration = Duration::from_secs(3);

/// A program that writes more than this after the end of its input has missed that end, and is not waited
/// for.
const MAX_SURPLUS: u64 = 1 << 16;

/// The first line of a program that runs whole jobs.
pub(crate) const HELLO: &str = "gwalk jobs 1";

#[derive(Clone, Copy)]
pub(crate) enum Protocol {
    Lines,
    Jobs(JobTimes),
}

/// In seconds, and only roughly: they are from a few dozen nodes near the root.
#[derive(Clone, Copy)]
pub(crate) struct JobTimes {
    pub start: f64,
    pub node: f64,
}

/// The running processes of a [`Program`]. Each thread that asks keeps to one of them, while there are
/// enough.
pub struct Processes {
    pub(crate) program: Program,
    pub(super) progress: Progress,
    pub(super) servers: Vec<Server>,
    started: Instant,
    /// How long the first line took to come, once it has.
    first_line: OnceLock<Duration>,
    /// The first thing that went wrong. All processes are then killed, and every request fails with it.
    fault: OnceLock<Fault>,
    pub(super) asked: Asked,
}

/// What the protocol remembers of its requests.
#[derive(Default)]
pub(super) struct Asked {
    /// It is known once the processes have passed their first checks.
    pub protocol: OnceLock<Protocol>,
    /// Whether they have named the job protocol.
    pub has_jobs: AtomicBool,
    /// Under the line protocol, the root's children. Whoever greets the processes holds it.
    pub root: Mutex<Vec<Box<str>>>,
    /// How many nodes had children.
    pub inner: AtomicU64,
    /// Whether a node's children have come in two orders.
    pub was_reordered: AtomicBool,
}

impl Program {
    /// Starts `count` processes, and lends them to `work` as an oracle. Afterwards it closes their input and
    /// waits for them to exit, however long that takes. None is left when it returns.
    ///
    /// It fails if a process ends with an error or has written more than its answers, since those cannot be
    /// trusted.
    pub fn serve<T>(
        &self,
        count: u64,
        work: impl FnOnce(&Processes) -> Result<T>,
        progress: &Progress,
    ) -> Result<T> {
        limits::check("the number of processes", count, MAX_THREADS)?;
        let all = Processes {
            program: self.clone(),
            progress: progress.clone(),
            started: Instant::now(),
            servers: (0..count).map(|_| self.start(Stdio::inherit())).collect::<Result<_>>()?,
            first_line: OnceLock::new(),
            fault: OnceLock::new(),
            asked: Asked::default(),
        };
        let worked = thread::scope(|scope| {
            let (_working, is_working) = channel::<()>();
            let all = &all;
            scope.spawn(move || all.watch(&is_working));
            work(all)
        });
        let finished = progress.check().and(worked).and_then(|value| all.finish().map(|()| value));
        finished.map_err(|error| all.root_cause().unwrap_or(error))
    }
}

impl Processes {
    /// A process that nobody is using, and by preference the one that this thread used last.
    pub(super) fn claim(&self) -> (&Server, MutexGuard<'_, Pipes>) {
        thread_local!(static LAST: Cell<usize> = const { Cell::new(0) });
        let count = self.servers.len();
        let free = (0..count)
            .map(|step| (LAST.get() + step) % count)
            .find_map(|at| Some((at, self.servers[at].pipes.try_lock().ok()?)));
        let (at, pipes) =
            free.unwrap_or_else(|| (LAST.get() % count, lock(&self.servers[LAST.get() % count].pipes)));
        LAST.set(at);
        (&self.servers[at], pipes)
    }

    /// The next line of a process that is asked about `node`.
    pub(super) fn exchange(&self, server: &Server, pipes: &mut Pipes, node: &str) -> Vec<u8> {
        let answer = server.exchange(pipes, node);
        if !answer.is_empty() {
            self.first_line.get_or_init(|| self.started.elapsed());
        }
        answer
    }

    /// Makes the `attempt` again on a new process while the old one ends before its answer, as often as that
    /// is allowed.
    pub(super) fn retrying<T>(
        &self,
        server: &Server,
        pipes: &mut Pipes,
        mut attempt: impl FnMut(&mut Pipes) -> Answered<T>,
    ) -> Answered<T> {
        for _ in 0..self.program.retries {
            match attempt(pipes) {
                Err(fault @ Fault::Ended { .. }) if self.fault.get().is_none() => {
                    self.progress.warn(format!("{}; a new process takes over", self.blame(&fault)));
                    self.restart(server, pipes)?;
                }
                answered => return answered,
            }
        }
        attempt(pipes)
    }

    pub(super) fn restart(&self, server: &Server, pipes: &mut Pipes) -> Answered<()> {
        server.replace(pipes, &self.program.start(Stdio::inherit())?);
        // A fault from here on kills the new process too.
        if self.fault.get().is_some() {
            server.process().kill();
            return Err(Fault::Interrupted);
        }
        if self.asked.has_jobs.load(Relaxed) {
            server.exchange(pipes, "");
        }
        Ok(())
    }

    /// Kills the processes, so that nobody waits for their answers.
    pub(crate) fn abandon(&self) {
        self.fail(Fault::Interrupted);
    }

    pub(super) fn fail(&self, fault: Fault) -> Error {
        if let Fault::Ours(error) = fault {
            return error;
        }
        let first = self.fault.get_or_init(|| fault);
        self.servers.iter().for_each(|server| server.process().kill());
        self.blame(first)
    }

    fn blame(&self, fault: &Fault) -> Error {
        Error::Oracle(format!("{} {fault}", self.program.name()))
    }

    /// Output that nobody asked for puts all answers out of step, and so shows as some other fault.
    fn root_cause(&self) -> Option<Error> {
        if self.asked.has_jobs.load(Relaxed) || matches!(self.fault.get(), Some(Fault::Interrupted)) {
            return None;
        }
        let trials = Trials { program: &self.program, is_moot: &|| self.progress.check().is_err() };
        let output = trials.unasked_output(*self.fault.get().and(self.first_line.get())?)?;
        let line = output.split_inclusive(|&byte| byte == b'\n').next()?;
        Some(self.blame(&Fault::Unasked(Written(line.into()))))
    }

    /// Runs beside the work, since a thread that waits for an answer can see nothing else.
    fn watch(&self, is_working: &Receiver<()>) {
        let goes_on = |time| is_working.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        let mut patience = PATIENCE;
        // A few at each tick, so that thousands of them cost little.
        for servers in self.servers.chunks(16).cycle().take_while(|_| goes_on(TICK)) {
            if self.progress.check().is_err() {
                self.fail(Fault::Interrupted);
            }
            for server in servers {
                // What a process started may outlive it, and would keep its output open for ever.
                let process = server.process();
                if process.end_by(self.started).is_some() {
                    process.kill();
                }
                let (node, since) = lock(&server.asked).clone();
                let Some(waited) = since.map(|since| since.elapsed()).filter(|&waited| waited > patience)
                else {
                    continue;
                };
                let (name, seconds) = (self.program.name(), waited.as_secs());
                self.progress.warn(format!(
                    "{name} has not answered about {} in {seconds} s; still waiting",
                    Named(node)
                ));
                patience *= 4;
                let is_moot = || {
                    self.first_line.get().is_some()
                        || self.progress.check().is_err()
                        || !goes_on(Duration::ZERO)
                };
                if !is_moot() && (Trials { program: &self.program, is_moot: &is_moot }).holds_back() {
                    self.fail(Fault::HoldsBack);
                }
            }
        }
    }

    /// Ends the input of all processes, and waits for each. It may well be saving what it has found.
    fn finish(&self) -> Result<()> {
        self.servers.iter().for_each(|server| lock(&server.pipes).input = None);
        let mut warn_at = Some(Instant::now() + GRACE);
        let mut fault = None;
        for server in &self.servers {
            let (end, surplus) = thread::scope(|scope| {
                let reader = scope.spawn(|| {
                    let mut surplus = Vec::new();
                    let read =
                        lock(&server.pipes).output.by_ref().take(MAX_SURPLUS).read_to_end(&mut surplus);
                    if read.is_ok_and(|bytes| bytes as u64 == MAX_SURPLUS) {
                        server.process().kill();
                    }
                    surplus
                });
                let mut end = None;
                while end.is_none() && self.progress.check().is_ok() {
                    if warn_at.take_if(|at| *at < Instant::now()).is_some() {
                        let name = self.program.name();
                        self.progress.warn(format!(
                            "the work is done; waiting for {name} to exit at the end of its input"
                        ));
                    }
                    end = server.process().end_by(Instant::now() + TICK);
                }
                server.process().kill();
                (end, reader.join().unwrap_or_default())
            });
            self.progress.check()?;
            let failure = end.filter(|end| end.is_failure() && (surplus.len() as u64) < MAX_SURPLUS);
            let surplus = (!surplus.is_empty()).then_some(Fault::Surplus(Written(surplus)));
            fault = fault.or(failure.map(Fault::FailedAtEnd)).or(surplus);
        }
        fault.map_or(Ok(()), |fault| Err(self.fail(fault)))
    }
}
