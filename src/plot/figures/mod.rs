//! A figure for each kind of result, chosen by the columns of its table.

mod curves;
mod efficiency;
mod exact_law;
mod excursion;
mod job_list;
mod lemma1;
mod probe;
mod search;
mod shape;
mod sizes;
mod sweep;
mod theorem1;
mod tree;

use indexmap::IndexMap;

use super::chart::{Chart, SHARED};
use super::data::{Row, rows, series};
use super::options::Options;
use crate::catalog::{LAYOUTS, recognise};
use crate::error::quoted;
use crate::study::{Check, SweepRow};
use crate::table::{Cell, Record, Table};
use crate::{Error, Result};

/// Columns that a figure uses if they are there.
const OPTIONAL: &[&str] = &[
    "n",
    "job",
    "monte_carlo",
    "efficiency_se",
    "theory_overhead",
    "restarts",
    "restart_cost",
    "exact_mean",
    "exact_sd",
];

const SWEEP: &str = SweepRow::LAYOUT.kind;

/// The figure of one `kind` of rows.
fn chart(kind: &str, rows: &[Row], options: &Options) -> Result<Chart> {
    match kind {
        SWEEP => sweep::chart(rows, options),
        "distribution" => Ok(exact_law::chart(rows)),
        "trace" | "search trace" => job_list::trace(rows),
        "jobs" => job_list::jobs(rows),
        "advice" => efficiency::advice(rows),
        "curve" => efficiency::curve(rows),
        "schedule" => efficiency::schedule(rows),
        "search" => search::chart(rows),
        "probe" => probe::chart(rows),
        "mu" => lemma1::chart(rows),
        "theorem1" => theorem1::chart(rows),
        "sizes" => sizes::law_of_n(rows),
        "lemma2" => sizes::subtrees(rows),
        "nodes" => tree::chart(rows),
        "envelope" => excursion::envelope(rows),
        "excursion" => excursion::maximum(rows),
        "stats" => shape::scatter(rows),
        "stats summary" => shape::growth(rows),
        "profile" => shape::profile(rows),
        "checks" => Err(Error::input(
            "this is a validation's list of checks, which has no figure; draw the rows of that validation instead",
        )),
        other => Err(Error::input(format!("rows of the kind {other} have no figure"))),
    }
}

/// Why a table is of no kind.
fn unknown(table: &Table) -> Error {
    if table.place("published").is_some() {
        return Error::input(
            "this is one of the paper's tables, which has no figure; draw restarts.csv, which is beside it",
        );
    }
    let drawn = LAYOUTS.iter().filter(|layout| layout.kind != Check::LAYOUT.kind);
    let missing = drawn.map(|layout| {
        Vec::from_iter(layout.told_by.iter().copied().filter(|column| table.place(column).is_none()))
    });
    let nearest = missing.min_by_key(Vec::len).unwrap_or_default().join(", ");
    Error::input(format!("no figure has these columns; the nearest also needs {nearest}"))
}

pub fn charts(tables: &[Table], options: &Options) -> Result<Vec<Chart>> {
    let mut kinds = IndexMap::<&str, Vec<Row>>::new();
    for (place, table) in (1..).zip(tables).filter(|(_, table)| !table.rows().is_empty()) {
        let layout = recognise(table.columns()).ok_or_else(|| unknown(table))?;
        let rows = || rows(table, layout, (tables.len() > 1).then_some(place));
        for (number, row) in (1..).zip(rows()) {
            for column in layout.told_by.iter().chain(OPTIONAL) {
                if matches!(row.cell(column), Cell::Text(_)) || row.get(column).abs() > 1e40 {
                    let value = quoted(&row.cell(column).to_string());
                    return Err(Error::input(format!(
                        "row {number}: {value} in the column {column} is not a usable number"
                    )));
                }
            }
        }
        kinds.entry(layout.kind).or_default().extend(rows());
    }
    if kinds.is_empty() {
        return Err(Error::input("there are no rows to draw"));
    }
    if let Some(kind) = options.kind.filter(|_| !kinds.contains_key(SWEEP)) {
        return Err(Error::Argument(format!(
            "the kind {kind} is for the rows of a sweep, and these are not"
        )));
    }
    kinds
        .iter()
        .map(|(kind, rows)| chart(kind, rows, options).map(|chart| with_shared(chart, rows)))
        .collect()
}

/// Names what all `rows` share and the `chart` does not say yet.
fn with_shared(mut chart: Chart, rows: &[Row]) -> Chart {
    let legends = chart.panels.iter().map(|panel| &panel.legend).chain([&chart.legend]);
    let labels = legends.flat_map(|legend| &legend.entries).map(|entry| &entry.2);
    let titles = chart.panels.iter().flat_map(|panel| [&panel.title, &panel.x.label]);
    let said = Vec::from_iter(labels.chain(titles).flat_map(|text| text.split(", ")));
    let shared = |column: &&str| {
        let value = if *column == "law" { rows[0].name() } else { rows[0].describe(column) };
        let is_known = rows[0].tells_series(column) && rows[0].cell(column) != &Cell::Empty;
        let is_usual = value.starts_with("paper ") || value.starts_with("table ");
        let is_new =
            is_known && !is_usual && !said.iter().any(|part| part.trim_start_matches("at ") == value);
        let columns = if *column == "law" { &["law", "source"][..] } else { std::slice::from_ref(column) };
        (is_new && series(rows, columns).len() == 1).then_some(value)
    };
    let parts =
        Vec::from_iter(["law", "n", "budget", "workers", "restart_cost", "rule"].iter().filter_map(shared));
    if !parts.is_empty() {
        chart.legend.notes.insert(0, (SHARED, parts.join(", ")));
    }
    chart
}
