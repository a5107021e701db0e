//! The line protocol: a node's text on a line, and its children's texts on a line in answer.
//!
//! A wrong answer looks like any other. So the root and a few other nodes are asked about twice, which shows both a
//! program whose answers change and one that has put something before its first answer. Leaves are never asked about
//! twice, since a program may record its solutions there.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::fault::{Fault, Named, Written};
use super::processes::Processes;
use super::server::{GRACE, Pipes, Server};
use crate::limits::MAX_ANSWER_BYTES;
use crate::oracle::adjacency::Oracle;
use crate::oracle::delay::Delay;
use crate::threads::lock;
use crate::{Error, Result};

/// The first so many nodes with children are asked about twice, unless they are slow. So are the 16th, the 32nd and so
/// on, whatever they take.
const REPEATED: u64 = 12;
const SLOW: Duration = Duration::from_millis(250);

type Children = Vec<Box<str>>;

/// The children in a whole line, or what is wrong with it.
fn parse(answer: &[u8]) -> std::result::Result<Children, fn(Named) -> Fault> {
    let Ok(line) = str::from_utf8(answer) else { return Err(Fault::NotText) };
    match line.trim_start_matches('\u{feff}').trim_end_matches(['\n', '\r']) {
        "" => Ok(Vec::new()),
        line if line.split('\t').any(str::is_empty) => Err(Fault::EmptyChild),
        line => Ok(line.split('\t').map(Box::from).collect()),
    }
}

impl Processes {
    fn ask(&self, server: &Server, pipes: &mut Pipes, node: &str) -> Result<Children> {
        let answer = self.exchange(server, pipes, node);
        let named = || Named(node.into());
        let fault = if answer.len() as u64 > MAX_ANSWER_BYTES {
            Fault::TooLong(named())
        } else if !answer.ends_with(b"\n") {
            Fault::Ended { end: server.process.end_by(Instant::now() + GRACE), node: named() }
        } else if let Some(more) = pipes.output.buffer().split_inclusive(|&byte| byte == b'\n').next() {
            Fault::TwoLines { node: named(), first: Written(answer), second: Written(more.into()) }
        } else {
            match parse(&answer) {
                Ok(children) => return Ok(children),
                Err(fault) => fault(named()),
            }
        };
        Err(self.fail(fault))
    }

    /// Compares two answers about `node`.
    fn compare(&self, node: &str, first: &Children, second: &Children) -> Result<()> {
        if first == second {
            return Ok(());
        }
        let mut sorted = [first.clone(), second.clone()];
        sorted.iter_mut().for_each(|children| children.sort_unstable());
        if sorted[0] == sorted[1] {
            if !self.asked.was_reordered.swap(true, Relaxed) {
                self.progress.warn(format!(
                    "{} gave the children of {} in two orders, so restarts and sketches will vary from run to run",
                    self.program.name(),
                    Named(node.into())
                ));
            }
            return Ok(());
        }
        let [first, second] = [first, second].map(|children| children.join("\t"));
        let prefix = first.strip_suffix(&second).filter(|prefix| node.is_empty() && !prefix.contains('\t'));
        Err(self.fail(match prefix.filter(|_| !second.is_empty() || first.starts_with('\x1b')) {
            Some(prefix) => Fault::Prefix(Written(prefix.into())),
            None => Fault::Changed {
                node: Named(node.into()),
                first: Written(first.into()),
                second: Written(second.into()),
            },
        }))
    }

    /// All processes are asked, so that none is still starting when the clock starts.
    fn children_of_root(&self) -> Result<Children> {
        let mut known = lock(&self.asked.root);
        if let Some(children) = &*known {
            return Ok(children.clone());
        }
        let ask = |server: &Server| self.ask(server, &mut lock(&server.pipes), "");
        let answers = thread::scope(|scope| {
            let spawn = |server| thread::Builder::new().spawn_scoped(scope, move || ask(server));
            let threads = self.servers.iter().map(spawn).collect::<io::Result<Vec<_>>>()?;
            threads
                .into_iter()
                .map(|thread| thread.join().expect("asking does not panic"))
                .collect::<Result<Vec<_>>>()
        })?;
        let children = ask(&self.servers[0])?;
        answers.iter().try_for_each(|first| self.compare("", first, &children))?;
        Ok(known.insert(children).clone())
    }
}

impl Oracle for Processes {
    type Node = Box<str>;
    type Error = Error;

    fn root(&self) -> Box<str> {
        Box::default()
    }

    fn children(&self, node: &Box<str>) -> Result<impl IntoIterator<Item = Box<str>>> {
        if node.is_empty() {
            return self.children_of_root();
        }
        let (server, mut pipes) = self.claim();
        let started = Instant::now();
        let children = self.ask(server, &mut pipes, node)?;
        if !children.is_empty() {
            let count = self.asked.inner.fetch_add(1, Relaxed) + 1;
            let is_checked =
                if count <= REPEATED { started.elapsed() < SLOW } else { count.is_power_of_two() };
            if is_checked {
                let started = Instant::now();
                self.compare(node, &children, &self.ask(server, &mut pipes, node)?)?;
                pipes.repeating += started.elapsed();
            }
        }
        Ok(children)
    }

    fn heap_bytes(&self, node: &Box<str>) -> usize {
        node.len()
    }

    fn take_delay(&self) -> Duration {
        let (server, mut pipes) = self.claim();
        let delay = pipes.delay.get_or_insert_with(|| Delay::of_process(server.process.id())).take();
        delay + std::mem::take(&mut pipes.repeating)
    }
}
