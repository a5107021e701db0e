//! Lemma 1: exact μ_b, Monte Carlo and the asymptote; and how the asymptote's error decays.

use super::curves::Theory;
use crate::Result;
use crate::plot::chart::{Chart, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, declared, has_heavy_tail, range};
use crate::plot::theme::{DASHED, DOTTED, Style};
use crate::theory::asymptotics;

pub fn chart(rows: &[Row]) -> Result<Chart> {
    let budget = Scale::Log.axis("budget *b*");
    let mut values = Panel::new(budget.clone(), Scale::Log.axis("*μ*_{*b*} = E min(*N*, *b*)"));
    let mut errors = Panel::new(budget, Scale::Log.axis("|*μ*_{*b*}/asymptote − 1|"));
    let (mut chart, simulated) = (Chart::default(), rows.iter().any(|row| row.get("monte_carlo") > 0.0));
    for (style, series) in (0..).map(Style::nth).zip(declared(rows, &[])) {
        let (solid, thin) = (style.dashed(None), Style { colour: style.tint(0.35), ..style });
        let error = |row: Row| (row.get("mu") / row.get("mu_asymptotic") - 1.0).abs();
        let exact = series.values("budget", "mu");
        values.add(Mark::Line(series.values("budget", "mu_asymptotic")), thin.dashed(DASHED));
        let fine = Theory::of(series.rows[0])
            .filter(|_| exact.len() > 1)
            .and_then(|theory| theory.mu(range(&series.rows, "budget")));
        values
            .legend
            .note("Lines", if fine.is_some() { "exact" } else { "straight between the exact values" });
        values.add(Mark::Line(fine.unwrap_or(exact.clone())), solid);
        let bars = series.intervals("budget", ["ci_low", "ci_high"], |row, end| row.get(end));
        values.add(Mark::ErrorBars(bars), style);
        values.add(
            Mark::Markers(if simulated { series.values("budget", "monte_carlo") } else { exact }),
            style,
        );
        let correction = series.rows[0].law().map(|law| asymptotics::mu_correction(&law).abs());
        if let Some(correction) = correction.filter(|size| (1e-9..f64::INFINITY).contains(size)) {
            let line = series.points("budget", |row| correction / row.get("mu_asymptotic"));
            errors.add(Mark::Line(line), style.dashed(DOTTED));
            errors.legend.note("Dots", "the dotted lines are the constant by which *μ*_{*b*} departs from its asymptote, over that asymptote");
        }
        errors.add(Mark::Markers(series.points("budget", error)), style);
        chart.legend.explain(Key::Both, solid, series.label);
    }
    if simulated {
        values.legend.note("Markers", "Monte Carlo means, with 95% intervals");
    } else {
        chart.legend.note("Markers", "exact");
    }
    let asymptote =
        if has_heavy_tail(rows) { "each law’s asymptote" } else { "the asymptote √{8*b*/(*πσ*^{2})}" };
    values.legend.note("Dashes", asymptote);
    if simulated {
        errors.legend.note("Markers", "exact");
    }
    Ok(Chart { panels: vec![values, errors], ..chart })
}
