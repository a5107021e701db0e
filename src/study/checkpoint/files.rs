//! The files of a checkpoint's directory.

use std::path::{Path, PathBuf};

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
