//! One process's log.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::files::unique_file;
use super::ledger::{Entry, Ledger};
use super::manifest::Manifest;
use super::place::Checkpoint;
use super::record;
use crate::search::Segment;
use crate::study::work::{Finished, Piece, Shard, Work};
use crate::{Error, Progress, Result};

/// Records reach the operating system at once, and the disk at least this often.
const SYNC_EVERY: Duration = Duration::from_secs(5);

pub(in crate::study) struct Journal {
    /// What earlier processes did of this shard.
    pub ledger: Ledger,
    directory: PathBuf,
    prefix: String,
    manifest: Manifest,
    /// Made with the first record.
    log: Option<File>,
    synced: Instant,
}

impl Journal {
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
        Ok(Self { ledger, directory: directory.clone(), prefix, manifest, log: None, synced: Instant::now() })
    }

    pub fn record_finished(&mut self, finished: &Finished) -> Result<()> {
        self.append(&Entry::Finished(finished.clone()))?;
        if self.synced.elapsed() > SYNC_EVERY { self.sync() } else { Ok(()) }
    }

    pub fn record_segments(&mut self, piece: &Piece, segments: &[Segment]) -> Result<()> {
        self.append(&Entry::Running { piece: piece.clone(), segments: segments.to_vec() })?;
        self.sync()
    }

    pub fn sync(&mut self) -> Result<()> {
        self.synced = Instant::now();
        self.log.as_ref().map_or(Ok(()), crate::file::sync).map_err(|error| self.failure(&error))
    }

    fn append(&mut self, entry: &Entry) -> Result<()> {
        let mut write = || {
            let log = match &mut self.log {
                Some(log) => log,
                None => {
                    let (mut log, _) = unique_file(&self.directory, &self.prefix, ".log")?.keep()?;
                    log.write_all(record::encode(&self.manifest).as_bytes())?;
                    crate::file::sync_directory(&self.directory)?;
                    self.log.insert(log)
                }
            };
            log.write_all(record::encode(entry).as_bytes())
        };
        write().map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Error {
        let cause =
            format!("{error}; the work recorded so far is safe, so mend that and run the same sweep again");
        Error::on_path(&self.directory, io::Error::new(error.kind(), cause))
    }
}
