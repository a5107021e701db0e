//! A task whose jobs are handed to a function of the caller's, such as one that gives them to an executor.

use std::io::Write;

use super::head::Head;
use super::run::{CountRow, count_rows};
use super::settings::Task;
use crate::jobs::{JobList, Master, Visited};
use crate::limits::{MAX_SEARCH_HEIGHT, PENDING_BYTES};
use crate::oracle::{Books, Desk, Failure, Findings, Listed, Pending, Search, Searched, add_count, too_deep};
use crate::{Error, Progress};

/// What one job has found. Depths count from the tree's root.
#[derive(Debug, Default)]
pub struct Delivery {
    /// The nodes that it has visited.
    pub nodes: u64,
    /// Those without children.
    pub leaves: u64,
    /// Their greatest depth.
    pub height: u64,
    /// The nodes that it has seen and not visited, in preorder, each with its depth.
    pub rest: Vec<(Vec<u8>, u32)>,
    /// The number of its results.
    pub results: u64,
    /// Their lines, if those are wanted.
    pub lines: String,
    /// Its counts, by their names.
    pub counts: Vec<(String, u64)>,
}

fn footprint(node: &[u8]) -> i64 {
    1 + (node.len() / PENDING_BYTES) as i64
}

impl Search {
    /// Has each worker call `run` with a node, its depth and a budget. Nodes are bytes that only `run`
    /// understands. A call takes so many seconds to `start`.
    #[doc(hidden)]
    pub fn run_handed<E: Send>(
        &self,
        root: Vec<u8>,
        start: f64,
        run: impl Fn(&[u8], u32, u64) -> Result<Delivery, E> + Sync,
        task: &Task,
        results: Option<&mut (dyn Write + Send)>,
        progress: &Progress,
    ) -> Result<Searched<Vec<CountRow>>, Failure<E>> {
        task.check_without_program()?;
        self.check_for_whole_jobs("an executor's job")?;
        let mut head = results.map(|out| Head { out, left: task.stop_after });
        let books =
            Books { out: head.as_mut().map(|head| head as _), wanted: task.stop_after, ..Books::default() };
        let mut pending = Pending::new(self.max_pending);
        pending.add(footprint(&root))?;
        let list = JobList::new(Listed::Unasked((root, 0)), self.policy, self.budget, self.workers);
        let crew = self.crew(Master::new(list, self.workers as usize, None), books, pending, start);

        let work = |(): &mut (), number| {
            crew.keep_busy(number, Findings::default(), |job, receipt, findings| {
                let Listed::Unasked((node, depth)) = job.node else { unreachable!("no other job is listed") };
                let Delivery { nodes, leaves, height, rest, results, lines, counts } =
                    run(&node, depth, job.limits.budget).map_err(Failure::Oracle)?;
                if height > MAX_SEARCH_HEIGHT.into() {
                    return Err(too_deep().into());
                }
                findings.results = results;
                findings.write_all(lines.as_bytes()).map_err(Error::Io)?;
                counts.iter().try_for_each(|(name, more)| add_count(&mut findings.counts, name, *more))?;
                let seen: i64 = rest.iter().map(|(node, _)| footprint(node)).sum();
                receipt.visited = Visited { nodes, leaves, height };
                receipt.returned.extend(rest.into_iter().map(Listed::Unasked));
                Ok(seen - footprint(&node))
            })
        };
        let attend = || {
            let state = crew.look();
            progress.describe(self.status(&state, state.master.visited.nodes));
            progress.check()
        };
        self.drive(&crew, vec![(); self.workers as usize], work, attend)?;
        progress.check()?;
        let mut state = crew.look();
        state.books.flush().map_err(Error::Io)?;
        Ok(self.searched(count_rows(&state), &state))
    }
}
