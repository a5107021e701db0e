//! The table for people. Its numbers are rounded.

use super::cell::Cell;

/// On a terminal that is too narrow, these move to a heading above the rows that share them.
const CONTEXT: [&str; 11] = [
    "law",
    "source",
    "n",
    "seed",
    "replicates",
    "stream",
    "rule",
    "sigma2",
    "order",
    "scale",
    "restart_cost",
];

/// The width of most rounded numbers.
const REAL: usize = 9;

/// What is known of a table's widths before its rows are made.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Room {
    law: usize,
    size: usize,
    budget: usize,
}

impl Room {
    /// For rows of these `laws` and `budgets`, and of trees up to `size`.
    pub fn new(laws: &[impl ToString], size: u64, budgets: &[u64]) -> Self {
        let digits = |value: u64| value.to_string().len();
        let law = laws
            .iter()
            .map(|law| short_law(&law.to_string()).chars().count())
            .max()
            .unwrap_or("empirical".len());
        Self { law, size: digits(size), budget: digits(budgets.iter().copied().max().unwrap_or(1)) }
    }

    fn width(self, column: &str) -> usize {
        match column {
            "law" => self.law,
            "budget" => self.budget,
            "n" | "t" | "restarts" | "leaves" | "count" | "peak_list" | "empty_time" => self.size,
            "height" | "width" | "max_q" => self.size / 2 + 2,
            "expected" | "asymptotic" | "exact_mean" => self.size.max(REAL),
            "makespan" | "idle" => self.size + 4,
            "mean" | "sd" | "exact_sd" | "ci_low" | "ci_high" => (self.size + 2).max(REAL),
            "path_length" => self.size * 3 / 2 + 2,
            "p" | "tail" | "p_asymptotic" | "tail_asymptotic" | "efficiency" => REAL + 3,
            "mu" | "speedup" | "sigma2" => REAL,
            "statistic" => "path_length".len(),
            "z" | "exact_z" => 6,
            _ => 0,
        }
    }
}

/// To so many significant digits, but with all those before the point.
pub fn rounded(value: f64, digits: usize) -> String {
    let trimmed = |text: String| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
    };
    match libm::log10(value.abs()).floor() {
        _ if value == 0.0 => "0".into(),
        power @ -3.0..18.0 => {
            trimmed(format!("{value:.0$}", (digits as f64 - 1.0 - power).max(0.0) as usize))
        }
        _ => format!("{value:.0$e}", digits - 1),
    }
}

/// Breaks `line` after any `separator`, which ends in a space, so that its lines fit `width` where they can.
#[doc(hidden)]
pub fn wrapped(line: &str, separator: &str, width: usize) -> String {
    let (mut text, mut used) = (String::new(), 0);
    for part in line.split_inclusive(separator) {
        if used > 0 && used + part.trim_end().chars().count() > width {
            text.truncate(text.trim_end().len());
            text.push('\n');
            used = 0;
        }
        text += part;
        used += part.chars().count();
    }
    text
}

/// A long list of weights by its start, its length and a checksum, as in `pmf:0.9,0.05,…(3001:5f3a)`.
pub(crate) fn short_law(name: &str) -> std::borrow::Cow<'_, str> {
    if name.len() <= 48 || !name.starts_with("pmf:") {
        return name.into();
    }
    let start = String::from_iter(name.chars().take(16));
    let start = start.rfind(',').map_or(&*start, |comma| &start[..=comma]);
    let weights = memchr::memchr_iter(b',', name.as_bytes()).count() + 1;
    format!("{start}…({weights}:{:04x})", crc32fast::hash(name.as_bytes()) as u16).into()
}

pub(super) fn show(column: &str, cell: &Cell) -> String {
    match cell {
        Cell::Real(value) if matches!(column, "z" | "exact_z") && value.abs() < 1e3 => format!("{value:.2}"),
        Cell::Real(value) => rounded(*value, 7),
        Cell::Text(name) if column == "law" => short_law(name).into(),
        other => other.to_string(),
    }
}

#[derive(Debug)]
struct Column {
    name: String,
    width: usize,
    is_text: bool,
    in_heading: bool,
}

#[derive(Debug)]
pub(super) struct Aligned(Vec<Column>, Option<usize>);

impl Aligned {
    /// Wide enough for `rows`, and for what `room` expects. `screen` is the terminal's width.
    pub fn new(
        names: &[String],
        rows: impl Iterator<Item = Vec<Cell>>,
        room: Option<Room>,
        screen: Option<usize>,
    ) -> Self {
        let width = |name: &str| name.len().max(room.map_or(0, |room| room.width(name)));
        let column = |name: &String| Column {
            name: name.clone(),
            width: width(name),
            is_text: name == "law" || name == "source",
            in_heading: false,
        };
        let mut columns: Vec<Column> = names.iter().map(column).collect();
        for row in rows {
            for (column, cell) in columns.iter_mut().zip(row) {
                column.width = column.width.max(show(&column.name, &cell).chars().count());
                column.is_text |= matches!(cell, Cell::Text(_));
            }
        }
        if screen
            .is_some_and(|screen| columns.iter().map(|column| column.width + 2).sum::<usize>() > screen + 2)
        {
            columns.iter_mut().for_each(|column| column.in_heading = CONTEXT.contains(&column.name.as_str()));
        }
        Self(columns, screen)
    }

    pub fn has_headings(&self) -> bool {
        self.0.iter().any(|column| column.in_heading)
    }

    /// What stands above a row with these cells: its context, if that has moved, and the columns' names.
    pub fn header(&self, cells: &[Cell]) -> String {
        let context =
            self.0.iter().zip(cells).filter(|(column, cell)| column.in_heading && **cell != Cell::Empty);
        let heading: Vec<String> =
            context.map(|(column, cell)| format!("{} {}", column.name, show(&column.name, cell))).collect();
        let names = self.line(&Vec::from_iter(self.0.iter().map(|column| column.name.as_str().into())));
        if heading.is_empty() {
            names
        } else {
            format!("{}\n{names}", wrapped(&heading.join(", "), ", ", self.1.unwrap_or(usize::MAX)))
        }
    }

    pub fn line(&self, cells: &[Cell]) -> String {
        let mut line = String::new();
        for (&Column { ref name, width, is_text, .. }, cell) in
            self.0.iter().zip(cells).filter(|(column, _)| !column.in_heading)
        {
            let text = show(name, cell);
            let padding = " ".repeat(width.saturating_sub(text.chars().count()));
            line.extend(if is_text { [&text, &padding, "  "] } else { [&padding, &text, "  "] });
        }
        line.truncate(line.trim_end().len());
        line + "\n"
    }
}
