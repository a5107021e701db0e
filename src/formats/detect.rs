//! Tries each reading that a file might have, and accepts it only if no other gives different trees.

use super::numbers::{Preamble, words};
use super::sequences::{self, Degrees, Depths, Layout, Parents, Walk, builder};
use super::source::Source;
use super::{Format, Reader, TreeFile, edges, graphml, lrs, newick};
use crate::{Error, Result, Tree};

const LISTS: [Format; 4] = [Format::Degrees, Format::Walk, Format::Depths, Format::Parents];

/// A word in a header, and the format that it points to. In the last line that has any, the first of these counts.
const HINTS: [(&str, Format); 10] = [
    ("degree", Format::Degrees),
    ("children", Format::Degrees),
    ("child", Format::Edges),
    ("source", Format::Edges),
    ("from,", Format::Edges),
    ("edge", Format::Edges),
    ("parent", Format::Parents),
    ("depth", Format::Depths),
    ("level", Format::Depths),
    ("walk", Format::Walk),
];

pub(super) fn read(source: &mut Source, options: &Reader) -> Result<TreeFile> {
    let head = source.text()?.head()?.to_vec();
    let preamble = Preamble::find(&head);
    let widths: Vec<usize> = preamble
        .data(&head)
        .split(|&b| b == b'\n')
        .map(|line| words(line).count())
        .filter(|&w| w > 0)
        .collect();
    // A root without a parent leaves one short row, and the head may end within another.
    let is_table = widths.len() > 1
        && widths.iter().all(|&width| width <= 3)
        && widths.iter().filter(|&&width| width == 1).count() < widths.len().min(3);
    // A column is one list. Only where it repeats one number can it be many trees of one node.
    let mut numbers = preamble.data(&head).split(|&b| b == b'\n').flat_map(words);
    let is_column = widths.iter().all(|&width| width == 1)
        && numbers.next().is_some_and(|first| numbers.any(|other| other != first));
    let mut attempt = Attempt { source, options, is_table, is_column };

    let marked = match head.trim_ascii() {
        [] => return Err(Error::input("the file is empty")),
        [b'<', ..] => Some(Format::Graphml),
        _ if lrs::starts(&head) => Some(Format::Lrs),
        _ => None,
    };
    if let Some(format) = options.format.or(marked) {
        return attempt.as_format(format);
    }

    let (mut valid, mut faults) = (Vec::<TreeFile>::new(), Vec::new());
    let is_newick = newick::starts(&head);
    let lists = LISTS.into_iter().filter(|_| options.root.is_none());
    for format in is_newick.then_some(Format::Newick).into_iter().chain(lists).chain([Format::Edges]) {
        match attempt.as_format(format) {
            // No other format has parentheses and a closing semicolon.
            Ok(file) if format == Format::Newick => return Ok(file),
            Ok(file) if valid.iter().any(|other| same(&other.trees, &file.trees)) => {}
            Ok(file) => valid.push(file),
            Err(error @ Error::Input { .. }) => faults.push((format, error.to_string())),
            Err(error) => return Err(error),
        }
    }
    let hint = |line: &String| {
        let is_prose = line.split_whitespace().count() > 3 || line.contains(|c: char| c.is_ascii_digit());
        HINTS.iter().find(|(word, _)| line.contains(word)).map(|&(word, format)| (word, format, is_prose))
    };
    // A file that calls itself degrees, and is broken, must not pass as something else.
    if let Some((word, format, is_prose)) = preamble.lines.iter().rev().find_map(hint) {
        if let Some(at) = valid.iter().position(|file| file.format == format) {
            return Ok(valid.remove(at));
        }
        // Prose, such as `max degree 5`, may only settle a tie.
        if !is_prose {
            match attempt.as_format(format) {
                // A table of ids and their parents is an edge list too.
                Err(_)
                    if format == Format::Parents && valid.iter().any(|file| file.format == Format::Edges) => {
                }
                Err(Error::Input { line, cause }) => {
                    let cause = format!(
                        "{cause} (read as {format} for the `{word}` above the data; --tree-format overrides that)"
                    );
                    return Err(Error::Input { line, cause });
                }
                other => return other,
            }
        }
    }
    match valid.len() {
        1 => Ok(valid.remove(0)),
        0 => Err(no_reading(&faults)),
        _ => {
            let names: Vec<String> = valid.iter().map(|file| file.format.to_string()).collect();
            Err(Error::input(format!(
                "it is a valid tree as {}; say which with --tree-format",
                names.join(" and as ")
            )))
        }
    }
}

fn no_reading(faults: &[(Format, String)]) -> Error {
    let groups = faults.chunk_by(|a, b| a.1 == b.1).map(|same| {
        let names: Vec<String> = same.iter().map(|(format, _)| format.to_string()).collect();
        format!("\n  as {}: {}", names.join(", "), same[0].1)
    });
    Error::input(format!("it is not one tree in any format:{}", groups.collect::<String>()))
}

fn same(ours: &[Tree], theirs: &[Tree]) -> bool {
    ours.len() == theirs.len()
        && ours.iter().zip(theirs).all(|(a, b)| a.size() == b.size() && a.degrees() == b.degrees())
}

struct Attempt<'a, 'b> {
    source: &'a mut Source<'b>,
    options: &'a Reader,
    is_table: bool,
    is_column: bool,
}

impl Attempt<'_, '_> {
    fn as_format(&mut self, format: Format) -> Result<TreeFile> {
        let (named, root) = (self.options.format.is_some(), self.options.root.as_deref());
        if root.is_some() && !matches!(format, Format::Edges | Format::Graphml) {
            return Err(Error::input(format!(
                "{format} names its own root; --root is for edges and graphml"
            )));
        }
        let new = builder()?;
        let trees = match format {
            Format::Degrees => self.list(true, || Degrees(new())),
            Format::Walk => self.list(true, || Walk { builder: new(), height: None }),
            Format::Depths => self.list(named, Depths::default),
            Format::Parents => self.parents(),
            Format::Edges => edges::read(self.source.text()?, root, if named { usize::MAX } else { 3 })
                .map(|tree| vec![tree]),
            Format::Newick => newick::read(self.source.text()?, !named),
            Format::Graphml => graphml::read(self.source.text()?, root),
            Format::Lrs => lrs::read(self.source.text()?).map(|tree| vec![tree]),
            Format::Dot => {
                Err(Error::Argument("dot is only written; save the tree as edges or graphml".into()))
            }
        }?;
        Ok(TreeFile { format, trees })
    }

    /// The first layout that works, or else the fault that came latest in the file. A table is read as one
    /// wrapped list only if `unwrap`: too many edge lists would pass for depths or parents.
    fn list<S: sequences::Sequence>(&mut self, unwrap: bool, new: impl Fn() -> S) -> Result<Vec<Tree>> {
        let layouts = match (self.is_table, unwrap) {
            (true, true) => &[Layout::Indexed, Layout::Flow, Layout::Lines][..],
            (true, false) => &[Layout::Indexed, Layout::Lines],
            (false, _) if self.is_column => &[Layout::Flow],
            (false, _) => &[Layout::Flow, Layout::Lines],
        };
        let mut fault = None;
        for &layout in layouts {
            match sequences::read(self.source, layout, &new) {
                Err(error @ Error::Input { .. }) => fault = Some(later(fault, error)),
                other => return other,
            }
        }
        Err(fault.expect("there is a layout"))
    }

    fn parents(&mut self) -> Result<Vec<Tree>> {
        let named = self.options.format.is_some();
        if let Some(first_id) = self.options.first_id {
            return self.list(named, || Parents::new(first_id, named));
        }
        match (self.list(named, || Parents::new(0, named)), self.list(named, || Parents::new(1, named))) {
            (Ok(zero), Ok(one)) if !same(&zero, &one) => Err(Error::Argument(
                "the parents make a tree whether ids count from 0 or from 1; say which with --first-id"
                    .into(),
            )),
            (Ok(trees), _) | (_, Ok(trees)) => Ok(trees),
            (Err(zero), Err(one)) => Err(later(Some(one), zero)),
        }
    }
}

fn later(earlier: Option<Error>, error: Error) -> Error {
    let line = |error: &Error| if let Error::Input { line, .. } = error { *line } else { None };
    earlier.filter(|earlier| line(earlier) > line(&error)).unwrap_or(error)
}
