//! Newick: only the parentheses and commas make the tree. Labels are looked at just enough to refuse what
//! would be misread: a network, decimal commas, and quotes that could end in two places.

use super::fault::{Fault, Result};
use super::file::TreeFile;
use super::format::Format;
use super::nest::Nest;
use super::words::shown;
use crate::Tree;
use crate::text::Text;
use std::collections::HashSet;

/// With `strict`, the last tree needs its semicolon too: without it the file may have been cut short.
pub(super) fn read(mut text: Text, strict: bool) -> Result<TreeFile> {
    let mut file = TreeFile::new(Format::Newick);
    loop {
        skip_blanks(&mut text)?;
        let line = text.line;
        let tree = match text.peek()? {
            None if file.trees.is_empty() => return Err(Fault::input("there are no nodes")),
            None => return Ok(file),
            Some(b'(') => subtree(&mut text, strict)?,
            Some(b'#') => {
                text.skip_line()?;
                continue;
            }
            Some(_) => match before_tree(&mut text)? {
                (words, _) if words.is_empty() || words.eq_ignore_ascii_case(b"end") => continue,
                (words, Some(b';')) if words.to_ascii_lowercase().starts_with(b"begin ") => continue,
                (_, Some(b';')) => Tree::from_degrees([0])?,
                (_, Some(b'=')) => continue,
                (words, Some(b'\n')) if !words.contains(&b')') && text.peek()?.is_some() => {
                    file.pass_over_line(line, &words);
                    continue;
                }
                (_, Some(b'(')) => return Err(Fault::at_line(line, MISPLACED)),
                (words, _) => {
                    return Err(Fault::at_line(
                        line,
                        format!("{} is no tree that ends with `;`", shown(&words)),
                    ));
                }
            },
        };
        file.add(tree, None)?;
    }
}

const MISPLACED: &str =
    "a `(` follows a subtree or a label; a comma or semicolon is missing, or the label needs quotes";

/// A title, `tree t1 =`, or the label of a tree of one node; and the byte that ended it.
fn before_tree(text: &mut Text) -> Result<(Vec<u8>, Option<u8>)> {
    let mut words = Vec::new();
    loop {
        match text.byte()? {
            Some(b'[') => skip_comment(text)?,
            Some(quote @ (b'\'' | b'"')) if words.last().is_none_or(u8::is_ascii_whitespace) => {
                skip_quoted(text, quote)?;
                words.extend([quote; 2]);
            }
            Some(b'=') if is_tree_statement(&words) => return Ok((words, Some(b'='))),
            end @ (None | Some(b'\n' | b';' | b'(')) => return Ok((words.trim_ascii().into(), end)),
            Some(byte) => words.push(byte),
        }
    }
}

/// Whether `words` start with NEXUS's command for a tree.
pub(super) fn is_tree_statement(words: &[u8]) -> bool {
    let first = words.split(u8::is_ascii_whitespace).next().unwrap_or_default();
    first.eq_ignore_ascii_case(b"tree") || first.eq_ignore_ascii_case(b"utree")
}

/// One tree, through its semicolon.
pub(super) fn subtree(text: &mut Text, strict: bool) -> Result<Tree> {
    let (mut nest, mut label, mut doubts) = (Nest::default(), Vec::new(), Doubts::default());
    // Whether the node at hand was in parentheses, and whether its label was in quotes.
    let (mut closed, mut quoted) = (false, false);
    let mut line = text.line;
    while let Some(byte) = text.byte()? {
        if byte <= b' ' {
            continue;
        }
        line = text.line;
        let fault = |cause: &str| Err(Fault::at_line(line, cause));
        match byte {
            b'[' => skip_comment(text)?,
            b'\'' | b'"' if label.is_empty() && !quoted => {
                skip_quoted(text, byte)?;
                quoted = true;
            }
            b'(' if closed || quoted || !label.is_empty() => return fault(MISPLACED),
            b'(' => {
                text.found_data();
                nest.open()?;
            }
            b',' | b')' | b';' => {
                text.found_data();
                doubts.see(&label, quoted, closed, byte, line)?;
                if !closed {
                    nest.open()?;
                    nest.close();
                }
                match (byte, nest.depth()) {
                    (b';', 0) => return doubts.settle().and_then(|()| nest.finish()),
                    (b';', open) => return fault(&format!("the tree ends with {open} `(` still open")),
                    (b',', 0) => return fault("there are two roots: a comma stands outside all parentheses"),
                    (_, 0) => return fault("a `)` closes nothing"),
                    (b')', _) => nest.close(),
                    _ => {}
                }
                (closed, quoted) = (byte == b')', false);
                label.clear();
            }
            _ if quoted && label.is_empty() && !b":#{$".contains(&byte) => {
                return fault("text follows a label's closing quote; write a quote within a label as ''");
            }
            _ => label.push(byte),
        }
    }
    match nest.depth() {
        0 if closed && !strict => doubts.settle().and_then(|()| nest.finish()),
        0 if closed => Err(Fault::at_line(
            line,
            "all brackets are closed, but no `;` follows; add one if this is a whole Newick tree. Nested tuples \
             are not read, unless they are written as Newick, with a label for each leaf",
        )),
        0 => Err(Fault::at_line(line, "the tree does not end with `;`, so the file may be cut short")),
        open => Err(Fault::at_line(line, format!("the tree never ends: {open} `(` are still open"))),
    }
}

/// Signs that a tree's commas and labels do not mean what they seem to.
#[derive(Default)]
struct Doubts {
    /// Extended Newick gives a hybrid node's tag at each of its parents.
    tags: HashSet<Vec<u8>>,
    /// What stood before the last comma, if it was a whole number.
    before_comma: Option<Number>,
    /// The line of a leaf such as the `92` of `a:0,92`, and of one such as the `95` of `(a,b)0,95`.
    split_length: Option<u64>,
    split_support: Option<u64>,
    has_point: bool,
    has_numbered_leaf: bool,
    has_named_leaf: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Number {
    Length,
    Support,
}

fn is_digits(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit) && text.iter().all(|byte| b"0123456789eE+-".contains(byte))
}

impl Doubts {
    /// `label` is a node's text outside quotes, with its length; `end` is the byte after it.
    fn see(&mut self, label: &[u8], quoted: bool, is_inner: bool, end: u8, line: u64) -> Result<()> {
        let mut parts = label.split(|&byte| byte == b':');
        let (name, length) = (parts.next().unwrap_or_default(), parts.next_back());
        if label.last() == Some(&b'\\') {
            return Err(Fault::at_line(
                line,
                "a backslash escapes nothing in Newick; put the label in quotes",
            ));
        }
        if let Some(at) = name.iter().rposition(|&byte| byte == b'#') {
            let tag = &name[at + 1..];
            let kind = [&b"H"[..], b"LGT", b"R"].into_iter().find_map(|kind| tag.strip_prefix(kind));
            // A bare `#1` after a name or a clade is PAML's mark on a branch.
            let is_alone = at == 0 && !is_inner && !quoted;
            if is_digits(kind.unwrap_or(tag))
                && (is_alone && kind.is_some() || self.repeats(tag, kind, is_alone))
            {
                let cause =
                    format!("{} marks a hybrid node: this is a network, not a tree", shown(&name[at..]));
                return Err(Fault::at_line(line, cause));
            }
        }
        match self.before_comma.take() {
            _ if is_inner => {}
            _ if quoted || !is_digits(name) => self.has_named_leaf = true,
            Some(Number::Length) if length.is_none() => drop(self.split_length.get_or_insert(line)),
            Some(Number::Support) => drop(self.split_support.get_or_insert(line)),
            _ => self.has_numbered_leaf = true,
        }
        self.has_point |= length.is_some_and(|length| length.contains(&b'.'));
        self.before_comma = match length {
            _ if end != b',' => None,
            Some(length) => is_digits(length.strip_prefix(b"-").unwrap_or(length)).then_some(Number::Length),
            None => (is_inner && is_digits(name)).then_some(Number::Support),
        };
        Ok(())
    }

    /// Whether a tag has come before. One without a kind counts only where it is a leaf's whole label.
    fn repeats(&mut self, tag: &[u8], kind: Option<&[u8]>, is_alone: bool) -> bool {
        let seen = !self.tags.insert(tag.into());
        seen && (kind.is_some() || is_alone)
    }

    fn settle(&self) -> Result<()> {
        let support = self.split_support.filter(|_| self.has_named_leaf && !self.has_numbered_leaf);
        match self.split_length.or(support).filter(|_| !self.has_point) {
            Some(line) => Err(Fault::at_line(
                line,
                "the numbers seem to have decimal commas, which Newick takes for new leaves; write them with points",
            )),
            None => Ok(()),
        }
    }
}

/// Passes white space and comments.
pub(super) fn skip_blanks(text: &mut Text) -> Result<()> {
    while let Some(byte) = text.peek()?.filter(|&byte| byte <= b' ' || byte == b'[') {
        text.byte()?;
        if byte == b'[' {
            skip_comment(text)?;
        }
    }
    Ok(())
}

/// After the `[`.
pub(super) fn skip_comment(text: &mut Text) -> Result<()> {
    let (line, mut depth) = (text.line, 1u64);
    while depth > 0 {
        match text.byte()?.ok_or_else(|| Fault::at_line(line, "a `[` comment is never closed"))? {
            b'[' => depth += 1,
            b']' => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

/// After the opening quote. A doubled quote stands for itself, and so does one after a backslash, where the
/// label cannot end there.
pub(super) fn skip_quoted(text: &mut Text, quote: u8) -> Result<()> {
    let (line, mut last) = (text.line, quote);
    loop {
        let byte = text.byte()?.ok_or_else(|| Fault::at_line(line, "a quoted label is never closed"))?;
        if byte == quote && last == b'\\' {
            while text.peek()? == Some(b' ') {
                text.byte()?;
            }
            if text.peek()?.is_some_and(|next| next == quote || b",):;[\n".contains(&next)) {
                let cause = "a label may or may not end at a quote after a backslash; write a quote within a \
                             label as '', and end none with a backslash";
                return Err(Fault::at_line(text.line, cause));
            }
        } else if byte == quote {
            if text.peek()? != Some(quote) {
                return Ok(());
            }
            text.byte()?;
        }
        last = byte;
    }
}
