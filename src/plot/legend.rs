//! A chart's legend: a grid of keys, and notes below it. It stands above the panels, so it covers no data.

use super::axis::Ruler;
use super::chart::{Chart, Key, Mark};
use super::marks::Sheet;
use super::theme::{LINE_HEIGHT, Style};
use super::typeset::{Fonts, Line};
use crate::limits::MAX_SERIES;
use crate::{Error, Result};

const KEY_LENGTH: f64 = 22.0;
const INDENT: f64 = KEY_LENGTH + 4.0;
const GAP: f64 = 11.0;

/// The series, and the keys that explain their marks.
const MAX_ENTRIES: usize = MAX_SERIES + 12;

type Entry = (Key, Style, Vec<Line>);

pub struct LegendBox {
    entries: Vec<Entry>,
    /// Their widths, each with its gap.
    columns: Vec<f64>,
    notes: Vec<Line>,
}

impl LegendBox {
    /// `letters` names the chart's panels.
    pub fn new(chart: &Chart, letters: &[String], fonts: &Fonts, room: f64) -> Result<Self> {
        let mut legend = chart.legend.clone();
        let mut notes =
            Vec::from_iter(legend.notes.iter().map(|(marks, meaning)| format!("{marks}: {meaning}.")));
        for panel in &chart.panels {
            panel.legend.entries.iter().for_each(|(key, style, label)| legend.explain(*key, *style, label));
            for note @ (marks, meaning) in &panel.legend.notes {
                let sharing =
                    chart.panels.iter().zip(letters).filter(|(other, _)| other.legend.notes.contains(note));
                let sharing = Vec::from_iter(sharing.map(|(_, letter)| letter.as_str()));
                let place = if sharing.len() == letters.len() {
                    String::new()
                } else {
                    format!(" in {}", sharing.join(", "))
                };
                let sentence = format!("{marks}{place}: {meaning}.");
                notes.extend((!notes.contains(&sentence)).then_some(sentence));
            }
        }
        let count = legend.entries.len();
        if count > MAX_ENTRIES {
            let cause = format!("a legend holds at most {MAX_ENTRIES} entries, not {count}");
            return Err(Error::Limit(format!("{cause}; draw fewer cases at a time")));
        }
        let wrapped =
            |(key, style, label): (Key, Style, String)| (key, style, fonts.wrap(&label, room - INDENT, 4));
        let entries = Vec::from_iter(legend.entries.into_iter().map(wrapped));
        let width = |lines: &[Line]| INDENT + lines.iter().map(|line| line.width).fold(0.0, f64::max) + GAP;
        let columns = |abreast: usize| {
            let widest = |column| {
                entries.iter().skip(column).step_by(abreast).map(|entry| width(&entry.2)).fold(0.0, f64::max)
            };
            Vec::from_iter((0..abreast).map(widest))
        };
        // The fewest rows that fit, and the fewest columns that give them.
        let mut by_rows = (1..=count).map(|rows| columns(count.div_ceil(rows)));
        let columns = by_rows.find(|columns| columns.len() == 1 || columns.iter().sum::<f64>() - GAP <= room);
        Ok(Self {
            columns: columns.unwrap_or(vec![0.0]),
            entries,
            notes: fonts.wrap(&notes.join(" "), room, 20),
        })
    }

    fn rows(&self) -> impl Iterator<Item = (&[Entry], f64)> {
        let height = |row: &[Entry]| row.iter().map(|entry| entry.2.len()).max().unwrap_or(0);
        self.entries.chunks(self.columns.len()).map(move |row| (row, LINE_HEIGHT * height(row) as f64))
    }

    pub fn height(&self) -> f64 {
        let height = self.rows().map(|row| row.1).sum::<f64>() + LINE_HEIGHT * self.notes.len() as f64;
        if height > 0.0 { height + 3.0 } else { 0.0 }
    }

    pub fn draw(&self, sheet: &Sheet, middle: f64, mut top: f64) {
        for (row, height) in self.rows() {
            let mut left = middle - 0.5 * (self.columns.iter().sum::<f64>() - GAP);
            for ((key, style, lines), width) in row.iter().zip(&self.columns) {
                let plane = sheet.plane((left, top), (KEY_LENGTH, LINE_HEIGHT), Ruler::unit(), Ruler::unit());
                sample(*key).iter().for_each(|mark| plane.draw(mark, *style));
                sheet.write(lines, (left + INDENT, top), 0.0);
                left += width;
            }
            top += height;
        }
        sheet.write(&self.notes, (middle, top + 1.0), 0.5);
    }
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
