//! What a job does, as seen from a point u = e^w of the outer circle: by means around an inner one.
//!
//! With h = 1 + g, the walk that is killed at 0 gives B(u) = E[u^Z; N > b] = u h^b − Σ_{t≤b} P{N = t}
//! h^(b−t). That sum less h^(b−1) is a coefficient of (T(v) − v)/(1 − v h), and so a mean I(h) of −D′ g′
//! h′^b/(h′ − h) over the points u′ of the inner circle. Here D = u − 1/h, which vanishes at every peak of h,
//! so that little cancels. If u lies within that circle, the pole at h′ = h takes the term D h^b with it.
//! Then B = −I, and otherwise B = D h^b − I.

use std::rc::Rc;

use crate::kernel::{Simd, Task, Vector};
use crate::theory::circle::{Circle, Point, radius};
use crate::theory::complex::{Complex, exp, exp_m1, ln_1p};
use crate::{Law, Result};

/// The circles keep this ratio of radii apart, and the inner one has this much aliasing for the pole's sake.
const APART: f64 = 2.5;
const ALIASING: f64 = 72.0;

pub(in crate::theory) type Derivatives = (Complex, Complex);

pub(in crate::theory) struct Cut {
    budget: f64,
    pub rho: f64,
    /// Each point's g, and its weight in I. Its mirror image counts too.
    points: Vec<(Complex, Complex)>,
}

impl Cut {
    /// For an `outer` radius, with its own best one times `scale` if that is far enough. The `last` one may serve again.
    pub fn beside(
        law: &Law,
        budget: u64,
        scale: f64,
        outer: f64,
        last: Option<Rc<Self>>,
    ) -> Result<Rc<Self>> {
        let best = scale * radius(law, budget);
        let rho = if best >= APART * outer { best } else { best.min(outer / APART) };
        last.filter(|last| last.rho == rho).map_or_else(|| Self::new(law, budget, rho).map(Rc::new), Ok)
    }

    fn new(law: &Law, budget: u64, rho: f64) -> Result<Self> {
        let (circle, mut points) = (Circle::at(law, rho, ALIASING, budget, 1), Vec::new());
        circle.for_each(circle.points / 2, |weight, point| {
            let gap = exp_m1(circle.ln_centred(point, 0)) / (1.0 + point.g);
            let term = -0.5 * weight * gap * point.slope * exp(circle.ln_power(point, budget));
            points.push((point.g, term));
        })?;
        Ok(Self { budget: budget as f64, rho, points })
    }

    pub fn len(&self) -> usize {
        2 * self.points.len()
    }

    /// Σ weight/(h′ − h)^`power`, at one point.
    fn sum(&self, at: &Point, power: i32) -> Complex {
        let term = |g: Complex, weight: Complex| weight * (g - at.g).inv().powi(power);
        self.points.iter().map(|&(g, weight)| term(g, weight) + term(g.conj(), weight.conj())).sum()
    }

    /// B(u), `at` a point of the `outer` circle.
    pub fn value(&self, outer: &Circle, at: &Point) -> Complex {
        let pole =
            || exp_m1(outer.ln_centred(at, 0)) / (1.0 + at.g) * exp(outer.ln_power(at, self.budget as u64));
        let is_outside = -at.w.re < self.rho && self.budget * ln_1p(at.g).re > -100.0;
        (if is_outside { pole() } else { Complex::ZERO }) - self.sum(at, 1)
    }

    /// I′(h) and I″(h) at each of the `outer` points.
    pub fn derivatives(&self, outer: &[(f64, Point)]) -> Vec<Derivatives> {
        Simd::fastest_allowed().with(Differentiate { inner: &self.points, outer })
    }

    /// B′(u) and B″(u), `at` a point of the `outer` circle.
    pub fn returned(&self, outer: &Circle, at: &Point, (first, second): Derivatives) -> (Complex, Complex) {
        let (u, bend) = (exp(at.w), outer.sums.curvature(at.w));
        // By w.
        let (mut once, mut twice) = (-first * at.slope, -second * at.slope * at.slope - first * bend);
        if -at.w.re < self.rho {
            let (power, h, b) = (exp(ln_1p(at.g) * self.budget), 1.0 + at.g, self.budget);
            let (gap, rate) = (exp_m1(at.w) + at.g / h, at.slope / h);
            let (gap_slope, gap_bend) = (u + rate / h, u + (bend / h - 2.0 * rate * rate) / h);
            once += power * (gap_slope + gap * b * rate);
            twice += power
                * (gap_bend + 2.0 * b * gap_slope * rate + gap * b * ((b - 1.0) * rate * rate + bend / h));
        }
        (once / u, (twice - once) / (u * u))
    }

    /// M = b T − Σ (b − t) P{N = t} z^t, and the same with both weights squared. u must lie outside the
    /// circle.
    pub fn sizes(&self, at: &Point, (first, second): Derivatives) -> (Complex, Complex) {
        let b = self.budget;
        let (h, power) = (1.0 + at.g, exp(ln_1p(at.g) * (1.0 - b)));
        let gap = exp_m1(at.w) + at.g / h;
        (b * gap + 1.0 / h - power * first, b * b * gap + (2.0 * b - 1.0) / h - power * (first + h * second))
    }

    /// The same with both weights cubed.
    pub fn cubes(&self, at: &Point, (first, second): Derivatives) -> Complex {
        let b = self.budget;
        let (h, power) = (1.0 + at.g, exp(ln_1p(at.g) * (1.0 - b)));
        let (gap, third) = (exp_m1(at.w) + at.g / h, 6.0 * self.sum(at, 4));
        b * b * b * gap + (3.0 * b * (b - 1.0) + 1.0) / h - power * (first + h * (3.0 * second + h * third))
    }
}

struct Differentiate<'a> {
    inner: &'a [(Complex, Complex)],
    outer: &'a [(f64, Point)],
}

impl Task for Differentiate<'_> {
    type Output = Vec<Derivatives>;

    /// Four outer points go side by side, each against an inner point and its mirror image.
    #[inline(always)]
    fn run(self, _: impl Vector) -> Self::Output {
        let mut all = Vec::with_capacity(self.outer.len());
        for outer in self.outer.chunks(4) {
            let at: [Complex; 4] = std::array::from_fn(|lane| outer[lane.min(outer.len() - 1)].1.g);
            let (at_re, at_im) = (at.map(|g| g.re), at.map(|g| g.im));
            let mut sides = [[[0.0; 4]; 4]; 2];
            for (sums, sign) in sides.iter_mut().zip([1.0, -1.0]) {
                for &(g, weight) in self.inner {
                    for lane in 0..4 {
                        let apart = Complex::new(g.re - at_re[lane], at_im[lane] - sign * g.im);
                        let near = apart * apart.norm_sqr().recip();
                        let once = Complex::new(weight.re, sign * weight.im) * near * near;
                        let twice = once * near;
                        sums[0][lane] += once.re;
                        sums[1][lane] += once.im;
                        sums[2][lane] += twice.re;
                        sums[3][lane] += twice.im;
                    }
                }
            }
            all.extend((0..outer.len()).map(|lane| {
                let [a, b, c, d] = [0, 1, 2, 3].map(|part| sides[0][part][lane] + sides[1][part][lane]);
                (Complex::new(a, b), 2.0 * Complex::new(c, d))
            }));
        }
        all
    }
}
