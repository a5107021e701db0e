//! R_n against b, n or the law, beside its limit; and its ratio to that.

use std::f64::consts::PI;

use super::estimates::{CaseMean, Estimator, exact_line, plot};
use crate::plot::chart::{Axis, Chart, Dodge, Key, Mark, Panel, Rows, Scale};
use crate::plot::data::{Row, along_budgets, declared, has_heavy_tail, log_grid, range, series};
use crate::plot::figures::curves::Theory;
use crate::plot::text::count;
use crate::plot::theme::{DASHED, Style};
use crate::theory::asymptotics;

/// There are so many markers.
const MAX_SIZES: usize = 10;

/// More names than this do not fit along half a page.
const MAX_NAMES: usize = 14;

/// Sizes within this factor were one size, rounded up for laws of different periods.
const NEAR: f64 = 1.01;

const RATE: &str = "*R*_{*n*}/*n*";

fn asymptote(budget: f64) -> f64 {
    (PI / (8.0 * budget)).sqrt()
}

/// R_n over its limit.
pub fn ratio_label(rows: &[Row]) -> &'static str {
    let is_mplrs = |row: &Row| row.cell("rule").to_string() == "mplrs";
    if rows.iter().any(is_mplrs) { "*R*_{*n*} over its limit" } else { "*μ*_{*b*}*R*_{*n*}/*n*" }
}

/// Where all laws are sampled and have a σ, one asymptote serves them all, and the axes are scaled to it.
struct Units {
    are_scaled: bool,
}

impl Units {
    fn new(rows: &[Row]) -> Self {
        Self { are_scaled: rows.iter().all(|row| row.get("sigma2") > 0.0 && !row.is_given()) }
    }

    fn chart(&self, rows: &[Row], x: Axis) -> Chart {
        let labels = if self.are_scaled {
            ["*R*_{*n*}/(*σn*)", "*R*_{*n*}/(*σn*) over √{*π*/(8*b*)}"]
        } else {
            [RATE, ratio_label(rows)]
        };
        let mut ratios = Panel::new(x.clone(), Scale::Linear.axis(labels[1]));
        ratios.add(Mark::Level(1.0), Style::ink(DASHED));
        Chart::new([Panel::new(x, Scale::Log.axis(labels[0])), ratios])
    }

    /// In each panel, the unit of R_n/n at a budget, given the limit of R_n/n.
    fn of_rate(&self, row: Row, budget: f64, limit: f64) -> [f64; 2] {
        let sigma = row.get("sigma2").sqrt();
        if self.are_scaled { [sigma, sigma * asymptote(budget)] } else { [1.0, limit] }
    }

    /// In each panel, the unit of R_n.
    fn of(&self, case: &CaseMean) -> [f64; 2] {
        self.of_rate(case.row, case.budget(), case.limit / case.size()).map(|unit| unit * case.size())
    }
}

pub fn against_budget(rows: &[Row], grey: bool) -> Chart {
    let declared = |rows, along: &[&str]| declared(rows, &[along, along_budgets(rows)].concat());
    let units = Units::new(rows);
    let mut chart = units.chart(rows, Scale::Log.axis("budget *b*"));

    // A given tree has a law of its own. Without colours, each size needs a marker and a line of its own.
    let (given, sizes) = (rows.iter().any(|row| row.is_given()), sizes(rows));
    let (shared, apart) = (declared(rows, &["budget", "n"]), declared(rows, &["budget"]));
    let by_marker =
        !given && apart.len() > shared.len() && sizes.len() <= MAX_SIZES && !(grey && shared.len() > 1);
    // One law leaves the colours to the sizes.
    let by_colour = by_marker && shared.len() == 1;
    let curves = if by_marker || !given && apart.len() == shared.len() { shared } else { apart };
    let of_size = |style: Style, size: usize| if by_colour { Style::nth(size) } else { style.marked(size) };

    let (budgets, mut estimator) = (range(rows, "budget"), Estimator::default());
    let has_slopes = has_heavy_tail(rows);
    for (style, curve) in (0..).map(Style::nth).zip(&curves) {
        let style = if by_colour { Style::ink(None) } else { style };
        let (cases, first) = (estimator.cases(&curve.rows), curve.rows[0]);
        let limits = Theory::of(first).and_then(|theory| theory.rates(budgets));
        let between = if limits.is_some() { "" } else { ", straight between the markers’ budgets" };
        let limits =
            limits.unwrap_or_else(|| curve.points("budget", |row| row.get("expected") / row.get("n")));
        let own = if first.is_given() { ", for a random tree with the same degrees" } else { "" };
        for (index, panel) in chart.panels.iter_mut().enumerate() {
            if units.are_scaled || index == 0 {
                let line =
                    limits.iter().map(|&(b, limit)| (b, limit / units.of_rate(first, b, limit)[index]));
                // Lines go under all markers.
                panel.marks.insert(0, (Mark::Line(line.collect()), style));
                panel.legend.note("Lines", format!("the exact limit of the mean as *n* grows{own}{between}"));
            }
            for same in cases.chunk_by(|a, b| a.size() == b.size()) {
                let size = sizes.iter().rposition(|near| near.0 <= same[0].size()).filter(|_| by_marker);
                let style = size.map_or(style, |size| of_size(style, size));
                plot(panel, &Vec::from_iter(same), style, |case| (case.budget(), units.of(case)[index]));
                if !units.are_scaled && index == 1 {
                    exact_line(panel, same, false, style, |budget| budget);
                }
            }
        }
        let slope = first
            .law()
            .filter(|_| has_slopes)
            .map(|law| format!(", slope −{:.2}", asymptotics::mu_exponent(&law)));
        let key = if by_marker { Key::Line } else { Key::Both };
        chart.legend.explain(key, style, format!("{}{}", curve.label, slope.unwrap_or_default()));
    }
    for (size, (least, greatest)) in sizes.iter().enumerate().filter(|_| by_marker) {
        let label = format!("*n* {} {}", if least == greatest { '=' } else { '≈' }, count(*least));
        chart.legend.explain(Key::Marker, of_size(Style::ink(None), size), label);
    }

    estimator.explain(&mut chart.legend);
    chart.panels[0].dodge = Dodge::LongBars;
    if !units.are_scaled {
        chart.panels[1].legend.note("Dashes", "the black line is 1, the limit as *n* grows");
    }
    if has_slopes {
        chart
            .legend
            .note("Slopes", "the exponents with which the theory falls for large *b*; they are not fitted");
    }
    if units.are_scaled {
        let line = Mark::Line(log_grid(budgets).into_iter().map(|b| (b, asymptote(b))).collect());
        chart.panels[0].marks.insert(0, (line, Style::ink(DASHED)));
        chart.legend.explain(Key::Line, Style::ink(DASHED), "√{*π*/(8*b*)}");
    }
    chart
}

/// For several laws at one budget, with one case each.
pub fn against_law(rows: &[Row]) -> Chart {
    let (units, laws) = (Units::new(rows), declared(rows, &["budget"]));
    let names = laws.iter().map(|law| law.label.clone()).collect();
    let mut chart = units
        .chart(rows, Axis { names, ..Scale::Linear.axis(format!("law, at {}", rows[0].describe("budget"))) });
    chart.rows = if laws.len() > MAX_NAMES { Rows::Own } else { Rows::Shared };
    let mut estimator = Estimator::default();
    for (at, law) in (0..).map(f64::from).zip(&laws) {
        let Some(case) = estimator.cases(&law.rows).pop() else { continue };
        for (index, (panel, unit)) in chart.panels.iter_mut().zip(units.of(&case)).enumerate() {
            if units.are_scaled || index == 0 {
                let dash = Mark::Line([-0.35, 0.35].map(|side| (at + side, case.limit / unit)).into());
                panel.add_keyed(dash, Style::nth(1).dashed(None), "exact limit as *n* grows");
            }
            plot(panel, &[&case], Style::nth(0), |_| (at, unit));
        }
    }
    estimator.explain(&mut chart.legend);
    if units.are_scaled {
        chart.panels[0].add(Mark::Level(asymptote(rows[0].get("budget"))), Style::ink(DASHED));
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
    for (style, curve) in (0..).map(Style::nth).zip(declared(rows, &["n"])) {
        let cases = estimator.cases(&curve.rows);
        rates.add(
            Mark::Line(cases.iter().map(|case| (case.size(), case.limit / case.size())).collect()),
            style,
        );
        exact_line(&mut ratios, &cases, true, style, |size| size);
        plot(&mut rates, &Vec::from_iter(&cases), style, |case| (case.size(), case.size()));
        plot(&mut ratios, &Vec::from_iter(&cases), style, |case| (case.size(), case.limit));
        chart.legend.explain(Key::Both, style, curve.label_with("budget"));
    }
    estimator.explain(&mut chart.legend);
    let has_rule = rows.iter().any(|row| row.budget().rule().is_some());
    let meaning = if has_rule {
        "Theorem 1’s limit for each size’s budget"
    } else {
        "the exact limit as *n* grows"
    };
    rates.legend.note("Lines", meaning);
    Chart { panels: vec![rates, ratios], ..chart }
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
