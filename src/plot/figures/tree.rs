//! A small tree coloured by job, beside its walk: the paper's Figures 1 and 3.

use crate::plot::chart::{Chart, Mark, Node, Panel, Point, Rows, Scale};
use crate::plot::data::Row;
use crate::plot::theme::{Shape, Style};
use crate::study::NodeRow;
use crate::{Error, Result, Tree, limits};

/// A larger tree takes the whole width.
const SMALL: usize = 300;

pub fn chart(rows: &[Row]) -> Result<Chart> {
    let trees = Vec::from_iter(rows.chunk_by(|_, next| next.get("node") != 0.0));
    let large = trees.iter().any(|rows| rows.len() > SMALL);
    let mut chart = Chart { rows: if large { Rows::Own } else { Rows::Shared }, ..Chart::default() };
    // Two small trees stand side by side, each above its walk.
    for together in trees.chunks(if large { 1 } else { 2 }) {
        let pairs = together.iter().map(|rows| panels(rows)).collect::<Result<Vec<_>>>()?;
        let (trees, walks): (Vec<_>, Vec<_>) = pairs.into_iter().map(<(_, _)>::from).unzip();
        chart.panels.extend(trees.into_iter().chain(walks));
    }
    Ok(chart)
}

/// Each node's parent and place, after Reingold and Tilford: subtrees stand as close as their outlines allow,
/// and a parent midway above its outer children.
fn tidy(nodes: &[NodeRow]) -> Vec<(Option<usize>, Point)> {
    let mut places = vec![(None, (0.0, 0.0)); nodes.len()];
    // The subtrees whose parent is yet to come, each with its leftmost and rightmost place at every depth.
    let mut waiting: Vec<(usize, Vec<Point>)> = Vec::new();
    for (node, row) in nodes.iter().enumerate().rev() {
        let (mut outline, mut shift) = (Vec::<Point>::new(), 0.0);
        let children = waiting.split_off(waiting.len() - row.degree as usize);
        for (child, own) in children.iter().rev() {
            shift = outline.iter().zip(own).map(|(before, own)| before.1 + 1.0 - own.0).fold(0.0, f64::max);
            outline.iter_mut().zip(own).for_each(|(before, own)| before.1 = own.1 + shift);
            outline.extend(own.iter().skip(outline.len()).map(|own| (own.0 + shift, own.1 + shift)));
            places[*child] = (Some(node), (shift, -1.0));
        }
        let middle = 0.5 * shift;
        children.iter().for_each(|(child, _)| places[*child].1.0 -= middle);
        let below = outline.iter().map(|level| (level.0 - middle, level.1 - middle));
        waiting.push((node, std::iter::once((0.0, 0.0)).chain(below).collect()));
    }
    for node in 0..nodes.len() {
        if let (Some(parent), (x, y)) = places[node] {
            places[node].1 = (x + places[parent].1.0, y + places[parent].1.1);
        }
    }
    places
}

fn panels(rows: &[Row]) -> Result<[Panel; 2]> {
    limits::check(
        "the size of a tree that is drawn node by node",
        rows.len() as u64,
        limits::MAX_DRAWN_NODES,
    )?;
    if (0..).zip(rows).any(|(node, row)| row.get("node") != f64::from(node)) {
        return Err(Error::input("the rows of a tree must be its nodes 0, 1, 2, … in order"));
    }
    let budget = rows[0].cell("budget").number();
    let nodes = Tree::from_degrees(rows.iter().map(|row| row.get("degree") as u32))?
        .nodes(budget.map(|budget| budget as u64))?;
    let n = nodes.len();
    let style = |node: usize| Style {
        shape: Shape::Circle,
        hollow: false,
        // The first job keeps a colour to itself.
        ..Style::nth(nodes[node].job.and_then(|job| job.checked_sub(1)).map_or(0, |job| 1 + job as usize % 6))
    };
    let starts_job = |node: usize| node > 0 && nodes[node].job != nodes[node - 1].job;

    let mut named = Vec::from_iter(rows[0].has("law").then(|| rows[0].describe("law")));
    named.push(format!("*n* = {n}"));
    named.extend(budget.map(|_| rows[0].describe("budget")));

    let mut tree =
        Panel { title: named.join(", "), ..Panel::new(Scale::Hidden.axis(""), Scale::Hidden.axis("")) };
    let node = |(node, (parent, at))| Node { at, parent, style: style(node), starts_job: starts_job(node) };
    tree.add(Mark::Tree(tidy(&nodes).into_iter().enumerate().map(node).collect()), style(0));

    let mut walk = Panel::new(Scale::Whole.axis("node *t*"), Scale::Whole.axis("*Q*(*t*)"));
    walk.title = format!("{}, the walk", named[0]);
    let step = |node: usize| -> Point { (node as f64, nodes.get(node).map_or(0.0, |node| node.q as f64)) };
    for job in Vec::from_iter(0..n).chunk_by(|_, &next| !starts_job(next)) {
        walk.add(Mark::Line((job[0]..=job[0] + job.len()).map(step).collect()), style(job[0]).dashed(None));
    }
    for node in 0..n {
        let start = budget.is_some() && (node == 0 || starts_job(node));
        let (shape, size) = if start { (Shape::Polygon(4, 45.0), 1.3) } else { (Shape::Circle, 0.8) };
        if start || n <= 100 {
            let radius = size * (80.0 / n as f64).clamp(0.6, 2.0);
            walk.add(Mark::Disc(radius, step(node)), Style { shape, ..style(node) });
        }
    }
    if budget.is_some() {
        let edge = if n <= SMALL { "dotted" } else { "light grey" };
        tree.legend.note(
            "Jobs",
            format!("each hangs from a {edge} edge and has one colour, and the colours repeat"),
        );
        walk.legend.note("Squares", "the starts of jobs");
    }
    Ok([tree, walk])
}
