//! What a search is to collect and to keep.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::error::{quoted, refuse};
use crate::{Error, Result};

/// The nodes whose texts are a search's results, where the oracle only names children.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// Every node, the root too.
    All,
    /// Those without children.
    #[default]
    Leaves,
    /// Those of this depth. The root has 0.
    Depth(u64),
}

impl Report {
    pub(super) fn takes(self, depth: u32, degree: usize) -> bool {
        match self {
            Self::All => true,
            Self::Leaves => degree == 0,
            Self::Depth(wanted) => wanted == u64::from(depth),
        }
    }
}

impl FromStr for Report {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text, crate::counts::count(text)) {
            ("all", _) => Ok(Self::All),
            ("leaves", _) => Ok(Self::Leaves),
            (_, Ok(depth)) => Ok(Self::Depth(depth)),
            _ => refuse(format!("{} names no nodes to report; write all, leaves or a depth", quoted(text))),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => write!(f, "all"),
            Self::Leaves => write!(f, "leaves"),
            Self::Depth(depth) => write!(f, "{depth}"),
        }
    }
}

/// What [`Search::run_task`](crate::oracle::Search::run_task) is to do beside counting the nodes.
///
/// ```no_run
/// use gwalk::oracle::{Program, Search, Task};
///
/// let mut task = Task::default();
/// task.checkpoint = Some("run".into());
/// let mut solutions = Vec::new();
/// let search = Search::new(1, 8)?.tuned();
/// let searched = search.run_task(&Program::new(["./queens", "12"])?, &task, Some(&mut solutions), &Default::default())?;
/// println!("{} results, and the counts {:?}", searched.row.results, searched.value);
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Task {
    /// None is the leaves. A job program names its results itself.
    pub report: Option<Report>,
    /// Whether to count the nodes of each depth. A job program's own counts are always taken instead.
    pub counts_depths: bool,
    /// It ends once it has so many results.
    pub stop_after: Option<u64>,
    /// A directory that keeps the work so far. The same task goes on from there, with any workers and any
    /// budget.
    pub checkpoint: Option<PathBuf>,
    /// After this time it saves its checkpoint, and ends with [`Error::TimeLimit`].
    pub time_limit: Option<Duration>,
    /// Whether its [`Progress`](crate::Progress) is to have the share that is done, and the time left. For
    /// that, one more process is asked about some nodes that the search visits too. So under the line
    /// protocol it needs results, counts or a checkpoint, which show that the program does not record its
    /// solutions itself.
    pub tells_time_left: bool,
}

pub(super) const MANIFEST: &str = "search.manifest";
pub(super) const STATES: [&str; 2] = ["state-0", "state-1"];
pub(super) const RESULTS: &str = "results";

impl Task {
    /// Refuses what makes no sense for so many `searches` in a row, which may have `results` to write.
    #[doc(hidden)]
    pub fn check(&self, searches: usize, results: bool) -> Result<()> {
        if searches > 1 && (results || self.stop_after.is_some() || self.checkpoint.is_some()) {
            return refuse(format!(
                "results, an early stop and a checkpoint are for one search, not {searches}; give one budget and one number \
                 of workers"
            ));
        }
        match *self {
            Self { stop_after: Some(0), .. } => refuse("a search cannot stop after 0 results"),
            Self { time_limit: Some(Duration::ZERO), .. } => refuse("a time limit must be above 0"),
            Self { time_limit: Some(_), checkpoint: None, .. } => {
                refuse("a time limit needs a checkpoint, or the work would be lost")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_without_program(&self) -> Result<()> {
        self.check(1, true)?;
        if self.checkpoint.is_some() {
            return refuse(
                "a checkpoint holds nodes as text, and so needs a program; `serve` makes one of a function",
            );
        }
        Ok(())
    }

    /// The names of a checkpoint's files.
    #[doc(hidden)]
    pub const FILES: [&str; 4] = [MANIFEST, STATES[0], STATES[1], RESULTS];
}
