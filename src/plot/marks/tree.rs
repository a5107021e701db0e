//! A tree's nodes and edges, as large as the panel allows.
//!
//! A straight edge to a far child runs nearly level, and would cross that child's neighbours. Where the nodes
//! cannot shrink out of its way, all edges turn corners between the levels instead.

use super::plane::{Plane, stroke};
use crate::plot::chart::Node;
use crate::plot::theme::{CURVE, GREY};

/// The largest radius, and the least that holds a number of two digits.
const LARGEST: f64 = 6.2;
const NUMBERED: f64 = 5.4;

/// The share of the way down at which an edge runs level.
const ELBOW: f64 = 0.45;

impl Plane<'_> {
    pub(super) fn tree(&self, nodes: &[Node]) {
        let (across, down) = self.unit();
        let edges = || nodes.iter().filter_map(|node| Some((&nodes[node.parent?], node)));
        let roomy = (0.42 * across).min(0.3 * down).min(LARGEST);
        // Another node of either level is at least a unit from the edge's end.
        let longest = edges().map(|(parent, child)| (child.at.0 - parent.at.0).abs()).fold(0.0, f64::max);
        let clearance = 0.8 * across * down / libm::hypot(longest * across, down);
        let straight = clearance >= if roomy >= NUMBERED { NUMBERED } else { 0.75 * roomy };
        let radius = if straight { roomy.min(clearance) } else { roomy };
        let width = CURVE.min(0.5 * radius);

        // Restarts go first, since corners share their line with the job's own edges.
        for starts_job in [true, false] {
            for (parent, child) in edges().filter(|edge| edge.1.starts_job == starts_job) {
                let (from, to, level) = (parent.at, child.at, parent.at.1 - ELBOW);
                let corners =
                    if straight { vec![from, to] } else { vec![from, (from.0, level), (to.0, level), to] };
                let dash = (starts_job && radius > 1.0).then_some((0.8 * width, 1.6 * width));
                self.line(&corners, stroke(if starts_job { GREY } else { child.style.colour }, width), dash);
            }
        }
        let numbered = radius >= NUMBERED && nodes.len() <= 100;
        for (number, node) in nodes.iter().enumerate() {
            self.marker(node.at, node.style, radius, node.style.tint(if numbered { 0.62 } else { 0.2 }));
            if numbered {
                let line = self.backend.0.borrow().fonts.line(&number.to_string());
                self.backend.write(line, self.area.map_coordinate(&node.at), 0.5, false);
            }
        }
    }
}
