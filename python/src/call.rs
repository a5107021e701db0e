//! Runs a library call on threads of its own, while Python's thread listens for Ctrl-C and shows progress.
//!
//! Each call starts a pool and ends it. So nothing is left that a fork would break, as it does rayon's global
//! pool.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use gwalk::{Error, Progress, Result};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

const TICK: Duration = Duration::from_millis(50);

/// How long an interrupted call may take to save its checkpoint. After that it ends in the background.
const GRACE: Duration = Duration::from_millis(800);

/// As much as the command's main thread has.
const STACK: usize = 8 << 20;

enum Message<T> {
    /// With the method of the watch that shows it.
    Note(&'static str, String),
    Value(Result<T>),
}

/// The working side of a call.
pub struct Call<T> {
    pub progress: Progress,
    sender: SyncSender<Message<T>>,
}

impl<T> Call<T> {
    pub fn note(&self, notes: impl IntoIterator<Item = String>) {
        // It fails only once Python has stopped listening.
        notes.into_iter().for_each(|note| drop(self.sender.send(Message::Note("note", note))));
    }

    /// Shown even in a quiet call.
    pub fn warn(&self, warning: String) {
        drop(self.sender.send(Message::Note("warn", warning)));
    }

    /// Waits until Python takes `value`.
    pub fn send(&self, value: T) -> Result<()> {
        self.sender.send(Message::Value(Ok(value))).map_err(|_| Error::Cancelled)
    }
}

/// Python's side. Dropping it cancels the work.
pub struct Running<T> {
    progress: Progress,
    receiver: Mutex<Receiver<Message<T>>>,
}

impl<T: Send + 'static> Running<T> {
    /// `watch` is a `gwalk_trees._watch.Watch`.
    pub fn start(
        watch: &Bound<PyAny>,
        work: impl FnOnce(&Call<T>) -> Result<T> + Send + 'static,
    ) -> PyResult<Self> {
        let threads = gwalk::study::thread_count(watch.getattr("threads")?.extract()?).map_err(raised)?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
        let pool = pool.map_err(|error| {
            std::io::Error::other(format!("{threads} threads cannot be started: {error}"))
        })?;
        let ((sender, receiver), progress) = (sync_channel(0), Progress::default());
        let call = Call { progress: progress.clone(), sender };
        // A pool that is dropped still finishes its work. After a panic the channel closes without a value.
        pool.spawn(move || {
            if let Ok(value) = catch_unwind(AssertUnwindSafe(|| work(&call))) {
                drop(call.sender.send(Message::Value(value)));
            }
        });
        Ok(Self { progress, receiver: Mutex::new(receiver) })
    }

    fn receive(&self, py: Python) -> std::result::Result<Message<T>, RecvTimeoutError> {
        py.detach(|| self.receiver.lock().map_err(|_| RecvTimeoutError::Disconnected)?.recv_timeout(TICK))
    }

    /// The next value that the work sends or returns.
    pub fn wait(&self, watch: &Bound<PyAny>) -> PyResult<T> {
        let py = watch.py();
        loop {
            let shown = match self.receive(py) {
                Ok(Message::Value(value)) => {
                    for warning in self.progress.take_warnings() {
                        watch.call_method1("warn", (warning,))?;
                    }
                    return value.map_err(raised);
                }
                Ok(Message::Note(method, note)) => watch.call_method1(method, (note,)),
                Err(RecvTimeoutError::Timeout) => {
                    let progress = &self.progress;
                    watch.call_method1(
                        "show",
                        (progress.fraction(), progress.status(), progress.take_warnings()),
                    )
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("a fault in gwalk ended the call; please report it"));
                }
            };
            if let Err(error) = shown.and_then(|_| py.check_signals()) {
                self.progress.cancel();
                let since = Instant::now();
                while since.elapsed() < GRACE
                    && matches!(self.receive(py), Ok(Message::Note(..)) | Err(RecvTimeoutError::Timeout))
                {
                }
                return Err(error);
            }
        }
    }
}

impl<T> Drop for Running<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

pub fn run<T: Send + 'static>(
    watch: &Bound<PyAny>,
    work: impl FnOnce(&Call<T>) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    Running::start(watch, work)?.wait(watch)
}
