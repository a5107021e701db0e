//! Rank 0's side: it gathers the members, and stands between them and the master.

use std::collections::{HashSet, VecDeque};
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::post::{Gone, Inbox, Outbox, PATIENCE};
use super::wire::{Down, Hello, Returned, Up};
use crate::error::refuse;
use crate::jobs::{Job, JobId};
use crate::limits::{self, MAX_WORKERS};
use crate::oracle::{Crew, Descendant, Desk, Findings, Listed};
use crate::{Error, Progress, Result};

/// How long members are waited for, once they are told to kill their oracles.
const GRACE: Duration = Duration::from_secs(5);

/// The most warnings of other ranks that one search shows.
const WARNINGS: usize = 20;

pub(super) struct Leader {
    inbox: Inbox<Up>,
    outbox: Outbox,
    hellos: Vec<Option<Hello>>,
    /// Each worker's rank, and its number there.
    places: Vec<(usize, usize)>,
    /// The ranks that have begun a search and not yet ended it.
    open: HashSet<usize>,
    /// Whether they have been told to end it.
    is_ending: bool,
    warned: HashSet<String>,
    pub has_lost: bool,
}

impl Leader {
    pub fn new(inbox: Inbox<Up>, outbox: Outbox, size: usize) -> Self {
        let hellos = std::iter::repeat_with(|| None).take(size).collect();
        let (open, warned) = Default::default();
        Self { inbox, outbox, hellos, places: Vec::new(), open, is_ending: false, warned, has_lost: false }
    }

    fn place(&self, rank: usize) -> String {
        match &self.hellos[rank] {
            Some(hello) => format!("rank {rank} on {}", hello.host),
            None => format!("rank {rank}"),
        }
    }

    /// The next message that concerns the caller, if one comes soon. A member's failure is its error.
    fn next(&mut self, progress: &Progress) -> Result<Option<(usize, Up)>> {
        let (rank, cause) = match self.inbox.next() {
            Ok(Some((rank, Up::Warning(warning)))) => {
                if self.warned.len() < WARNINGS && self.warned.insert(warning.clone()) {
                    let last =
                        if self.warned.len() == WARNINGS { "; no more warnings are shown" } else { "" };
                    progress.warn(format!("{}: {warning}{last}", self.place(rank)));
                }
                return Ok(None);
            }
            Ok(Some((rank, Up::Ended(ended)))) => {
                self.open.remove(&rank);
                return ended.map(|()| None).map_err(|trouble| trouble.at(&self.place(rank)));
            }
            Ok(message) => return Ok(message),
            Err(Gone::Left(rank)) => (rank, "has left the search".into()),
            Err(Gone::Silent(rank)) => {
                (rank, format!("has been silent for {} s, and seems lost", PATIENCE.as_secs()))
            }
            Err(Gone::Garbled(rank)) => (rank, "sends what this version of gwalk cannot read".into()),
        };
        self.has_lost = true;
        self.open.remove(&rank);
        Err(io::Error::other(format!("{} {cause}", self.place(rank))).into())
    }

    /// Refuses ranks that differ.
    fn gather(&mut self, progress: &Progress) -> Result<()> {
        while self.hellos.iter().any(Option::is_none) {
            progress.check()?;
            if let Some((rank, Up::Hello(hello))) = self.next(progress)? {
                self.hellos[rank] = Some(hello);
            }
        }
        let hellos = Vec::from_iter(self.hellos.iter().flatten());
        for (rank, hello) in hellos.iter().enumerate() {
            let mut facts = hellos[0].facts.iter().zip(&hello.facts).enumerate();
            if let Some((at, ((name, ours), (_, theirs)))) = facts.find(|(_, (ours, theirs))| ours != theirs)
            {
                let is_readable = at + 1 < hellos[0].facts.len();
                let values = if is_readable { format!(": {theirs}, and not {ours}") } else { String::new() };
                return refuse(format!("{} has another {name} than rank 0{values}", self.place(rank)));
            }
        }
        limits::check("the number of workers", hellos.iter().map(|hello| hello.workers).sum(), MAX_WORKERS)?;
        let numbered = |(rank, hello): (usize, &Hello)| (0..hello.workers as usize).map(move |at| (rank, at));
        self.places = hellos.into_iter().enumerate().flat_map(numbered).collect();
        Ok(())
    }

    /// Has all ranks start their oracles. Gives the number of workers.
    pub fn begin(&mut self, progress: &Progress) -> Result<u64> {
        self.gather(progress)?;
        self.open.extend(0..self.hellos.len());
        self.is_ending = false;
        self.open.iter().for_each(|&rank| self.outbox.down(rank, &Down::Begin));
        let mut ready = Vec::new();
        while ready.len() < self.hellos.len() {
            progress.check()?;
            progress.describe(format!("{} of {} ranks are ready", ready.len(), self.hellos.len()));
            if let Some((rank, Up::Ready(tree))) = self.next(progress)? {
                ready.push((rank, tree));
            }
        }
        ready.sort_unstable();
        match ready.iter().find(|(_, tree)| *tree != ready[0].1) {
            Some(&(rank, _)) => Err(Error::Oracle(format!(
                "the oracle of {} gives the root other children than that of rank 0, so their programs or their files \
                 differ",
                self.place(rank)
            ))),
            None => Ok(self.places.len() as u64),
        }
    }

    /// Serves the workers until the search is over, and counts their nodes in `shown`.
    pub fn dispatch(
        &mut self,
        crew: &Crew<Descendant>,
        shown: &AtomicU64,
        progress: &Progress,
    ) -> Result<()> {
        let served = self.serve(crew, shown, progress);
        let state = crew.look();
        self.tell_end(served.is_ok() && (state.master.is_done() || state.books.has_enough()));
        served
    }

    fn serve(&mut self, crew: &Crew<Descendant>, shown: &AtomicU64, progress: &Progress) -> Result<()> {
        let (outbox, places) = (self.outbox.clone(), self.places.clone());
        let mut idle = Vec::from_iter((0..places.len()).rev());
        let mut leased = vec![Instant::now(); places.len()];
        let hand_out = |job: Job<Listed<Descendant>>, leased: &mut [Instant]| {
            let (rank, number) = places[job.id.worker];
            leased[job.id.worker] = Instant::now();
            outbox.down(rank, &Down::Job(number, job));
        };
        crew.turn(None, &mut idle, |job| hand_out(job, &mut leased))?;

        // Many results are fetched from one job at a time, which is the first of those that are `queued`.
        let (mut queued, mut fetched) = (VecDeque::<(JobId, Vec<u8>)>::new(), Findings::default());
        let fetch = |(id, text): &mut (JobId, Vec<u8>), fetched: &mut Findings| {
            let (rank, number) = places[id.worker];
            fetched.write_all(&std::mem::take(text)).map(|()| outbox.down(rank, &Down::More(number)))
        };
        while !crew.is_over() {
            match self.next(progress)? {
                Some((_, Up::Pending(change))) => crew.add_pending(change)?,
                Some((_, Up::Results(id, text))) => {
                    if queued.front().is_none_or(|first| first.0 == id) {
                        queued.pop_front();
                        queued.push_front((id, text));
                        fetch(&mut queued[0], &mut fetched)?;
                    } else {
                        queued.push_back((id, text));
                    }
                }
                Some((
                    _,
                    Up::Receipt(Returned { id, mut receipt, pending, results, text, counts, worked }),
                )) => {
                    let mut findings = Findings::default();
                    if queued.front().is_some_and(|first| first.0 == id) {
                        queued.pop_front();
                        std::mem::swap(&mut findings, &mut fetched);
                        queued.front_mut().map_or(Ok(()), |next| fetch(next, &mut fetched))?;
                    }
                    findings.write_all(&text)?;
                    (findings.results, findings.counts) = (results, counts);
                    crew.add_pending(pending)?;
                    shown.fetch_add(receipt.visited.nodes, Relaxed);
                    let in_transit = leased[id.worker].elapsed().saturating_sub(worked);
                    idle.push(id.worker);
                    let done = ((id, &mut receipt, &mut findings), in_transit);
                    crew.turn(Some(done), &mut idle, |job| hand_out(job, &mut leased))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn tell_end(&mut self, is_in_order: bool) {
        if !std::mem::replace(&mut self.is_ending, true) {
            let message = if is_in_order { Down::End } else { Down::Abandon };
            self.open.iter().for_each(|&rank| self.outbox.down(rank, &message));
        }
    }

    /// Waits until no oracle is left. After a search that `has_succeeded`, one that fails now is still an error.
    pub fn end(&mut self, has_succeeded: bool, progress: &Progress) -> Result<()> {
        self.tell_end(false);
        let started = Instant::now();
        while !self.open.is_empty() && (has_succeeded || started.elapsed() < GRACE) {
            let heard = self.next(progress);
            if has_succeeded {
                heard.and(progress.check())?;
            }
        }
        Ok(())
    }
}
