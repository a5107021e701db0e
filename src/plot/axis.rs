//! An axis's range and ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{BoldPoints, KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::chart::{Axis, Mark, Panel, Scale};
use super::theme::LINE_HEIGHT;
use super::typeset::Fonts;

/// An axis fitted to its data, as one of plotters' coordinates. Places on it are values, or their logarithms.
///
/// plotters' own log axis labels nothing within a decade, and its ticks do not know how wide their labels
/// are.
#[derive(Clone)]
pub struct Ruler {
    pub scale: Scale,
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub major: Vec<(f64, String)>,
    pub minor: Vec<f64>,
}

impl Ruler {
    /// From 0 to 1, without ticks.
    pub fn unit() -> Self {
        Self { scale: Scale::Hidden, label: String::new(), low: 0.0, high: 1.0, major: vec![], minor: vec![] }
    }

    /// The x axis, `length` points long.
    pub fn across(panel: &Panel, length: f64, fonts: &Fonts) -> Self {
        if let names @ [_, ..] = &panel.x.names[..] {
            let (label, major) = (panel.x.label.clone(), (0..).map(f64::from).zip(names.to_vec()).collect());
            return Self {
                scale: Scale::Linear,
                label,
                low: -0.6,
                high: names.len() as f64 - 0.4,
                major,
                minor: vec![],
            };
        }
        Self::new(&panel.x, panel.extent().map(|point| point.0), (length, 1.0), |label| {
            fonts.width(label) + 8.0
        })
    }

    /// The y axis, fitted to what lies within the limits of the other.
    pub fn upright(panel: &Panel, length: f64) -> Self {
        let is_shown = |x: f64| x.is_nan() || panel.x.limits.admit(x);
        let any = panel.extent().any(|point| panel.x.limits.admit(point.0));
        let values = panel.extent().filter(|point| is_shown(point.0) || !any).map(|point| point.1);
        let has_floor = panel.marks.iter().any(|(mark, _)| matches!(mark, Mark::Floor(_)));
        Self::new(&panel.y, values, (length, if has_floor { 2.5 } else { 1.0 }), |_| LINE_HEIGHT + 4.0)
    }

    /// `below` is the number of margins at the low end. `room` is the length that a tick's label needs.
    fn new(
        axis: &Axis,
        values: impl Iterator<Item = f64>,
        (length, below): (f64, f64),
        room: impl Fn(&str) -> f64,
    ) -> Self {
        let mut ruler = Self { scale: axis.scale, label: axis.label.clone(), ..Self::unit() };
        let (first, last) = (axis.limits.low, axis.limits.high);
        let values = values
            .map(|value| value.clamp(first.unwrap_or(f64::NEG_INFINITY), last.unwrap_or(f64::INFINITY)));
        let values = values.chain(first).chain(last);
        let places: Vec<f64> = values.map(|value| ruler.place(value)).collect();
        // Beyond these, the arithmetic of ticks would overflow.
        let limit = if axis.scale == Scale::Log { 200.0 } else { 1e100 };
        let finite = places.iter().copied().filter(|place| place.abs() < limit);
        let (mut low, mut high) =
            (finite.clone().reduce(f64::min).unwrap_or(0.0), finite.reduce(f64::max).unwrap_or(0.0));
        if high - low <= 1e-9 * high.abs().max(if axis.scale == Scale::Log { 1.0 } else { 1e-50 }) {
            let reach = if axis.scale == Scale::Linear && high.abs() > 1e-50 || high.abs() > 1e6 {
                0.1 * high.abs()
            } else {
                1.0
            };
            (low, high) = (low - reach, high + reach);
        }
        // Room for a marker at either end.
        let margin = (high - low) * if axis.scale == Scale::Hidden { 10.0 } else { 7.0 } / length.max(40.0);
        ruler.low = first.map_or(low - below * margin, |value| ruler.place(value));
        ruler.high = last.map_or(high + margin, |value| ruler.place(value));

        let fits = |ruler: &Self| {
            let points = length / (ruler.high - ruler.low);
            ruler
                .major
                .windows(2)
                .all(|pair| (pair[1].0 - pair[0].0) * points >= 0.5 * (room(&pair[0].1) + room(&pair[1].1)))
        };
        // If no set of two ticks or more fits, the ends of one do. They are the farthest apart in the densest.
        let mut ends = None::<Self>;
        for attempt in (0..200).take_while(|_| axis.scale != Scale::Hidden) {
            match axis.scale {
                Scale::Log if high - low >= 0.7 => ruler.log_ticks(attempt, length),
                _ => ruler.linear_ticks(8usize.saturating_sub(attempt).max(2), &axis.label),
            }
            match &ruler.major[..] {
                [_, _, ..] if fits(&ruler) => return ruler,
                [first, .., last] => {
                    let two = Self { major: vec![first.clone(), last.clone()], ..ruler.clone() };
                    ends = if ends.is_none() || fits(&two) { Some(two) } else { ends };
                }
                _ if ends.is_some() => break,
                _ => {}
            }
        }
        ends.unwrap_or(ruler)
    }

    pub fn place(&self, value: f64) -> f64 {
        if self.scale == Scale::Log { libm::log10(value) } else { value }
    }

    /// Attempt 0 labels 1, 2 and 5 of a short range; attempt k labels every k-th power of ten.
    fn log_ticks(&mut self, attempt: usize, length: f64) {
        let (low, high, stride) = (self.low, self.high, attempt.max(1) as i32);
        let ticks = (low.floor() as i32..=high.floor() as i32)
            .flat_map(|power| (1..10).map(move |digit| (digit, power)));
        let ticks = ticks.map(|(digit, power)| (f64::from(power) + libm::log10(digit.into()), digit, power));
        let fine = attempt == 0 && (high - low < 1.8 || high.floor() - low.ceil() < 1.0);
        (self.major, self.minor) = (Vec::new(), Vec::new());
        for (place, digit, power) in ticks.filter(|tick| (low..=high).contains(&tick.0)) {
            let exponent = power.to_string().replace('-', "−");
            match digit {
                1 | 2 | 5 if fine && low > -4.0 && high < 4.5 => {
                    let decimals = (-power).max(0) as usize;
                    self.major.push((place, format!("{:.decimals$}", f64::from(digit) * 10f64.powi(power))));
                }
                2 | 5 if fine => self.major.push((place, format!("{digit} × 10^{{{exponent}}}"))),
                1 if power % stride == 0 => self.major.push((place, format!("10^{{{exponent}}}"))),
                _ if digit == 1 || length / (high - low) > 18.0 => self.minor.push(place),
                _ => {}
            }
        }
    }

    /// Very large or small values share a power of ten, which goes into the label.
    fn linear_ticks(&mut self, most: usize, label: &str) {
        let value = |place: f64| if self.scale == Scale::Log { libm::exp10(place) } else { place };
        let (low, high) = (value(self.low), value(self.high));
        // plotters' ticks for the same range at a size where its rounding guards are sound.
        let unit = libm::exp10(libm::log10(high - low).floor() - 1.0);
        let offset = (low / unit / 1000.0).floor() * 1000.0;
        let ticks = RangedCoordf64::from(low / unit - offset - 1e-6..high / unit - offset + 1e-6)
            .key_points(BoldPoints(most));
        let mut ticks: Vec<f64> = ticks.into_iter().map(|tick| (tick + offset).round() * unit).collect();
        if self.scale == Scale::Whole
            && high - low < 100.0
            && high.floor() > low.ceil()
            && ticks.iter().any(|tick| (tick - tick.round()).abs() > 1e-6)
        {
            ticks = (low.ceil() as i64..=high.floor() as i64).map(|tick| tick as f64).collect();
        }
        let magnitude = libm::log10(low.abs().max(high.abs())).floor() as i32;
        let power = if (-3..5).contains(&magnitude) { 0 } else { magnitude };
        let step = if let [first, second, ..] = ticks[..] { second - first } else { unit };
        let decimals = (power - libm::log10(step * 1.001).floor() as i32).max(0) as usize;
        let show = |tick: f64| format!("{:.decimals$}", tick / 10f64.powi(power) + 0.0).replace('-', "−");
        // A tick at a limit may have been rounded beyond it.
        let place = |tick: f64| self.place(tick).clamp(self.low, self.high);
        let ticks = ticks.into_iter().filter(|&tick| low - 1e-6 * unit <= tick && tick <= high + 1e-6 * unit);
        self.major = ticks.map(|tick| (place(tick), show(tick))).collect();
        self.label = match power {
            0 => label.into(),
            _ => format!("{label} (× 10^{{{}}})", power.to_string().replace('-', "−")),
        };
    }
}

impl Ranged for Ruler {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, place: &f64, ends: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(place, ends)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.major.iter().filter(|_| !hint.weight().allow_light_points()).map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Ruler {
    fn format_ext(&self, place: &f64) -> String {
        self.major.iter().find(|tick| tick.0 == *place).map_or(String::new(), |tick| tick.1.clone())
    }
}
