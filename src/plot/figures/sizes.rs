//! The law of N against its asymptote, and Lemma 2's subtree sizes against that law.

use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Point, Scale};
use crate::plot::data::{Row, has_heavy_tail, series};
use crate::plot::theme::{DASHED, Style};

/// The points with a positive value, at most about five a decade.
fn thinned(points: Vec<Point>) -> Vec<Point> {
    let mut kept: Vec<Point> = points.into_iter().filter(|point| point.1 > 0.0).collect();
    kept.dedup_by(|next, last| next.0 < 1.55 * last.0);
    kept
}

pub fn law_of_n(rows: &[Row]) -> Result<Chart> {
    let size = Scale::Log.axis("size *t*");
    let mut values = Panel::new(size.clone(), Scale::Log.axis("P{*N* = *t*\\}"));
    let mut ratios = Panel::new(size, Scale::Linear.axis("ratio to the asymptote"));
    let mut chart = Chart::default();
    ratios.add(Mark::Level(1.0), Style::ink(DASHED));
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &["law"])) {
        let ratio = thinned(series.points("t", |row| row.get("p") / row.get("p_asymptotic")));
        values.add(
            Mark::Line(thinned(series.points("t", |row| row.get("p_asymptotic")))),
            style.dashed(DASHED),
        );
        values.add(Mark::Markers(thinned(series.points("t", |row| row.get("p")))), style);
        ratios.add(Mark::Markers(ratio), style);
        chart.legend.explain(Key::Marker, style, series.label);
    }
    chart.legend.note("Markers", "exact");
    let asymptote = "the asymptote *d*/(*σ*√{2*π*} *t*^{3/2}), for a period *d*";
    values.legend.note("Dashes", if has_heavy_tail(rows) { "each law’s asymptote" } else { asymptote });
    Ok(Chart { panels: vec![values, ratios], ..chart })
}

pub fn subtrees(rows: &[Row]) -> Result<Chart> {
    let size = Scale::Whole.axis("subtree size *i*");
    let mut shares = Panel::new(size.clone(), Scale::Log.axis("share of nodes with *S* = *i*"));
    let mut ratios = Panel::new(size, Scale::Linear.axis("ratio to P{*N* = *i*\\}"));
    let (mut chart, all) = (Chart::default(), series(rows, &["n", "law"]));
    ratios.add(Mark::Level(1.0), Style::ink(DASHED));
    for law in series(rows, &["law"]) {
        shares.add(Mark::Line(law.points("size", |row| row.get("p"))), Style::ink(DASHED));
    }
    for (index, series) in all.iter().enumerate() {
        // Side by side, so that the bars do not hide each other.
        let (style, nudge) = (Style::nth(index), 0.66 * ((index as f64 + 0.5) / all.len() as f64 - 0.5));
        let nudged = |points: Vec<Point>| points.into_iter().map(|(x, y)| (x + nudge, y)).collect();
        let bars = series
            .intervals("size", |row| (row.get("ci_low") / row.get("p"), row.get("ci_high") / row.get("p")));
        shares.add(Mark::Markers(series.points("size", |row| row.get("frequency"))), style);
        ratios.add(
            Mark::ErrorBars(bars.into_iter().map(|(x, low, high)| (x + nudge, low, high)).collect()),
            style,
        );
        ratios.add(
            Mark::Markers(nudged(series.points("size", |row| row.get("frequency") / row.get("p")))),
            style,
        );
        chart.legend.explain(Key::Marker, style, &series.label);
    }
    chart.legend.explain(Key::Line, Style::ink(DASHED), "P{*N* = *i*\\}");
    chart.legend.note("Markers", "simulated");
    ratios.legend.note("Bars", "95% intervals, set side by side");
    Ok(Chart { panels: vec![shares, ratios], ..chart })
}
