//! Edge lists: any labels, either direction, and further columns ignored.

use super::fields::{Record, Records};
use super::graph::{Label, LabelledGraph};
use super::numbers::{is_missing, whole};
use super::on_line;
use super::source::Text;
use crate::{Error, Result, Tree};

/// Words that name a column of an edge list.
const HEADINGS: &str = "source target from to parent child src dst dest u v node id head tail start end name \
                        ancestor descendant var column degree depth";

/// How many records may stand before the first edge.
const MAX_PREAMBLE: usize = 8;

fn is_heading(field: &str) -> bool {
    let lower = field.to_lowercase();
    lower.split(|c: char| !c.is_alphabetic()).any(|word| HEADINGS.split(' ').any(|heading| heading == word))
}

fn is_numeric(record: &Record) -> bool {
    record.fields.len() >= 2 && record.fields[..2].iter().all(|field| whole(field).is_some())
}

/// `max_fields` keeps detection from taking rows of other numbers for edges.
pub(super) fn read(text: Text, root: Option<&str>, max_fields: usize) -> Result<Tree> {
    let mut records = Records::new(text)?;
    let mut leading = Vec::new();
    while leading.len() <= MAX_PREAMBLE {
        let Some(record) = records.next()? else { break };
        leading.push(record);
    }
    let mut list = EdgeList {
        graph: LabelledGraph::default(),
        root: None,
        skip: 0,
        max_fields,
        negative_is_none: false,
    };
    match &leading[..] {
        [Record { fields, .. }] if fields.len() == 1 => drop(list.graph.node(Label::loose(&fields[0]))?),
        [Record { fields, line }] if fields.len() > 2 => {
            return Err(Error::at_line(*line, "an edge list has one edge on each line"));
        }
        _ => {}
    }

    // Whether a leading record is a title or an edge shows only at the end: nothing else mentions a title.
    let header =
        leading.iter().position(|record| record.fields.iter().filter(|field| is_heading(field)).count() >= 2);
    let numbers = leading.iter().position(is_numeric);
    let width = leading.last().map_or(2, |record| record.fields.len().max(2));
    let titles = leading
        .iter()
        .take_while(|record| !(2..=width).contains(&record.fields.len()) && !is_numeric(record))
        .count();
    let preamble = titles
        .max(header.filter(|&at| at <= titles + 1).map_or(0, |at| at + 1))
        .max(numbers.filter(|&at| at <= titles + 2).unwrap_or(0));
    if let Some(Record { fields, .. }) = preamble.checked_sub(1).map(|last| &leading[last]) {
        // pandas and R number the rows in a first column without a name.
        list.skip = usize::from(fields.len() > 2 && fields[0].is_empty());
        list.negative_is_none = fields.iter().any(|field| field.to_lowercase().contains("parent"));
    }
    leading[preamble..].iter().try_for_each(|record| list.add(record))?;
    while let Some(record) = records.next()? {
        list.add(&record)?;
    }
    let all_headings = |fields: &[String]| fields.iter().all(|field| is_heading(field));
    let is_only_record = leading.len() == 1;
    for Record { fields, line } in leading[..preamble].iter().rev().filter(|record| record.fields.len() >= 2)
    {
        let (from, to) = (Label::loose(&fields[0]), Label::loose(&fields[1]));
        // `root a` before `a b`, or `parent child` before `child grandchild`, is an edge after all.
        let mentioned = list.graph.contains(&from) || list.graph.contains(&to);
        if fields.len() <= width && list.skip == 0 && (mentioned || (is_only_record && !all_headings(fields)))
        {
            list.graph.prepend(from, to, *line)?;
        }
    }
    list.graph.into_tree(root.map(Label::loose).or(list.root))
}

struct EdgeList {
    graph: LabelledGraph,
    /// A node that was listed without a parent.
    root: Option<Label>,
    skip: usize,
    max_fields: usize,
    negative_is_none: bool,
}

impl EdgeList {
    fn add(&mut self, Record { fields, line }: &Record) -> Result<()> {
        let fields = &fields[self.skip.min(fields.len() - 1)..];
        if fields.len() > self.max_fields {
            return Err(Error::at_line(*line, format!("{} fields are too many for an edge", fields.len())));
        }
        let none = |field: &str| {
            field.is_empty() || (self.negative_is_none && (is_missing(field) || whole(field) == Some(-1)))
        };
        let mut ends = fields.iter().take(2).filter(|field| !none(field)).map(|field| Label::loose(field));
        match (ends.next(), ends.next()) {
            (Some(from), Some(to)) => self.graph.edge(from, to, *line).map_err(on_line(*line)),
            (Some(node), None) if self.root.is_none() => {
                self.root = Some(node.clone());
                self.graph.node(node).map(drop)
            }
            _ => Err(Error::at_line(*line, "an edge needs two labels; or are there two roots?")),
        }
    }
}
