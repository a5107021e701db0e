//! Renames the entries of legends as the author asks, and shortens long laws.

use std::collections::BTreeSet;

use super::chart::{Chart, Legend, panels};
use super::options::Options;
use super::text::{count, letters, literal, plain};
use crate::error::quoted;
use crate::{Error, Result};

/// A `pmf:` law with a longer name is shortened, and so is a longer weight in it.
const MAX_LAW: usize = 20;
const MAX_WEIGHT: usize = 7;

fn legends(charts: &mut [Chart]) -> impl Iterator<Item = &mut Legend> {
    charts.iter_mut().flat_map(|chart| {
        std::iter::once(&mut chart.legend).chain(chart.panels.iter_mut().map(|panel| &mut panel.legend))
    })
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

pub fn relabel(charts: &mut [Chart], options: &Options) -> Result<()> {
    let (short, mut known) = (short_laws(charts), Vec::new());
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
            *meaning = renamed(marks)
                .unwrap_or_else(|| Vec::from_iter(meaning.split(", ").map(shortened)).join(", "));
        }
        legend.entries.retain(|entry| !entry.2.is_empty());
        legend.notes.retain(|note| !note.1.is_empty());
    }
    for panel in panels(charts) {
        for name in &mut panel.x.names {
            *name = renamed(name).unwrap_or_else(|| shortened(name));
        }
        panel.title = Vec::from_iter(panel.title.split(", ").map(shortened)).join(", ");
    }
    let Some(unused) = used.iter().position(|used| !used) else { return Ok(()) };
    let known = indexmap::IndexSet::<String>::from_iter(known);
    let has = Vec::from_iter(known.iter().take(40).map(|label| quoted(label))).join(", ");
    let has = if has.is_empty() { "this figure has none".into() } else { format!("it has {has}") };
    Err(Error::Argument(format!("{} is not in the legend; {has}", quoted(&options.labels[unused].0))))
}

/// Long laws, and short forms that all differ. Each keeps its first two weights, and those that tell the laws
/// apart: `pmf:90,1…2…` beside `pmf:90,1…3…`.
fn short_laws(charts: &mut [Chart]) -> Vec<(String, String)> {
    let mut labels = Vec::from_iter(
        panels(charts).flat_map(|panel| [&panel.x.names[..], std::slice::from_ref(&panel.title)].concat()),
    );
    labels.extend(legends(charts).flat_map(|legend| &legend.entries).map(|entry| entry.2.clone()));
    labels.extend(legends(charts).flat_map(|legend| &legend.notes).map(|note| note.1.clone()));
    let parts = labels.iter().flat_map(|label| label.split(", "));
    let laws = BTreeSet::from_iter(parts.filter(|part| part.len() > MAX_LAW && part.starts_with("pmf:")));
    let spelt = Vec::from_iter(laws.iter().map(|law| plain(&letters(&law["pmf:".len()..]))));
    let all = Vec::from_iter(spelt.iter().map(|law| Vec::from_iter(law.split(','))));
    let mut kept = BTreeSet::from([0, 1]);
    for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        if kept.iter().all(|&degree| a.get(degree) == b.get(degree)) {
            kept.extend((0..a.len().max(b.len())).find(|&degree| a.get(degree) != b.get(degree)));
        }
    }
    let mut short: Vec<(String, String)> = Vec::new();
    for (law, weights) in laws.iter().zip(&all) {
        let mut form = String::from("pmf:");
        for (degree, weight) in weights.iter().enumerate() {
            let shown = if kept.contains(&degree) { MAX_WEIGHT } else { 0 };
            form.extend((shown > 0 && !form.ends_with([':', '…'])).then_some(','));
            form.extend(weight.chars().take(shown));
            form.extend((weight.chars().count() > shown && !form.ends_with('…')).then_some('…'));
        }
        form = literal(&form);
        if short.iter().any(|other| other.1 == form) {
            form += &format!(" ({})", short.len() + 1);
        }
        short.push((law.to_string(), form));
    }
    short
}
