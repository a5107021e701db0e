//! What the first rows of a table show: its header, and the pairs of columns that may hold the tree.

use std::collections::HashSet;

use super::names::{Name, Pair, RowsAre, tiers};
use super::rows::{Dialect, Kind, Row, Rows};
use crate::Cure;
use crate::error::quoted;
use crate::formats::fault::{Fault, Result};
use crate::formats::graph::Pointing;
use crate::formats::words::{is_marker, is_number, shown, whole, whole_label};
use crate::text::{BUFFER, Text};

/// How many rows may stand before the data.
pub(super) const MAX_TITLES: usize = 12;

/// Beyond these many columns, they must be named in a header or by the user.
pub(crate) const MAX_UNNAMED: usize = 12;

/// A header's names are compared two by two.
const MAX_NAMED: usize = 500;

#[derive(Clone)]
pub(super) struct Header {
    pub row: Row,
    /// 1 if the rows start with a name that the header leaves out, as R's do.
    pub shift: usize,
}

impl Header {
    pub fn name(&self, column: usize) -> &[u8] {
        column.checked_sub(self.shift).map_or(&[], |column| self.row.field(column))
    }

    pub fn names(&self) -> Vec<Name> {
        (0..(self.shift + self.row.width()).min(MAX_NAMED))
            .map(|column| Name::new(self.name(column)))
            .collect()
    }
}

/// A way to read the table: each pair is tried.
#[derive(Clone)]
pub(super) struct Plan {
    /// The data start after it. Without one, the first rows are judged by whether they join the rest.
    pub header: Option<Header>,
    pub pairs: Vec<Pair>,
}

pub(super) struct Survey {
    /// The rows of the head, and the comment just before them.
    pub rows: Vec<Row>,
    comment: Option<Row>,
    /// The width that most rows have.
    pub width: usize,
    shows_blanks: bool,
}

impl Survey {
    pub fn new(head: &[u8], dialect: &Dialect) -> Result<Self> {
        let (mut reader, mut row) = (Rows::new(Text::new(head)?, dialect), Row::default());
        let (mut rows, mut comment) = (Vec::new(), None);
        // A fault shows again, and is reported, when the whole file is read.
        while reader.next(&mut row).unwrap_or(false) {
            match row.kind {
                Kind::Data if row.is_ended || head.len() < BUFFER / 2 => rows.push(row.clone()),
                Kind::Comment if rows.is_empty() && row.fields().any(|field| !field.is_empty()) => {
                    comment = Some(row.clone())
                }
                _ => {}
            }
        }
        let mut widths: Vec<usize> =
            rows.iter().rev().take(rows.len().div_ceil(2).max(3)).map(Row::width).collect();
        widths.sort_unstable();
        let width = widths.chunk_by(|a, b| a == b).max_by_key(|same| same.len()).map_or(0, |same| same[0]);
        Ok(Self { rows, comment, width, shows_blanks: dialect.split.shows_blanks() })
    }

    pub fn below(&self, header: Option<&Header>) -> &[Row] {
        &self.rows[header.map_or(0, |header| self.rows.partition_point(|row| row.line <= header.row.line))..]
    }

    /// The rows that may be a header: words, as many as the data have fields.
    pub fn headers(&self) -> impl Iterator<Item = Header> {
        let rows = self.rows.iter().take(MAX_TITLES).chain(&self.comment);
        rows.filter(|row| row.fields().any(|field| !field.is_empty() && !is_number(field))).filter_map(
            |row| {
                let header = Header { row: row.clone(), shift: 0 };
                let below = self.below(Some(&header));
                let widest = below.iter().map(Row::width).max().unwrap_or(row.width());
                let is_from_r = matches!(row.text.first(), Some(b'"' | b' ')) && !row.field(0).is_empty();
                match self.width.checked_sub(row.width()) {
                    Some(1)
                        if (is_from_r || runs(below, 0) && self.shows_blanks && row.width() > 1)
                            && !(row.width() == 1 && row.field(0).contains(&b' ')) =>
                    {
                        Some(Header { shift: 1, ..header })
                    }
                    Some(0) => Some(header),
                    // Some rows lack their last fields, or the header does.
                    _ => (row.width() == widest || row.width() + 1 == self.width && row.kind == Kind::Data)
                        .then_some(header),
                }
            },
        )
    }

    /// Whether this is a list beside its running numbers, as pandas and R save one.
    pub fn is_vector(&self) -> bool {
        let is_indexed = |header: Header| header.names()[0].is_index() && runs(self.below(Some(&header)), 0);
        let is_series = self
            .rows
            .first()
            .is_some_and(|row| row.fields().eq([&b""[..], b"0"]) && runs(&self.rows[1..], 0));
        self.width == 2 && (is_series || self.headers().take(1).any(is_indexed))
    }

    /// By a header whose words name the columns.
    pub fn by_header(&self) -> Option<Plan> {
        self.headers().find_map(|header| {
            let (tiers, rows) = (tiers(&header.names()), self.below(Some(&header)));
            let best = tiers.iter().flatten().map(|pair| overlap(rows, pair.columns)).max()?;
            let chosen = |fits: &dyn Fn(&Pair) -> bool| {
                tiers
                    .iter()
                    .map(|tier| tier.iter().copied().filter(fits).collect::<Vec<_>>())
                    .find(|tier| !tier.is_empty())
            };
            let mut pairs = chosen(&|pair| best > 0 && 2 * overlap(rows, pair.columns) >= best)
                .or_else(|| chosen(&|pair| are_alike(rows, pair.columns)))
                .unwrap_or_else(|| tiers[0][..1].into());
            // The two columns of a star share only the root. It is still tried beside the other pairs of its
            // tier.
            let rivals = tiers.iter().filter(|tier| tier.contains(&pairs[0])).flatten();
            let stars =
                rivals.filter(|pair| !pairs.contains(pair) && values(rows, pair.columns[0]).len() == 1);
            let stars: Vec<Pair> = stars.map(|&pair| Pair { needs_marked_root: true, ..pair }).collect();
            pairs.extend(stars);
            Some(Plan { header: Some(header), pairs })
        })
    }

    /// The first header in which `find` finds something, and that.
    pub fn find_header<T>(&self, find: impl Fn(&[Name]) -> Option<T>) -> Option<(Header, T)> {
        self.headers().find_map(|header| find(&header.names()).map(|found| (header, found)))
    }

    /// By the columns that the user names: the child's and the parent's.
    pub fn by_request(&self, [child, parent]: &[String; 2]) -> Result<Plan> {
        let number = |text: &str| text.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let place = |header: &Header, text: &str| {
            let places = 0..header.shift + header.row.width();
            let exact = places.clone().find(|&column| header.name(column) == text.as_bytes());
            exact.or_else(|| {
                places.clone().find(|&column| header.name(column).eq_ignore_ascii_case(text.as_bytes()))
            })
        };
        let (header, columns) = match number(parent).zip(number(child)) {
            Some(columns) => (
                self.by_header().and_then(|plan| plan.header).or_else(|| self.plain_header()),
                columns.into(),
            ),
            None => {
                let any_row =
                    self.rows.iter().take(MAX_TITLES).map(|row| Header { row: row.clone(), shift: 0 });
                let found = self.headers().chain(any_row).find_map(|header| {
                    let [parent, child] = [parent, child].map(|text| place(&header, text).or(number(text)));
                    Some((Some(header), [parent?, child?]))
                });
                found.ok_or_else(|| {
                    let first = self.headers().next().map(|header| header.row).or(self.rows.first().cloned());
                    let names: Vec<String> = first.unwrap_or_default().fields().take(20).map(shown).collect();
                    let (child, parent) = (quoted(child), quoted(parent));
                    Fault::input(format!(
                        "no header has both {child} and {parent}; the table starts {}",
                        names.join(", ")
                    ))
                })?
            }
        };
        let widest = self.rows.iter().map(Row::width).max().unwrap_or(0);
        match columns {
            [parent, child] if parent == child => {
                return Err(crate::Error::Argument("the two columns must differ".into()).into());
            }
            [parent, child] if parent.max(child) >= widest => {
                return Err(Fault::input(format!(
                    "there is no column {}: the rows have {widest}",
                    parent.max(child) + 1
                )));
            }
            _ => {}
        }
        let known = header
            .iter()
            .flat_map(|header| tiers(&header.names()))
            .flatten()
            .find(|pair| pair.columns == columns);
        let rows = known.map_or(RowsAre::LikelyEdges, |pair| pair.rows);
        Ok(Plan { header, pairs: vec![Pair::new(columns, Pointing::Down, rows)] })
    }

    /// A header that shows itself as one without naming the columns: it has an index, or a measure above
    /// numbers.
    fn plain_header(&self) -> Option<Header> {
        let is_frame = |row: &&Row| {
            row.width() > 1
                && row.fields().eq(["", "0", "1", "2"].iter().take(row.width()).map(|name| name.as_bytes()))
        };
        let frame = self.rows.first().filter(is_frame).map(|row| Header { row: row.clone(), shift: 0 });
        frame.or_else(|| {
            let first = self.rows.iter().find(|row| {
                row.width() == self.width && row.fields().skip(1).all(|field| !field.is_empty())
            })?;
            let mut headers = self
                .headers()
                .filter(|header| header.row.kind == Kind::Data && header.row.line <= first.line);
            headers.find(|header| {
                let (names, rows) = (header.names(), self.below(Some(header)));
                let is_above_numbers = |column: usize| {
                    !is_marker(header.name(column))
                        && (column == 0 || !header.name(column).is_empty())
                        && !rows.is_empty()
                        && rows.iter().all(|row| is_number(row.field(column)))
                };
                names.len() == self.width
                    && self.width > 2
                    && !header.row.fields().any(is_number)
                    && (0..self.width)
                        .any(|column| is_above_numbers(column) && (column > 1 || names[column].is_index()))
            })
        })
    }

    /// By what the columns hold. The first two are the edge, unless they have nothing in common or the first
    /// just numbers the rows.
    pub fn by_content(&self, is_named: bool) -> Result<Plan> {
        let header = self.plain_header();
        let names = header.as_ref().map_or(Vec::new(), Header::names);
        let rows = self.below(header.as_ref());
        let rows = &rows[rows.iter().take(MAX_TITLES).take_while(|row| row.width() != self.width).count()..];
        let is_nameless = |column: usize| {
            column > 0 && header.as_ref().is_some_and(|header| header.name(column).is_empty())
        };
        let is_index = |column: usize| {
            self.width > 2 && names.get(column).is_some_and(Name::is_index) && !is_nameless(column)
        };
        let is_live = |&column: &usize| {
            let is_aside = is_index(column)
                || column == 0 && is_tag(rows)
                || names.get(column).is_some_and(Name::is_measure);
            rows.iter().any(|row| !row.field(column).is_empty()) && !is_aside
        };
        let live: Vec<usize> = (0..self.width.min(MAX_UNNAMED)).filter(is_live).collect();
        let pair =
            |columns| Pair { is_named: false, ..Pair::new(columns, Pointing::OneWay, RowsAre::LikelyEdges) };
        let is_wide = self.width > 3
            && header.is_none()
            && rows.iter().all(|row| row.fields().all(|field| whole(field).is_some()));
        let pairs = match live[..] {
            [] | [_] if self.width <= 2 => vec![pair([0, 1])],
            [] | [_] => return Err(Fault::input("no two columns seem to hold nodes").cured_by(Cure::Columns)),
            // Lists of numbers, one tree a line, must not pass for a table.
            _ if is_wide
                && !is_named
                && (rows.len() < self.width || rows.iter().any(|row| row.width() != self.width)) =>
            {
                return Err(Fault::input(format!("{} fields are too many for an edge", self.width)));
            }
            [first, second, ..] => {
                let data = &rows[usize::from(header.is_none())..];
                let is_numbered = runs(data, first) || header.is_none() && runs(rows, first);
                let mut pairs = vec![pair([first, second])];
                let is_even = data.iter().filter(|row| row.width() != self.width).count()
                    <= usize::from(data.len() > 3);
                if is_even && data.len() > 1 && (is_numbered || overlap(rows, [first, second]) == 0) {
                    let all =
                        live.iter().flat_map(|&a| live.iter().map(move |&b| [a, b])).filter(|[a, b]| a < b);
                    let fitting = all.skip(1).filter(|&columns| {
                        overlap(rows, columns) > 0 || columns[0] == second && is_star(data, columns)
                    });
                    pairs.extend(fitting.map(|columns| Pair {
                        needs_marked_root: is_numbered && columns[0] == first,
                        ..pair(columns)
                    }));
                }
                pairs
            }
        };
        Ok(Plan { header, pairs })
    }
}

/// Whether a column counts up from 0 or 1.
pub(super) fn runs(rows: &[Row], column: usize) -> bool {
    let number = |row: &Row| {
        whole(
            row.field(column)
                .strip_prefix(b"[")
                .and_then(|rest| rest.strip_suffix(b",]"))
                .unwrap_or(row.field(column)),
        )
    };
    let first = rows.first().and_then(number).filter(|first| (0..=1).contains(first));
    first.is_some_and(|first| rows.iter().zip(first..).all(|(row, count)| number(row) == Some(count)))
}

/// The different labels in a column, with whole numbers in one spelling.
pub(super) fn values(rows: &[Row], column: usize) -> HashSet<std::result::Result<i64, &[u8]>> {
    let labels =
        rows.iter().map(|row| row.field(column)).filter(|field| !field.is_empty() && !is_marker(field));
    labels.map(|label| whole_label(label).ok_or(label)).collect()
}

/// How many labels two columns share. One that is always the same, as a weight may be, shares none.
fn overlap(rows: &[Row], columns: [usize; 2]) -> usize {
    let [ours, theirs] = columns.map(|column| values(rows, column));
    if ours.len().min(theirs.len()) < 2 { 0 } else { ours.intersection(&theirs).count() }
}

/// Whether the first column has one label, and the second a new one in each row.
fn is_star(rows: &[Row], [hub, leaves]: [usize; 2]) -> bool {
    values(rows, hub).len() == 1 && values(rows, leaves).len() == rows.len() && are_alike(rows, [hub, leaves])
}

/// Whether each row is the same word and two whole numbers, as DIMACS's `e 1 2` is.
fn is_tag(rows: &[Row]) -> bool {
    let is_edge = |row: &Row| {
        row.field(0) == rows[0].field(0) && whole(row.field(1)).and(whole(row.field(2))).is_some()
    };
    overlap(rows, [1, 2]) > 0 && rows.iter().all(is_edge) && whole(rows[0].field(0)).is_none()
}

/// Whether both columns have numbers, or neither has.
pub(super) fn are_alike(rows: &[Row], columns: [usize; 2]) -> bool {
    let [ours, theirs] = columns.map(|column| values(rows, column).iter().all(|value| value.is_ok()));
    ours == theirs
}
