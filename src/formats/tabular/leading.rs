//! The first rows of a table without a known header: data, or titles, counts and a header in other words?
//!
//! Each edge of a tree shares a node with another, and a title shares none. So the rows are judged last, from
//! the bottom up, against the graph of all that follow them.

use super::gather::{Gathered, Pass};
use super::names::Name;
use super::root::{Reading, finish};
use super::rows::Row;
use crate::formats::options::Options;
use crate::formats::words::{is_marker, is_number, shown, whole};
use crate::{Cure, Error, Result};

/// What a label looks like. A header's words mostly look unlike the labels below them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Number,
    Letter,
    WithDigits,
    Words,
}

fn shape(label: &[u8]) -> Shape {
    match label {
        _ if is_number(label) => Shape::Number,
        [_] => Shape::Letter,
        _ if label.iter().any(u8::is_ascii_digit) => Shape::WithDigits,
        _ => Shape::Words,
    }
}

/// `V1` and `V2`, or `node_0` and `node_1`.
fn are_counted([first, second]: [&[u8]; 2]) -> bool {
    matches!((first, second), ([ours @ .., a @ (b'0' | b'1')], [theirs @ .., b]) if ours == theirs && *b == a + 1)
}

pub(super) struct Judge<'a> {
    pub pass: &'a Pass<'a>,
    pub options: &'a Options,
}

impl Judge<'_> {
    /// The shapes of the labels well below the first rows.
    fn shapes(&self, below: u64) -> Vec<Shape> {
        let rows = self.pass.survey.rows.iter().filter(|row| row.line > below);
        let labels =
            rows.flat_map(|row| self.pass.labels(row)).filter(|label| !label.is_empty() && !is_marker(label));
        labels.map(shape).fold(Vec::new(), |mut shapes, shape| {
            shapes.extend((!shapes.contains(&shape)).then_some(shape));
            shapes
        })
    }

    /// Gives the reading, and the header if a row turned out to be one.
    pub fn finish(&self, mut table: Gathered) -> Result<(Reading, Option<Row>)> {
        let (mut header, mut titles) = (None, Vec::new());
        // A row can share its nodes with earlier rows alone, so all that join the rest go in first.
        let mut rows = std::mem::take(&mut table.leading);
        let first = self.first_datum(&table, &rows);
        rows.drain(first + usize::from(first < rows.len())..)
            .rev()
            .try_for_each(|row| self.pass.add(&mut table, &row, true))?;
        for row in rows.into_iter().rev() {
            if self.is_data(&table, &row, header.is_some())? {
                self.pass.add(&mut table, &row, true)?;
            } else if header.is_none() && row.width() == self.pass.survey.width && self.is_header(&row) {
                header = Some(row);
            } else {
                titles.push(row);
            }
        }
        let rows = table.graph.edges().len() + usize::from(table.root_row.is_some());
        if rows < 2
            && self.options.format.is_none()
            && self.options.columns.is_none()
            && self.pass.header.is_none()
        {
            let cause = "a single row is not enough to tell an edge from other text";
            return Err(Error::input(cause).cured_by(Cure::Format));
        }
        titles.iter().rev().for_each(|row| table.file.pass_over_line(row.line, &row.text));
        if let Some(row) = &header {
            table.file.pass_over(format!("line {} as a header ({})", row.line, shown(&row.text)));
        }
        Ok((finish(table, self.pass.pair, self.options)?, header))
    }

    /// The first of `rows` that has two labels and shares one with a later row. Those after it are data.
    fn first_datum(&self, table: &Gathered, rows: &[Row]) -> usize {
        let joins = |at: usize| {
            let labels = self.pass.labels(&rows[at]);
            let in_rows =
                |label: &&[u8]| rows[at + 1..].iter().any(|row| self.pass.labels(row).contains(label));
            rows[at].width() == self.pass.survey.width
                && self.counts(&rows[at]).is_none()
                && !labels.contains(&&b""[..])
                && labels.iter().any(|label| in_rows(label) || mentions(table, label))
        };
        (0..rows.len()).find(|&at| joins(at)).unwrap_or(rows.len())
    }

    /// n and m, from a row `n m` or Matrix Market's `n n m`.
    fn counts(&self, row: &Row) -> Option<[i64; 2]> {
        let survey = self.pass.survey;
        let is_pair =
            |other: &Row| other.width() == survey.width && !self.pass.labels(other).contains(&&b""[..]);
        if survey
            .rows
            .iter()
            .take_while(|other| other.line < row.line)
            .any(|other| is_pair(other) && other.fields().all(is_number))
        {
            return None;
        }
        let words = row.text.split(|byte| b" \t,;".contains(byte)).filter(|word| !word.is_empty());
        match words.map(whole).collect::<Option<Vec<_>>>()?[..] {
            [n, m] if n > 1 && m == n - 1 => Some([n, m]),
            [n, again, m] if n > 1 && n == again && m == n - 1 => Some([n, m]),
            _ => None,
        }
    }

    fn is_header(&self, row: &Row) -> bool {
        let labels = self.pass.labels(row);
        !labels.contains(&&b""[..]) && (are_counted(labels) || !labels.iter().any(|label| is_number(label)))
    }

    fn is_data(&self, table: &Gathered, row: &Row, has_header: bool) -> Result<bool> {
        let (labels, shapes) = (self.pass.labels(row), self.shapes(row.line));
        let is_known = labels.iter().any(|label| mentions(table, label));
        let fits = |label: &&[u8]| {
            shapes.contains(&shape(label)) || is_marker(label) || label.eq_ignore_ascii_case(b"root")
        };
        let edges = table.graph.edges().len() as i64;
        if let Some([n, m]) = self.counts(row) {
            return match edges + i64::from(table.root_row.is_some()) {
                _ if edges == m && m > 1 => self.either_way(table, row, "the counts n and m"),
                _ if is_known && !labels.contains(&&b""[..]) => Ok(true),
                rows => Err(Error::at_line(
                    row.line,
                    format!("{n} nodes and {m} edges are announced, but {rows} rows follow"),
                )),
            };
        }
        Ok(match labels {
            _ if self.pass.dialect.is_bracketed => {
                row.width() > 1 && is_known || row.text.contains(&b',') && labels.iter().all(fits)
            }
            [[], []] => false,
            [label, []] | [[], label] => match whole(label) {
                Some(count) if row.width() == 1 && (edges - 1..=edges + 1).contains(&count) => false,
                Some(count)
                    if row.width() == 1 && !is_known && count > edges && self.options.format.is_none() =>
                {
                    return Err(Error::at_line(
                        row.line,
                        format!("{count} is announced, but only {edges} edges follow"),
                    ));
                }
                _ => {
                    !has_header
                        && (is_known
                            || row.width() > 1 && shapes == [shape(label)] && shape(label) != Shape::Words)
                }
            },
            _ if has_header => !is_known && shapes == [Shape::Words] && row.width() == self.pass.survey.width,
            // pandas numbers the columns of a frame that has no names for them.
            [b"0", b"1"] if row.text.starts_with(b"0,1") => {
                let [zero, one] = [b"0", b"1"].map(|label| table.graph.labels.find(label));
                let again = table
                    .graph
                    .edges()
                    .iter()
                    .any(|ends| ends.iter().all(|&end| [zero, one].contains(&Some(end))));
                !again && (is_known || mentions(table, b"2"))
            }
            _ if is_known && row.width() > self.pass.survey.width && !labels.iter().all(fits) => false,
            _ if is_known && shapes == [Shape::Number] && !labels.iter().all(fits) => {
                self.either_way(table, row, "a title")?
            }
            _ if is_known => true,
            _ if row.width() != self.pass.survey.width => {
                shapes == [Shape::Number] && row.fields().all(is_number)
            }
            _ => {
                let is_familiar =
                    labels.iter().any(|label| Name::new(label).is_familiar() && shape(label) == Shape::Words);
                let are_words = labels.iter().all(|label| shape(label) == Shape::Words && !is_marker(label));
                let is_counted = are_counted(labels)
                    && shape(labels[0]) != Shape::Number
                    && !self.continues(labels[0], row.line);
                labels.iter().all(fits) && !(are_words || is_familiar || is_counted)
                    || labels.iter().any(|label| is_marker(label))
            }
        })
    }

    /// Whether a later label has the stem of `label`, as `n7` has that of `n1`.
    fn continues(&self, label: &[u8], line: u64) -> bool {
        let later = self.pass.survey.rows.iter().filter(|row| row.line > line);
        later.flat_map(|row| self.pass.labels(row)).any(|other| other.starts_with(&label[..label.len() - 1]))
    }

    /// For a row that may be `other`, or an edge: it is an edge only if the rest is no tree without it.
    fn either_way(&self, table: &Gathered, row: &Row, other: &str) -> Result<bool> {
        let is_tree = |table: Gathered| finish(table, self.pass.pair, self.options).is_ok();
        let mut with = table.clone();
        if self.pass.add(&mut with, row, true).is_err()
            || with.root_row.is_some() && table.root_row.is_none()
            || !is_tree(with)
        {
            return Ok(false);
        }
        if self.options.format.is_some() && self.options.root.is_none() || !is_tree(table.clone()) {
            return Ok(true);
        }
        // With a chosen root, edges may point either way, and so any row with one known label would fit.
        if self.options.root.is_some() {
            return Ok(false);
        }
        let cause = format!(
            "{} may be {other} or an edge, and the trees differ; put # before it or, if it is an edge",
            shown(&row.text)
        );
        Err(Error::at_line(row.line, format!("{cause}, read the file as edges")).cured_by(Cure::Format))
    }
}

pub(super) fn mentions(table: &Gathered, label: &[u8]) -> bool {
    let key = table.graph.labels.find(label).filter(|_| !label.is_empty());
    key.is_some_and(|key| table.graph.mentions(key) || table.root_row.is_some_and(|row| row.node == key))
}
