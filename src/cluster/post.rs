//! A rank's queues of letters, and how it notices that another rank is gone.
//!
//! Sending never waits. No worker has more than one job or one part of its results under way, which bounds
//! the queues.

use std::marker::PhantomData;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::wire::{Down, Up};

/// The longest wait for a letter, after which a reader sees to other things.
const TICK: Duration = Duration::from_millis(20);

/// A rank from which nothing has come for so long is lost.
pub(super) const PATIENCE: Duration = Duration::from_secs(if cfg!(test) { 3 } else { 60 });

/// No more of one pause counts as others' silence, since this rank may have been the one that slept.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Up,
    Down,
    /// It only shows that its sender is alive.
    Beat,
    /// Its sender's last.
    Bye,
}

pub(super) struct Letter {
    /// The one that it is for while it is sent, and the one that it is from once it has arrived.
    pub rank: usize,
    pub kind: Kind,
    pub bytes: Vec<u8>,
}

#[derive(Clone)]
pub(super) struct Outbox(Sender<Letter>);

impl Outbox {
    fn send(&self, rank: usize, kind: Kind, message: &impl Serialize) {
        let bytes = postcard::to_stdvec(message).expect("every message has a known length");
        // If nobody carries it, the inbox tells of that.
        _ = self.0.send(Letter { rank, kind, bytes });
    }

    pub fn up(&self, message: &Up) {
        self.send(0, Kind::Up, message);
    }

    pub fn down(&self, rank: usize, message: &Down) {
        self.send(rank, Kind::Down, message);
    }

    /// Takes leave of all ranks.
    pub fn close(&self) {
        self.send(0, Kind::Bye, &());
    }
}

/// Why no more can be expected of a rank.
pub(super) enum Gone {
    Left(usize),
    Silent(usize),
    Garbled(usize),
}

pub(super) struct Inbox<T> {
    letters: Receiver<Letter>,
    /// The time that it has listened, when it last added to that, and when it next looks for silent ranks.
    listened: Duration,
    ticked: Instant,
    look_at: Duration,
    /// When each rank was last heard, by the first of those clocks.
    heard: Vec<Duration>,
    messages: PhantomData<fn() -> T>,
}

impl<T: DeserializeOwned> Inbox<T> {
    fn new(letters: Receiver<Letter>, ranks: usize) -> Self {
        let (listened, ticked) = (Duration::ZERO, Instant::now());
        Self {
            letters,
            listened,
            ticked,
            look_at: listened,
            heard: vec![listened; ranks],
            messages: PhantomData,
        }
    }

    /// A message and its sender, if one comes soon.
    pub fn next(&mut self) -> Result<Option<(usize, T)>, Gone> {
        let letter = self.letters.recv_timeout(TICK);
        let before = std::mem::replace(&mut self.ticked, Instant::now());
        self.listened += (self.ticked - before).min(LONGEST_PAUSE);
        if let Ok(letter) = &letter {
            self.heard[letter.rank] = self.listened;
        }
        if self.listened > self.look_at {
            self.look_at = self.listened + LONGEST_PAUSE;
            let quietest = (0..self.heard.len()).min_by_key(|&rank| self.heard[rank]).unwrap_or(0);
            if self.listened - self.heard[quietest] > PATIENCE {
                return Err(Gone::Silent(quietest));
            }
        }
        match letter {
            Err(RecvTimeoutError::Timeout) | Ok(Letter { kind: Kind::Beat, .. }) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Gone::Left(0)),
            Ok(Letter { rank, kind: Kind::Bye, .. }) => Err(Gone::Left(rank)),
            Ok(Letter { rank, bytes, .. }) => {
                postcard::from_bytes(&bytes).map(|message| Some((rank, message))).or(Err(Gone::Garbled(rank)))
            }
        }
    }
}

/// A rank's side of its queues.
pub(super) struct Post {
    pub rank: usize,
    pub size: usize,
    pub outbox: Outbox,
    pub for_leader: Inbox<Up>,
    pub for_member: Inbox<Down>,
    /// For a last letter to its own member, which must arrive even if the carrier is stuck.
    pub sorter: Sorter,
}

/// Takes the letters that arrive at a rank.
#[derive(Clone)]
pub(super) struct Sorter {
    rank: usize,
    to_leader: Sender<Letter>,
    to_member: Sender<Letter>,
}

impl Sorter {
    pub fn deliver(&self, rank: usize, kind: Kind, bytes: Vec<u8>) {
        if matches!(kind, Kind::Beat | Kind::Bye) && rank == 0 && self.rank == 0 {
            _ = self.to_leader.send(Letter { rank, kind, bytes: Vec::new() });
        }
        let is_for_member = kind == Kind::Down || kind != Kind::Up && rank == 0;
        _ = (if is_for_member { &self.to_member } else { &self.to_leader }).send(Letter {
            rank,
            kind,
            bytes,
        });
    }
}

impl Post {
    /// Also gives the letters that a carrier is to send.
    pub fn new(rank: usize, size: usize) -> (Self, Receiver<Letter>) {
        let [(out, outgoing), (to_leader, for_leader), (to_member, for_member)] = [(); 3].map(|()| channel());
        let post = Self {
            rank,
            size,
            outbox: Outbox(out),
            for_leader: Inbox::new(for_leader, size),
            for_member: Inbox::new(for_member, 1),
            sorter: Sorter { rank, to_leader, to_member },
        };
        (post, outgoing)
    }
}
