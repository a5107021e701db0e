//! Writes records.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use serde::Serialize;
use tempfile::NamedTempFile;

use super::record::encode;
use crate::file::{sync, sync_directory};

/// A file of records. Each reaches the operating system at once, so only a crash of the machine can lose
/// those that were not [synced](Self::sync).
pub(crate) struct Log {
    file: File,
    synced: Instant,
}

impl Log {
    /// A new file in `directory`, whose name has random letters between `prefix` and `.log`. Its `first`
    /// record says whose work it holds.
    pub fn create(directory: &Path, prefix: &str, first: &impl Serialize) -> io::Result<Self> {
        let (file, _) = unique_file(directory, prefix, ".log")?.keep()?;
        let mut log = Self { file, synced: Instant::now() };
        log.append(first)?;
        sync_directory(directory).map(|()| log)
    }

    pub fn append(&mut self, record: &impl Serialize) -> io::Result<()> {
        self.file.write_all(encode(record).as_bytes())
    }

    pub fn sync(&mut self) -> io::Result<()> {
        self.synced = Instant::now();
        sync(&self.file)
    }

    pub fn since_sync(&self) -> Duration {
        self.synced.elapsed()
    }
}

/// Makes `directory`, and in it the file `name` of one `record`, unless that exists. Of two processes at
/// once, one wins.
pub(crate) fn create_once(directory: &Path, name: &str, record: &impl Serialize) -> io::Result<()> {
    std::fs::create_dir_all(directory)?;
    sync_directory(&directory.join(".."))?;
    let mut file = unique_file(directory, ".manifest-", ".tmp")?;
    file.write_all(encode(record).as_bytes())?;
    sync(file.as_file())?;
    match file.persist_noclobber(directory.join(name)) {
        Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => Err(failed.error),
        _ => sync_directory(directory),
    }
}

/// A new file with a random name, which others may read as the umask allows.
fn unique_file(directory: &Path, prefix: &str, suffix: &str) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(prefix).suffix(suffix).rand_bytes(10).make_in(directory, |path| File::create_new(path))
}
