//! Applies an author's options to charts, and sees that their legends still tell the truth.

use super::chart::{Axis, Chart, Key, Legend, Mark, Panel, Scale};
use super::options::{AxisOptions, AxisScale, Limits, Options};
use super::text::{count, letters, literal, plain};
use super::theme::Style;
use crate::error::quoted;
use crate::{Error, Result};

/// A longer word in a label, such as a law of many weights, is shortened.
const MAX_WORD: usize = 32;

pub fn amended(mut charts: Vec<Chart>, options: &Options) -> Result<Vec<Chart>> {
    select(&mut charts, &options.panels)?;
    let (mut framed, mut seen) = (false, false);
    for panel in panels(&mut charts).filter(|panel| panel.x.scale != Scale::Hidden) {
        let (across, up): (Vec<f64>, Vec<f64>) = panel.extent().unzip();
        adjust(&mut panel.x, "x", &options.x, options, across.iter().any(|&x| x <= 0.0))?;
        adjust(&mut panel.y, "y", &options.y, options, up.iter().any(|&y| y < 0.0))?;
        framed = true;
        seen |= reaches(panel.x.limits, &across) && reaches(panel.y.limits, &up);
        floor_zeros(panel);
    }
    if framed && !seen {
        return Err(Error::Argument("nothing is drawn within the limits of the axes".into()));
    }
    relabel(&mut charts, options)?;
    Ok(charts)
}

fn panels(charts: &mut [Chart]) -> impl Iterator<Item = &mut Panel> {
    charts.iter_mut().flat_map(|chart| &mut chart.panels)
}

fn legends(charts: &mut [Chart]) -> impl Iterator<Item = &mut Legend> {
    charts.iter_mut().flat_map(|chart| {
        std::iter::once(&mut chart.legend).chain(chart.panels.iter_mut().map(|panel| &mut panel.legend))
    })
}

fn select(charts: &mut Vec<Chart>, letters: &[char]) -> Result<()> {
    let wanted =
        Vec::from_iter(letters.iter().map(|letter| letter.to_ascii_lowercase() as usize - 'a' as usize));
    let (count, mut index) = (panels(charts).count(), 0..);
    if let Some((letter, _)) = letters.iter().zip(&wanted).find(|(_, index)| **index >= count) {
        let has =
            if count == 1 { "only a".into() } else { format!("a to {}", char::from(b'a' + count as u8 - 1)) };
        return Err(Error::Argument(format!("this figure has no panel {letter}; it has {has}")));
    }
    for chart in charts.iter_mut().filter(|_| !wanted.is_empty()) {
        chart.panels.retain(|_| index.next().is_some_and(|index| wanted.contains(&index)));
    }
    charts.retain(|chart| !chart.panels.is_empty());
    Ok(())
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

/// Whether the range of `values` meets `limits`.
fn reaches(limits: Limits, values: &[f64]) -> bool {
    limits.low.is_none_or(|low| values.iter().any(|&value| value >= low))
        && limits.high.is_none_or(|high| values.iter().any(|&value| value <= high))
}

/// A log axis has no place for a marker at zero, and one that is cut off below has none for the floor.
fn floor_zeros(panel: &mut Panel) {
    let mut floors = Vec::new();
    for (mark, style) in panel.marks.iter_mut().filter(|_| panel.y.scale == Scale::Log) {
        if let Mark::Markers(points) = mark {
            let zeros = Vec::from_iter(points.extract_if(.., |point| point.1 <= 0.0).map(|point| point.0));
            floors.extend((!zeros.is_empty()).then_some((Mark::Floor(zeros), *style)));
        }
    }
    if !floors.is_empty() {
        panel.legend.explain(Key::Marker, Style::ink(None).floored(), "zero");
    }
    panel.marks.extend(floors);
    if !panel.y.limits.admit(0.0) {
        panel.marks.retain(|(mark, _)| !matches!(mark, Mark::Floor(_)));
        panel.legend.entries.retain(|entry| entry.1 != Style::ink(None).floored());
    }
}

/// Text as it is compared: n=1e6 is the same as *n* = 10⁶.
fn comparable(typed: &str) -> String {
    let number =
        typed.split_once('=').and_then(|(name, value)| Some((name, value.trim().parse::<f64>().ok()?)));
    let number = number.filter(|(_, value)| value.fract() == 0.0);
    let text =
        number.map_or(typed.into(), |(name, value)| format!("{name}={}", plain(&letters(&count(value)))));
    text.split_whitespace().collect::<String>().to_lowercase().replace('−', "-")
}

fn relabel(charts: &mut [Chart], options: &Options) -> Result<()> {
    let (short, mut known) = (short_words(charts), Vec::new());
    let olds = Vec::from_iter(options.labels.iter().map(|(old, _)| comparable(old)));
    let mut used = vec![false; olds.len()];
    let mut renamed = |markup: &str| {
        let shown = plain(&letters(markup));
        let matching = Vec::from_iter((0..olds.len()).filter(|&at| olds[at] == comparable(&shown)));
        matching.iter().for_each(|&at| used[at] = true);
        known.push(shown);
        matching.last().map(|&at| options.marked(&options.labels[at].1))
    };
    let shortened =
        |part: &str| short.iter().find(|word| word.0 == part).map_or(part, |word| &word.1).to_string();
    for legend in legends(charts) {
        for (_, _, label) in &mut legend.entries {
            let parts = label.split(", ").map(|part| renamed(part).unwrap_or_else(|| shortened(part)));
            let by_parts = Vec::from_iter(parts.filter(|part| !part.is_empty())).join(", ");
            *label = renamed(label).unwrap_or(by_parts);
        }
        for (marks, meaning) in &mut legend.notes {
            *meaning = renamed(marks).unwrap_or_else(|| meaning.clone());
        }
        legend.entries.retain(|entry| !entry.2.is_empty());
        legend.notes.retain(|note| !note.1.is_empty());
    }
    for panel in panels(charts) {
        panel.title = Vec::from_iter(panel.title.split(", ").map(shortened)).join(", ");
    }
    let Some(unused) = used.iter().position(|used| !used) else { return Ok(()) };
    let known = indexmap::IndexSet::<String>::from_iter(known);
    let has = Vec::from_iter(known.iter().take(12).map(|label| quoted(label))).join(", ");
    let has = if has.is_empty() { "this figure has none".into() } else { format!("it has {has}") };
    Err(Error::Argument(format!("{} is not in the legend; {has}", quoted(&options.labels[unused].0))))
}

/// Long words, and short forms that all differ: a word's start, and the place where it parts from the most alike.
fn short_words(charts: &mut [Chart]) -> Vec<(String, String)> {
    let mut labels = Vec::from_iter(panels(charts).map(|panel| panel.title.clone()));
    labels.extend(legends(charts).flat_map(|legend| &legend.entries).map(|entry| entry.2.clone()));
    let parts = labels.iter().flat_map(|label| label.split(", "));
    let words = indexmap::IndexSet::<&str>::from_iter(
        parts.filter(|part| part.len() > MAX_WORD && !part.contains(' ')),
    );
    let spelt = Vec::from_iter(words.iter().map(|word| Vec::from_iter(plain(&letters(word)).chars())));
    let mut short: Vec<(String, String)> = Vec::new();
    for (markup, word) in words.iter().zip(&spelt).filter(|(_, word)| word.len() > MAX_WORD) {
        let shared = |other: &Vec<char>| word.iter().zip(other).take_while(|(a, b)| a == b).count();
        let parting = spelt.iter().filter(|&other| other != word).map(shared).max().unwrap_or(0);
        let piece = |from: usize, to: usize| {
            String::from_iter(&word[from..to.min(word.len())]) + if to < word.len() { "…" } else { "" }
        };
        let weight =
            word[..parting].iter().rposition(|&c| c == ',').unwrap_or(0).max(parting.saturating_sub(8));
        let mut form =
            literal(&if parting < 20 { piece(0, 24) } else { piece(0, 12) + &piece(weight, parting + 5) });
        if short.iter().any(|other| other.1 == form) {
            form += &format!(" ({})", short.len() + 1);
        }
        short.push((markup.to_string(), form));
    }
    short
}
