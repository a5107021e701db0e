//! Saved results, also after a spreadsheet has had them.

use std::io::Read;

use super::lines::is_formula;
use super::{Cell, Table, printed};
use crate::text::{Text, read_error};
use crate::{Error, Result};

/// The most text that is read.
const MAX_BYTES: u64 = 1 << 28;

/// The header must come within so many lines.
const MAX_TITLES: usize = 50;

impl Table {
    /// Reads up to 256 MB of CSV or JSON as gwalk writes them. The CSV may have been saved again in UTF-16,
    /// with semicolons or tabs, decimal commas, grouped digits, blank rows, a row of totals, or a
    /// title above the header. It also reads gwalk's aligned and Markdown tables, which are
    /// [rounded](Self::is_rounded), and what R's `write.table` makes of any of these.
    pub fn read(saved: impl Read) -> Result<Self> {
        Self::read_checked(saved, |_| Ok(()))
    }

    /// The same, but `check` may refuse the number of its rows before they take memory. That number may be
    /// too low by a few.
    pub(crate) fn read_checked(saved: impl Read, check: impl FnOnce(u64) -> Result<()>) -> Result<Self> {
        let mut bytes = Vec::new();
        Text::new(saved)?.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(read_error)?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(Error::Limit("a saved table can be at most 256 MB; save a summary instead".into()));
        }
        let text = String::from_utf8_lossy(&bytes);
        let is_json = text.trim_start().starts_with('[');
        let is_row = |line: &&str| !line.starts_with('#') && line.contains(|c: char| c.is_ascii_digit());
        let rows = if is_json { text.matches('{').count() } else { text.lines().filter(is_row).count() };
        check(rows.saturating_sub(MAX_TITLES) as u64)?;
        let table = if is_json { from_json(&text) } else { from_text(&text) }?;
        if table.rows().is_empty() { Err(Error::input("the table has no rows")) } else { Ok(table) }
    }
}

fn from_json(text: &str) -> Result<Table> {
    type Object = serde_json::Map<String, serde_json::Value>;
    let fault = |error: serde_json::Error| Error::input(format!("this is not a JSON array of rows: {error}"));
    let objects: Vec<Object> = serde_json::from_str(text).map_err(fault)?;
    let columns: indexmap::IndexSet<&String> = objects.iter().flat_map(Object::keys).collect();
    let mut table = Table::new(&Vec::from_iter(&columns));
    for object in &objects {
        let cell = |name: &&String| match object.get(*name) {
            None | Some(serde_json::Value::Null) => Cell::Empty,
            Some(serde_json::Value::String(text)) => cell(text.trim(), false),
            Some(other) => cell(&other.to_string(), false),
        };
        table.push(columns.iter().map(cell).collect());
    }
    Ok(table)
}

fn from_text(text: &str) -> Result<Table> {
    // Every result has one of these columns.
    let is_key = |field: &str| {
        ["law", "n", "node", "budget"]
            .contains(&field.trim().trim_matches('"').trim().to_lowercase().as_str())
    };
    let mut offset = 0;
    for (number, line) in (0..).zip(text.split_inclusive('\n').take(MAX_TITLES)) {
        let separates =
            |&delimiter: &char| line.split(delimiter).count() > 2 && line.split(delimiter).any(is_key);
        let rest = &text[offset..];
        let rounded = |csv: String| Ok(from_csv(&csv, '\t', number)?.rounded());
        match [',', ';', '\t', '|'].into_iter().find(separates) {
            Some('|') if line.starts_with('|') => return rounded(printed::from_markdown(rest)),
            Some(delimiter) => return from_csv(rest, delimiter, number),
            None if !separates(&' ') || !printed::is_header(line) => offset += line.len(),
            None if line.starts_with('"') || !line.contains("  ") => return from_csv(rest, ' ', number),
            None => return rounded(printed::from_aligned(rest, number)?),
        }
    }
    Err(Error::input(if text.contains("\\begin{tabular}") {
        "a LaTeX table cannot be read back; save the rows as .csv or .json"
    } else {
        "there is no header row with the columns of gwalk's results; save the rows as .csv or .json, with all their columns"
    }))
}

/// `text` starts with the header, which has so many `lines_before` it in the file.
fn from_csv(text: &str, delimiter: char, lines_before: u64) -> Result<Table> {
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(delimiter as u8)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .comment(Some(b'#'));
    let records = reader.from_reader(text.as_bytes()).into_records().collect::<csv::Result<Vec<_>>>();
    let mut records = records.map_err(|error| Error::input(format!("this is not CSV: {error}")))?;
    records.retain(|record| record.iter().any(|field| !field.is_empty()));
    let Some((header, records)) = records.split_first_mut() else { return Ok(Table::default()) };
    // R starts each row with its name, and has no column for that in the header.
    if records.iter().all(|record| record.len() == header.len() + 1 && !record[header.len()].is_empty()) {
        records.iter_mut().for_each(|record| *record = record.iter().skip(1).collect());
    }
    let header = &*header;

    // `1,234` could be either, so a comma is a decimal mark only where some number shows that it is.
    let decimal_comma = records
        .iter()
        .flatten()
        .any(|field| field.contains(',') && number(field, false).is_none() && number(field, true).is_some());
    let mut table = Table::new(&header.iter().map(str::to_lowercase).collect::<Vec<_>>());
    let named = header.iter().filter(|name| !name.is_empty()).count();
    let is_total = |field: &str| {
        ["total", "totals", "sum", "average"].iter().any(|name| name.eq_ignore_ascii_case(field))
    };
    for record in records.iter().filter(|record| *record != header && !is_total(&record[0])) {
        if record.len() < named || record.iter().skip(header.len()).any(|field| !field.is_empty()) {
            let line = lines_before + record.position().map_or(0, csv::Position::line);
            return Err(Error::at_line(
                line,
                format!("the row has {} cells, and the header {named}", record.len()),
            ));
        }
        table.push(record.iter().map(|field| cell(field, decimal_comma)).collect());
    }
    Ok(table)
}

fn cell(field: &str, decimal_comma: bool) -> Cell {
    if let Some(text) = field.strip_prefix('\'').filter(|text| is_formula(text)) {
        return text.into();
    }
    let is_empty =
        ["", "na", "n/a", "nan", "null", "none"].iter().any(|name| name.eq_ignore_ascii_case(field));
    if is_empty { Cell::Empty } else { number(field, decimal_comma).unwrap_or_else(|| field.into()) }
}

fn number(field: &str, decimal_comma: bool) -> Option<Cell> {
    let (mark, grouping) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let field = field.replace('−', "-");
    let (whole, fraction) =
        field.split_once(mark).map_or((field.as_str(), None), |(whole, rest)| (whole, Some(rest)));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\'', '\u{a0}', '\u{202f}']).collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    if groups.len() > 1
        && (!(1..=3).contains(&lead.len())
            || lead.starts_with('0')
            || groups[1..].iter().any(|group| group.len() != 3))
    {
        return None;
    }
    match fraction {
        Some(fraction) => format!("{}.{fraction}", groups.concat()).parse().ok(),
        None => match groups.concat().parse::<u128>() {
            Ok(count) => return Some(count.into()),
            Err(_) => groups.concat().parse().ok(),
        },
    }
    .filter(|real: &f64| real.is_finite())
    .map(Cell::Real)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_survives_a_spreadsheet() {
        for text in [
            "law,n,mu,z\n\"pmf:1,2,1\",10000000000,1234.5,\n",
            "\u{feff}My run\r\n\r\nLaw;N;mu;z\r\npmf:1,2,1;1E+10;1234,5;\r\n;;;\r\nTotal;1E+10;;\r\n",
            "sep=;\nlaw;n;mu;z\npmf:1,2,1;10.000.000.000;1.234,5;NA",
            "law\tn\tmu\tz\npmf:1,2,1\t10,000,000,000\t1,234.50\t\n",
            "\"law\" \"n\" \"mu\" \"z\"\n\"1\" \"pmf:1,2,1\" 1e+10 1234.5 NA\n",
            "law n mu z\npmf:1,2,1 1e+10 1234.5 NA\n",
            "law\tn\tmu\tz\n1\tpmf:1,2,1\t1e+10\t1234.5\tNA\n",
            r#"[{"law": "pmf:1,2,1", "n": 10000000000, "mu": 1234.5, "z": null}]"#,
        ] {
            let table = Table::read(text.as_bytes()).unwrap();
            assert_eq!(table.columns(), ["law", "n", "mu", "z"]);
            let [row] = table.rows() else { panic!("{text}") };
            let [law, n, mu, z] = &row[..] else { panic!("{text}") };
            assert_eq!(
                (law, n.number(), mu.number(), z),
                (&"pmf:1,2,1".into(), Some(1e10), Some(1234.5), &Cell::Empty)
            );
        }
    }

    #[test]
    fn a_row_that_is_cut_short_is_named() {
        let error = Table::read("title\nlaw,n,mu\ncatalan,5,1.5\ncatalan,7".as_bytes()).unwrap_err();
        assert!(error.to_string().starts_with("line 4: the row has 2 cells"), "{error}");
    }
}
