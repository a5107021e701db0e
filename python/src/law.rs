//! Laws and counts from their text.

use pyo3::prelude::*;

use crate::errors::raised;

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Law(pub gwalk::Law);

#[pymethods]
impl Law {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        name.parse().map(Self).map_err(raised)
    }

    #[staticmethod]
    fn several(names: &str) -> PyResult<Vec<Self>> {
        Ok(gwalk::Law::list(names).map_err(raised)?.into_iter().map(Self).collect())
    }

    #[staticmethod]
    fn from_weights(weights: Vec<f64>) -> PyResult<Self> {
        gwalk::Law::from_weights(&weights).map(Self).map_err(raised)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn file(&self) -> Option<&std::path::Path> {
        self.0.file()
    }

    fn variance(&self) -> f64 {
        self.0.variance()
    }

    fn probability(&self, degree: u64) -> f64 {
        u32::try_from(degree).map_or(0.0, |degree| self.0.probability(degree))
    }

    fn next_size(&self, n: u64) -> PyResult<u64> {
        self.0.next_size(n).map_err(raised)
    }
}

pub fn laws(laws: &[Law]) -> Vec<gwalk::Law> {
    laws.iter().map(|law| law.0.clone()).collect()
}
