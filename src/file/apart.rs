//! The check that no result takes the place of an input, or of another result.
//!
//! `t.csv`, `./t.csv` and a link to it are one file. So files that exist are compared as the system knows
//! them, and those that are still to be made by the path at which their links end.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::links::{End, follow};
use crate::{Error, Result};

#[derive(PartialEq)]
enum Identity {
    File(Handle),
    /// Of a file that does not exist, or cannot be opened.
    Path(PathBuf),
}

fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn is_open(path: &Path) -> bool {
    is_standard(path) || matches!(follow(path), Ok(End::Open(_)))
}

/// `standard` opens the stream that `-` stands for. A device or a pipe has no identity, since nothing
/// replaces it.
fn identify(path: &Path, standard: fn() -> std::io::Result<Handle>) -> Option<Identity> {
    if is_standard(path) {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|found| found.is_file());
        return standard().ok().filter(is_file).map(Identity::File);
    }
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return None;
    }
    match (Handle::from_path(path), follow(path)) {
        (Ok(handle), _) => Some(Identity::File(handle)),
        (_, Ok(End::Path(end))) => Some(Identity::Path(end)),
        _ => None,
    }
}

/// Refuses one of `outputs` that is among the `inputs`, or comes twice. `-` is standard input or output,
/// either of which a shell may have led to a file.
pub fn check_apart(inputs: &[PathBuf], outputs: &[PathBuf]) -> Result<()> {
    let written = Vec::from_iter(outputs.iter().map(|path| identify(path, Handle::stdout)));
    for input in inputs {
        let read = identify(input, Handle::stdin);
        if let Some(at) = written.iter().position(|output| read.is_some() && *output == read) {
            return Err(Error::SameFile { output: outputs[at].clone(), input: Some(input.clone()) });
        }
    }
    for (at, output) in outputs.iter().enumerate() {
        // Two open streams, such as standard output and error, may well add to one log.
        let is_same = |earlier: usize| match is_open(output) && is_open(&outputs[earlier]) {
            true => outputs[earlier] == *output,
            false => written[at].is_some() && written[earlier] == written[at],
        };
        if (0..at).any(is_same) {
            return Err(Error::SameFile { output: output.clone(), input: None });
        }
    }
    Ok(())
}

/// The files that a program's command line names: the program itself, wherever the search path has it, and
/// those in its arguments. An argument may name one after an `=` or a short flag, or within a line for a
/// shell.
pub fn files_of_program(words: &[impl AsRef<OsStr>]) -> Vec<PathBuf> {
    let mut names = Vec::from_iter(words.iter().map(PathBuf::from));
    if let Some((program, path)) = words.first().zip(std::env::var_os("PATH")) {
        names.extend(std::env::split_paths(&path).map(|directory| directory.join(program.as_ref())));
    }
    for word in words.iter().filter_map(|word| word.as_ref().to_str()) {
        names.extend(word.split_once('=').map(|(_, value)| value.into()));
        names.extend(word.strip_prefix('-').and_then(|flag| flag.get(1..)).map(PathBuf::from));
        names.extend(
            word.split(|c: char| c.is_whitespace() || "=,;:|&<>()@'\"".contains(c)).map(PathBuf::from),
        );
    }
    names.retain(|name| name.is_file());
    names
}
