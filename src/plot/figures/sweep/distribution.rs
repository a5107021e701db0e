//! R_n over the replicates: a histogram against the exact law and the normal one, and a quantile plot.

use statrs::distribution::{ContinuousCDF, Normal};

use super::estimates::{Estimator, Origin};
use crate::Result;
use crate::error::refuse;
use crate::plot::chart::{Chart, Mark, Panel, Rows, Scale};
use crate::plot::data::{Row, Series, declared, series};
use crate::plot::figures::curves::Theory;
use crate::plot::figures::exact_law::{bell, density};
use crate::plot::text::{count, letters, plain};
use crate::plot::theme::{DASHED, Style};
use crate::statistics::Mean;

const MIN_TREES: usize = 10;
const MAX_COLUMNS: f64 = 60.0;

/// The quantile plot keeps its markers this far apart, in normal quantiles.
const SPACING: f64 = 0.04;

/// More cases than this keep only their histograms.
const MAX_WITH_QUANTILES: usize = 4;

/// Whether it has trees enough, and counts that differ.
pub fn is_drawable(case: &Series) -> bool {
    let restarts = || case.rows.iter().filter_map(|row| row.cell("restarts").number());
    restarts().count() >= 3 * MIN_TREES && restarts().any(|count| Some(count) != restarts().next())
}

pub fn chart(rows: &[Row], bins: Option<u64>) -> Result<Chart> {
    let cases = declared(rows, &[]);
    let mut chart =
        Chart { rows: if cases.len() > 2 { Rows::Grid(4) } else { Rows::Shared }, ..Chart::default() };
    // In a grid, a title has room only for what tells its case from the others.
    let is_shared = |column: &&str| cases.len() > 2 && series(rows, &[column]).len() == 1;
    let own =
        Vec::from_iter(["law", "source", "n", "budget"].into_iter().filter(|column| !is_shared(column)));
    let named = |row: Row, columns: &[&str]| {
        Vec::from_iter(columns.iter().map(|column| row.describe(column)).filter(|part| !part.is_empty()))
            .join(", ")
    };
    let (mut pairs, mut lacks) = (Vec::new(), Vec::new());
    for case in &cases {
        let (first, rule) = (case.rows[0], case.rows[0].describe("rule"));
        let rule = if case.label.contains(&rule) || rule.starts_with("mplrs") {
            format!(", {rule}")
        } else {
            String::new()
        };
        match panels(case, named(first, &own) + &rule, bins) {
            Ok(pair) => pairs.push(pair),
            Err(lack) => lacks.push((named(first, &["law", "source", "n", "budget"]) + &rule, lack)),
        }
    }
    if let (None, Some((_, lack))) = (pairs.first(), lacks.first()) {
        return refuse(format!("a distribution needs {lack}"));
    }
    let warning = |(case, lack): (String, String)| {
        format!("{} is left out: a distribution needs {lack}", plain(&letters(&case)))
    };
    chart.warnings = lacks.into_iter().map(warning).collect();
    let each = if pairs.len() > MAX_WITH_QUANTILES { 1 } else { 2 };
    if each == 1 && pairs.len() <= 9 && !pairs.len().is_multiple_of(4) {
        chart.rows = Rows::Grid(3);
    }
    chart.panels = pairs.into_iter().flat_map(|pair| pair.into_iter().take(each)).collect();
    Ok(chart)
}

/// The histogram and the quantile plot, or what the case lacks for them.
fn panels(case: &Series, title: String, bins: Option<u64>) -> std::result::Result<[Panel; 2], String> {
    let mut values = Vec::from_iter(case.rows.iter().filter_map(|row| row.cell("restarts").number()));
    values.sort_by(f64::total_cmp);
    let (trees, sample, first) = (values.len() as f64, Mean::from_iter(values.iter().copied()), case.rows[0]);
    if values.len() < MIN_TREES {
        let has =
            if values.is_empty() { "a summary has none".into() } else { format!("one case has {trees}") };
        return Err(format!("a row for each of at least {MIN_TREES} replicates, and {has}"));
    }
    let Some(spread) = sample.sd().filter(|&sd| sd > 0.0) else {
        return Err(format!("counts that differ, and all trees of one case have {} restarts", values[0]));
    };
    // Given trees each have a prediction of their own.
    let predicted = Estimator::default().cases(&case.rows).pop().filter(|_| !first.is_given());
    let predicted = predicted.into_iter().flat_map(|case| {
        [("exact", case.exact_mean, case.exact_sd), ("asymptotic", case.limit, first.get("sd"))]
    });
    let (source, mean, sd) = { predicted }.find(|law| law.1.is_finite() && law.2 > 0.0).unwrap_or((
        "sample’s",
        sample.mean,
        spread,
    ));

    let (style, normal) = (Style::nth(0), format!("normal law with the {source} mean and spread"));
    let mut histogram = Panel::new(Scale::Whole.axis("restarts *R*_{*n*}"), Scale::Linear.axis("density"));
    histogram.title = title;
    histogram.legend.note("Columns", "the histogram of the trees, with an area of 1");
    let columns = columns(&values, spread, bins);
    let width = columns[0].1 - columns[0].0;
    let word = Origin::of(first).word();
    histogram.add_keyed(Mark::Columns(columns), style.hollow(), format!("{} {word} trees", count(trees)));
    let exact = Theory::of(first).and_then(|theory| theory.chances(first.get("n"), first.get("budget")));
    let exact_style = Style::nth(1).dashed(None);
    if let Some((chances, span)) = &exact {
        // A law that is spread over only a few times its span is averaged as the trees are.
        let step = if *span > 1.0 && spread < 2.0 * span { width } else { *span };
        histogram.add_keyed(Mark::Line(density(chances, step)), exact_style, "exact law");
    }
    histogram.add_keyed(Mark::Line(bell(mean, sd)), Style::ink(DASHED), &normal);

    let quantile = |(rank, value): (usize, &f64)| {
        (Normal::standard().inverse_cdf((rank as f64 + 0.5) / trees), (value - mean) / sd)
    };
    let mut points = Vec::from_iter(values.iter().enumerate().map(quantile));
    let reach = -points[0].0;
    points.dedup_by(|next, last| next.0 < last.0 + SPACING);
    let mut quantiles =
        Panel::new(Scale::Linear.axis("normal quantile"), Scale::Linear.axis("standardised *R*_{*n*}"));
    quantiles.title = "its quantiles".into();
    if let Some((chances, _)) = exact {
        let below = chances.iter().filter(|chance| chance.1 > 0.0).scan(0.0, |below, &(restarts, p)| {
            *below += p;
            Some((Normal::standard().inverse_cdf((*below - 0.5 * p).clamp(0.0, 1.0)), (restarts - mean) / sd))
        });
        let mut line = Vec::from_iter(below.filter(|point| point.0.abs() <= reach));
        line.dedup_by(|next, last| next.0 < last.0 + SPACING);
        quantiles.add_keyed(Mark::Line(line), exact_style, "exact law");
    }
    quantiles.marks.insert(0, (Mark::Markers(points), style));
    quantiles.legend.note("Markers", "the trees in order of their restarts, thinned where they would touch");
    quantiles.add_keyed(Mark::Line(vec![(-reach, -reach), (reach, reach)]), Style::ink(DASHED), normal);
    Ok([histogram, quantiles])
}

/// At most so many `bins`, or else of Scott's width. Widths are in whole steps of the lattice that the sorted
/// `values` lie on: otherwise some columns would hold one possible value more than their neighbours, and
/// stand out.
fn columns(values: &[f64], sd: f64, bins: Option<u64>) -> Vec<(f64, f64, f64)> {
    let (least, span, trees) = (values[0], values[values.len() - 1] - values[0], values.len() as f64);
    let divisor = |mut a: u64, mut b: u64| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    let step = values.iter().map(|value| (value - least) as u64).fold(0, divisor).max(1) as f64;
    let scott = ((3.5 * sd / libm::cbrt(trees)).max(span / MAX_COLUMNS) / step).round().max(1.0);
    let width = step * bins.map_or(scott, |bins| ((span / step + 1.0) / bins as f64).ceil());
    let index = |value: f64| ((value - least + 0.5 * step) / width).floor();
    let column = |same: &[f64]| {
        let left = least - 0.5 * step + width * index(same[0]);
        (left, left + width, same.len() as f64 / (trees * width))
    };
    values.chunk_by(|a, b| index(*a) == index(*b)).map(column).collect()
}
