//! What `stats` measures.

use std::f64::consts::FRAC_PI_2;

use crate::Result;
use crate::plot::chart::{Chart, Dodge, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, Series, declared, has_heavy_tail, range, series};
use crate::plot::theme::{DASHED, DOTTED, Style};

/// More markers than this add bytes, and no information.
const MAX_MARKERS: usize = 3000;

pub fn scatter(rows: &[Row]) -> Result<Chart> {
    // With an infinite variance, neither grows like √n.
    let (power, x, y) = match has_heavy_tail(rows) {
        true => (0.0, Scale::Log.axis("height"), Scale::Log.axis("width")),
        false => (0.5, Scale::Linear.axis("height/√{*n*}"), Scale::Linear.axis("width/√{*n*}")),
    };
    let mut chart = Chart::new([Panel::new(x, y)]);
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        let point = |row: &Row| {
            ["height", "width"].map(|column| row.get(column) / libm::pow(row.get("n"), power)).into()
        };
        chart.panels[0].add(Mark::Markers(series.rows.iter().take(MAX_MARKERS).map(point).collect()), style);
        let note = (series.rows.len() > MAX_MARKERS).then(|| format!(", first {MAX_MARKERS} trees"));
        chart.legend.explain(Key::Marker, style, series.label + &note.unwrap_or_default());
    }
    chart.legend.note("Markers", "one tree each");
    Ok(chart)
}

/// A statistic's name and its scaled one, the powers of σ and n that it grows by, and its Brownian limit: the
/// mean of the excursion's maximum, √(π/2), or twice that, or twice the mean of its area.
const BROWNIAN: [(&str, &str, &str, f64, f64, f64); 4] = [
    ("height", "height", "*σ* × height/√{*n*}", -1.0, 0.5, 2.0),
    ("width", "width", "width/(*σ*√{*n*})", 1.0, 0.5, 1.0),
    ("path_length", "path length", "*σ* × path length/*n*^{3/2}", -1.0, 1.5, 1.0),
    ("max_q", "max *Q*", "max *Q*/(*σ*√{*n*})", 1.0, 0.5, 1.0),
];

pub fn growth(rows: &[Row]) -> Result<Chart> {
    let (mut chart, all) = (Chart::default(), declared(rows, &["statistic", "n", "budget", "budget_rule"]));
    let laws = Vec::from_iter(all.iter().map(|series| series.rows[0].law()));
    let scaled = laws.iter().all(|law| law.as_ref().is_some_and(|law| law.variance().is_finite()));
    for statistic in series(rows, &["statistic", "budget"]) {
        let name = statistic.rows[0].cell("statistic").to_string();
        let (y, sigmas, sizes, limit) = match (BROWNIAN.iter().find(|entry| entry.0 == name), name.as_str()) {
            (Some(&(_, _, label, sigmas, sizes, times)), _) if scaled => {
                (Scale::Linear.axis(label), sigmas, sizes, Some(times))
            }
            (Some(entry), _) => (Scale::Log.axis(entry.1), 0.0, 0.0, None),
            (_, "leaves") => (Scale::Linear.axis("leaves/*n*"), 0.0, 1.0, None),
            (_, "max_degree") => {
                (if scaled { Scale::Linear } else { Scale::Log }.axis("largest degree"), 0.0, 0.0, None)
            }
            (_, "cut_jobs" | "job_height") => {
                let what = if name == "cut_jobs" { "cut jobs" } else { "height of the job tree" };
                (Scale::Log.axis(format!("{what}, {}", statistic.rows[0].describe("budget"))), 0.0, 0.0, None)
            }
            _ => (Scale::Linear.axis(&statistic.label), 0.0, 0.0, None),
        };
        let mut panel = Panel::new(Scale::Log.axis("size *n*"), y);
        if let Some(times) = limit {
            panel.add_keyed(Mark::Level(times * FRAC_PI_2.sqrt()), Style::ink(DASHED), "Brownian limit");
        }
        for ((style, whole), law) in (0..).map(Style::nth).zip(&all).zip(&laws) {
            let rows = whole.rows.iter().copied().filter(|row| {
                row.cell("statistic").to_string() == name
                    && row.describe("budget") == statistic.rows[0].describe("budget")
            });
            let own = Series { label: String::new(), rows: rows.collect() };
            let sigma = law.as_ref().map_or(1.0, |law| law.variance().sqrt());
            let value = |row: Row, column: &str| {
                row.get(column) / (libm::pow(sigma, sigmas) * libm::pow(row.get("n"), sizes))
            };
            if let Some(law) = law.as_ref().filter(|_| name == "leaves") {
                panel.add(Mark::Level(law.probability(0)), style.dashed(DOTTED));
                panel.legend.note("Dots", "the limit *p*_{0}");
            }
            let points = own.points("n", |row| value(row, "mean"));
            let bars = own.intervals("n", ["ci_low", "ci_high"], value);
            if !bars.is_empty() {
                chart.legend.note("Bars", "Student’s 95% interval for the mean");
            }
            if points.len() > 1 {
                panel.add(Mark::Line(points.clone()), style);
            }
            panel.add(Mark::ErrorBars(bars), style);
            panel.add(Mark::Markers(points), style);
            chart.legend.explain(Key::Both, style, &whole.label);
        }
        chart.panels.push(Panel { dodge: Dodge::All, ..panel });
    }
    Ok(chart)
}

pub fn profile(rows: &[Row]) -> Result<Chart> {
    // A hub would squeeze all other degrees against the edge. The leaves stay on a log axis by counting from
    // 1.
    let has_tail =
        series(rows, &["law"]).iter().any(|law| law.rows[0].law().is_some_and(|law| law.tail().is_some()));
    let is_log = has_tail || range(rows, "degree").1 > 200.0;
    let x = if is_log { Scale::Log.axis("degree + 1") } else { Scale::Whole.axis("degree") };
    let mut chart = Chart::new([Panel::new(x, Scale::Log.axis("nodes, where there are any"))]);
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        let points = |column: &str| {
            let points = series.values("degree", column);
            points.into_iter().map(|(degree, nodes)| (degree + f64::from(is_log), nodes)).collect()
        };
        chart.panels[0].add(Mark::Line(points("expected")), style);
        chart.panels[0].add(Mark::Markers(points("count")), style);
        chart.legend.explain(Key::Both, style, series.label);
    }
    chart.legend.note("Markers", "counted");
    chart.legend.note("Lines", "*np*_{*i*}");
    Ok(chart)
}
