//! Where bytes go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;
use gwalk::Result;

use crate::cli::refuse;

/// Names for a file that is already open, and that must not be replaced even if it is a regular one.
const DESCRIPTORS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];

/// The extension in lower case, before any `.gz`.
pub fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

pub struct Sink {
    writer: BufWriter<Stream>,
    /// The name that the user gave.
    name: PathBuf,
    /// For a regular file: its content, still without a name, and the path that it will take.
    pending: Option<(File, PathBuf)>,
}

enum Stream {
    Plain(Box<dyn Write>),
    Gzip(GzEncoder<File>),
}

impl Sink {
    /// Opens `path` now, so that a bad one is refused before the work. None or `-` is standard output.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            let writer = BufWriter::with_capacity(1 << 16, Stream::Plain(Box::new(io::stdout())));
            return Ok(Self { writer, name: "standard output".into(), pending: None });
        };
        Self::create(path).or_else(|error| refuse(format!("{} cannot be written: {error}", path.display())))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let (file, pending) = match fs::metadata(path) {
            // A device or a pipe cannot be replaced, and a directory fails to open.
            Ok(found) if !found.is_file() || DESCRIPTORS.iter().any(|name| path.starts_with(name)) => {
                (File::options().append(true).open(path)?, None)
            }
            Ok(found) if found.permissions().readonly() => return Err(io::ErrorKind::PermissionDenied.into()),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(io::ErrorKind::IsADirectory.into());
            }
            _ => {
                let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
                let directory = fs::canonicalize(target.parent().unwrap_or(&target))?;
                let file = tempfile::tempfile_in(directory).map_err(|error| io::Error::from(error.kind()))?;
                (file.try_clone()?, Some((file, target)))
            }
        };
        let stream = match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            true => Stream::Gzip(GzEncoder::new(file, flate2::Compression::fast())),
            false => Stream::Plain(Box::new(file)),
        };
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, stream), name: path.into(), pending })
    }

    /// The file that it will become.
    pub fn target(&self) -> Option<&Path> {
        self.pending.as_ref().map(|(_, target)| target.as_path())
    }

    /// Until this call a file has no name, so even `kill -9` leaves nothing behind.
    pub fn commit(mut self) -> Result<()> {
        let mut finish = || {
            self.writer.flush()?;
            if let Stream::Gzip(encoder) = self.writer.get_mut() {
                encoder.try_finish()?;
            }
            self.pending.as_ref().map_or(Ok(()), |(content, target)| publish(content, target))
        };
        Ok(finish().map_err(|error| self.named(&error))?)
    }

    /// Writes all of a file.
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes)?;
        self.commit()
    }

    fn named(&self, error: &io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("{}: {error}", self.name.display()))
    }
}

/// Gives `content` a passing name beside `target`, by a link or else a copy, and renames it.
fn publish(mut content: &File, target: &Path) -> io::Result<()> {
    let named =
        tempfile::Builder::new().prefix(".gwalk-").make_in(target.parent().unwrap_or(target), |path| {
            link(content, path).map_or_else(|_| File::create_new(path).map(Some), |()| Ok(None))
        })?;
    if let Some(mut copy) = named.as_file().as_ref() {
        content.rewind()?;
        io::copy(&mut content, &mut copy)?;
    }
    named.as_file().as_ref().unwrap_or(content).sync_all()?;
    if let Ok(old) = fs::metadata(target) {
        fs::set_permissions(named.path(), old.permissions())?;
    }
    named.persist(target).map(drop).map_err(|failed| failed.error)
}

#[cfg(target_os = "linux")]
fn link(content: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let source = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(content));
    Ok(linkat(CWD, source, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(&error))
    }

    /// Nobody can see a pending file, so only a stream is flushed.
    fn flush(&mut self) -> io::Result<()> {
        if self.pending.is_some() { Ok(()) } else { self.writer.flush().map_err(|error| self.named(&error)) }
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
