//! The coefficients of P(1 + r (y − 1)), from those of a polynomial P.
//!
//! If P is the law of a number of nodes, this is the law of those that are left when each is kept with the chance r.
//! Here r is complex. Halving P takes time of order n log² n.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::{Fft, FftPlannerScalar};

use super::peaks::turn;
use crate::theory::complex::{Complex, exp, ln_1p};

/// So many coefficients go by Horner's rule.
const SHORT: usize = 16;

/// For one length: the FFT, its inverse, and y − 1 at its points.
struct Level {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    points: Vec<Complex>,
}

pub(super) struct Thinning(Vec<Level>);

impl Thinning {
    /// For up to `len` coefficients.
    pub fn new(len: usize) -> Self {
        let mut planner = FftPlannerScalar::new();
        let lens =
            std::iter::successors(Some(2 * SHORT), |len| Some(2 * len)).take_while(|level| level / 2 < len);
        let level = |len: usize| {
            let from_zero = |at: usize| if 2 * at < len { at as f64 } else { at as f64 - len as f64 };
            let points = (0..len).map(|at| turn(-TAU * from_zero(at) / len as f64)).collect();
            Level { forward: planner.plan_fft_forward(len), inverse: planner.plan_fft_inverse(len), points }
        };
        Self(lens.map(level).collect())
    }

    pub fn apply(&self, coefficients: &mut [Complex], kept: Complex) {
        for short in coefficients.chunks_mut(SHORT) {
            for from in (0..short.len() - 1).rev() {
                for at in from..short.len() - 1 {
                    let next = short[at + 1];
                    (short[at], short[at + 1]) = (short[at] + (1.0 - kept) * next, kept * next);
                }
            }
        }
        // The upper half of each pair is multiplied by a power of 1 + r (y − 1), and added to the lower.
        for Level { forward, inverse, points } in &self.0 {
            let len = points.len();
            let least = libm::exp(-180.0 / len as f64);
            let power = |point: &Complex| match kept * point {
                excess if (1.0 + excess).norm_sqr() < least => Complex::ZERO,
                excess => exp(ln_1p(excess) * (len / 2) as f64) / len as f64,
            };
            let powers = Vec::from_iter(points.iter().map(power));
            let (mut upper, mut scratch) =
                (vec![Complex::ZERO; len], vec![Complex::ZERO; forward.get_inplace_scratch_len()]);
            for pair in coefficients.chunks_mut(len).filter(|pair| pair.len() > len / 2) {
                upper.fill(Complex::ZERO);
                upper[..pair.len() - len / 2].swap_with_slice(&mut pair[len / 2..]);
                forward.process_with_scratch(&mut upper, &mut scratch);
                upper.iter_mut().zip(&powers).for_each(|(value, power)| *value *= power);
                inverse.process_with_scratch(&mut upper, &mut scratch);
                pair.iter_mut().zip(&upper).for_each(|(sum, term)| *sum += term);
            }
        }
    }
}
