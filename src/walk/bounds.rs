//! How low and how high the walk can get within an interval, of which only the degree counts are known.
//!
//! Give each of its L nodes a uniform time in [0, 1]: that is a random order. At the time p the walk has moved by a
//! sum of independent terms, whose mean is on the line between its ends. Their variance is p (1 − p) V, where V is the
//! sum of the squared steps, and none departs from its mean by more than the largest step M. By Bernstein's
//! inequality, the sum is off to one side by more than √(2 U p (1 − p) V) + U M/3 with a chance of at most e^−U
//! (Boucheron, Lugosi and Massart, 2013, doi:10.1093/acprof:oso/9780199535255.001.0001, Theorem 2.10).
//!
//! Take that at the times 1/L, 2/L, …. Between two of them, k nodes come with a chance of at most 1/k!. The extreme
//! over p of the line and the square root is the formula below, which for a Brownian bridge is exact. The intervals of
//! a split tree have under 56 · 10¹⁵ nodes in all, so all bounds of one tree hold but for a chance below 10⁻³².

use super::counts::leaves;
use super::split::Interval;

/// U.
const UNLIKELY: f64 = 115.0;

/// The least k with k! above e^U.
const CROWD: f64 = 42.0;

impl Interval {
    /// V and M.
    fn steps(&self) -> (f64, f64) {
        let squares =
            self.counts.iter().map(|count| count.nodes as f64 * (f64::from(count.degree) - 1.0).powi(2));
        (squares.sum(), self.counts.last().map_or(1.0, |count| (f64::from(count.degree) - 1.0).max(1.0)))
    }

    /// The middle between its ends, and how far from that the walk is at the times of the grid.
    fn band(&self, (squares, largest): (f64, f64)) -> (f64, f64) {
        let half = 0.5 * (self.end_height() - self.height) as f64;
        (
            self.height as f64 + half,
            (half * half + 0.5 * UNLIKELY * squares).sqrt() + UNLIKELY * largest / 3.0,
        )
    }

    /// A height below which it does not sink.
    ///
    /// A hub would spoil that by its M. So there is also the inequality for one side of a sample without replacement
    /// (Hoeffding, 1963, doi:10.1080/01621459.1963.10500830), in which only the leaves' step counts.
    pub fn floor(&self) -> i64 {
        let (steps, end) = (self.steps(), self.end_height());
        let (middle, reach) = self.band(steps);
        let step = 1.0 + (end - self.height) as f64 / self.len.max(1) as f64;
        let one_sided = self.height.min(end) as f64 - (2.0 * UNLIKELY * steps.0).sqrt() - UNLIKELY * step;
        (self.height - leaves(&self.counts) as i64)
            .max((middle - reach - CROWD).max(one_sided).floor() as i64)
    }

    /// A height above which it does not rise.
    pub fn ceiling(&self) -> i64 {
        let steps = self.steps();
        let (middle, reach) = self.band(steps);
        (self.end_height() + leaves(&self.counts) as i64)
            .min((middle + reach + CROWD * steps.1).ceil() as i64)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::law;
    use crate::walk::split::Intervals;
    use crate::{Sampler, Simd};

    #[test]
    fn chunks_keep_within_their_bounds_and_come_near_enough_to_test_them() {
        for name in ["motzkin", "harmonic:10", "full:40", "power:2.3"] {
            let tree = Sampler::new(&law(name), 100_000_000, 1).unwrap().tree(0).unwrap();
            let (mut cursor, mut nearest) = (tree.cursor(0), 0.0_f64);
            for interval in Intervals::new(tree.bridge().unwrap(), 0) {
                cursor.advance();
                let lowest = interval.height - cursor.chunk().descent().dip as i64;
                let highest = interval.height + cursor.chunk().peak(Simd::detect().unwrap()) as i64;
                assert!(interval.floor() <= lowest && highest <= interval.ceiling(), "{name}");
                let low_end = interval.height.min(interval.end_height());
                nearest = nearest.max((low_end - lowest) as f64 / (low_end - interval.floor()) as f64);
            }
            assert!(nearest > 0.08, "{name}: {nearest}");
        }
    }
}
