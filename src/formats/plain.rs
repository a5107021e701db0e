//! Text with no sign of its own: a list of numbers, a table, or an adjacency list.
//!
//! Each is tried only where the head has its shape, and a reading is accepted only if no other gives
//! different trees.

use super::fault::{Fault, Result};
use super::file::TreeFile;
use super::format::Format;
use super::list::{self, Hint, ListHead};
use super::options::Options;
use super::source::Source;
use super::tabular::{MAX_UNNAMED, Table};
use super::{adjlist, foreign};
use crate::Cure;

pub(super) fn read(source: &mut Source, head: &[u8], options: &Options) -> Result<TreeFile> {
    let (list_head, table) = (ListHead::new(head), Table::new(head)?);
    let is_list = table.is_vector() || list_head.is_from_r || list_head.has_numbers && table.height() == 1;
    let is_table = table.width() > 1 && !is_list;
    let is_named_table = is_table && table.has_known_header();
    if options.columns.is_some() || is_named_table && matches!(options.format, None | Some(Format::Parents)) {
        return table.read(source, options);
    }
    if is_table
        && !is_named_table
        && matches!(options.format, None | Some(Format::Edges))
        && let Some(file) = table.read_binary(source, options)?
    {
        return Ok(file);
    }
    let in_column = match options.format {
        None => foreign::refuse_results(head).map(|()| is_table && options.root.is_none())?,
        Some(format) => is_table && matches!(format, Format::Degrees | Format::Depths),
    };
    // A column called `depth` may also stand beside edges, or a word such as `degree` above a list.
    let column_fault = match in_column.then(|| table.read_column(source, options)) {
        Some(Ok(Some(file))) => return Ok(file),
        Some(Err(error @ Fault::Input { .. })) => Some(error),
        Some(Err(error)) => return Err(error),
        _ => None,
    };
    let read = match options.format {
        Some(Format::Edges) => table.read(source, options),
        Some(Format::Parents) if options.root.is_some() => table.read(source, options),
        Some(Format::Parents) if is_table && (list_head.is_table || !list_head.has_numbers) => {
            // Pairs that are no running numbers must not be run together into one list.
            table.read(source, options).or_else(|fault| {
                match list::read(source, &list_head, Format::Parents, options) {
                    Err(error) if !list_head.has_numbers || error.cure().is_none() => Err(fault),
                    listed => listed,
                }
            })
        }
        Some(format) => list::read(source, &list_head, format, options),
        None => detect(source, head, &list_head, is_table.then_some(&table), options),
    };
    match (read, column_fault) {
        (Err(Fault::Input { .. }), Some(fault)) => Err(fault),
        (Ok(file), Some(fault)) if table.width() == 2 && file.columns.is_some() => Err(fault),
        (Err(error @ Fault::Input { .. }), None) if options.format.is_none() => {
            Err(error.extended(&foreign::by_looks(head).unwrap_or_default()))
        }
        (read, _) => read,
    }
}

/// Tries each format whose shape the `head` has. There is a `table` unless the file is surely a list.
fn detect(
    source: &mut Source,
    head: &[u8],
    list_head: &ListHead,
    table: Option<&Table>,
    options: &Options,
) -> Result<TreeFile> {
    let mut readings = Readings::default();
    if list_head.has_numbers && options.root.is_none() {
        // What is valid as degrees or as a walk has no root, or two, as depths or parents.
        for formats in [[Format::Degrees, Format::Walk], [Format::Depths, Format::Parents]] {
            if readings.valid.is_empty() {
                for format in formats {
                    readings.add(format, list::read(source, list_head, format, options))?;
                }
            }
        }
    }
    let width = table.map_or(0, Table::width);
    let is_wide = width > table.map_or(0, Table::height).max(MAX_UNNAMED);
    let are_lists =
        width > 3 && readings.valid.first().is_some_and(|(_, file)| file.trees.len() > 1 || is_wide);
    if let Some(table) = table.filter(|_| !are_lists) {
        // Rows of degrees may well hold a number twice, which to a table is a root that is its own parent.
        let is_counts =
            readings.valid.iter().any(|(format, _)| matches!(format, Format::Degrees | Format::Walk));
        match table.read(source, options) {
            Ok(file) if is_counts && file.format == Format::Parents => {}
            read => readings.add(Format::Edges, read)?,
        }
    }
    if adjlist::is_likely(head) && !are_lists {
        let read = adjlist::read(source.text()?, options.root.as_deref(), false);
        let may_be_edges = width > 2
            && table.is_some_and(Table::is_rectangular)
            && readings.faults.iter().any(|(_, fault)| fault.cure() == Some(Cure::Columns));
        if let Some(file) = read.as_ref().ok().filter(|_| may_be_edges) {
            let cause = format!("it is a valid tree as {}, and as edges with further columns", file.brief());
            return Err(Fault::input(cause).cured_by(Cure::Format));
        }
        readings.add(Format::Adjlist, read)?;
    }
    // A word above several columns may name any of them.
    let hint = list_head
        .hint
        .map(|hint| Hint { is_prose: hint.is_prose || width > 2 && list_head.is_table, ..hint });
    readings.choose(hint, options)
}

/// What came of each format that was tried. A table counts as `Edges` here, whatever it turns out to be.
#[derive(Default)]
struct Readings {
    valid: Vec<(Format, TreeFile)>,
    faults: Vec<(Format, Fault)>,
}

impl Readings {
    fn add(&mut self, format: Format, read: Result<TreeFile>) -> Result<()> {
        match read {
            Ok(file) => self.valid.push((format, file)),
            Err(error @ Fault::Input { .. }) => self.faults.push((format, error)),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn choose(mut self, hint: Option<Hint>, options: &Options) -> Result<TreeFile> {
        if let Some(Hint { word, format, is_prose }) = hint {
            let is_meant =
                |tried: Format| tried == format || (format, tried) == (Format::Parents, Format::Edges);
            if let Some(at) = self.valid.iter().position(|(tried, _)| is_meant(*tried)) {
                return Ok(self.valid.remove(at).1);
            }
            // A file that calls itself degrees, and is broken, must not pass as something else.
            if let Some(at) = self.faults.iter().position(|(tried, _)| *tried == format).filter(|_| !is_prose)
            {
                let why = format!(" (read as {format} for the `{word}` above the data)");
                return Err(self.faults.remove(at).1.extended(&why).cured_by(Cure::Format));
            }
        }
        // A reading that is a tree in two ways is not outdone by a third.
        let has_table = self.valid.iter().any(|(tried, _)| *tried == Format::Edges);
        if let Some(at) =
            self.faults.iter().position(|(_, error)| error.is_ambiguous()).filter(|_| !has_table)
        {
            return Err(self.faults.remove(at).1);
        }
        let mut distinct = Vec::<TreeFile>::new();
        for (tried, file) in std::mem::take(&mut self.valid) {
            match distinct.iter_mut().find(|other| other.agrees_with(&file)) {
                // A table's account of itself is the fuller one.
                Some(other) if tried == Format::Edges && other.format == file.format => *other = file,
                Some(_) => {}
                None => distinct.push(file),
            }
        }
        match distinct.len() {
            0 => Err(self.no_reading(options)),
            1 => Ok(distinct.remove(0)),
            _ => {
                let briefs: Vec<String> = distinct.iter().map(TreeFile::brief).collect();
                Err(Fault::input(format!("it is a valid tree as {}", briefs.join(" and as ")))
                    .cured_by(Cure::Format))
            }
        }
    }

    fn no_reading(mut self, options: &Options) -> Fault {
        // One that a setting would mend says more than those that failed.
        if let Some(at) = self.faults.iter().position(|(_, error)| error.cure().is_some()) {
            return self.faults.remove(at).1;
        }
        match self.faults.len() {
            0 if options.root.is_some() => {
                Fault::input("a list names its own root; another can be chosen in tables and graphs")
            }
            0 => Fault::input(
                "it is no list of numbers and no table, and it opens like no other format of trees",
            ),
            1 => self.faults.remove(0).1,
            _ => {
                let faults: Vec<_> = self
                    .faults
                    .iter()
                    .map(|(format, error)| (format.to_string(), error.to_string()))
                    .collect();
                let groups = faults.chunk_by(|a, b| a.1 == b.1).map(|same| {
                    let names: Vec<&str> = same.iter().map(|(name, _)| name.as_str()).collect();
                    format!("\n  as {}: {}", names.join(", "), same[0].1)
                });
                Fault::input(format!("it is not one tree in any format:{}", groups.collect::<String>()))
            }
        }
    }
}
