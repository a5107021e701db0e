//! Efficiency against the budget, and the two overheads behind it.

use super::curves::Theory;
use crate::Result;
use crate::plot::chart::{Chart, Dodge, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, Series, along_budgets, declared, range};
use crate::plot::text::count;
use crate::plot::theme::{DASHED, Style};

pub fn schedule(rows: &[Row]) -> Result<Chart> {
    let mut chart = Chart::new([Panel::new(Scale::Log.axis("budget *b*"), Scale::Linear.axis("efficiency"))]);
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, along_budgets(rows))) {
        let bar = |row: Row, side: f64| row.get("efficiency") + side * row.get("efficiency_se");
        let points = series.values("budget", "efficiency");
        let mut bars = series.intervals("budget", [-1.0, 1.0], bar);
        let mut meaning = "±1 standard error of the mean";
        if bars.is_empty() {
            bars = series.spreads("budget", |row| row.get("efficiency"));
            meaning = "Student’s 95% interval for the mean";
        }
        let panel = &mut chart.panels[0];
        panel.dodge = Dodge::LongBars;
        panel.legend.note("Markers", "simulated, and joined by straight lines");
        if !bars.is_empty() {
            panel.legend.note("Bars", meaning);
        }
        let advised = points.iter().find(|point| point.0 == series.rows[0].get("advised_budget"));
        if let Some(&point) = advised {
            panel.add_keyed(Mark::Ring(point), Style::ink(None), "advised budget");
        }
        let estimated = series.rows.iter().filter(|row| row.get("simulated_n") < row.get("n"));
        if let Some(budget) = estimated.map(|row| row.get("budget")).reduce(f64::max) {
            let meaning =
                format!("for {}, not simulated in full up to *b* = {}", series.label, count(budget));
            chart.legend.note("Estimates", meaning);
        }
        for mark in [Mark::Line(points.clone()), Mark::ErrorBars(bars), Mark::Markers(points)] {
            chart.panels[0].add(mark, style);
        }
        chart.legend.explain(Key::Both, style, series.label);
    }
    Ok(chart)
}

pub fn curve(rows: &[Row]) -> Result<Chart> {
    // Far past the best budget, idle time would squeeze the rest of the figure flat.
    let useful = |row: &Row| row.get("idle_overhead") < 100.0;
    let rows: Vec<Row> =
        if rows.iter().any(useful) { rows.iter().copied().filter(useful).collect() } else { rows.to_vec() };
    let (mut chart, all) = (schedule(&rows)?, declared(&rows, &[]));
    let mut overheads =
        Panel::new(Scale::Log.axis("budget *b*"), Scale::Log.axis("overhead per unit of work"));
    let positive = |series: &Series, column: &str| {
        Vec::from_iter(series.values("budget", column).into_iter().filter(|point| point.1 > 0.0))
    };
    for (style, series) in (0..).map(Style::nth).zip(&all) {
        overheads.add(Mark::Line(positive(series, "idle_overhead")), style);
        overheads.add(Mark::Markers(positive(series, "idle_overhead")), style);
    }
    if range(&rows, "restart_overhead") != (1.0, 1.0) {
        let restart = Style { hollow: true, ..Style::ink(DASHED) };
        for case in declared(&rows, &["workers"]) {
            overheads.add_keyed(Mark::Markers(positive(&case, "restart_overhead")), restart, "restarts");
            // Theorem 1 says nothing of a scaled budget. The overhead is a constant over μ_b.
            let known = positive(&case, "theory_overhead");
            let Some(&(budget, overhead)) = known.first() else { continue };
            let mu =
                Theory::of(case.rows[0]).and_then(|theory| theory.mu((budget, known[known.len() - 1].0)));
            let line = mu
                .filter(|mu| mu[0].0 == budget)
                .map(|mu| mu.iter().map(|&(b, own)| (b, overhead * mu[0].1 / own)).collect());
            overheads.add_keyed(Mark::Line(line.unwrap_or(known)), restart, "restarts by Theorem 1");
        }
    }
    overheads.legend.note("Colours", "the idle time of each case");
    overheads.title = "idle time, and restarts".into();
    chart.panels.push(overheads);
    Ok(chart)
}

pub fn advice(rows: &[Row]) -> Result<Chart> {
    let mut chart = Chart::new([Panel::new(Scale::Log.axis("workers"), Scale::Log.axis("advised budget"))]);
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        let bars = series.intervals("workers", ["budget_low", "budget_high"], |row, end| row.get(end));
        chart.panels[0].add(Mark::ErrorBars(bars), style);
        chart.panels[0].add(Mark::Markers(series.values("workers", "budget")), style);
        chart.legend.explain(Key::Marker, style, series.label);
    }
    chart.panels[0].dodge = Dodge::All;
    chart.legend.note("Bars", "the budgets whose efficiency is within 1%");
    Ok(chart)
}
