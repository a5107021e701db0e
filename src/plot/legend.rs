//! A chart's legend: a grid of keys with their labels.

use super::axis::Ruler;
use super::chart::{Chart, Key, Mark, Point};
use super::marks::Sheet;
use super::theme::{LINE_HEIGHT, Style};
use super::typeset::{Fonts, Line};
use crate::limits::MAX_SERIES;
use crate::{Error, Result};

/// The length of a key and the gap between columns: as usual, in a legend of many entries, and on a narrow page.
const ROOMY: (f64, f64) = (22.0, 11.0);
const TIGHT: (f64, f64) = (14.0, 8.0);
const NARROW: (f64, f64) = (10.0, 4.0);
const MANY: usize = 7;

/// Between a key and its label.
const SPACE: f64 = 3.5;

/// The series, and the keys that explain their marks.
const MAX_ENTRIES: usize = MAX_SERIES + 12;

type Entry = (Key, Style, Vec<Line>);

#[derive(Clone, Default)]
pub struct LegendBox {
    entries: Vec<Entry>,
    key_length: f64,
    gap: f64,
    /// Their widths, each with its gap.
    columns: Vec<f64>,
}

impl LegendBox {
    /// Each way to set it no wider than `room`, from the lowest to the one of a single column.
    pub fn shapes(chart: &Chart, fonts: &Fonts, room: f64) -> Result<Vec<Self>> {
        let mut legend = chart.legend.clone();
        for (key, style, label) in chart.panels.iter().flat_map(|panel| &panel.legend.entries) {
            legend.explain(*key, *style, label);
        }
        let count = legend.entries.len();
        if count > MAX_ENTRIES {
            let cause = format!("a legend holds at most {MAX_ENTRIES} entries, not {count}");
            return Err(Error::Limit(format!("{cause}; draw fewer cases at a time")));
        }
        let (key_length, gap) = match room {
            ..150.0 => NARROW,
            _ if count >= MANY => TIGHT,
            _ => ROOMY,
        };
        let indent = key_length + SPACE;
        let wrapped =
            |(key, style, label): (Key, Style, String)| (key, style, fonts.wrap(&label, room - indent, 4));
        let entries = Vec::from_iter(legend.entries.into_iter().map(wrapped));
        let shape = |abreast: usize| {
            let widest = |column| {
                let lines = entries.iter().skip(column).step_by(abreast).flat_map(|entry| &entry.2);
                indent + lines.map(|line| line.width).fold(0.0, f64::max) + gap
            };
            Self { entries: entries.clone(), key_length, gap, columns: (0..abreast).map(widest).collect() }
        };
        // For each number of rows, the fewest columns that give them.
        let mut abreast = Vec::from_iter((1..=count).map(|rows| count.div_ceil(rows)));
        abreast.dedup();
        let fits = |shape: &Self| shape.columns.len() == 1 || shape.size().0 <= room;
        Ok(abreast.into_iter().map(shape).filter(fits).collect())
    }

    fn rows(&self) -> impl Iterator<Item = (&[Entry], f64)> {
        let height = |row: &[Entry]| row.iter().map(|entry| entry.2.len()).max().unwrap_or(0);
        self.entries.chunks(self.columns.len().max(1)).map(move |row| (row, LINE_HEIGHT * height(row) as f64))
    }

    pub fn size(&self) -> Point {
        (self.columns.iter().sum::<f64>() - self.gap, self.rows().map(|row| row.1).sum())
    }

    pub fn draw(&self, sheet: &Sheet, (start, mut top): Point) {
        for (row, height) in self.rows() {
            let mut left = start;
            for ((key, style, lines), width) in row.iter().zip(&self.columns) {
                let plane =
                    sheet.plane((left, top), (self.key_length, LINE_HEIGHT), Ruler::unit(), Ruler::unit());
                sample(*key).iter().for_each(|mark| plane.draw(mark, *style));
                sheet.write(lines, (left + self.key_length + SPACE, top), 0.0);
                left += width;
            }
            top += height;
        }
    }
}

/// A panel that has been drawn.
pub struct Frame {
    pub corner: Point,
    pub size: Point,
    /// Points along all its marks.
    pub ink: Vec<Point>,
}

/// Draws one of the `shapes` at the edge of one of the `frames`, where it covers least. Says whether it
/// covers anything, and is None if it fits nowhere.
pub fn draw_inside(shapes: &[LegendBox], frames: &[Frame], sheet: &Sheet) -> Option<bool> {
    const MARGIN: f64 = 4.0;
    const CORNERS: [Point; 6] = [(1.0, 0.0), (0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.5), (0.0, 0.5)];
    let mut places = Vec::new();
    for (frame, shape) in frames.iter().flat_map(|frame| shapes.iter().rev().map(move |shape| (frame, shape)))
    {
        let (width, height) = shape.size();
        let spare = (frame.size.0 - 2.0 * MARGIN - width, frame.size.1 - 2.0 * MARGIN - height);
        for (across, down) in CORNERS.into_iter().filter(|_| spare.0 >= 0.0 && spare.1 >= 0.0) {
            let (left, top) =
                (frame.corner.0 + MARGIN + across * spare.0, frame.corner.1 + MARGIN + down * spare.1);
            let is_near =
                |at: f64, start: f64, length: f64| (start - MARGIN..start + length + MARGIN).contains(&at);
            let covered =
                frame.ink.iter().filter(|(x, y)| is_near(*x, left, width) && is_near(*y, top, height));
            places.push((covered.count(), shape, (left, top)));
        }
    }
    let (covered, shape, corner) = places.into_iter().min_by_key(|place| place.0)?;
    sheet.blank((corner.0 - 2.0, corner.1 - 1.0), (shape.size().0 + 4.0, shape.size().1 + 2.0));
    shape.draw(sheet, corner);
    Some(covered > 0)
}

/// In the unit square. Without a line, a marker stands close to its label.
fn sample(key: Key) -> Vec<Mark> {
    match key {
        Key::Line => vec![Mark::Level(0.5)],
        Key::Marker => vec![Mark::Markers(vec![(0.85, 0.5)])],
        Key::Both => vec![Mark::Level(0.5), Mark::Markers(vec![(0.5, 0.5)])],
        Key::Band => vec![Mark::Band(vec![(0.0, 0.25, 0.75), (1.0, 0.25, 0.75)])],
        Key::Ring => vec![Mark::Ring((0.75, 0.5))],
    }
}
