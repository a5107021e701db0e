//! The search for mplrs's options: along one line of a grid at a time, from the defaults, until none gains.
//!
//! On one tree the best point is partly luck: a large job may happen to end just in time. So the advice is
//! the one of the best few that does best together with its neighbours, and an option keeps its default
//! unless that loses.

use super::measured::{Overheads, Setting, efficiency, is_better};
use super::race::{Race, WORTH_CHANGING};
use super::rows::{Advice, Rival, seconds};
use super::simulator::Simulator;
use crate::jobs::{Mplrs, Policy, Timing};
use crate::{Result, limits};

/// A place on each axis: `-maxc`, `-scale`, `-id` and `-maxd`.
type Point = [usize; 4];
type Direction = [isize; 4];

/// Each axis, toward larger jobs. The neighbours of a point lie along these.
const AXES: [Direction; 4] = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]];
/// A larger `-maxc` with a smaller `-scale` keeps the large jobs about as they are.
const RIDGE: Direction = [1, -1, 0, 0];

const SCALES: [u64; 9] = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000];
/// 0 is no limit.
const DEPTHS: [u64; 7] = [1, 2, 3, 4, 6, 10, 0];
/// mplrs reads each option by `atoi`, and keeps their products in 32-bit integers too.
const MAX_OPTION: u64 = i32::MAX as u64;

const FINALISTS: usize = 8;

/// Most of an error in the times is common to two settings. This share of it is taken to be in their ratio.
const SHARE_OF_DOUBT: f64 = 0.15;

struct Climber<'a, 'b> {
    race: Race<'a, 'b, Point>,
    workers: u64,
    policy: Policy,
    given: Mplrs,
    values: [Vec<u64>; 4],
}

/// Refuses `given` options, or a budget `maxc`, that mplrs would read as other numbers.
pub(super) fn check(given: Mplrs, maxc: u64, workers: &[u64]) -> Result<()> {
    let processes = Mplrs::processes(workers.iter().copied().max().unwrap_or(1));
    [
        ("mplrs's -maxc times its -scale", maxc.saturating_mul(given.scale())),
        ("mplrs's -id", given.id()),
        ("mplrs's -maxd", given.maxd()),
        ("mplrs's -lmin times its processes", given.lmin().saturating_mul(processes)),
        ("mplrs's -lmax times its processes", given.lmax().saturating_mul(processes)),
    ]
    .into_iter()
    .try_for_each(|(what, value)| limits::check(what, value.max(1), MAX_OPTION))
}

/// It keeps the options that are `given`, and the budget `maxc` if there is one.
pub(super) fn advise(
    simulator: &mut Simulator,
    workers: u64,
    policy: Policy,
    given: Mplrs,
    maxc: Option<u64>,
) -> Result<Advice> {
    let group = simulator.group;
    let budgets = (0..9).flat_map(|decade| [1, 2, 5].map(|step| step * 10u64.pow(decade)));
    let budgets =
        Vec::from_iter(budgets.take_while(|&budget| budget <= Mplrs::MAXC || budget < 2 * group.size()));
    let budgets =
        Vec::from_iter(budgets.into_iter().filter(|budget| budget * given.scale.unwrap_or(1) <= MAX_OPTION));
    let axis = |given: Option<u64>, all: &[u64]| given.map_or(all.to_vec(), |value| vec![value]);
    let values = [
        axis(maxc, &budgets),
        axis(given.scale, &SCALES),
        axis(given.id, &DEPTHS),
        axis(given.maxd, &DEPTHS),
    ];
    let usual = [
        maxc.unwrap_or(Mplrs::MAXC.min(budgets[budgets.len() - 1])),
        given.scale(),
        given.id(),
        given.maxd(),
    ];
    let start: Point = std::array::from_fn(|axis| {
        values[axis].iter().position(|&value| value == usual[axis]).expect("the defaults are on the grid")
    });

    let mut climber = Climber { race: Race::new(simulator), workers, policy, given, values };
    let reached = climber.climb(start)?;
    if climber.race.drops() {
        climber.finish(reached)?;
        climber.climb(reached)?;
    }
    let mut point = climber.steadiest(start)?;
    let (best, first) = (climber.finish(point)?, climber.finish(start)?);
    if !climber.beats(&best, &first) {
        point = start;
    }

    let line = climber.scan(point, AXES[0])?;
    let mut curve = Vec::new();
    for &point in &line {
        let runs = climber.finish(point)?;
        curve.push(climber.race.simulator.row(climber.setting(point), &runs));
    }
    let defaults =
        Setting { budget: Mplrs::MAXC, workers, policy: Policy { mplrs: Some(Mplrs::default()), ..policy } };
    let in_effect = |(maxc, mplrs): (u64, Mplrs)| {
        [maxc, mplrs.scale(), mplrs.id(), mplrs.maxd(), mplrs.lmin(), mplrs.lmax()]
    };
    let is_default = |point| in_effect(climber.options(point)) == in_effect((Mplrs::MAXC, Mplrs::default()));
    let (are_advised, starts_there) = (is_default(point), is_default(start));
    let runs = 0..climber.race.simulator.runs();
    let by_default = if starts_there { first } else { climber.race.simulator.run(defaults, 1, runs)? };
    let rival = Rival::Defaults {
        flags: climber.flags(point),
        are_beaten: climber.beats(&climber.race.known[&point], &by_default),
        are_advised,
        row: climber.race.simulator.row(defaults, &by_default),
    };
    Ok(Advice::new(group, curve, line.partition_point(|other| *other < point), rival))
}

impl Climber<'_, '_> {
    fn options(&self, point: Point) -> (u64, Mplrs) {
        let [maxc, scale, id, maxd] = std::array::from_fn(|axis| self.values[axis][point[axis]]);
        (maxc, Mplrs { scale: Some(scale), id: Some(id), maxd: Some(maxd), ..self.given })
    }

    /// Beyond the noise and, where times are known, beyond the model's error in the seconds.
    fn beats(&self, ours: &[Overheads], theirs: &[Overheads]) -> bool {
        let simulator = &self.race.simulator;
        let saves_seconds = |timing: Timing| {
            let [ours, theirs] = [ours, theirs]
                .map(|runs| seconds(timing, simulator.group.size(), self.workers, efficiency(runs)));
            ours * timing.doubt.powf(SHARE_OF_DOUBT) < theirs
        };
        is_better(ours, theirs, simulator.are_disturbed()) && self.policy.timing.is_none_or(saves_seconds)
    }

    fn flags(&self, point: Point) -> String {
        let ((maxc, mplrs), processes) = (self.options(point), Mplrs::processes(self.workers));
        let mut flags = format!("-np {processes} -maxc {maxc} -scale {} -id {}", mplrs.scale(), mplrs.id());
        for (name, value) in
            [("maxd", mplrs.maxd.filter(|&maxd| maxd > 0)), ("lmin", mplrs.lmin), ("lmax", mplrs.lmax)]
        {
            flags.extend(value.map(|value| format!(" -{name} {value}")));
        }
        flags
    }

    fn setting(&self, point: Point) -> Setting {
        let (budget, mplrs) = self.options(point);
        Setting { budget, workers: self.workers, policy: Policy { mplrs: Some(mplrs), ..self.policy } }
    }

    fn efficiency(&mut self, point: Point) -> Result<f64> {
        self.race.efficiency(point, self.setting(point))
    }

    /// Its runs on all trees.
    fn finish(&mut self, point: Point) -> Result<Vec<Overheads>> {
        self.race.finish(point, self.setting(point)).map(|_| self.race.known[&point].clone())
    }

    /// The next point, forward if `sign` is 1 and back if it is −1.
    fn step(&self, mut point: Point, direction: Direction, sign: isize) -> Option<Point> {
        for (axis, place) in point.iter_mut().enumerate() {
            *place = place
                .checked_add_signed(sign * direction[axis])
                .filter(|&to| to < self.values[axis].len())?;
        }
        let (maxc, mplrs) = self.options(point);
        (maxc.saturating_mul(mplrs.scale()) <= MAX_OPTION).then_some(point)
    }

    /// The points of a line in order, each way until two in a row are far from the best.
    fn scan(&mut self, from: Point, direction: Direction) -> Result<Vec<Point>> {
        let (mut line, mut best) = (vec![from], self.efficiency(from)?);
        for sign in [1, -1] {
            let (mut point, mut poor) = (from, 0);
            while let Some(next) = self.step(point, direction, sign).filter(|_| poor < 2) {
                let efficiency = self.efficiency(next)?;
                (point, best, poor) =
                    (next, best.max(efficiency), if efficiency < 0.9 * best { poor + 1 } else { 0 });
                line.push(point);
            }
        }
        line.sort_unstable();
        Ok(line)
    }

    /// Gives the best point that it reaches.
    fn climb(&mut self, mut point: Point) -> Result<Point> {
        loop {
            let before = self.efficiency(point)?;
            for direction in [AXES[0], AXES[1], RIDGE, AXES[2], AXES[3]] {
                for other in self.scan(point, direction)? {
                    if self.efficiency(other)? > self.efficiency(point)? {
                        point = other;
                    }
                }
            }
            if self.efficiency(point)? <= (1.0 + WORTH_CHANGING) * before {
                return Ok(point);
            }
        }
    }

    /// Half a point's own efficiency, and half the mean of its neighbours'. Over many trees luck evens out,
    /// and only its own counts.
    fn score(&mut self, point: Point) -> Result<f64> {
        if self.race.drops() {
            return self.race.finish(point, self.setting(point));
        }
        let around = AXES.iter().flat_map(|&axis| [1, -1].map(|sign| self.step(point, axis, sign)));
        let around: Vec<Point> = around.flatten().collect();
        let (own, count) = (self.efficiency(point)?, around.len() as f64);
        let sum = around.into_iter().map(|other| self.efficiency(other)).sum::<Result<f64>>()?;
        Ok(if count > 0.0 { (own + sum / count) / 2.0 } else { own })
    }

    fn steadiest(&mut self, start: Point) -> Result<Point> {
        let mut finalists = Vec::new();
        for point in Vec::from_iter(self.race.known.keys().copied()) {
            finalists.push((self.efficiency(point)?, point));
        }
        finalists.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut point, mut best) = (start, self.score(start)?);
        for &(_, other) in finalists.iter().take(if self.race.drops() { 2 } else { FINALISTS }) {
            let score = self.score(other)?;
            if score > best {
                (point, best) = (other, score);
            }
        }
        for axis in (1..AXES.len()).rev() {
            let mut plainer = point;
            plainer[axis] = start[axis];
            if self.step(plainer, [0; 4], 0).is_some()
                && (1.0 + WORTH_CHANGING) * self.score(plainer)? >= best
            {
                point = plainer;
            }
        }
        Ok(point)
    }
}
