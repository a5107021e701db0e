//! Times lrs on the user's input, with their own options, in the widest arithmetic that the probe has met.
//!
//! Short runs see only the first nodes in preorder, which need not be like the others. So runs from the root
//! take turns with runs from random nodes. Their ratio carries what mplrs shows on the first nodes over to
//! the whole tree, and a machine whose speed drifts does not change it.

use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;

use super::calibration::{Calibration, Fit};
use super::input::Input;
use super::run::Runner;
use super::tree::Lrs;
use crate::Result;
use crate::probe::stopwatch::machine;
use crate::provenance::{Arithmetic, LrsTimes, Measured, Timed};
use crate::threads::lock;

/// A timed run of lrs takes about so many seconds, which it tells to a millisecond.
const RUN_SECONDS: f64 = 0.06;

/// A search that takes lrs less than this is over before mplrs has started, so mplrs is not run for it.
const WORTH_CALIBRATING: f64 = 0.1;

/// Where mplrs cannot be run: a job's start in nodes for each column, and the seconds of a launch. The first
/// was between 0.25 and 4 on the polytopes that were tried.
const ASSUMED_JOB: f64 = 2.0;
const ASSUMED_LAUNCH: f64 = 0.4;

/// The seconds to scan one byte of output twice, as mplrs does with all that it has joined for each further
/// line.
const ASSUMED_SCAN: f64 = 1.3e-11;

/// The master's seconds for a job, which one worker cannot show. It sends and receives about eight messages.
const ASSUMED_MASTER: f64 = 1e-5;

/// Sums over some runs.
#[derive(Clone, Copy, Default)]
struct Work {
    nodes: f64,
    seconds: f64,
    lines: f64,
    bytes: f64,
}

impl Work {
    /// Adds a run of about so many `nodes` from `restart` on, less a run that only gets there. One that has
    /// not come to the `least` arithmetic does not count.
    fn add(&mut self, runner: &Runner, restart: &str, nodes: u64, least: Arithmetic) -> Result<()> {
        for (limit, sign) in [(nodes, 1.0), (1, -1.0)] {
            let started = Instant::now();
            let printed = runner.run_to(&format!("maxcobases {limit}\n{restart}"), 0)?;
            if sign > 0.0 && printed.arithmetic < least {
                break;
            }
            self.seconds += sign * printed.seconds.unwrap_or(started.elapsed().as_secs_f64());
            self.nodes += sign * printed.total.unwrap_or(1) as f64;
            self.lines += sign * printed.lines as f64;
            self.bytes += sign * printed.bytes as f64;
        }
        Ok(())
    }

    /// For one node. A tree of a few nodes takes too little time to tell, and gets a microsecond.
    fn each(self) -> Self {
        let share = |sum: f64| sum.max(0.0) / self.nodes.max(1.0);
        let seconds = if self.seconds >= 0.002 { share(self.seconds) } else { 1e-6 };
        Self { nodes: 1.0, seconds, lines: share(self.lines), bytes: share(self.bytes) }
    }

    /// What mplrs is assumed to take to join the output of m such nodes, over m².
    fn square(self) -> f64 {
        ASSUMED_SCAN * self.lines * self.bytes
    }
}

/// A runner for the input as the user will run it, which soon comes to the `wanted` arithmetic.
fn widened(lrs: &Lrs, input: &Input, wanted: Arithmetic) -> Result<Runner> {
    let with_zeros = |zeros| Runner { input: input.for_timing(zeros), ..lrs.runner.clone() };
    // How many digits each arithmetic takes depends on the version and on the number itself. Any more than
    // are needed would slow GMP down.
    for runner in [0, 3, 6, 9, 12, 15, 18, 21, 24, 45].map(with_zeros) {
        if runner.run("maxcobases 40\n")?.arithmetic == wanted {
            return Ok(runner);
        }
    }
    Ok(with_zeros(0))
}

/// `size` is the tree's. `mplrs` has the words of mpirun, and the program.
pub(super) fn measure(lrs: &Lrs, input: &Input, size: u64, mplrs: (&[OsString], &Path)) -> Result<Measured> {
    let (progress, arithmetic) = (&lrs.runner.progress, *lock(&lrs.arithmetic));
    progress.describe("timing lrs".into());
    let runner = widened(lrs, input, arithmetic)?;
    let mut nodes = 50;
    loop {
        let mut work = Work::default();
        work.add(&runner, "", nodes, Arithmetic::Narrow)?;
        if work.seconds >= RUN_SECONDS / 4.0 || nodes >= size {
            nodes = (nodes as f64 * RUN_SECONDS / work.seconds.max(RUN_SECONDS / 4.0)) as u64 + 2;
            break;
        }
        nodes *= 4;
    }
    let (mut first, mut anywhere) = (Work::default(), Work::default());
    for (turn, start) in lrs.samples().iter().filter(|_| nodes < size).enumerate() {
        if turn % 2 == 0 {
            first.add(&runner, "", 2 * nodes, Arithmetic::Narrow)?;
        }
        anywhere.add(&runner, &lrs.restart(start), nodes, arithmetic)?;
    }
    if anywhere.nodes < nodes as f64 {
        first.add(&runner, "", nodes, Arithmetic::Narrow)?;
        anywhere = first;
    }
    let (first, anywhere) = (first.each(), anywhere.each());

    let job = ASSUMED_JOB * input.columns as f64 * first.seconds + ASSUMED_MASTER;
    let assumed = Fit { node: first.seconds, job, square: first.square(), launch: ASSUMED_LAUNCH };
    let calibration = Calibration { mpirun: mplrs.0, mplrs: mplrs.1, input: &runner.input, progress };
    let is_wanted = !mplrs.0.is_empty() && size as f64 * anywhere.seconds >= WORTH_CALIBRATING;
    let fitted = is_wanted.then(|| calibration.fit(assumed, size, arithmetic)).and_then(|fitted| {
        let warn = |cause: &_| {
            progress.warn(format!("mplrs could not be timed, so its costs are estimated from lrs: {cause}"))
        };
        fitted.inspect_err(warn).ok()
    });
    let fit = fitted.unwrap_or(assumed);
    let (slower, more_output) = (anywhere.seconds / first.seconds, anywhere.square() / first.square());
    let square = if more_output.is_finite() { fit.square * more_output } else { anywhere.square() };
    // A worker's time for a job includes its wait for the master.
    let master = ASSUMED_MASTER.min(fit.job / 2.0);
    let Work { seconds: node, lines, bytes, .. } = anywhere;
    Ok(Measured {
        machine: machine(),
        timed: if fitted.is_some() { Timed::Mplrs } else { Timed::Lrs },
        node: fit.node * slower,
        job: (fit.job - master) * slower,
        master,
        lrs: Some(LrsTimes { arithmetic, node, lines, bytes, square, launch: fit.launch }),
    })
}
