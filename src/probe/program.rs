//! Probes a program. One that runs whole jobs has counts too, and its nodes may be far quicker than a
//! request.

use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::probed::Probed;
use super::run::{Method, Probe, times_of};
use super::stopwatch::{machine, master_seconds};
use crate::oracle::{
    Acyclic, Counts, Descendant, Findings, JobTimes, Oracle, Processes, Program, Protocol, add_count,
};
use crate::provenance::{Measured, Timed};
use crate::threads::lock;
use crate::{Error, Progress, Result};

/// Jobs are timed at up to twice so many of the kept nodes, and each is to take about so long.
const TIMED_JOBS: usize = 16;
const JOB_SECONDS: f64 = 0.005;

/// Each node gets its counts when it is asked about.
struct Counting<'a>(Acyclic<'a>);

type Node = (Descendant, OnceLock<Counts>);

impl Oracle for Counting<'_> {
    type Node = Node;
    type Error = Error;

    fn root(&self) -> Node {
        (self.0.root(), OnceLock::new())
    }

    fn children(&self, (node, counts): &Node) -> Result<impl IntoIterator<Item = Node>> {
        let mut findings = Findings::default();
        let children = self.0.visit(node, &mut findings)?;
        if findings.results > 0 {
            add_count(&mut findings.counts, "(results)", findings.results)?;
        }
        _ = counts.set(findings.counts);
        Ok(children.into_iter().map(|child| (child, OnceLock::new())))
    }

    fn heap_bytes(&self, (node, _): &Node) -> usize {
        self.0.heap_bytes(node)
    }

    fn take_delay(&self) -> Duration {
        self.0.take_delay()
    }
}

/// Evenly spaced texts out of a sequence whose length is not known.
#[derive(Default)]
struct Spaced {
    texts: Vec<Box<str>>,
    seen: u64,
    halvings: u32,
}

impl Spaced {
    fn offer(&mut self, text: &str) {
        if self.seen.trailing_zeros() >= self.halvings {
            self.texts.push(text.into());
        }
        self.seen += 1;
        if self.texts.len() > 2 * TIMED_JOBS {
            self.texts = self.texts.drain(..).step_by(2).collect();
            self.halvings += 1;
        }
    }
}

/// From jobs at the root and at the `starts`, each beside a job of one node.
fn time_jobs(processes: &Processes, starts: &[Box<str>]) -> Result<Measured> {
    let job = |start: &str, budget: u64| {
        processes.take_delay();
        let asked = Instant::now();
        let nodes = processes.job(start, budget, &mut Findings::default())?.visited.nodes;
        Ok::<_, Error>((nodes, asked.elapsed().saturating_sub(processes.take_delay()).as_secs_f64()))
    };
    let (mut budget, mut nodes, mut seconds, mut singles) = (4, 0, 0.0, Vec::new());
    for start in [processes.root()].iter().chain(starts) {
        let (single, mut large) = (job(start, 1)?.1, job(start, budget)?);
        while large.0 == budget && large.1 < JOB_SECONDS / 2.0 {
            budget *= 4;
            large = job(start, budget)?;
        }
        nodes += large.0 - 1;
        seconds += large.1 - single;
        singles.push(single);
    }
    singles.sort_by(f64::total_cmp);
    let node = (seconds / nodes.max(1) as f64).max(1e-9);
    let job = (singles[singles.len() / 2] - node).max(0.0);
    Ok(Measured { machine: machine(), timed: Timed::Jobs, node, job, master: master_seconds()?, lrs: None })
}

impl Probe {
    /// Probes the tree of a `program`, of which each thread has a process.
    pub fn run_program(&self, program: &Program, progress: &Progress) -> Result<Probed> {
        let probe = |processes: &Processes| {
            // A node that takes far longer than a request can be timed by itself.
            let is_by_job = matches!(processes.protocol()?, Protocol::Jobs(JobTimes { start, node }) if node < 3.0 * start);
            let starts = Mutex::new(Spaced::default());
            let method = Method {
                on_kept: &|(node, _): &Node, _| lock(&starts).offer(&node.text),
                counts: |(_, counts): &Node| counts.get(),
                ..Method::plain(self.is_timed && !is_by_job)
            };
            let mut draft = self.confirmed(&Counting(Acyclic(processes)), &method, progress)?;
            let times = || {
                if is_by_job { time_jobs(processes, &lock(&starts).texts) } else { times_of(&draft.sketches) }
            };
            draft.provenance.times = self.is_timed.then(times).transpose()?;
            draft.finish()
        };
        program.serve(rayon::current_num_threads() as u64, probe, progress)
    }
}
