//! The sentences that say what a figure's marks are, such as "Bars in (b): Student’s 95% interval for the
//! mean."

use indexmap::IndexMap;

use super::chart::Chart;

/// As markup. A note that holds for all panels names none.
pub fn caption(charts: &[Chart]) -> String {
    let mut notes = IndexMap::<_, Vec<char>>::new();
    let mut letters = 'a'..;
    for chart in charts {
        for (panel, letter) in chart.panels.iter().zip(&mut letters) {
            for note in chart.legend.notes.iter().chain(&panel.legend.notes) {
                notes.entry(note).or_default().push(letter);
            }
        }
    }
    let count: usize = charts.iter().map(|chart| chart.panels.len()).sum();
    let sentence = |((marks, meaning), letters): (&(&str, String), Vec<char>)| {
        let named = Vec::from_iter(letters.iter().map(|letter| format!("({letter})"))).join(", ");
        let place = if letters.len() == count { String::new() } else { format!(" in {named}") };
        format!("{marks}{place}: {meaning}.")
    };
    Vec::from_iter(notes.into_iter().map(sentence)).join(" ")
}
