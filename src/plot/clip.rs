//! Cuts lines and areas at a panel's edges. plotters would move their corners onto the edge instead, which
//! bends a line that leaves the panel.

use super::chart::Point;

#[derive(Clone, Copy)]
pub struct Window {
    pub low: Point,
    pub high: Point,
}

impl Window {
    /// For each edge, how far inside it a point lies.
    fn depths(self, (x, y): Point) -> [f64; 4] {
        [x - self.low.0, self.high.0 - x, y - self.low.1, self.high.1 - y]
    }

    pub fn holds(self, point: Point) -> bool {
        self.depths(point).iter().all(|&depth| depth >= 0.0)
    }

    /// Where the line from `a` to `b` crosses `edge`, if it does.
    fn crossing(self, edge: usize, a: Point, b: Point) -> Option<Point> {
        let (from, to) = (self.depths(a)[edge], self.depths(b)[edge]);
        let between = |a: f64, b: f64| a + (b - a) * (from / (from - to));
        ((from >= 0.0) != (to >= 0.0)).then(|| match edge {
            0 => (self.low.0, between(a.1, b.1)),
            1 => (self.high.0, between(a.1, b.1)),
            2 => (between(a.0, b.0), self.low.1),
            _ => (between(a.0, b.0), self.high.1),
        })
    }

    /// The pieces of a line that lie inside.
    pub fn line(self, points: &[Point]) -> Vec<Vec<Point>> {
        (0..4).fold(vec![points.to_vec()], |lines, edge| {
            let mut pieces = Vec::new();
            for line in lines {
                let mut piece = Vec::new();
                for (at, &point) in line.iter().enumerate() {
                    piece.extend(self.crossing(edge, line[at.saturating_sub(1)], point));
                    if self.depths(point)[edge] >= 0.0 {
                        piece.push(point);
                    } else if !piece.is_empty() {
                        pieces.push(std::mem::take(&mut piece));
                    }
                }
                pieces.push(piece);
            }
            pieces
        })
    }

    /// The part of a polygon that lies inside, by Sutherland and Hodgman's method.
    pub fn area(self, corners: Vec<Point>) -> Vec<Point> {
        (0..4).fold(corners, |corners, edge| {
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            let kept = |(&a, &b): (&Point, &Point)| {
                [(self.depths(a)[edge] >= 0.0).then_some(a), self.crossing(edge, a, b)]
            };
            sides.flat_map(kept).flatten().collect()
        })
    }
}
