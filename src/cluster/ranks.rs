//! One process among the ranks of a search, from joining them to leaving them.

use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::mpsc::Receiver;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::leader::Leader;
use super::member::Member;
use super::post::{Kind, Outbox, PATIENCE, Post, Sorter};
use crate::oracle::{Crew, Descendant, Search, Searched};
use crate::task::CountRow;
use crate::threads::lock;
use crate::{Progress, Result};

/// Among more workers than this, rank 0 gives up one of its own, so that the master has a core. That costs
/// less than 2% of them.
const CROWD: u64 = 64;

/// Rank 0, which leads the searches of all ranks and is the only one that writes.
pub struct Ranks {
    leader: Mutex<Leader>,
    member: Member,
    /// Its own member's thread, and what cancels that.
    working: Option<(JoinHandle<Result<()>>, Progress)>,
    sorter: Sorter,
    parting: Parting,
}

/// Takes leave of the other ranks when it is dropped.
struct Parting {
    outbox: Outbox,
    has_ended: Receiver<()>,
    /// MPI cannot end in good order without all ranks. The process then exits without that.
    is_short: bool,
}

impl Drop for Parting {
    fn drop(&mut self) {
        self.outbox.close();
        _ = self.has_ended.recv_timeout(if self.is_short { Duration::from_secs(1) } else { PATIENCE / 4 });
    }
}

impl Ranks {
    /// Joins the ranks that were `launched`, each with the workers of its `search`. Rank 0 returns at once. The
    /// others work until it is dropped, and then give None.
    #[cfg(feature = "mpi")]
    pub fn join(
        launched: u64,
        search: Search,
        program: &crate::oracle::Program,
        task: &crate::task::Task,
        keeps_results: bool,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let (post, has_ended) = super::pump::start(launched)?;
        let member = Member { search, program: program.clone(), task: task.clone(), keeps_results };
        Self::on(post, has_ended, member, progress)
    }

    pub(super) fn on(
        post: Post,
        has_ended: Receiver<()>,
        mut member: Member,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let Post { rank, size, outbox, for_leader, mut for_member, sorter } = post;
        let mut parting = Parting { outbox: outbox.clone(), has_ended, is_short: false };
        member.program.rank = Some(rank);
        if rank > 0 {
            let worked = member.run(&mut for_member, &outbox, progress);
            parting.is_short = worked.is_err();
            return worked.map(|()| None);
        }
        member.search.workers -= u64::from(member.search.workers * size as u64 > CROWD);
        let leader = Mutex::new(Leader::new(for_leader, outbox.clone(), size));
        let (own, progress) = (member.clone(), Progress::default());
        let cancels = progress.clone();
        let thread = thread::Builder::new().spawn(move || own.run(&mut for_member, &outbox, &progress))?;
        Ok(Some(Self { leader, member, working: Some((thread, cancels)), sorter, parting }))
    }

    /// As [`Search::run_task`], with the workers of all ranks.
    pub fn search(
        &mut self,
        mut search: Search,
        results: Option<&mut (dyn Write + Send)>,
        progress: &Progress,
    ) -> Result<Searched<Vec<CountRow>>> {
        let (leader, Member { program, task, .. }) = (&self.leader, &self.member);
        let dispatch =
            |crew: &Crew<Descendant>, shown: &AtomicU64| lock(leader).dispatch(crew, shown, progress);
        let workers = lock(leader).begin(progress);
        let searched = workers.and_then(|workers| {
            search.workers = workers;
            search.run_task_by(Some(&dispatch), program, task, results, progress)
        });
        let ended = lock(leader).end(searched.is_ok(), progress);
        self.parting.is_short = lock(leader).has_lost;
        searched.and_then(|searched| ended.map(|()| searched))
    }
}

impl Drop for Ranks {
    fn drop(&mut self) {
        if let Some((thread, progress)) = self.working.take() {
            self.sorter.deliver(0, Kind::Bye, Vec::new());
            progress.cancel();
            _ = thread.join();
        }
    }
}
