//! Decides whether the first rows of a table are data, when none of them has a known column name.
//!
//! ```text
//! Our company      a title
//! 3 2              the counts n and m
//! n1 n2            an edge
//! n1 n3            an edge
//! ```
//!
//! Each edge of a tree shares a node with another, and a title or a header shares none. So these rows are
//! judged last, from the bottom up, against the graph of all that follow them. A row that shares no node is
//! passed over only if its words could not be nodes: otherwise the file may be a forest.

use super::gather::{Gathered, Pass};
use super::names::Name;
use super::root::{Reading, finish};
use super::rows::Row;
use super::shape::{Shape, Shapes};
use crate::Cure;
use crate::formats::fault::{Fault, Result};
use crate::formats::options::Options;
use crate::formats::words::{is_marker, is_number, shown, whole};

/// A word alone above the edges is a title if it is one of these, even where nodes have such names.
const TITLES: &[&str] = &[
    "tree",
    "graph",
    "edges",
    "edgelist",
    "links",
    "nodes",
    "hierarchy",
    "data",
    "table",
    "export",
    "report",
];

/// `V1` and `V2`, or `node_0` and `node_1`.
fn are_counted([first, second]: [&[u8]; 2]) -> bool {
    matches!((first, second), ([ours @ .., a @ (b'0' | b'1')], [theirs @ .., b]) if ours == theirs && *b == a + 1)
}

pub(super) struct LeadingRows<'a> {
    pub pass: &'a Pass<'a>,
    pub options: &'a Options,
}

impl LeadingRows<'_> {
    /// The shapes of the labels below `row`.
    fn shapes(&self, row: &Row) -> Shapes {
        Shapes::of(
            self.pass.survey.rows.iter().filter(|other| other.line > row.line),
            &self.pass.pair.columns,
        )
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
            return Err(Fault::input(cause).cured_by(Cure::Format));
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
        let (labels, shapes) = (self.pass.labels(row), self.shapes(row));
        let is_known = labels.iter().any(|label| mentions(table, label));
        let is_full = row.width() == self.pass.survey.width;
        let all_fit = labels
            .iter()
            .all(|label| shapes.fit(label) || is_marker(label) || label.eq_ignore_ascii_case(b"root"));
        if let Some(counts) = self.counts(row) {
            return self.are_counts_data(table, row, counts, is_known && !labels.contains(&&b""[..]));
        }
        Ok(match labels {
            _ if self.pass.dialect.is_bracketed => {
                row.width() > 1 && is_known || row.text.contains(&b',') && all_fit
            }
            [[], []] => false,
            [label, []] | [[], label] => self.is_lone_label_data(table, row, label, has_header)?,
            _ if has_header => !is_known && shapes.are_words() && is_full,
            // pandas numbers the columns of a frame that has no names for them.
            [b"0", b"1"] if row.text.starts_with(b"0,1") => {
                let [zero, one] = [b"0", b"1"].map(|label| table.graph.labels.find(label));
                let is_again = |ends: &[_; 2]| ends.iter().all(|&end| [zero, one].contains(&Some(end)));
                !table.graph.edges().iter().any(is_again) && (is_known || mentions(table, b"2"))
            }
            _ if is_known && row.width() > self.pass.survey.width && !all_fit => false,
            _ if is_known && shapes.are_numbers() && !all_fit => self.either_way(table, row, "a title")?,
            _ if is_known => true,
            _ if !is_full => shapes.are_numbers() && row.fields().all(is_number),
            // A single row below it is refused for being too little.
            _ if table.graph.edges().len() < 2 && self.options.format.is_none() && shapes.are_words() => {
                false
            }
            _ => self.is_unjoined_row_data(row, &shapes)?,
        })
    }

    /// For a row that looks like the `counts` n and m.
    fn are_counts_data(&self, table: &Gathered, row: &Row, [n, m]: [i64; 2], joins: bool) -> Result<bool> {
        let edges = table.graph.edges().len() as i64;
        if edges == m && m > 1 {
            return self.either_way(table, row, "the counts n and m");
        }
        let rows = edges + i64::from(table.root_row.is_some());
        let fault = || {
            Fault::at_line(row.line, format!("{n} nodes and {m} edges are announced, but {rows} rows follow"))
        };
        joins.then_some(true).ok_or_else(fault)
    }

    /// A row with one `label` is a count, a title, the root, or a second root.
    fn is_lone_label_data(
        &self,
        table: &Gathered,
        row: &Row,
        label: &[u8],
        has_header: bool,
    ) -> Result<bool> {
        let (edges, is_known) = (table.graph.edges().len() as i64, mentions(table, label));
        match whole(label).filter(|_| row.width() == 1) {
            Some(count) if (edges - 1..=edges + 1).contains(&count) => Ok(false),
            Some(count) if !is_known && count > edges && self.options.format.is_none() => {
                Err(Fault::at_line(row.line, format!("{count} is announced, but only {edges} edges follow")))
            }
            _ => {
                let is_title = label.contains(&b' ')
                    || TITLES.iter().any(|word| label.eq_ignore_ascii_case(word.as_bytes()));
                Ok(!has_header && (is_known || self.shapes(row).fit(label) && !is_title))
            }
        }
    }

    /// A full row that shares no node with the rest is a header, or an edge of a second tree.
    fn is_unjoined_row_data(&self, row: &Row, shapes: &Shapes) -> Result<bool> {
        let labels = self.pass.labels(row);
        let are_names =
            labels.iter().all(|label| Shape::of(label) == Shape::Words && Name::new(label).is_familiar());
        if labels
            .iter()
            .any(|label| is_marker(label) || shapes.fit(label) && Shape::of(label) != Shape::Words)
        {
            // Stems may vary, and `V1` still be none of them.
            return Ok(!are_counted(labels) || is_number(labels[0]) || self.continues(labels[0], row.line));
        }
        if are_names || !labels.iter().any(|label| shapes.fit(label)) || self.options.columns.is_some() {
            return Ok(false);
        }
        let cause = format!(
            "{} shares no node with the other rows, so there are two roots, unless it is a header",
            shown(&row.text)
        );
        Err(Fault::at_line(row.line, cause).cured_by(Cure::Columns))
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
        Err(Fault::at_line(row.line, format!("{cause}, read the file as edges")).cured_by(Cure::Format))
    }
}

pub(super) fn mentions(table: &Gathered, label: &[u8]) -> bool {
    let key = table.graph.labels.find(label).filter(|_| !label.is_empty());
    key.is_some_and(|key| table.graph.mentions(key) || table.root_row.is_some_and(|row| row.node == key))
}
