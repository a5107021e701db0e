//! Applies an author's options to charts, and sees that their legends still tell the truth.

use super::chart::{Axis, Chart, Key, Mark, Panel, Scale, panels};
use super::clip::Window;
use super::dodge::dodge;
use super::labels::relabel;
use super::options::{AxisOptions, AxisScale, Limits, Options, PanelOptions};
use super::theme::Style;
use crate::error::refuse;
use crate::{Error, Result};

pub fn amended(mut charts: Vec<Chart>, options: &Options) -> Result<Vec<Chart>> {
    let letters = Vec::from_iter(('a'..).take(panels(&mut charts).count()));
    let options = &with_plain_labels(options, &letters);
    let kept = select(&mut charts, &letters, options)?;
    if options.bins.is_some()
        && !panels(&mut charts).flat_map(|panel| &panel.marks).any(|mark| matches!(mark.0, Mark::Columns(_)))
    {
        return refuse("this figure has no histogram, and so no bins");
    }
    relabel(&mut charts, options)?;
    let (mut empty, mut framed) = (Vec::new(), 0);
    for (panel, letter) in panels(&mut charts).zip(kept) {
        let own = options.by_panel.get(&letter).cloned().unwrap_or_default();
        if let Some(title) = own.title.as_ref().or(options.panel_title.as_ref()) {
            panel.title = options.marked(title);
        }
        if panel.x.scale != Scale::Hidden {
            let had_data = shows_data(panel);
            let (across, up): (Vec<f64>, Vec<f64>) = panel.extent().unzip();
            adjust(&mut panel.x, "x", &own.x.or(&options.x), options, across.iter().any(|&x| x <= 0.0))?;
            adjust(&mut panel.y, "y", &own.y.or(&options.y), options, up.iter().any(|&y| y < 0.0))?;
            place_zeros(panel);
            dodge(panel);
            framed += 1;
            empty.extend((had_data && !shows_data(panel)).then_some(letter));
        }
    }
    if framed > 0 && empty.len() == framed {
        return refuse("nothing is drawn within the limits of the axes");
    }
    let hint = if options.by_panel.is_empty() {
        "; a limit for one panel starts with its letter, as in b:0.8..1.2"
    } else {
        ""
    };
    let warning = |letter| format!("panel ({letter}) is empty within the limits of its axes{hint}");
    charts[0].warnings.extend(empty.into_iter().map(warning));
    Ok(charts)
}

/// A label such as `n:size` is plain text in a figure that has no panel n.
fn with_plain_labels(options: &Options, letters: &[char]) -> Options {
    let mut options = options.clone();
    let Options { by_panel, x, y, .. } = &mut options;
    by_panel.retain(|letter, PanelOptions { title, x: own_x, y: own_y }| {
        if letters.contains(letter) {
            return true;
        }
        for (common, own) in [(&mut *x, &mut *own_x), (&mut *y, &mut *own_y)] {
            common.label = own.label.take().map(|label| format!("{letter}:{label}")).or(common.label.take());
        }
        title.is_some()
            || [own_x, own_y].iter().any(|own| own.scale.is_some() || own.limits != Limits::default())
    });
    options
}

/// Keeps the panels that are asked for, and gives their letters.
fn select(charts: &mut Vec<Chart>, letters: &[char], options: &Options) -> Result<Vec<char>> {
    let wanted = Vec::from_iter(options.panels.iter().map(char::to_ascii_lowercase));
    if let Some(letter) =
        wanted.iter().chain(options.by_panel.keys()).find(|letter| !letters.contains(letter))
    {
        let has = if let [_, .., last] = letters { format!("a to {last}") } else { "only a".into() };
        return refuse(format!("this figure has no panel {letter}; it has {has}"));
    }
    let is_kept = |letter: &char| wanted.is_empty() || wanted.contains(letter);
    if let Some(letter) = options.by_panel.keys().find(|letter| !is_kept(letter)) {
        return refuse(format!(
            "panel {letter} has a setting, but is not kept; name each by the letter that it has among all"
        ));
    }
    let mut each = letters.iter();
    charts.iter_mut().for_each(|chart| chart.panels.retain(|_| each.next().is_some_and(is_kept)));
    charts.retain(|chart| !chart.panels.is_empty());
    Ok(letters.iter().copied().filter(is_kept).collect())
}

/// `beyond_log` says that a log axis would lose some of the marks.
fn adjust(axis: &mut Axis, name: &str, own: &AxisOptions, options: &Options, beyond_log: bool) -> Result<()> {
    let was = axis.scale;
    axis.limits = own.limits;
    axis.scale = match own.scale {
        Some(AxisScale::Log) => Scale::Log,
        Some(AxisScale::Linear) if was == Scale::Log => Scale::Linear,
        _ => was,
    };
    if let Some(label) = &own.label {
        axis.label = options.marked(label);
    }
    let Limits { low, high } = own.limits;
    let cause = match axis.scale {
        Scale::Log if low.or(high).is_some_and(|end| end <= 0.0) => {
            "is logarithmic, so its limits must be above 0"
        }
        Scale::Log if was != Scale::Log && beyond_log && low.is_none() => {
            "has values that a log scale cannot show; give it a lower limit, which cuts them off"
        }
        _ => return Ok(()),
    };
    Err(Error::Argument(format!("the {name} axis {cause}")))
}

/// Whether anything but a line of reference lies within the limits of the axes.
fn shows_data(panel: &Panel) -> bool {
    let [x, y] = [panel.x.limits, panel.y.limits];
    let [low, high] = [
        [x.low, y.low].map(|end| end.unwrap_or(f64::MIN)),
        [x.high, y.high].map(|end| end.unwrap_or(f64::MAX)),
    ];
    let window = Window { low: low.into(), high: high.into() };
    let crosses = |points: &[_]| window.line(points).iter().any(|piece| !piece.is_empty());
    panel.marks.iter().any(|(mark, _)| match mark {
        Mark::Level(_) => false,
        Mark::Floor(_) | Mark::Rug(_) => mark.extent().iter().any(|point| x.admit(point.0)),
        Mark::Markers(points) => points.iter().any(|&point| window.holds(point)),
        Mark::ErrorBars(_) => mark.extent().chunks(2).any(crosses),
        _ => crosses(&mark.extent()),
    })
}

/// A zero is a marker at 0 if the axis comes near that. If not, it is a sign at the lower edge, unless the
/// author has cut the axis off above 0.
fn place_zeros(panel: &mut Panel) {
    let is_log = panel.y.scale == Scale::Log;
    let ends =
        panel.extent().fold((f64::MAX, 0.0), |(low, high): (f64, f64), (_, y)| (low.min(y), high.max(y)));
    let shows_zero = !is_log && (panel.y.limits.low.is_some() || ends.0 < 0.5 * ends.1 || ends.0 > ends.1);
    let mut floors = Vec::new();
    for (mark, style) in &mut panel.marks {
        match mark {
            Mark::Floor(places) if shows_zero => {
                *mark = Mark::Markers(places.iter().map(|&x| (x, 0.0)).collect())
            }
            Mark::Markers(points) if is_log => {
                let zeros =
                    Vec::from_iter(points.extract_if(.., |point| point.1 <= 0.0).map(|point| point.0));
                floors.extend((!zeros.is_empty()).then_some((Mark::Floor(zeros), *style)));
            }
            _ => {}
        }
    }
    if !floors.is_empty() {
        panel.legend.explain(Key::Marker, Style::ink(None).floored(), "zero");
    }
    panel.marks.extend(floors);
    if shows_zero || !panel.y.limits.admit(0.0) {
        panel.marks.retain(|(mark, _)| !matches!(mark, Mark::Floor(_)));
        panel.legend.entries.retain(|entry| entry.1 != Style::ink(None).floored());
    }
}
