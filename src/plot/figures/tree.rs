//! A small tree coloured by job, beside its walk: the paper's Figures 1 and 3.

use crate::plot::chart::{Chart, Mark, Panel, Point, Scale};
use crate::plot::data::Row;
use crate::plot::theme::{DOTTED, GREY, Shape, Style};
use crate::{Error, Result, Tree, limits};

pub fn chart(rows: &[Row]) -> Result<Chart> {
    let mut chart = Chart::default();
    for rows in rows.chunk_by(|_, next| next.get("node") != 0.0) {
        chart.panels.extend(panels(rows)?);
    }
    Ok(chart)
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
    let children = |node: usize| {
        let next = |&child: &usize| Some(child + nodes.get(child)?.subtree as usize);
        std::iter::successors(Some(node + 1), next).take(nodes[node].degree as usize)
    };

    // Leaves stand evenly from left to right, and a parent midway above its outer children.
    let (mut places, mut leaves) = (vec![(0.0, 0.0); n], 0.0);
    for node in 0..n {
        children(node).for_each(|child| places[child].1 = places[node].1 - 1.0);
        places[node].0 = leaves;
        leaves += f64::from(nodes[node].degree == 0);
    }
    for node in (0..n).rev() {
        places[node].0 =
            children(node).last().map_or(places[node].0, |last| 0.5 * (places[node + 1].0 + places[last].0));
    }

    // The narrowest panel is about 160 by 125 points.
    let levels = 1.0 - places.iter().map(|place| place.1).fold(0.0, f64::min);
    let radius = (100.0 / leaves).min(56.0 / levels).clamp(0.7, 6.2);
    let style = |node: usize| Style {
        shape: Shape::Circle,
        hollow: false,
        // The first job keeps a colour to itself.
        ..Style::nth(nodes[node].job.and_then(|job| job.checked_sub(1)).map_or(0, |job| 1 + job as usize % 6))
    };
    let starts_job = |node: usize| node > 0 && nodes[node].job != nodes[node - 1].job;

    let mut tree = Panel::new(Scale::Hidden.axis(""), Scale::Hidden.axis(""));
    tree.title = budget.map_or("the tree".into(), |_| {
        format!("jobs at {}; restarts are dotted", rows[0].describe("budget"))
    });
    for (node, child) in (0..n).flat_map(|node| children(node).map(move |child| (node, child))) {
        let style = if starts_job(child) {
            Style { colour: GREY, ..Style::ink(DOTTED) }
        } else {
            style(child).dashed(None)
        };
        tree.add(Mark::Line(vec![places[node], places[child]]), style);
    }
    let mut walk = Panel::new(Scale::Whole.axis("node *t*"), Scale::Whole.axis("*Q*(*t*)"));
    walk.title = budget.map_or("its walk", |_| "its walk; jobs start at squares").into();
    let step = |node: usize| -> Point { (node as f64, nodes.get(node).map_or(0.0, |node| node.q as f64)) };
    (0..n).for_each(|node| walk.add(Mark::Line(vec![step(node), step(node + 1)]), style(node).dashed(None)));
    for (node, &place) in places.iter().enumerate() {
        let label = if radius >= 5.8 && n <= 100 { node.to_string() } else { String::new() };
        tree.add(Mark::Disc(radius, place, label), style(node));
        let start = budget.is_some() && (node == 0 || starts_job(node));
        let (shape, size) = if start { (Shape::Polygon(4, 45.0), 1.3) } else { (Shape::Circle, 0.8) };
        if start || n <= 100 {
            let radius = size * (80.0 / n as f64).clamp(0.8, 2.0);
            walk.add(Mark::Disc(radius, step(node), String::new()), Style { shape, ..style(node) });
        }
    }
    Ok([tree, walk])
}
