//! Turns a program's answer to a whole job into its receipt.

use super::lineage::{Acyclic, Descendant};
use crate::jobs::{Job, Receipt, Visited};
use crate::limits::MAX_SEARCH_HEIGHT;
use crate::oracle::adjacency::footprint;
use crate::oracle::desk::Listed;
use crate::oracle::findings::Findings;
use crate::oracle::worker::too_deep;
use crate::{Error, Result};

impl Acyclic<'_> {
    /// Gives the change in the pending nodes.
    pub fn run(
        &self,
        job: &Job<Listed<Descendant>>,
        receipt: &mut Receipt<Listed<Descendant>>,
        findings: &mut Findings,
    ) -> Result<i64> {
        let Listed::Unasked((node, depth)) = &job.node else {
            return Err(Error::Checkpoint("the checkpoint has a job of the line protocol".into()));
        };
        self.check(node)?;
        let answer = self.0.job(&node.text, job.limits.budget, findings)?;
        receipt.visited = Visited { height: answer.visited.height + u64::from(*depth), ..answer.visited };
        if receipt.visited.height > MAX_SEARCH_HEIGHT.into() {
            return Err(too_deep());
        }
        let mut pending = -(footprint(self, node) as i64);
        for (levels, text) in answer.rest {
            let rest = node.below(text, levels);
            pending += footprint(self, &rest) as i64;
            receipt.returned.push(Listed::Unasked((rest, depth + levels)));
        }
        Ok(pending)
    }
}
