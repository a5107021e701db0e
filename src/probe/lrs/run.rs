//! One run of lrs, and what it printed.

use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::formats::lrs_line::{BasisLine, total};
use crate::limits::MAX_PENDING;
use crate::oracle::Process;
use crate::provenance::Arithmetic;
use crate::{Error, Progress, Result};

const INSTALL: &str =
    "install it with `apt install lrslib`, `brew install lrslib` or `conda install -c conda-forge lrslib`";

/// A threaded build of lrs 7.3 ignores `restart`, even with `threads 1`. But it makes estimates on one
/// thread, and with none to make it searches as a plain build does.
const ONE_THREAD: &str = "estimates 0\n";

/// A node of lrs's tree: its depth, and the indices of its cobasis as lrs prints them.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Basis {
    pub depth: u32,
    pub cobasis: Box<str>,
}

/// What counts is the last attempt: after an overflow, lrs starts again with wider numbers.
#[derive(Default)]
pub(super) struct Printed {
    /// In preorder, each once.
    pub bases: Vec<Basis>,
    /// Whether its input is a V-representation.
    pub is_hull: bool,
    /// The number of bases that it says it visited.
    pub total: Option<u64>,
    /// The processor time that it says it took.
    pub seconds: Option<f64>,
    /// The rows of `linearity` that follow from the others.
    pub redundant: Vec<u64>,
    /// Whether it is a build that searches on several threads.
    pub is_threaded: bool,
    pub arithmetic: Arithmetic,
    /// The lines between `begin` and `end`, and their bytes.
    pub lines: u64,
    pub bytes: u64,
    has_begun: bool,
    /// Deeper bases get no cobasis, to save their memory.
    deepest_cobasis: u32,
    /// Its own words, in case it fails.
    remarks: Vec<String>,
    last_number: i64,
}

impl Printed {
    fn add(&mut self, line: &str) {
        if self.has_begun && !line.is_empty() && !line.starts_with(['*', 'e']) {
            self.lines += 1;
            self.bytes += line.len() as u64 + 2;
            // Most lines are coordinates.
            if !line.starts_with(['V', 'F']) && !line.contains(char::is_alphabetic) {
                return;
            }
        }
        let redundant = line.strip_prefix("*Input linearity in row ");
        if line == "begin" {
            let Self { arithmetic, deepest_cobasis, .. } = *self;
            let redundant = std::mem::take(&mut self.redundant);
            *self = Self { redundant, arithmetic, deepest_cobasis, has_begun: true, ..Self::default() };
        } else if line == "end" {
            self.has_begun = false;
        } else if let Some(wider) = line.strip_prefix("*lrs:overflow possible: restarting with ") {
            let wider = if wider.starts_with("128") { Arithmetic::Wide } else { Arithmetic::Unbounded };
            self.arithmetic = self.arithmetic.max(wider);
        } else if line.contains("lrsgmp.h") || line.contains("lrsmp.h") {
            self.arithmetic = Arithmetic::Unbounded;
        } else if let Some(seconds) = processor_time(line) {
            self.seconds = Some(seconds);
        } else if let Some(bases) = total(line) {
            self.total = bases.try_into().ok();
        } else if let Some(row) = redundant.and_then(|rest| rest.split(' ').next()?.parse().ok()) {
            self.redundant.push(row);
        } else if line.starts_with("*starting") && line.ends_with("threads") {
            self.is_threaded = true;
        } else if let Some(basis) = BasisLine::parse(line).filter(BasisLine::is_whole) {
            if std::mem::replace(&mut self.last_number, basis.number) != basis.number {
                self.is_hull = basis.is_of_hull();
                let depth = basis.depth as u32;
                let rows = (depth <= self.deepest_cobasis).then(|| Vec::from_iter(basis.cobasis()).join(" "));
                self.bases.push(Basis { depth, cobasis: rows.unwrap_or_default().into() });
            }
        } else if is_remark(line) && self.remarks.len() < 4 {
            self.remarks
                .push(line.trim_start_matches('*').chars().filter(|c| !c.is_control()).take(200).collect());
        }
    }

    fn read(&mut self, output: impl Read) -> Result<()> {
        let (mut output, mut line) = (BufReader::new(output), Vec::new());
        // Only a line's start matters, and its coordinates can be huge.
        while output.by_ref().take(1 << 20).read_until(b'\n', &mut line)? > 0 {
            self.add(String::from_utf8_lossy(&line).trim());
            // That may take days, so we do not wait for it.
            if line.starts_with(b"*switching to fel mode") {
                let cause = "with the option `project` or `eliminate`, this lrs eliminates variables, and searches no tree";
                return Err(Error::input(cause));
            }
            line.clear();
            if self.bases.len() as u64 > MAX_PENDING {
                return Err(Error::Limit(format!(
                    "lrs has over {MAX_PENDING} bases within a few levels of one"
                )));
            }
        }
        Ok(())
    }
}

/// From lrs's last line, such as `*0.250u 0.004s 2580Kb`.
fn processor_time(line: &str) -> Option<f64> {
    let mut words = line.strip_prefix('*')?.split(' ');
    let mut time = |unit: char| words.next()?.strip_suffix(unit)?.parse::<f64>().ok();
    Some(time('u')? + time('s')?)
}

/// Whether a line says something other than lrs's banner, its echo of our options, and its figures.
fn is_remark(line: &str) -> bool {
    const USUAL: &[&str] = &[
        "lrs:",
        "Input taken",
        "printcobasis",
        "estimates",
        "maxdepth",
        "mindepth",
        "restart",
        "Overflow checking",
        "Elapsed",
        "Dictionary",
        "rational",
    ];
    line.contains(' ')
        && line.trim_start_matches('*').starts_with(|c: char| c.is_alphabetic())
        && !USUAL.iter().any(|word| line.contains(word) && !line.contains("must"))
}

#[derive(Clone)]
pub(super) struct Runner {
    pub program: PathBuf,
    pub input: Vec<u8>,
    pub progress: Progress,
}

impl Runner {
    /// Runs lrs on the input with `options` after it.
    pub fn run(&self, options: &str) -> Result<Printed> {
        self.run_to(options, u32::MAX)
    }

    /// The same, but the bases below this depth get no cobasis.
    pub fn run_to(&self, options: &str, deepest_cobasis: u32) -> Result<Printed> {
        // On standard input, lrs would make a temporary file of its own, and leave that behind if it is
        // killed.
        let mut file = tempfile::Builder::new().prefix("gwalk-").suffix(".ine").tempfile()?;
        file.write_all(&[&self.input, ONE_THREAD.as_bytes(), options.as_bytes()].concat())?;
        let mut errors = tempfile::tempfile()?;
        let started =
            Process::start(Command::new(&self.program).arg(file.path()).stderr(errors.try_clone()?));
        let (process, _, output) = started.map_err(|error| not_started(&self.program, &error))?;
        let mut printed = Printed { deepest_cobasis, ..Printed::default() };
        let read = thread::scope(|scope| {
            let (sender, receiver) = channel();
            let printed = &mut printed;
            scope.spawn(move || sender.send(printed.read(output)));
            loop {
                match receiver.recv_timeout(Duration::from_millis(20)) {
                    Err(RecvTimeoutError::Timeout) => {
                        self.progress.check().unwrap_or_else(|_| process.kill())
                    }
                    read => return read.unwrap_or(Ok(())),
                }
            }
        });
        self.progress.check()?;
        read?;
        let failure = process.end_by(Instant::now() + Duration::from_secs(2)).filter(|end| end.is_failure());
        errors.rewind()?;
        printed.read(errors)?;
        if printed.total.is_some() && failure.is_none() {
            return Ok(printed);
        }
        let how = failure.map_or("found no tree to search".into(), |end| end.to_string());
        let colon = if printed.remarks.is_empty() { "" } else { ": " };
        Err(Error::Oracle(format!("lrs {how}{colon}{}", printed.remarks.join("; "))))
    }
}

fn not_started(program: &Path, error: &io::Error) -> Error {
    let cause = format!("{} cannot be started: {error}; {INSTALL}", program.display());
    Error::Oracle(cause).cured_by(crate::Cure::LrsProgram)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_basis_of_the_last_attempt_counts_once() {
        let text = "begin\nV#1 R#0 B#1 h=0 facets  1 2 I#2\nV#2 R#0 B#2 h=1 fac*lrs:overflow\nbegin\n\
                    F#0 B#1 h=0 vertices/rays  3 4 5 I#5 det= 1\nF#1 B#1 h=0 vertices/rays  3 4* 5 I#2\n 1 1 -1\n\
                    F#1 B#2 h=1 vertices/rays  2 4* 5 : 7 I#5\nend\n*Totals: facets=4 bases=2\n*0.25u 0.5s 2580Kb\n";
        let mut printed = Printed { deepest_cobasis: 1, ..Printed::default() };
        printed.read(text.as_bytes()).unwrap();
        assert_eq!(printed.seconds, Some(0.75));
        let bases = Vec::from_iter(printed.bases.iter().map(|basis| (basis.depth, &*basis.cobasis)));
        assert_eq!(
            (bases, printed.is_hull, printed.total),
            (vec![(0, "3 4 5"), (1, "2 4 5")], true, Some(2))
        );
    }
}
