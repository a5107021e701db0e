//! Records of labelled fields: the lines of a table, or the pairs of a bracketed list.

use super::numbers::is_comment;
use super::source::Text;
use crate::{Error, Result};

const MAX_RECORD: usize = 1 << 16;

pub(super) struct Record {
    pub fields: Vec<String>,
    pub line: u64,
}

pub(super) struct Records<'a> {
    text: Text<'a>,
    /// In `[(a, b), (a, c)]` a bracket ends a record; in a table it belongs to a label.
    bracketed: bool,
    raw: Vec<u8>,
}

impl<'a> Records<'a> {
    pub fn new(mut text: Text<'a>) -> Result<Self> {
        let lines = text.head()?.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        let opens = |line: &[u8]| {
            let name = |byte: &&u8| byte.is_ascii_alphabetic() || b"._= ".contains(byte);
            match line[line.iter().take_while(name).count()..] {
                [b'(' | b'[' | b'{', b'(' | b'[' | b'{', ..] => true,
                _ => matches!(line, [b'(' | b'[' | b'{', ..] | [.., b'=', b' ', b'[']),
            }
        };
        let bracketed = lines.filter(|line| !line.is_empty() && !is_comment(line)).take(3).any(opens);
        Ok(Self { text, bracketed, raw: Vec::new() })
    }

    /// The next record that has any field.
    pub fn next(&mut self) -> Result<Option<Record>> {
        while self.text.peek()?.is_some() {
            let line = self.text.line;
            let delimiter = self.read_raw()?;
            let mut fields = split(&String::from_utf8_lossy(&self.raw), delimiter);
            while fields.pop_if(|field| field.is_empty()).is_some() {}
            if !fields.is_empty() {
                return Ok(Some(Record { fields, line }));
            }
        }
        Ok(None)
    }

    /// Gives the record's delimiter: the strongest that stands outside quotes.
    fn read_raw(&mut self) -> Result<Option<char>> {
        const BY_STRENGTH: &[u8] = b"|,;\t";
        let (line, mut quote, mut strength) = (self.text.line, None, None);
        self.raw.clear();
        while let Some(byte) = self.text.byte()? {
            let at_word = self.raw.last().is_none_or(|last| *last == b' ' || BY_STRENGTH.contains(last));
            let at_start = self.raw.iter().all(u8::is_ascii_whitespace);
            match byte {
                b'\n' if quote != Some(b'"') => break,
                _ if quote.is_some() => quote = quote.filter(|&open| open != byte),
                b'"' | b'\'' if at_word || (byte == b'"' && self.raw.ends_with(b"\"")) => quote = Some(byte),
                // A comment, or the attributes that networkx puts after an edge.
                b'#' | b'%' | b'{'
                    if at_word
                        && (byte != b'{' || !self.bracketed)
                        && (at_start || byte == b'{' || self.text.peek()? == Some(b' ')) =>
                {
                    self.text.skip_line()?;
                    continue;
                }
                b'(' | b'[' | b'{' if self.bracketed => {
                    self.raw.clear();
                    strength = None;
                    continue;
                }
                b')' | b']' | b'}' if self.bracketed => break,
                _ => strength = strength.max(BY_STRENGTH.iter().position(|&delimiter| delimiter == byte)),
            }
            self.raw.push(byte);
            if self.raw.len() > MAX_RECORD {
                return Err(Error::at_line(
                    line,
                    "the line is too long for an edge, or a quote is never closed",
                ));
            }
        }
        if is_comment(self.raw.trim_ascii()) {
            self.raw.clear();
        }
        Ok(strength.map(|strength| BY_STRENGTH[strength].into()))
    }
}

/// Without a delimiter, spaces and arrows separate the fields.
fn split(record: &str, delimiter: Option<char>) -> Vec<String> {
    let ends = |c: char| delimiter.map_or(c.is_whitespace(), |delimiter| c == delimiter);
    let (mut fields, mut rest) = (Vec::with_capacity(2), record);
    while !rest.is_empty() {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() && Some(c) != delimiter);
        let quoted = match rest.chars().next() {
            Some(quote @ ('"' | '\'')) => rest.char_indices().skip(1).find(|&(at, c)| {
                c == quote
                    && rest[1..=at].matches(quote).count() % 2 == 1
                    && !rest[at + 1..].starts_with(quote)
            }),
            _ => None,
        };
        let from = quoted.map_or(0, |(at, _)| at + 1);
        let (after, next) = rest[from..].split_once(ends).unwrap_or((&rest[from..], ""));
        match quoted {
            Some((at, quote)) => {
                fields.push(rest[1..at].replace(&format!("{quote}{quote}"), &quote.to_string()))
            }
            None if delimiter.is_none() && matches!(after, "" | "->" | "--" | "=>") => {}
            None => fields.push(after.trim().into()),
        }
        rest = next;
    }
    fields
}
