//! The files of a checkpoint's directory.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Result;

/// The logs in `directory` whose names start with `prefix`, in order of name.
pub(in crate::study) fn logs(directory: &Path, prefix: &str) -> Result<Vec<PathBuf>> {
    let list =
        || std::fs::read_dir(directory)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut paths = list().map_err(|error| crate::Error::on_path(directory, error))?;
    let is_log =
        |name: &str| name.starts_with("shard-") && name.starts_with(prefix) && name.ends_with(".log");
    paths.retain(|path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_log));
    paths.sort();
    Ok(paths)
}

/// A new file with a random name, which others may read as the umask allows.
pub(super) fn unique_file(directory: &Path, prefix: &str, suffix: &str) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(prefix).suffix(suffix).rand_bytes(10).make_in(directory, |path| File::create_new(path))
}
