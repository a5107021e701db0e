use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crate::threads::lock;
use crate::{Error, Result};

/// A handle through which another thread can watch a long call, or stop it. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    stage: Arc<Stage>,
    cancelled: Arc<AtomicBool>,
}

#[derive(Debug, Default)]
struct Stage {
    done: AtomicU64,
    total: AtomicU64,
    status: Mutex<Option<String>>,
    warnings: Mutex<Vec<String>>,
}

impl Progress {
    /// The share of the current stage of work that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        (self.stage.done.load(Relaxed) as f64 / self.stage.total.load(Relaxed).max(1) as f64).min(1.0)
    }

    /// How far the work has come, in words, if its length is not known. Its [fraction](Self::fraction) is
    /// then 0, or an estimate.
    pub fn status(&self) -> Option<String> {
        lock(&self.stage.status).clone()
    }

    /// What the call wants to tell before it ends, such as that an oracle is silent. Each warning is given
    /// once.
    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.stage.warnings))
    }

    /// Makes the call return [`Error::Cancelled`] soon. A sweep saves its checkpoint first.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// For a step within a stage: it is cancelled with this one, but does not move it.
    pub(crate) fn muted(&self) -> Self {
        Self { stage: Arc::default(), cancelled: self.cancelled.clone() }
    }

    pub(crate) fn begin(&self, total: u64) {
        *lock(&self.stage.status) = None;
        self.stage.done.store(0, Relaxed);
        self.stage.total.store(total, Relaxed);
    }

    pub(crate) fn describe(&self, status: String) {
        *lock(&self.stage.status) = Some(status);
    }

    /// Gives a status a fraction too, which is only an estimate.
    pub(crate) fn estimate(&self, done: u64, total: u64) {
        self.stage.done.store(done, Relaxed);
        self.stage.total.store(total, Relaxed);
    }

    pub(crate) fn warn(&self, warning: String) {
        lock(&self.stage.warnings).push(warning);
    }

    pub(crate) fn advance(&self, work: u64) {
        self.stage.done.fetch_add(work, Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) { Err(Error::Cancelled) } else { Ok(()) }
    }
}
