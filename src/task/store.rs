//! A search's checkpoint. docs/checkpoints.md gives its format.
//!
//! A *state* is the search between two commits: its totals, and the jobs that are listed or leased. Two files
//! take turns to hold it, so a crash can tear only the newer. The results only grow, and a state says how
//! much of them it covers.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::settings::{MANIFEST, RESULTS, STATES};
use crate::file::{sync, sync_directory};
use crate::jobs::Visited;
use crate::journal::{create_once, encode, read};
use crate::oracle::{Books, Descendant, Listed, Totals};
use crate::{Error, Progress, Result};

pub(super) const FORMAT: u64 = 1;

/// The jobs on one line of a state.
const LINE: usize = 1000;

/// Whose work a directory holds.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u64,
    pub program: Vec<String>,
    pub root: String,
    /// The CRC-32 of the root's children, sorted and between tabs.
    pub children: u32,
    /// `program` under the job protocol, and else the nodes that are reported.
    pub report: String,
    pub keeps_results: bool,
    pub counts_depths: bool,
}

/// All of a state but its jobs.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Done {
    #[serde(flatten)]
    pub visited: Visited,
    pub restarts: u64,
    pub seconds: f64,
    /// The part of them in which a worker had a job, on average.
    pub busy_seconds: f64,
    #[serde(flatten)]
    pub totals: Totals,
}

#[derive(Serialize, Deserialize)]
struct Header {
    serial: u64,
    jobs: usize,
    done: Done,
}

/// A node with its depth, or the children of one that has been asked about, with theirs.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Node(u32, Box<str>),
    Children(u32, Vec<Box<str>>),
}

pub(super) type Jobs = Vec<Listed<Descendant>>;

impl From<Listed<Descendant>> for Stored {
    fn from(job: Listed<Descendant>) -> Self {
        match job {
            Listed::Unasked((node, depth)) => Self::Node(depth, node.text),
            Listed::Asked(children, depth) => {
                Self::Children(depth, children.into_iter().rev().map(|child| child.text).collect())
            }
        }
    }
}

impl From<Stored> for Listed<Descendant> {
    fn from(job: Stored) -> Self {
        match job {
            Stored::Node(depth, text) => Self::Unasked((Descendant::new(text, depth), depth)),
            Stored::Children(depth, texts) => {
                Self::Asked(texts.into_iter().rev().map(|text| Descendant::new(text, depth)).collect(), depth)
            }
        }
    }
}

pub(super) struct Store {
    directory: PathBuf,
    /// The manifest, which is locked for as long as it is open.
    _lock: File,
    results: File,
    /// That of the last state.
    serial: u64,
}

fn parsed<T: DeserializeOwned>(record: Option<Vec<u8>>) -> Option<T> {
    serde_json::from_slice(&record?).ok()
}

impl Manifest {
    /// How it differs from the manifest of a `stored` record.
    fn difference(&self, stored: Option<serde_json::Value>) -> Option<String> {
        if let Some(format) =
            stored.as_ref().and_then(|stored| stored["format"].as_u64()).filter(|&format| format != FORMAT)
        {
            return Some(format!(
                "has the format {format}, and this gwalk reads format {FORMAT}; it may need a newer one"
            ));
        }
        let Some(stored) = stored.and_then(|stored| Self::deserialize(stored).ok()) else {
            return Some(format!("has a damaged {MANIFEST}, so nothing tells whose work it holds"));
        };
        let with = |has: bool| if has { "with" } else { "without" };
        let other = match () {
            () if stored == *self => return None,
            () if stored.program != self.program => format!("of `{}`", stored.program.join(" ")),
            () if stored.root != self.root => "from another root".into(),
            () if stored.children != self.children => "in which the root had other children".into(),
            () if stored.report != self.report => format!("whose results are `{}`", stored.report),
            () if stored.keeps_results != self.keeps_results => {
                format!("{} a file of results", with(stored.keeps_results))
            }
            () => format!("{} counts", with(stored.counts_depths)),
        };
        Some(format!("holds another search, {other}; keep each search in its own directory"))
    }
}

impl Store {
    /// Makes the directory, or takes one that holds this search and that nobody else is using. No other is
    /// changed.
    pub fn open(directory: &Path, manifest: &Manifest) -> Result<Self> {
        let refuse = |cause: &str| Err(Error::Checkpoint(format!("{} {cause}", directory.display())));
        let (path, named) = (directory.join(MANIFEST), |error| Error::on_path(directory, error));
        if directory.is_file() {
            return refuse("is a file, and a checkpoint is a directory");
        }
        let is_foreign = |entry: fs::DirEntry| !entry.file_name().to_string_lossy().starts_with(".manifest-");
        if fs::read_dir(directory).into_iter().flatten().flatten().any(is_foreign) && !path.exists() {
            return refuse(
                "holds files that are no search's checkpoint; give the search a directory of its own",
            );
        } else if !path.exists() {
            create_once(directory, MANIFEST, manifest).map_err(named)?;
        }
        if let Some(difference) = manifest.difference(parsed(read(&path)?.next().transpose()?.flatten())) {
            return refuse(&difference);
        }
        let open = |path| {
            File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(named)
        };
        let lock = open(path)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => refuse("is in use by a search that is running"),
            Err(TryLockError::Error(error)) => {
                refuse(&format!("cannot be locked against a second search: {error}"))
            }
            Ok(()) => Ok(Self {
                directory: directory.into(),
                _lock: lock,
                results: open(directory.join(RESULTS))?,
                serial: 0,
            }),
        }
    }

    /// None if the file is missing or torn.
    fn state(path: &Path) -> Result<Option<(Header, Jobs)>> {
        if !path.exists() {
            return Ok(None);
        }
        let (mut records, mut jobs) = (read(path)?, Jobs::new());
        let Some(header) = parsed::<Header>(records.next().transpose()?.flatten()) else { return Ok(None) };
        for record in records {
            jobs.extend(parsed::<Vec<Stored>>(record?).into_iter().flatten().map(Listed::from));
        }
        Ok((jobs.len() == header.jobs).then_some((header, jobs)))
    }

    /// The newest state whose results are whole. Those of later jobs are cut off.
    pub fn resume(&mut self, progress: &Progress) -> Result<Option<(Done, Jobs)>> {
        let paths = STATES.map(|name| self.directory.join(name));
        let mut states =
            Vec::from_iter([Self::state(&paths[0])?, Self::state(&paths[1])?].into_iter().flatten());
        states.sort_by_key(|(header, _)| header.serial);
        while let Some((Header { serial, done, .. }, jobs)) = states.pop() {
            let mut books = Books::default();
            self.copy_results(done.totals.bytes, &mut books, progress)?;
            if (books.totals.bytes, books.totals.checksum) == (done.totals.bytes, done.totals.checksum) {
                self.serial = serial;
                return self.cut(done.totals.bytes).map(|()| Some((done, jobs)));
            }
        }
        // The first state goes to the second file, and a crash may have torn it.
        if paths[0].exists() {
            let directory = self.directory.display();
            progress.warn(format!(
                "{directory} has no whole state that fits its results, so the search starts again"
            ));
        }
        paths
            .iter()
            .filter(|path| path.exists())
            .try_for_each(|path| fs::remove_file(path).map_err(self.named()))?;
        self.cut(0).map(|()| None)
    }

    fn named(&self) -> impl Fn(io::Error) -> Error {
        |error| Error::on_path(&self.directory, error)
    }

    fn cut(&mut self, bytes: u64) -> Result<()> {
        let cut = self.results.set_len(bytes).and_then(|()| self.results.seek(io::SeekFrom::End(0)));
        cut.map(drop).map_err(self.named())
    }

    /// It appends to the results.
    pub fn writer(&self) -> Result<impl Write + Send + use<>> {
        Ok(BufWriter::with_capacity(1 << 16, self.results.try_clone()?))
    }

    /// Their first so many `bytes`, or all if they are fewer.
    pub fn copy_results(&self, bytes: u64, out: &mut dyn Write, progress: &Progress) -> Result<()> {
        let mut all = File::open(self.directory.join(RESULTS)).map_err(self.named())?.take(bytes);
        while io::copy(&mut all.by_ref().take(1 << 24), out)? > 0 {
            progress.check()?;
        }
        Ok(())
    }

    /// The results that are `done` must have been flushed.
    pub fn save(&mut self, done: Done, jobs: Jobs) -> Result<()> {
        let header = Header { serial: self.serial + 1, jobs: jobs.len(), done };
        let jobs = Vec::from_iter(jobs.into_iter().map(Stored::from));
        let write = || {
            sync(&self.results)?;
            let mut file = File::create(self.directory.join(STATES[header.serial as usize % 2]))?;
            file.write_all(encode(&header).as_bytes())?;
            jobs.chunks(LINE).try_for_each(|line| file.write_all(encode(&line).as_bytes()))?;
            sync(&file)?;
            if header.serial <= 2 { sync_directory(&self.directory) } else { Ok(()) }
        };
        write().map_err(self.named())?;
        self.serial += 1;
        Ok(())
    }
}
