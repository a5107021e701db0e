//! A worker that leaves each whole job to a program.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::lineage::{Acyclic, Descendant};
use crate::Result;
use crate::jobs::{Job, Receipt, Visited};
use crate::limits::MAX_SEARCH_HEIGHT;
use crate::oracle::adjacency::footprint;
use crate::oracle::crew::{Crew, Listed};
use crate::oracle::findings::Findings;
use crate::oracle::worker::too_deep;

pub(crate) struct JobWorker<'a> {
    pub oracle: &'a Acyclic<'a>,
    /// The nodes that it has visited, for the display of progress.
    pub shown: &'a AtomicU64,
    pub findings: Findings,
}

impl JobWorker<'_> {
    /// Runs jobs until the search is over, as the worker of this `number`.
    pub fn work(&mut self, number: usize, crew: &Crew<Descendant>) -> Result<()> {
        let mut receipt = Receipt::default();
        let mut next = crew.exchange(number, None, 0)?;
        while let Some(job) = next {
            let pending = self.run(&job, &mut receipt).inspect_err(|_| crew.fail(job.id))?;
            next = crew.exchange(number, Some((job.id, &mut receipt, &mut self.findings)), pending)?;
        }
        Ok(())
    }

    /// Gives the change in the pending nodes.
    fn run(
        &mut self,
        job: &Job<Listed<Descendant>>,
        receipt: &mut Receipt<Listed<Descendant>>,
    ) -> Result<i64> {
        let Listed::Unasked((node, depth)) = &job.node else {
            return Err(crate::Error::Checkpoint("the checkpoint has a job of the line protocol".into()));
        };
        self.oracle.check(node)?;
        let answer = self.oracle.0.job(&node.text, job.limits.budget, &mut self.findings)?;
        receipt.visited = Visited { height: answer.visited.height + u64::from(*depth), ..answer.visited };
        if receipt.visited.height > MAX_SEARCH_HEIGHT.into() {
            return Err(too_deep());
        }
        self.shown.fetch_add(answer.visited.nodes, Relaxed);
        let mut pending = -(footprint(self.oracle, node) as i64);
        for (levels, text) in answer.rest {
            let rest = node.below(text, levels);
            pending += footprint(self.oracle, &rest) as i64;
            receipt.returned.push(Listed::Unasked((rest, depth + levels)));
        }
        Ok(pending)
    }
}
