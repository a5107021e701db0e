//! Standard error: notices and the progress bar.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use gwalk::table::wrapped;
use gwalk::{Error, Progress, Result};
use indicatif::{ProgressBar, ProgressStyle};
use terminal_size::{Height, Width, terminal_size_of};

use super::signals;

const TICK: Duration = Duration::from_millis(100);
const BAR: &str = "{wide_bar} {percent:>3}%  {elapsed} gone, {eta} left";
const BAR_STEPS: u64 = 1_000_000;

/// Without a terminal, a line tells the status after the first time, and then ever more rarely, down to once
/// in the second.
const LOGGED: (Duration, Duration) = (Duration::from_secs(10), Duration::from_secs(600));

/// The most counts that a note names.
const NOTED: usize = 8;

pub struct Console {
    pub progress: Progress,
    quiet: bool,
    bar: ProgressBar,
    /// How many results the command owes: tables, figures, a checkpoint, a verdict.
    results: AtomicU32,
}

/// A line that cannot be shown is no reason to stop.
pub fn to_stderr(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// A terminal need not know its size.
pub fn columns(size: Option<(Width, Height)>) -> usize {
    size.map_or(usize::MAX, |(width, _)| width.0.into())
}

/// Breaks the lines of `text` between words, but not a command that is there to be pasted.
pub fn fit(text: &str, screen: Option<usize>) -> String {
    let fit = |line: &str| {
        wrapped(line, " ", screen.filter(|_| !line.starts_with("mpirun ")).unwrap_or(usize::MAX))
    };
    Vec::from_iter(text.split('\n').map(fit)).join("\n")
}

pub fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe)
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let progress = Progress::default();
        if quiet || !io::stderr().is_terminal() {
            return Self { progress, quiet, bar: ProgressBar::hidden(), results: AtomicU32::new(0) };
        }
        let style = |template: &str| ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::new(BAR_STEPS).with_style(style(BAR));
        let (watched, drawn) = (progress.clone(), bar.clone());
        thread::spawn(move || {
            while !drawn.is_finished() {
                thread::sleep(TICK);
                if let Some(status) = watched.status().filter(|_| !drawn.is_finished()) {
                    let cells = (watched.fraction() * 20.0) as usize;
                    let bar = (watched.fraction() > 0.0)
                        .then(|| format!("{}{} ", "█".repeat(cells), "░".repeat(20 - cells)));
                    drawn.set_style(style("{elapsed} gone  {wide_msg}"));
                    drawn.set_message(bar.unwrap_or_default() + &status);
                    // So whatever follows counts as a new stage.
                    drawn.set_position(BAR_STEPS);
                    continue;
                }
                let position = (watched.fraction() * BAR_STEPS as f64) as u64;
                if position < drawn.position() {
                    // The work has stages, and nothing tells how many are to come.
                    drawn.set_style(style(&format!("{BAR} in this step")));
                    drawn.reset_eta();
                }
                if position > 0 && !drawn.is_finished() {
                    drawn.set_position(position);
                }
            }
        });
        Self { progress, quiet, bar, results: AtomicU32::new(0) }
    }

    /// Counts one more result that the command owes. Call it before anything is written.
    pub fn expect_result(&self) {
        self.results.fetch_add(1, Relaxed);
    }

    /// Whether a closed pipe leaves nothing to do.
    pub fn has_one_result(&self) -> bool {
        self.results.load(Relaxed) <= 1
    }

    /// Says whether `written` met a closed pipe that the command must outlive, since it owes other results.
    pub fn outlives(&self, written: Result<()>) -> Result<bool> {
        match written {
            Err(error) if is_closed_pipe(&error) && !self.has_one_result() => Ok(true),
            written => written.map(|()| false),
        }
    }

    pub fn notice(&self, message: impl Display) {
        self.remark(&format!("note: {message}"));
    }

    pub fn notices(&self, messages: impl IntoIterator<Item = String>) {
        messages.into_iter().for_each(|message| self.notice(message));
    }

    /// Names the first few of some `counts`, each with its value in words.
    pub fn note_counts<'a>(&self, counts: impl ExactSizeIterator<Item = (&'a str, String)>) {
        let more = (counts.len() > NOTED).then(|| format!("--counts saves {} more", counts.len() - NOTED));
        self.notices(
            counts.take(NOTED).map(|(name, value)| format!("{}: {value}", name.escape_debug())).chain(more),
        );
    }

    pub fn is_quiet(&self) -> bool {
        self.quiet
    }

    /// Shown unless the run is quiet.
    pub fn remark(&self, text: &str) {
        if !self.quiet {
            self.say(text);
        }
    }

    /// For what would otherwise be lost, such as a verdict. Shown even in a quiet run.
    pub fn say(&self, text: &str) {
        self.under_bar(|| to_stderr(&fit(text, self.width())));
    }

    /// As a remark, but its lines stay whole.
    pub fn show_table(&self, text: &str) {
        if !self.quiet {
            self.under_bar(|| to_stderr(text));
        }
    }

    /// That of standard error, if it is a terminal.
    pub fn width(&self) -> Option<usize> {
        io::stderr().is_terminal().then(|| columns(terminal_size_of(io::stderr())))
    }

    /// Takes the bar off the screen while `write` runs.
    pub fn under_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.bar.position() > 0 { self.bar.suspend(write) } else { write() }
    }

    /// For work on other programs: it shows their warnings, and has signals end the work in good order.
    pub fn attend_oracle(&self) -> Result<()> {
        let (progress, bar) = (self.progress.clone(), self.bar.clone());
        let (started, mut log_at) =
            (Instant::now(), Some(LOGGED.0).filter(|_| !self.quiet && bar.is_hidden()));
        thread::spawn(move || {
            while !bar.is_finished() {
                thread::sleep(TICK);
                show_warnings(&progress, &bar);
                if let Some(time) = log_at.filter(|&time| started.elapsed() > time) {
                    progress
                        .status()
                        .inspect(|status| to_stderr(&format!("note: after {} s, {status}", time.as_secs())));
                    log_at = Some(time + time.min(LOGGED.1));
                }
            }
        });
        signals::cancel(&self.progress)
    }

    /// Shows those that the work has given since the last tick.
    pub fn show_warnings(&self) {
        show_warnings(&self.progress, &self.bar);
    }
}

fn show_warnings(progress: &Progress, bar: &ProgressBar) {
    // Under the bar's lock, so that the process cannot end between taking a warning and showing it.
    bar.suspend(|| {
        progress.take_warnings().iter().for_each(|warning| to_stderr(&format!("warning: {warning}")))
    });
}

impl Drop for Console {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
        self.show_warnings();
    }
}
