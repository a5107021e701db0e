//! Lines of theory, each worked out on a grid of its own.
//!
//! Joining the theory's values at the simulated budgets would draw a straight line where the truth bends. A
//! row names its law, so we can ask the theory wherever the line needs a point. Only a given tree's law
//! cannot be read from its row.

use std::convert::Infallible;

use crate::plot::chart::Point;
use crate::plot::data::{Row, log_grid};
use crate::theory::{self, Moments, Restarts, quick_distribution, quick_restarts};
use crate::{Budget, Law, Progress, Rule, limits, threads};

/// A traced line starts with so many points in each decade, and its steps are halved at most so often.
const FIRST_POINTS: f64 = 4.0;
const HALVINGS: usize = 5;

/// It gets no more points once it has so many.
const MAX_POINTS: usize = 100;

/// A step is halved if the line bends there by more than this share of its range of values.
const BEND: f64 = 0.003;

/// The theory of one row's law and rule.
pub struct Theory {
    law: Law,
    rule: Rule,
}

impl Theory {
    /// None for a given tree, and for large degrees, where a line would take minutes.
    pub fn of(row: Row) -> Option<Self> {
        let law = row.law().filter(|law| law.max_degree() <= 1000 || law.tail().is_some())?;
        Some(Self { law, rule: row.cell("rule").to_string().parse().unwrap_or_default() })
    }

    /// μ_b over a `range` of budgets.
    pub fn mu(&self, range: Point) -> Option<Vec<Point>> {
        log_grid(range).into_iter().map(|b| Some((b, theory::mu(&self.law, b as u64).ok()?))).collect()
    }

    /// The limit of R_n/n over a `range` of budgets.
    pub fn rates(&self, range: Point) -> Option<Vec<Point>> {
        let share = theory::counted_share(&self.law, self.rule);
        Some(self.mu(range)?.into_iter().map(|(b, mu)| (b, share / mu)).collect())
    }

    /// The exact moments at the first size from `n` on, with that size and the limit of the mean.
    pub fn exact(&self, n: f64, budget: f64) -> Option<(f64, Restarts, f64)> {
        let n = self
            .law
            .next_size(n as u64)
            .ok()
            .filter(|_| budget >= 1.0 && n.max(budget) <= limits::MAX_SIZE as f64)?;
        let limit = n as f64 * Moments::new(&self.law, budget as u64).ok()?.rate(&self.law, self.rule);
        Some((n as f64, quick_restarts(&self.law, n, budget as u64, self.rule)?, limit))
    }

    /// Each number of restarts with its probability, and the law's span.
    pub fn chances(&self, n: f64, budget: f64) -> Option<(Vec<Point>, f64)> {
        let exact = quick_distribution(&self.law, n as u64, budget as u64, self.rule, &Progress::default())?;
        Some((exact.chances()?.map(|(restarts, p)| (restarts as f64, p)).collect(), self.law.span().into()))
    }

    /// The exact mean over its limit, against b at the size `n`. The `known` points give its range.
    pub fn by_budget(&self, n: f64, known: Vec<Point>) -> Vec<Point> {
        traced(known, &|b| self.exact(n, b).map(|(_, exact, limit)| (b, exact.mean / limit)))
    }

    /// The same against n, at one `budget`.
    pub fn by_size(&self, budget: &Budget, known: Vec<Point>) -> Vec<Point> {
        traced(known, &|n| {
            self.exact(n, budget.at(n as u64) as f64).map(|(n, exact, limit)| (n, exact.mean / limit))
        })
    }
}

/// Adds points to a line over a log axis until it is smooth. `find` gives the point at a whole number or just
/// after it. A value that is NaN only marks the range.
pub fn traced(mut points: Vec<Point>, find: &(dyn Fn(f64) -> Option<Point> + Sync)) -> Vec<Point> {
    points.retain(|point| (1.0..=limits::MAX_SIZE as f64).contains(&point.0));
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut wanted = Vec::from_iter(points.iter().filter(|point| point.1.is_nan()).map(|point| point.0));
    for pair in points.windows(2) {
        let steps = (FIRST_POINTS * libm::log10(pair[1].0 / pair[0].0) - 0.1).ceil();
        wanted.extend(
            (1..steps as u32)
                .map(|step| pair[0].0 * libm::pow(pair[1].0 / pair[0].0, f64::from(step) / steps)),
        );
    }
    for _ in 0..=HALVINGS {
        points.retain(|point| point.1.is_finite());
        wanted =
            wanted.into_iter().map(f64::round).filter(|&x| points.iter().all(|point| point.0 != x)).collect();
        wanted.dedup();
        let Ok(found) = threads::map(&wanted, |&x| Ok::<_, Infallible>(find(x)));
        points.extend(found.into_iter().flatten());
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by_key(|point| point.0);
        wanted = if points.len() < MAX_POINTS { bends(&points) } else { Vec::new() };
    }
    points
}

/// The middles of the steps beside each point that lies off the line between its neighbours.
fn bends(points: &[Point]) -> Vec<f64> {
    let (low, high) =
        points.iter().fold((f64::MAX, f64::MIN), |(low, high), point| (low.min(point.1), high.max(point.1)));
    let mut middles = Vec::new();
    for &[a, b, c] in points.windows(3).filter_map(|three| three.first_chunk()) {
        let straight = a.1 + (c.1 - a.1) * libm::log(b.0 / a.0) / libm::log(c.0 / a.0);
        if (b.1 - straight).abs() > BEND * (high - low).max(0.01 * high) {
            middles.extend([(a.0 * b.0).sqrt(), (b.0 * c.0).sqrt()]);
        }
    }
    middles
}
