//! The flags of a probe, which `probe` and `advise` share.

use std::ffi::OsString;
use std::path::PathBuf;

use gwalk::Result;
use gwalk::file::Sink;
use gwalk::formats::write_sketches;
use gwalk::oracle::{Probe, Probed, Program};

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

    /// About how many nodes of each level to keep; more take longer and are more exact [default: 1000, or 400 for lrs]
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
        console: &Console,
    ) -> Result<Option<Probed>> {
        if self.lrs.is_none() && self.program.is_empty() {
            let has_flags = self.keep.is_some() || self.sketch.is_some();
            return if has_flags {
                refuse("--keep and --sketch are for a probe; give --lrs FILE, or -- PROGRAM")
            } else {
                Ok(None)
            };
        }
        let sink = self.sketch.as_deref().map(|path| Sink::open(Some(path))).transpose()?;
        sink.iter().for_each(|_| console.expect_result());
        let mut probe = Probe::new(Seed::NotInRows.given_or_drawn(seed, console));
        probe.keep = self.keep;
        probe.replicates = replicates.unwrap_or(probe.replicates);
        probe.check()?;
        console.attend_oracle()?;
        let progress = &console.progress;
        let probed = match &self.lrs {
            Some(input) => probe.run_lrs(input, self.lrs_program.as_deref(), progress),
            None => probe.run_program(&Program::new(&self.program)?, progress),
        }?;
        console.show_warnings();
        if let Some(mut sink) = sink {
            write_sketches(probed.sketches(), &mut sink)?;
            sink.commit()?;
        }
        note_sketches(&probed.trees(), console);
        Ok(Some(probed))
    }
}
