//! A file that appears whole or not at all.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;

use super::links::{End, follow};
use crate::error::named;
use crate::{Error, Result};

/// The extension in lower case, before any `.gz`.
#[doc(hidden)]
pub fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

/// A file that is being written. It is gzipped if its name ends in `.gz`. Dropped before
/// [`commit`](Self::commit), it leaves an older file as it was.
pub struct Sink {
    writer: BufWriter<Stream>,
    /// The name that the user gave.
    name: PathBuf,
    pending: Option<Pending>,
}

/// A regular file's content, still without a name.
struct Pending {
    content: File,
    /// Whether it was made with the permissions of a new file, and can be given a name.
    is_linkable: bool,
    target: PathBuf,
}

enum Stream {
    Plain(Box<dyn Write + Send>),
    Gzip(Box<GzEncoder<File>>),
}

impl Sink {
    /// Opens `path` now, so that a bad one is refused before the work. None or `-` is standard output.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            let writer = BufWriter::with_capacity(1 << 16, Stream::Plain(Box::new(io::stdout())));
            return Ok(Self { writer, name: "standard output".into(), pending: None });
        };
        Self::create(path)
            .map_err(|error| Error::Argument(format!("{} cannot be written: {error}", path.display())))
    }

    #[doc(hidden)]
    pub fn standard_error() -> Self {
        Self {
            writer: BufWriter::new(Stream::Plain(Box::new(io::stderr()))),
            name: "standard error".into(),
            pending: None,
        }
    }

    /// As [`open`](Self::open), for a caller that needs the system's own error. Here `-` is a file's name.
    pub fn create(path: &Path) -> io::Result<Self> {
        let (file, pending) = match (follow(path)?, fs::metadata(path)) {
            (End::Open(file), _) => (file, None),
            // A device or a pipe cannot be replaced, and a directory fails to open.
            (_, Ok(found)) if !found.is_file() => (File::options().append(true).open(path)?, None),
            (_, Ok(found)) if found.permissions().readonly() => {
                return Err(ErrorKind::PermissionDenied.into());
            }
            (_, Err(error)) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(ErrorKind::IsADirectory.into());
            }
            (End::Path(target), _) => {
                let pending = Pending::new(target)?;
                (pending.content.try_clone()?, Some(pending))
            }
        };
        let stream = match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            true => Stream::Gzip(GzEncoder::new(file, flate2::Compression::fast()).into()),
            false => Stream::Plain(Box::new(file)),
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, stream), name: path.into(), pending })
    }

    /// The file that it will become, unless it is a stream.
    pub fn target(&self) -> Option<&Path> {
        self.pending.as_ref().map(|pending| pending.target.as_path())
    }

    /// Until this call a file has no name, so even `kill -9` leaves nothing behind.
    pub fn commit(mut self) -> Result<()> {
        let mut finish = || {
            self.writer.flush()?;
            if let Stream::Gzip(encoder) = self.writer.get_mut() {
                encoder.try_finish()?;
            }
            self.pending.as_ref().map_or(Ok(()), Pending::publish)
        };
        Ok(finish().map_err(|error| named(&self.name, error))?)
    }

    /// Writes all of a file.
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes)?;
        self.commit()
    }
}

impl fmt::Debug for Sink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sink({})", self.name.display())
    }
}

impl Pending {
    fn new(target: PathBuf) -> io::Result<Self> {
        let directory = target.parent().unwrap_or(&target);
        let (content, is_linkable) = match unnamed(directory) {
            Ok(content) => (content, true),
            Err(_) => {
                (tempfile::tempfile_in(directory).map_err(|error| io::Error::from(error.kind()))?, false)
            }
        };
        Ok(Self { content, is_linkable, target })
    }

    /// Gives the content a passing name beside the target, by a link or else a copy, and renames it.
    fn publish(&self) -> io::Result<()> {
        let (mut content, directory) = (&self.content, self.target.parent().unwrap_or(&self.target));
        let named = tempfile::Builder::new().prefix(".gwalk-").make_in(directory, |path| {
            if self.is_linkable && link(content, path).is_ok() {
                Ok(None)
            } else {
                File::create_new(path).map(Some)
            }
        })?;
        if let Some(mut copy) = named.as_file().as_ref() {
            content.rewind()?;
            io::copy(&mut content, &mut copy)?;
        }
        sync(named.as_file().as_ref().unwrap_or(content))?;
        if let Ok(old) = fs::metadata(&self.target) {
            fs::set_permissions(named.path(), old.permissions())?;
        }
        named.persist(&self.target).map_err(|failed| failed.error)?;
        sync_directory(directory)
    }
}

/// Makes the content of `file` survive a crash.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    // macOS asks the drive to empty its cache, which a network share refuses. Plain fsync is then the most
    // there is.
    #[cfg(target_vendor = "apple")]
    return file.sync_all().or_else(|_| Ok(rustix::fs::fsync(file)?));
    #[cfg(not(target_vendor = "apple"))]
    file.sync_all()
}

/// Makes a new name in `directory` survive a crash, where the system can.
pub(crate) fn sync_directory(directory: &Path) -> io::Result<()> {
    let cannot = [ErrorKind::PermissionDenied, ErrorKind::InvalidInput, ErrorKind::Unsupported];
    File::open(directory)
        .and_then(|open| sync(&open))
        .or_else(|error| if cannot.contains(&error.kind()) { Ok(()) } else { Err(error) })
}

#[cfg(target_os = "linux")]
fn unnamed(directory: &Path) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    Ok(open(directory, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from_raw_mode(0o666))?.into())
}

#[cfg(target_os = "linux")]
fn link(content: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let source = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(content));
    Ok(linkat(CWD, source, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn unnamed(_: &Path) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| named(&self.name, error))
    }

    /// Nobody can see a pending file, so only a stream is flushed.
    fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_some() {
            Ok(())
        } else {
            self.writer.flush().map_err(|error| named(&self.name, error))
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(out) => out.write(bytes),
            Self::Gzip(out) => out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Self::Plain(out) = self { out.flush() } else { Ok(()) }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// On NFS a temporary file is private, and keeps a hidden name by which it could be linked.
    #[test]
    fn content_in_a_private_file_gets_the_permissions_of_a_new_one() {
        let directory = tempfile::tempdir().unwrap();
        let [target, plain] = ["target", "plain"].map(|name| directory.path().join(name));
        let (mut content, _hidden) = tempfile::NamedTempFile::new_in(&directory).unwrap().into_parts();
        content.write_all(b"rows").unwrap();
        Pending { content, is_linkable: false, target: target.clone() }.publish().unwrap();
        let permissions = File::create_new(plain).unwrap().metadata().unwrap().permissions();
        assert_eq!(
            (fs::metadata(&target).unwrap().permissions(), fs::read(&target).unwrap()),
            (permissions, b"rows".into())
        );
    }
}
