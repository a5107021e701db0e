//! What a figure shows, apart from how it is laid out.

use super::theme::Style;

pub type Point = (f64, f64);

/// A place across, and a low and a high value there.
pub type Interval = (f64, f64, f64);

/// Panels under one legend.
#[derive(Default)]
pub struct Chart {
    pub legend: Vec<(Key, Style, String)>,
    pub panels: Vec<Panel>,
}

impl Chart {
    pub fn new(panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { legend: Vec::new(), panels: panels.into_iter().collect() }
    }

    pub fn explain(&mut self, key: Key, style: Style, label: impl Into<String>) {
        self.legend.push((key, style, label.into()));
    }
}

/// The sample that a legend shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Line,
    Marker,
    Both,
    Band,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<(Mark, Style)>,
    /// Takes a row of its own, however wide the figure.
    pub wide: bool,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, marks: Vec::new(), wide: false }
    }

    pub fn add(&mut self, mark: Mark, style: Style) {
        self.marks.push((mark, style));
    }
}

/// A point with a coordinate that is not finite is left out.
pub enum Mark {
    Line(Vec<Point>),
    /// A marker at 0 on a log axis goes to the lower edge, pointing down.
    Markers(Vec<Point>),
    ErrorBars(Vec<Interval>),
    Band(Vec<Interval>),
    /// A line across the whole panel.
    Level(f64),
    /// A disc of a radius in points, with a label inside.
    Disc(f64, Point, String),
    /// Stretches of the x axis, marked along the lower edge.
    Rug(Vec<(f64, f64)>),
}

impl Mark {
    /// The points that the axes must reach.
    pub fn extent(&self) -> Vec<Point> {
        match self {
            Self::Line(points) | Self::Markers(points) => {
                points.iter().copied().filter(|p| p.0.is_finite() && p.1.is_finite()).collect()
            }
            Self::ErrorBars(bars) | Self::Band(bars) => {
                bars.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).collect()
            }
            Self::Level(y) => vec![(f64::NAN, *y)],
            Self::Disc(_, centre, _) => vec![*centre],
            Self::Rug(stretches) => {
                stretches.iter().flat_map(|&(from, to)| [(from, f64::NAN), (to, f64::NAN)]).collect()
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Whole,
    Log,
    /// Linear, without frame or ticks.
    Hidden,
}

#[derive(Clone)]
pub struct Axis {
    pub label: String,
    pub scale: Scale,
}

impl Scale {
    pub fn axis(self, label: impl Into<String>) -> Axis {
        Axis { label: label.into(), scale: self }
    }
}
