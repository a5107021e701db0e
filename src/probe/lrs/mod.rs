//! All that knows lrs and mplrs as programs.
//!
//! `input` reads their input, and `run` runs lrs on it once. `tree` makes an oracle of such runs. `times`
//! times lrs, and `calibration` mplrs.

mod calibration;
mod input;
mod run;
mod times;
mod tree;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use input::Input;
use tree::Lrs;

use super::probed::Probed;
use super::run::{Method, Probe};
use crate::provenance::LrsInput;
use crate::{Error, Progress, Result};

/// The levels by which a node's size is guessed, and K with that.
const LOOKAHEAD: u64 = 5;
const KEEP: u64 = 60;

/// The first release of the probe guessed by two levels, and sampled by strata. Its seeds keep their
/// sketches.
const FIRST_LOOKAHEAD: u64 = 2;

/// The user's own programs. By default each is the one on the search path.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LrsPrograms {
    /// It does the probe.
    pub lrs: PathBuf,
    /// A timed probe makes a few short runs of it.
    pub mplrs: PathBuf,
    /// What starts those, with its options. With no words, mplrs is not run, and its costs are assumed.
    pub mpirun: Vec<OsString>,
}

impl Default for LrsPrograms {
    fn default() -> Self {
        Self { lrs: "lrs".into(), mplrs: "mplrs".into(), mpirun: vec!["mpirun".into()] }
    }
}

impl LrsPrograms {
    /// From settings that may each be left out. `mpirun` is split at spaces, and `none` stands for no words.
    #[doc(hidden)]
    pub fn given(lrs: Option<PathBuf>, mplrs: Option<PathBuf>, mpirun: Option<&str>) -> Self {
        let usual = Self::default();
        let words =
            |line: &str| line.split_whitespace().filter(|_| line != "none").map(OsString::from).collect();
        Self {
            lrs: lrs.unwrap_or(usual.lrs),
            mplrs: mplrs.unwrap_or(usual.mplrs),
            mpirun: mpirun.map_or(usual.mpirun, words),
        }
    }
}

impl Probe {
    /// Probes the tree that lrs, and so mplrs, searches for the polytope in the file `input`. `program` is
    /// the user's lrs, by default the one on the path. The file is only read.
    pub fn run_lrs(&self, input: &Path, program: Option<&Path>, progress: &Progress) -> Result<Probed> {
        self.run_lrs_with(input, &LrsPrograms::given(program.map(PathBuf::from), None, None), progress)
    }

    /// The same with these `programs`. If the timing fails or is cancelled, that costs a warning, and not the
    /// sketches.
    pub fn run_lrs_with(&self, input: &Path, programs: &LrsPrograms, progress: &Progress) -> Result<Probed> {
        self.check()?;
        let named = |error: Error| match error {
            Error::Input { .. } | Error::Limit(_) | Error::Oracle(_) if error.cure().is_none() => {
                Error::Argument(format!("{}: {error}", input.display()))
            }
            error => error,
        };
        let mut parsed = Input::read(input).map_err(named)?;
        parsed.warnings.iter().for_each(|warning| progress.warn(format!("{}: {warning}", input.display())));
        let lookahead = self.lookahead.unwrap_or(LOOKAHEAD);
        let has_guesses = lookahead != FIRST_LOOKAHEAD;
        let lrs =
            Lrs::new(&programs.lrs, &mut parsed, lookahead as u32, has_guesses, progress).map_err(named)?;
        // A call takes longer than a program's, and tells more.
        let (keep, least_pilot, nodes_a_call) = if has_guesses { (KEEP, 15, 200) } else { (400, 1, 30) };
        let method = Method {
            keep,
            least_pilot,
            nodes_a_call,
            whole: Some(&|most| lrs.whole(most)),
            has_guesses,
            is_timed: false,
            on_kept: &|node, weight| lrs.offer(node, weight),
            counts: |_| None,
        };
        let mut draft = self.draft(&lrs, &method, progress).map_err(|failure| named(failure.into()))?;
        let provenance = &mut draft.provenance;
        provenance.input = Some(LrsInput {
            name: input.to_string_lossy().into(),
            restart_cost: parsed.columns,
            prints_bases: parsed.prints_bases,
            linearity: lrs.linearity.clone(),
            lookahead: has_guesses.then_some(lookahead),
        });
        if self.is_timed {
            let size = provenance.sizes.iter().sum::<u64>() / provenance.sizes.len() as u64;
            let measured = times::measure(&lrs, &parsed, size, (&programs.mpirun, &programs.mplrs));
            provenance.times =
                measured.inspect_err(|error| progress.warn(format!("lrs could not be timed: {error}"))).ok();
        }
        draft.finish()
    }
}
