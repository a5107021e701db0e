//! The check that no result of a call replaces one of its inputs.

use std::ffi::OsString;
use std::path::PathBuf;

use gwalk::file::{check_apart, files_of_program};
use gwalk::study::Checkpoint;
use pyo3::prelude::*;

use crate::errors::raised;

/// A `gwalk_trees._files.Files`.
#[derive(FromPyObject)]
pub struct Files {
    inputs: Vec<PathBuf>,
    programs: Vec<Vec<OsString>>,
    checkpoints: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

#[pyfunction]
pub fn check_files(files: Files) -> PyResult<()> {
    let Files { mut inputs, programs, checkpoints, outputs } = files;
    inputs.extend(programs.iter().flat_map(|words| files_of_program(words)));
    inputs.extend(checkpoints.into_iter().flat_map(|directory| Checkpoint::new(directory).files()));
    check_apart(&inputs, &outputs).map_err(raised)
}
