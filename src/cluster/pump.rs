//! Carries a rank's letters through MPI, on the only thread that calls it.
//!
//! MPI's own waiting spins, which would take a core from an oracle. So this asks whether a letter has come,
//! and sleeps in between.
//!
//! A long letter moves only while both ranks are in MPI. If rank 0 waited for each in turn,
//! every letter would cost it another rank's nap. So it starts many, and waits for them together.

use std::collections::VecDeque;
use std::iter::{from_fn, once};
use std::ops::Range;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use mpi::Threading;
use mpi::request::{LocalScope, Request, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Equivalence, Source};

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

/// The most letters that are under way together in either direction. Those that are sent also stop at so many bytes.
const TOGETHER: usize = 1024;
const SENT_BYTES: usize = 4 << 20;

struct Pump {
    world: SimpleCommunicator,
    sorter: Sorter,
    /// The ranks that it exchanges letters with.
    peers: Range<usize>,
    outgoing: Receiver<Letter>,
    /// Its own beats and byes, which go before those.
    due: VecDeque<Letter>,
    beat_at: Instant,
    is_leaving: bool,
    /// Those that have come.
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
        let pump = Pump {
            world,
            sorter: post.sorter.clone(),
            peers,
            outgoing,
            due: VecDeque::new(),
            beat_at: Instant::now(),
            is_leaving: false,
            byes: 0,
            active: Instant::now(),
        };
        _ = give.send(post);
        pump.run();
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
    fn run(mut self) {
        while !self.is_leaving || !self.due.is_empty() {
            self.send_some();
        }
        // MPI must not end while a letter is under way. A rank's letters come in order, and its bye is the last.
        while self.byes < self.peers.len() {
            self.receive_or_nap();
        }
    }

    /// Starts each letter as it comes, and only then waits for them all. MPI needs their bytes until then.
    fn send_some(&mut self) {
        let (mut kept, mut sent_bytes) = (vec![Vec::new(); TOGETHER], 0);
        scope(|scope| {
            let mut requests = Vec::new();
            for place in &mut kept {
                let Some(Letter { rank, kind, bytes }) = self.next_letter() else { break };
                sent_bytes += bytes.len();
                *place = bytes;
                let to = self.world.process_at_rank(rank as i32);
                requests.push(to.immediate_send_with_tag(scope, &place[..], kind as i32));
                self.active = Instant::now();
                if sent_bytes > SENT_BYTES {
                    break;
                }
            }
            // Their readers may be waiting to send too.
            requests.into_iter().for_each(|request| complete(request, || self.receive_or_nap()));
        });
    }

    /// Receives letters until there is one to send. None comes after the byes.
    fn next_letter(&mut self) -> Option<Letter> {
        while self.due.is_empty() && !self.is_leaving {
            if self.beat_at < Instant::now() {
                self.beat_at = Instant::now() + PATIENCE / BEATS;
                self.tell_all(Kind::Beat);
                break;
            }
            // Somebody waits for each letter that is to go, and a look for others that finds none may yield the processor.
            let letter = self.outgoing.try_recv().or_else(|_| {
                self.receive();
                self.outgoing.recv_timeout(self.nap())
            });
            match letter {
                Ok(Letter { kind: Kind::Bye, .. }) | Err(RecvTimeoutError::Disconnected) => {
                    self.is_leaving = true;
                    self.tell_all(Kind::Bye);
                }
                Ok(letter) => return Some(letter),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        self.due.pop_front()
    }

    fn tell_all(&mut self, kind: Kind) {
        self.due.extend(self.peers.clone().map(|rank| Letter { rank, kind, bytes: Vec::new() }));
    }

    fn nap(&self) -> Duration {
        (self.active.elapsed() / 8).clamp(NAP.0, NAP.1)
    }

    /// Takes the letters that have come, and says whether there were any.
    fn receive(&mut self) -> bool {
        let probe = || self.world.any_process().immediate_matched_probe();
        // Open MPI looks at its queue before it takes in what has arrived, so the first look may miss that.
        let Some(first) = probe().or_else(probe) else { return false };
        let (messages, statuses): (Vec<_>, Vec<_>) = once(first).chain(from_fn(probe)).take(TOGETHER).unzip();
        let mut contents = Vec::from_iter(
            statuses.iter().map(|status| vec![0; status.count(u8::equivalent_datatype()) as usize]),
        );
        self.active = Instant::now();
        scope(|scope| {
            let mut requests = Vec::new();
            for (message, bytes) in messages.into_iter().zip(&mut contents) {
                requests.push(message.immediate_matched_receive_into(scope, &mut bytes[..]));
            }
            requests.into_iter().for_each(|request| complete(request, || thread::sleep(self.nap())));
        });
        for (status, bytes) in statuses.into_iter().zip(contents) {
            let kind = KINDS.get(status.tag() as usize).copied().unwrap_or(Kind::Beat);
            self.byes += usize::from(kind == Kind::Bye);
            self.sorter.deliver(status.source_rank() as usize, kind, bytes);
        }
        true
    }

    fn receive_or_nap(&mut self) {
        if !self.receive() {
            thread::sleep(self.nap());
        }
    }
}

fn complete<'a>(mut request: Request<'a, [u8], &LocalScope<'a>>, mut meanwhile: impl FnMut()) {
    while let Err(unfinished) = request.test() {
        request = unfinished;
        meanwhile();
    }
}
