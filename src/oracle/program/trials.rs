//! Experiments on a program that is silent or out of step, so that we name only a fault that was shown.
//!
//! Each takes a process of its own, which is killed afterwards. The processes that do the work are left
//! alone.

use std::io::{BufRead, Write};
use std::process::Stdio;
use std::thread;
use std::time::{Duration, Instant};

use super::command::Program;
use super::server::Pipes;
use crate::threads::lock;

/// A second process may take twice as long as a first one did, and this much more.
const SLACK: Duration = Duration::from_millis(500);

/// What a trial does with the process's input.
#[derive(Clone, Copy, PartialEq)]
enum Request {
    None,
    Root,
    RootAndEnd,
}

pub(super) struct Trials<'a> {
    pub program: &'a Program,
    /// Whether the outcome no longer matters.
    pub is_moot: &'a dyn Fn() -> bool,
}

impl Trials<'_> {
    /// The first thing that a new process writes, if it writes within `patience`.
    fn first_output(&self, request: Request, patience: Duration) -> Option<Vec<u8>> {
        let (server, started) = (self.program.start(Stdio::null()).ok()?, Instant::now());
        let Pipes { input, output, .. } = &mut *lock(&server.pipes);
        if request != Request::None {
            input.as_mut()?.write_all(b"\n").ok()?;
        }
        input.take_if(|_| request == Request::RootAndEnd);
        thread::scope(|scope| {
            let reader = scope.spawn(|| output.fill_buf().map(<[u8]>::to_vec));
            while !reader.is_finished() && started.elapsed() < patience && !(self.is_moot)() {
                thread::sleep(Duration::from_millis(5));
            }
            server.process().kill();
            reader.join().ok()?.ok().filter(|output| !output.is_empty())
        })
    }

    /// Whether the program answers about the root if its input then ends, and does not if its input stays
    /// open.
    pub fn holds_back(&self) -> bool {
        let started = Instant::now();
        self.first_output(Request::RootAndEnd, Duration::MAX).is_some()
            && self.first_output(Request::Root, 2 * started.elapsed() + 4 * SLACK).is_none()
            && !(self.is_moot)()
    }

    /// What the program writes before it is asked anything. Its first line took `time` to come.
    pub fn unasked_output(&self, time: Duration) -> Option<Vec<u8>> {
        self.first_output(Request::None, 2 * time + SLACK)
    }
}
