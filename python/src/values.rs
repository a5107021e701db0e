//! Counts, times and shares from text, as the command reads them.

use pyo3::prelude::*;

use crate::errors::raised;

#[pyfunction]
pub fn count(text: &str) -> PyResult<u64> {
    gwalk::counts::count(text).map_err(raised)
}

#[pyfunction]
pub fn counts(text: &str, are_sizes: bool) -> PyResult<(Vec<u64>, Option<String>)> {
    let values = if are_sizes { gwalk::counts::sizes(text) } else { gwalk::counts::list(text) };
    Ok((values.map_err(raised)?, gwalk::counts::note(text)))
}

#[pyfunction]
pub fn seconds(text: &str) -> PyResult<f64> {
    Ok(gwalk::counts::time(text).map_err(raised)?.as_secs_f64())
}

#[pyfunction]
pub fn share(text: &str) -> PyResult<f64> {
    gwalk::counts::share(text).map_err(raised)
}

/// For seconds that [`seconds`] has given.
pub fn time(seconds: Option<f64>) -> Option<std::time::Duration> {
    seconds.map(std::time::Duration::from_secs_f64)
}
