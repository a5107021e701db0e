//! Lines, markers, bars and bands in a panel. A value is the datum, and a place is where its ruler puts it.

use plotters::coord::cartesian::Cartesian2d;
use plotters::element::{Circle, DashedPathElement, EmptyElement, PathElement, Polygon};
use plotters::prelude::{Color, DrawingArea, RGBColor, ShapeStyle};

use crate::plot::axis::Ruler;
use crate::plot::chart::{Interval, Mark, Point};
use crate::plot::clip::Window;
use crate::plot::page::{Backend, units};
use crate::plot::theme::{CURVE, Dash, MARKER, PAPER, Shape, Style};

pub const INFALLIBLE: &str = "the backend only appends to a list";

/// The width of outlines and of bars.
const THIN: f64 = 0.65;

pub fn stroke(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width(units(width) as u32)
}

pub struct Plane<'a> {
    pub area: DrawingArea<Backend, Cartesian2d<Ruler, Ruler>>,
    pub backend: &'a Backend,
    /// In points.
    pub size: Point,
    pub x: Ruler,
    pub y: Ruler,
}

impl Plane<'_> {
    pub fn draw(&self, mark: &Mark, style: Style) {
        let (Self { x, y, .. }, curve) = (self, stroke(style.colour, CURVE * style.weight));
        let inside = if style.hollow { PAPER } else { style.colour };
        match mark {
            // A curve of one point would not show.
            Mark::Line(points) if points.len() == 1 => {
                let ((at, up), reach) = (self.place(points[0]), 12.0 / self.unit().0);
                self.line(&[(at - reach, up), (at + reach, up)], curve, style.dash);
            }
            Mark::Line(points) => {
                self.line(&Vec::from_iter(points.iter().map(|&p| self.place(p))), curve, style.dash)
            }
            Mark::Level(level) => {
                self.line(&[(x.low, y.place(*level)), (x.high, y.place(*level))], curve, style.dash)
            }
            Mark::Markers(points) => {
                let radius = style.weight * if points.len() > 40 { 0.6 * MARKER } else { MARKER };
                points.iter().for_each(|&point| self.marker(self.place(point), style, radius, inside));
            }
            Mark::Floor(places) => {
                let up = y.low + 4.0 / self.unit().1;
                places.iter().for_each(|&at| self.marker((x.place(at), up), style.floored(), MARKER, PAPER));
            }
            Mark::ErrorBars(bars) => bars.iter().for_each(|&bar| self.bar(bar, stroke(style.colour, THIN))),
            Mark::Band(intervals) => {
                let (lows, highs) =
                    (intervals.iter().map(|i| (i.0, i.1)), intervals.iter().rev().map(|i| (i.0, i.2)));
                let outline = Vec::from_iter(lows.chain(highs).map(|point| self.grounded(point)));
                self.fill(&outline, if style.hollow { style.tint(0.78) } else { style.colour });
                // An envelope may be thinner than a line, and must still show.
                if !style.hollow {
                    self.line(&outline, stroke(style.colour, 0.4), None);
                }
            }
            Mark::Columns(columns) => {
                for &(left, right, top) in columns.iter().filter(|column| column.2 > 0.0) {
                    let outline = [(left, 0.0), (left, top), (right, top), (right, 0.0), (left, 0.0)]
                        .map(|point| self.grounded(point));
                    self.fill(&outline, style.tint(0.78));
                    self.line(&outline, stroke(style.colour, 0.4), None);
                }
            }
            Mark::Disc(radius, centre) => self.marker(self.place(*centre), style, *radius, style.tint(0.2)),
            Mark::Ring(centre) => {
                if self.window().holds(self.place(*centre)) {
                    self.area
                        .draw(&Circle::new(self.place(*centre), units(2.2 * MARKER), curve))
                        .expect(INFALLIBLE);
                }
            }
            Mark::Rug(stretches) => {
                for (from, to) in stretches.iter().map(|&(from, to)| (x.place(from).max(-1e3), x.place(to))) {
                    let (pad, top) =
                        ((1.0 / self.unit().0 - (to - from)).max(0.0) / 2.0, y.low + 4.0 / self.unit().1);
                    self.fill(
                        &[(from - pad, top), (to + pad, top), (to + pad, y.low), (from - pad, y.low)],
                        style.colour,
                    );
                }
            }
            Mark::Tree(nodes) => self.tree(nodes),
        }
    }

    /// The points in a unit of place, across and up.
    pub(super) fn unit(&self) -> Point {
        (self.size.0 / (self.x.high - self.x.low), self.size.1 / (self.y.high - self.y.low))
    }

    fn window(&self) -> Window {
        Window { low: (self.x.low, self.y.low), high: (self.x.high, self.y.high) }
    }

    fn place(&self, (x, y): Point) -> Point {
        (self.x.place(x), self.y.place(y))
    }

    /// As [`Self::place`], but what is too low for a log axis lies far below the panel.
    fn grounded(&self, point: Point) -> Point {
        let (x, y) = self.place(point);
        (x, if point.1 <= 0.0 && !y.is_finite() { -1e3 } else { y })
    }

    /// It breaks at a place that is not finite.
    pub(super) fn line(&self, places: &[Point], style: ShapeStyle, dash: Dash) {
        let runs = places.split(|place| !(place.0 + place.1).is_finite());
        for piece in runs.flat_map(|run| self.window().line(run)).filter(|piece| piece.len() > 1) {
            match dash {
                Some((on, off)) => {
                    self.area.draw(&DashedPathElement::new(piece, units(on), units(off), style))
                }
                None => self.area.draw(&PathElement::new(piece, style)),
            }
            .expect(INFALLIBLE);
        }
    }

    fn fill(&self, corners: &[Point], colour: RGBColor) {
        let corners = corners.iter().copied().filter(|place| (place.0 + place.1).is_finite()).collect();
        self.area.draw(&Polygon::new(self.window().area(corners), colour.filled())).expect(INFALLIBLE);
    }

    /// A shape whose corners are so many points right of and below `place`.
    pub(super) fn sign(&self, place: Point, corners: &[Point], style: ShapeStyle) {
        let corners = Vec::from_iter(corners.iter().map(|&(x, y)| (units(x), units(y))));
        match style.filled {
            _ if !self.window().holds(place) => Ok(()),
            true => self.area.draw(&(EmptyElement::at(place) + Polygon::new(corners, style))),
            false => self.area.draw(&(EmptyElement::at(place) + PathElement::new(corners, style))),
        }
        .expect(INFALLIBLE);
    }

    pub(super) fn marker(&self, place: Point, style: Style, radius: f64, inside: RGBColor) {
        for paint in [inside.filled(), stroke(style.colour, THIN.min(0.5 * radius))] {
            match style.shape {
                _ if !self.window().holds(place) => {}
                Shape::Circle => self.area.draw(&Circle::new(place, units(radius), paint)).expect(INFALLIBLE),
                Shape::Polygon(corners, turn) => {
                    let reach = radius * if corners == 3 { 1.3 } else { 1.18 };
                    let corner = |k: u32| {
                        let (sin, cos) = libm::sincos(
                            (turn + 360.0 * f64::from(k % corners) / f64::from(corners)).to_radians(),
                        );
                        (reach * sin, -reach * cos)
                    };
                    self.sign(place, &Vec::from_iter((0..=corners).map(corner)), paint);
                }
            }
        }
    }

    /// An end that is cut off has no cap. A bar that its marker hides would only thicken the marker.
    fn bar(&self, (at, low, high): Interval, style: ShapeStyle) {
        let ends = [self.grounded((at, low)), self.grounded((at, high))];
        if (ends[1].1 - ends[0].1) * self.unit().1 > MARKER {
            self.line(&ends, style, None);
            ends.iter().for_each(|&end| self.sign(end, &[(-1.8, 0.0), (1.8, 0.0)], style));
        }
    }
}
