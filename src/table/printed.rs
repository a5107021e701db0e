//! Tables that were printed for people, turned back into lines of fields with tabs between them.

use std::ops::Range;

use crate::{Error, Result};

/// Whether `line` has nothing but names of columns, with spaces between them.
pub(super) fn is_header(line: &str) -> bool {
    let is_name = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_lowercase())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    line.split_whitespace().all(|word| is_name(word.trim_matches('"')))
}

pub(super) fn from_markdown(text: &str) -> String {
    let row = |line: &str| match line.trim().strip_prefix('|').and_then(|line| line.strip_suffix('|')) {
        Some(rule) if rule.chars().all(|c| "-:| ".contains(c)) => String::new(),
        Some(cells) => cells.replace('\\', "").replace('|', "\t"),
        None => line.into(),
    };
    let lines = text.lines().take_while(|line| line.trim_start().starts_with('|'));
    lines.map(|line| row(line) + "\n").collect()
}

/// Each word with its place, counted in characters. Two spaces part the columns, so one may stand within a
/// word.
fn words(line: &str) -> Vec<(Range<usize>, &str)> {
    let mut start = 0;
    let placed = line.split("  ").map(|padded| {
        let (word, end) = (padded.trim_start_matches(' '), start + padded.chars().count());
        start = end + 2;
        (end - word.chars().count()..end, word)
    });
    placed.filter(|(_, word)| !word.is_empty()).collect()
}

/// The table ends at the first empty line, after which a command may have put a second table or a sentence.
///
/// An empty cell leaves no word. So in a short row, each word belongs to the name that starts or ends where
/// it does. A word that was too wide for its column has pushed the later ones along.
pub(super) fn from_aligned(text: &str, lines_before: u64) -> Result<String> {
    let mut lines = text.lines().take_while(|line| !line.trim().is_empty());
    let names = words(lines.next().unwrap_or_default());
    let mut all = Vec::from_iter(names.iter().map(|(_, name)| *name)).join("\t") + "\n";
    for (number, line) in (lines_before + 2..).zip(lines) {
        let words = words(line);
        let fields = if words.len() == names.len() {
            Some(words.iter().map(|(_, word)| *word).collect())
        } else {
            by_place(&names, &words)
        };
        let fault = || {
            Error::at_line(number, "the row does not line up with the header; save the rows as .csv or .json")
        };
        all += &(fields.ok_or_else(fault)?.join("\t") + "\n");
    }
    Ok(all)
}

fn by_place<'a>(names: &[(Range<usize>, &str)], words: &[(Range<usize>, &'a str)]) -> Option<Vec<&'a str>> {
    let mut fields = Vec::new();
    // How far the row has been pushed along, and where its last word ended.
    let (mut shift, mut end) = (0, 0);
    for (place, word) in words {
        let is_number = word.parse::<f64>().is_ok();
        let holds_word = |&column: &usize| {
            let name = &names[column].0;
            // A number that is too wide starts at its column's edge, two spaces after the column before.
            let follows = |before: usize| place.start == before + 2;
            let is_at_edge = column > 0 && follows(names[column - 1].0.end + shift)
                || column == fields.len() && follows(end);
            match is_number {
                true => place.end == name.end + shift || is_at_edge && place.end > name.end + shift,
                false => place.start == name.start + shift,
            }
        };
        let column = (fields.len()..names.len()).find(holds_word)?;
        if is_number {
            shift = place.end - names[column].0.end;
        }
        fields.resize(column, "");
        fields.push(*word);
        end = place.end;
    }
    fields.resize(names.len(), "");
    Some(fields)
}
