//! Keeps the marks of several series from covering each other.
//!
//! Markers and bars are set side by side. On a steep line a marker that is moved would seem to miss it, so there they
//! stay, and differ in size. Lines that run together differ in width.
//!
//! It works on shares of the axes' lengths, since the page is not laid out yet.

use std::collections::BTreeSet;

use super::chart::{Axis, Dodge, Mark, Panel, Point, Scale};
use super::theme::{INK, Style};

/// About a marker's width, as a share of a panel's width and of its height.
const WIDTH: f64 = 0.019;
const HEIGHT: f64 = 0.03;

/// Places that are closer than this share are one place, such as a size that two laws round up differently.
const SAME: f64 = 0.002;

/// The series at one place take at most this share of the way to the next, and this share of the axis.
const SPREAD: f64 = 0.6;
const MAX_SPREAD: f64 = 0.12;

/// The height of a sign at the lower edge, which no marker is near.
const FLOOR: f64 = -1.0;

/// Lines are together where they are within this share of a panel's height, and hide each other if they are so along
/// this share of its width.
const TOGETHER: (f64, f64) = (0.006, 0.3);

/// More marks than this are not told apart by their sizes.
const MAX_NESTED: usize = 4;

/// From values to shares of an axis, and back.
struct Shares {
    is_log: bool,
    low: f64,
    length: f64,
}

impl Shares {
    fn new(axis: &Axis, values: impl Iterator<Item = f64>) -> Self {
        let plain = Self { is_log: axis.scale == Scale::Log, low: 0.0, length: 1.0 };
        let values =
            values.filter(|&value| axis.limits.admit(value)).chain(axis.limits.low).chain(axis.limits.high);
        let places = values.map(|value| plain.of(value)).filter(|place| place.is_finite());
        let (low, high) =
            places.fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)));
        Self { low, length: if high > low { high - low } else { 2.0 }, ..plain }
    }

    fn of(&self, value: f64) -> f64 {
        (if self.is_log { libm::log10(value) } else { value } - self.low) / self.length
    }

    fn shifted(&self, value: f64, share: f64) -> f64 {
        if self.is_log { value * libm::exp10(share * self.length) } else { value + share * self.length }
    }
}

/// A marker or a bar: its place across, its series, and its lower and upper end.
type Spot = (f64, usize, f64, f64);

/// A line's height at the share `at` across, if it gets there. Its points are shares too, from left to right.
fn height(line: &[Point], at: f64) -> Option<f64> {
    let after = line.partition_point(|point| point.0 < at).max(1);
    let (left, right) = (line.get(after - 1).filter(|left| left.0 <= at)?, line.get(after)?);
    Some(left.1 + (right.1 - left.1) * (at - left.0) / (right.0 - left.0))
}

/// Widens the lines of series that others lie on, and draws the widest first.
fn nest_lines(panel: &mut Panel, lines: &[(usize, Vec<Point>)]) {
    let hide = |one: &[Point], other: &[Point]| {
        let is_together = |step: &u32| {
            let [one, other] = [one, other].map(|line| height(line, f64::from(*step) / 100.0));
            one.zip(other).is_some_and(|(one, other)| (one - other).abs() < TOGETHER.0)
        };
        (0..=100).filter(is_together).count() as f64 > 100.0 * TOGETHER.1
    };
    let mut lines = Vec::from_iter(lines.iter().filter(|line| panel.marks[line.0].1.colour != INK));
    // Those with the least ink stay thin, and on top.
    let ink = |at: usize| panel.marks[at].1.dash.map_or(1.0, |(dash, gap)| dash / (dash + gap));
    lines.sort_by(|one, other| ink(one.0).total_cmp(&ink(other.0)));
    let mut ranks = Vec::<usize>::new();
    for (at, line) in &lines {
        let differs = |other: usize| panel.marks[other].1.colour != panel.marks[*at].1.colour;
        let earlier =
            lines.iter().zip(&ranks).filter(|((other, theirs), _)| differs(*other) && hide(line, theirs));
        ranks.push(earlier.map(|(_, rank)| rank + 1).max().unwrap_or(0));
    }
    if (1..MAX_NESTED).contains(&ranks.iter().copied().max().unwrap_or(0)) {
        lines
            .iter()
            .zip(ranks)
            .for_each(|(line, rank)| panel.marks[line.0].1.weight = 1.0 + 1.2 * rank as f64);
        panel.legend.note("Widths", "a line that another would hide is wider");
    }
}

pub fn dodge(panel: &mut Panel) {
    let across = Shares::new(&panel.x, panel.extent().map(|point| point.0));
    let up = Shares::new(&panel.y, panel.extent().map(|point| point.1));
    let line = |(at, (mark, _)): (usize, &(Mark, Style))| {
        let Mark::Line(points) = mark else { return None };
        let shares = points.iter().map(|&(x, y)| (across.of(x), up.of(y)));
        Some((at, Vec::from_iter(shares.filter(|point| (point.0 + point.1).is_finite()))))
    };
    let lines = Vec::from_iter(panel.marks.iter().enumerate().filter_map(line));
    nest_lines(panel, &lines);
    if panel.dodge != Dodge::None {
        set_apart(panel, &across, &up, &lines);
    }
    let width = |(mark, style): &(Mark, Style)| if let Mark::Line(_) = mark { style.weight } else { 1.0 };
    panel.marks.sort_by(|one, other| width(other).total_cmp(&width(one)));
}

fn set_apart(panel: &mut Panel, across: &Shares, up: &Shares, lines: &[(usize, Vec<Point>)]) {
    let (mut series, mut spots) = (Vec::<Style>::new(), Vec::<Spot>::new());
    for (mark, style) in &panel.marks {
        let ends: Vec<_> = match mark {
            Mark::Markers(points) => points.iter().map(|&(x, y)| (x, up.of(y), up.of(y))).collect(),
            Mark::ErrorBars(bars) => {
                bars.iter().map(|&(x, low, high)| (x, up.of(low), up.of(high))).collect()
            }
            Mark::Floor(places) => places.iter().map(|&x| (x, FLOOR, FLOOR)).collect(),
            _ => continue,
        };
        let number = series.iter().position(|known| known == style).unwrap_or(series.len());
        series.extend((number == series.len()).then_some(*style));
        spots.extend(ends.into_iter().map(|(x, low, high)| (across.of(x), number, low, high)));
    }
    spots.retain(|spot| (0.0..=1.0).contains(&spot.0));
    spots.sort_by(|a, b| a.0.total_cmp(&b.0));
    let places = Vec::from_iter(spots.chunk_by(|a, b| b.0 - a.0 < SAME));

    // For each run of marks that meet at one place: the ends of that place, their series, and the step
    // between those.
    let (mut crowds, mut stays) = (Vec::new(), false);
    for (at, here) in places.iter().enumerate() {
        let neighbours = [at.wrapping_sub(1), at + 1].map(|other| places.get(other));
        let room = neighbours
            .iter()
            .flatten()
            .map(|other| SPREAD * (other[0].0 - here[0].0).abs())
            .fold(MAX_SPREAD, f64::min);
        let mut upward = here.to_vec();
        upward.sort_by(|a, b| a.2.total_cmp(&b.2));
        let mut top = f64::MIN;
        let meet = |a: &Spot, b: &Spot| {
            top = top.max(a.3);
            b.2 < top + HEIGHT
        };
        let may_move =
            |spot: &Spot| panel.dodge == Dodge::All || spot.3 - spot.2 > 2.0 * HEIGHT || spot.2 == FLOOR;
        for crowd in upward.chunk_by(meet).filter(|crowd| crowd.iter().any(may_move)) {
            let present = Vec::from_iter(BTreeSet::from_iter(crowd.iter().map(|spot| spot.1)));
            let step = WIDTH.min(room / present.len() as f64);
            let (reach, at) = (0.5 * step * (present.len() - 1) as f64, here[0].0);
            let is_missed = |(own, line): &(usize, Vec<Point>)| {
                let rise = |side: f64| {
                    Some((height(line, at + side * reach)? - height(line, at - side * SAME)?).abs())
                };
                present.iter().any(|&number| series[number].colour == panel.marks[*own].1.colour)
                    && [-1.0, 1.0].into_iter().filter_map(rise).any(|rise| rise > 0.5 * HEIGHT)
            };
            if present.len() > 1 && lines.iter().any(is_missed) {
                stays = true;
            } else if present.len() > 1 {
                crowds.push((at..=here[here.len() - 1].0, present, step));
            }
        }
    }
    if stays && panel.dodge == Dodge::All && series.len() <= MAX_NESTED {
        for (_, style) in panel.marks.iter_mut().filter(|(mark, _)| matches!(mark, Mark::Markers(_))) {
            let later = series.iter().rev().position(|known| known == style).unwrap_or(0);
            style.weight = 0.75 + 0.5 * later as f64;
        }
        return panel.legend.note("Sizes", "a marker that another would cover is larger");
    }
    if crowds.is_empty() {
        return;
    }
    panel.legend.note("Offsets", "markers that would cover each other are set side by side");
    let limits = panel.x.limits;
    for (mark, style) in &mut panel.marks {
        let shift = |x: &mut f64| {
            let (rank, present, step) = crowds
                .iter()
                .filter(|crowd| crowd.0.contains(&across.of(*x)))
                .find_map(|(_, present, step)| {
                    Some((present.iter().position(|&number| series[number] == *style)?, present, step))
                })?;
            let shifted = across.shifted(*x, step * (rank as f64 - 0.5 * (present.len() - 1) as f64));
            *x = shifted.clamp(limits.low.unwrap_or(f64::MIN), limits.high.unwrap_or(f64::MAX));
            Some(())
        };
        match mark {
            Mark::Markers(points) => points.iter_mut().for_each(|point| _ = shift(&mut point.0)),
            Mark::ErrorBars(bars) => bars.iter_mut().for_each(|bar| _ = shift(&mut bar.0)),
            Mark::Floor(places) => places.iter_mut().for_each(|x| _ = shift(x)),
            _ => {}
        }
    }
}
