//! A huge walk as an envelope, and its maximum against the theta law.

use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Rows, Scale};
use crate::plot::data::{Row, declared, range};
use crate::plot::text::count;
use crate::plot::theme::{DASHED, Style};
use crate::theory::asymptotics::theta_cdf;

pub fn envelope(rows: &[Row]) -> Result<Chart> {
    let panel = |rows: &[Row]| {
        let (first, n) = (rows[0], rows[0].get("n"));
        let variance = first.cell("sigma2").number().filter(|&variance| variance > 0.0);
        let scale = variance.map(|variance| (variance * n).sqrt());
        let height = Scale::Linear.axis(if scale.is_some() { "*Q*(*t*)/(*σ*√{*n*})" } else { "*Q*(*t*)" });
        let mut panel = Panel::new(Scale::Linear.axis("*t*/*n*"), height);
        panel.title = format!("{}, {}", first.name(), first.describe("n"));
        let scale = scale.unwrap_or(1.0);
        let ends = |row: &Row| {
            ["t", "t_end"].map(|t| (row.get(t) / n, row.get("q_min") / scale, row.get("q_max") / scale))
        };
        panel.add(Mark::Band(rows.iter().flat_map(ends).collect()), Style::nth(0));
        panel.legend.note("Band", "the walk’s range within each run of steps");
        panel
    };
    Ok(Chart { rows: Rows::Strips, ..Chart::new(rows.chunk_by(|_, next| next.get("t") != 0.0).map(panel)) })
}

pub fn maximum(rows: &[Row]) -> Result<Chart> {
    let x = Scale::Linear.axis("*x*");
    let mut laws = Panel::new(x.clone(), Scale::Linear.axis("P{max *Q* ≤ *xσ*√{*n*}\\}"));
    let mut gaps = Panel::new(x, Scale::Linear.axis("difference from the theta law"));
    let (mut chart, grid) = (Chart::default(), (30..=120).map(|i| f64::from(i) / 50.0));
    let trees = range(rows, "replicates").0;
    let noise = |x: f64| 1.96 * (theta_cdf(x) * (1.0 - theta_cdf(x)) / trees).sqrt();
    laws.add(Mark::Line(grid.clone().map(|x| (x, theta_cdf(x))).collect()), Style::ink(DASHED));
    let band = Mark::Band(grid.map(|x| (x, -noise(x), noise(x))).collect());
    gaps.add_keyed(
        band,
        Style::ink(None).hollow(),
        format!("95% band at each *x* for {} trees", count(trees)),
    );
    gaps.add(Mark::Level(0.0), Style::ink(DASHED));
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        let gap = series.points("x", |row| row.get("cdf") - theta_cdf(row.get("x")));
        laws.add(Mark::Markers(series.values("x", "cdf")), style);
        gaps.add(Mark::Line(gap.clone()), style);
        gaps.add(Mark::Markers(gap), style);
        chart.legend.explain(Key::Both, style, series.label);
    }
    chart.legend.explain(Key::Line, Style::ink(DASHED), "theta law");
    chart.legend.note("Markers", "shares of simulated trees");
    Ok(Chart { panels: vec![laws, gaps], ..chart })
}
