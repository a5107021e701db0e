//! Trees in and out.

use std::path::PathBuf;

use gwalk::Error;
use gwalk::formats::{self, Format, Reader};
use gwalk::limits::MAX_STORED_SIZE;
use gwalk::study::{Trees, notes};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::{Call, run};
use crate::chunks::Chunks;
use crate::errors::{can_read, keyword_for, opened, parsed, refuse, sink};
use crate::law::Law;

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Tree {
    pub tree: gwalk::Tree,
    /// What its file suggests.
    #[pyo3(get)]
    pub restart_cost: Option<u64>,
}

#[pymethods]
impl Tree {
    #[staticmethod]
    fn from_degrees(
        watch: &Bound<PyAny>,
        degrees: PyReadonlyArray1<u32>,
        restart_cost: Option<u64>,
    ) -> PyResult<Self> {
        let degrees = degrees.as_array().to_vec();
        run(watch, move |_| Ok(Self { tree: gwalk::Tree::from_degrees(degrees)?, restart_cost }))
    }

    /// The root's parent is negative.
    #[staticmethod]
    fn from_parents(watch: &Bound<PyAny>, parents: PyReadonlyArray1<i64>) -> PyResult<Self> {
        let parents = parents.as_array().to_vec().into_iter().map(|parent| u32::try_from(parent).ok());
        run(watch, move |_| Ok(Self { tree: gwalk::Tree::from_parents(parents)?, restart_cost: None }))
    }

    #[staticmethod]
    fn sampled(watch: &Bound<PyAny>, law: Law, n: u64, seed: u64, replicate: u64) -> PyResult<Self> {
        run(watch, move |call| {
            let tree = gwalk::Sampler::new(&law.0, n, seed)?.tree_with_progress(replicate, &call.progress)?;
            Ok(Self { tree, restart_cost: None })
        })
    }

    fn size(&self) -> u64 {
        self.tree.size()
    }

    fn source(&self) -> Option<&str> {
        self.tree.source()
    }

    fn with_source(&self, name: &str) -> Self {
        Self { tree: self.tree.clone().with_source(name), ..*self }
    }

    /// The law, seed and replicate of a sampled tree.
    fn origin(&self) -> Option<(Law, u64, u64)> {
        let (seed, replicate) = self.tree.seed().zip(self.tree.replicate())?;
        Some((Law(self.tree.law()?), seed, replicate))
    }

    /// A sketch as the content of a sketch file, which `from_sketch` takes.
    fn sketch(&self) -> Option<Vec<u8>> {
        let mut content = Vec::new();
        formats::write_sketches(std::slice::from_ref(&self.tree), &mut content).ok().map(|()| content)
    }

    #[staticmethod]
    fn from_sketch(content: &[u8]) -> PyResult<Self> {
        let mut file =
            Reader::new().with_format(Format::Sketch).read(content).map_err(crate::errors::raised)?;
        Ok(Self { tree: file.trees.remove(0), restart_cost: file.restart_cost })
    }

    /// A tree of a class takes a pass for it.
    fn profile(&self, watch: &Bound<PyAny>) -> PyResult<Vec<(u32, u64)>> {
        let tree = self.tree.clone();
        if tree.seed().and_then(|_| tree.law()).is_none_or(|law| law.is_galton_watson()) {
            return Ok(tree.profile().collect());
        }
        run(watch, move |call| {
            Trees::given([tree.clone()]).profiles_with_progress(&call.progress, |_| Ok(()))?;
            Ok(tree.profile().collect())
        })
    }

    fn numbers<'py>(&self, watch: &Bound<'py, PyAny>, format: String) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let tree = self.tree.clone();
        let values = run(watch, move |call| {
            let mut values = Vec::new();
            if tree.size() > MAX_STORED_SIZE || values.try_reserve_exact(tree.size() as usize + 1).is_err() {
                return refuse(format!(
                    "{} nodes are too many for one array; take them from chunks()",
                    tree.size()
                ));
            }
            formats::numbers(&tree, format.parse()?, &call.progress, |more| {
                values.extend_from_slice(more);
                Ok(())
            })?;
            Ok(values)
        })?;
        Ok(values.into_pyarray(watch.py()))
    }

    fn chunks(&self, watch: &Bound<PyAny>, format: String, len: usize) -> PyResult<Chunks> {
        Chunks::start(watch, self.tree.clone(), format, len)
    }

    /// Writes `trees` to one file.
    #[staticmethod]
    fn save(watch: &Bound<PyAny>, trees: Vec<Self>, path: PathBuf, format: Option<String>) -> PyResult<()> {
        run(watch, move |call| {
            let format = parsed(&format)?.or(Format::written_to(&path)).unwrap_or(Format::Degrees);
            if trees.len() > 1 && !format.holds_several() {
                return refuse(format!(
                    "a file of {format} holds one tree; write one at a time, or use newick"
                ));
            }
            let mut sink = sink(&path)?;
            trees.iter().try_for_each(|tree| {
                formats::write_with_progress(&tree.tree, format, &mut sink, &call.progress)
            })?;
            sink.commit()
        })
    }
}

pub fn note_sketches<T>(trees: &Trees, call: &Call<T>) {
    call.note(notes::on_sketches(trees));
    notes::on_disagreement(trees).into_iter().for_each(|warning| call.warn(warning));
}

/// A file's name, or its content.
#[derive(FromPyObject)]
pub enum Source {
    Content(pyo3::pybacked::PyBackedBytes),
    Path(PathBuf),
}

#[pyfunction]
pub fn read(
    watch: &Bound<PyAny>,
    source: Source,
    format: Option<String>,
    root: Option<String>,
    first_id: Option<u32>,
    columns: Option<(String, String)>,
) -> PyResult<Vec<Tree>> {
    run(watch, move |call| {
        let mut reader = parsed(&format)?.into_iter().fold(Reader::new(), Reader::with_format);
        reader = first_id
            .into_iter()
            .fold(root.into_iter().fold(reader, Reader::with_root), Reader::with_first_id);
        reader =
            columns.into_iter().fold(reader, |reader, (child, parent)| reader.with_columns(child, parent));
        reader = reader.with_progress(&call.progress);
        let file = match source {
            Source::Content(content) => reader.read(&content[..])?,
            Source::Path(path) => opened(&path, can_read).and_then(|()| reader.read_path(&path)).map_err(
                |error| match error {
                    Error::Io(_) | Error::Cancelled => error,
                    error => Error::Argument(format!("{}: {error}", path.display())),
                },
            )?,
        };
        call.note([file.to_string()]);
        note_sketches(&Trees::given(file.trees.clone()), call);
        for (guess, cure) in &file.guesses {
            call.warn(format!("{guess}; to be sure, {}", keyword_for(Some(*cure))));
        }
        Ok(file.trees.into_iter().map(|tree| Tree { tree, restart_cost: file.restart_cost }).collect())
    })
}
