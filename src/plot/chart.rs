//! What a figure shows, apart from how it is laid out. All text is markup.

use super::options::Limits;
use super::theme::Style;

pub type Point = (f64, f64);

/// A place across, and a low and a high value there.
pub type Interval = (f64, f64, f64);

/// The name of the note on what all cases have in common. It heads the chart too.
pub const SHARED: &str = "All cases";

/// Panels under one legend.
#[derive(Default)]
pub struct Chart {
    pub legend: Legend,
    pub panels: Vec<Panel>,
    pub rows: Rows,
    /// What the author should know, such as a case that is left out.
    pub warnings: Vec<String>,
}

impl Chart {
    pub fn new(panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { panels: panels.into_iter().collect(), ..Self::default() }
    }
}

/// How panels share the width.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Rows {
    /// Two abreast, where there is room.
    #[default]
    Shared,
    /// A low row each.
    Strips,
    /// A full row each.
    Own,
    /// Small ones, at most so many abreast.
    Grid(usize),
}

#[derive(Clone, Default)]
pub struct Legend {
    pub entries: Vec<(Key, Style, String)>,
    /// For the caption, what marks of every colour have in common: their name, such as Bars, and their
    /// meaning.
    pub notes: Vec<(&'static str, String)>,
}

impl Legend {
    pub fn explain(&mut self, key: Key, style: Style, label: impl Into<String>) {
        let entry = (key, style, label.into());
        if !self.entries.contains(&entry) {
            self.entries.push(entry);
        }
    }

    pub fn note(&mut self, marks: &'static str, meaning: impl Into<String>) {
        let note = (marks, meaning.into());
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// The sample that a legend shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Line,
    Marker,
    Both,
    Band,
    Ring,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<(Mark, Style)>,
    /// What the legend says of this panel alone.
    pub legend: Legend,
    pub dodge: Dodge,
}

/// Which marks may be set side by side, where they would cover each other.
#[derive(Clone, Copy, PartialEq)]
pub enum Dodge {
    None,
    /// Those with long bars. Others may be meant to coincide.
    LongBars,
    All,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, marks: Vec::new(), legend: Legend::default(), dodge: Dodge::None }
    }

    pub fn add(&mut self, mark: Mark, style: Style) {
        self.marks.push((mark, style));
    }

    /// Adds a mark with a key of its own.
    pub fn add_keyed(&mut self, mark: Mark, style: Style, label: impl Into<String>) {
        let key = match mark {
            Mark::Band(_) | Mark::Columns(_) => Key::Band,
            Mark::Markers(_) | Mark::Floor(_) => Key::Marker,
            Mark::Ring(_) => Key::Ring,
            _ => Key::Line,
        };
        self.legend.explain(key, style, label);
        self.add(mark, style);
    }

    /// The points that the axes must reach. A coordinate that does not matter is NaN.
    pub fn extent(&self) -> impl Iterator<Item = Point> {
        self.marks.iter().flat_map(|(mark, _)| mark.extent())
    }
}

/// A point with a coordinate that is not finite is left out.
pub enum Mark {
    Line(Vec<Point>),
    Markers(Vec<Point>),
    /// Places across at which the value is zero. They point down, at the lower edge.
    Floor(Vec<f64>),
    ErrorBars(Vec<Interval>),
    /// Pale if its style is hollow.
    Band(Vec<Interval>),
    /// A histogram's columns: left, right and height.
    Columns(Vec<(f64, f64, f64)>),
    /// A line across the whole panel.
    Level(f64),
    /// A pale marker of a radius in points.
    Disc(f64, Point),
    /// Singles out the marker there.
    Ring(Point),
    /// Stretches of the x axis, marked along the lower edge.
    Rug(Vec<(f64, f64)>),
    /// Nodes in preorder.
    Tree(Vec<Node>),
}

/// Levels are a unit apart, and the nodes of a level at least that.
pub struct Node {
    pub at: Point,
    pub parent: Option<usize>,
    pub style: Style,
    pub starts_job: bool,
}

impl Mark {
    pub fn extent(&self) -> Vec<Point> {
        match self {
            Self::Line(points) | Self::Markers(points) => {
                points.iter().copied().filter(|p| p.0.is_finite() && p.1.is_finite()).collect()
            }
            Self::Floor(places) => places.iter().map(|&x| (x, f64::NAN)).collect(),
            Self::ErrorBars(bars) | Self::Band(bars) => {
                bars.iter().flat_map(|&(x, low, high)| [(x, low), (x, high)]).collect()
            }
            Self::Columns(columns) => {
                columns.iter().flat_map(|&(left, right, top)| [(left, 0.0), (right, top)]).collect()
            }
            Self::Level(y) => vec![(f64::NAN, *y)],
            Self::Disc(_, centre) | Self::Ring(centre) => vec![*centre],
            Self::Rug(stretches) => {
                stretches.iter().flat_map(|&(from, to)| [(from, f64::NAN), (to, f64::NAN)]).collect()
            }
            Self::Tree(nodes) => nodes.iter().map(|node| node.at).collect(),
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
    pub limits: Limits,
    /// If it is no scale but a list: what stands at 0, 1, 2, …
    pub names: Vec<String>,
}

impl Scale {
    pub fn axis(self, label: impl Into<String>) -> Axis {
        Axis { label: label.into(), scale: self, limits: Limits::default(), names: Vec::new() }
    }
}

pub fn panels(charts: &mut [Chart]) -> impl Iterator<Item = &mut Panel> {
    charts.iter_mut().flat_map(|chart| &mut chart.panels)
}
