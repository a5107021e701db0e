//! The walk whose steps are the jobs, weighted so that it is likely to end where a tree does.
//!
//! A step is a job that counts, and the leaves after it that do not. It has the generating function
//! S(z, x) = (A(z) + z^b B(x))/(x − s z), in which z marks the nodes and x the change of the list. Weighting it by
//! real z and x changes each probability by a known factor.

use nalgebra::{Matrix2, Vector2};

use super::peaks::moments;
use crate::theory::restarts::Case;

/// It is added to each variance of a sum, so that a law on a line has a tilt too.
const RIDGE: f64 = 0.25;

pub(super) struct Step<'a> {
    pub case: Case<'a>,
    finished: Vec<f64>,
    returned: Vec<f64>,
    /// The mass that these lack. One rounding of it serves all tilts, since a power j magnifies it.
    lost: f64,
}

pub(super) struct Tilt {
    /// ln z and ln x.
    pub at: Vector2<f64>,
    /// ln S there.
    pub ln: f64,
    /// The weighted A and B, which add up to 1, and the chance that one more leaf follows.
    pub finished: Vec<f64>,
    pub returned: Vec<f64>,
    pub leaf: f64,
    pub mean: Vector2<f64>,
    covariance: Matrix2<f64>,
}

impl<'a> Step<'a> {
    pub fn new(case: Case<'a>, finished: Vec<f64>, returned: Vec<f64>) -> Self {
        let lost = 1.0 - case.skipped() - finished.iter().chain(&returned).rev().sum::<f64>();
        Self { case, finished, returned, lost }
    }

    /// What the weights at ln z = `at.x` and ln x = `at.y` add to each term of A, and of B.
    fn growth(&self, at: Vector2<f64>) -> impl DoubleEndedIterator<Item = f64> {
        let grown = |weights: &'_ [f64], start: f64, rate: f64| {
            Vec::from_iter(weights.iter().enumerate().map(|(t, w)| w * libm::expm1(start + rate * t as f64)))
        };
        grown(&self.finished, 0.0, at.x).into_iter().chain(grown(
            &self.returned,
            at.x * self.case.budget as f64,
            at.y,
        ))
    }

    /// ln S, which is no number where it is infinite.
    pub fn ln(&self, at: Vector2<f64>) -> f64 {
        let (skipped, counted) = (self.case.skipped(), 1.0 - self.case.skipped());
        libm::log1p((self.growth(at).rev().sum::<f64>() - self.lost) / counted)
            - at.y
            - libm::log1p(-skipped / counted * libm::expm1(at.x - at.y))
    }

    /// The logarithm of Chernoff's bound on j P{J = j, N = n}.
    pub fn bound(&self, at: Vector2<f64>, ln: f64, jobs: f64) -> f64 {
        jobs * ln - at.x * self.case.n as f64 + at.y
    }

    pub fn tilt(&self, at: Vector2<f64>) -> Tilt {
        let budget = self.case.budget as f64;
        let weighted = |weights: &[f64], start: f64, rate: f64| {
            Vec::from_iter(weights.iter().enumerate().map(|(t, w)| w * libm::exp(start + rate * t as f64)))
        };
        let mut finished = weighted(&self.finished, 0.0, at.x);
        let mut returned = weighted(&self.returned, at.x * budget, at.y);
        let mass: f64 = finished.iter().chain(&returned).rev().sum();
        finished.iter_mut().chain(&mut returned).for_each(|weight| *weight /= mass);

        let ([ends, size, size_variance], [cut, nodes, nodes_variance]) =
            (moments(&finished), moments(&returned));
        let leaf = self.case.skipped() * libm::exp(at.x - at.y);
        let (leaves, along) = (leaf / (1.0 - leaf), Vector2::new(1.0, -1.0));
        let apart = Vector2::new(budget - size, nodes);
        let mean = Vector2::new(size, -1.0) + cut * apart + leaves * along;
        let covariance = Matrix2::from_diagonal(&Vector2::new(ends * size_variance, cut * nodes_variance))
            + ends * cut * apart * apart.transpose()
            + leaves / (1.0 - leaf) * along * along.transpose();
        Tilt { at, ln: self.ln(at), finished, returned, leaf, mean, covariance }
    }

    /// The tilt with the least bound for so many `jobs`, by Newton's method from `at`. Any other gives the same
    /// values, with fewer digits. It stops early below the `floor`.
    pub fn best(&self, jobs: f64, at: Vector2<f64>, floor: f64) -> Tilt {
        let mut tilt = self.tilt(at);
        for _ in 0..50 {
            let gradient = jobs * tilt.mean - Vector2::new(self.case.n as f64, -1.0);
            let (step, bound) = (tilt.precision(jobs) * gradient, self.bound(tilt.at, tilt.ln, jobs));
            if step.dot(&gradient) < 0.02 || bound < floor {
                break;
            }
            let mut trials = (0..30).map(|halvings| tilt.at - step / f64::from(1 << halvings));
            match trials.find(|&at| (f64::MIN..bound).contains(&self.bound(at, self.ln(at), jobs))) {
                Some(at) => tilt = self.tilt(at),
                None => break,
            }
        }
        tilt
    }
}

impl Tilt {
    /// Of the sum of so many `jobs`.
    pub fn spread(&self, jobs: f64) -> Matrix2<f64> {
        jobs * self.covariance + Matrix2::from_diagonal_element(RIDGE)
    }

    fn precision(&self, jobs: f64) -> Matrix2<f64> {
        self.spread(jobs).try_inverse().unwrap_or_else(Matrix2::zeros)
    }

    /// The standard deviation of the number of jobs, as it would be if this were the law.
    pub fn sd(&self, jobs: f64) -> f64 {
        self.mean.dot(&(self.precision(jobs) * self.mean)).sqrt().recip()
    }
}
