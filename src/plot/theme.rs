//! The one look of all figures. Lengths are in points.

use plotters::style::RGBColor;

pub const TYPE_SIZE: f64 = 10.0;
pub const SCRIPT_SIZE: f64 = 8.0;
/// The height of a line of type, and where its baseline lies below its middle.
pub const LINE_HEIGHT: f64 = 13.0;
pub const BASELINE_DROP: f64 = 3.1;

pub const FRAME: f64 = 0.5;
pub const CURVE: f64 = 0.9;
pub const MARKER: f64 = 2.2;

pub const INK: RGBColor = RGBColor(0, 0, 0);
pub const GREY: RGBColor = RGBColor(110, 110, 110);
pub const GRID: RGBColor = RGBColor(232, 232, 232);
pub const PAPER: RGBColor = RGBColor(255, 255, 255);

/// Okabe and Ito's colours for colour-blind readers, with a dark grey for their faint yellow and black.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(70, 70, 70),
];

/// Lengths of dash and gap.
pub type Dash = Option<(f64, f64)>;

pub const DASHED: Dash = Some((4.0, 2.5));
pub const DOTTED: Dash = Some((0.6, 1.8));
const DASHES: [Dash; 6] =
    [None, Some((6.0, 2.0)), Some((2.5, 1.8)), Some((11.0, 2.2)), Some((1.0, 1.6)), Some((4.0, 3.4))];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Circle,
    /// Regular, with this many corners, the first turned so many degrees from the top.
    Polygon(u32, f64),
}

const SHAPES: [Shape; 5] = [
    Shape::Circle,
    Shape::Polygon(4, 45.0),
    Shape::Polygon(3, 0.0),
    Shape::Polygon(4, 0.0),
    Shape::Polygon(3, 90.0),
];

/// How a series looks. Marker and dash tell series apart in greyscale too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub colour: RGBColor,
    pub dash: Dash,
    pub shape: Shape,
    pub hollow: bool,
    /// It multiplies the width of a line, or the size of a marker.
    pub weight: f64,
}

impl Style {
    /// The three cycles have different lengths, so 210 series all differ.
    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % 7],
            dash: DASHES[index % 6],
            shape: SHAPES[index % 5],
            hollow: index % 10 >= 5,
            weight: 1.0,
        }
    }

    /// For what is not one series among others: an asymptote, say.
    pub fn ink(dash: Dash) -> Self {
        Self { colour: INK, dash, shape: Shape::Circle, hollow: false, weight: 1.0 }
    }

    pub fn dashed(self, dash: Dash) -> Self {
        Self { dash, ..self }
    }

    /// With the marker of the `index`-th series.
    pub fn marked(self, index: usize) -> Self {
        Self { colour: self.colour, dash: self.dash, ..Self::nth(index) }
    }

    /// With a hollow marker, or as a pale band.
    pub fn hollow(self) -> Self {
        Self { hollow: true, ..self }
    }

    /// For a zero at a panel's lower edge. No series has this marker.
    pub fn floored(self) -> Self {
        Self { shape: Shape::Polygon(3, 180.0), ..self.hollow() }
    }

    /// Its colour, with `share` of the way to white.
    pub fn tint(self, share: f64) -> RGBColor {
        let RGBColor(r, g, b) = self.colour;
        let [r, g, b] = [r, g, b].map(|part| (f64::from(part) + share * f64::from(255 - part)) as u8);
        RGBColor(r, g, b)
    }
}
