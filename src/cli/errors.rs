//! The library's errors in the command's words.

use std::io;

use gwalk::{Cure, Error, Result};

/// The message, with its cure in the command's words.
pub fn in_flags(error: &Error) -> String {
    let cure = match error.cure() {
        Some(Cure::Format) => "say which format it is with --tree-format",
        Some(Cure::Root) => "name the root with --root",
        Some(Cure::FirstId) => "say which with --first-id",
        Some(Cure::Columns) => "name the columns with --columns CHILD,PARENT",
        Some(Cure::Checkpoint) => "name a sweep's --checkpoint directory",
        Some(Cure::Summary) => "draw a --summary, or fewer cases",
        Some(Cure::Mplrs) => "give --policy mplrs",
        _ => return error.to_string(),
    };
    format!("{}; {cure}", error.cause())
}

pub fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Argument(message.into()))
}

/// Names the file in an error about its content.
pub fn in_file(path: &std::path::Path) -> impl Fn(Error) -> Error {
    move |error| {
        let name = if path.as_os_str() == "-" { "standard input".into() } else { path.display().to_string() };
        match error {
            Error::Io(error) => io::Error::new(error.kind(), format!("{name}: {error}")).into(),
            Error::Cancelled => Error::Cancelled,
            error => Error::Argument(format!("{name}: {error}")),
        }
    }
}
