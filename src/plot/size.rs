//! A figure's size on paper.

use std::str::FromStr;

use crate::error::quoted;
use crate::{Error, Result};

pub(super) const POINTS_PER_MM: f64 = 72.0 / 25.4;

/// A figure's width on paper. Unless it is changed, type is 10 pt at that size, and its scripts 8 pt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width(pub(super) f64);

impl Width {
    /// 85 mm.
    pub const ONE_COLUMN: Self = Self(85.0);
    /// 174 mm.
    pub const TWO_COLUMNS: Self = Self(174.0);

    /// From 40 to 400 mm.
    pub fn millimetres(width: f64) -> Result<Self> {
        let fault = || Error::Limit(format!("a figure can be 40 to 400 mm wide, not {width} mm"));
        (40.0..=400.0).contains(&width).then_some(Self(width)).ok_or_else(fault)
    }
}

/// `one` or `two` columns (also `1` and `2`), or a length such as `120mm`, `12cm`, `4.5in` or `345pt`.
impl FromStr for Width {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_lowercase().as_str() {
            "one" | "1" | "single" => Ok(Self::ONE_COLUMN),
            "two" | "2" | "double" => Ok(Self::TWO_COLUMNS),
            _ => Self::millimetres(length(text, "a width; use one, two, or a length such as 120mm")?),
        }
    }
}

/// A figure's whole height on paper, with its legend and labels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Height(pub(super) f64);

impl Height {
    /// From 20 to 1000 mm.
    pub fn millimetres(height: f64) -> Result<Self> {
        let fault = || Error::Limit(format!("a figure can be 20 to 1000 mm high, not {height} mm"));
        (20.0..=1000.0).contains(&height).then_some(Self(height)).ok_or_else(fault)
    }
}

/// A length such as `60mm`, `6cm`, `2.5in` or `170pt`.
impl FromStr for Height {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::millimetres(length(text, "a height; use a length such as 60mm")?)
    }
}

/// In millimetres. The point is TeX's.
fn length(text: &str, what: &str) -> Result<f64> {
    let units = [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.27), ("", 1.0)];
    let lower = text.trim().to_lowercase();
    let parse =
        |(unit, scale): (&str, f64)| Some(lower.strip_suffix(unit)?.trim().parse::<f64>().ok()? * scale);
    units
        .into_iter()
        .find_map(parse)
        .ok_or_else(|| Error::Argument(format!("{} is not {what}", quoted(text))))
}
