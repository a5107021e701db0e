//! What a worker needs of the master, whether that is in its own process or on another machine.

use serde::{Deserialize, Serialize};

use super::findings::Findings;
use crate::jobs::{Job, JobId, Receipt};
use crate::{Error, Result};

/// A node and its depth.
pub(crate) type Placed<N> = (N, u32);

/// A job on the list.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Listed<N> {
    Unasked(Placed<N>),
    /// A node whose children are known already, last child first, and their depth. So is the root, and under
    /// mplrs's rule every listed node, since only asking shows that it is no leaf.
    Asked(Vec<N>, u32),
}

impl<N> Listed<N> {
    /// The nodes that it has yet to ask about.
    pub fn pending(&self) -> &[N] {
        match self {
            Self::Unasked((node, _)) => std::slice::from_ref(node),
            Self::Asked(children, _) => children,
        }
    }
}

/// A job that is done, with all that it has found.
pub(crate) type Finished<'a, N> = (JobId, &'a mut Receipt<Listed<N>>, &'a mut Findings);

pub(crate) trait Desk<N> {
    /// If so, a worker leaves at its next node.
    fn is_over(&self) -> bool;

    /// Takes a change in the number of pending nodes.
    fn add_pending(&self, change: i64) -> Result<()>;

    /// Commits a `worker`'s last job, if it had one, and takes the change in its `pending` nodes. Gives its
    /// next job, or None when the search is over.
    fn exchange(
        &self,
        worker: usize,
        done: Option<Finished<N>>,
        pending: i64,
    ) -> Result<Option<Job<Listed<N>>>>;

    /// Ends the search for a job that has failed.
    fn fail(&self, id: JobId);

    /// Has a `worker` `run` whole jobs until the search is over. Each fills a receipt and the `findings`, and
    /// gives the change in the pending nodes.
    fn keep_busy<E: From<Error>>(
        &self,
        worker: usize,
        mut findings: Findings,
        mut run: impl FnMut(Job<Listed<N>>, &mut Receipt<Listed<N>>, &mut Findings) -> std::result::Result<i64, E>,
    ) -> std::result::Result<(), E> {
        let mut receipt = Receipt::default();
        let mut next = self.exchange(worker, None, 0)?;
        while let Some(job) = next {
            let id = job.id;
            let pending = run(job, &mut receipt, &mut findings).inspect_err(|_| self.fail(id))?;
            next = self.exchange(worker, Some((id, &mut receipt, &mut findings)), pending)?;
        }
        Ok(())
    }
}
