//! Sets the markers and bars of several series side by side, where they would cover each other.
//!
//! It works on shares of the axes' lengths, since the page is not laid out yet.

use std::collections::BTreeSet;

use super::chart::{Axis, Dodge, Mark, Panel, Scale};
use super::theme::Style;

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

pub fn dodge(panel: &mut Panel) {
    if panel.dodge == Dodge::None {
        return;
    }
    let across = Shares::new(&panel.x, panel.extent().map(|point| point.0));
    let up = Shares::new(&panel.y, panel.extent().map(|point| point.1));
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
    let mut crowds = Vec::new();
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
            crowds.extend((present.len() > 1).then(|| (here[0].0..=here[here.len() - 1].0, present, step)));
        }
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
