//! Places legends and panels on the page. A legend stands above its panels, so it covers no data.

use plotters::coord::CoordTranslate;
use plotters::coord::cartesian::Cartesian2d;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::IntoDrawingArea;
use plotters::style::text_anchor::HPos;

use super::axis::Ruler;
use super::backend::{Canvas, Svg, UNITS, units};
use super::chart::{Chart, Panel, Point, Scale};
use super::marks::Pen;
use super::text;
use super::theme::{FRAME, GRID, INK, LINE_HEIGHT};
use crate::{Error, Result};

const MARGIN: f64 = 3.0;
const GUTTER: f64 = 8.0;
const KEY_LENGTH: f64 = 22.0;

/// From this width on, panels stand two abreast.
const TWO_ABREAST: f64 = 370.0;

const MAX_PANELS: usize = 16;

/// The series, and the keys that explain their marks.
const MAX_LEGEND: usize = crate::limits::MAX_SERIES + 8;

/// The SVG of `charts`, `width` points wide.
pub fn draw(charts: &[Chart], width: f64) -> Result<String> {
    let count: usize = charts.iter().map(|chart| chart.panels.len()).sum();
    let series = charts.iter().map(|chart| chart.legend.len()).max().unwrap_or(0);
    if count > MAX_PANELS || series > MAX_LEGEND {
        let limits =
            format!("at most {MAX_PANELS} panels and {MAX_LEGEND} legend entries, not {count} and {series}");
        return Err(Error::Limit(format!("a figure holds {limits}; draw fewer cases at a time")));
    }
    let mut canvas = Canvas::default();
    let pen = Pen(Svg { canvas: &mut canvas, size: (units(width) as u32, 1 << 24) }.into_drawing_area());
    let (mut top, mut letters) = (MARGIN, 'a'..='z');
    for chart in charts {
        top += legend(&pen, chart, top, width);
        let abreast =
            if width >= TWO_ABREAST && chart.panels.len() > 1 && !chart.panels[0].wide { 2 } else { 1 };
        let cell = (width - 2.0 * MARGIN - GUTTER * (abreast - 1) as f64) / abreast as f64;
        let height =
            (0.66 * cell).min(if chart.panels[0].wide { 130.0 } else { 0.42 * width.max(TWO_ABREAST) });
        let uprights: Vec<Ruler> = chart.panels.iter().map(|panel| upright(panel, height)).collect();
        for (row, panels) in chart.panels.chunks(abreast).enumerate() {
            let titled = count > 1 || !panels[0].title.is_empty();
            top += if titled { LINE_HEIGHT + 2.0 } else { 5.0 };
            for (column, panel) in panels.iter().enumerate() {
                // Panels above one another share their left edge.
                let indent = uprights
                    .iter()
                    .skip(column)
                    .step_by(abreast)
                    .map(Ruler::widest_label)
                    .fold(0.0, f64::max);
                let start = MARGIN + column as f64 * (cell + GUTTER);
                let labels = if panel.y.scale == Scale::Hidden { 0.0 } else { LINE_HEIGHT + indent + 7.0 };
                let (left, right) = (start + labels, start + cell - 4.0);
                let letter = letters
                    .next()
                    .filter(|_| count > 1)
                    .map_or(String::new(), |letter| format!("({letter}) "));
                if titled {
                    pen.text(
                        &text::fitted(&(letter + &panel.title), right - left),
                        (left, top - 8.0),
                        HPos::Left,
                        false,
                    );
                }
                let frame = Frame { start, left, right, top, bottom: top + height };
                frame.draw(&pen, panel, &uprights[row * abreast + column]);
            }
            top += height
                + if panels.iter().all(|panel| panel.x.scale == Scale::Hidden) {
                    0.0
                } else {
                    2.0 * LINE_HEIGHT + 7.0
                };
        }
        top += MARGIN;
    }
    drop(pen);
    Ok(canvas.into_svg(width, top))
}

/// Gives its height.
fn legend(pen: &Pen, chart: &Chart, top: f64, width: f64) -> f64 {
    let (room, gap) = (width - 2.0 * MARGIN, 11.0);
    let labels: Vec<String> =
        chart.legend.iter().map(|(.., label)| text::fitted(label, room - KEY_LENGTH - 4.0)).collect();
    let widths: Vec<f64> = labels.iter().map(|label| KEY_LENGTH + 4.0 + text::width(label) + gap).collect();
    let columns = |count: usize| -> Vec<f64> {
        (0..count)
            .map(|column| widths.iter().skip(column).step_by(count).copied().fold(0.0, f64::max))
            .collect()
    };
    // The fewest rows that fit, and the fewest columns that give them.
    let by_rows = (1..=widths.len()).map(|rows| columns(widths.len().div_ceil(rows)));
    let Some(columns) =
        { by_rows }.find(|columns| columns.len() == 1 || columns.iter().sum::<f64>() - gap <= room)
    else {
        return 0.0;
    };
    let left = 0.5 * (width - columns.iter().sum::<f64>() + gap);
    for (index, ((key, style, _), label)) in chart.legend.iter().zip(&labels).enumerate() {
        let x = left + columns[..index % columns.len()].iter().sum::<f64>();
        let y = top + LINE_HEIGHT * ((index / columns.len()) as f64 + 0.5);
        pen.key(*key, *style, (x, y), KEY_LENGTH);
        pen.text(label, (x + KEY_LENGTH + 4.0, y), HPos::Left, false);
    }
    LINE_HEIGHT * labels.len().div_ceil(columns.len()) as f64 + 2.0
}

fn extent(panel: &Panel) -> impl Iterator<Item = Point> {
    panel.marks.iter().flat_map(|(mark, _)| mark.extent())
}

fn upright(panel: &Panel, height: f64) -> Ruler {
    Ruler::new(&panel.y, extent(panel).map(|point| point.1), height, |_| LINE_HEIGHT + 4.0)
}

/// A panel's edges on the page. Its labels reach left to `start`.
struct Frame {
    start: f64,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Frame {
    fn draw(&self, pen: &Pen, panel: &Panel, y: &Ruler) {
        let &Self { start, left, right, top, bottom } = self;
        let x = Ruler::new(&panel.x, extent(panel).map(|point| point.0), right - left, |label| {
            text::width(label) + 8.0
        });
        let pixels = (units(left)..units(right), units(bottom)..units(top));
        let plane = Cartesian2d::<RangedCoordf64, RangedCoordf64>::new(x.low..x.high, y.low..y.high, pixels);
        let page = |across: f64, up: f64| {
            let (across, down) = plane.translate(&(across.clamp(x.low, x.high), up.clamp(y.low, y.high)));
            (f64::from(across) / UNITS, f64::from(down) / UNITS)
        };
        let (across, down) = (|place: f64| page(place, y.low).0, |place: f64| page(x.low, place).1);

        x.major.iter().for_each(|&(place, _)| {
            pen.line(&[(across(place), top), (across(place), bottom)], GRID, FRAME, None)
        });
        y.major.iter().for_each(|&(place, _)| {
            pen.line(&[(left, down(place)), (right, down(place))], GRID, FRAME, None)
        });
        let locate = |point: Point| {
            let up = y.place(if y.scale == Scale::Log { point.1.max(0.0) } else { point.1 });
            (x.place(point.0).is_finite() && point.1.is_finite()).then(|| page(x.place(point.0), up))
        };
        panel.marks.iter().for_each(|(mark, style)| pen.mark(mark, *style, locate, [left, right, bottom]));
        if x.scale == Scale::Hidden {
            return;
        }

        pen.line(
            &[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)],
            INK,
            FRAME,
            None,
        );
        let ticks = |ruler: &Ruler| -> Vec<(f64, f64)> {
            ruler
                .major
                .iter()
                .map(|tick| (tick.0, 3.2))
                .chain(ruler.minor.iter().map(|&place| (place, 1.7)))
                .collect()
        };
        ticks(&x).into_iter().for_each(|(at, length)| {
            pen.line(&[(across(at), bottom), (across(at), bottom + length)], INK, FRAME, None)
        });
        ticks(y).into_iter().for_each(|(at, length)| {
            pen.line(&[(left, down(at)), (left - length, down(at))], INK, FRAME, None)
        });
        for (place, label) in &x.major {
            let inside = across(*place).min(right + 6.0 - 0.5 * text::width(label));
            pen.text(label, (inside, bottom + 11.0), HPos::Center, false);
        }
        y.major
            .iter()
            .for_each(|(place, label)| pen.text(label, (left - 5.0, down(*place)), HPos::Right, false));
        pen.text(
            &text::fitted(&x.label, right - left),
            (0.5 * (left + right), bottom + 11.0 + LINE_HEIGHT),
            HPos::Center,
            false,
        );
        pen.text(
            &text::fitted(&y.label, bottom - top + 20.0),
            (start + 0.5 * LINE_HEIGHT, 0.5 * (top + bottom)),
            HPos::Center,
            true,
        );
    }
}
