//! One process of an oracle program, and the pipes to it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout, Command};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use crate::limits::MAX_ANSWER_BYTES;
use crate::oracle::delay::Delay;
use crate::oracle::process::Process;
use crate::threads::lock;

/// How long a program may take to exit once it has closed its output, or to read the rest of a request that
/// it has answered.
pub(super) const GRACE: Duration = Duration::from_secs(2);

/// Every system's pipes hold this much, so a request of up to this length is written without waiting.
const PIPE_BYTES: usize = 512;

/// Messages show fewer characters of a node's text than this.
const SHOWN: usize = 200;

pub(super) struct Server {
    process: Mutex<Arc<Process>>,
    /// Whoever holds them is the one who asks.
    pub pipes: Mutex<Pipes>,
    /// The start of the node's text that it was last asked about, and since when it owes the answer, if it
    /// does.
    pub asked: Mutex<(String, Option<Instant>)>,
}

pub(super) struct Pipes {
    /// None once it is closed.
    pub input: Option<ChildStdin>,
    pub output: BufReader<ChildStdout>,
    /// The process's, from when a probe first asks for it.
    pub delay: Option<Delay>,
    /// The time that has gone into asking twice, since a probe last took it.
    pub repeating: Duration,
    /// Whether answers may be left unread, which another job would take for its own.
    pub is_out_of_step: bool,
}

impl Server {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        let (process, input, output) = Process::start(command)?;
        let pipes = Mutex::new(Pipes {
            is_out_of_step: false,
            input: Some(input),
            output: BufReader::new(output),
            delay: None,
            repeating: Duration::ZERO,
        });
        Ok(Self { process: Mutex::new(process.into()), pipes, asked: Mutex::default() })
    }

    pub fn process(&self) -> Arc<Process> {
        lock(&self.process).clone()
    }

    /// Ends its process, and takes that of a `new` one. The caller holds its `pipes`.
    pub fn replace(&self, pipes: &mut Pipes, new: &Self) {
        self.process().kill();
        *lock(&self.process) = new.process();
        std::mem::swap(pipes, &mut lock(&new.pipes));
    }

    /// Notes that an answer about `node` is owed from now on, or with None that none is.
    pub fn owes(&self, node: Option<&str>) {
        let (text, since) = &mut *lock(&self.asked);
        text.clear();
        text.extend(node.unwrap_or_default().chars().take(SHOWN));
        *since = node.map(|_| Instant::now());
    }

    /// The answer with its line end, or as much as came of it.
    pub fn exchange(&self, pipes: &mut Pipes, node: &str) -> Vec<u8> {
        self.owes(Some(node));
        let answer = pipes.exchange(&format!("{node}\n"), &self.process());
        self.owes(None);
        answer
    }
}

impl Pipes {
    /// A failed write shows as a missing answer.
    fn exchange(&mut self, request: &str, process: &Process) -> Vec<u8> {
        let mut write = || self.input.as_mut().map(|input| input.write_all(request.as_bytes()));
        let mut answer = Vec::new();
        let mut read = || _ = self.output.by_ref().take(MAX_ANSWER_BYTES + 1).read_until(b'\n', &mut answer);
        if request.len() <= PIPE_BYTES {
            write();
            read();
            return answer;
        }
        // The program may start a long answer before it has read all of a long request.
        thread::scope(|scope| {
            let (writing, is_writing) = channel::<()>();
            scope.spawn(move || (write(), drop(writing)));
            read();
            if is_writing.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout) {
                process.kill();
            }
        });
        answer
    }
}
