//! One pass over a table, which gathers the edges in two of its columns.

use super::names::Pair;
use super::rows::{Dialect, Kind, Row, Rows};
use super::split::{Split, is_arrow};
use super::survey::{Header, MAX_TITLES, Survey};
use crate::formats::fault::{Fault, Result};
use crate::formats::file::TreeFile;
use crate::formats::format::Format;
use crate::formats::graph::{Graph, Key, Spelling};
use crate::formats::words::shown;
use crate::text::Text;

/// A row that names a node and no other: the other field is blank, or the same.
#[derive(Clone, Copy)]
pub(super) struct RootRow {
    pub node: Key,
    pub line: u64,
    pub is_own_parent: bool,
    /// Which of the pair's columns has the label, if the file's end may have cut off the other.
    pub cut_after: Option<usize>,
}

#[derive(Clone)]
pub(super) struct Gathered {
    pub graph: Graph,
    pub root_row: Option<RootRow>,
    /// The first rows of a table without a header. They are not in the graph: each may be a title.
    pub leading: Vec<Row>,
    /// The first row with fewer fields than the others, where nothing shows which is missing.
    pub short_row: Option<u64>,
    /// The lines of the first few separators that have rows on both sides.
    pub separators: Vec<u64>,
    /// It has no tree yet, and names what was passed over.
    pub file: TreeFile,
}

pub(super) struct Pass<'a> {
    pub dialect: &'a Dialect,
    pub survey: &'a Survey,
    pub header: Option<&'a Header>,
    pub pair: Pair,
}

impl Pass<'_> {
    pub fn labels<'r>(&self, row: &'r Row) -> [&'r [u8]; 2] {
        self.pair.columns.map(|column| row.field(column))
    }

    /// How many rows are kept out of the graph, for `leading` to judge: up to the last of the first few rows
    /// that is unlike the data, and one more.
    fn leading(&self) -> usize {
        let unlike = |row: &&Row| row.width() != self.survey.width || self.labels(row).contains(&&b""[..]);
        let titles = self.survey.rows.iter().take(MAX_TITLES).take_while(unlike).count();
        if self.header.is_some() { 0 } else { (titles + 3).min(self.survey.rows.len().saturating_sub(1)) }
    }

    pub fn gather(&self, text: Text) -> Result<Gathered> {
        let (graph, file) = (Graph::new(Spelling::Loose), TreeFile::new(Format::Edges));
        let mut table = Gathered {
            graph,
            root_row: None,
            leading: Vec::new(),
            short_row: None,
            separators: Vec::new(),
            file,
        };
        let (mut rows, mut row, leading) = (Rows::new(text, self.dialect), Row::default(), self.leading());
        let (header_line, width) = (self.header.map_or(0, |header| header.row.line), self.survey.width);
        let first_line = self.survey.rows.iter().find(|row| row.line > header_line).map_or(0, |row| row.line);
        let (mut count, mut is_even) = (0, true);
        let mut separator = None;
        while rows.next(&mut row)? {
            if row.kind == Kind::Data {
                table.separators.extend(separator.take().filter(|_| table.separators.len() < MAX_TITLES));
            }
            match row.kind {
                _ if row.line == header_line => {}
                Kind::Data if row.line < header_line => table.file.pass_over_line(row.line, &row.text),
                Kind::Data if table.leading.len() < leading => table.leading.push(row.clone()),
                Kind::Data if self.header.is_some_and(|header| header.row.text == row.text) => {
                    table.file.pass_over(format!("the header's repeat on line {}", row.line));
                }
                Kind::Data => {
                    if row.width() != width {
                        if !row.is_ended
                            && is_even
                            && row.line > first_line
                            && row.width() < width
                            && width > 2
                        {
                            return Err(Fault::at_line(
                                row.line,
                                "the last row lacks fields, so the file seems cut short",
                            ));
                        }
                        is_even = false;
                    }
                    count += 1;
                    self.add(&mut table, &row, false)?;
                }
                Kind::Comment if row.width() == width && !self.labels(&row).contains(&&b""[..]) => {
                    table.file.pass_over(format!("the comment on line {} ({})", row.line, shown(&row.text)));
                }
                Kind::Footer(_) if self.header.is_some() => row.check_promise(count)?,
                // Below the first row, it only underlines a header.
                Kind::Separator if count + table.leading.len() as u64 > 1 => separator = Some(row.line),
                Kind::Comment | Kind::Footer(_) | Kind::Separator => {}
            }
        }
        Ok(table)
    }

    /// Adds a row of data after all others or, with `first`, before them.
    #[inline]
    pub fn add(&self, table: &mut Gathered, row: &Row, first: bool) -> Result<()> {
        let line = row.line;
        let (node, column) = match self.labels(row) {
            [[], []] => return Err(Fault::at_line(line, "the row has no node in either column")),
            [label, []] => (table.graph.labels.key(label)?, Some(0)),
            [[], label] => (table.graph.labels.key(label)?, Some(1)),
            [from, to] => {
                let ends = [table.graph.labels.key(from)?, table.graph.labels.key(to)?];
                if row.width() < self.survey.width && !self.dialect.split.shows_blanks() {
                    table.short_row.get_or_insert(line);
                }
                if row.width() > 2 && (self.dialect.split == Split::Arrows || is_arrow(row.field(2))) {
                    return Err(Fault::at_line(
                        line,
                        "a chain of arrows is several edges; write one on each line",
                    ));
                } else if ends[0] == ends[1] {
                    (ends[0], None)
                } else if first {
                    table.graph.prepend(ends, line);
                    return Ok(());
                } else {
                    return table.graph.join(ends, line);
                }
            }
        };
        let cut_after = column
            .filter(|&column| !row.is_ended && self.pair.columns[column] < self.pair.columns[1 - column]);
        match table.root_row.replace(RootRow { node, line, is_own_parent: column.is_none(), cut_after }) {
            Some(other) => Err(two_roots(&table.graph.labels, [(other.node, other.line), (node, line)])),
            None => Ok(()),
        }
    }
}

/// For two nodes, each with its line.
pub(super) fn two_roots(labels: &crate::formats::graph::Labels, mut roots: [(Key, u64); 2]) -> Fault {
    roots.sort_by_key(|&(_, line)| line);
    let ([first, second], [earlier, line]) =
        (roots.map(|(node, _)| labels.shown(node)), roots.map(|(_, line)| line));
    Fault::at_line(
        line,
        format!("there are two roots: {second} has no parent, and nor has {first} on line {earlier}"),
    )
}
