//! The job list over time: the paper's Figure 2.

use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Rows, Scale};
use crate::plot::data::{Row, declared};
use crate::plot::text::count;
use crate::plot::theme::Style;

/// Only the `row` of a real search has the run's seconds.
fn panel(row: Row, label: &str, title: String) -> Panel {
    let time = if row.has("seconds") {
        Scale::Linear.axis("time in seconds")
    } else {
        Scale::Whole.axis("time in node evaluations")
    };
    Panel { title, ..Panel::new(time, Scale::Whole.axis(label)) }
}

pub fn trace(rows: &[Row]) -> Result<Chart> {
    let (mut chart, runs) = (Chart::default(), declared(rows, &[]));
    for run in &runs {
        let band = |low: &str, high: &str| {
            let ends = |row: &Row| ["time", "time_end"].map(|at| (row.get(at), row.get(low), row.get(high)));
            Mark::Band(run.rows.iter().flat_map(ends).collect())
        };
        let restarts = run.rows[0].cell("restarts").number();
        let restarts = restarts.map(|restarts| format!(", *R*_{{*n*}} = {}", count(restarts)));
        let mut list =
            panel(run.rows[0], "jobs on the list", format!("{}{}", run.label, restarts.unwrap_or_default()));
        list.add_keyed(band("list_min", "list_max"), Style::nth(0), "range of the list’s length");
        list.legend.explain(Key::Band, Style::nth(1), "the list is empty at some moment");
        let empty = run.rows.chunk_by(|a, b| (a.get("list_min") == 0.0) == (b.get("list_min") == 0.0));
        let empty = empty.filter(|rows| rows[0].get("list_min") == 0.0);
        let times = empty.map(|rows| (rows[0].get("time"), rows[rows.len() - 1].get("time_end")));
        list.add(Mark::Rug(times.collect()), Style::nth(1));
        chart.panels.push(list);
        // With more runs, the marks of emptiness already show when workers may be idle.
        if runs.len() <= 2 {
            let mut busy = panel(run.rows[0], "busy workers", run.label.clone());
            busy.add_keyed(band("busy_min", "busy_max"), Style::nth(2), "range of the busy workers");
            chart.panels.push(busy);
        }
    }
    chart.rows = if chart.panels.len() % 2 == 1 && runs.len() <= 5 { Rows::Strips } else { Rows::Shared };
    chart.legend.note("Bands", "the least and greatest value within each interval of time");
    Ok(chart)
}

pub fn jobs(rows: &[Row]) -> Result<Chart> {
    Ok(Chart::new(declared(rows, &[]).into_iter().map(|run| {
        let mut list = panel(run.rows[0], "jobs on the list", format!("{}, as each job starts", run.label));
        let points: Vec<_> = run.rows.iter().map(|row| (row.get("time"), row.get("list"))).collect();
        if points.len() <= 200 {
            list.add(Mark::Markers(points.clone()), Style::nth(0));
        }
        let steps = points.windows(2).flat_map(|pair| [pair[0], (pair[1].0, pair[0].1), pair[1]]);
        list.add(Mark::Line(steps.collect()), Style::nth(0));
        list
    })))
}
