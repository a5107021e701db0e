//! A table's rows: its lines, or the pairs of a bracketed list, cut into fields.

use std::collections::HashSet;
use std::ops::Range;

use super::split::{Split, is_comment_line};
use crate::formats::fault::{Fault, Result};
use crate::formats::list::is_footer;
use crate::formats::words::{is_comment, trim};
use crate::text::{BUFFER, Text};

/// The longest row that runs over several lines. Beyond it, a quote was surely left open.
const MAX_ROW: usize = 1 << 16;

/// How many lines show a dialect.
const SAMPLE: usize = 200;

#[derive(Clone, Debug)]
pub(super) struct Dialect {
    pub split: Split,
    /// In `[(a, b), (a, c)]` a bracket ends a row; in a table it belongs to a label.
    pub is_bracketed: bool,
    hash_is_text: bool,
}

impl Dialect {
    /// Those to try on a file that starts with `head`, the likeliest first.
    pub fn guess(head: &[u8]) -> Vec<Self> {
        let lines = || head.split(|&byte| byte == b'\n').filter(|line| !trim(line).is_empty());
        let hash_is_text = labels_have_hashes(lines().take(SAMPLE));
        let data = lines().filter(|line| !is_comment_line(trim(line), hash_is_text) && !is_rule(trim(line)));
        let mut data: Vec<&[u8]> = data.filter(|line| rows_promised(line).is_none()).take(SAMPLE).collect();
        if data.iter().take(3).any(|line| opens_pairs(trim(line))) {
            return vec![Self { split: Split::Mixed, is_bracketed: true, hash_is_text }];
        }
        data.truncate(data.len().saturating_sub(usize::from(head.len() > BUFFER / 2 && data.len() < SAMPLE)));
        Split::guess(&data)
            .into_iter()
            .map(|split| Self { split, is_bracketed: false, hash_is_text })
            .collect()
    }
}

/// Whether a word such as `#12` both starts a line and stands later in another.
fn labels_have_hashes<'a>(lines: impl Iterator<Item = &'a [u8]>) -> bool {
    let (mut first, mut later) = (HashSet::new(), HashSet::new());
    for (place, word) in lines.flat_map(|line| line.split(|byte| b" \t,;|".contains(byte)).enumerate()) {
        if word.len() > 1 && word[0] == b'#' && word[1].is_ascii_alphanumeric() {
            if place == 0 {
                first.insert(word)
            } else {
                later.insert(word)
            };
        }
    }
    !first.is_disjoint(&later)
}

/// `[(`, `array([[`, `edges = [` or `(a, b)`; but not R's `[1,]` and `[,1]`, nor a label such as `(none)`.
fn opens_pairs(line: &[u8]) -> bool {
    let name = line.iter().take_while(|byte| byte.is_ascii_alphabetic() || b"._= ".contains(byte)).count();
    match line[name..] {
        [b'(' | b'[' | b'{', b'(' | b'[' | b'{', ..] => true,
        [b'(' | b'[' | b'{'] => name == 0 || line.contains(&b'='),
        [b'(' | b'[' | b'{', ref rest @ ..] if name == 0 => {
            let inner = trim(rest.split(|byte| b")]}".contains(byte)).next().unwrap_or(rest));
            inner.len() > 2 && inner[1..inner.len() - 1].iter().any(|byte| b", ".contains(byte))
        }
        _ => false,
    }
}

/// A line such as `----+----`.
fn is_rule(line: &[u8]) -> bool {
    let is_drawn = |c: char| "-=+|: ".contains(c) || ('─'..='╿').contains(&c);
    line.len() > 3
        && !line[0].is_ascii_alphanumeric()
        && str::from_utf8(line).is_ok_and(|line| line.chars().all(is_drawn))
}

/// The count in psql's `(53 rows)` or pandas's `[53 rows x 2 columns]`.
fn rows_promised(line: &[u8]) -> Option<u64> {
    let [b'(' | b'[', rest @ ..] = line else { return None };
    str::from_utf8(&rest[..memchr::memmem::find(rest, b" row")?]).ok()?.parse().ok()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Data,
    /// Its fields are those after the `#`.
    Comment,
    /// A bare `#`, or a line of dashes that is no part of a drawn table.
    Separator,
    /// It closes a printed table, perhaps with the number of its rows.
    Footer(Option<u64>),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub kind: Kind,
    pub line: u64,
    /// Whether a line end follows it.
    pub is_ended: bool,
    pub text: Vec<u8>,
    fields: Vec<Range<usize>>,
}

impl Row {
    pub fn width(&self) -> usize {
        self.fields.len()
    }

    /// Without its quotes, and empty beyond the last.
    #[inline]
    pub fn field(&self, column: usize) -> &[u8] {
        self.fields.get(column).map_or(&[], |range| &self.text[range.clone()])
    }

    pub fn fields(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.width()).map(|column| self.field(column))
    }

    /// Fails if it is a footer that promises another number of rows than `count`.
    pub fn check_promise(&self, count: u64) -> Result<()> {
        match self.kind {
            Kind::Footer(Some(promised)) if promised != count => {
                Err(Fault::at_line(self.line, format!("{count} of the table's {promised} rows are here")))
            }
            _ => Ok(()),
        }
    }

    /// Leaves out the white space and the quotes around each field.
    #[inline]
    fn strip(&mut self) {
        for range in &mut self.fields {
            let field = match trim(&self.text[range.clone()]) {
                [b'"', inner @ .., b'"'] | [b'\'', inner @ .., b'\''] => trim(inner),
                field => field,
            };
            let start = if field.is_empty() { 0 } else { field.as_ptr().addr() - self.text.as_ptr().addr() };
            *range = start..start + field.len();
        }
    }
}

pub(super) struct Rows<'a> {
    text: Text<'a>,
    dialect: &'a Dialect,
    /// The brackets that are open.
    depth: u64,
}

impl<'a> Rows<'a> {
    pub fn new(text: Text<'a>, dialect: &'a Dialect) -> Self {
        Self { text, dialect, depth: 0 }
    }

    /// Fills `row` with the next one that is not blank, if there is one.
    #[inline]
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            row.text.clear();
            row.line = self.text.line;
            let ended = if self.dialect.is_bracketed {
                self.pair(&mut row.text)?
            } else {
                self.text.append_line(&mut row.text)?
            };
            let Some(is_ended) = ended else { return Ok(false) };
            (row.is_ended, row.kind) = (is_ended, Kind::Data);
            if !row.text.first().is_some_and(u8::is_ascii_digit) && !self.classify(row) {
                continue;
            }
            while self.dialect.split.cut(&row.text, &mut row.fields).is_err() && row.kind == Kind::Data {
                self.go_on(row)?;
            }
            row.strip();
            if row.kind != Kind::Data {
                return Ok(true);
            } else if row.fields.iter().any(|range| !range.is_empty()) {
                self.text.found_data();
                return Ok(true);
            }
        }
    }

    /// Sets the row's kind, and tells whether it has any.
    fn classify(&self, row: &mut Row) -> bool {
        let line = trim(&row.text);
        if is_rule(line) && !line.iter().all(|byte| b"-=".contains(byte)) {
            return false;
        } else if is_rule(line) || line == b"#" || line == b"---" {
            row.kind = Kind::Separator;
        } else if rows_promised(line).is_some()
            || is_footer(line) && memchr::memmem::find(line, b"dtype: ").is_some()
        {
            row.kind = Kind::Footer(rows_promised(line));
        } else if is_comment_line(line, self.dialect.hash_is_text) {
            row.kind = Kind::Comment;
            row.text = line.iter().copied().skip_while(|byte| b"#%/ ".contains(byte)).collect();
        }
        true
    }

    /// Adds lines to a row whose quote is open, through the next quote.
    fn go_on(&mut self, row: &mut Row) -> Result<()> {
        let before = row.text.len();
        while row.text.len() == before || !row.text[before..].contains(&b'"') {
            row.text.push(b'\n');
            let ended = self.text.append_line(&mut row.text)?.filter(|_| row.text.len() <= MAX_ROW);
            row.is_ended = ended.ok_or_else(|| Fault::at_line(row.line, "a quote is never closed"))?;
        }
        Ok(())
    }

    /// Like [`Text::append_line`], for what stands before the next closing bracket or line end.
    fn pair(&mut self, row: &mut Vec<u8>) -> Result<Option<bool>> {
        // Whether a wrapper such as `np.int64(` is open within the pair.
        let (mut quote, mut is_wrapped) = (None, false);
        if self.text.peek()?.is_none() && self.depth == 0 {
            return Ok(None);
        }
        while let Some(byte) = self.text.byte()? {
            match byte {
                b'\n' if self.depth > 1 && !is_comment(trim(row)) => row.push(b' '),
                b'\n' => return Ok(Some(true)),
                _ if is_comment(row.trim_ascii_start()) || quote.is_some() => {
                    quote = quote.filter(|&open| open != byte);
                    row.push(byte);
                }
                b'(' if row.ends_with(b"64") || row.ends_with(b"32") => {
                    row.truncate(row.iter().rposition(|byte| b", ".contains(byte)).map_or(0, |at| at + 1));
                    is_wrapped = true;
                }
                b')' if is_wrapped => is_wrapped = false,
                b'{' if row.contains(&b',') && !row.trim_ascii_start().starts_with(b",") => {
                    while self.text.byte()?.is_some_and(|byte| byte != b'}') {}
                }
                b'(' | b'[' | b'{' => {
                    self.depth += 1;
                    row.clear();
                }
                b')' | b']' | b'}' => {
                    self.depth = self.depth.saturating_sub(1);
                    if memchr::memmem::find(row, b"dtype=").is_some() {
                        row.clear();
                    }
                    return Ok(Some(true));
                }
                _ => {
                    let at_word = row.last().is_none_or(|last| b", ".contains(last));
                    quote = (at_word && b"\"'".contains(&byte)).then_some(byte);
                    row.push(byte);
                }
            }
            if row.len() > MAX_ROW {
                return Err(Fault::at_line(self.text.line, "the brackets hold too much for an edge"));
            }
        }
        match self.depth {
            0 => Ok(Some(true)),
            _ => Err(Fault::at_line(self.text.line, "the list is cut short: a bracket is never closed")),
        }
    }

    /// Hands `visit` each row of data after the `header`.
    pub fn for_each_below(mut self, header: &Row, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let (mut row, mut count) = (Row::default(), 0);
        while self.next(&mut row)? {
            if row.kind == Kind::Data && row.line > header.line && row.text != header.text {
                visit(&row).map_err(|error| error.on_line(row.line))?;
                count += 1;
            }
            row.check_promise(count)?;
        }
        Ok(())
    }
}
