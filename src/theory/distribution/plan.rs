//! Which circles serve which terms, where there are few cut jobs.
//!
//! A *cell* is one power k for a run of numbers j of jobs. Its integrand has positive coefficients but for their
//! signs, so its value on the real axis bounds it, and so bounds its rounding. Each cell has its best pair of radii.
//! One *pass* with one pair serves all cells for which that is nearly as good.

use std::ops::Range;

use statrs::function::factorial::ln_binomial;

use super::job::ln_step;
use crate::theory::circle::radius;
use crate::theory::restarts::Case;

/// With fewer nodes than this left, the circle is one of z, since one of v might enclose a pole.
pub(super) const FEW_NODES: u64 = 200;

/// The ratio of neighbouring radii that are tried, as a logarithm.
const RUNG: f64 = 0.15;

/// A cell's bound in its pass may be e to this times the largest best bound of its run.
const SLACK: f64 = 1.3;

/// A pass keeps an array for each of at most so many powers.
const POWERS: u64 = 12;

/// The real point v = e^−ρ.
#[derive(Clone, Copy)]
pub(super) struct Inner {
    pub rho: f64,
    /// −ln z.
    pub ln_step: f64,
    /// v − s z.
    pub gap: f64,
    returned: f64,
}

pub(super) struct Pass {
    pub inner: Inner,
    /// x − s z, on the real axis.
    pub outer: f64,
    /// B(x) + B(v) there.
    pub scale: f64,
    /// The FFT must be so long.
    pub len: f64,
    pub cells: Vec<(u64, Range<u64>)>,
}

struct Ladders<'a> {
    case: Case<'a>,
    inner: Vec<Inner>,
    /// x and B(x).
    outer: Vec<(f64, f64)>,
}

/// A rung of each ladder.
type Radii = (usize, usize);

impl<'a> Ladders<'a> {
    fn new(case: Case<'a>, returned: &[f64]) -> Self {
        let at =
            |ln: f64| returned.iter().enumerate().map(|(z, p)| p * libm::exp(ln * z as f64)).sum::<f64>();
        let least = radius(case.law, case.n - case.budget).min(0.4);
        let inner = (0..).map(|rung| least * libm::exp(RUNG * f64::from(rung))).take_while(|&rho| rho < 2.0);
        let inner = inner.map(|rho| {
            let (ln_step, v) = (ln_step(case.law, -rho), libm::exp(-rho));
            let gap = (v - case.skipped() * libm::exp(-ln_step)).max(1e-13 * v);
            Inner { rho, ln_step, gap, returned: at(-rho) }
        });
        let outer = (-200..200).map(|rung| 3.0 * least * libm::sinh(RUNG * f64::from(rung)));
        let outer = outer.filter(|&ln| ln > -4.0 && ln * (returned.len() as f64) < 500.0 && ln < 4.0);
        Self { case, inner: inner.collect(), outer: outer.map(|ln| (libm::exp(ln), at(ln))).collect() }
    }

    /// x − s z.
    fn shifted(&self, (inner, outer): Radii) -> f64 {
        self.outer[outer].0 - self.case.skipped() * libm::exp(-self.inner[inner].ln_step)
    }

    /// The logarithm of the bound on power k without its binomial factor, as a line in j − 1.
    fn line(&self, k: u64, radii: Radii) -> Option<[f64; 2]> {
        let (inner, there) = (self.inner[radii.0], self.outer[radii.1].1);
        let (nodes, u) = (self.case.n - k * self.case.budget, self.shifted(radii));
        // (B(x) + B(v))^k − B(v)^k.
        let lacking = -libm::expm1(-(k as f64) * libm::log1p(there / inner.returned));
        let power = k as f64 * libm::log(there + inner.returned) + libm::log(lacking);
        let start = nodes as f64 * inner.ln_step + (1.0 - k as f64) * libm::log(inner.gap) + power;
        let is_usable = u > 0.0 && (inner.rho <= 0.5 || nodes < FEW_NODES) && start.is_finite();
        is_usable.then(|| [start, libm::log(inner.gap / u)])
    }

    /// The coefficients of power k from this one on are negligible beside their sum.
    fn len(&self, k: u64, radii: Radii) -> f64 {
        let ln = |outer: usize| k as f64 * libm::log(self.outer[outer].1 + self.inner[radii.0].returned);
        let bound = |outer| {
            (ln(outer) - ln(radii.1) + 52.0) / libm::log(self.shifted((radii.0, outer)) / self.shifted(radii))
        };
        (radii.1 + 1..self.outer.len()).map(bound).fold(f64::INFINITY, f64::min)
    }
}

struct Cell {
    k: u64,
    jobs: Range<u64>,
    /// The least bound and its radii, and the bound that is good enough.
    best: (f64, Radii),
    allowed: f64,
}

/// The logarithm of a bound on the sum of a cell's terms.
fn bound(k: u64, jobs: &Range<u64>, [start, slope]: [f64; 2]) -> f64 {
    let worst = if slope > 0.0 { jobs.end - 1 } else { jobs.start };
    start + slope * (worst - 1) as f64 + ln_binomial(jobs.end - 1, k)
}

/// The passes for j from 2 on, given B and P{N = n}.
pub(super) fn passes(case: Case, returned: &[f64], total: f64) -> Vec<Pass> {
    let ladders = Ladders::new(case, returned);
    let all = || {
        (0..ladders.inner.len())
            .flat_map(|inner| (0..ladders.outer.len() - 1).map(move |outer| (inner, outer)))
    };
    let lines = |k| Vec::from_iter(all().filter_map(|radii| Some((ladders.line(k, radii)?, radii))));
    let lines = Vec::from_iter((1..=(case.n - 1) / case.budget).map(lines));
    let width = (0.15 * (1.0 - case.skipped()) / radius(case.law, case.n - case.budget)).max(2.0) as u64;

    let (mut cells, mut highest) = (Vec::new(), f64::MIN);
    for start in (2..=case.n).step_by(width as usize) {
        let cell = |(k, lines): (u64, &Vec<([f64; 2], Radii)>)| {
            let jobs = start.max(k)..(start + width).min(case.n - k * (case.budget - 1) + 1);
            let lines = lines.iter().filter(|_| !jobs.is_empty());
            let at_worst = |[start, slope]: [f64; 2]| {
                start + slope * (if slope > 0.0 { jobs.end - 2 } else { jobs.start - 1 }) as f64
            };
            let &(line, radii) = lines.min_by(|one, other| at_worst(one.0).total_cmp(&at_worst(other.0)))?;
            Some(Cell { k, best: (bound(k, &jobs, line), radii), jobs, allowed: 0.0 })
        };
        let run = Vec::from_iter((1..).zip(&lines).filter_map(cell));
        let (largest, floor) =
            (run.iter().map(|cell| cell.best.0).fold(f64::MIN, f64::max), libm::log(1e-18 * total));
        if largest < floor && highest > libm::log(total) - 5.0 {
            break;
        }
        highest = highest.max(largest);
        let allowed = (largest + SLACK).max(libm::log(1e-4 * total));
        cells.extend(run.into_iter().filter(|cell| cell.best.0 > floor).map(|cell| Cell { allowed, ..cell }));
    }

    // The cells with the least room choose first.
    cells.sort_by(|one, other| (one.allowed - one.best.0).total_cmp(&(other.allowed - other.best.0)));
    let mut passes = Vec::<(Radii, Pass)>::new();
    let nodes = |k: u64| case.n - k * case.budget;
    for Cell { k, jobs, best, allowed } in cells {
        let suits = |(radii, pass): &(Radii, Pass)| {
            let founder = pass.cells[0].0;
            (nodes(k) < FEW_NODES) == (nodes(founder) < FEW_NODES)
                && nodes(k).max(nodes(founder)) <= 3 * nodes(k).min(nodes(founder))
                && k.abs_diff(founder) <= POWERS / 2
                && ladders.line(k, *radii).is_some_and(|line| bound(k, &jobs, line) <= allowed)
        };
        let at = passes.iter().position(suits).unwrap_or_else(|| {
            let inner = ladders.inner[best.1.0];
            let scale = ladders.outer[best.1.1].1 + inner.returned;
            passes.push((
                best.1,
                Pass { inner, outer: ladders.shifted(best.1), scale, len: 0.0, cells: Vec::new() },
            ));
            passes.len() - 1
        });
        let (radii, pass) = &mut passes[at];
        let longest = ladders.len(k, *radii).min((k * returned.len() as u64) as f64);
        pass.len = pass.len.max(jobs.end as f64).max(longest - jobs.start as f64 + 2.0);
        pass.cells.push((k, jobs));
    }
    passes.into_iter().map(|(_, pass)| pass).collect()
}
