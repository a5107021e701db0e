//! What an author may change in a figure.

use std::collections::BTreeMap;
use std::str::FromStr;

use super::font::Font;
use super::size::{Height, POINTS_PER_MM, Width};
use super::text;
use super::theme::TYPE_SIZE;
use super::typeset::Fonts;
use crate::error::{quoted, refuse};
use crate::names::named_variants;
use crate::{Error, Result, limits};

/// The longest title or label, in characters.
const MAX_TEXT: usize = 300;

/// The least width, in sizes of the type, that holds a panel beside its labels.
const MIN_EMS: f64 = 11.0;

/// The settings of a [`Figure`](super::Figure).
///
/// ```
/// use gwalk::plot::{Figure, Options};
///
/// let rows = gwalk::table::Table::read("law,budget,mu,mu_asymptotic\na,1,1,2\na,100,21,22\n".as_bytes())?;
/// let mut options = Options::default();
/// options.panels = vec!['a'];
/// options.title = Some("Mean job size".into());
/// options.x.limits = "1..1e3".parse()?;
/// assert!(Figure::with_options(&[rows], &options)?.svg().contains("Mean job size"));
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Two columns, by default.
    pub width: Width,
    /// By default, what the panels need.
    pub height: Option<Height>,
    /// How to draw a sweep. By default its rows decide.
    pub kind: Option<Kind>,
    /// The letters of the panels to keep, or none for all. Those that are kept get new letters.
    pub panels: Vec<char>,
    /// A line above the figure.
    pub title: Option<String>,
    /// The horizontal axis of every panel.
    pub x: AxisOptions,
    /// The vertical axis of every panel.
    pub y: AxisOptions,
    /// Old and new text for the legend. The old is an entry, a part of one between commas, or the first word
    /// of a note. An entry whose new text is empty is left out.
    pub labels: Vec<(String, String)>,
    /// From 5 to 24 points, by default 10. Lines and markers scale with it.
    pub font_size: f64,
    /// In place of Libertinus Serif, which still gives the characters that this lacks.
    pub font: Option<Font>,
    /// Greys alone.
    pub grey: bool,
    /// Reads `*italic*`, `_{subscript}`, `^{superscript}` and `√{radicand}` in the title and labels. A
    /// backslash then makes the next character plain.
    pub markup: bool,
    /// Sets the [caption](super::Figure::caption) below the panels.
    pub notes: bool,
    /// Where the legend goes. By default it is on top, unless it is large and a panel has an empty corner for
    /// it.
    pub legend: Option<Placement>,
    /// The title of every panel.
    pub panel_title: Option<String>,
    /// Settings for one panel, by the letter that it has when all are kept. They go before those for every
    /// panel.
    pub by_panel: BTreeMap<char, PanelOptions>,
    /// The most columns of a histogram, up to 1,000. By default their width is Scott's.
    pub bins: Option<u64>,
    /// The dots an inch of a PNG, from 30 to 2,400; by default 300.
    pub dpi: f64,
}

/// The settings of one panel.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PanelOptions {
    /// The line above it, after its letter.
    pub title: Option<String>,
    /// Its horizontal axis.
    pub x: AxisOptions,
    /// Its vertical axis.
    pub y: AxisOptions,
}

/// A place for the legend.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Above the panels, in columns.
    Top,
    /// Beside them.
    Right,
    /// In the corner of a panel where it covers least.
    Inside,
    /// It is left out.
    None,
}

named_variants!(Placement, "a place for the legend": Top Right Inside None);

impl Default for Options {
    fn default() -> Self {
        Self {
            width: Width::TWO_COLUMNS,
            height: None,
            kind: None,
            panels: Vec::new(),
            title: None,
            x: AxisOptions::default(),
            y: AxisOptions::default(),
            labels: Vec::new(),
            font_size: TYPE_SIZE,
            font: None,
            grey: false,
            markup: false,
            notes: false,
            legend: None,
            panel_title: None,
            by_panel: BTreeMap::new(),
            bins: None,
            dpi: 300.0,
        }
    }
}

impl Options {
    /// Refuses what no table could be drawn with, so that a program can ask before it makes the rows.
    pub fn check(&self) -> Result<()> {
        let size = self.font_size;
        if !(5.0..=24.0).contains(&size) {
            return refuse(format!("type can be 5 to 24 pt, not {size} pt"));
        }
        if self.width.0 * POINTS_PER_MM < MIN_EMS * size {
            let least = (MIN_EMS * size / POINTS_PER_MM).ceil();
            return refuse(format!("type of {size} pt needs a figure at least {least} mm wide"));
        }
        if !(30.0..=2400.0).contains(&self.dpi) {
            return refuse(format!("a PNG can have 30 to 2400 dots an inch, not {}", self.dpi));
        }
        limits::check("the number of bins", self.bins.unwrap_or(1), 1000)?;
        if let Some(other) =
            self.panels.iter().chain(self.by_panel.keys()).find(|letter| !letter.is_ascii_alphabetic())
        {
            return refuse(format!("{} is not a panel; they are a, b, …", quoted(&other.to_string())));
        }
        let fonts = self.fonts();
        let of_panels =
            self.by_panel.values().flat_map(|panel| [&panel.title, &panel.x.label, &panel.y.label]);
        let texts =
            [&self.title, &self.panel_title, &self.x.label, &self.y.label].into_iter().chain(of_panels);
        for own in texts.flatten().chain(self.labels.iter().map(|label| &label.1)) {
            if own.chars().count() > MAX_TEXT {
                return refuse(format!(
                    "a title or label can have {MAX_TEXT} characters, and {} has more",
                    quoted(own)
                ));
            }
            if let Some(c) = fonts.lacks(&self.marked(own)) {
                return refuse(format!(
                    "the font has no {c:?}, which is in {}; give a font that has",
                    quoted(own)
                ));
            }
            if !text::is_balanced(&self.marked(own)) {
                return refuse(format!("the markup in {} leaves a * or a brace unmatched", quoted(own)));
            }
        }
        Ok(())
    }

    /// The author's text as markup.
    pub(super) fn marked(&self, own: &str) -> String {
        if self.markup { own.into() } else { text::literal(own) }
    }

    pub(super) fn fonts(&self) -> Fonts {
        Fonts::new(self.font.clone())
    }
}

/// The settings of an axis. What is left out is the figure's own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AxisOptions {
    /// Its label.
    pub label: Option<String>,
    /// Its ends. Marks beyond them are clipped.
    pub limits: Limits,
    /// Its scale.
    pub scale: Option<AxisScale>,
}

impl AxisOptions {
    /// With `common` for what is left out.
    pub(super) fn or(&self, common: &Self) -> Self {
        Self {
            label: self.label.clone().or(common.label.clone()),
            limits: if self.limits == Limits::default() { common.limits } else { self.limits },
            scale: self.scale.or(common.scale),
        }
    }
}

/// The ends of an axis. The data decide one that is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    pub(super) low: Option<f64>,
    pub(super) high: Option<f64>,
}

impl Limits {
    /// They lie within ±10¹⁰⁰, and ascend by more than a part in 10⁸.
    pub fn new(low: Option<f64>, high: Option<f64>) -> Result<Self> {
        let is_usable = |end: &f64| *end == 0.0 || (1e-100..=1e100).contains(&end.abs());
        if let Some(end) = low.into_iter().chain(high).find(|end| !is_usable(end)) {
            return Err(Error::Argument(format!(
                "a limit must be 0, or from 1e-100 to 1e100 in size, not {end:e}"
            )));
        }
        match low.zip(high) {
            Some((low, high)) if high - low <= 1e-8 * low.abs().max(high.abs()) => Err(Error::Argument(
                format!("the lower limit {low:?} must be clearly below the upper, {high:?}"),
            )),
            _ => Ok(Self { low, high }),
        }
    }

    /// False of NaN only if there is a limit.
    pub(super) fn admit(self, value: f64) -> bool {
        self.low.is_none_or(|low| value >= low) && self.high.is_none_or(|high| value <= high)
    }
}

/// `A..B`, `A..` or `..B`.
impl FromStr for Limits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let fault = || {
            Error::Argument(format!(
                "{} is not a range; use A..B, such as 10..1e4, or A.. or ..B",
                quoted(text)
            ))
        };
        let (low, high) = text.split_once("..").filter(|_| !text.contains("...")).ok_or_else(fault)?;
        let end = |end: &str| Some(end.trim()).filter(|end| !end.is_empty()).map(str::parse).transpose();
        Self::new(end(low).map_err(|_| fault())?, end(high).map_err(|_| fault())?)
    }
}

/// The scale of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AxisScale {
    /// Equal differences are equally long.
    Linear,
    /// Equal ratios are.
    Log,
}

named_variants!(AxisScale, "a scale": Log Linear);

/// A way to draw a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Against b.
    Restarts,
    /// Against n.
    Convergence,
    /// Over its replicates.
    Distribution,
    /// Against b/n, with the exact mean.
    Finite,
}

named_variants!(Kind, "a kind of figure": Restarts Convergence Distribution Finite);
