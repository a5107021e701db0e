//! All types of rows, and how a table is known for one of them when only its columns are left, as after
//! saving.

use std::io::Write;
use std::path::Path;

use crate::Result;
use crate::file::Sink;
use crate::oracle::{SearchRow, SearchTraceRow};
use crate::probe::{ProbeCountRow, ProbeRow};
use crate::study::{
    AdviceRow, Check, CurveRow, EnvelopeRow, ExcursionRow, JobRow, Lemma1Row, Lemma2Row, NodeRow, ProfileRow,
    ScheduleRow, ScheduleSummaryRow, StatsRow, StatsSummaryRow, SummaryRow, SweepRow, Theorem1Row, TraceRow,
};
use crate::table::{Encoder, Format, Layout, Record, Table};
use crate::task::CountRow;
use crate::theory::{DistributionRow, RestartsRow, SizeRow, TheoryRow};

/// A type comes before those that are told by only some of the columns that it has.
pub(crate) const LAYOUTS: &[&Layout] = &[
    SweepRow::LAYOUT,
    SummaryRow::LAYOUT,
    RestartsRow::LAYOUT,
    DistributionRow::LAYOUT,
    SearchTraceRow::LAYOUT,
    TraceRow::LAYOUT,
    JobRow::LAYOUT,
    AdviceRow::LAYOUT,
    CurveRow::LAYOUT,
    ScheduleRow::LAYOUT,
    ScheduleSummaryRow::LAYOUT,
    SearchRow::LAYOUT,
    TheoryRow::LAYOUT,
    Lemma1Row::LAYOUT,
    Theorem1Row::LAYOUT,
    SizeRow::LAYOUT,
    Lemma2Row::LAYOUT,
    NodeRow::LAYOUT,
    EnvelopeRow::LAYOUT,
    ExcursionRow::LAYOUT,
    StatsRow::LAYOUT,
    StatsSummaryRow::LAYOUT,
    ProfileRow::LAYOUT,
    ProbeRow::LAYOUT,
    ProbeCountRow::LAYOUT,
    CountRow::LAYOUT,
    Check::LAYOUT,
];

/// The type of rows that have these `columns`. They may be only some of its own, from a selection or an
/// earlier release.
pub(crate) fn recognise(columns: &[impl AsRef<str>]) -> Option<&'static Layout> {
    let names = || columns.iter().map(AsRef::as_ref);
    let is_told = |layout: &&Layout| layout.told_by.iter().all(|told| names().any(|name| name == *told));
    let all = || LAYOUTS.iter().copied();
    all().find(|layout| names().eq(layout.columns.iter().copied())).or_else(|| all().find(is_told))
}

impl Encoder {
    /// For rows with these `columns`.
    pub fn new(format: Format, columns: &[impl AsRef<str>]) -> Self {
        Self::with_layout(format, columns, recognise(columns).unwrap_or(&Layout::UNKNOWN))
    }
}

impl Table {
    /// Writes the rows to `out`.
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<()> {
        let mut encoder = Encoder::new(format, self.columns()).with_page();
        out.write_all(encoder.encode_cells(self.rows()).as_bytes())?;
        Ok(out.write_all(encoder.rest().as_bytes())?)
    }

    /// Writes a file, whole or not at all, in the format that its name asks for and else as CSV.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let mut sink = Sink::open(Some(path.as_ref()))?;
        self.write(Format::of(path.as_ref()).unwrap_or(Format::Csv), &mut sink)?;
        sink.commit()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_is_known_with_a_column_more_or_with_only_its_telling_ones() {
        for layout in LAYOUTS {
            for columns in [[layout.columns, &["remark"]].concat(), layout.told_by.into()] {
                assert_eq!(recognise(&columns).unwrap().kind, layout.kind, "{columns:?}");
            }
        }
    }
}
