//! Trees with many cut jobs: P{J = j, N = n} = [zⁿ x⁻¹] S^j/j as a mean over a grid of both arguments.
//!
//! S^j is negligible but at some thousand points of the grid. One *block* of consecutive j shares a tilt, and so
//! those points. Each j then costs one multiplication for each point.

use std::array::from_fn;
use std::ops::RangeInclusive;

use nalgebra::Vector2;

use super::estimate::{Estimate, too_much};
use super::job::chernoff;
use super::peaks::{angle, near, turn};
use super::tilt::{Step, Tilt};
use crate::theory::complex::{Complex, exp, ln_1p};
use crate::{Progress, Result, threads};

/// A block reaches so many standard deviations to either side, which costs half a digit at its ends.
const REACH: f64 = 1.5;

/// A point is left out where S^j is below e to minus this.
const NEGLIGIBLE: f64 = 32.0;

/// Where B is small, S^j is the chance that no job is cut, which may not be negligible. That *plateau* oscillates, and
/// adds nothing if it is faded out smoothly. The fading is half done where B has fallen to this share, and has this
/// width in its logarithm.
const FADING: (f64, f64) = (0.04, 0.4);

/// So many points are multiplied up side by side.
const ABREAST: usize = 8;

struct Block {
    jobs: RangeInclusive<u64>,
    at: Vector2<f64>,
}

/// A point's term for the first j of a block, its factor from one j to the next, and the share that is in doubt.
struct Term {
    first: Complex,
    step: Complex,
    doubt: f64,
}

/// `total` is P{N = n}, and each part of a block may take so much `work`.
pub(super) fn estimate(step: &Step, total: f64, work: u64, progress: &Progress) -> Result<Estimate> {
    let n = step.case.n;
    let centre = ((n as f64 / step.tilt(Vector2::zeros()).mean.x) as u64).clamp(1, n - 1);
    let floor = libm::log(1e-17 * total);
    let mut blocks = march(step, centre, -1, floor, progress)?;
    blocks.reverse();
    blocks.extend(march(step, centre + 1, 1, floor, progress)?);
    progress.begin(blocks.len() as u64);
    let values = threads::map(&blocks, |block| {
        progress.check()?;
        evaluate(step, block, floor, work).inspect(|_| progress.advance(1))
    })?;
    Ok(Estimate { first: blocks.first().map_or(1, |block| *block.jobs.start()), values: values.concat() })
}

/// The blocks from `edge` on in one `direction`, until the bound on all further ones is below the `floor`.
fn march(step: &Step, mut edge: u64, direction: i64, floor: f64, progress: &Progress) -> Result<Vec<Block>> {
    let mut blocks = Vec::new();
    let mut tilt = step.best(edge as f64, Vector2::zeros(), floor);
    while (1..=step.case.n).contains(&edge) {
        let room = if direction > 0 { step.case.n - edge } else { edge - 1 };
        let mut half = ((REACH * tilt.sd(edge as f64)) as u64).min(room / 2);
        // Near the end of the counts that are possible, the law narrows.
        tilt = loop {
            let middle = edge.saturating_add_signed(direction * half as i64) as f64;
            let next = step.best(middle, tilt.at, floor - 30.0);
            if half == 0 || half as f64 <= 2.0 * REACH * next.sd(middle) {
                break next;
            }
            half /= 2;
        };
        // The bounds of one tilt are a geometric series.
        let rest = -libm::log(-libm::expm1(direction as f64 * tilt.ln) * edge as f64);
        if step.bound(tilt.at, tilt.ln, edge as f64) + rest < floor {
            break;
        }
        let far = edge.saturating_add_signed(direction * 2 * half as i64);
        blocks.push(Block { jobs: edge.min(far)..=edge.max(far), at: tilt.at });
        edge = far.saturating_add_signed(direction);
        progress.check()?;
        if blocks.len() > 200 {
            return Err(too_much());
        }
    }
    Ok(blocks)
}

/// The points of the grid along one `axis`: so many that a sum is as far from its target with a chance below
/// e^−`exponent`.
fn period(step: &Step, tilt: &Tilt, ends: [f64; 2], axis: usize, exponent: f64) -> Result<u64> {
    let top = 1.5 * (2.0 * exponent / tilt.spread(ends[1])[(axis, axis)]).sqrt();
    let reach = |sign: f64| {
        chernoff(top, exponent, |lambda| {
            let at = tilt.at + Vector2::ith(axis, sign * lambda);
            let ln = step.ln(at);
            let [one, other] = ends.map(|jobs| step.bound(at, ln, jobs) - step.bound(tilt.at, tilt.ln, jobs));
            one.max(other)
        })
    };
    let points = reach(1.0).max(reach(-1.0)).max(2.0);
    let multiple = 2 * u64::from(step.case.law.span());
    (points < 1e15).then(|| (points as u64 + 1).next_multiple_of(multiple)).ok_or_else(too_much)
}

fn evaluate(step: &Step, block: &Block, floor: f64, work: u64) -> Result<Vec<(f64, f64)>> {
    let (case, tilt) = (step.case, step.tilt(block.at));
    let (first, span) = (*block.jobs.start(), u64::from(case.law.span()));
    let ends = [first, *block.jobs.end()].map(|jobs| jobs as f64);
    let factor = |jobs: u64| libm::exp(step.bound(tilt.at, tilt.ln, jobs as f64)) / jobs as f64;
    if block.jobs.clone().all(|jobs| factor(jobs) < libm::exp(floor)) {
        return Ok(block.jobs.clone().map(|jobs| (0.0, factor(jobs))).collect());
    }
    let exponent = 28.0 + 0.5 * libm::log(16.0 * tilt.spread(ends[1]).diagonal().product());
    let sizes = period(step, &tilt, ends, 0, exponent)?;
    let returns = period(step, &tilt, ends, 1, exponent)?;

    // A periodic law's arcs are all alike, and each is its own mirror image.
    let (last, cut) = (sizes / span / 2, tilt.returned.iter().sum::<f64>());
    let deficit = -libm::expm1(-NEGLIGIBLE / ends[0]);
    let faded = cut * (1.0 - FADING.0 * libm::exp(-4.0 * FADING.1));
    let fades = deficit > faded && last.saturating_mul(returns) > work / 1000;
    let by_size = near(&tilt.finished, sizes, last, deficit, work).ok_or_else(too_much)?;
    let by_return = near(&tilt.returned, returns, returns / 2, if fades { faded } else { deficit }, work);
    let mut by_return = by_return.ok_or_else(too_much)?;
    let mirrored = by_return.iter().filter(|(k, _)| *k > 0 && 2 * k < returns);
    by_return.extend(Vec::from_iter(mirrored.map(|(k, excess)| (returns - k, excess.conj()))));
    if by_size.len() as u64 * by_return.len() as u64 > work / 4 {
        return Err(too_much());
    }

    let width = block.jobs.end() - first + 1;
    let (mut terms, mut error) = (Vec::new(), 4.0 * libm::exp(-exponent));
    for &(k, of_finished) in &by_size {
        let (alpha, shift) = (angle(k, 1, sizes), turn(angle(k, case.budget as i64, sizes)));
        let weight = if k == 0 || k == last { 0.5 } else { 1.0 } / last as f64 / returns as f64;
        for &(l, of_returned) in &by_return {
            let excess = of_finished + of_returned + shift * (cut + of_returned);
            if (1.0 + excess).norm_sqr() < (1.0 - deficit).powi(2) {
                continue;
            }
            let beta = angle(l, 1, returns);
            let ln = ln_1p(excess) - ln_1p(-tilt.leaf / (1.0 - tilt.leaf) * turn(alpha - beta));
            let phase = angle(k, case.n as i64, sizes) + angle(l, first as i64 - 1, returns);
            let term = weight * exp(ends[0] * ln - Complex::new(0.0, phase));
            // The power magnifies the rounding of ln S, which is as small as the angles are.
            let turned =
                (alpha.abs() * tilt.mean.x + beta.abs() * (2.0 + tilt.mean.y) / (1.0 - tilt.leaf)).min(2.0);
            error += weight * libm::exp(-NEGLIGIBLE)
                + term.norm() * f64::EPSILON * (100.0 + width as f64 + 4.0 * ends[1] * turned);
            // A fading that starts sooner has a greater error, so their difference bounds ours.
            let kept =
                |share: f64| 0.5 * libm::erfc(libm::log(share * cut / (cut + of_returned).norm()) / FADING.1);
            let [ours, sooner] = if fades { [FADING.0, 1.3 * FADING.0].map(kept) } else { [1.0; 2] };
            terms.push(Term {
                first: ours * term,
                step: exp(ln - Complex::new(0.0, beta)),
                doubt: 1.0 - sooner / ours,
            });
        }
        if terms.len() as u64 * (width + 400) > 4 * work {
            return Err(too_much());
        }
    }
    let sums = power_sums(&terms, width as usize);
    error += sums.iter().fold(0.0, |most, [_, doubt]| doubt.abs().max(most));
    Ok(block
        .jobs
        .clone()
        .zip(sums)
        .map(|(jobs, [sum, _])| (factor(jobs) * sum, factor(jobs) * error))
        .collect())
}

/// For each i below `len`, the real part of Σ first · step^i, and the same with each term times its doubt.
fn power_sums(terms: &[Term], len: usize) -> Vec<[f64; 2]> {
    let mut sums = vec![[0.0; 2]; len];
    for terms in terms.chunks(ABREAST) {
        let lanes =
            |part: fn(&Term) -> f64| -> [f64; ABREAST] { from_fn(|lane| terms.get(lane).map_or(0.0, part)) };
        let (mut re, mut im) = (lanes(|term| term.first.re), lanes(|term| term.first.im));
        let (cos, sin, doubt) =
            (lanes(|term| term.step.re), lanes(|term| term.step.im), lanes(|term| term.doubt));
        let total = |lanes: [f64; ABREAST]| {
            from_fn::<_, 2, _>(|at| (lanes[at] + lanes[at + 2]) + (lanes[at + 4] + lanes[at + 6]))
                .iter()
                .sum::<f64>()
        };
        for sum in &mut sums {
            *sum = [sum[0] + total(re), sum[1] + total(from_fn(|lane| re[lane] * doubt[lane]))];
            (re, im) = (
                from_fn(|lane| re[lane] * cos[lane] - im[lane] * sin[lane]),
                from_fn(|lane| re[lane] * sin[lane] + im[lane] * cos[lane]),
            );
        }
    }
    sums
}
