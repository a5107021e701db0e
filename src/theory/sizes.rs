//! The law of N: by dynamic programming for small t, and beyond by Fourier inversion of Dwass's identity
//! P{N = t} = P{X₁ + … + Xₜ = −1}/t (1969, doi:10.2307/3212112), at a constant cost for each t.

use super::circle::Circle;
use super::complex::{Complex, exp};
use super::dp::{KilledWalk, work_in_band};
use super::{asymptotics, contour};
use crate::kernel::{Simd, Task, Vector};
use crate::table::record;
use crate::{Error, Law, Progress, Result, limits, threads};

/// The longest table of [`sizes`]. It is held in memory, at 16 bytes a row.
pub const MAX_SIZES: u64 = 100_000_000;

/// Up to here, dynamic programming is quick for any law.
const SMALL: u64 = 1024;

/// Powers are multiplied up for this many sizes, then computed afresh.
const RUN: usize = 128;

/// So many runs are multiplied up at once, in vector registers.
const ABREAST: usize = 16;

/// The relative error that is promised.
const TOLERANCE: f64 = 1e-10;

/// A term that is so much smaller than the first changes no bit of a sum that keeps its digits.
const IDLE: f64 = f64::EPSILON * f64::EPSILON / TOLERANCE;

record! {
    /// The law of N at one size.
    SizeRow {
        /// The offspring law.
        law: Law,
        /// The size.
        t: u64,
        /// P{N = t}.
        p: f64,
        /// P{N ≥ t}.
        tail: f64,
        /// d/(σ √(2π) t^(3/2)) where t is 1 modulo the span d, and 0 elsewhere; or what fits a heavy tail.
        p_asymptotic: f64,
        /// √(2/(πσ²t)), likewise.
        tail_asymptotic: f64,
    }
    kind: "sizes",
    told_by: [t, p, tail, p_asymptotic, tail_asymptotic],
    series: [law],
    heads: [p: r"\mathrm{P}\{N = t\}", tail: r"\mathrm{P}\{N \geq t\}"],
}

/// The rows for t = 1, …, `max`, to 10⁻¹⁰ relative. A size that the law cannot reach has p exactly 0.
///
/// Fails, rather than lose digits, for a long table of a law that is within about 10⁻⁹ of a periodic one.
pub fn sizes(law: &Law, max: u64, progress: &Progress) -> Result<impl Iterator<Item = SizeRow> + use<>> {
    let p = size_probabilities(law, max, progress)?;
    // Summed from the far end, the tails are sums of positive terms. It is compensated (Kahan, 1965,
    // doi:10.1145/363707.363723).
    let (mut tail, mut lost) = (contour::survival(law, max)?, 0.0);
    let mut tails = vec![1.0; p.len()];
    for (slot, p) in tails.iter_mut().zip(&p).skip(1).rev() {
        let (before, term) = (tail, p + lost);
        tail += term;
        lost = term - (tail - before);
        *slot = tail;
    }
    let law = law.clone();
    Ok((1..).zip(p.into_iter().zip(tails)).map(move |(t, (p, tail))| SizeRow {
        law: law.clone(),
        t,
        p,
        tail,
        p_asymptotic: asymptotics::size(&law, t),
        tail_asymptotic: asymptotics::tail(&law, t),
    }))
}

/// Picks about 25 rows a decade from one law's [`sizes`], all at sizes that it can reach.
#[derive(Clone, Debug)]
pub struct Thinning {
    next: u64,
    max: u64,
}

impl Thinning {
    /// For the rows up to `max`.
    pub fn new(max: u64) -> Self {
        Self { next: 1, max }
    }

    /// Whether to keep `row`. It must see the rows in order.
    pub fn keeps(&mut self, row: &SizeRow) -> bool {
        let keeps = row.p > 0.0 && (row.t >= self.next || row.t == self.max);
        self.next = if keeps { row.t + row.t.div_ceil(10) } else { self.next };
        keeps
    }
}

/// P{N = t} at index t − 1.
pub(crate) fn size_probabilities(law: &Law, max: u64, progress: &Progress) -> Result<Vec<f64>> {
    law.check_galton_watson()?;
    limits::check("the largest size of the table", max, MAX_SIZES)?;
    progress.begin(max);
    let mut p = vec![0.0; max as usize];
    // Octaves from the top down, as long as they keep their digits. The killed walk does the rest.
    let mut left = max;
    while left > SMALL && invert(law, left / 2, &mut p[(left / 2) as usize..left as usize], progress)? {
        left /= 2;
    }
    progress.check()?;
    if work_in_band(law, left, 37.0) > 1e11 {
        return Err(Error::Limit(format!(
            "law {law:#} is so nearly periodic, or its tail so heavy, that P{{N = t}} loses its digits near t = {left}; ask for a shorter table"
        )));
    }
    for (slot, killed) in p.iter_mut().zip(KilledWalk::new(law, left, 1e-290)) {
        *slot = killed;
        progress.advance(1);
        progress.check()?;
    }
    Ok(p)
}

/// Fills `p` for the sizes after `done`. Says whether cancellation left them within [`TOLERANCE`].
fn invert(law: &Law, done: u64, p: &mut [f64], progress: &Progress) -> Result<bool> {
    let (span, top) = (u64::from(law.span()), done + p.len() as u64);
    let circle = Circle::new(law, done, top, span);
    let centre = i64::from(law.probability(1) > law.probability(0) || law.tail().is_some());
    // On the lattice the d peaks are equal, so one arc stands for all.
    let mut points = Vec::new();
    circle.for_each(circle.points / span / 2, |weight, point| {
        points.push((weight, point.k, circle.ln_centred(point, centre)));
    })?;
    let power = |k: u64, ln: Complex, t: u64, shift: i64| {
        exp(Complex::new(t as f64 * ln.re, t as f64 * ln.im)
            + circle.multiple(k, (centre - 1) * t as i64 + shift))
    };
    let steps: Vec<Complex> = points.iter().map(|&(_, k, ln)| power(k, ln, span, 0)).collect();

    // How large the angles get whose rounding the powers magnify.
    let phase = if law.tail().is_some() { 100.0 } else { top as f64 * circle.rho * law.probability(0) };
    let first = done.next_multiple_of(span);
    let lattice = p.get_mut((first - done) as usize..).unwrap_or_default();
    let (stride, simd) = (RUN * span as usize, Simd::fastest_allowed());
    let fill = |(group, p): (usize, &mut [f64])| {
        let start = |run: usize| first + 1 + ((group * ABREAST + run) * stride) as u64;
        // A term's modulus is exponential in the size, so the ends bound it.
        let moduli = |&(weight, k, ln): &(f64, u64, Complex)| {
            [0, ABREAST].map(|run| weight * power(k, ln, start(run), 1).norm())
        };
        let least =
            points.first().map_or(0.0, |first| IDLE * moduli(first).into_iter().fold(f64::MAX, f64::min));
        let idle = points
            .iter()
            .rev()
            .take_while(|point| moduli(point).iter().all(|&modulus| modulus < least))
            .count();
        let (mut terms, mut errors) = (vec![[[0.0; ABREAST]; 2]; points.len() - idle], [0.0; ABREAST]);
        for run in 0..p.len().div_ceil(stride) {
            let mut size = 0.0;
            for ([re, im], &(weight, k, ln)) in terms.iter_mut().zip(&points) {
                let term = weight * power(k, ln, start(run), 1);
                (re[run], im[run], size) = (term.re, term.im, size + term.norm_sqr().sqrt());
            }
            errors[run] = size * f64::EPSILON * (16.0 + phase);
        }
        progress.advance(p.len() as u64);
        let sums = simd.with(Sums { terms: &terms, steps: &steps });
        let keeps_digits = |(run, p): (usize, &mut [f64])| {
            p.iter_mut().step_by(span as usize).zip((start(run)..).step_by(span as usize)).zip(&sums).all(
                |((p, t), sums)| {
                    *p = sums[run] / t as f64;
                    errors[run] < TOLERANCE * sums[run]
                },
            )
        };
        (progress.check().is_ok() && p.chunks_mut(stride).enumerate().all(keeps_digits))
            .then_some(())
            .ok_or(())
    };
    Ok(threads::map(lattice.chunks_mut(ABREAST * stride).enumerate(), fill).is_ok())
}

/// For each size of each run, the sum of the terms' real parts. From one size to the next, each term is
/// multiplied by its step. Every sum keeps the order of the terms, so every vector level gives the same bits.
struct Sums<'a> {
    /// The real and the imaginary parts.
    terms: &'a [[[f64; ABREAST]; 2]],
    steps: &'a [Complex],
}

impl Task for Sums<'_> {
    type Output = Vec<[f64; ABREAST]>;

    #[inline(always)]
    fn run(self, _: impl Vector) -> Self::Output {
        let mut all = vec![[0.0; ABREAST]; RUN];
        for ([re, im], &step) in self.terms.iter().zip(self.steps) {
            let (mut re, mut im) = (*re, *im);
            for sums in &mut all {
                // On copies, which the compiler can keep in registers.
                let (mut own, mut next_re, mut next_im) = (*sums, [0.0; ABREAST], [0.0; ABREAST]);
                for run in 0..ABREAST {
                    own[run] += re[run];
                    next_re[run] = re[run] * step.re - im[run] * step.im;
                    next_im[run] = re[run] * step.im + im[run] * step.re;
                }
                (*sums, re, im) = (own, next_re, next_im);
            }
        }
        all
    }
}
