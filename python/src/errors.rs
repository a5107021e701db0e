//! The library's errors in Python's words.

use std::error::Error as _;
use std::io;
use std::path::Path;

use gwalk::file::Sink;
use gwalk::{Cure, Error};
use pyo3::PyErr;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyTimeoutError, PyValueError};

/// The cure in Python's words. It is empty where the library's own will do.
pub fn keyword_for(cure: Option<Cure>) -> &'static str {
    match cure {
        Some(Cure::Format) => "say which format it is with tree_format=",
        Some(Cure::Root) => "name the root with root=",
        Some(Cure::FirstId) => "say which with first_id=",
        Some(Cure::Columns) => "name the columns with columns=(child, parent)",
        Some(Cure::Checkpoint) => "name the directory that a sweep had as its checkpoint",
        Some(Cure::FinishShards) => "finish each with sweep(..., shard=(i, k))",
        Some(Cure::Summary) => "draw the rows of summary=True, or fewer cases",
        Some(Cure::Mplrs) => "give policy=\"mplrs\"",
        Some(Cure::RestartCost) => "give restart_cost, or node_time and job_time",
        Some(Cure::Budget) => "give at least one budget",
        Some(Cure::MaxPending) => "if it is not, raise the limit with max_pending=",
        Some(Cure::LrsProgram) => "or name it with lrs_program=",
        _ => "",
    }
}

pub fn raised(error: Error) -> PyErr {
    let cure = keyword_for(error.cure());
    let message = error.to_string();
    if let Some(code) = os_error(&error) {
        // Python shows the number itself.
        return PyOSError::new_err((code, message.replace(&format!(" (os error {code})"), "")));
    }
    match error {
        Error::Io(error) => error.into(),
        Error::TimeLimit => {
            PyTimeoutError::new_err(format!("{message}; the same call goes on from the checkpoint"))
        }
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        _ if cure.is_empty() => PyValueError::new_err(message),
        _ => PyValueError::new_err(format!("{}; {cure}", error.cause())),
    }
}

/// The system's number for the error, which may be wrapped in the name of its file.
fn os_error(error: &Error) -> Option<i32> {
    let Error::Io(error) = error else { return None };
    error.raw_os_error().or_else(|| error.source()?.downcast_ref::<io::Error>()?.raw_os_error())
}

/// A path that cannot be opened is a bad argument to the library, but an OSError in Python. So each is tried
/// here first, by `open`.
pub fn opened<'a, T>(path: &'a Path, open: impl FnOnce(&'a Path) -> io::Result<T>) -> gwalk::Result<T> {
    open(path).map_err(|error| Error::on_path(path, error))
}

pub fn refuse<T>(message: impl Into<String>) -> gwalk::Result<T> {
    Err(Error::Argument(message.into()))
}

/// A setting that may be left out, from its text.
pub fn parsed<T: std::str::FromStr<Err = Error>>(text: &Option<String>) -> gwalk::Result<Option<T>> {
    text.as_deref().map(str::parse).transpose()
}

/// `-` is standard output.
pub fn sink(path: &Path) -> gwalk::Result<Sink> {
    if path.as_os_str() == "-" { Sink::open(None) } else { opened(path, Sink::create) }
}

/// A pipe is not opened twice, since its writer would see the first reader leave.
pub fn can_read(path: &Path) -> io::Result<()> {
    if path.metadata()?.is_file() { std::fs::File::open(path).map(drop) } else { Ok(()) }
}
