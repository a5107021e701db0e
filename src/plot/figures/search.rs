//! The measured time of real searches against the budget.

use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, declared};
use crate::plot::theme::Style;

pub fn chart(rows: &[Row]) -> Result<Chart> {
    let panels = [
        ("seconds", Scale::Log.axis("time in seconds")),
        ("busy", Scale::Linear.axis("share of time in jobs")),
    ];
    let mut chart =
        Chart::new(panels.iter().map(|(_, y)| Panel::new(Scale::Log.axis("budget *b*"), y.clone())));
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        for (panel, (column, _)) in chart.panels.iter_mut().zip(&panels) {
            let points = series.values("budget", column);
            panel.add(Mark::Line(points.clone()), style);
            panel.add(Mark::Markers(points), style);
        }
        chart.legend.explain(Key::Both, style, series.label);
    }
    chart.legend.note("Markers", "real runs, joined by straight lines");
    Ok(chart)
}
