//! What probes have estimated: the size, and the restarts against the budget.

use crate::Result;
use crate::plot::chart::{Chart, Dodge, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, along_budgets, declared};
use crate::plot::theme::Style;

pub fn chart(rows: &[Row]) -> Result<Chart> {
    let mut chart =
        Chart::new([Panel::new(Scale::Log.axis("nodes kept of a level, *K*"), Scale::Log.axis("size *n*"))]);
    let mut columns = vec![("keep", "n", ["n_low", "n_high"])];
    if rows.iter().any(|row| row.get("restarts") > 0.0) {
        chart.panels.push(Panel::new(Scale::Log.axis("budget *b*"), Scale::Log.axis("restarts *R*_{*n*}")));
        columns.push(("budget", "restarts", ["restarts_low", "restarts_high"]));
    }
    for (style, probe) in (0..).map(Style::nth).zip(declared(rows, along_budgets(rows))) {
        for (panel, &(x, y, ends)) in chart.panels.iter_mut().zip(&columns) {
            let (points, zeros): (Vec<_>, Vec<_>) =
                probe.values(x, y).into_iter().partition(|point| point.1 > 0.0);
            let bars =
                probe.intervals(x, ends, |row, end| if row.get(y) > 0.0 { row.get(end) } else { f64::NAN });
            panel.dodge = if x == "keep" { Dodge::All } else { Dodge::LongBars };
            for mark in [Mark::Line(points.clone()), Mark::ErrorBars(bars), Mark::Markers(points)] {
                panel.add(mark, style);
            }
            if !zeros.is_empty() {
                panel.add(Mark::Floor(zeros.iter().map(|point| point.0).collect()), style);
                panel.legend.explain(Key::Marker, Style::ink(None).floored(), "no restarts");
            }
        }
        let is_exact = probe.rows[0].cell("basis").to_string() == "exact";
        let basis = if is_exact { "searched whole" } else { "estimated" };
        let label = if probe.label.is_empty() { basis.into() } else { format!("{}, {basis}", probe.label) };
        chart.legend.explain(Key::Both, style, label);
    }
    chart.legend.note("Markers", "the means over a probe’s sketches, joined by straight lines");
    chart.legend.note("Bars", "90% intervals, which do not cover a bias of the restarts");
    Ok(chart)
}
