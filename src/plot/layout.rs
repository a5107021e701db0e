//! Places the title, legends and panels on the page. Lengths are in points at the usual size of type; another size
//! lays out a page that is so much narrower, and enlarges it.

use super::axis::Ruler;
use super::chart::{Chart, Panel, Rows, Scale};
use super::legend::LegendBox;
use super::marks::{Sheet, TICK_ROOM};
use super::options::Options;
use super::page::Page;
use super::size::POINTS_PER_MM;
use super::theme::{LINE_HEIGHT, TYPE_SIZE};
use super::typeset::{Fonts, Line};
use crate::limits::MAX_PANELS;
use crate::{Error, Result};

const MARGIN: f64 = 3.0;
const GUTTER: f64 = 12.0;

/// From this width on, panels stand two abreast.
const TWO_ABREAST: f64 = 370.0;

/// Three ticks' labels need this.
const MIN_PANEL_HEIGHT: f64 = 36.0;

/// The most lines of a panel's title, or of an axis's label.
const MAX_LINES: usize = 4;

pub fn draw(charts: &[Chart], options: &Options) -> Result<Page> {
    let count: usize = charts.iter().map(|chart| chart.panels.len()).sum();
    if count > MAX_PANELS {
        let cause = format!("a figure holds at most {MAX_PANELS} panels, not {count}");
        return Err(Error::Limit(format!("{cause}; draw fewer cases at a time")));
    }
    let (fonts, zoom) = (options.fonts(), options.font_size / TYPE_SIZE);
    let width = options.width.0 * POINTS_PER_MM / zoom;
    let mut letters = ('a'..).map(|letter| if count > 1 { format!("({letter})") } else { String::new() });
    let mut blocks = Vec::new();
    for chart in charts {
        blocks.push(Block::new(
            chart,
            &Vec::from_iter(letters.by_ref().take(chart.panels.len())),
            &fonts,
            width,
        )?);
    }
    let title = fonts.wrap(&options.marked(options.title.as_deref().unwrap_or("")), width - 2.0 * MARGIN, 20);
    let mut top = MARGIN + if title.is_empty() { 0.0 } else { lines(&title) + 3.0 };

    let fixed = top + blocks.iter().map(Block::fixed_height).sum::<f64>();
    let natural: f64 = blocks.iter().map(|block| block.height * block.rows().count() as f64).sum();
    let height = options.height.map_or(fixed + natural, |height| height.0 * POINTS_PER_MM / zoom);
    let stretch = (height - fixed) / natural;
    let least = blocks.iter().map(|block| MIN_PANEL_HEIGHT / block.height).fold(0.0, f64::max);
    if stretch < least {
        let least = ((fixed + least * natural) * zoom / POINTS_PER_MM).ceil();
        return Err(Error::Argument(format!(
            "with its legend and labels, this figure is at least {least} mm high"
        )));
    }

    let sheet = Sheet::new(Page {
        size: (width, height),
        zoom,
        grey: options.grey,
        fonts: fonts.clone(),
        items: vec![],
    });
    sheet.write(&title, (0.5 * width, MARGIN), 0.5);
    for block in &blocks {
        block.legend.draw(&sheet, 0.5 * width, top);
        top = block.draw(&sheet, &fonts, top + block.legend.height(), block.height * stretch);
    }
    Ok(sheet.finish())
}

fn lines(text: &[Line]) -> f64 {
    LINE_HEIGHT * text.len() as f64
}

fn widest(text: &[Line]) -> f64 {
    text.iter().map(|line| line.width).fold(0.0, f64::max)
}

/// A chart, with its text set.
struct Block<'a> {
    legend: LegendBox,
    cells: Vec<Cell<'a>>,
    abreast: usize,
    /// Of a panel with its labels.
    width: f64,
    /// Of a panel's frame, unless the figure is stretched.
    height: f64,
}

struct Cell<'a> {
    panel: &'a Panel,
    title: Vec<Line>,
    /// The height of its x axis's ticks and label.
    below: f64,
}

impl<'a> Block<'a> {
    fn new(chart: &'a Chart, letters: &[String], fonts: &Fonts, page: f64) -> Result<Self> {
        let abreast =
            if page >= TWO_ABREAST && chart.panels.len() > 1 && chart.rows == Rows::Shared { 2 } else { 1 };
        let width = (page - 2.0 * MARGIN - 4.0 - GUTTER * (abreast - 1) as f64) / abreast as f64;
        let height =
            (0.67 * width).min(if chart.rows == Rows::Strips { 130.0 } else { 0.42 * page.max(TWO_ABREAST) });
        let cell = |(panel, letter): (&'a Panel, &String)| {
            // The ruler may add a power of ten to the label, which is the same at any length.
            let label = fonts.wrap(&Ruler::across(panel, width, fonts).label, width, MAX_LINES);
            let below = if panel.x.scale == Scale::Hidden { 0.0 } else { TICK_ROOM + lines(&label) + 2.0 };
            Cell {
                panel,
                title: fonts.wrap(format!("{letter} {}", panel.title).trim(), width, MAX_LINES),
                below,
            }
        };
        let cells = chart.panels.iter().zip(letters).map(cell).collect();
        Ok(Self {
            legend: LegendBox::new(chart, letters, fonts, page - 2.0 * MARGIN)?,
            cells,
            abreast,
            width,
            height,
        })
    }

    /// Each row's cells, and the room above and below their frames.
    fn rows(&self) -> impl Iterator<Item = (&[Cell<'a>], f64, f64)> {
        self.cells.chunks(self.abreast).map(|cells| {
            let above = cells.iter().map(|cell| lines(&cell.title) + 2.0).fold(5.0, f64::max);
            (cells, above, cells.iter().map(|cell| cell.below).fold(0.0, f64::max))
        })
    }

    fn fixed_height(&self) -> f64 {
        self.legend.height() + self.rows().map(|(_, above, below)| above + below).sum::<f64>() + MARGIN
    }

    /// Gives its lower edge.
    fn draw(&self, sheet: &Sheet, fonts: &Fonts, mut top: f64, height: f64) -> f64 {
        let uprights = Vec::from_iter(self.cells.iter().map(|cell| {
            let ruler = Ruler::upright(cell.panel, height);
            let label = fonts.wrap(&ruler.label, height + 16.0, MAX_LINES);
            let ticks = ruler.major.iter().map(|tick| fonts.width(&tick.1)).fold(0.0, f64::max);
            let indent = if ruler.scale == Scale::Hidden { 0.0 } else { lines(&label) + ticks + 8.5 };
            (ruler, label, indent)
        }));
        for (row, (cells, above, below)) in self.rows().enumerate() {
            top += above;
            for (column, Cell { panel, title, .. }) in cells.iter().enumerate() {
                let (y, y_label, own) = &uprights[row * self.abreast + column];
                // Framed panels above one another share their left edge.
                let shared = uprights.iter().skip(column).step_by(self.abreast).map(|upright| upright.2);
                let indent = if *own > 0.0 { shared.fold(0.0, f64::max).min(self.width - 30.0) } else { 0.0 };
                let start = MARGIN + column as f64 * (self.width + GUTTER);
                let (left, right) = (start + indent, start + self.width);
                let x = Ruler::across(panel, right - left, fonts);
                let x_label = fonts.wrap(&x.label, self.width, MAX_LINES);

                sheet.write(title, (left.min(right - widest(title)), top - lines(title) - 1.5), 0.0);
                sheet.panel((left, top), (right - left, height), x, y.clone(), &panel.marks);
                let middle = (0.5 * (left + right)).min(right - 0.5 * widest(&x_label));
                sheet.write(&x_label, (middle, top + height + TICK_ROOM), 0.5);
                sheet.write_upward(y_label, (start, top + 0.5 * height));
            }
            top += height + below;
        }
        top + MARGIN
    }
}
