//! Carries a rank's letters through MPI, on the only thread that calls it.
//!
//! MPI's own waiting spins, which would take a core from an oracle. So this asks whether a letter has come,
//! and sleeps in between.

use std::ops::Range;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

use super::post::{Kind, Letter, PATIENCE, Post, Sorter};
use crate::error::refuse;
use crate::{Error, Result};

/// By their tags.
const KINDS: [Kind; 4] = [Kind::Up, Kind::Down, Kind::Beat, Kind::Bye];

/// A nap is an eighth of the time since the last letter, within these bounds. So a letter is at most that much
/// late, and a long wait costs some 500 short turns a second.
const NAP: (Duration, Duration) = (Duration::from_micros(10), Duration::from_millis(2));

/// So many beats are sent within the time after which a rank is taken for lost.
const BEATS: u32 = 6;

struct Pump {
    world: SimpleCommunicator,
    sorter: Sorter,
    /// The ranks that it exchanges letters with.
    peers: Range<usize>,
    byes: usize,
    active: Instant,
}

/// Joins the launcher's ranks, of which there must be so many as it has `launched`. The receiver is closed once
/// MPI has ended in good order.
pub(super) fn start(launched: u64) -> Result<(Post, Receiver<()>)> {
    let ((give, given), (ends, has_ended)) = (channel(), channel());
    thread::Builder::new().spawn(move || {
        let _ends = ends;
        let Some((universe, _)) = mpi::initialize_with_threading(Threading::Funneled) else { return };
        let world = universe.world();
        let [rank, size] = [world.rank(), world.size()].map(|number| number as usize);
        let (post, outgoing) = Post::new(rank, size);
        let peers = 0..if rank == 0 { size } else { 1 };
        let pump = Pump { world, sorter: post.sorter.clone(), peers, byes: 0, active: Instant::now() };
        _ = give.send(post);
        pump.run(&outgoing);
    })?;
    let post = given.recv().map_err(|_| Error::Argument("MPI can be started only once".into()))?;
    if post.size as u64 != launched {
        let library = mpi::environment::library_version().unwrap_or_default();
        let library = Vec::from_iter(library.split(['\n', ',']).next().unwrap_or("").split_whitespace());
        return refuse(format!(
            "the launcher has started {launched} ranks, but MPI joins only {}; use the mpirun of the MPI that gwalk \
             was built with ({}), or give srun an --mpi that suits it",
            post.size,
            library.join(" ")
        ));
    }
    Ok((post, has_ended))
}

impl Pump {
    fn run(mut self, outgoing: &Receiver<Letter>) {
        let (mut beat_at, mut nap) = (Instant::now(), Duration::ZERO);
        loop {
            match outgoing.recv_timeout(nap) {
                Ok(Letter { kind: Kind::Bye, .. }) | Err(RecvTimeoutError::Disconnected) => break,
                Ok(Letter { rank, kind, bytes }) => self.send(rank, kind, &bytes),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if beat_at < Instant::now() {
                beat_at = Instant::now() + PATIENCE / BEATS;
                self.peers.clone().for_each(|peer| self.send(peer, Kind::Beat, &[]));
            }
            nap = if self.receive() { Duration::ZERO } else { self.nap() };
        }
        // MPI must not end while a letter is under way. A rank's letters come in order, and its bye is the last.
        self.peers.clone().for_each(|peer| self.send(peer, Kind::Bye, &[]));
        while self.byes < self.peers.len() {
            self.receive_or_nap();
        }
    }

    fn nap(&self) -> Duration {
        (self.active.elapsed() / 8).clamp(NAP.0, NAP.1)
    }

    /// Says whether a letter had come.
    fn receive(&mut self) -> bool {
        // Open MPI looks at its queue before it takes in what has arrived, so the first look may miss that.
        let probe = || self.world.any_process().immediate_matched_probe();
        let Some(matched) = probe().or_else(probe) else { return false };
        let (bytes, status) = matched.matched_receive_vec::<u8>();
        let kind = KINDS.get(status.tag() as usize).copied().unwrap_or(Kind::Beat);
        self.byes += usize::from(kind == Kind::Bye);
        self.sorter.deliver(status.source_rank() as usize, kind, bytes);
        self.active = Instant::now();
        true
    }

    fn receive_or_nap(&mut self) {
        if !self.receive() {
            thread::sleep(self.nap());
        }
    }

    /// A long letter goes only when it is taken. Others are taken meanwhile, since its reader may be sending too.
    fn send(&mut self, rank: usize, kind: Kind, bytes: &[u8]) {
        self.active = Instant::now();
        mpi::request::scope(|scope| {
            let to = self.world.process_at_rank(rank as i32);
            let mut request = to.immediate_send_with_tag(scope, bytes, kind as i32);
            while let Err(unfinished) = request.test() {
                request = unfinished;
                self.receive_or_nap();
            }
        });
    }
}
