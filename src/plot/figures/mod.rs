//! A figure for each kind of result, chosen by the columns of its table.

mod curves;
mod efficiency;
mod excursion;
mod job_list;
mod lemma1;
mod search;
mod shape;
mod sizes;
mod sweep;
mod theorem1;
mod tree;

use indexmap::IndexMap;

use super::chart::Chart;
use super::data::{Row, rows};
use super::options::Options;
use crate::error::quoted;
use crate::table::{Cell, Table};
use crate::{Error, Result};

type Draw = fn(&[Row]) -> Result<Chart>;

/// Each kind's name, the numeric columns that it needs, and its figure. The first that fits counts.
const KINDS: [(&str, &[&str], Draw); 16] = [
    (
        "trace",
        &["time", "time_end", "list_min", "list_max", "busy_min", "busy_max", "budget"],
        job_list::trace,
    ),
    ("jobs", &["time", "list", "job", "budget"], job_list::jobs),
    ("advice", &["workers", "budget", "budget_low", "budget_high"], efficiency::advice),
    ("curve", &["workers", "budget", "efficiency", "restart_overhead", "idle_overhead"], efficiency::curve),
    ("schedule", &["workers", "budget", "efficiency"], efficiency::schedule),
    ("search", &["workers", "budget", "seconds", "busy"], search::chart),
    ("mu", &["budget", "mu", "mu_asymptotic"], lemma1::chart),
    ("theorem1", &["n", "budget", "rate", "limit", "spread", "spread_expected"], theorem1::chart),
    ("sizes", &["t", "p", "tail", "p_asymptotic", "tail_asymptotic"], sizes::law_of_n),
    ("lemma2", &["n", "size", "frequency", "ci_low", "ci_high", "p", "ratio_expected"], sizes::subtrees),
    ("nodes", &["node", "degree"], tree::chart),
    ("envelope", &["n", "t", "t_end", "q_min", "q_max", "sigma2"], excursion::envelope),
    ("excursion", &["n", "x", "cdf", "replicates"], excursion::maximum),
    ("stats", &["n", "height", "width"], shape::scatter),
    ("stats summary", &["n", "mean", "ci_low", "ci_high"], shape::growth),
    ("profile", &["degree", "count", "expected"], shape::profile),
];

/// Single trees, their summary and the exact moments share a figure, of which there are several [kinds](super::Kind).
const SWEEPS: [&[&str]; 3] = [
    &["n", "budget", "restarts", "expected", "asymptotic"],
    &["n", "budget", "mean", "ci_low", "ci_high", "expected", "asymptotic"],
    &["n", "budget", "mu", "exact_mean"],
];

/// Our tables that have no figure: a column that tells each, and what to draw instead.
const UNDRAWN: [(&str, &str); 2] = [
    (
        "p_value",
        "this is a validation's list of checks, which has no figure; draw the rows of that validation instead",
    ),
    (
        "published",
        "this is one of the paper's tables, which has no figure; draw restarts.csv, which is beside it",
    ),
];

/// Columns that a figure uses if they are there.
const OPTIONAL: &str =
    "n job monte_carlo efficiency_se theory_overhead restarts restart_cost exact_mean exact_sd";

pub fn charts(tables: &[Table], options: &Options) -> Result<Vec<Chart>> {
    let sweeps = SWEEPS.map(|needed| ("sweep", needed, None));
    let all = Vec::from_iter(
        sweeps.into_iter().chain(KINDS.map(|(name, needed, draw)| (name, needed, Some(draw)))),
    );
    let mut kinds = IndexMap::<&str, (Option<Draw>, Vec<Row>)>::new();
    for table in tables.iter().filter(|table| !table.rows().is_empty()) {
        let has = |column: &&str| table.place(column).is_some();
        let Some((name, needed, draw)) = all.iter().find(|(_, needed, _)| needed.iter().all(has)) else {
            if let Some((_, cause)) = UNDRAWN.iter().find(|(column, _)| has(column)) {
                return Err(Error::input(*cause));
            }
            let missing = all
                .iter()
                .map(|(_, needed, _)| Vec::from_iter(needed.iter().copied().filter(|column| !has(column))));
            let nearest = missing.min_by_key(Vec::len).unwrap_or_default().join(", ");
            return Err(Error::input(format!(
                "no figure has these columns; the nearest also needs {nearest}"
            )));
        };
        for (number, row) in (1..).zip(rows(table)) {
            for column in needed.iter().copied().chain(OPTIONAL.split(' ')) {
                if matches!(row.cell(column), Cell::Text(_)) || row.get(column).abs() > 1e40 {
                    let value = quoted(&row.cell(column).to_string());
                    return Err(Error::input(format!(
                        "row {number}: {value} in the column {column} is not a usable number"
                    )));
                }
            }
        }
        kinds.entry(name).or_insert((*draw, Vec::new())).1.extend(rows(table));
    }
    if kinds.is_empty() {
        return Err(Error::input("there are no rows to draw"));
    }
    if let Some(kind) = options.kind.filter(|_| !kinds.contains_key("sweep")) {
        return Err(Error::Argument(format!(
            "the kind {kind} is for the rows of a sweep, and these are not"
        )));
    }
    kinds
        .values()
        .map(|(draw, rows)| draw.map_or_else(|| sweep::chart(rows, options), |draw| draw(rows)))
        .collect()
}
