//! The line protocol, which makes a program in any language an oracle. docs/searching.md states it.

use std::cell::Cell;
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{ChildStdin, ChildStdout, Command};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use super::adjacency::Oracle;
use super::process::{Process, ending};
use crate::error::{quoted, refuse};
use crate::limits::{self, MAX_ANSWER_BYTES, MAX_THREADS};
use crate::threads::lock;
use crate::{Error, Progress, Result};

/// How soon the processes are killed when the work is cancelled.
const TICK: Duration = Duration::from_millis(20);

/// After so long without a first answer, we look for the cause.
const PATIENCE: Duration = Duration::from_secs(3);

/// How long a program may take to exit, once it has closed its output or we have closed its input.
const GRACE: Duration = Duration::from_secs(2);

/// Every system's pipes hold this much, so a request of up to this length is written without waiting.
const PIPE_BYTES: usize = 512;

const FLUSH: &str = "it must flush its output after each line, as Python's print(…, flush=True) does";

/// A program that is told a node's text on a line, and answers with its children's texts, between tabs, on a line.
/// The root's text is empty.
///
/// ```no_run
/// use gwalk::oracle::{Program, Search};
///
/// let program = Program::new(["python3", "examples/queens.py", "11"])?;
/// let searched = Search::new(5000, 8)?.run_program(&program, &Default::default())?;
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    words: Vec<OsString>,
}

impl Program {
    /// From its name and its arguments, which pass through no shell.
    pub fn new(words: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Self> {
        let words = Vec::from_iter(words.into_iter().map(Into::into));
        if words.is_empty() { refuse("an oracle program needs a name") } else { Ok(Self { words }) }
    }

    /// Starts `count` processes, and lends them to `work` as an oracle. None is left when it returns.
    ///
    /// It fails if a process ends with an error or has written more than its answers, since those cannot be trusted.
    pub fn serve<T>(
        &self,
        count: u64,
        work: impl FnOnce(&Processes) -> Result<T>,
        progress: &Progress,
    ) -> Result<T> {
        limits::check("the number of processes", count, MAX_THREADS)?;
        let all = Processes {
            program: self.clone(),
            servers: (0..count).map(|_| self.start()).collect::<Result<_>>()?,
            has_answered: AtomicBool::new(false),
            fault: OnceLock::new(),
        };
        let worked = thread::scope(|scope| {
            let (_working, is_working) = channel::<()>();
            let all = &all;
            scope.spawn(move || all.watch(&is_working, progress));
            work(all)
        });
        progress.check()?;
        worked.and_then(|value| all.finish().map(|()| value))
    }

    fn name(&self) -> String {
        quoted(&self.words[0].to_string_lossy())
    }

    fn start(&self) -> Result<Server> {
        let (process, input, output) = Process::start(Command::new(&self.words[0]).args(&self.words[1..]))
            .map_err(|error| {
                let is_local = std::path::Path::new(&self.words[0]).is_file();
                let hint = match error.kind() {
                    io::ErrorKind::NotFound if is_local => {
                        "; name a script's interpreter before it, or start its path with ./"
                    }
                    io::ErrorKind::NotFound => "; give the program and each argument as separate words",
                    io::ErrorKind::PermissionDenied if is_local => "; name a script's interpreter before it",
                    _ => "",
                };
                Error::Oracle(format!("the oracle {} cannot be started: {error}{hint}", self.name()))
            })?;
        Ok(Server {
            process,
            pipes: Mutex::new(Pipes { input: Some(input), output: BufReader::new(output) }),
        })
    }
}

/// The running processes of a [`Program`]. Each thread that asks keeps to one of them, while there are enough.
pub struct Processes {
    program: Program,
    servers: Vec<Server>,
    has_answered: AtomicBool,
    /// The first thing that went wrong. All processes are then killed, and every request fails with it.
    fault: OnceLock<String>,
}

struct Server {
    process: Process,
    pipes: Mutex<Pipes>,
}

struct Pipes {
    /// None once it is closed.
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
}

impl Pipes {
    /// The answer with its line end, or as much as came of it. A failed write shows as a missing answer.
    fn exchange(&mut self, node: &str, process: &Process) -> Vec<u8> {
        let request = format!("{node}\n");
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

impl Processes {
    /// A process that nobody is using, and by preference the one that this thread used last.
    fn claim(&self) -> (&Server, MutexGuard<'_, Pipes>) {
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

    fn fail(&self, fault: String) -> Error {
        let first = self.fault.get_or_init(|| format!("the oracle {} {fault}", self.program.name()));
        self.servers.iter().for_each(|server| server.process.kill());
        Error::Oracle(first.clone())
    }

    /// Runs beside the work, since a thread that waits for an answer can see nothing else.
    fn watch(&self, is_working: &Receiver<()>, progress: &Progress) {
        let started = Instant::now();
        let mut second = None;
        for tick in 0usize.. {
            if is_working.recv_timeout(TICK) != Err(RecvTimeoutError::Timeout) {
                return;
            }
            if progress.check().is_err() {
                self.fail("was interrupted".into());
            }
            // What a process started may outlive it, and would keep its output open for ever.
            let process = &self.servers[tick % self.servers.len()].process;
            if process.status_by(started).is_some() {
                process.kill();
            }
            if self.has_answered.load(Relaxed) {
                second = None;
            } else if started.elapsed() > PATIENCE {
                self.look_for_cause(&mut second, progress);
            }
        }
    }

    /// A silent program is slow, or keeps its answer in a buffer. To tell which, we ask a `second` process about the
    /// root and close its input, which makes it flush and exit. A slow one cannot do so before the first has answered.
    fn look_for_cause(&self, second: &mut Option<(Result<Server>, Option<Instant>)>, progress: &Progress) {
        let (server, ended) = second.get_or_insert_with(|| {
            let name = self.program.name();
            progress.warn(format!("the oracle {name} has not answered in {} s; {FLUSH}", PATIENCE.as_secs()));
            let ask = |server: &Server| {
                _ = lock(&server.pipes).input.take().map(|mut input| input.write_all(b"\n"))
            };
            (self.program.start().inspect(ask), None)
        });
        let has_ended =
            |server: &Server| server.process.status_by(Instant::now()).is_some_and(|status| status.success());
        if server.as_ref().is_ok_and(has_ended) && ended.get_or_insert_with(Instant::now).elapsed() > GRACE {
            self.fail(format!("does not answer about the root while its input is open; {FLUSH}"));
        }
    }

    fn finish(&self) -> Result<()> {
        self.servers.iter().for_each(|server| lock(&server.pipes).input = None);
        let deadline = Instant::now() + GRACE;
        for server in &self.servers {
            let status = server.process.status_by(deadline);
            server.process.kill();
            if let Some(status) = status.filter(|status| !status.success()) {
                return Err(self.fail(format!("{} at the end of its input", ending(status))));
            }
            if let Ok(more @ [_, ..]) = lock(&server.pipes).output.fill_buf() {
                return Err(self.fail(surplus(more, "after its last answer")));
            }
        }
        Ok(())
    }
}

fn surplus(text: &[u8], when: &str) -> String {
    let text = quoted(String::from_utf8_lossy(text).trim_end());
    format!("wrote {text} {when}; each answer is one line, and anything else belongs on standard error")
}

/// The children in a whole line, or what is wrong with it.
fn parse(answer: &[u8]) -> std::result::Result<Vec<Box<str>>, &'static str> {
    let line = std::str::from_utf8(answer).map_err(|_| "bytes that are not UTF-8")?;
    match line.trim_start_matches('\u{feff}').trim_end_matches(['\n', '\r']) {
        "" => Ok(Vec::new()),
        line if line.split('\t').any(str::is_empty) => {
            Err("a child without text, which would be the root; a tab goes only between two children")
        }
        line => Ok(line.split('\t').map(Box::from).collect()),
    }
}

impl Oracle for Processes {
    type Node = Box<str>;
    type Error = Error;

    fn root(&self) -> Box<str> {
        Box::default()
    }

    fn children(&self, node: &Box<str>) -> Result<impl IntoIterator<Item = Box<str>>> {
        let (server, mut pipes) = self.claim();
        let answer = pipes.exchange(node, &server.process);
        let named = || if node.is_empty() { "the root".into() } else { format!("the node {}", quoted(node)) };
        let fault = if answer.len() as u64 > MAX_ANSWER_BYTES {
            format!("answered about {} with a line of over {} MB", named(), MAX_ANSWER_BYTES >> 20)
        } else if !answer.ends_with(b"\n") {
            let ended = server.process.status_by(Instant::now() + GRACE);
            format!(
                "{} before it had answered about {}",
                ended.map_or("closed its output".into(), ending),
                named()
            )
        } else if !pipes.output.buffer().is_empty() {
            surplus(pipes.output.buffer(), &format!("after its answer about {}", named()))
        } else {
            match parse(&answer) {
                Ok(children) => {
                    if node.is_empty() {
                        self.has_answered.store(true, Relaxed);
                    }
                    return Ok(children);
                }
                Err(what) => format!("answered about {} with {what}", named()),
            }
        };
        Err(self.fail(fault))
    }

    fn heap_bytes(&self, node: &Box<str>) -> usize {
        node.len()
    }
}
