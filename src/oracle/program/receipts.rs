//! Turns a program's answers to a whole job, or to a bundle, into a receipt.

use std::iter::once;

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
        let starts = once(&job.node).chain(&job.bundled).map(|job| match job {
            Listed::Unasked(start) => self.check(&start.0).map(|()| start),
            Listed::Asked(..) => {
                Err(Error::Checkpoint("the checkpoint has a job of the line protocol".into()))
            }
        });
        let starts = starts.collect::<Result<Vec<_>>>()?;
        let texts = Vec::from_iter(starts.iter().map(|(node, _)| &*node.text));
        let answers = self.0.jobs(&texts, job.limits.budget, findings)?;
        let mut pending = 0;
        for ((node, depth), answer) in starts.into_iter().zip(answers) {
            receipt
                .visited
                .add(Visited { height: answer.visited.height + u64::from(*depth), ..answer.visited });
            if receipt.visited.height > MAX_SEARCH_HEIGHT.into() {
                return Err(too_deep());
            }
            pending -= footprint(self, node) as i64;
            for (levels, text) in answer.rest {
                let rest = node.below(text, levels);
                pending += footprint(self, &rest) as i64;
                receipt.returned.push(Listed::Unasked((rest, depth + levels)));
            }
        }
        Ok(pending)
    }
}
