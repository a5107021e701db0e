//! Arguments, tables and progress. A command turns its arguments into one library call and one table.

mod commands;
mod console;
mod counts;
mod errors;
mod files;
mod master;
mod output;
mod probing;
mod signals;
mod team;
mod trees;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use gwalk::{Error, Result, Simd};

use commands::validate::Outcome;
use commands::{
    advise, merge, plot, probe, reproduce, sample, schedule, search, sizes, stats, sweep, theory, validate,
    walk,
};
use console::{Console, is_closed_pipe};
use errors::in_flags;

/// Budgeted search on huge random trees, with the exact theory beside it.
#[derive(Parser)]
#[command(
    name = "gwalk",
    version,
    after_help = "\
Example:
  gwalk sweep --law harmonic:10 -n 1e9 -b 50,500,5000

A search gives each job a budget of b nodes. A restart is a job for a subtree that an earlier job left over. A law \
gives the probability of each number of children in a random tree of n nodes. docs/glossary.md has the other terms.

Counts may be typed 1000000, 1_000_000, 1e6 or 10^6. Lists take commas; 1e2..1e6 steps by decades, and \
1e2..1e6:17 has 17 log-spaced points. A budget may be a rule in the size, such as n/100, 0.3n or sqrt(n). GWALK_SIMD=scalar|neon|avx2|avx512 caps the vector instructions that are used, which changes only the speed."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Show no notices and no progress bar
    #[arg(short, long, global = true, help_heading = "Running")]
    quiet: bool,

    /// Threads to use; results never depend on it [default: the CPUs granted]
    #[arg(long, global = true, value_name = "K", value_parser = counts::count, help_heading = "Running")]
    threads: Option<u64>,
}

#[derive(Subcommand)]
enum Command {
    Sweep(sweep::Arguments),
    Theory(theory::Arguments),
    Sizes(sizes::Arguments),
    Validate(validate::Arguments),
    Sample(sample::Arguments),
    Walk(walk::Arguments),
    Stats(stats::Arguments),
    Schedule(schedule::Arguments),
    Advise(Box<advise::Arguments>),
    Search(search::Arguments),
    Probe(probe::Arguments),
    Plot(plot::Arguments),
    Reproduce(reproduce::Arguments),
    Merge(merge::Arguments),
    /// Write a script that completes gwalk's commands and flags in a shell
    #[command(after_help = "Example:\n  gwalk completions bash > gwalk.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self, console: &Console) -> Result<Outcome> {
        match self {
            Self::Validate(arguments) => return arguments.run(console),
            Self::Sweep(arguments) => arguments.run(console),
            Self::Theory(arguments) => arguments.run(console),
            Self::Sizes(arguments) => arguments.run(console),
            Self::Sample(arguments) => arguments.run(console),
            Self::Walk(arguments) => arguments.run(console),
            Self::Stats(arguments) => arguments.run(console),
            Self::Schedule(arguments) => arguments.run(console),
            Self::Advise(arguments) => arguments.run(console),
            Self::Search(arguments) => arguments.run(console),
            Self::Probe(arguments) => arguments.run(console),
            Self::Plot(arguments) => arguments.run(console),
            Self::Reproduce(arguments) => arguments.run(console),
            Self::Merge(arguments) => arguments.run(console),
            Self::Completions { shell } => {
                // The generator panics on a closed pipe.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "gwalk", &mut script);
                Ok(io::stdout().write_all(&script)?)
            }
        }
        .map(|()| Outcome::Done)
    }
}

pub fn main() -> ExitCode {
    // `-n -5` then gets the count's own message, not that of an unknown flag.
    let negatives = |command: clap::Command| {
        command.mut_args(
            |arg| if arg.get_action().takes_values() { arg.allow_negative_numbers(true) } else { arg },
        )
    };
    let level = Simd::detect().map_or("GWALK_SIMD is not understood", Simd::name);
    let version: &str = format!("{} ({level})", env!("CARGO_PKG_VERSION")).leak();
    let matches = negatives(Cli::command().version(version)).mut_subcommands(negatives).get_matches();
    let cli: Cli = clap::FromArgMatches::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let run = || {
        Simd::detect()?;
        Simd::warning().inspect(|warning| console::to_stderr(&format!("warning: {warning}")));
        let threads = gwalk::study::thread_count(cli.threads)?;
        let started = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        started.map_err(|error| {
            std::io::Error::other(format!("{threads} threads cannot be started: {error}"))
        })?;
        matches.subcommand().map_or(Ok(()), |(command, flags)| files::check(command, flags))?;
        let console = Console::new(cli.quiet);
        console.notices(matches.subcommand().into_iter().flat_map(|(_, flags)| counts::notes(flags)));
        match cli.command.run(&console) {
            Err(error) if is_closed_pipe(&error) && console.has_one_result() => Ok(Outcome::Done),
            outcome => outcome,
        }
    };
    match run() {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::ClaimFailed) => ExitCode::FAILURE,
        Ok(Outcome::Undecided) => ExitCode::from(3),
        Err(error) => {
            console::to_stderr(&format!("error: {}", in_flags(&error)));
            ExitCode::from(if matches!(error, Error::Io(_) | Error::Cancelled | Error::TimeLimit) {
                1
            } else {
                2
            })
        }
    }
}
