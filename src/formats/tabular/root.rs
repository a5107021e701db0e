//! The root of a table: the node whose parent is blank, itself or a marker, or else the one without a row.
//!
//! Markers are gathered like any label, since only the whole table shows whether `NA` is also somebody's
//! child, and so a node. Here those that are not are taken out again.

use super::gather::{Gathered, RootRow, two_roots};
use super::names::{Pair, RowsAre};
use crate::Cure;
use crate::error::quoted;
use crate::formats::fault::{Fault, Result};
use crate::formats::file::TreeFile;
use crate::formats::format::Format;
use crate::formats::graph::{Key, Numbered, Pointing};
use crate::formats::options::Options;
use crate::formats::words::{is_marker, whole};

/// A table's tree.
pub(super) struct Reading {
    pub file: TreeFile,
    /// The parent's and the child's, as it turned out.
    pub columns: [usize; 2],
    /// Whether a row gave the root a blank or a marker for a parent.
    pub is_marked: bool,
    /// The line of a root that is its own parent.
    pub own_parent: Option<u64>,
    /// Whether the root is a 0 that stands once, in the second of the two columns, as a marker would.
    pub has_doubtful_zero: bool,
    /// The line of the first row that was read, and those of separators.
    pub first_line: u64,
    pub separators: Vec<u64>,
}

pub(super) fn finish(mut table: Gathered, pair: Pair, options: &Options) -> Result<Reading> {
    if let Some(row) = table.root_row {
        table.graph.declare(row.node, row.line)?;
    }
    let mut graph = table.graph.numbered();
    let chosen = options.root.as_ref().and_then(|root| graph.labels.find(root.as_bytes()));
    let (markers, zeros) = markers(&graph, chosen);
    let mut columns = pair.columns;
    let is_root =
        |node: &u32| markers.contains(node) || zeros.contains(node) || table.root_row.is_some() && *node == 0;
    if pair.pointing == Pointing::OneWay && points_up(&graph, is_root) {
        graph.flip();
        columns.reverse();
    }
    let is_one_way = pair.pointing == Pointing::Down || graph.repeat_at(1).is_none();

    let mut roots: Vec<(Key, u64)> = table.root_row.iter().map(|row| (row.node, row.line)).collect();
    let mut marker = None;
    for &node in markers.iter().chain(&zeros).filter(|_| is_one_way) {
        let rows: Vec<usize> =
            (0..graph.edges.len()).filter(|&edge| graph.edges[edge][0] == node).take(2).collect();
        let is_declared =
            graph.edges.iter().any(|ends| ends[1] == node) || table.root_row.is_some() && node == 0;
        if is_declared
            || zeros.contains(&node)
                && !zero_is_marker(&graph, node, &rows, Pair { columns, ..pair }, options)?
        {
            continue;
        }
        roots.extend(rows.iter().map(|&edge| (graph.keys[graph.edges[edge][1] as usize], graph.line(edge))));
        if let [first, second, ..] = roots[..] {
            let error = two_roots(&graph.labels, [first, second]);
            let unless = format!(", unless {} is a node and no marker", graph.shown(node));
            return Err(if rows.len() > 1 { error.extended(&unless).cured_by(Cure::Root) } else { error });
        }
        marker = Some((node, rows[0]));
    }
    if let Some((node, edge)) = marker {
        graph.remove_edge(edge);
        graph.remove_node(node);
    } else if roots.is_empty()
        && is_one_way
        && let Some(edge) = markers.iter().find_map(|&node| edge_in_cycle(&graph, node))
    {
        roots.push((graph.keys[graph.edges[edge][1] as usize], graph.line(edge)));
        graph.remove_edge(edge);
    }

    if let Some(row) = table.root_row {
        check_root_row(&graph, row, is_one_way, (columns == pair.columns, options))?;
    }
    if let Some(line) = table
        .short_row
        .filter(|_| roots.is_empty() && !matches!(pair.rows, RowsAre::Edges | RowsAre::LikelyEdges))
    {
        return Err(Fault::at_line(
            line,
            "a field is missing, and nothing shows which; write - for a root's parent",
        ));
    }
    let has_one_child = |zero: &u32| graph.edges.iter().filter(|ends| ends[0] == *zero).count() == 1;
    let has_doubtful_zero = roots.is_empty()
        && columns[1] < columns[0]
        && graph.orphan_at(1).is_some_and(|root| zeros.contains(&root) && has_one_child(&root));
    // As where a spreadsheet has put #DIV/0! for the true root's parent.
    let is_odd = |node: &u32| graph.keys[*node as usize].number().is_none();
    let is_odd_root = roots.is_empty()
        && graph.keys.len() > 2
        && graph.orphan_at(1).is_some_and(|root| is_odd(&root) && has_one_child(&root))
        && (0..graph.keys.len() as u32).filter(is_odd).count() == 1;
    let first_edge = (!graph.edges.is_empty()).then(|| graph.line(0));
    let first_line = first_edge.into_iter().chain(roots.iter().map(|&(_, line)| line)).min().unwrap_or(0);
    let declared = roots.first().map(|&(node, _)| graph.labels.text(node)).filter(|_| !is_one_way);
    let (tree, root) = graph.into_tree(pair.pointing, options.root.as_deref().or(declared.as_deref()))?;
    if let Some(root) = root.as_deref().filter(|_| is_odd_root && options.root.is_none()) {
        let what = format!(
            "{} is the root, though it is the only label that is no number, and may be a spoilt cell",
            quoted(root)
        );
        table.file.guess(what, Cure::Root);
    }
    let own_parent = table.root_row.filter(|row| row.is_own_parent).map(|row| row.line);
    table.file.format =
        options.format.unwrap_or(if roots.is_empty() { Format::Edges } else { Format::Parents });
    table.file.add(tree, root)?;
    Ok(Reading {
        file: table.file,
        columns,
        is_marked: !roots.is_empty() && own_parent.is_none(),
        own_parent,
        has_doubtful_zero,
        first_line,
        separators: table.separators,
    })
}

/// The nodes whose labels may be markers, and those that are zeros. One that the user chose is neither.
fn markers(graph: &Numbered, chosen: Option<Key>) -> (Vec<u32>, Vec<u32>) {
    let is_negative = |text: &[u8]| text.starts_with(b"-") && whole(text).is_some();
    // Where several labels are negative, they are names.
    let negatives = graph.labels.texts().filter(|(_, text)| is_negative(text)).take(3).count();
    let nodes = |keys: &mut dyn Iterator<Item = Key>| {
        keys.filter(|&key| Some(key) != chosen).take(64).filter_map(|key| graph.node(key)).collect()
    };
    let texts =
        |is: fn(&[u8]) -> bool| graph.labels.texts().filter(move |(_, text)| is(text)).map(|(key, _)| key);
    let negative =
        graph.labels.texts().filter(|(_, text)| negatives < 3 && is_negative(text)).map(|(key, _)| key);
    let is_zero = |text: &[u8]| text.starts_with(b"00") && text.iter().all(|byte| b"0-".contains(byte));
    (nodes(&mut texts(is_marker).chain(negative)), nodes(&mut texts(is_zero).chain([Key::ZERO])))
}

/// Whether the edges go from child to parent. A path does if only its far end can be a root by `is_root`.
fn points_up(graph: &Numbered, is_root: impl Fn(&u32) -> bool) -> bool {
    if graph.repeat_at(0).is_some() || graph.repeat_at(1).is_some() {
        return graph.repeat_at(0).is_none();
    }
    let end = |side: usize| graph.orphan_at(1 - side).filter(&is_root);
    // Of a marker and a node 0, the marker is the stronger sign.
    match (end(0), end(1)) {
        (Some(start), Some(_)) => graph.keys[start as usize] == Key::ZERO,
        (_, far) => far.is_some(),
    }
}

/// For a zero that is nobody's child, and the parent in the edges `rows`, of which two are enough to know.
fn zero_is_marker(
    graph: &Numbered,
    zero: u32,
    rows: &[usize],
    pair: Pair,
    options: &Options,
) -> Result<bool> {
    let is_dense = || {
        graph.keys.iter().all(|key| key.number().is_some_and(|number| (number as usize) < graph.keys.len()))
    };
    match (pair.rows, options.format) {
        (RowsAre::Nodes, _) => Ok(true),
        _ if rows.len() > 1 => Ok(false),
        (RowsAre::LikelyNodes, _) | (_, Some(Format::Parents)) => Ok(true),
        (RowsAre::Edges, _) | (_, Some(Format::Edges)) => Ok(false),
        (RowsAre::LikelyEdges, _) if pair.columns[0] < pair.columns[1] || is_dense() => Ok(false),
        _ => {
            let (nodes, child) = (graph.keys.len(), graph.shown(graph.edges[rows[0]][1]));
            let cause = format!(
                "it is a valid tree as edges ({nodes} nodes, with {} as the root) and as parents ({} nodes, with {child})",
                graph.shown(zero),
                nodes - 1
            );
            Err(Fault::input(cause).cured_by(Cure::Format))
        }
    }
}

/// Where a node is called `NA` and the root's parent is `NA` too, the root's row closes a cycle through it.
fn edge_in_cycle(graph: &Numbered, marker: u32) -> Option<usize> {
    if graph.edges.len() != graph.keys.len() {
        return None;
    }
    let mut above = vec![usize::MAX; graph.keys.len()];
    graph.edges.iter().enumerate().for_each(|(edge, ends)| above[ends[1] as usize] = edge);
    let up = |&edge: &usize| Some(above[graph.edges.get(edge)?[0] as usize]);
    let path = std::iter::successors(Some(above[marker as usize]), up);
    path.take(graph.edges.len()).find(|&edge| graph.edges.get(edge).is_some_and(|ends| ends[0] == marker))
}

/// `as_given` tells whether the pair's first column holds the parents.
fn check_root_row(
    graph: &Numbered,
    row: RootRow,
    is_one_way: bool,
    (as_given, options): (bool, &Options),
) -> Result<()> {
    let parent_side = usize::from(!as_given);
    if !graph.edges.is_empty() && row.cut_after.is_some_and(|side| side == parent_side || !is_one_way) {
        return Err(Fault::at_line(row.line, "the last row has one label, so the file seems cut short"));
    }
    let node = graph.node(row.node);
    let edge = graph.edges.iter().position(|ends| Some(ends[1]) == node);
    let Some(edge) = edge.filter(|_| is_one_way && options.root.is_none()) else { return Ok(()) };
    let (root, line) = (graph.labels.shown(row.node), graph.line(edge));
    Err(Fault::at_line(row.line, format!("{root} stands here without a parent, but has one on line {line}")))
}
