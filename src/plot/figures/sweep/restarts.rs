//! R_n against b or n, beside its limit; and its ratio to that.

use std::f64::consts::PI;

use super::estimates::{Estimate, Estimator, plot};
use crate::plot::chart::{Chart, Key, Mark, Panel, Point, Scale};
use crate::plot::data::{Row, Series, has_heavy_tail, log_grid, range, series};
use crate::plot::text::count;
use crate::plot::theme::{DASHED, Style};
use crate::theory::{self, asymptotics};

/// There are so many markers.
const MAX_SIZES: usize = 10;

/// Sizes within this factor were one size, rounded up for laws of different periods.
const NEAR: f64 = 1.01;

const RATE: &str = "*R*_{*n*}/*n*";

fn asymptote(budget: f64) -> f64 {
    (PI / (8.0 * budget)).sqrt()
}

fn budget(case: &Estimate) -> f64 {
    case.row.get("budget")
}

fn size(case: &Estimate) -> f64 {
    case.row.get("n")
}

/// R_n over its limit.
pub fn ratio_label(rows: &[Row]) -> &'static str {
    let is_mplrs = |row: &Row| row.cell("rule").to_string() == "mplrs";
    if rows.iter().any(is_mplrs) { "*R*_{*n*} over its limit" } else { "*μ*_{*b*}*R*_{*n*}/*n*" }
}

/// Where all laws are sampled and have a σ, one asymptote serves them all, and the axes are scaled to it.
pub fn against_budget(rows: &[Row], grey: bool) -> Chart {
    let scaled = rows.iter().all(|row| row.get("sigma2") > 0.0 && !row.is_given());
    let labels =
        if scaled { ["*R*_{*n*}/(*σn*)", "ratio to √{*π*/(8*b*)}"] } else { [RATE, ratio_label(rows)] };
    let x = Scale::Log.axis("budget *b*");
    let mut chart = Chart::new([
        Panel::new(x.clone(), Scale::Log.axis(labels[0])),
        Panel::new(x, Scale::Linear.axis(labels[1])),
    ]);
    // In each panel, the unit of R_n/n at a budget, given the limit of R_n/n.
    let units = |row: Row, budget: f64, limit: f64| {
        let sigma = row.get("sigma2").sqrt();
        if scaled { [sigma, sigma * asymptote(budget)] } else { [1.0, limit] }
    };

    // A given tree has a law of its own. Without colours, each size needs a marker and a line of its own.
    let (given, sizes) = (rows.iter().any(|row| row.is_given()), sizes(rows));
    let (shared, apart) = (series(rows, &["law", "rule"]), series(rows, &["law", "n", "rule"]));
    let by_marker =
        !given && apart.len() > shared.len() && sizes.len() <= MAX_SIZES && !(grey && shared.len() > 1);
    let curves = if by_marker || !given && apart.len() == shared.len() { shared } else { apart };

    let (budgets, slopes, mut estimator) =
        (log_grid(range(rows, "budget")), has_heavy_tail(rows), Estimator::default());
    for (style, curve) in (0..).map(Style::nth).zip(&curves) {
        let cases = estimator.cases(&curve.rows);
        let (first, limits) = (curve.rows[0], limits(curve, &cases, &budgets));
        for (index, panel) in chart.panels.iter_mut().enumerate() {
            if scaled || index == 0 {
                let line = limits.iter().map(|&(b, limit)| (b, limit / units(first, b, limit)[index]));
                // Lines go under all markers.
                panel.marks.insert(0, (Mark::Line(line.collect()), style));
            }
            for same in cases.chunk_by(|a, b| size(a) == size(b)) {
                let shape = sizes.iter().rposition(|near| near.0 <= size(&same[0])).filter(|_| by_marker);
                let unit = |case: &Estimate| {
                    size(case) * units(case.row, budget(case), case.limit / size(case))[index]
                };
                plot(
                    panel,
                    &Vec::from_iter(same),
                    shape.map_or(style, |shape| style.marked(shape)),
                    |case| (budget(case), unit(case)),
                );
                if !scaled && index == 1 {
                    exact_means(panel, same, style, budget);
                }
            }
        }
        let slope = first
            .law()
            .filter(|_| slopes)
            .map(|law| format!(", slope −{:.2}", asymptotics::mu_exponent(&law)));
        let key = if by_marker { Key::Line } else { Key::Both };
        chart.legend.explain(key, style, format!("{}{}", curve.label, slope.unwrap_or_default()));
    }
    for (shape, (least, greatest)) in sizes.iter().enumerate().filter(|_| by_marker) {
        let label = format!("*n* {} {}", if least == greatest { '=' } else { '≈' }, count(*least));
        chart.legend.explain(Key::Marker, Style::ink(None).marked(shape), label);
    }

    estimator.explain(&mut chart.legend);
    chart.panels[1].marks.insert(0, (Mark::Level(1.0), Style::ink(DASHED)));
    let own = if given { ", for a random tree with the same degrees" } else { "" };
    let lines = if scaled { &mut chart.legend } else { &mut chart.panels[0].legend };
    lines.note("Lines", format!("the exact limit as *n* grows{own}"));
    if scaled {
        let line = Mark::Line(budgets.iter().map(|&b| (b, asymptote(b))).collect());
        chart.panels[0].marks.insert(0, (line, Style::ink(DASHED)));
        chart.legend.explain(Key::Line, Style::ink(DASHED), "√{*π*/(8*b*)}");
    }
    chart
}

pub fn against_size(rows: &[Row]) -> Chart {
    let x = Scale::Log.axis("size *n*");
    let mut rates = Panel::new(x.clone(), Scale::Log.axis(RATE));
    let mut ratios = Panel::new(x, Scale::Linear.axis(ratio_label(rows)));
    let (mut chart, mut estimator) = (Chart::default(), Estimator::default());
    ratios.add(Mark::Level(1.0), Style::ink(DASHED));
    for (style, curve) in (0..).map(Style::nth).zip(series(rows, &["law", "rule", "budget"])) {
        let cases = estimator.cases(&curve.rows);
        rates
            .add(Mark::Line(cases.iter().map(|case| (size(case), case.limit / size(case))).collect()), style);
        exact_means(&mut ratios, &cases, style, size);
        plot(&mut rates, &Vec::from_iter(&cases), style, |case| (size(case), size(case)));
        plot(&mut ratios, &Vec::from_iter(&cases), style, |case| (size(case), case.limit));
        let named = curve.rows[0].describe("budget");
        let label =
            if curve.label.ends_with(&named) { curve.label } else { format!("{}, {named}", curve.label) };
        chart.legend.explain(Key::Both, style, label);
    }
    estimator.explain(&mut chart.legend);
    rates.legend.note("Lines", "the exact limit as *n* grows");
    Chart { panels: vec![rates, ratios], ..chart }
}

/// Joins the exact means over their limits.
fn exact_means(panel: &mut Panel, cases: &[Estimate], style: Style, x: fn(&Estimate) -> f64) {
    let known = cases.iter().filter(|case| case.exact_mean > 0.0);
    let line = Vec::from_iter(known.map(|case| (x(case), case.exact_mean / case.limit)));
    if !line.is_empty() {
        panel.marks.insert(0, (Mark::Line(line), style));
        panel.legend.note("Lines", "the exact mean at that *n*");
    }
}

/// The least and greatest of each group of near sizes. No law has two sizes in one group.
fn sizes(rows: &[Row]) -> Vec<(f64, f64)> {
    let mut cases = Vec::from_iter(
        series(rows, &["law", "n"]).iter().map(|case| (case.rows[0].get("n"), case.rows[0].describe("law"))),
    );
    cases.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut groups, mut laws) = (Vec::<(f64, f64)>::new(), Vec::new());
    for (n, law) in cases {
        match groups.last_mut() {
            Some(group) if n == group.1 || n <= NEAR * group.0 && !laws.contains(&law) => group.1 = n,
            _ => {
                groups.push((n, n));
                laws.clear();
            }
        }
        laws.push(law);
    }
    groups
}

/// The limit of R_n/n as a smooth curve. With large degrees that would take minutes, so it joins the cases' own.
fn limits(curve: &Series, cases: &[Estimate], budgets: &[f64]) -> Vec<Point> {
    let first = curve.rows[0];
    let smooth = first.law().filter(|law| law.max_degree() <= 1000 || law.tail().is_some()).and_then(|law| {
        let share = if first.cell("rule").to_string() == "mplrs" { 1.0 - law.probability(0) } else { 1.0 };
        budgets.iter().map(|&b| Some((b, share / theory::mu(&law, b as u64).ok()?))).collect()
    });
    smooth.unwrap_or_else(|| {
        let mut points = Vec::from_iter(cases.iter().map(|case| (budget(case), case.limit / size(case))));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    })
}
