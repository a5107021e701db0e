//! A search whose jobs go to an executor.

use std::io::Write;

use gwalk::Progress;
use gwalk::oracle::{CountRow, Delivery, Failure, Search, Searched, Task};
use pyo3::prelude::*;

/// A `gwalk_trees._executor.Handed`.
#[derive(FromPyObject)]
pub struct Handed {
    root: Vec<u8>,
    job: Py<PyAny>,
    start_seconds: Py<PyAny>,
}

/// A `gwalk_trees._executor.Delivery`.
#[derive(FromPyObject)]
struct Delivered {
    nodes: u64,
    leaves: u64,
    height: u64,
    rest: Vec<(Vec<u8>, u32)>,
    results: u64,
    lines: String,
    counts: Vec<(String, u64)>,
}

impl Handed {
    pub fn search(
        &self,
        search: &Search,
        task: &Task,
        results: Option<&mut (dyn Write + Send)>,
        progress: &Progress,
    ) -> Result<Searched<Vec<CountRow>>, Failure<PyErr>> {
        let start =
            Python::attach(|py| self.start_seconds.call0(py)?.extract(py)).map_err(Failure::Oracle)?;
        let job = |node: &[u8], depth, budget| {
            let Delivered { nodes, leaves, height, rest, results, lines, counts } =
                Python::attach(|py| self.job.call1(py, (node, depth, budget))?.extract(py))?;
            Ok(Delivery { nodes, leaves, height, rest, results, lines, counts })
        };
        search.run_handed(self.root.clone(), start, job, task, results, progress)
    }
}
