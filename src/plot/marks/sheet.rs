//! The page while it is drawn on. Places are in points from its top left corner.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use plotters::coord::Shift;
use plotters::prelude::{ChartBuilder, Color, DrawingArea, IntoDrawingArea, Rectangle};

use super::plane::{INFALLIBLE, Plane, stroke};
use crate::plot::axis::Ruler;
use crate::plot::chart::{Mark, Point, Scale};
use crate::plot::page::{Backend, Item, Label, Page, UNITS, units};
use crate::plot::theme::{FRAME, GRID, INK, LINE_HEIGHT, PAPER, Style};
use crate::plot::typeset::Line;

/// The height of the ticks below a panel, with their labels.
pub const TICK_ROOM: f64 = 18.0;

/// The lengths of ticks with and without labels.
const MAJOR: f64 = 3.0;
const MINOR: f64 = 1.7;

pub struct Sheet {
    backend: Backend,
    area: DrawingArea<Backend, Shift>,
}

impl Sheet {
    pub fn new(page: Page) -> Self {
        let backend = Backend(Rc::new(RefCell::new(page)));
        Self { area: backend.clone().into_drawing_area(), backend }
    }

    pub fn finish(self) -> Page {
        drop(self.area);
        Rc::unwrap_or_clone(self.backend.0).into_inner()
    }

    /// Lines from `top` down, each with the share `before` of it left of `x`.
    pub fn write(&self, lines: &[Line], (x, top): Point, before: f64) {
        for (row, line) in lines.iter().enumerate() {
            let middle = top + LINE_HEIGHT * (row as f64 + 0.5);
            self.backend.write(line.clone(), (units(x), units(middle)), before, false);
        }
    }

    /// Lines that run up the page from `left` on, each with the share `before` of it below `y`.
    pub fn write_upward(&self, lines: &[Line], (left, y): Point, before: f64) {
        for (column, line) in lines.iter().enumerate() {
            let middle = left + LINE_HEIGHT * (column as f64 + 0.5);
            self.backend.write(line.clone(), (units(middle), units(y)), before, true);
        }
    }

    /// A coordinate system of `size` at `corner`. Its ticks may take the room left of it and below.
    pub fn plane(&self, corner: Point, size: Point, x: Ruler, y: Ruler) -> Plane<'_> {
        let (left, below) = (units(corner.0), if x.scale == Scale::Hidden { 0 } else { units(TICK_ROOM) });
        let area =
            self.area.clone().shrink((0, units(corner.1)), (left + units(size.0), units(size.1) + below));
        let mut builder = ChartBuilder::on(&area);
        let mut chart = builder
            .y_label_area_size(left)
            .x_label_area_size(below)
            .build_cartesian_2d(x.clone(), y.clone())
            .expect(INFALLIBLE);
        if x.scale != Scale::Hidden {
            let mut mesh = chart.configure_mesh();
            mesh.bold_line_style(stroke(GRID, FRAME)).axis_style(stroke(INK, FRAME));
            mesh.set_all_tick_mark_size(units(MAJOR)).draw().expect(INFALLIBLE);
        }
        Plane { area: chart.plotting_area().clone(), backend: &self.backend, size, x, y }
    }

    /// Paints over what is there.
    pub fn blank(&self, (left, top): Point, (width, height): Point) {
        let corners = [(left, top), (left + width, top + height)].map(|(x, y)| (units(x), units(y)));
        self.area.draw(&Rectangle::new(corners, PAPER.filled())).expect(INFALLIBLE);
    }

    /// Points along what these `items` of the page draw, about two points apart.
    pub fn ink(&self, items: Range<usize>) -> Vec<Point> {
        let point = |(x, y): (i32, i32)| (f64::from(x) / UNITS, f64::from(y) / UNITS);
        let along = |ends: &[(i32, i32)]| {
            let (a, b) = (point(ends[0]), point(ends[1]));
            let steps = (libm::hypot(b.0 - a.0, b.1 - a.1) / 2.0).ceil();
            (0..=steps as u32)
                .map(move |step| f64::from(step) / steps)
                .map(move |t| (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1)))
        };
        let mut ink = Vec::new();
        for item in &self.backend.0.borrow().items[items] {
            match item {
                Item::Path(points, _) => ink.extend(points.windows(2).flat_map(along)),
                Item::Circle(centre, ..) | Item::Text(Label { anchor: centre, .. }) => {
                    ink.push(point(*centre))
                }
            }
        }
        ink
    }

    /// Gives the items of the page that are its marks.
    pub fn panel(
        &self,
        corner: Point,
        size: Point,
        x: Ruler,
        y: Ruler,
        marks: &[(Mark, Style)],
    ) -> Range<usize> {
        let plane = self.plane(corner, size, x, y);
        let first = self.backend.0.borrow().items.len();
        marks.iter().for_each(|(mark, style)| plane.draw(mark, *style));
        let drawn = first..self.backend.0.borrow().items.len();
        let Plane { x, y, area, .. } = &plane;
        if x.scale != Scale::Hidden {
            area.draw(&Rectangle::new([(x.low, y.low), (x.high, y.high)], stroke(INK, FRAME)))
                .expect(INFALLIBLE);
            x.minor
                .iter()
                .for_each(|&at| plane.sign((at, y.low), &[(0.0, 0.0), (0.0, MINOR)], stroke(INK, FRAME)));
            y.minor
                .iter()
                .for_each(|&at| plane.sign((x.low, at), &[(0.0, 0.0), (-MINOR, 0.0)], stroke(INK, FRAME)));
        }
        drawn
    }
}
