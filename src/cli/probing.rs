//! The flags of a probe, which `probe` and `advise` share.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use gwalk::Result;
use gwalk::file::Sink;
use gwalk::formats::write_sketches;
use gwalk::oracle::{LrsPrograms, Probe, ProbeCountRow, Probed, Program};

use super::console::Console;
use super::counts;
use super::errors::refuse;
use super::trees::{Seed, note_sketches};

#[derive(clap::Args)]
#[command(next_help_heading = "The probe")]
pub struct ProbeArguments {
    /// Probe the search of lrs and mplrs for this input file
    #[arg(long, value_name = "FILE", conflicts_with = "program")]
    lrs: Option<PathBuf>,

    /// The lrs to run [default: the one on the path]
    #[arg(long, value_name = "PATH", requires = "lrs")]
    lrs_program: Option<PathBuf>,

    /// The mplrs to time, in a few short runs [default: the one on the path]
    #[arg(long, value_name = "PATH", requires = "lrs")]
    mplrs_program: Option<PathBuf>,

    /// What starts those runs, with its options; none leaves them out [default: mpirun]
    #[arg(long, value_name = "COMMAND", requires = "lrs")]
    mpirun: Option<String>,

    /// The levels below a node by which its size is guessed; 2 gives the sketches of gwalk 0.1.0 [default: 5]
    #[arg(long, value_name = "L", requires = "lrs", value_parser = counts::count)]
    lookahead: Option<u64>,

    /// Raise --keep until the size's interval is this narrow, such as 25%
    #[arg(long, value_name = "SHARE", value_parser = gwalk::counts::share, allow_hyphen_values = true)]
    within: Option<f64>,

    /// Raise --keep as far as about this time allows, such as 10m
    #[arg(long, value_name = "TIME", value_parser = gwalk::counts::time, allow_hyphen_values = true)]
    time_limit: Option<Duration>,

    /// About how many nodes of each level to keep; more take longer and are more exact [default: 1000, or 60
    /// for lrs]
    #[arg(long, value_name = "K", value_parser = counts::count)]
    keep: Option<u64>,

    /// Save the sketches, which --tree reads
    #[arg(long, value_name = "FILE")]
    sketch: Option<PathBuf>,

    /// The oracle program and its arguments, as for `gwalk search`
    #[arg(last = true, value_name = "PROGRAM")]
    program: Vec<OsString>,
}

impl ProbeArguments {
    /// None if no oracle is named.
    pub fn probe(
        &self,
        seed: Option<u64>,
        replicates: Option<u64>,
        root: Option<&str>,
        console: &Console,
    ) -> Result<Option<Probed>> {
        if self.lrs.is_none() && self.program.is_empty() {
            let has_flags = self.keep.is_some()
                || self.sketch.is_some()
                || self.within.is_some()
                || self.time_limit.is_some();
            return if has_flags {
                refuse(
                    "--keep, --within, --time-limit and --sketch are for a probe; give --lrs FILE, or -- PROGRAM",
                )
            } else {
                Ok(None)
            };
        }
        if self.lrs.is_some() && root.is_some() {
            return refuse("--root is for a program; lrs has a root of its own");
        }
        let sink = self.sketch.as_deref().map(|path| Sink::open(Some(path))).transpose()?;
        sink.iter().for_each(|_| console.expect_result());
        let mut probe =
            Probe::new(Seed::NotInRows.given_or_drawn(seed, console)).aiming(self.within, self.time_limit);
        probe.is_timed = true;
        probe.lookahead = self.lookahead;
        probe.keep = self.keep;
        probe.replicates = replicates.unwrap_or(probe.replicates);
        probe.check()?;
        console.attend_oracle()?;
        let progress = &console.progress;
        let probed = match &self.lrs {
            Some(input) => {
                let programs = LrsPrograms::given(
                    self.lrs_program.clone(),
                    self.mplrs_program.clone(),
                    self.mpirun.as_deref(),
                );
                probe.run_lrs_with(input, &programs, progress)
            }
            None => probe.run_program(&Program::new(&self.program)?.with_root(root.unwrap_or(""))?, progress),
        }?;
        console.show_warnings();
        if let Some(mut sink) = sink {
            write_sketches(probed.sketches(), &mut sink)?;
            sink.commit()?;
        }
        note_sketches(&probed.trees(), console);
        let in_words = |row: &ProbeCountRow| match row.count_low.zip(row.count_high) {
            Some((low, high)) if low == high => format!("exactly {low}"),
            Some((low, high)) => {
                format!("an estimated {}, with a 90% interval from {low} to {high}", row.count)
            }
            None => format!("an estimated {}, with no interval", row.count),
        };
        console.note_counts(probed.counts().iter().map(|row| (&*row.name, in_words(row))));
        Ok(Some(probed))
    }
}
