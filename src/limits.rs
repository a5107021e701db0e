//! The limits beyond which calls are refused.

use std::time::Duration;

use crate::{Error, Result};

/// The largest sampled tree. Beyond it the binomial and Poisson samplers, which work in `f64`, lose
/// whole numbers.
pub const MAX_SIZE: u64 = 1_000_000_000_000_000;

/// The largest budget.
pub const MAX_BUDGET: u64 = 1_000_000_000_000_000;

/// The largest degree in a law that is sampled from. It keeps a chunk's heights within 32 bits.
pub const MAX_DEGREE: u32 = 16_384;

/// The largest degree in a tree of a law without a largest one. A size at which a larger degree has a chance
/// of 10⁻³⁰ is refused.
pub const MAX_HUB: u32 = 1 << 30;

/// The most random draws that such a tree's degree counts may be expected to take: several minutes' worth.
pub const MAX_DRAWS: u64 = 10_000_000_000;

/// The most splits that a sweep of one tree of a class such as `bst` may be expected to draw in each shard, and the
/// most nodes of such a tree that are all made: about a day's worth on two cores.
pub const MAX_SPLITS: u64 = 2_000_000_000_000;

/// The most nodes that one job may be expected to return in a schedule, at some 50 bytes each.
pub const MAX_RETURNED: u64 = 50_000_000;

/// The largest tree that is read from a file or built from degrees.
pub const MAX_STORED_SIZE: u64 = 2_000_000_000;

/// The most trees in one file. Each takes 2 kB or more.
pub const MAX_TREES: u64 = 10_000_000;

/// How often a tiny tree may come in a row in one file, or one number in a list of parents whose format is
/// not named. More is what a decompression bomb looks like.
pub(crate) const MAX_REPEATS: usize = 1 << 20;

/// The most text in a tree file from one node to the next: in one line, label or comment.
pub const MAX_IDLE_BYTES: u64 = 64 << 20;

/// The greatest height of a tree in nested JSON.
pub const MAX_JSON_HEIGHT: u32 = 10_000_000;

/// The most levels at which a sampled tree may be expected to change its width, if it is to be measured.
pub const MAX_LEVELS: u64 = 20_000_000;

/// The most replicates of one law and size.
pub const MAX_REPLICATES: u64 = 1_000_000_000;

/// The most rows of exact moments that are asked for at once.
pub const MAX_EXACT_ROWS: u64 = 1_000_000;

/// The most rows of exact laws of R_n that are asked for at once.
pub const MAX_DISTRIBUTION_ROWS: u64 = 10_000_000;

/// The most workers in a schedule.
pub const MAX_WORKERS: u64 = 1_000_000;

/// The largest tree in a schedule. Its index takes about 2 MB for each 10⁹ nodes. For a sketch, it is the
/// most jobs.
pub const MAX_SCHEDULED_SIZE: u64 = 100_000_000_000;

/// The largest restart cost. It keeps a schedule's clock within 64 bits.
pub const MAX_RESTART_COST: u64 = 100_000_000;

/// The longest time of a node, of a job's start, of the master for a job, and of the latency: a day.
pub const MAX_PART_TIME: Duration = Duration::from_secs(86_400);

/// The most threads, and so the most workers and processes of a real search.
pub const MAX_THREADS: u64 = 4096;

/// The most nodes that a real search may have seen and not yet asked about, unless it is
/// [given another limit](crate::oracle::Search::with_max_pending). A node counts once more for each 64 bytes
/// that it owns, so they take about 1 GB at most.
pub const MAX_PENDING: u64 = 10_000_000;

pub(crate) const PENDING_BYTES: usize = 64;

/// The greatest height of a tree in a real search.
pub const MAX_SEARCH_HEIGHT: u32 = 1_000_000_000;

/// The longest line with which an oracle program may answer.
pub const MAX_ANSWER_BYTES: u64 = 16 << 20;

/// The most named counts of one search.
pub const MAX_COUNTS: u64 = 1_000_000;

/// The longest name of a count.
pub const MAX_NAME_BYTES: usize = 200;

/// The most nodes of a level that a probe may be asked to keep.
pub const MAX_KEEP: u64 = 1_000_000;

/// The most levels by which a probe of lrs may guess a node's size.
pub const MAX_LOOKAHEAD: u64 = 12;

/// The most replicates of a probe.
pub const MAX_PROBES: u64 = 10_000;

/// The greatest height of a probed tree.
pub const MAX_PROBE_HEIGHT: u64 = 100_000;

/// The most edges in one sketch, at some 30 bytes each.
pub const MAX_SKETCH_EDGES: u64 = 30_000_000;

/// The most rows that a command keeps in memory for a figure.
pub const MAX_DRAWN_ROWS: u64 = 500_000;

/// The most series in a figure.
pub const MAX_SERIES: usize = 70;

/// The most panels in a figure.
pub const MAX_PANELS: usize = 16;

/// A longer table of a law's sizes is thinned in its figure.
pub const MAX_DRAWN_SIZES: u64 = 1000;

/// The largest tree that is drawn node by node. Beyond it, nodes would merge on paper.
pub const MAX_DRAWN_NODES: u64 = 2000;

/// Refuses a `value` outside `1..=max`.
pub(crate) fn check(what: &str, value: u64, max: u64) -> Result<()> {
    match value {
        0 => Err(Error::Argument(format!("{what} must be at least 1"))),
        _ if value > max => Err(Error::Limit(format!("{what} can be at most {max}, not {value}"))),
        _ => Ok(()),
    }
}

pub(crate) fn check_budgets(budgets: &[u64]) -> Result<()> {
    if budgets.is_empty() {
        return Err(Error::Argument("give at least one budget".into()));
    }
    budgets.iter().try_for_each(|&budget| check("a budget", budget, MAX_BUDGET))
}
