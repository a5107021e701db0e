//! An input file of lrs, read as lrs reads it: word by word.
//!
//! To lrs, only a word that starts with `*` begins a comment, and not within the matrix. It obeys any option
//! that it knows, also after a `#`, and passes over all other words. We hand it the user's own bytes, with
//! some options blanked out, so that lrs stays the judge of what they mean.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::error::quoted;
use crate::{Error, Result};

/// Each run of lrs reads the input anew, so a probe of a longer one would not end.
const MAX_BYTES: u64 = 64 << 20;

/// Options after `end` that leave the tree as it is, and would disturb a probe. We leave them out, with their
/// numbers.
const LEFT_OUT: [&str; 13] = [
    "#incidence",
    "allbases",
    "checkpoint",
    "countonly",
    "debug",
    "geometric",
    "incidence",
    "printcobasis",
    "printslack",
    "threads",
    "triangulation",
    "verbose",
    "volume",
];

/// Options with which lrs searches only part of its tree.
const CUTTING: [&str; 9] = [
    "bound",
    "estimates",
    "maxcobases",
    "maxdepth",
    "maxincidence",
    "maxoutput",
    "mindepth",
    "restart",
    "truncate",
];

/// Options with which it does other work. So does any that starts with `lponly`.
const OTHER_WORK: [&str; 3] = ["extract", "redund", "redund_list"];

/// Options before `begin`.
const LEADING: [&str; 5] = ["H-representation", "V-representation", "hull", "linearity", "nonnegative"];

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

struct Word<'a> {
    text: &'a str,
    place: Range<usize>,
    line: u64,
    /// Whether a `#` stands before it in its line, so that its author may have meant a comment.
    follows_hash: bool,
}

/// The words of a file, one after another.
struct Words<'a> {
    bytes: &'a [u8],
    at: usize,
    line: u64,
    follows_hash: bool,
}

impl<'a> Words<'a> {
    /// The next word, as within the matrix.
    fn any(&mut self) -> Option<Word<'a>> {
        let is_space = |byte: &u8| byte.is_ascii_whitespace() || *byte == 0x0b;
        while let Some(byte) = self.bytes.get(self.at).filter(|byte| is_space(byte)) {
            self.line += u64::from(*byte == b'\n');
            self.follows_hash &= *byte != b'\n';
            self.at += 1;
        }
        let word = self.bytes[self.at..].split(is_space).next().filter(|word| !word.is_empty())?;
        let place = self.at..self.at + word.len();
        let follows_hash = self.follows_hash;
        self.follows_hash |= word.starts_with(b"#");
        self.at = place.end;
        let text = word.utf8_chunks().next().filter(|chunk| chunk.invalid().is_empty() || word[0] == b'*');
        Some(Word { text: text.map_or("?", |chunk| chunk.valid()), place, line: self.line, follows_hash })
    }

    /// The next word outside the comments.
    fn option(&mut self) -> Option<Word<'a>> {
        loop {
            let word = self.any()?;
            if !word.text.starts_with('*') {
                return Some(word);
            }
            self.at += self.bytes[self.at..].iter().take_while(|&&byte| byte != b'\n').count();
        }
    }

    /// The next word, if it is a whole number.
    fn number(&mut self) -> Option<u64> {
        let mut ahead = Self { ..*self };
        let number = ahead.any()?.text.parse().ok()?;
        *self = ahead;
        Some(number)
    }
}

/// The option `linearity`: the rows that are equations.
struct Linearity {
    rows: Vec<u64>,
    place: Range<usize>,
}

#[derive(Default)]
pub(super) struct Input {
    /// The file, without the options that are left out.
    pub text: Vec<u8>,
    /// The options that were left out, and that change what is printed. They bear on the time.
    pub printing: String,
    /// Where the matrix's first number stands.
    first_number: Range<usize>,
    pub columns: u64,
    pub prints_bases: bool,
    /// Where lrs reads the file otherwise than its author may think.
    pub warnings: Vec<String>,
    /// The last one counts.
    linearity: Option<Linearity>,
}

impl Input {
    pub fn read(path: &Path) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| Error::input(format!("cannot be read: {error}")))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Error::Limit(format!("an input of lrs can have at most {} MB", MAX_BYTES >> 20)));
        }
        Self::parse(&bytes)
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let mut input = Self { text: [bytes, b"\n"].concat(), ..Self::default() };
        let mut words = Words { bytes, at: 0, line: 1, follows_hash: false };
        let is_nonnegative = input.read_head(&mut words)?;
        (input.columns, input.first_number) = read_matrix(&mut words)?;
        input.read_options(&mut words)?;
        if is_nonnegative && input.linearity.is_some() {
            return Err(Error::input(
                "lrs cannot combine the options `nonnegative` and `linearity`, and would solve another problem; \
                 take `nonnegative` out, and add a row for each variable's sign",
            ));
        }
        Ok(input)
    }

    /// Reads up to `begin`, and says whether the variables are declared `nonnegative`.
    fn read_head(&mut self, words: &mut Words) -> Result<bool> {
        let mut is_nonnegative = false;
        loop {
            let word = words.option().ok_or_else(|| no_begin(words.bytes))?;
            match word.text {
                "begin" => return Ok(is_nonnegative),
                "linearity" => self.read_linearity(&word, words),
                "testlin" => {
                    return Err(refused(&word, "lrs looks for hidden equations, and searches no tree"));
                }
                text => is_nonnegative |= text == "nonnegative",
            }
            if LEADING.contains(&word.text) {
                self.note_hash(&word);
            } else if let Some(lost) =
                word.text.strip_prefix('\u{feff}').filter(|lost| LEADING[1..].contains(lost))
            {
                self.warnings.push(format!(
                    "lrs does not see {}, since a byte-order mark stands before it; save the file without one",
                    quoted(lost)
                ));
            }
        }
    }

    /// Reads what follows the matrix.
    fn read_options(&mut self, words: &mut Words) -> Result<()> {
        let (mut has_ended, mut surplus) = (false, None);
        while let Some(word) = words.option() {
            match word.text {
                "end" => has_ended = true,
                "linearity" => self.read_linearity(&word, words),
                // Without estimates to make, this only keeps a threaded lrs to one thread.
                "estimates" if words.number() == Some(0) => {}
                option if CUTTING.contains(&option) => {
                    return Err(refused(&word, "lrs does not search its whole tree"));
                }
                option if OTHER_WORK.contains(&option) || option.starts_with("lponly") => {
                    return Err(refused(&word, "lrs searches no tree"));
                }
                option if LEFT_OUT.contains(&option) => {
                    self.prints_bases |= matches!(option, "allbases" | "printcobasis");
                    while words.number().is_some() {}
                    let place = word.place.start..words.at;
                    if !matches!(option, "checkpoint" | "threads") {
                        self.printing += &format!("{}\n", String::from_utf8_lossy(&self.text[place.clone()]));
                    }
                    self.text[place].fill(b' ');
                }
                other if !has_ended && other.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                    surplus = surplus.or(Some(word.line));
                }
                _ => {}
            }
            if matches!(word.text, "linearity" | "maximize" | "minimize" | "startingcobasis" | "voronoi") {
                self.note_hash(&word);
            }
        }
        self.warnings.extend(surplus.map(|line| {
            format!("line {line}: lrs ignores the numbers from here on, which are more than were announced")
        }));
        if has_ended { Ok(()) } else { Err(Error::input("the input was cut short: it has no `end`")) }
    }

    fn read_linearity(&mut self, word: &Word, words: &mut Words) {
        let count = words.number().unwrap_or(0);
        let rows = (0..count).map_while(|_| words.number()).collect();
        self.linearity = Some(Linearity { rows, place: word.place.start..words.at });
    }

    fn note_hash(&mut self, word: &Word) {
        if word.follows_hash {
            self.warnings.push(format!("line {}: lrs obeys {}{HASH}", word.line, quoted(word.text)));
        }
    }

    /// Takes the `redundant` rows out of the option `linearity`, and gives that option as it now is. It is
    /// empty if no row is left.
    pub fn drop_equations(&mut self, redundant: &[u64]) -> String {
        let Some(Linearity { mut rows, place }) = self.linearity.take() else { return String::new() };
        rows.retain(|row| !redundant.contains(row));
        let listed = String::from_iter(rows.iter().map(|row| format!(" {row}")));
        let option =
            if rows.is_empty() { String::new() } else { format!("linearity {}{listed}", rows.len()) };
        // The shorter option is padded, so that all else stays in its place.
        self.text.splice(place.clone(), format!("{option:0$}", place.len()).bytes());
        option
    }

    /// The same problem with the user's own output, in which the first number has so many `zeros` more both
    /// above and below its fraction bar. lrs overflows on reading that, and so does all its work in a wider
    /// arithmetic.
    pub fn for_timing(&self, zeros: usize) -> Vec<u8> {
        let number = String::from_utf8_lossy(&self.text[self.first_number.clone()]);
        let (above, below) = number.split_once('/').unwrap_or((&number, "1"));
        let mut text = [&self.text, self.printing.as_bytes()].concat();
        if zeros > 0 {
            text.splice(
                self.first_number.clone(),
                format!("{above}{0}/{below}{0}", "0".repeat(zeros)).bytes(),
            );
        }
        text
    }
}

const HASH: &str = " (`#` starts no comment for lrs, only `*` does)";

fn refused(word: &Word, cause: &str) -> Error {
    let hash = if word.follows_hash { HASH } else { "" };
    Error::at_line(word.line, format!("with the option {}{hash}, {cause}; take it out", quoted(word.text)))
}

fn no_begin(bytes: &[u8]) -> Error {
    let has_word = memchr::memmem::find(bytes, b"begin").is_some();
    Error::input(match bytes {
        [0x1f, 0x8b, ..] => "lrs cannot read a gzipped file; unpack it",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, 1..=255, 0, ..] | [1..=255, 0, _, 0, ..] => {
            "lrs cannot read a file in UTF-16; save it as ASCII"
        }
        _ if bytes.strip_prefix(BYTE_ORDER_MARK).is_some_and(|rest| rest.starts_with(b"begin")) => {
            "lrs cannot read `begin` behind a byte-order mark; save the file as ASCII"
        }
        _ if has_word && bytes.contains(&b'\r') && !bytes.contains(&b'\n') => {
            "lrs cannot read comments in a file whose lines end as on an old Mac; save it with line feeds"
        }
        _ => "this is no input of lrs: it has no `begin`",
    })
}

/// Reads from `begin` to the matrix's last number, and gives the number of columns and the place of the first
/// number.
fn read_matrix(words: &mut Words) -> Result<(u64, Range<usize>)> {
    let Some((rows, columns)) = words.number().zip(words.number()) else {
        return Err(match words.any() {
            Some(word) if word.text == "*****" => Error::input(
                "this is an output of lrs; to use it as an input, put the number of rows in place of `*****`",
            ),
            _ => Error::at_line(words.line, "the numbers of rows and columns must follow `begin`, for lrs"),
        });
    };
    let _type_of_numbers = words.any();
    let mut first = None;
    for read in 0..rows.saturating_mul(columns) {
        match words.any() {
            Some(word) if word.text.starts_with(['*', '#']) => {
                return Err(Error::at_line(
                    word.line,
                    "lrs cannot read a comment within the matrix; take it out",
                ));
            }
            Some(word) if word.text != "end" => first = first.or(Some(word.place)),
            // lrs would go on into our options.
            _ => {
                let cause =
                    format!("{rows} rows of {columns} numbers are announced, and only {read} numbers follow");
                return Err(Error::input(cause));
            }
        }
    }
    Ok((columns, first.unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const MATRIX: &str = "begin\n2 2 integer\n1 1\n1 -1\nend\n";

    #[test]
    fn lrs_gets_the_file_itself_but_for_what_would_disturb_a_probe() {
        let kept = format!("# linearity 1 2\n* maxdepth 1\n{MATRIX}dualperturb\nproject 1 1\nestimates 0\n");
        let input = Input::parse(format!("{kept}threads 4 printcobasis\n7").as_bytes()).unwrap();
        assert_eq!(input.text.trim_ascii(), kept.trim().as_bytes());
        let widened = String::from_utf8(input.for_timing(2)).unwrap();
        assert!(
            widened.contains("integer\n100/100 1\n") && widened.ends_with("\nprintcobasis\n7\n"),
            "{widened}"
        );
        assert!(input.prints_bases && input.warnings[0].starts_with("line 1: lrs obeys `linearity`"));
    }

    #[test]
    fn redundant_equations_leave_the_list_wherever_it_stands() {
        for text in [format!("linearity 3\n2 5 7\n{MATRIX}"), format!("{MATRIX}linearity 3\n2 5 7\n")] {
            for (redundant, option) in [(&[5][..], "linearity 2 2 7"), (&[2, 5, 7], "")] {
                let mut input = Input::parse(text.as_bytes()).unwrap();
                assert_eq!(input.drop_equations(redundant), option);
                assert_eq!(
                    input.text,
                    (text.replace("linearity 3\n2 5 7", &format!("{option:17}")) + "\n").as_bytes()
                );
            }
        }
    }

    #[test]
    fn what_lrs_would_not_search_whole_is_refused_by_its_cause() {
        let utf16 = Vec::from_iter(MATRIX.encode_utf16().flat_map(u16::to_le_bytes));
        for (text, cause) in [
            (
                format!("{MATRIX}# maxdepth 1").into_bytes(),
                "line 6: with the option `maxdepth` (`#` starts no",
            ),
            (format!("{MATRIX}estimates 1").into(), "does not search its whole tree"),
            (format!("{MATRIX}lponly_r").into(), "searches no tree"),
            (format!("nonnegative\n{MATRIX}linearity 1 1").into(), "`nonnegative` and `linearity`"),
            (MATRIX.replace("1 1\n", "1 1\n* upper\n").into(), "line 4: lrs cannot read a comment"),
            (format!("\u{feff}{MATRIX}").into(), "byte-order mark"),
            (format!("* name\n{MATRIX}").replace('\n', "\r").into(), "old Mac"),
            (utf16, "UTF-16"),
            (vec![0x1f, 0x8b, 8, 0], "gzipped"),
        ] {
            let error = Input::parse(&text).err().unwrap().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
