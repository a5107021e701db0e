//! Figures for papers, from [`Table`]s of results. They need no system fonts or libraries.
//!
//! `figures` turns rows into charts, and `amend` applies the [`Options`] to them. `layout` has plotters draw
//! them on a page, which `render` writes as SVG, PDF, PNG or TikZ.
//!
//! ```
//! use gwalk::plot::{Figure, Width};
//! use gwalk::study::{Sweep, Trees};
//!
//! let trees = Trees::sampled(&["catalan".parse()?], &[1_000_000], 1, 0..1)?;
//! let rows = Sweep::new(trees, &[10, 100, 1000])?.rows()?;
//! let figure = Figure::new(&[gwalk::table::Table::of(&rows)], Width::ONE_COLUMN)?;
//! assert!(figure.pdf()?.starts_with(b"%PDF"));
//! # Ok::<(), gwalk::Error>(())
//! ```

mod amend;
mod axis;
mod caption;
mod chart;
mod clip;
mod data;
mod dodge;
mod figure;
mod figures;
mod file;
mod font;
mod labels;
mod latex;
mod layout;
mod legend;
mod marks;
mod options;
mod page;
mod render;
mod settings;
mod size;
mod text;
mod theme;
mod typeset;

pub use figure::Figure;
pub use file::FigureFile;
pub use font::Font;
pub use options::{AxisOptions, AxisScale, Kind, Limits, Options, PanelOptions, Placement};
pub use size::{Height, Width};

#[cfg(test)]
mod tests;
