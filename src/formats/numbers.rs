//! A stream of whole numbers, as people and programs write lists.

use std::io::BufRead;

use super::source::Text;
use crate::error::quoted;
use crate::{Error, Result};

const MAX_WORD: usize = 256;

/// What NA, None and the like are read as: no parent.
pub(super) const MISSING: i64 = -1;

fn is_separator(byte: u8) -> bool {
    matches!(byte, 0..=b' ' | b',' | b';' | b'|' | b'"' | b'\'' | b')' | b']' | b'}') || opens(byte)
}

fn opens(byte: u8) -> bool {
    matches!(byte, b'(' | b'[' | b'{')
}

pub(super) fn is_comment(text: &[u8]) -> bool {
    matches!(text, [b'#' | b'%', ..] | [b'/', b'/', ..])
}

pub(super) fn is_missing(word: &str) -> bool {
    ["na", "nan", "none", "null", "nothing", "missing"].iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// `3`, `3.0` or `3.000e+00`.
pub(super) fn whole(word: &str) -> Option<i64> {
    let real = || word.parse::<f64>().ok().filter(|x| x.fract() == 0.0 && x.abs() < 1e15).map(|x| x as i64);
    word.parse().ok().or_else(real)
}

/// The titles, headers and comments before the data.
#[derive(Default)]
pub(super) struct Preamble {
    len: usize,
    /// Its lines that have letters, in lower case.
    pub lines: Vec<String>,
}

impl Preamble {
    pub fn find(head: &[u8]) -> Self {
        let mut preamble = Self::default();
        for line in head.split_inclusive(|&byte| byte == b'\n') {
            // `x = [2, 0, 0]`
            let assigned =
                line.iter().position(|&byte| byte == b'=').filter(|&at| line[at..].iter().any(|&b| opens(b)));
            let start = assigned
                .filter(|_| !is_comment(line.trim_ascii()) && !line.windows(5).any(|w| w == b"dtype"))
                .map_or(0, |at| at + 1);
            if is_data(&line[start..]) {
                preamble.len += start;
                return preamble;
            }
            preamble.len += line.len();
            if line.iter().any(u8::is_ascii_alphabetic) {
                preamble.lines.push(String::from_utf8_lossy(line).to_lowercase());
            }
        }
        // No data in sight: let the reader say what it finds instead.
        Self::default()
    }

    pub fn data<'a>(&self, head: &'a [u8]) -> &'a [u8] {
        &head[self.len..]
    }
}

/// The words of a line, but for comments and wrappers such as `array(`.
pub(super) fn words(line: &[u8]) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
    let pieces = line.split_inclusive(|&byte| is_separator(byte)).take_while(|piece| !is_comment(piece));
    let bare = pieces.filter(|piece| !(piece[0].is_ascii_alphabetic() && opens(piece[piece.len() - 1])));
    let trimmed = bare.map(|piece| &piece[..piece.len() - usize::from(is_separator(piece[piece.len() - 1]))]);
    trimmed.filter(|word| !word.is_empty()).map(String::from_utf8_lossy)
}

/// A line of data starts with a number and is mostly numbers; a stray word in it is an error.
fn is_data(line: &[u8]) -> bool {
    let is_number = |word: &str| word.trim().parse::<f64>().is_ok() || is_missing(word);
    let numeric: Vec<bool> = words(line).map(|word| is_number(&word)).collect();
    numeric.first() == Some(&true) && 2 * numeric.iter().filter(|&&numeric| numeric).count() > numeric.len()
}

pub(super) struct Numbers<'a> {
    text: Text<'a>,
    word: Vec<u8>,
}

impl<'a> Numbers<'a> {
    pub fn new(mut text: Text<'a>) -> Result<Self> {
        let preamble = Preamble::find(text.head()?);
        text.consume(preamble.len);
        Ok(Self { text, word: Vec::new() })
    }

    /// The next number and its line.
    #[inline]
    pub fn next(&mut self) -> Result<Option<(i64, u64)>> {
        loop {
            let Some(first) = self.text.byte()? else { return Ok(None) };
            if is_separator(first) {
                continue;
            }
            if first.is_ascii_digit() && self.text.peek()?.is_none_or(is_separator) {
                return Ok(Some((i64::from(first - b'0'), self.text.line)));
            }
            if let Some(number) = self.rest_of_word(first)? {
                return Ok(Some((number, self.text.line)));
            }
        }
    }

    /// None for a word that is no data.
    fn rest_of_word(&mut self, first: u8) -> Result<Option<i64>> {
        self.word.clear();
        self.word.push(first);
        while let Some(byte) =
            self.text.peek()?.filter(|&b| !is_separator(b) && b != b'#' && self.word.len() < MAX_WORD)
        {
            self.word.push(byte);
            self.text.byte()?;
        }
        if is_comment(&self.word) {
            return self.text.skip_line().map(|()| None);
        }
        let word = String::from_utf8_lossy(&self.word);
        let word = word.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}');
        match whole(word).filter(|_| self.word.len() < MAX_WORD) {
            Some(number) => Ok(Some(number)),
            None if is_missing(word) => Ok(Some(MISSING)),
            None if word.is_empty() || word.starts_with("dtype=") => Ok(None),
            None if first.is_ascii_alphabetic() && self.text.peek()?.is_some_and(opens) => Ok(None),
            None => Err(Error::at_line(self.text.line, format!("{} is not a whole number", quoted(word)))),
        }
    }
}
