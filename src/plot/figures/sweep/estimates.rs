//! The mean R_n of each case with its bar, and the words that say what was drawn.

use std::collections::BTreeSet;

use crate::Rule;
use crate::plot::chart::{Dodge, Key, Legend, Mark, Panel, Point};
use crate::plot::data::Row;
use crate::plot::figures::curves::Theory;
use crate::plot::theme::Style;
use crate::statistics::Mean;

/// The normal law's 97.5% quantile.
const Z95: f64 = 1.96;

/// For so many cases of a file without exact moments, they are worked out.
const MAX_RECOMPUTED: usize = 100;

/// Where a bar comes from, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spread {
    Exact,
    Sample,
    Asymptotic,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Origin {
    Simulated,
    Given,
    Sketched,
}

impl Origin {
    pub fn of(row: Row) -> Self {
        match (row.is_sketch(), row.is_given()) {
            (true, _) => Self::Sketched,
            (_, true) => Self::Given,
            _ => Self::Simulated,
        }
    }

    /// As in "3 given trees".
    pub fn word(self) -> &'static str {
        match self {
            Self::Simulated => "simulated",
            Self::Given => "given",
            Self::Sketched => "sketched",
        }
    }
}

/// One law, rule, size and budget.
pub struct CaseMean<'a> {
    pub row: Row<'a>,
    /// NaN, with no trees, for a row of theory.
    pub mean: f64,
    trees: f64,
    /// n/μ_b, or its like under the case's rule.
    pub limit: f64,
    pub exact_mean: f64,
    pub exact_sd: f64,
    /// Half the bar's length.
    bar: Option<(Spread, f64)>,
}

impl CaseMean<'_> {
    pub fn budget(&self) -> f64 {
        self.row.get("budget")
    }

    pub fn size(&self) -> f64 {
        self.row.get("n")
    }
}

/// Draws the exact mean over its limit, for `cases` that differ in their size if `by_size`, and else in their
/// budget. `place` turns that one into a place across. Says whether there is such a line.
pub fn exact_line(
    panel: &mut Panel,
    cases: &[CaseMean],
    by_size: bool,
    style: Style,
    place: impl Fn(f64) -> f64,
) -> bool {
    let Some(first) = cases.first() else { return false };
    let point =
        |case: &CaseMean| (if by_size { case.size() } else { case.budget() }, case.exact_mean / case.limit);
    let mut line = Vec::from_iter(cases.iter().map(point));
    let meaning = match Theory::of(first.row) {
        Some(theory) => {
            line = if by_size {
                theory.by_size(&first.row.budget(), line)
            } else {
                theory.by_budget(first.size(), line)
            };
            "the exact mean at that *n*"
        }
        None => "straight between the exact means at the markers",
    };
    let mut line = Vec::from_iter(line.into_iter().filter(|point| point.1 > 0.0).map(|(x, y)| (place(x), y)));
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    if line.is_empty() {
        return false;
    }
    // Lines go under all markers.
    panel.marks.insert(0, (Mark::Line(line), style));
    panel.legend.note("Lines", meaning);
    true
}

/// Collects what the legend must say.
#[derive(Default)]
pub struct Estimator {
    recomputed: usize,
    /// For each kind of point, whether it is a mean of several trees.
    bars: BTreeSet<(Spread, bool)>,
    /// Where trees came from, and their number.
    sources: BTreeSet<(Origin, u64)>,
    unbarred: bool,
}

impl Estimator {
    /// In the order of size, and then of budget.
    pub fn cases<'a>(&mut self, rows: &[Row<'a>]) -> Vec<CaseMean<'a>> {
        let case = |row: &Row| (row.get("n"), row.get("budget"));
        let mut rows =
            Vec::from_iter(rows.iter().copied().filter(|row| case(row).0 >= 1.0 && case(row).1 >= 1.0));
        rows.sort_by(|a, b| case(a).0.total_cmp(&case(b).0).then(case(a).1.total_cmp(&case(b).1)));
        rows.chunk_by(|a, b| case(a) == case(b)).map(|rows| self.case(rows)).collect()
    }

    fn case<'a>(&mut self, rows: &[Row<'a>]) -> CaseMean<'a> {
        let known = |column: &str| rows.iter().find_map(|row| row.cell(column).number()).unwrap_or(f64::NAN);
        // Given trees of one size differ in their laws.
        let average =
            |column: &str| match Mean::from_iter(rows.iter().filter_map(|row| row.cell(column).number())) {
                Mean { count: 0, .. } => f64::NAN,
                mean => mean.mean,
            };
        let (row, n, budget) = (rows[0], known("n"), known("budget"));
        let rule: Rule = row.cell("rule").to_string().parse().unwrap_or_default();
        let single = Mean::from_iter(rows.iter().filter_map(|row| row.cell("restarts").number()));
        // A summary beside single trees is likely to be theirs.
        let summaries =
            Vec::from_iter(rows.iter().filter(|row| single.count == 0 && row.get("mean").is_finite()));
        let weight = |row: &Row| row.get("replicates").max(1.0);
        let trees = single.count as f64 + summaries.iter().map(|row| weight(row)).sum::<f64>();
        let total = summaries.iter().map(|row| weight(row) * row.get("mean")).sum::<f64>();
        let mean = if single.count > 0 { single.mean } else { total / trees };

        let (mut exact_mean, mut exact_sd) = (average("exact_mean"), average("exact_sd"));
        if !rows.iter().any(|row| row.has("exact_sd")) && self.recomputed < MAX_RECOMPUTED {
            self.recomputed += 1;
            if let Some((_, exact, _)) =
                Theory::of(row).and_then(|theory| theory.exact(n, budget)).filter(|found| found.0 == n)
            {
                (exact_mean, exact_sd) = (exact.mean, exact.sd.unwrap_or(f64::NAN));
            }
        }
        let share = || {
            if rule == Rule::Mplrs { row.law().map_or(f64::NAN, |law| 1.0 - law.probability(0)) } else { 1.0 }
        };
        let limit = if known("expected").is_nan() { share() * n / known("mu") } else { average("expected") };

        let sample =
            if let [summary] = summaries[..] { Some(summary.get("ci_high") - mean) } else { single.margin() };
        let asymptotic = if single.count > 0 { known("sd") } else { known("sd_expected") };
        let bars = [
            (Spread::Exact, Z95 * exact_sd / trees.sqrt()),
            (Spread::Sample, sample.unwrap_or(f64::NAN)),
            (
                Spread::Asymptotic,
                if n >= 100.0 * budget { Z95 * asymptotic / trees.sqrt() } else { f64::NAN },
            ),
        ];
        // The theory's spread is that of random trees. Given ones have only their own.
        let bars = bars.into_iter().filter(|bar| bar.0 == Spread::Sample || !row.is_given());
        let bar = bars.into_iter().find(|bar| bar.1.is_finite() && mean > 0.0);
        if trees > 0.0 {
            self.sources.insert((Origin::of(row), trees as u64));
            self.bars.extend(bar.map(|(spread, _)| (spread, trees > 1.0)));
            self.unbarred |= bar.is_none() && mean > 0.0;
        }
        CaseMean { row, mean, trees, limit, exact_mean, exact_sd, bar }
    }

    /// Says what the markers and bars are.
    pub fn explain(&self, legend: &mut Legend) {
        let source = |origin: Origin| {
            let counts = Vec::from_iter(
                self.sources.iter().filter(|source| source.0 == origin).map(|source| source.1),
            );
            let word = origin.word();
            match counts[..] {
                [] => None,
                [1] => Some(format!("one {word} tree each")),
                [count] => Some(format!("means of {count} {word} trees")),
                [least, .., most] => Some(format!("means of {least} to {most} {word} trees")),
            }
        };
        let sources = Vec::from_iter(
            [Origin::Simulated, Origin::Given, Origin::Sketched].into_iter().filter_map(source),
        );
        let mut bars = Vec::from_iter(self.bars.iter().map(|&(spread, several)| {
            let of = if several { "the mean" } else { "one tree" };
            match spread {
                Spread::Exact => format!("±1.96 exact standard deviations of {of}"),
                Spread::Sample => "Student’s 95% interval for the mean".into(),
                Spread::Asymptotic => format!("±1.96 asymptotic standard deviations of {of}"),
            }
        }));
        if self.unbarred && !bars.is_empty() {
            bars.push("none where the spread is unknown".into());
        }
        for (marks, meanings) in
            [("Markers", sources), ("Bars", bars)].into_iter().filter(|note| !note.1.is_empty())
        {
            legend.note(marks, meanings.join(", or "));
        }
    }
}

/// Adds the markers and bars of `cases`. `frame` gives a case's place across, and the unit of its R_n.
pub fn plot(panel: &mut Panel, cases: &[&CaseMean], style: Style, frame: impl Fn(&CaseMean) -> Point) {
    panel.dodge = Dodge::All;
    let (mut markers, mut bars, mut zeros) = (Vec::new(), Vec::new(), Vec::new());
    for case in cases.iter().filter(|case| case.trees > 0.0) {
        let (x, unit) = frame(case);
        if case.mean == 0.0 {
            zeros.push(x);
            continue;
        }
        markers.push((x, case.mean / unit));
        bars.extend(
            case.bar.map(|(_, half)| (x, (case.mean - half).max(0.0) / unit, (case.mean + half) / unit)),
        );
    }
    panel.add(Mark::ErrorBars(bars), style);
    panel.add(Mark::Markers(markers), style);
    if !zeros.is_empty() {
        panel.add(Mark::Floor(zeros), style);
        panel.legend.explain(Key::Marker, Style::ink(None).floored(), "no restarts");
    }
}
