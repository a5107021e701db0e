//! One row as a line of each format but the aligned one. Text is escaped, so that it stays text.

use std::fmt::Write;

use super::aligned::show;
use super::cell::Cell;

const IN_MEMORY: &str = "it writes to memory";

/// Whether a spreadsheet would run `text`, such as a file's name, unless an apostrophe stands before it.
/// mplrs's flags are our own, and scripts paste them.
pub(super) fn is_formula(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@']) && !text.starts_with("-np ")
}

pub(super) fn delimited(cells: &[Cell], delimiter: char, line: &mut String) {
    for cell in cells {
        match cell {
            Cell::Text(text) if is_formula(text) => write!(line, "\"'{}\"", text.replace('"', "\"\"")),
            Cell::Text(text)
                if text.bytes().any(|byte| [delimiter, '"', '\n', '\r'].contains(&byte.into())) =>
            {
                write!(line, "\"{}\"", text.replace('"', "\"\""))
            }
            cell => cell.write(line),
        }
        .expect(IN_MEMORY);
        line.push(delimiter);
    }
    line.pop();
    // An empty line would be no row at all.
    if matches!(cells, [Cell::Empty]) {
        line.push_str("\"\"");
    }
    line.push('\n');
}

/// With a comma before it. `keys` are in quotes already.
pub(super) fn json(keys: &[String], cells: &[Cell], line: &mut String) {
    line.push_str(",\n  {");
    for (index, (key, cell)) in keys.iter().zip(cells).enumerate() {
        line.extend([if index > 0 { ", " } else { "" }, key, ": "]);
        match cell {
            Cell::Empty => line.write_str("null"),
            Cell::Text(text) => line.write_str(&json_string(text)),
            number => number.write(line),
        }
        .expect(IN_MEMORY);
    }
    line.push('}');
}

pub(super) fn json_string(text: &str) -> String {
    serde_json::to_string(text).expect(IN_MEMORY)
}

pub(super) fn markdown(names: &[String], cells: &[Cell], line: &mut String) {
    for (name, cell) in names.iter().zip(cells) {
        line.push_str("| ");
        for c in show(name, cell).chars() {
            line.extend("\\`*_[]<>|$&~".contains(c).then_some('\\'));
            line.push(if c.is_control() { ' ' } else { c });
        }
        line.push(' ');
    }
    line.push_str("|\n");
}
