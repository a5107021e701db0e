//! Flat records, such as `[{"id": 1, "parent": null}, {"id": 2, "parent": 1}]` or one of them on each line.
//!
//! They are a table in another spelling. So they are written out as CSV, and read as that.

use std::io::Seek;

use indexmap::IndexSet;
use struson::reader::ValueType;

use super::stream::{Next, Open, Stream};
use crate::formats::fault::{Fault, Result};
use crate::formats::file::TreeFile;
use crate::formats::format::Format;
use crate::formats::options::Options;
use crate::formats::source::{Source, spool};
use crate::formats::{foreign, tabular};

/// Keys beyond these are passed over.
const MAX_KEYS: usize = 100;

/// None unless the file is records whose keys name the columns of a tree.
pub(super) fn read(source: &mut Source, options: &Options) -> Result<Option<TreeFile>> {
    let mut keys = IndexSet::new();
    let are_records = for_each(source, |record| {
        keys.extend(record.iter().map(|(key, _)| key.clone()));
        keys.truncate(MAX_KEYS);
        Ok(())
    });
    match are_records {
        Ok(true) if keys.len() > 1 => {}
        Ok(_) | Err(Fault::Input { .. }) => return Ok(None),
        Err(error) => return Err(error),
    }
    let mut csv = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(spool());
    let in_io = |error: csv::Error| Fault::from(std::io::Error::from(error));
    csv.write_record(&keys).map_err(in_io)?;
    for_each(source, |record| {
        let value = |key| record.iter().find(|(other, _)| other == key).map_or("", |(_, value)| value);
        csv.write_record(keys.iter().map(value)).map_err(in_io)
    })?;
    let mut rows = csv.into_inner().map_err(|error| error.into_error())?;
    rows.rewind()?;

    let mut source = Source::stream(&mut rows, &options.progress);
    let head = source.text()?.head()?.to_vec();
    foreign::refuse_results(&head)?;
    let table = tabular::Table::new(&head)?;
    let options = Options { format: None, ..options.clone() };
    match table.read_by_names(&mut source, &options) {
        Ok(mut file) => {
            file.iter_mut().for_each(|file| file.format = Format::Json);
            Ok(file)
        }
        Err(error @ Fault::Input { .. }) => {
            Err(error.extended(" (each record counts as a line, from line 2)"))
        }
        Err(error) => Err(error),
    }
}

/// Hands `visit` each record's keys and values. The records are the documents, or are in the first array of
/// the only one. It gives false as soon as it meets something else.
fn for_each(source: &mut Source, mut visit: impl FnMut(&[(String, String)]) -> Result<()>) -> Result<bool> {
    let mut stream = Stream::new(source.text()?);
    let mut arrays = 0;
    loop {
        match stream.enter()? {
            Some(Open::Array) => arrays += array(&mut stream, &mut visit)?,
            Some(Open::Object) => {
                let (record, inner) = members(&mut stream, Some(&mut visit))?;
                arrays += inner;
                if inner == 0 {
                    visit(&record)?;
                }
            }
            None => return Ok(false),
        }
        if arrays > 1 || !stream.has_document()? {
            return Ok(arrays <= 1);
        }
    }
}

type Visit<'a> = &'a mut dyn FnMut(&[(String, String)]) -> Result<()>;

/// Visits the objects in the open array, and gives 1 if there were any.
fn array(stream: &mut Stream, visit: Visit) -> Result<u32> {
    let mut found = 0;
    while let Next::Element = stream.next(Open::Array)? {
        if stream.peek()? == ValueType::Object {
            stream.enter()?;
            visit(&members(stream, None)?.0)?;
            found = 1;
        } else {
            stream.skip(|_, _, _| {})?;
        }
    }
    Ok(found)
}

/// The open object's plain values, and how many of its arrays held records for `visit`.
fn members(stream: &mut Stream, mut visit: Option<Visit>) -> Result<(Vec<(String, String)>, u32)> {
    let (mut record, mut arrays) = (Vec::new(), 0);
    while let Next::Member(key) = stream.next(Open::Object)? {
        match (stream.scalar()?, &mut visit) {
            (Some(value), _) => record.push((key, value.replace(['\n', '\r'], " "))),
            (None, Some(visit)) if stream.peek()? == ValueType::Array => {
                stream.enter()?;
                arrays += array(stream, visit)?;
            }
            (None, _) => {
                let mut has_objects = false;
                stream
                    .skip(|inner, value, _| has_objects |= inner.is_none() && value == ValueType::Object)?;
                if has_objects {
                    return Err(Fault::input("a record holds further records"));
                }
            }
        }
        record.truncate(MAX_KEYS);
    }
    stream.found_data();
    Ok((record, arrays))
}
