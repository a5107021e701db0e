//! Places the title, legends and panels on the page. Lengths are in points at the usual size of type; another
//! size lays out a page that is so much narrower, and enlarges it.

use super::axis::Ruler;
use super::chart::{Chart, Panel, Rows, SHARED, Scale};
use super::legend::{Frame, LegendBox, draw_inside};
use super::marks::{Sheet, TICK_ROOM};
use super::options::{Options, Placement};
use super::page::Page;
use super::size::POINTS_PER_MM;
use super::theme::{LINE_HEIGHT, TYPE_SIZE};
use super::typeset::{Fonts, Line};
use crate::error::refuse;
use crate::limits::MAX_PANELS;
use crate::{Error, Result};

const MARGIN: f64 = 3.0;
const GUTTER: f64 = 12.0;

/// From this width on, panels stand two abreast.
const TWO_ABREAST: f64 = 370.0;

/// The least width of a panel in a grid, with its labels.
const SMALL_PANEL: f64 = 115.0;

/// About what the ticks and the label left of a frame take.
const MIN_INDENT: f64 = 42.0;

/// A legend of more than two lines is worth moving into an empty corner.
const LARGE_LEGEND: f64 = 2.5 * LINE_HEIGHT;

/// Three ticks' labels need this.
const MIN_PANEL_HEIGHT: f64 = 36.0;

/// The most lines of a panel's title, or of an axis's label.
const MAX_LINES: usize = 4;

/// Gives the page, and whether a legend on it covers data. `notes` go below the panels.
pub fn draw(charts: &[Chart], notes: &str, options: &Options) -> Result<(Page, bool)> {
    let count: usize = charts.iter().map(|chart| chart.panels.len()).sum();
    if count > MAX_PANELS {
        let cause = format!("a figure holds at most {MAX_PANELS} panels, not {count}");
        return Err(Error::Limit(format!("{cause}; draw fewer cases at a time")));
    }
    let width = options.width.0 * POINTS_PER_MM * TYPE_SIZE / options.font_size;
    let is_large = |chart| {
        let shapes = LegendBox::shapes(chart, &options.fonts(), width - 2.0 * MARGIN).unwrap_or_default();
        shapes.first().is_some_and(|lowest| lowest.size().1 > LARGE_LEGEND)
    };
    if options.legend.is_none()
        && charts.iter().any(is_large)
        && let Ok((page, false)) = draw_with(Placement::Inside, charts, notes, options)
    {
        return Ok((page, false));
    }
    draw_with(options.legend.unwrap_or(Placement::Top), charts, notes, options)
}

fn draw_with(legend: Placement, charts: &[Chart], notes: &str, options: &Options) -> Result<(Page, bool)> {
    let (fonts, zoom) = (options.fonts(), options.font_size / TYPE_SIZE);
    let width = options.width.0 * POINTS_PER_MM / zoom;
    let is_alone = matches!(charts, [only] if only.panels.len() == 1);
    let mut letters = ('a'..).map(|letter| if is_alone { String::new() } else { format!("({letter})") });
    // An author who gives a title, or has no room for a legend, says it in other words.
    let is_headed = options.title.is_none()
        && !matches!(options.legend, Some(Placement::None | Placement::Inside))
        && notes.is_empty();
    let blocks = charts
        .iter()
        .map(|chart| Block::new(chart, (legend, is_headed), &mut letters, &fonts, width))
        .collect::<Result<Vec<_>>>()?;
    let title = fonts.wrap(&options.marked(options.title.as_deref().unwrap_or("")), width - 2.0 * MARGIN, 20);
    let notes = fonts.wrap(notes, width - 2.0 * MARGIN, 60);
    let mut top = MARGIN + spaced(lines(&title));

    let fixed = top + blocks.iter().map(Block::fixed_height).sum::<f64>() + spaced(lines(&notes));
    let natural: f64 = blocks.iter().map(Block::frames_height).sum();
    let least = blocks.iter().map(Block::least_stretch).fold(0.0, f64::max);
    let height =
        options.height.map_or(fixed + natural * least.max(1.0), |height| height.0 * POINTS_PER_MM / zoom);
    let stretch = (height - fixed) / natural;
    if options.height.is_some() && stretch < least {
        let least = ((fixed + least * natural) * zoom / POINTS_PER_MM).ceil();
        return refuse(format!("with its legend and labels, this figure is at least {least} mm high"));
    }

    let sheet = Sheet::new(Page {
        size: (width, height),
        zoom,
        grey: options.grey,
        fonts: fonts.clone(),
        items: vec![],
    });
    sheet.write(&title, (0.5 * width, MARGIN), 0.5);
    let mut hides_data = false;
    for block in &blocks {
        sheet.write(&block.heading, (0.5 * width, top), 0.5);
        top += lines(&block.heading);
        let (across, _) = block.outer.size();
        block.outer.draw(
            &sheet,
            if legend == Placement::Right {
                (width - MARGIN - across, top + LINE_HEIGHT)
            } else {
                (0.5 * (width - across), top)
            },
        );
        let frames = block.draw(&sheet, &fonts, top + block.above, block.height * stretch);
        if !block.inner.is_empty() {
            let too_large = || {
                Error::Argument(
                    "the legend is larger than any panel; put it on top, or make the figure larger".into(),
                )
            };
            hides_data |= draw_inside(&block.inner, &frames, &sheet).ok_or_else(too_large)?;
        }
        top += block.fixed_height() - lines(&block.heading) + block.frames_height() * stretch;
    }
    sheet.write(&notes, (MARGIN, top), 0.0);
    Ok((sheet.finish(), hides_data))
}

/// With a little room after it, unless it is nothing.
fn spaced(height: f64) -> f64 {
    if height > 0.0 { height + 3.0 } else { 0.0 }
}

fn lines(text: &[Line]) -> f64 {
    LINE_HEIGHT * text.len() as f64
}

fn widest(text: &[Line]) -> f64 {
    text.iter().map(|line| line.width).fold(0.0, f64::max)
}

/// A chart, with its text set.
struct Block<'a> {
    heading: Vec<Line>,
    /// The legend, if it is outside the panels, and the height that it takes above them.
    outer: LegendBox,
    above: f64,
    /// Its shapes, if it is inside.
    inner: Vec<LegendBox>,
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
    /// The names along its x axis, if they must run up the page.
    names: Vec<Line>,
    /// The height of its x axis's ticks and label.
    below: f64,
}

impl<'a> Block<'a> {
    fn new(
        chart: &'a Chart,
        (legend, is_headed): (Placement, bool),
        letters: impl Iterator<Item = String>,
        fonts: &Fonts,
        page: f64,
    ) -> Result<Self> {
        let mut room = page - 2.0 * MARGIN;
        let mut shapes = LegendBox::shapes(
            chart,
            fonts,
            match legend {
                Placement::Right => 0.45 * room,
                Placement::Inside => room - MIN_INDENT - 12.0,
                _ => room,
            },
        )?;
        let outer = match legend {
            Placement::Top => shapes.first().cloned(),
            // The narrowest that is no higher than a panel may be.
            Placement::Right => {
                shapes.iter().rfind(|shape| shape.size().1 < 0.6 * page).or(shapes.first()).cloned()
            }
            _ => None,
        };
        shapes.retain(|_| legend == Placement::Inside);
        let outer = outer.unwrap_or_default();
        let mut above = spaced(outer.size().1);
        if legend == Placement::Right && above > 0.0 {
            (room, above) = (room - outer.size().0 - 4.0, 0.0);
            if room < MIN_INDENT + 2.0 * MIN_PANEL_HEIGHT {
                return refuse(
                    "the figure is too narrow for a legend on its right; put it on top, or make the figure wider",
                );
            }
        }
        let abreast = match chart.rows {
            Rows::Grid(most) if room >= most as f64 * SMALL_PANEL => most,
            Rows::Grid(_) if room >= 2.0 * SMALL_PANEL => 2,
            Rows::Shared if page >= TWO_ABREAST && room >= 0.8 * TWO_ABREAST && chart.panels.len() > 1 => 2,
            _ => 1,
        }
        .min(chart.panels.len());
        let width = (room - 4.0 - GUTTER * (abreast - 1) as f64) / abreast as f64;
        let height =
            (0.67 * width).min(if chart.rows == Rows::Strips { 130.0 } else { 0.42 * page.max(TWO_ABREAST) });
        let cell = |(panel, letter): (&'a Panel, String)| {
            // The ruler may add a power of ten to the label, which is the same at any length.
            let label = fonts.wrap(&Ruler::across(panel, width, fonts).label, width, MAX_LINES);
            let mut names = Vec::from_iter(panel.x.names.iter().flat_map(|name| fonts.wrap(name, 120.0, 1)));
            if (widest(&names) + 6.0) * names.len() as f64 <= width - MIN_INDENT {
                names.clear();
            }
            let ticks = TICK_ROOM.max(widest(&names) + 7.0);
            let below = if panel.x.scale == Scale::Hidden { 0.0 } else { ticks + lines(&label) + 2.0 };
            let title = fonts.wrap(format!("{letter} {}", panel.title).trim(), width, MAX_LINES);
            Cell { panel, title, names, below }
        };
        let cells = chart.panels.iter().zip(letters).map(cell).collect();
        let shared = chart.legend.notes.iter().find(|note| is_headed && note.0 == SHARED);
        let heading = fonts.wrap(shared.map_or("", |note| &note.1), page - 2.0 * MARGIN, MAX_LINES);
        Ok(Self { heading, outer, above, inner: shapes, cells, abreast, width, height })
    }

    /// Each row's cells, and the room above and below their frames.
    fn rows(&self) -> impl Iterator<Item = (&[Cell<'a>], f64, f64)> {
        self.cells.chunks(self.abreast).map(|cells| {
            let above = cells.iter().map(|cell| lines(&cell.title) + 2.0).fold(5.0, f64::max);
            (cells, above, cells.iter().map(|cell| cell.below).fold(0.0, f64::max))
        })
    }

    fn fixed_height(&self) -> f64 {
        lines(&self.heading)
            + self.above
            + self.rows().map(|(_, above, below)| above + below).sum::<f64>()
            + MARGIN
    }

    fn frames_height(&self) -> f64 {
        self.height * self.rows().count() as f64
    }

    /// The least stretch of its frames that leaves room for their ticks, and for a legend beside them.
    fn least_stretch(&self) -> f64 {
        let legend = lines(&self.heading) + self.outer.size().1 + LINE_HEIGHT + MARGIN;
        let beside = (legend - self.fixed_height()) / self.frames_height();
        beside.max(MIN_PANEL_HEIGHT / self.height)
    }

    /// Gives the frames, if a legend is to go inside.
    fn draw(&self, sheet: &Sheet, fonts: &Fonts, mut top: f64, height: f64) -> Vec<Frame> {
        let mut frames = Vec::new();
        let uprights = Vec::from_iter(self.cells.iter().map(|cell| {
            let ruler = Ruler::upright(cell.panel, height);
            let label = fonts.wrap(&ruler.label, height + 16.0, MAX_LINES);
            let ticks = ruler.major.iter().map(|tick| fonts.width(&tick.1)).fold(0.0, f64::max);
            let indent = if ruler.scale == Scale::Hidden { 0.0 } else { lines(&label) + ticks + 9.5 };
            (ruler, label, indent)
        }));
        for (row, (cells, above, below)) in self.rows().enumerate() {
            top += above;
            // The panels of a short last row share its whole width.
            let width = (self.width + GUTTER) * self.abreast as f64 / cells.len() as f64 - GUTTER;
            for (column, Cell { panel, title, names, .. }) in cells.iter().enumerate() {
                let (y, y_label, own) = &uprights[row * self.abreast + column];
                // Framed panels above one another share their left edge.
                let shared = uprights.iter().skip(column).step_by(self.abreast).map(|upright| upright.2);
                let indent = if *own > 0.0 { shared.fold(0.0, f64::max).min(self.width - 30.0) } else { 0.0 };
                let start = MARGIN + column as f64 * (width + GUTTER);
                let (left, right) = (start + indent, start + width);
                let mut x = Ruler::across(panel, right - left, fonts);
                for ((at, label), name) in x.major.iter_mut().filter(|tick| !tick.1.is_empty()).zip(names) {
                    let middle = left + (right - left) * (*at - x.low) / (x.high - x.low);
                    sheet.write_upward(
                        std::slice::from_ref(name),
                        (middle - 0.5 * LINE_HEIGHT, top + height + 5.0),
                        1.0,
                    );
                    label.clear();
                }
                let x_label = fonts.wrap(&x.label, self.width, MAX_LINES);

                sheet.write(title, (left.min(right - widest(title)), top - lines(title) - 1.5), 0.0);
                let (corner, size) = ((left, top), (right - left, height));
                let marks = sheet.panel(corner, size, x, y.clone(), &panel.marks);
                frames.extend((!self.inner.is_empty()).then(|| Frame {
                    corner,
                    size,
                    ink: sheet.ink(marks),
                }));
                let middle = (0.5 * (left + right)).min(right - 0.5 * widest(&x_label));
                sheet.write(&x_label, (middle, top + height + TICK_ROOM.max(widest(names) + 7.0)), 0.5);
                sheet.write_upward(y_label, (start, top + 0.5 * height), 0.5);
            }
            top += height + below;
        }
        frames
    }
}
