//! Draws lines, markers, bars and bands with plotters' elements.

use plotters::coord::Shift;
use plotters::element::{Circle, DashedPathElement, Drawable, PathElement, PointCollection, Polygon, Text};
use plotters::prelude::{Color, DrawingArea, FontTransform, RGBColor, ShapeStyle, TextStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::backend::{Svg, UNITS, units};
use super::chart::{Key, Mark, Point};
use super::theme::{CURVE, DOWN, Dash, FRAME, INK, MARKER, PAPER, Shape, Style};

/// Draws at places given in points from the top left corner.
pub struct Pen<'a>(pub DrawingArea<Svg<'a>, Shift>);

fn grid((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}

fn stroke(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width((width * UNITS) as u32)
}

impl<'a> Pen<'a> {
    fn draw<E: Drawable<Svg<'a>>>(&self, element: E)
    where
        for<'e> &'e E: PointCollection<'e, (i32, i32)>,
    {
        self.0.draw(&element).expect("the backend only appends to a string");
    }

    pub fn line(&self, points: &[Point], colour: RGBColor, width: f64, dash: Dash) {
        let points: Vec<_> = points.iter().copied().map(grid).collect();
        match dash {
            Some((on, off)) if points.len() > 1 => {
                self.draw(DashedPathElement::new(points, units(on), units(off), stroke(colour, width)))
            }
            _ => self.draw(PathElement::new(points, stroke(colour, width))),
        }
    }

    fn fill(&self, corners: &[Point], colour: RGBColor) {
        self.draw(Polygon::new(corners.iter().copied().map(grid).collect::<Vec<_>>(), colour.filled()));
    }

    /// `upward` turns it to run up the page.
    pub fn text(&self, markup: &str, at: Point, align: HPos, upward: bool) {
        let style = TextStyle::from(("serif", 1)).color(&INK).pos(Pos::new(align, VPos::Center));
        let style = if upward { style.transform(FontTransform::Rotate270) } else { style };
        self.draw(Text::new(markup.to_string(), grid(at), style));
    }

    fn marker(&self, (x, y): Point, style: Style, radius: f64, inside: RGBColor) {
        match style.shape {
            Shape::Circle => {
                self.draw(Circle::new(grid((x, y)), units(radius), inside.filled()));
                self.draw(Circle::new(grid((x, y)), units(radius), stroke(style.colour, 0.7)));
            }
            Shape::Polygon(corners, turn) => {
                let reach = radius * if corners == 3 { 1.3 } else { 1.18 };
                let corner = |k: u32| {
                    let (sin, cos) = libm::sincos(
                        (turn + 360.0 * f64::from(k % corners) / f64::from(corners)).to_radians(),
                    );
                    (x + reach * sin, y - reach * cos)
                };
                let outline: Vec<Point> = (0..=corners).map(corner).collect();
                self.fill(&outline, inside);
                self.line(&outline, style.colour, 0.7, None);
            }
        }
    }

    fn point(&self, at: Point, style: Style, radius: f64) {
        self.marker(at, style, radius, if style.hollow { PAPER } else { style.colour });
    }

    fn band(&self, outline: &[Point], style: Style) {
        self.fill(outline, style.tint(0.78));
    }

    /// A legend's sample, `length` long and starting at `(x, y)`.
    pub fn key(&self, key: Key, style: Style, (x, y): Point, length: f64) {
        match key {
            Key::Line | Key::Both => self.line(&[(x, y), (x + length, y)], style.colour, CURVE, style.dash),
            Key::Band => {
                self.band(&[(x, y - 3.5), (x + length, y - 3.5), (x + length, y + 3.5), (x, y + 3.5)], style)
            }
            Key::Marker => {}
        }
        if matches!(key, Key::Marker | Key::Both) {
            // Without a line, it stands close to its label.
            self.point((x + if key == Key::Both { 0.5 } else { 0.85 } * length, y), style, MARKER);
        }
    }

    /// `locate` finds a point of the data on the page, holding it within the panel, whose sides are at
    /// `left` and `right` and whose lower edge is at `bottom`.
    pub fn mark(
        &self,
        mark: &Mark,
        style: Style,
        locate: impl Fn(Point) -> Option<Point>,
        [left, right, bottom]: [f64; 3],
    ) {
        let on_scale = |point: &Point| locate(*point).filter(|at| at.1 < bottom - 0.01);
        match mark {
            // A curve of one point would not show.
            Mark::Line(points) if points.len() == 1 => {
                let ends = on_scale(&points[0])
                    .map(|(x, y)| [((x - 12.0).max(left), y), ((x + 12.0).min(right), y)]);
                self.line(ends.as_ref().map_or(&[], |ends| &ends[..]), style.colour, CURVE, style.dash);
            }
            Mark::Line(points) => {
                for run in points.split(|point| on_scale(point).is_none()) {
                    self.line(
                        &run.iter().filter_map(on_scale).collect::<Vec<_>>(),
                        style.colour,
                        CURVE,
                        style.dash,
                    );
                }
            }
            Mark::Markers(points) => {
                let radius = if points.len() > 40 { 0.6 * MARKER } else { MARKER };
                for (x, y) in points.iter().filter_map(|&point| locate(point)) {
                    match y < bottom - 0.01 {
                        true => self.point((x, y), style, radius),
                        false => self.point(
                            (x, bottom - 4.0),
                            Style { shape: DOWN, hollow: true, ..style },
                            MARKER,
                        ),
                    }
                }
            }
            Mark::ErrorBars(bars) => {
                for ((x, low), (_, high)) in
                    bars.iter().filter_map(|&(x, low, high)| locate((x, low)).zip(locate((x, high))))
                {
                    // A bar that its marker hides would only thicken the marker.
                    if low - high > MARKER {
                        self.line(&[(x, low), (x, high)], style.colour, 0.6, None);
                        [low, high]
                            .iter()
                            .for_each(|&y| self.line(&[(x - 1.8, y), (x + 1.8, y)], style.colour, 0.6, None));
                    }
                }
            }
            Mark::Band(intervals) => {
                let (lows, highs) =
                    (intervals.iter().map(|i| (i.0, i.1)), intervals.iter().rev().map(|i| (i.0, i.2)));
                let outline: Vec<Point> = lows.chain(highs).filter_map(&locate).collect();
                match style.hollow {
                    true => self.band(&outline, style),
                    // An envelope may be thinner than a line, and must still show.
                    false => {
                        self.fill(&outline, style.colour);
                        self.line(&outline, style.colour, 0.4, None);
                    }
                }
            }
            Mark::Level(level) => {
                let across = locate((1.0, *level)).map(|(_, y)| [(left, y), (right, y)]);
                self.line(across.as_ref().map_or(&[], |ends| &ends[..]), style.colour, CURVE, style.dash);
            }
            Mark::Disc(radius, centre, label) => {
                let Some(at) = locate(*centre) else { return };
                // Labelled discs stand a unit apart. Where that is too close, they shrink and lose their labels.
                let unit =
                    locate((1.0, 0.0)).zip(locate((0.0, 0.0))).map_or(0.0, |(one, zero)| one.0 - zero.0);
                let crowded = !label.is_empty() && unit < 2.0 * radius;
                let labelled = !label.is_empty() && !crowded;
                let inside = if style.hollow { PAPER } else { style.tint(if labelled { 0.62 } else { 0.2 }) };
                self.marker(at, style, if crowded { 0.3 * unit } else { *radius }, inside);
                if labelled {
                    self.text(label, at, HPos::Center, false);
                }
            }
            Mark::Rug(stretches) => {
                for ((from, _), (to, _)) in
                    stretches.iter().filter_map(|&(from, to)| locate((from, 1.0)).zip(locate((to, 1.0))))
                {
                    let (pad, top) = ((1.0 - (to - from)).max(0.0) / 2.0, bottom - 4.0);
                    self.fill(
                        &[
                            (from - pad, top),
                            (to + pad, top),
                            (to + pad, bottom - FRAME),
                            (from - pad, bottom - FRAME),
                        ],
                        style.colour,
                    );
                }
            }
        }
    }
}
