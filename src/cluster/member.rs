//! A rank's workers, which take their jobs from the leader.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Instant;

use super::post::{Gone, Inbox, Outbox, PATIENCE};
use super::wire::{Down, Hello, Returned, Up, VERSION};
use crate::jobs::{Job, JobId};
use crate::oracle::{Acyclic, Descendant, Desk, Finished, Listed, Processes, Program, Search, Task};
use crate::probe::host;
use crate::task::Duty;
use crate::threads::lock;
use crate::{Error, Progress, Result};

/// The most bytes of results in a job's first message, which every worker may send at once, and in each later
/// one, which the leader asks of one worker at a time.
const PARTS: (usize, usize) = (1 << 15, 1 << 20);

/// What a rank has been told by its own command line.
#[derive(Clone)]
pub(super) struct Member {
    /// Its workers are those of this rank, and may be none.
    pub search: Search,
    pub program: Program,
    pub task: Task,
    pub keeps_results: bool,
}

impl Member {
    fn hello(&self) -> Hello {
        let Self { search, program, task, keeps_results } = self;
        let Search { policy, max_pending, .. } = search;
        let flags = (policy, max_pending, program.retries, task.report, task.counts_depths, keeps_results);
        let facts = [
            ("version of gwalk", VERSION.into()),
            ("program or other arguments", format!("{:?}", program.words)),
            ("root", format!("{:?}", program.root)),
            ("policy, or other flags for results, counts, retries or pending nodes", format!("{flags:?}")),
        ];
        Hello {
            host: host(),
            workers: search.workers,
            facts: facts.map(|(name, fact)| (name.into(), fact)).into(),
        }
    }

    /// Takes part in the leader's searches until it leaves. It fails only if the leader is lost: all else is
    /// for the leader to tell.
    pub fn run(&self, inbox: &mut Inbox<Down>, outbox: &Outbox, progress: &Progress) -> Result<()> {
        outbox.up(&Up::Hello(self.hello()));
        let mut gone = None;
        while gone.is_none() {
            match inbox.next() {
                Ok(Some((_, Down::Begin))) => {
                    let work =
                        |processes: &Processes| self.work(processes, inbox, outbox, &mut gone, progress);
                    let ended = self.program.serve(self.search.workers.max(1), work, progress);
                    forward_warnings(progress, outbox);
                    outbox.up(&Up::Ended(ended.map_err(Into::into)));
                }
                Ok(_) => {}
                Err(cause) => gone = Some(cause),
            }
        }
        if matches!(gone, Some(Gone::Silent(_))) {
            let seconds = PATIENCE.as_secs();
            return Err(
                io::Error::other(format!("rank 0 has been silent for {seconds} s, and seems lost")).into()
            );
        }
        Ok(())
    }

    /// One search. This thread hands the workers their letters.
    fn work(
        &self,
        processes: &Processes,
        inbox: &mut Inbox<Down>,
        outbox: &Outbox,
        gone: &mut Option<Gone>,
        progress: &Progress,
    ) -> Result<()> {
        let Self { search, task, keeps_results, .. } = self;
        let duty = Duty { search, task, oracle: Acyclic(processes), keeps_results: *keeps_results };
        let (senders, slots): (Vec<_>, Vec<_>) = (0..search.workers)
            .map(|_| channel())
            .map(|(sender, letters)| (sender, Mutex::new(Slot { letters, since: Instant::now() })))
            .unzip();
        let desk = Distant { outbox, slots, is_over: AtomicBool::new(false) };
        let failure = Mutex::new(Ok(()));
        let note = |outcome: Result<()>| {
            if outcome.is_err() && !desk.is_over.swap(true, Relaxed) {
                *lock(&failure) = outcome;
            }
        };
        thread::scope(|scope| {
            let (duty, desk, note) = (&duty, &desk, &note);
            // The checks may take long, and the leader may give up meanwhile.
            let ready = move || duty.manifest().map(|it| format!("{} {}", it.report, it.children));
            scope.spawn(move || note(ready().map(|ready| outbox.up(&Up::Ready(ready)))));
            for number in 0..desk.slots.len() {
                let work = move || note(duty.work(number, desk, &AtomicU64::new(0)));
                note(thread::Builder::new().spawn_scoped(scope, work).map(drop).map_err(Error::Io));
            }
            let is_in_order = loop {
                forward_warnings(progress, outbox);
                note(progress.check());
                if desk.is_over() {
                    break false;
                }
                match inbox.next() {
                    Ok(Some((_, letter @ (Down::Job(number, _) | Down::More(number))))) => {
                        _ = senders[number].send(letter);
                    }
                    Ok(Some((_, Down::End))) => break true,
                    Ok(Some((_, Down::Abandon))) => break false,
                    Ok(_) => {}
                    Err(cause) => {
                        *gone = Some(cause);
                        break false;
                    }
                }
            };
            if is_in_order {
                desk.is_over.store(true, Relaxed);
            } else {
                note(Err(Error::Cancelled));
                processes.abandon();
            }
            drop(senders);
        });
        std::mem::replace(&mut lock(&failure), Ok(()))
    }
}

fn forward_warnings(progress: &Progress, outbox: &Outbox) {
    progress.take_warnings().into_iter().for_each(|warning| outbox.up(&Up::Warning(warning)));
}

/// One worker's letters, and when its job came.
struct Slot {
    letters: Receiver<Down>,
    since: Instant,
}

/// The master, as a worker on any rank sees it.
struct Distant<'a> {
    outbox: &'a Outbox,
    slots: Vec<Mutex<Slot>>,
    is_over: AtomicBool,
}

/// Sends a job's results in parts, and keeps the last for its receipt.
struct Parts<'a> {
    outbox: &'a Outbox,
    slot: &'a Slot,
    id: JobId,
    held: Vec<u8>,
    most: usize,
}

impl Write for Parts<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.held.len() == self.most {
            self.outbox.up(&Up::Results(self.id, std::mem::take(&mut self.held)));
            self.slot.letters.recv().map_err(io::Error::other)?;
            self.most = PARTS.1;
        }
        self.held.write(&bytes[..bytes.len().min(self.most - self.held.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Desk<Descendant> for Distant<'_> {
    fn is_over(&self) -> bool {
        self.is_over.load(Relaxed)
    }

    /// The leader ends the search if they are too many, before it reads this job's receipt.
    fn add_pending(&self, change: i64) -> Result<()> {
        self.outbox.up(&Up::Pending(change));
        Ok(())
    }

    fn exchange(
        &self,
        worker: usize,
        done: Option<Finished<Descendant>>,
        pending: i64,
    ) -> Result<Option<Job<Listed<Descendant>>>> {
        let mut slot = lock(&self.slots[worker]);
        // A job that the end has cut short does not count.
        if self.is_over() {
            return Ok(None);
        }
        if let Some((id, receipt, findings)) = done {
            let mut parts = Parts { outbox: self.outbox, slot: &slot, id, held: Vec::new(), most: PARTS.0 };
            findings.write_results(&mut parts)?;
            self.outbox.up(&Up::Receipt(Returned {
                id,
                receipt: std::mem::take(receipt),
                pending,
                results: findings.results,
                text: parts.held,
                counts: std::mem::take(&mut findings.counts),
                worked: slot.since.elapsed(),
            }));
            findings.clear();
        }
        let Ok(Down::Job(_, job)) = slot.letters.recv() else { return Ok(None) };
        slot.since = Instant::now();
        Ok(Some(job))
    }

    /// The worker's error follows, and ends the search.
    fn fail(&self, _: JobId) {}
}
