//! The native part of `gwalk_trees`. The Python beside it checks and converts what people type; each function
//! here makes one library call and gives back arrays.

mod call;
mod chunks;
mod errors;
mod executor;
mod figure;
mod files;
mod law;
mod oracles;
mod rows;
mod schedules;
mod studies;
mod tree;
mod values;
mod which;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        figure::{Figure, check_figure, reproduce, write_file},
        files::check_files,
        law::Law,
        oracles::{probe, report, search},
        schedules::{advise, schedule},
        studies::{merge, sizes, stats, sweep, theory, validate, walk},
        tree::{Tree, read},
        values::{budgets, count, counts, seconds, share},
        which::sample,
    };

    #[pyo3::pyfunction]
    fn simd_warning() -> Option<&'static str> {
        gwalk::Simd::warning()
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const CHECKPOINT_FILES: [&str; 4] = gwalk::oracle::Task::FILES;
    #[pymodule_export]
    const STREAM: u64 = gwalk::STREAM;
}
