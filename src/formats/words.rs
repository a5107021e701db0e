//! What a word in a file can be: a number, a comment, or a marker for "no parent".

use crate::error::quoted;

/// What programs and people write where a value is missing, in lower case and without brackets.
const MARKERS: &[&str] = &[
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "#na",
    "nan",
    "-nan",
    "nat",
    "none",
    "null",
    "\\n",
    "#null!",
    "nil",
    "nothing",
    "missing",
    "undefined",
    "void",
    "blank",
    "empty",
    "na_integer_",
    "na_real_",
    "na_character_",
    "pd.na",
    "np.nan",
    "inf",
    "-",
    "--",
    "---",
    ".",
    "?",
    "_",
    "–",
    "—",
    "−",
    "∅",
    "4294967295",
    "18446744073709551615",
    "9223372036854775807",
    "2147483647",
    "no parent",
];

pub(super) fn is_comment(text: &[u8]) -> bool {
    matches!(text, [b'#' | b'%', ..] | [b'/', b'/', ..])
}

/// Negative numbers are left to the caller, who knows whether they can be nodes.
pub(super) fn is_marker(word: &[u8]) -> bool {
    let bare = match word {
        [b'(', bare @ .., b')'] | [b'[', bare @ .., b']'] | [b'<', bare @ .., b'>'] => bare,
        _ => word,
    };
    small(bare).is_none() && MARKERS.iter().any(|marker| marker.as_bytes().eq_ignore_ascii_case(bare))
}

/// Up to nine digits, without a sign or padding: what nearly every label and count is.
#[inline]
pub(super) fn small(word: &[u8]) -> Option<u32> {
    if matches!(word, [] | [b'0', _, ..]) || word.len() > 9 {
        return None;
    }
    word.iter().try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + u32::from(byte - b'0')))
}

/// `3`, `3.0` or `3.000e+00`.
pub(super) fn whole(word: &[u8]) -> Option<i64> {
    let word = str::from_utf8(word).ok()?;
    let real = || word.parse::<f64>().ok().filter(|x| x.fract() == 0.0 && x.abs() < 1e15).map(|x| x as i64);
    word.parse().ok().or_else(real)
}

/// Like [`whole`], for a table's label, which may have a decimal comma.
pub(super) fn whole_label(label: &[u8]) -> Option<i64> {
    whole(label.strip_suffix(b",0").unwrap_or(label))
}

pub(super) fn is_number(word: &[u8]) -> bool {
    word.iter().any(u8::is_ascii_digit) && str::from_utf8(word).is_ok_and(|word| word.parse::<f64>().is_ok())
}

pub(super) fn shown(text: &[u8]) -> String {
    quoted(&String::from_utf8_lossy(text))
}

/// Without white space at its ends, be it no-break or of no width.
#[inline]
pub(super) fn trim(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii();
    if text.first().is_none_or(u8::is_ascii) && text.last().is_none_or(u8::is_ascii) {
        return text;
    }
    let is_blank = |c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}';
    str::from_utf8(text).map_or(text, |text| text.trim_matches(is_blank).as_bytes())
}

/// In any letter case.
pub(super) fn starts_with(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

pub(super) fn words(line: &[u8]) -> Vec<&[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect()
}
