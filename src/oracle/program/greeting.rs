//! Learns which protocol a program speaks, checks it, and makes an oracle of it either way.
//!
//! Each process is sent an empty line. Under the line protocol that asks about the root. A job program skips
//! it, and its first line names its protocol.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::fault::{Fault, Named, Written};
use super::jobs::Answer;
use super::lines::Children;
use super::processes::{HELLO, JobTimes, Processes, Protocol};
use super::server::Server;
use crate::jobs::Visited;
use crate::oracle::adjacency::Oracle;
use crate::oracle::delay::Delay;
use crate::oracle::findings::{Counts, Findings, add_count};
use crate::threads::lock;
use crate::{Error, Result};

/// Jobs with these budgets are compared with their nodes one by one. Slow nodes end that after so long.
const CHECKED: [u64; 4] = [2, 3, 11, 40];
const CHECK_TIME: Duration = Duration::from_secs(1);

/// Adds a byte's value for each byte that it is given.
struct ByteSum(u64);

impl io::Write for ByteSum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Adds to `sums` what stands for the `findings` in any order. No count has the empty name, so the results
/// get that.
fn digest(findings: &mut Findings, sums: &mut Counts) -> Result<()> {
    let mut bytes = ByteSum(0);
    findings.write_results(&mut bytes)?;
    let mut all = findings.counts.iter().map(|(name, &more)| (&**name, more)).chain([("", bytes.0)]);
    all.try_for_each(|(name, more)| if more > 0 { add_count(sums, name, more) } else { Ok(()) })
}

/// From the seconds of a usual job of a `single` node, and of a `whole` one of so many `nodes`.
fn job_times(single: f64, whole: f64, nodes: u64) -> JobTimes {
    // One slow node in the whole job would leave nothing for the start, and a budget that tunes itself would
    // stay at 1. But a question and its answer take about this long through the pipes.
    const ROUND_TRIP: f64 = 1e-5;
    let node = ((whole - single) / (nodes - 1).max(1) as f64).clamp(0.0, single);
    JobTimes { start: (single - node).max(ROUND_TRIP.min(single)), node }
}

impl Processes {
    /// All processes are asked, so that none is still starting when the clock starts.
    pub(crate) fn protocol(&self) -> Result<Protocol> {
        if let Some(&protocol) = self.asked.protocol.get() {
            return Ok(protocol);
        }
        let mut root = lock(&self.asked.root);
        if let Some(&protocol) = self.asked.protocol.get() {
            return Ok(protocol);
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
        let first = answers[0].join("\t");
        let has_jobs = first.starts_with("gwalk jobs ");
        self.asked.has_jobs.store(has_jobs, Relaxed);
        if has_jobs && first != HELLO {
            return Err(self.fail(Fault::Version(Written(first.into()))));
        }
        *root = if has_jobs { answers[0].clone() } else { ask(&self.servers[0])? };
        answers.iter().try_for_each(|first| self.compare("", first, &root))?;
        let protocol = if has_jobs { Protocol::Jobs(self.check_jobs()?) } else { Protocol::Lines };
        Ok(*self.asked.protocol.get_or_init(|| protocol))
    }

    /// An error by one in a program's budget would lose or repeat a subtree at every restart.
    fn check_jobs(&self) -> Result<JobTimes> {
        let (root, started) = (&self.program.root, Instant::now());
        let mut plain = Answer { visited: Visited::default(), rest: vec![(0, root.clone())] };
        let (mut counts, mut singles) = (Counts::new(), Vec::new());
        for budget in 1.. {
            let (depth, node) = plain.rest.remove(0);
            let (asked, mut findings) = (Instant::now(), Findings::new(true));
            let single = self.job(&node, 1, &mut findings)?;
            singles.push(asked.elapsed().as_secs_f64());
            plain.visited.add(Visited { height: depth.into(), ..single.visited });
            plain.rest.splice(..0, single.rest.into_iter().map(|(_, child)| (depth + 1, child)));
            digest(&mut findings, &mut counts)?;
            let is_last =
                plain.rest.is_empty() || budget == CHECKED[3] || budget > 1 && started.elapsed() > CHECK_TIME;
            if !is_last && !CHECKED.contains(&budget) {
                continue;
            }
            let asked = Instant::now();
            let whole = self.job(root, budget, &mut findings)?;
            let seconds = asked.elapsed().as_secs_f64();
            let mut of_whole = Counts::new();
            digest(&mut findings, &mut of_whole)?;
            let differences = [
                ("rests", whole.rest != plain.rest),
                ("nodes, leaves or height", whole.visited != plain.visited),
                ("results or counts", of_whole != counts),
            ];
            if let Some((what, _)) = differences.into_iter().find(|(_, differs)| *differs) {
                return Err(self.fail(Fault::Disagrees { node: Named(root.to_string()), budget, what }));
            }
            if is_last {
                singles.sort_by(f64::total_cmp);
                return Ok(job_times(singles[singles.len() / 2], seconds, budget));
            }
        }
        unreachable!("the last checked budget ends the loop")
    }

    /// The children of `node`. Under the job protocol, its results and counts replace the `findings`.
    pub(crate) fn visit(&self, node: &str, findings: &mut Findings) -> Result<Children> {
        match self.protocol()? {
            Protocol::Lines => self.children_by_line(node),
            Protocol::Jobs(_) => {
                Ok(self.job(node, 1, findings)?.rest.into_iter().map(|(_, child)| child).collect())
            }
        }
    }
}

impl Oracle for Processes {
    type Node = Box<str>;
    type Error = Error;

    fn root(&self) -> Box<str> {
        self.program.root.clone()
    }

    fn children(&self, node: &Box<str>) -> Result<impl IntoIterator<Item = Box<str>>> {
        self.visit(node, &mut Findings::default())
    }

    fn heap_bytes(&self, node: &Box<str>) -> usize {
        node.len()
    }

    fn take_delay(&self) -> Duration {
        let (server, mut pipes) = self.claim();
        let delay = pipes.delay.get_or_insert_with(|| Delay::of_process(server.process().id())).take();
        delay + std::mem::take(&mut pipes.repeating)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::job_times;

    #[test]
    fn one_slow_node_does_not_make_a_start_free() {
        let even = job_times(41e-6, 40e-6 + 50.0 * 1e-6, 50);
        assert_relative_eq!(even.start, 40e-6, max_relative = 1e-9);
        assert_relative_eq!(even.node, 1e-6, max_relative = 1e-9);
        assert!((5e-6..41e-6).contains(&job_times(41e-6, 5e-3, 50).start));
    }
}
