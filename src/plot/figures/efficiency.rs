//! Efficiency against the budget, and the two overheads behind it.

use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, range, series};
use crate::plot::theme::{DASHED, Style};

const CASE: [&str; 7] = ["workers", "law", "n", "restart_cost", "order", "rule", "scale"];

pub fn schedule(rows: &[Row]) -> Result<Chart> {
    let mut chart = Chart::new([Panel::new(Scale::Log.axis("budget *b*"), Scale::Linear.axis("efficiency"))]);
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &CASE)) {
        let bar = |row: Row, side: f64| row.get("efficiency") + side * row.get("efficiency_se");
        let (points, mut bars) = (
            series.points("budget", |row| row.get("efficiency")),
            series.spreads("budget", |row| row.get("efficiency")),
        );
        bars.extend(series.intervals("budget", |row| (bar(row, -1.0), bar(row, 1.0))));
        for mark in [Mark::Line(points.clone()), Mark::ErrorBars(bars), Mark::Markers(points)] {
            chart.panels[0].add(mark, style);
        }
        chart.explain(Key::Both, style, series.label);
    }
    Ok(chart)
}

pub fn curve(rows: &[Row]) -> Result<Chart> {
    // Far past the best budget, idle time would squeeze the rest of the figure flat.
    let useful = |row: &Row| row.get("idle_overhead") < 100.0;
    let rows: Vec<Row> =
        if rows.iter().any(useful) { rows.iter().copied().filter(useful).collect() } else { rows.to_vec() };
    let (mut chart, all) = (schedule(&rows)?, series(&rows, &CASE));
    let mut overheads =
        Panel::new(Scale::Log.axis("budget *b*"), Scale::Log.axis("overhead per unit of work"));
    let positive = |series: &crate::plot::data::Series, column: &str| {
        series
            .points("budget", |row| row.get(column))
            .into_iter()
            .filter(|point| point.1 > 0.0)
            .collect::<Vec<_>>()
    };
    for (style, series) in (0..).map(Style::nth).zip(&all) {
        overheads.add(Mark::Line(positive(series, "idle_overhead")), style);
        overheads.add(Mark::Markers(positive(series, "idle_overhead")), style);
    }
    if range(&rows, "restart_overhead") != (1.0, 1.0) {
        let restart = Style { hollow: true, ..Style::ink(DASHED) };
        for case in series(&rows, &["law", "n", "restart_cost"]) {
            overheads.add(Mark::Line(positive(&case, "theory_overhead")), restart);
            overheads.add(Mark::Markers(positive(&case, "restart_overhead")), restart);
        }
        chart.explain(Key::Marker, restart, "restarts");
        chart.explain(Key::Line, restart, "*r*/*μ*_{*b*}");
    }
    overheads.title = "idle time, and restarts".into();
    chart.panels.push(overheads);
    Ok(chart)
}

pub fn advice(rows: &[Row]) -> Result<Chart> {
    let mut chart = Chart::new([Panel::new(
        Scale::Log.axis("workers"),
        Scale::Log.axis("best budget, and those within 1%"),
    )]);
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &CASE[1..])) {
        chart.panels[0].add(
            Mark::ErrorBars(
                series.intervals("workers", |row| (row.get("budget_low"), row.get("budget_high"))),
            ),
            style,
        );
        chart.panels[0].add(Mark::Markers(series.points("workers", |row| row.get("budget"))), style);
        chart.explain(Key::Marker, style, series.label);
    }
    Ok(chart)
}
