//! Trees with few cut jobs, in a time that grows like √n.
//!
//! At v = T(z), a job's generating function is v + z^b (B(x) − B(v)). Its j-th power is expanded in z^b, so
//!
//! ```text
//! P{J = j, N = n} = Σₖ C(j, k)/j · [z^(n − kb)] (v − sz)^(j − k) [u^(j − 1)] (B(u + sz) − B(v))^k.
//! ```
//!
//! The first coefficient is a mean over some dozen points v. With u = (v − sz) y nothing in it depends on j, so one
//! FFT in y gives all j. The terms alternate, and cancel the more, the more jobs are cut.

use std::f64::consts::TAU;

use rustfft::FftPlannerScalar;

use super::estimate::{Estimate, too_much};
use super::job;
use super::plan::{self, FEW_NODES, Pass};
use super::thinning::Thinning;
use crate::theory::circle::Circle;
use crate::theory::complex::{Complex, exp, exp_m1, ln, ln_1p};
use crate::theory::restarts::Case;
use crate::{Progress, Result, threads};

/// The longest FFT. A pass keeps a dozen arrays of this length.
const MAX_LEN: f64 = 1.5e6;

/// One point of the mean.
struct Node {
    /// ln v, and 1 − sz/v.
    w: Complex,
    kept: Complex,
    /// Its weight for each power k of the pass.
    weights: Vec<Complex>,
}

struct Sum<'a> {
    case: Case<'a>,
    returned: &'a [f64],
    pass: &'a Pass,
    powers: std::ops::RangeInclusive<u64>,
    len: usize,
}

/// `total` is P{N = n}.
pub(super) fn estimate(
    case: Case,
    returned: &[f64],
    total: f64,
    work: u64,
    progress: &Progress,
) -> Result<Estimate> {
    let passes = plan::passes(case, returned, total);
    let (mut sums, mut left) = (Vec::new(), work);
    for pass in &passes {
        let len = Some(pass.len).filter(|&len| len < MAX_LEN).ok_or_else(too_much)? as usize + 1;
        let powers = pass.cells.iter().map(|cell| cell.0);
        let powers = powers.clone().min().unwrap_or(1)..=powers.max().unwrap_or(1);
        let sum = Sum {
            case,
            returned,
            pass,
            powers,
            len: len.next_multiple_of(len.next_power_of_two().div_ceil(4)),
        };
        let nodes = sum.nodes(progress)?;
        left =
            left.checked_sub((nodes.len() * (sum.len + returned.len())) as u64 * 25).ok_or_else(too_much)?;
        sums.push((sum, nodes));
    }
    progress.begin(sums.iter().map(|(sum, nodes)| (sum.len * nodes.len()) as u64).sum());
    let parts = threads::map(&sums, |(sum, nodes)| sum.evaluate(nodes, progress))?;

    // A single job that counts returns only leaves.
    let rest = case.n - case.budget;
    let single =
        returned.get(rest as usize).map_or(0.0, |chance| chance * libm::pow(case.skipped(), rest as f64));
    let mut values = vec![(single, 1e-10 * single)];
    for Estimate { first, values: part } in parts {
        values.resize(values.len().max(first as usize - 1 + part.len()), (0.0, 0.0));
        for (sum, term) in values[first as usize - 1..].iter_mut().zip(part) {
            *sum = (sum.0 + term.0, sum.1 + term.1);
        }
    }
    // For the cells that the plan has left out.
    values[1..].iter_mut().for_each(|value| value.1 += 1e-21 * total);
    Ok(Estimate { first: 1, values })
}

impl Sum<'_> {
    fn nodes_left(&self, k: u64) -> u64 {
        self.case.n - k * self.case.budget
    }

    /// `ln_weight` gives the logarithm of z^−t, for t nodes.
    fn node(&self, w: Complex, kept: Complex, weight: Complex, ln_weight: &dyn Fn(u64) -> Complex) -> Node {
        let kept = if kept.norm() < 1e-13 { 1e-13.into() } else { kept };
        let ln_gap = w + ln(kept);
        let weights = self
            .powers
            .clone()
            .map(|k| weight * exp(ln_weight(self.nodes_left(k)) + ln_gap * (1.0 - k as f64)));
        Node { w, kept, weights: weights.collect() }
    }

    fn nodes(&self, progress: &Progress) -> Result<Vec<Node>> {
        let (law, inner, skipped) = (self.case.law, self.pass.inner, self.case.skipped());
        let [top, least] = [self.powers.start(), self.powers.end()].map(|&k| self.nodes_left(k));
        if top >= FEW_NODES {
            let span = u64::from(law.span());
            let circle = Circle::at(law, inner.rho, 52.0 + 2.0 * top as f64 * inner.ln_step, least, 2 * span);
            let mut nodes = Vec::new();
            circle.for_each(circle.points / span / 2, |weight, at| {
                let kept =
                    if skipped > 0.0 { 1.0 - skipped / (exp(at.w) * (1.0 + at.g)) } else { Complex::ONE };
                nodes.push(
                    self.node(at.w, kept, -weight * at.slope / (1.0 + at.g), &|t| circle.ln_power(at, t)),
                );
            })?;
            return Ok(nodes);
        }
        let sizes = job::finished(self.case, 4 * FEW_NODES, progress)?;
        let ln_radius = -inner.ln_step.max(2.0 / top as f64);
        let last = (top + (-52.0 / ln_radius) as u64) / 2 + 1;
        let node = |at: u64| {
            let ln_z = Complex::new(ln_radius, 0.5 * TAU * at as f64 / last as f64);
            let gap = sizes.iter().rev().fold(Complex::ZERO, |sum, p| sum * exp(ln_z) + p);
            let v = gap + skipped * exp(ln_z);
            let weight = if at == 0 || at == last { 0.5 } else { 1.0 } / last as f64;
            self.node(ln(v), gap / v, weight.into(), &|t| -ln_z * t as f64)
        };
        Ok((0..=last).map(node).collect())
    }

    fn evaluate(&self, nodes: &[Node], progress: &Progress) -> Result<Estimate> {
        let Self { returned, pass, len, .. } = *self;
        let mut planner = FftPlannerScalar::new();
        let (forward, inverse) = (planner.plan_fft_forward(len), planner.plan_fft_inverse(len));
        let ln_y = libm::log(pass.outer / pass.inner.gap);
        // Terms that are negligible on the real axis are so everywhere.
        let ln_x = libm::log(pass.outer - pass.inner.gap + libm::exp(-pass.inner.rho)).max(-pass.inner.rho);
        let matters = |(z, p): (usize, &f64)| p * libm::exp(ln_x * z as f64) > 1e-22 * pass.scale;
        let fits = job::most_pending(self.case.law, self.nodes_left(*self.powers.start())) as u64
            + self.powers.end();
        let returned =
            &returned[..=returned.iter().enumerate().rposition(matters).unwrap_or(0).min(fits as usize + 1)];
        let thinning = (self.case.skipped() > 0.0).then(|| Thinning::new(returned.len()));
        let weighted = |w: Complex| {
            let side = returned.len().isqrt() + 1;
            let within = Vec::from_iter((0..side).map(|z| exp(w * z as f64) / pass.scale));
            let mut terms = Vec::with_capacity(returned.len());
            for chances in returned.chunks(side) {
                let start = exp(w * terms.len() as f64);
                terms.extend(chances.iter().zip(&within).map(|(p, power)| p * power * start));
            }
            terms
        };

        let mut sums = vec![(vec![Complex::ZERO; len], 0.0); self.powers.clone().count()];
        let (mut values, mut scratch) =
            (vec![Complex::ZERO; len], vec![Complex::ZERO; forward.get_inplace_scratch_len()]);
        for Node { w, kept, weights } in nodes {
            // x = v (1 + kept (Y y − 1)) for |y| = 1, which is v G (1 + r (y − 1)).
            let grown = kept * exp_m1(ln_y.into());
            let mut terms = weighted(w + if thinning.is_some() { ln_1p(grown) } else { ln_y.into() });
            thinning.iter().for_each(|thinning| thinning.apply(&mut terms, (kept + grown) / (1.0 + grown)));
            let constant = std::mem::take(&mut terms[0]) - weighted(*w).iter().rev().sum::<Complex>();
            values.fill(Complex::ZERO);
            terms
                .chunks(len)
                .for_each(|terms| values.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term));
            forward.process_with_scratch(&mut values, &mut scratch);
            self.add_powers(&values, constant, weights, &mut sums);
            progress.advance(len as u64);
            progress.check()?;
        }

        sums.iter_mut().for_each(|(sum, _)| inverse.process(sum));
        let first = pass.cells.iter().map(|cell| cell.1.start).min().unwrap_or(2);
        let end = pass.cells.iter().map(|cell| cell.1.end).max().unwrap_or(2);
        let mut values = vec![(0.0, 0.0); (end - first) as usize];
        for (k, jobs) in &pass.cells {
            let (sum, size) = &sums[(k - self.powers.start()) as usize];
            for j in jobs.clone() {
                let choices: f64 = (0..*k).map(|i| (j - i) as f64 * pass.scale / (i + 1) as f64).product();
                let factor = choices / j as f64 * libm::exp(-ln_y * (j - 1) as f64) / len as f64;
                // The exponents of the powers of y and of z are alike in size, and are rounded too.
                let rounding = f64::EPSILON * (5.0 + 0.4 * ln_y.abs() * j as f64);
                let value = &mut values[(j - first) as usize];
                *value = (value.0 + factor * sum[j as usize - 1].re, value.1 + factor * size * rounding);
            }
        }
        Ok(Estimate { first, values })
    }

    /// Adds (value + constant)^k − constant^k to the sum of each power k, and its modulus beside it. The constant
    /// belongs to j = 1, and would drown the rest.
    fn add_powers(
        &self,
        values: &[Complex],
        constant: Complex,
        weights: &[Complex],
        sums: &mut [(Vec<Complex>, f64)],
    ) {
        const PIECE: usize = 512;
        for (piece, values) in values.chunks(PIECE).enumerate() {
            let (mut powers, mut plain) = (values.to_vec(), constant);
            let raise = |powers: &mut [Complex], plain: &mut Complex| {
                for (power, value) in powers.iter_mut().zip(values) {
                    *power = *power * (value + constant) + *plain * value;
                }
                *plain *= constant;
            };
            let first = *self.powers.start();
            for bit in (0..first.ilog2()).rev() {
                powers.iter_mut().for_each(|power| *power *= *power + 2.0 * plain);
                plain *= plain;
                if first >> bit & 1 == 1 {
                    raise(&mut powers, &mut plain);
                }
            }
            for (at, (weight, (sum, size))) in weights.iter().zip(&mut *sums).enumerate() {
                if at > 0 {
                    raise(&mut powers, &mut plain);
                }
                let mut modulus = 0.0;
                for (sum, power) in sum[piece * PIECE..].iter_mut().zip(&powers) {
                    *sum += weight * power;
                    modulus += power.l1_norm();
                }
                *size += weight.norm() * modulus;
            }
        }
    }
}
