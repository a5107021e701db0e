//! Theorem 1 as n grows: R_n/n over its limit, in the predicted band; and its spread.

use super::curves::{Theory, traced};
use crate::Result;
use crate::plot::chart::{Chart, Dodge, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, declared, log_grid, range};
use crate::plot::theme::{DASHED, DOTTED, Style};

pub fn chart(rows: &[Row]) -> Result<Chart> {
    // A budget above the size makes no restarts, and has no place beside a limit in n.
    let telling = Vec::from_iter(rows.iter().copied().filter(|row| row.get("n") > row.get("budget")));
    let rows = if telling.is_empty() { rows } else { &telling };
    let size = Scale::Log.axis("size *n*");
    let mut ratios = Panel::new(size.clone(), Scale::Linear.axis("*μ*_{*b*}*R*_{*n*}/*n*"));
    let mut spreads = Panel::new(size, Scale::Log.axis("standard deviation of *R*_{*n*}/*n*"));
    let (mut chart, mut bands) = (Chart::default(), Vec::new());
    ratios.add(Mark::Level(1.0), Style::ink(DASHED));
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        let (first, sizes) = (series.rows[0], log_grid(range(&series.rows, "n")));
        let predicted = |n: f64| first.get("spread_expected") * (first.get("n") / n).sqrt();
        let mut line = Vec::from_iter(sizes.iter().map(|&n| (n, predicted(n))));
        let mut shares = Vec::from_iter(line.iter().map(|&(n, spread)| (n, spread / first.get("limit"))));
        // Under a rule, each size has a budget of its own.
        if first.budget().rule().is_some() {
            line = series.values("n", "spread_expected");
            shares = series.points("n", |row| row.get("spread_expected") / row.get("limit"));
        }
        let band = shares.iter().map(|&(n, share)| (n, 1.0 - share, 1.0 + share));
        let bar = |row: Row, side: f64| (row.get("rate") + side * row.get("spread")) / row.get("limit");
        bands.push((predicted(1.0) / first.get("limit"), (Mark::Band(band.collect()), style.hollow())));
        ratios.add(Mark::ErrorBars(series.intervals("n", [-1.0, 1.0], bar)), style);
        ratios.add(Mark::Markers(series.points("n", |row| bar(row, 0.0))), style);
        spreads.add(Mark::Line(line), style);
        spreads.add(Mark::Markers(series.values("n", "spread")), style);
        // The exact values are drawn where they would not lie on the limits.
        let exact = |row: Row, column: &str| row.get(column) / row.get("n");
        let differs = |row: &Row| {
            (exact(*row, "exact_mean") - row.get("limit")).abs() > 0.2 * row.get("spread_expected")
        };
        if series.rows.iter().any(differs) {
            let mut means = series.points("n", |row| exact(row, "exact_mean") / row.get("limit"));
            let mut sds = series.points("n", |row| exact(row, "exact_sd"));
            // A validation against another law has that one's predictions, and its rows do not name it.
            let budget = first.get("budget");
            let is_own = |theory: &Theory| {
                theory.exact(first.get("n"), budget).is_some_and(|own| own.1.mean == first.get("exact_mean"))
            };
            if let Some(theory) = Theory::of(first).filter(is_own) {
                means = theory.by_size(&first.budget(), means);
                sds = traced(sds, &|n| {
                    theory
                        .exact(n, first.budget().at(n as u64) as f64)
                        .and_then(|(n, exact, _)| Some((n, exact.sd? / n)))
                });
            }
            ratios.add(Mark::Line(means), style.dashed(DOTTED));
            spreads.add(Mark::Line(sds), style.dashed(DOTTED));
            chart.legend.note("Dots", "the exact values at each *n*");
        }
        chart.legend.explain(Key::Both, style, series.label);
    }
    ratios.dodge = Dodge::All;
    // Bands go under the rest, the widest lowest.
    bands.sort_by(|a, b| b.0.total_cmp(&a.0));
    ratios.marks.splice(..0, bands.into_iter().map(|(_, band)| band));
    ratios.legend.note("Markers", "means of simulated trees");
    ratios.legend.note("Bars", "±1 standard deviation of their sample");
    ratios.legend.note("Bands", "the predicted 1 ± *μ*_{*b*}*γ*_{*b*}/√{*n*}");
    spreads.legend.note("Markers", "the sample’s standard deviation");
    spreads.legend.note("Lines", "the predicted *γ*_{*b*}/√{*n*}");
    Ok(Chart { panels: vec![ratios, spreads], ..chart })
}
