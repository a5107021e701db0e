//! Newick: only the parentheses and commas matter. Labels, lengths and comments are passed over.

use super::sequences::check_size;
use super::source::Text;
use crate::{Error, Result, Tree};

/// Whether the first thing in `head`, but for comments and a title, is a parenthesis.
pub(super) fn starts(head: &[u8]) -> bool {
    let mut lines =
        head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.starts_with(b"#"));
    let first = lines.find(|line| line.contains(&b'('));
    // A tree of one node is a bare label.
    let lone = matches!(head.trim_ascii(), [b'A'..=b'z', label @ .., b';'] if label.iter().all(u8::is_ascii_alphanumeric));
    first.is_some_and(|line| matches!(line[0], b'(' | b'['))
        || lone
        || head.trim_ascii().starts_with(b"#NEXUS")
}

/// With `strict`, the last tree needs its semicolon too: Python's `(2, 0, 0)` is no Newick tree.
pub(super) fn read(mut text: Text, strict: bool) -> Result<Vec<Tree>> {
    if text.head()?.trim_ascii().get(..6).is_some_and(|start| start.eq_ignore_ascii_case(b"#nexus")) {
        return Err(Error::at_line(1, "this is a NEXUS file; export its trees as plain Newick"));
    }
    let (mut trees, mut degrees, mut open) = (Vec::new(), Vec::<u32>::new(), Vec::<u32>::new());
    // Whether the subtree at hand was in parentheses, and the line on which its label began.
    let (mut closed, mut label) = (false, None);
    let mut last_line = 1;
    while let Some(byte) = text.byte()? {
        let line = text.line;
        let fault = |cause: &str| Err(Error::at_line(line, cause));
        let between_trees = degrees.is_empty();
        match byte {
            _ if byte <= b' ' => continue,
            b'[' => skip_comment(&mut text)?,
            b'#' if between_trees && label.is_none() => text.skip_line()?,
            b'\'' | b'"' if label.is_none() => {
                skip_quoted(&mut text, byte)?;
                label = Some(line);
            }
            // A label on an earlier line, before any tree, is a title.
            b'(' if closed || label.is_some_and(|start| !between_trees || start == line) => {
                return fault(
                    "a `(` follows a subtree or a label; a comma or semicolon is missing, or the label needs quotes",
                );
            }
            b'(' => {
                open.push(check_size(degrees.len())?);
                degrees.push(1);
                label = None;
            }
            b',' if between_trees && label.is_some() && trees.is_empty() => {}
            b',' | b')' | b';' => {
                if !closed {
                    check_size(degrees.len())?;
                    degrees.push(0);
                }
                match (byte, open.last()) {
                    (b',', Some(&parent)) => degrees[parent as usize] += 1,
                    (b')', Some(_)) => drop(open.pop()),
                    (b';', None) if !closed && label.is_none() => degrees.clear(),
                    (b';', None) => trees.push(Tree::from_degrees(degrees.drain(..))?),
                    (b';', Some(_)) => {
                        return fault(&format!("the tree ends with {} `(` still open", open.len()));
                    }
                    (b',', None) => {
                        return fault("there are two roots: a comma stands outside all parentheses");
                    }
                    _ => return fault("a `)` closes nothing"),
                }
                (closed, label) = (byte == b')', None);
            }
            _ => label = label.or(Some(line)),
        }
        last_line = line;
    }
    match (open.len(), closed) {
        (0, true) if !strict => trees.push(Tree::from_degrees(degrees)?),
        (0, false) if label.is_none() && !trees.is_empty() => {}
        (0, false) if label.is_none() => return Err(Error::input("there are no nodes")),
        (0, _) => return Err(Error::at_line(last_line, "the tree does not end with `;`")),
        (open, _) => {
            return Err(Error::at_line(last_line, format!("the tree never ends: {open} `(` are still open")));
        }
    }
    Ok(trees)
}

fn skip_comment(text: &mut Text) -> Result<()> {
    let (line, mut depth) = (text.line, 1u64);
    while depth > 0 {
        match text.byte()?.ok_or_else(|| Error::at_line(line, "a `[` comment is never closed"))? {
            b'[' => depth += 1,
            b']' => depth -= 1,
            _ => {}
        }
    }
    Ok(())
}

/// A doubled quote stands for itself.
fn skip_quoted(text: &mut Text, quote: u8) -> Result<()> {
    let line = text.line;
    loop {
        if text.byte()?.ok_or_else(|| Error::at_line(line, "a quoted label is never closed"))? == quote {
            if text.peek()? != Some(quote) {
                return Ok(());
            }
            text.byte()?;
        }
    }
}
