//! What `stats` measures.

use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, series};
use crate::plot::theme::Style;

/// More markers than this add bytes, and no information.
const MAX_MARKERS: usize = 3000;

pub fn scatter(rows: &[Row]) -> Result<Chart> {
    let mut chart =
        Chart::new([Panel::new(Scale::Linear.axis("height/√{*n*}"), Scale::Linear.axis("width/√{*n*}"))]);
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &["law", "n"])) {
        let point =
            |row: &Row| (row.get("height") / row.get("n").sqrt(), row.get("width") / row.get("n").sqrt());
        chart.panels[0].add(Mark::Markers(series.rows.iter().take(MAX_MARKERS).map(point).collect()), style);
        let note = if series.rows.len() > MAX_MARKERS {
            format!(", first {MAX_MARKERS} trees")
        } else {
            String::new()
        };
        chart.explain(Key::Marker, style, series.label + &note);
    }
    Ok(chart)
}

pub fn growth(rows: &[Row]) -> Result<Chart> {
    let mut chart =
        Chart::new([Panel::new(Scale::Log.axis("size *n*"), Scale::Log.axis("mean over the trees"))]);
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &["statistic", "law"])) {
        let points = series.points("n", |row| row.get("mean"));
        let bars = series.intervals("n", |row| (row.get("ci_low"), row.get("ci_high")));
        for mark in [Mark::Line(points.clone()), Mark::ErrorBars(bars), Mark::Markers(points)] {
            chart.panels[0].add(mark, style);
        }
        chart.explain(Key::Both, style, series.label);
    }
    Ok(chart)
}

pub fn profile(rows: &[Row]) -> Result<Chart> {
    let mut chart =
        Chart::new([Panel::new(Scale::Whole.axis("degree"), Scale::Log.axis("nodes, where there are any"))]);
    for (style, series) in (0..).map(Style::nth).zip(series(rows, &["law", "n"])) {
        chart.panels[0].add(Mark::Line(series.points("degree", |row| row.get("expected"))), style);
        chart.panels[0].add(Mark::Markers(series.points("degree", |row| row.get("count"))), style);
        chart.explain(Key::Both, style, series.label);
    }
    chart.explain(Key::Line, Style::ink(None), "*np*_{*i*}");
    Ok(chart)
}
