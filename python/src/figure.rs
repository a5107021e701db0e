//! Figures, and the paper's experiments.

use std::path::{Path, PathBuf};

use gwalk::Result;
use gwalk::paper::Reproduction;
use gwalk::plot::{self, FigureFile, Options};
use gwalk::table::Table;
use pyo3::prelude::*;

use crate::call::run;
use crate::errors::{can_read, opened, raised, sink};

/// A `gwalk_trees._figure.Style`.
#[derive(FromPyObject)]
pub struct Style {
    /// Names and values, as `Options::set` takes them.
    settings: Vec<(String, String)>,
    labels: Vec<(String, String)>,
}

impl Style {
    fn options(self) -> Result<Options> {
        let mut options = Options::default();
        for (name, value) in &self.settings {
            if name == "font" {
                opened(Path::new(value), can_read)?;
            }
            options.set(name, value)?;
        }
        options.labels = self.labels;
        options.check().map(|()| options)
    }
}

/// Refuses, before the work, a figure's bad options or files.
#[pyfunction]
pub fn check_figure(style: Style, path: Option<PathBuf>, caption: Option<PathBuf>) -> PyResult<()> {
    let check = || {
        style.options()?;
        caption.iter().chain(&path).try_for_each(|path| sink(path).map(drop))?;
        path.iter().try_for_each(|path| FigureFile::open(path).map(drop))
    };
    check().map_err(raised)
}

/// Writes a file, whole or not at all.
#[pyfunction]
pub fn write_file(path: PathBuf, content: &[u8]) -> PyResult<()> {
    sink(&path).and_then(|sink| sink.finish_with(content)).map_err(raised)
}

#[pyclass(frozen)]
pub struct Figure(plot::Figure);

#[pymethods]
impl Figure {
    /// Each table is the content of a CSV or JSON file.
    #[new]
    fn new(watch: &Bound<PyAny>, saved: Vec<Vec<u8>>, style: Style) -> PyResult<Self> {
        run(watch, move |call| {
            let mut tables = Vec::new();
            for content in saved {
                tables.push(plot::Figure::read_table(&content[..], &tables)?);
            }
            let is_rounded = tables.iter().any(Table::is_rounded);
            call.note(is_rounded.then(|| "the values were rounded; .csv and .json keep all digits".into()));
            plot::Figure::with_options(&tables, &style.options()?).map(Self)
        })
    }

    #[staticmethod]
    fn check_size(rows: u64) -> PyResult<()> {
        plot::Figure::check_size(rows, 0).map_err(raised)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    /// Its content as svg, pdf, png or tikz; or its caption as tex or txt.
    fn form(&self, py: Python, name: &str) -> PyResult<Vec<u8>> {
        let form = || match name {
            "svg" => Ok(self.0.svg().into()),
            "pdf" => self.0.pdf(),
            "png" => self.0.png(),
            "tikz" => Ok(self.0.tikz().into()),
            "tex" => Ok(self.0.latex_caption().into()),
            _ => Ok(self.0.caption().into()),
        };
        py.detach(form).map_err(raised)
    }
}

/// The comparison with the paper in words, and the verdicts that failed.
#[pyfunction]
pub fn reproduce(
    watch: &Bound<PyAny>,
    directory: PathBuf,
    seed: u64,
    quick: bool,
    width: String,
) -> PyResult<(String, Vec<String>)> {
    run(watch, move |call| {
        opened(&directory, std::fs::create_dir_all)?;
        let all = Reproduction::new(seed).with_width(width.parse()?).with_progress(&call.progress);
        let findings = if quick { all.quick() } else { all }
            .write(directory, |name| call.note([format!("making {name}")]))?;
        Ok((findings.comparison, findings.failed))
    })
}
