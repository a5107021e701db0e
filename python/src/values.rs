//! Counts, times and shares from text, as the command reads them.

use gwalk::Budget;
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

/// Each budget's number or rule, and a note on the list.
#[pyfunction]
pub fn budgets(text: &str) -> PyResult<(Vec<String>, Option<String>)> {
    let budgets = Budget::list(text).map_err(raised)?;
    Ok((budgets.iter().map(Budget::to_string).collect(), gwalk::counts::note(text)))
}

/// From the texts that [`budgets`] has given.
pub fn rules(texts: &[String]) -> gwalk::Result<Vec<Budget>> {
    texts.iter().map(|text| text.parse()).collect()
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
