//! Contour integrals as means around a circle, in a time that does not grow with the power in the integrand.
//!
//! For example, the probability that t steps of the walk add up to −1 is the mean of e^w (1 + g)^t over the
//! line Re w = −ρ, where 1 + g(w) = E e^{w(ξ−1)}. All our integrands have such a factor, and are periodic on
//! that line, which is a circle in e^w.
//!
//! For a periodic function the trapezoid rule is exact but for *aliasing*: it adds coefficients that are a
//! multiple of the number of points away (Trefethen and Weideman, 2014, doi:10.1137/130932132). That error is
//! of order e^−(ρ · points), and calls for about √t points. But the factor is negligible except near the
//! peaks of |1 + g|: the one at Im w = 0, and lesser ones if the law is periodic or nearly so.
//!
//! To find them all, think of the *depth* √(1 − f²), where f is |1 + g| over its largest value. It changes by
//! at most σ for each unit of Im w. From a point that is too deep to matter we can therefore jump ahead by
//! its excess depth over σ, and miss nothing.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::complex::{Complex, exp_m1, ln_1p, turned};
use super::generating::{Branching, Sums, branching_mass, place};
use crate::{Error, Law, Result};

/// ρ times the number of points, at least.
const ALIASING: f64 = 48.0;

/// A point is skipped when |1 + g|^t is below e to minus this.
const NEGLIGIBLE: f64 = 60.0;

/// The most terms of g that one pass may evaluate: a few seconds' worth.
const MAX_TERMS: u64 = 60_000_000;

/// Each peak of a periodic law takes more terms than this.
const TERMS_A_PEAK: u64 = 100;

/// A law with more degrees than this gets a table, of at most so many points.
const FEW_DEGREES: usize = 200;
const MAX_TABLE: u64 = 1 << 22;

/// A circle with more points skips most of them, and would seldom meet an angle twice.
const MAX_KEPT_ANGLES: u64 = 1 << 14;

/// A power t magnifies a table's rounding by t · P{ξ > 1}. Up to this, twelve digits are left.
const MAX_MAGNIFICATION: f64 = 2000.0;

/// The ρ at which (1 + g)^`top` is about e^(1/2), so that little cancels.
pub(super) fn radius(law: &Law, top: u64) -> f64 {
    let Some(tail) = law.tail() else { return 1.0 / (2.0 + law.sigma() * ((top - 1) as f64).sqrt()) };
    // By halving the step in ln ρ, from e^−41 up.
    let ln_rho = (0..12).map(|halvings| 32.0 / f64::from(1 << halvings)).fold(-41.0, |ln_rho, step| {
        let rho = libm::exp(ln_rho + step);
        if rho <= 0.5 && top as f64 * tail.laplace(rho) <= 0.5 { ln_rho + step } else { ln_rho }
    });
    libm::exp(ln_rho)
}

/// How g is found.
enum Source {
    /// By a sum at each point.
    Sums,
    /// From a table of every point; by a sum only near the peaks, where g is small.
    Table(Branching),
    /// By sums. A coarse table, the *screen*, with 64 points for each degree, tells where to jump.
    Screen(Branching),
}

pub(super) struct Circle<'a> {
    law: &'a Law,
    pub rho: f64,
    pub points: u64,
    /// The least power of 1 + g in the integrand; 0 keeps every point.
    power: f64,
    source: Source,
    pub sums: Sums<'a>,
    /// The sine and cosine of half of each point's angle, once they have been needed.
    half_angles: OnceLock<Vec<OnceLock<(f64, f64)>>>,
}

/// g and its derivative at the k-th point.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub k: u64,
    pub w: Complex,
    pub g: Complex,
    pub slope: Complex,
    tabulated: bool,
}

impl<'a> Circle<'a> {
    /// For powers from `power` to `top`. The number of points is a multiple of 2 · `period`.
    pub fn new(law: &'a Law, power: u64, top: u64, period: u64) -> Self {
        let rho = radius(law, top);
        let points = period * ((ALIASING / rho / period as f64) as u64).max(2).next_power_of_two();
        Self::with_points(law, rho, points, power)
    }

    /// At Re w = −`rho`, which is at most 1/2, and with `aliasing` over `rho` points or more.
    pub fn at(law: &'a Law, rho: f64, aliasing: f64, power: u64, period: u64) -> Self {
        // Few large factors, in case there is to be an FFT.
        let least = ((aliasing / rho / period as f64) as u64).max(16);
        Self::with_points(law, rho, period * least.next_multiple_of(least.next_power_of_two() / 8), power)
    }

    fn with_points(law: &'a Law, rho: f64, points: u64, power: u64) -> Self {
        let is_accurate = points <= MAX_TABLE && power as f64 * branching_mass(law) < MAX_MAGNIFICATION;
        let source = match (64 * u64::from(law.max_degree())).next_power_of_two() {
            _ if law.atoms().len() <= FEW_DEGREES || law.tail().is_some() => Source::Sums,
            _ if is_accurate => Source::Table(Branching::new(law, rho, points as usize, true)),
            coarse @ ..=MAX_TABLE => Source::Screen(Branching::new(law, rho, coarse as usize, false)),
            _ => Source::Sums,
        };
        Self {
            law,
            rho,
            points,
            power: power as f64,
            source,
            sums: Sums::new(law, rho),
            half_angles: OnceLock::new(),
        }
    }

    /// Hands `visit` each point from 0 to `last` that matters, with its weight in the mean of a real part
    /// over the arc from −`last` to `last`.
    pub fn for_each(&self, last: u64, mut visit: impl FnMut(f64, &Point)) -> Result<()> {
        self.try_for_each(last, &mut |weight, point| {
            visit(weight, point);
            Ok(())
        })
    }

    /// The same, until `visit` fails.
    pub fn try_for_each(&self, last: u64, visit: &mut dyn FnMut(f64, &Point) -> Result<()>) -> Result<()> {
        let ln_top = ln_1p(self.summed(0).g).re;
        let depth = |g: Complex| (-libm::expm1(2.0 * (ln_1p(g).re - ln_top))).max(0.0).sqrt();
        let too_deep = (-libm::expm1(-2.0 * (NEGLIGIBLE / self.power + ln_top))).sqrt();
        // The most by which the depth changes from one point to the next.
        let speed = self.law.sigma() * libm::exp(0.5 * self.rho) * TAU / self.points as f64;

        let (mut k, mut terms) = (0, 0);
        while k <= last {
            // A screen's rounding can make a depth 10⁻⁸ too great.
            let mut excess =
                self.screened(k).map_or(0.0, |(g, off)| depth(g) - off * speed - too_deep - 1e-6);
            if excess <= 0.0 {
                let point = self.tabulated(k).unwrap_or_else(|| self.summed(k));
                terms += if point.tabulated { 1 } else { self.law.atoms().len() as u64 };
                excess = depth(point.g) - too_deep;
                if excess <= 0.0 || too_deep == 1.0 {
                    visit(if k == 0 || k == last { 0.5 } else { 1.0 } / last as f64, &point)?;
                }
            }
            if terms.max(u64::from(self.law.span()) * TERMS_A_PEAK) > MAX_TERMS {
                return Err(self.out_of_reach());
            }
            k += 1 + if self.law.tail().is_some() {
                self.tail_jump(k, excess, too_deep)
            } else {
                (excess.max(0.0) / speed) as u64
            };
        }
        Ok(())
    }

    fn out_of_reach(&self) -> Error {
        let cause = match self.law.tail() {
            // As α nears 2, |1 + g| falls ever more slowly from its peak.
            Some(tail) if tail.exponent < 2.1 => {
                "its tail is too heavy; power:2.01 and stable:1.01 are within reach"
            }
            Some(_) => "the contour would take too many points",
            None => "its degrees are too large or too many",
        };
        Error::Limit(format!("the exact theory of law {:#} is out of reach here: {cause}", self.law))
    }

    /// Without a σ: a tail's main peak falls steadily up to Im w = 1. Beyond that, |g′| ≤ 2 p₀ e^ρ bounds the
    /// jump.
    fn tail_jump(&self, k: u64, excess: f64, too_deep: f64) -> u64 {
        let radian = self.points as f64 / TAU;
        match excess {
            ..=0.0 => 0,
            _ if (k as f64) < radian => radian as u64 - k,
            _ => (0.5 * excess * (excess + 2.0 * too_deep) / (3.3 * self.law.probability(0)) * radian) as u64,
        }
    }

    fn summed(&self, k: u64) -> Point {
        let w = place(self.rho, k, self.points);
        let (g, slope) = self.sums.at(w);
        Point { k, w, g, slope, tabulated: false }
    }

    /// Unless g is so small that it would lose two digits.
    fn tabulated(&self, k: u64) -> Option<Point> {
        let Source::Table(table) = &self.source else { return None };
        let point = Point {
            k,
            w: place(self.rho, k, self.points),
            g: table.g(k),
            slope: table.slope(k),
            tabulated: true,
        };
        (point.g.norm_sqr() > (0.01 * table.mass).powi(2)).then_some(point)
    }

    /// g at the screen's nearest point, and how many of our points away that is.
    fn screened(&self, k: u64) -> Option<(Complex, f64)> {
        let Source::Screen(table) = &self.source else { return None };
        let scale = table.g.len() as f64 / self.points as f64;
        let near = (k as f64 * scale).round();
        Some((table.g(near as u64), (near / scale - k as f64).abs()))
    }

    /// t ln(1 + g), with a phase that is right at the lesser peaks too.
    pub fn ln_power(&self, point: &Point, t: u64) -> Complex {
        let (plain, times) = (ln_1p(point.g), t as f64);
        if plain.norm_sqr() * times * times < 1e6 || self.law.tail().is_some() {
            return plain * times;
        }
        self.ln_centred(point, 0) * times + self.multiple(point.k, -(t as i64))
    }

    /// `times` · w at point k, with the angle reduced exactly.
    pub fn multiple(&self, k: u64, times: i64) -> Complex {
        Complex::new(-self.rho * times as f64, self.angle(self.turn(k, times)))
    }

    /// The point k · `times`, counted from the angle −π.
    fn turn(&self, k: u64, times: i64) -> u64 {
        let far = i128::from(k) * i128::from(times) + i128::from(self.points / 2);
        u64::try_from(far).map_or_else(|_| far.rem_euclid(self.points.into()) as u64, |far| far % self.points)
    }

    fn angle(&self, turn: u64) -> f64 {
        TAU * ((turn as i64 - self.points as i64 / 2) as f64 / self.points as f64)
    }

    /// The sine and cosine of half an [angle](Self::angle).
    fn half_angle(&self, turn: u64) -> (f64, f64) {
        let find = || libm::sincos(0.5 * self.angle(turn));
        let kept = if self.points <= MAX_KEPT_ANGLES { self.points as usize } else { 0 };
        let all = self.half_angles.get_or_init(|| vec![OnceLock::new(); kept]);
        all.get(turn as usize).map_or_else(find, |known| *known.get_or_init(find))
    }

    /// ln E e^{w(ξ − centre)}, for a centre of 0 or 1. It is small, with all its digits, at every peak.
    pub fn ln_centred(&self, point: &Point, centre: i64) -> Complex {
        ln_1p(match &self.source {
            _ if self.law.tail().is_some() => return ln_1p(point.g) + (1 - centre) as f64 * point.w,
            Source::Table(_) if point.tabulated && centre == 1 => point.g,
            Source::Table(table) if point.tabulated => {
                let (up, branching) = (exp_m1(point.w), table.g[point.k as usize]);
                up * (self.law.probability(1) + table.mass + branching) + branching
            }
            _ => {
                let half_angle = |degree: i64| self.half_angle(self.turn(point.k, degree - centre));
                let terms = self.sums.terms.iter();
                terms.map(|term| term.p * turned(term.grown[centre as usize], half_angle(term.degree))).sum()
            }
        })
    }
}
