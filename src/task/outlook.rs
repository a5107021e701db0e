//! How much of a search is left, from probes whose first level is the job list.
//!
//! The nodes that were done when a probe began, and those that it estimates below the jobs of that moment,
//! add up to the tree's size. That stays true while the search goes on, so a probe may take its time.

use std::ops::Range;
use std::sync::Mutex;
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::oracle::{Acyclic, Crew, Descendant, Oracle, Program};
use crate::probe::{Probe, duration};
use crate::threads::lock;
use crate::{Error, Progress, Result, Rule};

/// The share of the workers' time that the probes may take.
const SHARE: f64 = 0.015;

/// The first probe starts after so long, and keeps the first number of nodes. Later ones keep up to the
/// second.
const DELAY: Duration = Duration::from_millis(200);
const KEEP: (u64, u64) = (8, 500);

/// So many jobs are all asked about. More are grouped under made-up nodes, so that a probe can sample them.
const GROUP: usize = 300;

/// The time left is told while the ends of its interval are within this factor. Within the second, no larger
/// probe is needed.
const SPAN: (f64, f64) = (4.0, 1.5);

const NAP: Duration = Duration::from_millis(10);

/// The tree's estimated size, and the ends of its interval.
#[derive(Default)]
pub(super) struct Outlook(Mutex<Option<[u64; 3]>>);

enum Node {
    Group(Range<usize>),
    Real(Descendant),
}

/// The subtrees of some `jobs`, under one made-up root.
struct Rest<'a> {
    oracle: Acyclic<'a>,
    jobs: Vec<Descendant>,
    pace: &'a Pace<'a>,
}

struct Pace<'a> {
    started: Instant,
    workers: u64,
    spent: Mutex<Duration>,
    progress: &'a Progress,
}

impl Pace<'_> {
    fn wait_until(&self, is_time: impl Fn() -> bool) -> Result<()> {
        while !is_time() {
            self.progress.check()?;
            sleep(NAP);
        }
        Ok(())
    }
}

impl Oracle for Rest<'_> {
    type Node = Node;
    type Error = Error;

    fn root(&self) -> Node {
        Node::Group(0..self.jobs.len())
    }

    fn children(&self, node: &Node) -> Result<impl IntoIterator<Item = Node>> {
        Ok(match node {
            Node::Group(all) if all.len() > GROUP => {
                let len = (all.len() / GROUP).max(GROUP / 10);
                all.clone().step_by(len).map(|start| Node::Group(start..all.end.min(start + len))).collect()
            }
            Node::Group(all) => self.jobs[all.clone()].iter().cloned().map(Node::Real).collect(),
            Node::Real(node) => {
                let Pace { started, workers, spent, .. } = self.pace;
                self.pace.wait_until(|| *lock(spent) < started.elapsed().mul_f64(SHARE * *workers as f64))?;
                let asked = Instant::now();
                let children = Vec::from_iter(self.oracle.children(node)?.into_iter().map(Node::Real));
                // The wait for a processor is no time that the workers lose.
                let time = asked.elapsed();
                *lock(spent) +=
                    if time > NAP / 50 { time.saturating_sub(self.oracle.take_delay()) } else { time };
                children
            }
        })
    }
}

impl Outlook {
    /// Probes on a process of its own, until its `progress` is cancelled. If that fails, the time left stays
    /// unknown.
    pub fn keep_up(
        &self,
        crew: &Crew<Descendant>,
        program: &Program,
        workers: u64,
        progress: &Progress,
    ) -> Result<()> {
        let pace = Pace { started: Instant::now(), workers, spent: Mutex::default(), progress };
        pace.wait_until(|| pace.started.elapsed() > DELAY)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().map_err(std::io::Error::other)?;
        let probe_on = |processes: &_| {
            let mut probe = Probe { keep: Some(KEEP.0), ..Probe::new(0) };
            loop {
                let (done, jobs) = {
                    let master = &crew.look().master;
                    (
                        master.visited.nodes,
                        master.unfinished().flat_map(|job| job.pending()).cloned().collect(),
                    )
                };
                let rest = Rest { oracle: Acyclic(processes), jobs, pace: &pace };
                let row = pool.install(|| probe.run(&rest, progress))?.rows(&[], Rule::Paper)?.remove(0);
                let [low, high] = [row.n_low, row.n_high].map(|end| end.unwrap_or(row.n));
                *lock(&self.0) = Some([row.n, low, high].map(|left| done.saturating_add(left)));
                probe.seed += 1;
                if high as f64 > SPAN.1 * low as f64 {
                    probe.keep = probe.keep.map(|keep| (2 * keep).min(KEEP.1));
                } else {
                    pace.wait_until(|| crew.look().master.visited.nodes > done + row.n / 4)?;
                }
            }
        };
        program.serve(1, probe_on, progress)
    }

    /// Gives `progress` the share that so many `nodes` are, and says what is left at a `speed` in nodes a
    /// second.
    pub fn tell(&self, nodes: u64, speed: f64, progress: &Progress) -> String {
        let size = *lock(&self.0);
        let left = size.map(|size| size.map(|size| size.saturating_sub(nodes) as f64));
        match left.filter(|&[_, low, high]| low > 0.0 && high <= SPAN.0 * low && speed > 0.0) {
            Some([left, ..]) => {
                progress.estimate(nodes, nodes + left as u64);
                format!(
                    "about {:.0}% done, {} left",
                    (100.0 * progress.fraction()).min(99.0),
                    duration(left / speed)
                )
            }
            None => {
                progress.estimate(0, 1);
                "cannot tell the time left".into()
            }
        }
    }
}
