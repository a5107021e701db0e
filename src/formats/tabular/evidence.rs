//! Whether a valid tree in two columns is evidence that the table holds that tree.
//!
//! Almost any table has some valid reading: a constant column makes a star, and a table of left and right
//! children makes a path. So unless a header names the columns, nothing that looks like part of the tree may
//! be left over.

use std::collections::HashSet;

use super::gather::Pass;
use super::names::{Name, RowsAre};
use super::root::Reading;
use super::rows::Row;
use super::shape::Shapes;
use super::survey::{Header, are_alike, runs, values};
use crate::Cure;
use crate::formats::fault::{Fault, Result};
use crate::formats::words::{is_marker, shown};

/// A reading, beside the rows of the file's head that it came from.
pub(super) struct Evidence<'a> {
    pub pass: &'a Pass<'a>,
    pub header: Option<&'a Header>,
    pub reading: &'a Reading,
}

impl Evidence<'_> {
    /// A column as a message shows it: by its name, or else its number.
    pub fn name(&self, column: usize) -> String {
        match self.header.map_or(&[][..], |header| header.name(column)) {
            [] => (column + 1).to_string(),
            name => shown(name),
        }
    }

    fn rows(&self) -> &[Row] {
        let rows = &self.pass.survey.rows;
        &rows[rows.partition_point(|row| row.line < self.reading.first_line)..]
    }

    /// The columns that hold something, and are not read.
    pub fn others(&self) -> impl Iterator<Item = usize> {
        let widest = self.rows().iter().map(Row::width).max().unwrap_or(0);
        let is_used = |&column: &usize| self.rows().iter().any(|row| !row.field(column).is_empty());
        (0..widest).filter(|column| !self.reading.columns.contains(column)).filter(is_used)
    }

    /// Whether the header says which column has the parents, and which the children.
    pub fn is_named(&self) -> bool {
        let is_weak = matches!(self.pass.pair.rows, RowsAre::Unsure | RowsAre::LikelyNodes);
        let has_root_row = self.reading.is_marked || self.reading.own_parent.is_some();
        self.pass.pair.is_named && (!is_weak || has_root_row || self.others().next().is_none())
    }

    /// Refuses a reading that leaves over what looks like part of the tree.
    pub fn check(&self) -> Result<()> {
        let refuse = |cause: String| Err(Fault::input(cause).cured_by(Cure::Columns));
        let [parent, child] = self.reading.columns;
        if let Some(column) = self.others().take(100).find(|&column| self.holds_nodes(column)) {
            return refuse(format!(
                "column {} looks like nodes too, and would be left out of the tree in columns {} and {}",
                self.name(column),
                self.name(child),
                self.name(parent)
            ));
        }
        if self.is_named() {
            return Ok(());
        }
        if let Some(&line) = self.reading.separators.iter().find(|&&line| line > self.reading.first_line) {
            let cause = "a separator divides the rows, so they may be two tables; if they are one, remove it";
            return Err(Fault::at_line(line, cause).cured_by(Cure::Columns));
        }
        let is_indented = |row: &Row| row.text.first().is_some_and(u8::is_ascii_whitespace);
        let is_odd = !are_alike(self.rows(), self.reading.columns) || self.rows().iter().any(is_indented);
        if self.is_star()
            && !self.pass.pair.is_named
            && (self.header.is_some() || is_odd)
            && !self.pass.dialect.is_bracketed
        {
            return refuse(format!(
                "column {} is constant, which makes a star of any table, and nothing says that it holds parents",
                self.name(parent)
            ));
        }
        match self.header.filter(|_| self.reading.has_doubtful_zero) {
            Some(header) if Name::new(header.name(child)).is_id() => {
                let cause =
                    format!("the parent 0 in column {} may be a node or mark the root", self.name(parent));
                Err(Fault::ambiguous(cause + "; a marker makes it parents, and a node edges", Cure::Format))
            }
            _ => Ok(()),
        }
    }

    fn is_star(&self) -> bool {
        let tree = &self.reading.file.trees[0];
        tree.leaves() + 1 == tree.size() && tree.size() > 2 && !self.reading.is_marked
    }

    /// Whether a `column` that is not read looks like further nodes.
    fn holds_nodes(&self, column: usize) -> bool {
        let (rows, [parent, child]) = (self.rows(), self.reading.columns);
        if let Some(header) = self.header {
            let stem =
                |column| Vec::from_iter(header.name(column).iter().filter(|byte| byte.is_ascii_alphabetic()));
            let name = Name::new(header.name(column));
            // As in `parent,child,child2` or `level1,level2,level3`.
            if !stem(column).is_empty() && stem(column) == stem(child) && stem(column).len() > 1 {
                return true;
            }
            if self.is_named() || name.is_measure() || name.is_index() && column == 0 {
                return false;
            }
        }
        let fields = rows.iter().map(|row| row.field(column));
        let labels =
            Vec::from_iter(fields.filter(|field| !matches!(*field, b"" | b"0") && !is_marker(field)));
        let shapes = Shapes::of(rows, &[parent, child]);
        let numbers_rows = runs(rows, column) && column < parent.min(child);
        if labels.is_empty() || numbers_rows || !labels.iter().all(|label| shapes.fit(label)) {
            return false;
        }
        if HashSet::<_>::from_iter(&labels).len() < labels.len() {
            // No node is a child twice, but in rows that are paths the root comes again and again.
            return self.is_star() && column < parent && !self.pass.pair.is_named;
        }
        let nodes = &values(rows, parent) | &values(rows, child);
        let are_known = values(rows, column).iter().all(|label| nodes.contains(label) || *label == Ok(0));
        // With no branching below the root, the two columns have shown nothing that a third could not.
        let tree = &self.reading.file.trees[0];
        let forks: u64 = tree.profile().filter(|&(degree, _)| degree > 1).map(|(_, nodes)| nodes).sum();
        let hangs_on_zero = forks == 1 && child < parent && self.reading.file.root.as_deref() == Some("0");
        are_known || forks == 0 || self.is_star() || hangs_on_zero
    }
}
