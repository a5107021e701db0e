//! A tree's numbers, an array at a time. A thread makes the next while Python works on the last.

use gwalk::formats;
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::Running;

#[pyclass(frozen)]
pub struct Chunks {
    /// None ends it.
    running: Running<Option<Vec<i64>>>,
    process: u32,
}

impl Chunks {
    pub fn start(watch: &Bound<PyAny>, tree: gwalk::Tree, format: String, len: usize) -> PyResult<Self> {
        let running = Running::start(watch, move |call| {
            let mut chunk = Vec::new();
            formats::numbers(&tree, format.parse()?, &call.progress, |mut values| {
                while !values.is_empty() {
                    let (now, later) = values.split_at(values.len().min(len - chunk.len()));
                    chunk.extend_from_slice(now);
                    values = later;
                    if chunk.len() == len {
                        call.send(Some(std::mem::take(&mut chunk)))?;
                    }
                }
                Ok(())
            })?;
            if !chunk.is_empty() {
                call.send(Some(chunk))?;
            }
            Ok(None)
        })?;
        Ok(Self { running, process: std::process::id() })
    }
}

#[pymethods]
impl Chunks {
    fn next<'py>(&self, watch: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyArray1<i64>>>> {
        if std::process::id() != self.process {
            return Err(PyValueError::new_err(
                "these chunks were started in another process; pass the tree instead",
            ));
        }
        Ok(self.running.wait(watch)?.map(|values| values.into_pyarray(watch.py())))
    }
}
