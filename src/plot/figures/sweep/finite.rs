//! R_n over its limit against b/n: where Theorem 1 stops being a good guide.

use super::estimates::{CaseMean, Estimator, exact_line, plot};
use super::restarts::ratio_label;
use crate::plot::chart::{Chart, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, declared, series};
use crate::plot::theme::{DASHED, Style};

pub fn chart(rows: &[Row]) -> Chart {
    let label = if rows.iter().any(|row| row.has("restarts")) { "" } else { "mean of " };
    let mut panel =
        Panel::new(Scale::Log.axis("*b*/*n*"), Scale::Linear.axis(format!("{label}{}", ratio_label(rows))));
    let (mut chart, mut estimator) = (Chart::default(), Estimator::default());
    let share = |case: &CaseMean| case.budget() / case.size();
    // Each curve runs along whichever of the two takes more values.
    let fixed = if series(rows, &["n"]).len() > series(rows, &["budget"]).len()
        && rows.iter().all(|row| row.budget().rule().is_none())
    {
        "budget"
    } else {
        "n"
    };
    for (style, curve) in (0..)
        .map(Style::nth)
        .zip(declared(rows, if fixed == "n" { &["budget", "budget_rule"] } else { &["n"] }))
    {
        let cases = estimator.cases(&curve.rows);
        let Some(first) = cases.first() else { continue };
        let place = |x: f64| if fixed == "n" { x / first.size() } else { first.budget() / x };
        let has_line = exact_line(&mut panel, &cases, fixed != "n", style, place);
        plot(&mut panel, &Vec::from_iter(&cases), style, |case| (share(case), case.limit));
        let key = match cases.iter().any(|case| case.mean.is_finite()) {
            true if has_line => Key::Both,
            true => Key::Marker,
            false => Key::Line,
        };
        chart.legend.explain(key, style, curve.label_with(fixed));
    }
    panel.add_keyed(Mark::Level(1.0), Style::ink(DASHED), "Theorem 1");
    estimator.explain(&mut chart.legend);
    Chart { panels: vec![panel], ..chart }
}
