//! What the head of a file shows of a list: its titles, and how its numbers are set out.

use std::collections::HashSet;

use super::numbers::{is_footer, is_separator, opens, value};
use crate::formats::format::Format;
use crate::formats::words::{is_comment, is_marker, is_number, shown, trim};

/// How many lines, besides comments, may stand before the numbers.
const MAX_TITLES: usize = 8;

/// A word in a header, and the format that it points to. In the last line that has any, the first of these
/// counts.
const HINTS: [(&str, Format); 12] = [
    ("degree", Format::Degrees),
    ("children", Format::Degrees),
    ("offspring", Format::Degrees),
    ("child", Format::Edges),
    ("source", Format::Edges),
    ("from,", Format::Edges),
    ("edge", Format::Edges),
    ("parent", Format::Parents),
    ("predecessor", Format::Parents),
    ("depth", Format::Depths),
    ("level", Format::Depths),
    ("walk", Format::Walk),
];

#[derive(Clone, Copy)]
pub(crate) struct Hint {
    pub word: &'static str,
    pub format: Format,
    /// Prose, such as `max degree 5`, may only settle a tie.
    pub is_prose: bool,
}

#[derive(Default)]
pub(crate) struct ListHead {
    /// Where the numbers start, and how many brackets are open there.
    pub(super) start: usize,
    pub(super) depth: u64,
    /// The lines before them that are no comments, with their numbers.
    pub(super) titles: Vec<(u64, Vec<u8>)>,
    pub(super) has_blank_first: bool,
    pub is_from_r: bool,
    /// Several rows of up to three numbers; or one number on each line, and not always the same.
    pub is_table: bool,
    pub(super) is_column: bool,
    /// A number alone on the first line, which may be a count or pandas's name for a column; and where it
    /// ends.
    pub(super) lone_first: Option<(i64, usize)>,
    /// Whether the others have decimal points and that first has none.
    pub(super) first_differs: bool,
    /// The length that Julia prints above a vector.
    pub(super) promised: Option<u64>,
    /// What else the rows look like. Too much passes for depths or parents when its rows are run together.
    pub(super) resembles: Option<&'static str>,
    pub has_numbers: bool,
    pub hint: Option<Hint>,
}

/// The words of a line, but for comments and wrappers such as `array(`.
fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let pieces = line.split_inclusive(|&byte| is_separator(byte));
    let bare = pieces.filter(|piece| !(piece[0].is_ascii_alphabetic() && opens(piece[piece.len() - 1])));
    let trimmed =
        bare.map(|piece| trim(&piece[..piece.len() - usize::from(is_separator(piece[piece.len() - 1]))]));
    trimmed.take_while(|word| !is_comment(word) || is_marker(word)).filter(|word| !word.is_empty())
}

/// A line of data starts with a number and is mostly numbers; a stray word in it is an error.
fn is_data(line: &[u8]) -> bool {
    let numeric: Vec<bool> = words(line).map(|word| is_number(word) || value(word).is_some()).collect();
    let is_header =
        [&b",0"[..], b";0", b"\t0", b"\"\",\"0\"", b"--", b"---"].contains(&line.trim_ascii_end());
    let mostly = 2 * numeric.iter().filter(|&&numeric| numeric).count() > numeric.len();
    !is_header && numeric.first() == Some(&true) && mostly || line.trim_ascii() == b"\"\""
}

/// Where the value starts in `x = [2, 0, 0]` or `x <- c(2, 0, 0)`.
fn assigned(line: &[u8]) -> usize {
    let sign = memchr::memmem::find(line, b"<-").map(|at| at + 1).or(memchr::memchr(b'=', line));
    let is_list = |&at: &usize| line[at..].iter().any(|&byte| opens(byte)) && !line[..at].ends_with(b"dtype");
    sign.filter(is_list).filter(|_| !is_comment(line.trim_ascii())).map_or(0, |at| at + 1)
}

fn hint(line: &[u8]) -> Option<Hint> {
    let line = String::from_utf8_lossy(line).to_lowercase();
    let is_prose = line.split_whitespace().count() > 3 || line.contains(|c: char| c.is_ascii_digit());
    HINTS.iter().find(|(word, _)| line.contains(word)).map(|&(word, format)| Hint { word, format, is_prose })
}

impl ListHead {
    pub fn new(head: &[u8]) -> Self {
        let mut list_head = Self::default();
        for (number, line) in (1..).zip(head.split_inclusive(|&byte| byte == b'\n')) {
            let (value_at, bare) = (assigned(line), line.trim_ascii());
            if is_data(&line[value_at..]) {
                list_head.start += value_at;
                let name = hint(&line[..value_at]).filter(|_| list_head.hint.is_none());
                list_head.hint = list_head.hint.or(name.map(|hint| Hint { is_prose: true, ..hint }));
                return list_head.with_data(head);
            }
            list_head.has_blank_first =
                bare.is_empty() && list_head.titles.last().is_some_and(|title| title.0 + 1 == number);
            list_head.start += line.len();
            list_head.hint = hint(line).or(list_head.hint);
            if bare.last().is_some_and(|&last| opens(last)) && !is_comment(bare) {
                list_head.depth += bare.iter().filter(|&&byte| opens(byte)).count() as u64;
            } else if !bare.is_empty() && !is_comment(bare) {
                let length = memchr::memmem::find(bare, b"-element ").and_then(|end| value(&bare[..end]));
                list_head.promised = length.map(|length| length as u64);
                list_head.titles.push((number, bare.into()));
            }
            if list_head.titles.len() > MAX_TITLES {
                break;
            }
        }
        // No data in sight: the reader will say what it finds instead.
        Self::default()
    }

    /// The list's one-word name, unless it is one that R or pandas gives by default.
    pub(super) fn unknown_name(&self) -> Option<String> {
        let (_, title) = self.titles.last()?;
        let [name] = words(title).collect::<Vec<_>>()[..] else { return None };
        (name.len() > 2).then(|| shown(name))
    }

    fn with_data(mut self, head: &[u8]) -> Self {
        let data = &head[self.start..];
        let lines = || data.split(|&byte| byte == b'\n');
        self.hint = self.hint.or(lines().find(|line| is_footer(line)).and_then(hint));
        let rows: Vec<Vec<&[u8]>> = lines()
            .filter(|line| !is_footer(line))
            .map(|line| words(line).collect())
            .filter(|row: &Vec<_>| !row.is_empty())
            .collect();
        let lone = rows.iter().filter(|row| row.len() == 1).count();
        self.has_numbers = true;
        self.is_from_r = data.trim_ascii_start().starts_with(b"[1] ");
        // A root without a parent leaves one short row, and the head may end within another.
        self.is_table = rows.len() > 1 && rows.iter().all(|row| row.len() <= 3) && lone < rows.len().min(3);
        self.is_column = lone == rows.len() && rows.iter().any(|row| *row != rows[0]);
        let first_line = lines().next().unwrap_or_default();
        if rows.len() > 1
            && first_line.len() < data.len()
            && first_line.trim_ascii().iter().all(u8::is_ascii_digit)
        {
            self.lone_first =
                value(first_line.trim_ascii()).map(|number| (number, self.start + first_line.len() + 1));
            self.first_differs = rows[1..].iter().take(3).any(|row| row[0].contains(&b'.'));
        }
        let is_bracketed = self.depth > 0 || first_line.iter().any(|&byte| opens(byte));
        self.resembles = resemblance(&rows).filter(|_| !is_bracketed || data.starts_with(b"[["));
        self
    }
}

fn resemblance(rows: &[Vec<&[u8]>]) -> Option<&'static str> {
    let all_differ = |words: &mut dyn Iterator<Item = &&[u8]>| {
        let mut seen = HashSet::new();
        words.map(|word| value(word)).all(|value| seen.insert(value))
    };
    let (full, width) = (&rows[..rows.len().saturating_sub(1)], rows.first()?.len());
    let is_even = rows.iter().all(|row| row.len() == width);
    if rows.iter().flatten().any(|word| value(word).is_none_or(|value| value < 0)) {
        None
    } else if is_even
        && width > 2
        && rows.len() == width
        && rows.iter().flatten().all(|word| value(word) <= Some(1))
    {
        Some("an adjacency matrix")
    } else if is_even && width > 2 && rows.len() == 2 && rows.iter().any(|row| all_differ(&mut row.iter())) {
        Some("a table on its side")
    } else {
        // Wrapped lines are long, or all of one length.
        let is_ragged =
            full.iter().any(|row| row.len() != width) && full[1..].iter().any(|row| row.len() < 5);
        (is_ragged && all_differ(&mut rows.iter().map(|row| &row[0]))).then_some("an adjacency list")
    }
}
