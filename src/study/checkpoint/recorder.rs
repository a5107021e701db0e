//! Records one process's part of a sweep.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use super::ledger::{Entry, Ledger};
use super::manifest::Manifest;
use super::place::Checkpoint;
use crate::journal::Log;
use crate::search::Segment;
use crate::study::work::{Finished, Piece, Shard, Work};
use crate::{Error, Progress, Result};

/// Records reach the operating system at once, and the disk at least this often.
const SYNC_EVERY: Duration = Duration::from_secs(5);

pub(in crate::study) struct Recorder {
    /// What earlier processes did of this shard.
    pub ledger: Ledger,
    directory: PathBuf,
    prefix: String,
    manifest: Manifest,
    /// Made with the first record.
    log: Option<Log>,
}

impl Recorder {
    pub fn open(
        Checkpoint(directory): &Checkpoint,
        work: &Work,
        shard: Shard,
        progress: &Progress,
    ) -> Result<Self> {
        let manifest = Manifest::new(work, shard.count())?;
        manifest.claim(directory)?;
        let prefix = format!("shard-{}-of-{}-", shard.index(), shard.count());
        let mut ledger = Ledger::default();
        ledger.read(directory, &prefix, &manifest, progress)?;
        Ok(Self { ledger, directory: directory.clone(), prefix, manifest, log: None })
    }

    pub fn record_finished(&mut self, finished: &Finished) -> Result<()> {
        self.append(&Entry::Finished(finished.clone()))?;
        if self.log.as_ref().is_some_and(|log| log.since_sync() > SYNC_EVERY) { self.sync() } else { Ok(()) }
    }

    pub fn record_segments(&mut self, piece: &Piece, segments: &[Segment]) -> Result<()> {
        self.append(&Entry::Running { piece: piece.clone(), segments: segments.to_vec() })?;
        self.sync()
    }

    pub fn sync(&mut self) -> Result<()> {
        self.log.as_mut().map_or(Ok(()), Log::sync).map_err(|error| self.failure(&error))
    }

    fn append(&mut self, entry: &Entry) -> Result<()> {
        let mut write = || match &mut self.log {
            Some(log) => log.append(entry),
            None => {
                self.log.insert(Log::create(&self.directory, &self.prefix, &self.manifest)?).append(entry)
            }
        };
        write().map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Error {
        let cause =
            format!("{error}; the work recorded so far is safe, so mend that and run the same sweep again");
        Error::on_path(&self.directory, io::Error::new(error.kind(), cause))
    }
}
