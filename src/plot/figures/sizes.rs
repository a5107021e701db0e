//! The law of N against its asymptote, and Lemma 2's subtree sizes against that law.

use crate::Result;
use crate::limits::MAX_DRAWN_SIZES;
use crate::plot::chart::{Chart, Dodge, Key, Mark, Panel, Point, Scale};
use crate::plot::data::{Row, Series, has_heavy_tail, range, series};
use crate::plot::theme::{DASHED, Style};

/// The points with a positive value. Of many, it keeps those that `sizes --thin` does.
fn thinned(mut points: Vec<Point>) -> Vec<Point> {
    points.retain(|point| point.1 > 0.0);
    if points.len() as u64 > MAX_DRAWN_SIZES {
        let end = points[points.len() - 1].0;
        points.dedup_by(|next, last| next.0 < last.0 + (last.0 / 10.0).ceil() && next.0 < end);
    }
    points
}

pub fn law_of_n(rows: &[Row]) -> Result<Chart> {
    let size = Scale::Log.axis("size *t*");
    let mut values = Panel::new(size.clone(), Scale::Log.axis("P{*N* = *t*\\}"));
    let mut ratios = Panel::new(size, Scale::Linear.axis("ratio to the asymptote"));
    let mut chart = Chart::default();
    ratios.add(Mark::Level(1.0), Style::ink(DASHED));
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &["law"])) {
        let ratio = thinned(series.points("t", |row| row.get("p") / row.get("p_asymptotic")));
        values.add(Mark::Line(thinned(series.values("t", "p_asymptotic"))), style.dashed(DASHED));
        values.add(Mark::Markers(thinned(series.values("t", "p"))), style);
        ratios.add(Mark::Markers(ratio), style);
        chart.legend.explain(Key::Marker, style, series.label);
    }
    let is_thin = |law: &Series| {
        law.rows.len() as u64 > MAX_DRAWN_SIZES || range(&law.rows, "t").1 > law.rows.len() as f64
    };
    let which = if series(rows, &["law"]).iter().any(is_thin) { ", at up to 25 sizes a decade" } else { "" };
    chart.legend.note("Markers", format!("exact{which}"));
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
        shares.add(Mark::Line(law.values("size", "p")), Style::ink(DASHED));
    }
    for (style, series) in (0..).map(Style::nth).zip(&all) {
        let bars = series.intervals("size", ["ci_low", "ci_high"], |row, end| row.get(end) / row.get("p"));
        shares.add(Mark::Markers(series.values("size", "frequency")), style);
        ratios.add(Mark::ErrorBars(bars), style);
        ratios.add(Mark::Markers(series.points("size", |row| row.get("frequency") / row.get("p"))), style);
        chart.legend.explain(Key::Marker, style, &series.label);
    }
    ratios.dodge = Dodge::All;
    chart.legend.explain(Key::Line, Style::ink(DASHED), "P{*N* = *i*\\}");
    chart.legend.note("Markers", "simulated");
    ratios.legend.note("Bars", "95% intervals");
    Ok(Chart { panels: vec![shares, ratios], ..chart })
}
