//! Where a path leads.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// Where a path's symbolic links lead.
pub(super) enum End {
    /// It need not exist.
    Path(PathBuf),
    /// A file that this process has open, as `/dev/stdout` is. Opened anew, it would have an offset of its
    /// own, and whoever wrote next would overwrite our text.
    #[cfg_attr(not(unix), expect(dead_code))]
    Open(File),
}

pub(super) fn follow(path: &Path) -> io::Result<End> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(directory), Some(name)) = (path.parent(), path.file_name()) else {
            return Ok(End::Path(path));
        };
        let directory = fs::canonicalize(directory)?;
        #[cfg(unix)]
        if ["/dev/fd", "/proc/self/fd"]
            .iter()
            .any(|own| fs::canonicalize(own).is_ok_and(|own| own == directory))
        {
            let number = name.to_str().and_then(|name| name.parse::<i32>().ok()).filter(|_| path.exists());
            let open = filedescriptor::FileDescriptor::dup(&number.ok_or(io::ErrorKind::NotFound)?);
            return open.and_then(|open| open.as_file()).map(End::Open).map_err(io::Error::other);
        }
        match fs::read_link(&path) {
            Ok(next) => path = directory.join(next),
            Err(_) => return Ok(End::Path(directory.join(name))),
        }
    }
    Err(io::Error::other("its symbolic links go round"))
}
