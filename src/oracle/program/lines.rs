//! The line protocol: a node's text on a line, and its children's texts on a line in answer.
//!
//! A wrong answer looks like any other. So the root and a few other nodes are asked about twice, which shows
//! both a program whose answers change and one that has put something before its first answer. Leaves are
//! never asked about twice, since a program may record its solutions there.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::fault::{Answered, Fault, Named, Written};
use super::processes::Processes;
use super::server::{GRACE, Pipes, Server};
use crate::Result;
use crate::limits::MAX_ANSWER_BYTES;
use crate::threads::lock;

/// The first so many nodes with children are asked about twice, unless they are slow. So are the 16th, the
/// 32nd and so on, whatever they take.
const REPEATED: u64 = 12;
const SLOW: Duration = Duration::from_millis(250);

pub(super) type Children = Vec<Box<str>>;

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
    pub(super) fn ask(&self, server: &Server, pipes: &mut Pipes, node: &str) -> Result<Children> {
        self.retrying(server, pipes, |pipes| self.ask_once(server, pipes, node))
            .map_err(|fault| self.fail(fault))
    }

    fn ask_once(&self, server: &Server, pipes: &mut Pipes, node: &str) -> Answered<Children> {
        let answer = self.exchange(server, pipes, node);
        let named = || Named(node.into());
        let fault = if answer.len() as u64 > MAX_ANSWER_BYTES {
            Fault::TooLong(named())
        } else if !answer.ends_with(b"\n") {
            Fault::Ended { end: server.process().end_by(Instant::now() + GRACE), node: named() }
        } else if let Some(more) = pipes.output.buffer().split_inclusive(|&byte| byte == b'\n').next() {
            Fault::TwoLines { node: named(), first: Written(answer), second: Written(more.into()) }
        } else {
            match parse(&answer) {
                Ok(children) => return Ok(children),
                Err(fault) => fault(named()),
            }
        };
        Err(fault)
    }

    /// Compares two answers about `node`.
    pub(super) fn compare(&self, node: &str, first: &Children, second: &Children) -> Result<()> {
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

    pub(super) fn children_by_line(&self, node: &str) -> Result<Children> {
        if node.is_empty() {
            return Ok(lock(&self.asked.root).clone());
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
}
