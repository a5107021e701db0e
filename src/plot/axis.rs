//! An axis's range and ticks.

use plotters::coord::ranged1d::{BoldPoints, Ranged};
use plotters::coord::types::RangedCoordf64;

use super::chart::{Axis, Scale};
use super::text;

/// An axis fitted to its data. Places on it are values, or their logarithms.
pub struct Ruler {
    pub scale: Scale,
    pub label: String,
    pub low: f64,
    pub high: f64,
    pub major: Vec<(f64, String)>,
    pub minor: Vec<f64>,
}

impl Ruler {
    /// `length` is in points. `room` says how many of those a tick's label needs along the axis.
    pub fn new(
        axis: &Axis,
        values: impl Iterator<Item = f64>,
        length: f64,
        room: impl Fn(&str) -> f64,
    ) -> Self {
        let mut ruler = Self {
            scale: axis.scale,
            label: axis.label.clone(),
            low: 0.0,
            high: 0.0,
            major: vec![],
            minor: vec![],
        };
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
        // Room for a marker at either end, and for zeros below a log axis's data.
        let margin = (high - low) * if axis.scale == Scale::Hidden { 10.0 } else { 7.0 } / length.max(40.0);
        let below = if places.contains(&f64::NEG_INFINITY) { 3.0 } else { 1.0 };
        (ruler.low, ruler.high) = (low - below * margin, high + margin);

        let fits = |ruler: &Self| {
            let points = length / (ruler.high - ruler.low);
            ruler
                .major
                .windows(2)
                .all(|pair| (pair[1].0 - pair[0].0) * points >= 0.5 * (room(&pair[0].1) + room(&pair[1].1)))
        };
        for attempt in 0..200 {
            match axis.scale {
                Scale::Hidden => break,
                Scale::Log if high - low >= 0.7 => ruler.log_ticks(attempt, length),
                _ => ruler.linear_ticks(8usize.saturating_sub(attempt).max(2), &axis.label),
            }
            if fits(&ruler) {
                break;
            }
        }
        ruler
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
        let fine = attempt == 0 && high - low < 1.8;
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
        let ticks =
            RangedCoordf64::from(low / unit - offset..high / unit - offset).key_points(BoldPoints(most));
        let mut ticks: Vec<f64> = ticks.into_iter().map(|tick| (tick + offset).round() * unit).collect();
        if self.scale == Scale::Whole
            && high - low < 100.0
            && ticks.iter().any(|tick| (tick - tick.round()).abs() > 1e-6)
        {
            ticks = (low.ceil() as i64..=high.floor() as i64).map(|tick| tick as f64).collect();
        }
        let magnitude = libm::log10(low.abs().max(high.abs())).floor() as i32;
        let power = if (-3..5).contains(&magnitude) { 0 } else { magnitude };
        let step = if let [first, second, ..] = ticks[..] { second - first } else { unit };
        let decimals = (power - libm::log10(step * 1.001).floor() as i32).max(0) as usize;
        let show = |tick: f64| format!("{:.decimals$}", tick / 10f64.powi(power) + 0.0).replace('-', "−");
        self.major = ticks.into_iter().map(|tick| (self.place(tick), show(tick))).collect();
        self.label = match power {
            0 => label.into(),
            _ => format!("{label} (× 10^{{{}}})", power.to_string().replace('-', "−")),
        };
    }

    pub fn widest_label(&self) -> f64 {
        self.major.iter().map(|(_, label)| text::width(label)).fold(0.0, f64::max)
    }
}
