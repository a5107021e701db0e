//! The experiments of Avis and Devroye and our own, with their tables and figures. docs/gallery.md shows
//! them.
//!
//! ```no_run
//! let findings = gwalk::paper::Reproduction::new(1).quick().write("paper", |_| {})?;
//! println!("{}", findings.comparison);
//! # Ok::<(), gwalk::Error>(())
//! ```

mod experiments;
mod published;
mod tables;

use std::path::Path;

use experiments::{EXPERIMENTS, LRS_TREES, Lab, TREES};
use tables::Comparison;

use crate::file::Sink;
use crate::plot::{Figure, Options, Width};
use crate::table::Table;
use crate::{Error, Progress, Result};

/// A run of all experiments. The same seed gives the same bytes.
#[derive(Clone, Debug)]
pub struct Reproduction {
    seed: u64,
    quick: bool,
    width: Width,
    progress: Progress,
}

/// What a [`Reproduction`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// How the published numbers and ours compare with the theory, in words.
    pub comparison: String,
    /// The verdicts of the validations that did not hold.
    pub failed: Vec<String>,
}

impl Reproduction {
    /// At full size, with figures two columns wide.
    pub fn new(seed: u64) -> Self {
        Self { seed, quick: false, width: Width::TWO_COLUMNS, progress: Progress::default() }
    }

    /// Takes smaller trees and fewer replicates for the figures. The tables stay at full size.
    #[must_use]
    pub fn quick(self) -> Self {
        Self { quick: true, ..self }
    }

    /// Draws the figures at `width`.
    #[must_use]
    pub fn with_width(self, width: Width) -> Self {
        Self { width, ..self }
    }

    /// Reports to `progress`, and stops when it is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: &Progress) -> Self {
        Self { progress: progress.clone(), ..self }
    }

    fn options(&self, figure: &str, tables: &[Table]) -> Result<Options> {
        let mut options = Options { width: self.width, ..Options::default() };
        match figure {
            "lrs" => options.labels = LRS_TREES.map(|(old, new, _)| (old.into(), new.into())).into(),
            "sketch" => {
                let random = tables[0].rows().last().map(|row| row[0].to_string()).unwrap_or_default();
                options.labels =
                    vec![("given tree".into(), "true tree".into()), (random, "Galton-Watson tree".into())];
            }
            // So narrow that the tree stands above its walk.
            "jobs" => {
                for (name, value) in [
                    ("width", "125mm"),
                    ("height", "100mm"),
                    ("dpi", "130"),
                    ("panel-title", "a:the jobs at b = 8"),
                    ("panel-title", "b:the walk"),
                ] {
                    options.set(name, value)?;
                }
            }
            _ => {}
        }
        Ok(options)
    }

    /// Writes `data` and `figures` in `directory`, and tells `starting` the name of each figure.
    pub fn write(&self, directory: impl AsRef<Path>, mut starting: impl FnMut(&str)) -> Result<Findings> {
        let [data, figures] = ["data", "figures"].map(|name| directory.as_ref().join(name));
        for directory in [&data, &figures] {
            let fault = |error| Error::Argument(format!("{} cannot be made: {error}", directory.display()));
            std::fs::create_dir_all(directory).map_err(fault)?;
        }
        let save = |name: &str, text: &str| Sink::open(Some(&data.join(name)))?.finish_with(text.as_bytes());
        TREES.into_iter().try_for_each(|(name, degrees)| save(name, degrees))?;
        let mut lab =
            Lab { seed: self.seed, quick: self.quick, progress: &self.progress, failed: Vec::new() };
        let mut comparison = None;
        let mut captions = Table::new(&["figure", "caption"]);
        for (name, parts) in EXPERIMENTS {
            starting(name);
            let mut tables = Vec::new();
            for (name, run) in parts {
                let table = run(&mut lab)?;
                table.save(data.join(name).with_extension("csv"))?;
                tables.push(table);
            }
            if comparison.is_none() {
                comparison = Some(Comparison::new(&tables[0])?);
            }
            let figure = Figure::with_options(&tables, &self.options(name, &tables)?)?;
            captions.push(vec![name.into(), figure.caption().into()]);
            ["svg", "pdf", "png"]
                .into_iter()
                .try_for_each(|kind| figure.save(figures.join(name).with_extension(kind)))?;
        }
        captions.save(data.join("captions.csv"))?;
        let comparison = comparison.expect("there are experiments");
        comparison.files().try_for_each(|(name, text)| save(&name, &text))?;
        Ok(Findings { comparison: comparison.finding(), failed: lab.failed })
    }
}
