//! R_n/n where some trees are of other classes, which have no limit to divide by; and how steeply it falls.

use super::estimates::{CaseMean, Estimator, plot};
use crate::plot::chart::{Chart, Dodge, Key, Mark, Panel, Point, Scale};
use crate::plot::data::{Row, along_budgets, declared};
use crate::plot::theme::Style;

/// Against the size if `by_size`, and else against the budget.
pub fn chart(rows: &[Row], by_size: bool) -> Chart {
    let x = Scale::Log.axis(if by_size { "size *n*" } else { "budget *b*" });
    let mut rates = Panel::new(x.clone(), Scale::Log.axis("*R*_{*n*}/*n*"));
    let mut slopes = Panel::new(x, Scale::Linear.axis("−d log *R*_{*n*}/d log *b*"));
    let (mut chart, mut estimator) = (Chart::default(), Estimator::default());
    let along = if by_size { vec!["n"] } else { [&["budget"], along_budgets(rows)].concat() };
    let place = |case: &CaseMean| if by_size { case.size() } else { case.budget() };
    for (style, curve) in (0..).map(Style::nth).zip(declared(rows, &along)) {
        let cases = estimator.cases(&curve.rows);
        let found = cases.iter().filter(|case| case.mean > 0.0);
        let line = Vec::from_iter(found.map(|case| (place(case), case.mean / case.size())));
        let slope = |pair: &[Point]| {
            (
                (pair[0].0 * pair[1].0).sqrt(),
                libm::log(pair[0].1 / pair[1].1) / libm::log(pair[1].0 / pair[0].0),
            )
        };
        if line.len() > 1 {
            let falls = Vec::from_iter(line.windows(2).map(slope));
            slopes.add(Mark::Line(falls.clone()), style);
            slopes.add(Mark::Markers(falls), style);
            rates.add(Mark::Line(line), style);
            chart.legend.note("Lines", "straight between the markers, and no prediction");
        }
        plot(&mut rates, &Vec::from_iter(&cases), style, |case| (place(case), case.size()));
        chart.legend.explain(Key::Both, style, &curve.label);
    }
    rates.dodge = Dodge::LongBars;
    estimator.explain(&mut rates.legend);
    slopes.legend.note("Markers", "the slope between two neighbouring budgets");
    chart.panels.push(rates);
    chart.panels.extend((!by_size && !slopes.marks.is_empty()).then_some(slopes));
    chart
}
