//! R_n over its limit against b/n: where Theorem 1 stops being a good guide.

use super::estimates::{Estimate, Estimator, plot};
use super::restarts::ratio_label;
use crate::plot::chart::{Chart, Key, Mark, Panel, Scale};
use crate::plot::data::{Row, series};
use crate::plot::theme::{DASHED, Style};

pub fn chart(rows: &[Row]) -> Chart {
    let label = if rows.iter().any(|row| row.has("restarts")) { "" } else { "mean of " };
    let mut panel =
        Panel::new(Scale::Log.axis("*b*/*n*"), Scale::Linear.axis(format!("{label}{}", ratio_label(rows))));
    let (mut chart, mut estimator) = (Chart::default(), Estimator::default());
    let share = |case: &Estimate| case.row.get("budget") / case.row.get("n");
    // Each curve runs along whichever of the two takes more values.
    let fixed = if series(rows, &["n"]).len() > series(rows, &["budget"]).len() { "budget" } else { "n" };
    for (style, curve) in (0..).map(Style::nth).zip(series(rows, &["law", "rule", fixed])) {
        let cases = estimator.cases(&curve.rows);
        let known = cases.iter().filter(|case| case.exact_mean.is_finite());
        panel.marks.insert(
            0,
            (Mark::Line(known.map(|case| (share(case), case.exact_mean / case.limit)).collect()), style),
        );
        plot(&mut panel, &Vec::from_iter(&cases), style, |case| (share(case), case.limit));
        let key = if cases.iter().any(|case| case.mean.is_finite()) { Key::Both } else { Key::Line };
        let named = curve.rows[0].describe(fixed);
        let label =
            if curve.label.ends_with(&named) { curve.label } else { format!("{}, {named}", curve.label) };
        chart.legend.explain(key, style, label);
    }
    panel.add_keyed(Mark::Level(1.0), Style::ink(DASHED), "Theorem 1");
    chart.legend.note("Lines", "the exact mean");
    estimator.explain(&mut chart.legend);
    Chart { panels: vec![panel], ..chart }
}
