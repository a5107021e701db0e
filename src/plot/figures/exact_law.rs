//! The exact law of R_n. Several cases of one budget share a panel, on the scale σ√n of the walk.

use std::f64::consts::TAU;

use crate::plot::chart::{Chart, Key, Mark, Panel, Point, Rows, Scale};
use crate::plot::data::{Row, declared, series};
use crate::plot::theme::{DASHED, Style};

/// A line has at most about so many points.
const POINTS: f64 = 150.0;

/// Up to so many values are drawn one by one.
const FEW: usize = 40;

/// A line ends where it has fallen to this share of its peak.
const FAINT: f64 = 1e-3;

/// The probability for each unit of R_n, from the `chances` of consecutive values. It is averaged over whole
/// `steps`, since a periodic law has only some values.
pub fn density(chances: &[Point], step: f64) -> Vec<Point> {
    let width = step * (chances.len() as f64 / POINTS / step).ceil();
    // The values that a bin has need not be in its middle.
    let mean = |bin: &[Point]| {
        let mass: f64 = bin.iter().map(|chance| chance.1).sum();
        let shift = bin.iter().map(|chance| (chance.0 - bin[0].0) * chance.1).sum::<f64>()
            / mass.max(f64::MIN_POSITIVE);
        (bin[0].0 + shift, mass / width)
    };
    visible(&Vec::from_iter(chances.chunks(width as usize).map(mean))).into()
}

fn visible(points: &[Point]) -> &[Point] {
    let least = FAINT * points.iter().map(|point| point.1).fold(0.0, f64::max);
    let first = points.iter().position(|point| point.1 >= least).unwrap_or(0);
    &points[first..points.iter().rposition(|point| point.1 >= least).map_or(first, |last| last + 1)]
}

/// The normal density, where R_n can be.
pub fn bell(mean: f64, sd: f64) -> Vec<Point> {
    let density = |z: f64| (mean + z * sd, libm::exp(-0.5 * z * z) / (sd * TAU.sqrt()));
    (-80..=80).map(|step| density(f64::from(step) / 20.0)).filter(|point| point.0 >= -0.5).collect()
}

pub fn chart(rows: &[Row]) -> Chart {
    let (budgets, curves) = (series(rows, &["budget"]), declared(rows, &["budget", "budget_rule"]));
    let mut chart =
        Chart { rows: if budgets.len() > 2 { Rows::Grid(3) } else { Rows::Shared }, ..Chart::default() };
    let scale = |row: Row| row.law().map_or(f64::NAN, |law| (law.variance() * row.get("n")).sqrt());
    let is_scaled = curves.len() > 1 && curves.iter().all(|curve| scale(curve.rows[0]).is_finite());
    for budget in &budgets {
        let x = if is_scaled {
            Scale::Linear.axis("*R*_{*n*}/(*σ*√{*n*})")
        } else {
            Scale::Whole.axis("restarts *R*_{*n*}")
        };
        let mut panel = Panel::new(x, Scale::Linear.axis(if is_scaled { "density" } else { "probability" }));
        panel.title = budget.label.clone();
        for (style, curve) in (0..).map(Style::nth).zip(&curves) {
            let own = curve.rows.iter().copied().filter(|row| row.describe("budget") == budget.label);
            let Some(own) = declared(&Vec::from_iter(own), &[]).pop() else { continue };
            let (first, chances) = (own.rows[0], own.points("restarts", |row| row.get("p").max(0.0)));
            let unit = if is_scaled { scale(first) } else { 1.0 };
            let scaled = |points: &[Point]| Vec::from_iter(points.iter().map(|(r, p)| (r / unit, p * unit)));
            if visible(&chances).len() <= FEW && !is_scaled {
                panel.add(Mark::Markers(visible(&chances).into()), style);
                chart.legend.explain(Key::Marker, style, &curve.label);
                panel.legend.note("Markers", "the exact law");
            } else {
                let span = first.law().map_or(1.0, |law| law.span().into());
                panel.add(Mark::Line(scaled(&density(&chances, span))), style);
                chart.legend.explain(Key::Line, style, &curve.label);
                panel.legend.note("Lines", "the exact law, averaged over neighbouring values");
            }
            let mean = chances.iter().map(|(r, p)| r * p).sum::<f64>();
            let sd = chances.iter().map(|(r, p)| (r - mean) * (r - mean) * p).sum::<f64>().sqrt();
            if curves.len() == 1 && sd > 0.0 {
                panel.add_keyed(
                    Mark::Line(bell(mean, sd)),
                    Style::ink(DASHED),
                    "normal law with that mean and spread",
                );
            }
        }
        panel.add(Mark::Level(0.0), Style::ink(None));
        chart.panels.push(panel);
    }
    chart
}
