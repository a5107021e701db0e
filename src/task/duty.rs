//! What the workers of a task do, wherever its master is.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::settings::Task;
use super::store::{FORMAT, Manifest};
use crate::error::{quoted, refuse};
use crate::jobs::Visited;
use crate::oracle::{
    Acyclic, Asked, Books, Descendant, Desk, Failure, Findings, Listed, Protocol, Search, Visit, Worker,
    add_count,
};
use crate::{Error, Result};

impl Task {
    /// Enters a node among its job's findings, where the oracle only names children.
    pub(super) fn visit<N, E>(
        &self,
        visit: Visit<N>,
        text: impl Fn(&N) -> std::result::Result<String, E>,
    ) -> std::result::Result<(), Failure<E>> {
        let Visit { node, depth, degree, findings } = visit;
        if self.counts_depths {
            add_count(&mut findings.counts, &depth.to_string(), 1)?;
        }
        if self.report.unwrap_or_default().takes(depth, degree) {
            let text = if findings.keeps_text { text(node).map_err(Failure::Oracle)? } else { String::new() };
            if text.contains('\n') {
                return Err(
                    Error::Oracle(format!("the result {} is more than one line", quoted(&text))).into()
                );
            }
            findings.add_result(&text).map_err(Error::Io)?;
        }
        Ok(())
    }
}

impl Search {
    /// Refuses a policy that cannot be kept by a `runner` of whole jobs.
    pub(super) fn check_for_whole_jobs(&self, runner: &str) -> Result<()> {
        if self.policy.lists_leaves() {
            return Ok(());
        }
        refuse(format!(
            "mplrs's rule must know which returned nodes are leaves, and its policy must limit a job's depth; {runner} \
             has neither, so keep to the paper's"
        ))
    }
}

/// A task on the running processes of a program.
pub(crate) struct Duty<'a> {
    pub search: &'a Search,
    pub task: &'a Task,
    pub oracle: Acyclic<'a>,
    pub keeps_results: bool,
}

impl Duty<'_> {
    /// Refuses what it lacks.
    pub fn protocol(&self) -> Result<Protocol> {
        let protocol = self.oracle.0.protocol()?;
        if matches!(protocol, Protocol::Jobs(_)) {
            self.search.check_for_whole_jobs("the job protocol")?;
            if self.task.report.is_some() {
                return refuse(
                    "a job program names its results itself, so there are no nodes to choose for a report",
                );
            }
        }
        Ok(protocol)
    }

    /// What tells this search from others.
    pub fn manifest(&self) -> Result<Manifest> {
        let (has_lines, program) = (matches!(self.protocol()?, Protocol::Lines), &self.oracle.0.program);
        let mut children = self.oracle.0.visit(&program.root, &mut Findings::default())?;
        children.sort_unstable();
        Ok(Manifest {
            format: FORMAT,
            program: program.words.iter().map(|word| word.to_string_lossy().into()).collect(),
            root: program.root.to_string(),
            children: crc32fast::hash(children.join("\t").as_bytes()),
            report: if has_lines {
                self.task.report.unwrap_or_default().to_string()
            } else {
                "program".into()
            },
            keeps_results: self.keeps_results,
            counts_depths: has_lines && self.task.counts_depths,
        })
    }

    fn visit(&self, visit: Visit<Descendant>) -> Asked<(), Acyclic<'_>> {
        self.task.visit(visit, |node| Ok(node.text.to_string()))
    }

    /// Under the line protocol, enters the root in the `books`. Gives its job, and the root as it was visited.
    pub(super) fn ask_root(&self, books: &mut Books) -> Result<(Listed<Descendant>, Visited)> {
        let (visit, shown) = (|(): &mut (), visit: Visit<_>| self.visit(visit), AtomicU64::new(0));
        let mut worker = Worker::new(&self.oracle, &visit, (), &shown, self.search.max_pending);
        worker.findings.keeps_text = self.keeps_results;
        let root = worker.ask_root(|_| Ok(()))?;
        books.enter(&mut worker.findings).map(|()| root)
    }

    /// Runs jobs until the search is over, as the worker of this `number`. It counts its nodes in `shown`.
    pub fn work(&self, number: usize, desk: &impl Desk<Descendant>, shown: &AtomicU64) -> Result<()> {
        if matches!(self.protocol()?, Protocol::Jobs(_)) {
            return desk.keep_busy(number, Findings::new(self.keeps_results), |job, receipt, findings| {
                let pending = self.oracle.run(&job, receipt, findings)?;
                shown.fetch_add(receipt.visited.nodes, Relaxed);
                Ok(pending)
            });
        }
        let visit = |(): &mut (), visit: Visit<_>| self.visit(visit);
        let mut worker = Worker::new(&self.oracle, &visit, (), shown, self.search.max_pending);
        worker.findings.keeps_text = self.keeps_results;
        Ok(worker.work(number, desk, self.search.policy)?)
    }
}
