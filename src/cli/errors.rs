//! The library's errors in the command's words.

use std::io;

use gwalk::{Cure, Error, Result};

/// The cure in the command's words, unless the library's own will do.
pub fn flag_for(cure: Cure) -> Option<&'static str> {
    Some(match cure {
        Cure::Format => "say which format it is with --tree-format",
        Cure::Root => "name the root with --root",
        Cure::FirstId => "say which with --first-id",
        Cure::Columns => "name the columns with --columns CHILD,PARENT",
        Cure::Checkpoint => "name a sweep's --checkpoint directory",
        Cure::Summary => "draw a --summary, or fewer cases",
        Cure::Mplrs => "give --policy mplrs",
        Cure::RestartCost => "give --restart-cost, or --node-time and --job-time",
        Cure::Budget => "give the budgets with --budget",
        Cure::MaxPending => "if it is not, raise the limit with --max-pending",
        Cure::LrsProgram => "or name it with --lrs-program",
        _ => return None,
    })
}

/// The message, with its cure in the command's words.
pub fn in_flags(error: &Error) -> String {
    error
        .cure()
        .and_then(flag_for)
        .map_or_else(|| error.to_string(), |cure| format!("{}; {cure}", error.cause()))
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
