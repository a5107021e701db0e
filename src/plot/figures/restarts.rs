//! R_n/(σn) against b: simulated, exact and asymptotic; and the first two over the third.

use std::f64::consts::PI;

use crate::plot::chart::{Chart, Key, Mark, Panel, Point, Scale};
use crate::plot::data::{Row, Series, log_grid, range, series};
use crate::plot::theme::{DASHED, DOWN, Style};
use crate::{Result, theory};

fn asymptote(budget: f64) -> f64 {
    (PI / (8.0 * budget)).sqrt()
}

/// A single tree's count, or a summary's mean.
fn restarts(row: Row) -> f64 {
    row.cell("restarts").number().unwrap_or(row.get("mean"))
}

pub fn chart(rows: &[Row]) -> Result<Chart> {
    let (budgets, all) = (log_grid(range(rows, "budget")), series(rows, &["law", "n", "rule"]));
    let budget = Scale::Log.axis("budget *b*");
    // A path has no σ.
    let mut chart = if rows.iter().any(|row| row.get("asymptotic").is_nan()) {
        let mut chart = Chart::new([Panel::new(budget, Scale::Log.axis("*R*_{*n*}/*n*"))]);
        for (style, series) in (0..).map(Style::nth).zip(&all) {
            chart.panels[0]
                .add(Mark::Markers(series.points("budget", |row| restarts(row) / row.get("n"))), style);
            chart.explain(Key::Marker, style, &series.label);
        }
        chart
    } else {
        let mplrs = rows.iter().any(|row| row.cell("rule").to_string() == "mplrs");
        let main =
            Scale::Log.axis(if mplrs { "*R*_{*n*}/(*σn*), per share counted" } else { "*R*_{*n*}/(*σn*)" });
        let ratio = Scale::Linear.axis("ratio to √{*π*/(8*b*)}");
        let mut chart = Chart::new([Panel::new(budget.clone(), main), Panel::new(budget, ratio)]);
        chart.panels[0]
            .add(Mark::Line(budgets.iter().map(|&b| (b, asymptote(b))).collect()), Style::ink(DASHED));
        chart.panels[1].add(Mark::Level(1.0), Style::ink(DASHED));
        for (style, series) in (0..).map(Style::nth).zip(&all) {
            add_series(&mut chart, series, style, &budgets);
        }
        chart.explain(Key::Marker, Style { hollow: true, ..Style::ink(None) }, "simulation");
        chart.explain(Key::Line, Style::ink(None), "exact, 1/(*σμ*_{*b*})");
        chart.explain(Key::Line, Style::ink(DASHED), "√{*π*/(8*b*)}");
        chart
    };
    if all.iter().any(|series| series.points("budget", restarts).iter().any(|point| point.1 == 0.0)) {
        chart.explain(Key::Marker, Style { shape: DOWN, hollow: true, ..Style::ink(None) }, "no restarts");
    }
    Ok(chart)
}

fn add_series(chart: &mut Chart, series: &Series, style: Style, budgets: &[f64]) {
    let ratio = |row: Row| restarts(row) / row.get("asymptotic");
    // With larger degrees a smooth curve would take minutes, so it joins the rows' own values.
    let exact: Option<Vec<Point>> =
        series.rows[0].law().filter(|law| law.max_degree() <= 1000).and_then(|law| {
            let at = |&b: &f64| {
                Some((b, theory::asymptotics::mu(&law, b as u64) / theory::mu(&law, b as u64).ok()?))
            };
            budgets.iter().map(at).collect()
        });
    let exact =
        exact.unwrap_or_else(|| series.points("budget", |row| row.get("expected") / row.get("asymptotic")));
    let mut bars = series.intervals("budget", |row| {
        (row.get("ci_low") / row.get("asymptotic"), row.get("ci_high") / row.get("asymptotic"))
    });
    if bars.is_empty() {
        bars = series.spreads("budget", ratio);
    }
    // A single tree has no interval of its own, so it gets the predicted one, where that holds.
    if bars.is_empty() {
        let end = |row: Row, side: f64| ratio(row) + side * 1.96 * row.get("sd") / row.get("asymptotic");
        bars = series.intervals("budget", |row| (end(row, -1.0), end(row, 1.0)));
        bars.retain(|&(budget, ..)| series.rows[0].get("n") >= 100.0 * budget);
    }
    let scales: [fn(f64) -> f64; 2] = [asymptote, |_| 1.0];
    for (panel, scale) in chart.panels.iter_mut().zip(scales) {
        let scaled = |points: &[Point]| points.iter().map(|&(b, ratio)| (b, ratio * scale(b))).collect();
        // Lines go under all markers.
        panel.marks.insert(0, (Mark::Line(scaled(&exact)), style));
        panel.add(
            Mark::ErrorBars(
                bars.iter().map(|&(b, low, high)| (b, low.max(0.0) * scale(b), high * scale(b))).collect(),
            ),
            style,
        );
        panel.add(Mark::Markers(scaled(&series.points("budget", ratio))), style);
    }
    chart.explain(Key::Both, style, &series.label);
}
