//! What a job costs in the user's own mplrs, from a few short runs with one worker.
//!
//! A job of m nodes takes `job + node · m + square · m²`. One run has tiny jobs, one has jobs of a middling
//! size, and one a single large job, so each shows mainly one term. `-freq` tells their sizes, and a shell
//! around each rank its processor time.

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::Progress;
use crate::file::files_of_program;
use crate::oracle::{End, Process};
use crate::provenance::Arithmetic;

/// Each run is to take this share of lrs's time for the whole tree, but no less and no more than so many
/// seconds.
const SHARE: f64 = 0.05;
const SECONDS: (f64, f64) = (0.3, 1.5);

/// A run is given up after so long.
const PATIENCE: Duration = Duration::from_secs(20);

/// Runs its arguments, and then saves its children's processor time under the rank that the launcher has
/// given it.
const TIMED: &str =
    r#"d=$1; shift; "$@" || exit; times > "$d/${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-${PMIX_RANK:-x}}}""#;

/// The first worker's rank. The master and the process for the output come before it.
const WORKER: &str = "2";

/// Open MPI 4 and 5 refuse three ranks on two cores without these. Only one of the three computes.
const OVERSUBSCRIBE: [(&str, &str); 2] =
    [("OMPI_MCA_rmaps_base_oversubscribe", "1"), ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe")];

/// In seconds.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub job: f64,
    pub node: f64,
    pub square: f64,
    pub launch: f64,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("{0} is not found")]
    Missing(String),
    #[error("mpirun {end}: {said}")]
    Failed { end: End, said: String },
    #[error("a run of a second had not ended after {} s", PATIENCE.as_secs())]
    Hung,
    #[error("it left no record of its jobs on this host")]
    NoRecord,
    #[error("it was interrupted")]
    Interrupted,
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// One run: its seconds by the clock and of the worker's processor, and the sums of 1, m and m² over its
/// jobs.
#[derive(Clone, Copy)]
struct Run {
    clock: f64,
    seconds: f64,
    sums: [f64; 3],
}

pub(super) struct Calibration<'a> {
    pub mpirun: &'a [OsString],
    pub mplrs: &'a Path,
    pub input: &'a [u8],
    pub progress: &'a Progress,
}

impl Calibration<'_> {
    /// Starts from the costs that are `assumed`, for a tree of this `size`.
    pub fn fit(&self, assumed: Fit, size: u64, arithmetic: Arithmetic) -> Result<Fit, Fault> {
        for program in [&self.mpirun[0], self.mplrs.as_os_str()] {
            if files_of_program(&[program]).is_empty() {
                return Err(Fault::Missing(program.display().to_string()));
            }
        }
        self.progress.describe("timing mplrs".into());
        let seconds = (SHARE * size as f64 * assumed.node).clamp(SECONDS.0, SECONDS.1);
        let (nodes, largest) = (seconds / assumed.node, (seconds / assumed.square).sqrt());
        let empty = self.run(1.0, 1.0)?;
        let tiny = self.run(3.0, seconds / (assumed.node + assumed.job / 4.0))?;
        let middling = self.run((nodes / 10.0).min(largest / 20.0), 1.5 * nodes)?;
        // With GMP no job holds much output back, and with little output a large job would take too long to
        // show it.
        let shows_square = arithmetic != Arithmetic::Unbounded && largest < (size as f64).min(2.0 * nodes);
        let large = shows_square.then(|| self.run(largest, largest)).transpose()?;
        let launch = [empty, tiny, middling].map(|run| run.clock - (run.seconds - empty.seconds));
        let launch = launch.into_iter().fold(f64::INFINITY, f64::min).max(0.0);
        Ok(Fit { launch, ..solve(assumed, empty, [Some(tiny), Some(middling), large]) })
    }

    /// Jobs of the budget `maxc` take about the first so many `nodes` in preorder.
    fn run(&self, maxc: f64, nodes: f64) -> Result<Run, Fault> {
        let directory = tempfile::Builder::new().prefix("gwalk-").tempdir()?;
        let [input, sizes, times] = ["input.ine", "sizes", WORKER].map(|name| directory.path().join(name));
        fs::write(&input, self.input)?;
        let [maxc, nodes] = [maxc, nodes].map(|count| (count as i32).max(1).to_string());
        let mut errors = tempfile::tempfile()?;
        let mut command = Command::new(&self.mpirun[0]);
        command.args(&self.mpirun[1..]).args(["-np", "3", "sh", "-c", TIMED, "sh"]).arg(directory.path());
        command.arg(self.mplrs).arg(&input).arg("-freq").arg(&sizes);
        command
            .args(["-id", "0", "-scale", "1", "-maxc", &maxc, "-stopafter", &nodes])
            .stderr(errors.try_clone()?);
        command.envs(OVERSUBSCRIBE.into_iter().filter(|(name, _)| std::env::var_os(name).is_none()));

        let started = Instant::now();
        let (process, _, mut output) = Process::start(&mut command)?;
        // A rank may outlive a launcher that was killed, so nobody waits for this thread.
        thread::Builder::new().spawn(move || io::copy(&mut output, &mut io::sink()))?;
        let end = loop {
            match process.end_by(Instant::now() + Duration::from_millis(20)) {
                Some(end) => break end,
                None if self.progress.check().is_ok() && started.elapsed() < PATIENCE => {}
                None => {
                    process.terminate();
                    return Err(if self.progress.check().is_ok() { Fault::Hung } else { Fault::Interrupted });
                }
            }
        };
        let clock = started.elapsed().as_secs_f64();
        if end.is_failure() {
            let mut said = Vec::new();
            errors.rewind().and_then(|()| errors.take(4096).read_to_end(&mut said))?;
            let said = String::from_utf8_lossy(&said);
            let said =
                said.lines().find(|line| line.contains(char::is_alphabetic)).unwrap_or("it gave no reason");
            return Err(Fault::Failed {
                end,
                said: said.chars().filter(|c| !c.is_control()).take(200).collect(),
            });
        }
        let sizes = fs::read_to_string(sizes).unwrap_or_default();
        let sizes = || sizes.lines().filter_map(|line| line.parse::<f64>().ok());
        let seconds = fs::read_to_string(times).ok().and_then(|times| processor_time(&times));
        let sums = [0, 1, 2].map(|power| sizes().map(|size| size.powi(power)).sum());
        if sums[0] == 0.0 {
            Err(Fault::NoRecord)
        } else {
            Ok(Run { clock, seconds: seconds.unwrap_or(clock), sums })
        }
    }
}

/// From the second line of a shell's `times`, such as `0m1.250000s 0m0.040000s`.
fn processor_time(times: &str) -> Option<f64> {
    let seconds = |time: &str| {
        let (minutes, seconds) = time.strip_suffix('s')?.split_once('m')?;
        Some(60.0 * minutes.parse::<f64>().ok()? + seconds.replace(',', ".").parse::<f64>().ok()?)
    };
    times.lines().nth(1)?.split_whitespace().map(seconds).sum()
}

/// Each of the `runs` sets the term that it mainly shows, in turn, until they agree. Noise can move a term
/// only so far from what was `assumed`.
fn solve(assumed: Fit, empty: Run, runs: [Option<Run>; 3]) -> Fit {
    let first = [assumed.job, assumed.node, assumed.square];
    let mut terms = first;
    for _ in 0..50 {
        for (at, reach) in [(0, 30.0), (1, 3.0), (2, 4.0)] {
            let Some(run) = runs[at].filter(|run| run.sums[at] > empty.sums[at]) else { continue };
            let sums = [0, 1, 2].map(|term| run.sums[term] - empty.sums[term]);
            let predicted: f64 = terms.iter().zip(sums).map(|(term, sum)| term * sum).sum();
            let change = (run.seconds - empty.seconds - predicted) / sums[at];
            terms[at] = (terms[at] + change).clamp(first[at] / reach, first[at] * reach);
        }
    }
    Fit { job: terms[0], node: terms[1], square: terms[2], ..assumed }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn three_runs_give_the_three_terms() {
        let terms = [409e-6, 26e-6, 3.2e-9];
        let run = |sums: [f64; 3]| {
            let seconds = 0.09 + terms.iter().zip(sums).map(|(term, sum)| term * sum).sum::<f64>();
            Run { clock: 0.0, seconds, sums }
        };
        let runs = [[786.0, 3088.0, 1.9e4], [198.0, 15_626.0, 5.6e6], [4.0, 12_115.0, 1.45e8]].map(run);
        let assumed = Fit { job: 2e-3, node: 15e-6, square: 6e-9, launch: 0.0 };
        let fit = solve(assumed, run([4.0, 28.0, 258.0]), runs.map(Some));
        assert_relative_eq!(
            [fit.job, fit.node, fit.square][..],
            terms[..],
            max_relative = 1e-6,
            epsilon = 0.0
        );
        assert_eq!(processor_time("0m0.01s 0m0.00s\n1m1,250s 0m0.5s\n"), Some(61.75));
    }
}
