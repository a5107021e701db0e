//! Products and quotients of power series by FFT, in time of order n log n.
//!
//! Each coefficient is only as exact as a rounding of the largest ones, so the caller has to check its digits.
//!
//! Two real series of N terms are multiplied modulo z^N − i. The first N terms of their product are then its real
//! parts and the others its imaginary parts, so a transform of length N is enough.

use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;
use std::rc::Rc;
use std::sync::Arc;

use rustfft::{Fft, FftPlannerScalar};

use super::convolution;
use crate::theory::complex::Complex;

/// Up to so many terms, a reciprocal is quicker one term at a time.
const SHORT: usize = 512;

thread_local! {
    /// By their lengths. A sweep needs the same ones for each of its budgets.
    static TRANSFORMS: RefCell<HashMap<usize, Rc<Transform>>> = RefCell::default();
}

struct Transform {
    /// It is the scalar one, so that every vector level gives the same bits.
    fft: Arc<dyn Fft<f64>>,
    /// The powers of the N-th root of i.
    turns: Vec<Complex>,
}

impl Transform {
    /// For series of up to so many `terms`. Its length has no large prime factor.
    fn of(terms: usize) -> Rc<Self> {
        let lengths = [1, 3, 5].map(|odd| odd * terms.div_ceil(odd).next_power_of_two());
        let len = lengths.into_iter().fold(usize::MAX, Ord::min);
        let turn = |k: usize| {
            let (sin, cos) = libm::sincos(FRAC_PI_2 * k as f64 / len as f64);
            Complex::new(cos, sin)
        };
        let plan = || Self {
            fft: FftPlannerScalar::new().plan_fft_forward(len),
            turns: (0..len).map(turn).collect(),
        };
        TRANSFORMS.with_borrow_mut(|known| known.entry(len).or_insert_with(|| plan().into()).clone())
    }

    fn spectrum(&self, series: &[f64]) -> Vec<Complex> {
        let mut values = Vec::from_iter(series.iter().zip(&self.turns).map(|(term, turn)| term * turn));
        values.resize(self.turns.len(), Complex::ZERO);
        self.fft.process(&mut values);
        values
    }
}

/// A series that others are multiplied by.
pub(super) struct Factor {
    transform: Rc<Transform>,
    spectrum: Vec<Complex>,
}

impl Factor {
    /// Its products may have up to so many `terms`.
    pub fn new(series: &[f64], terms: usize) -> Self {
        let transform = Transform::of(terms);
        Self { spectrum: transform.spectrum(series), transform }
    }

    /// As many terms of the product as `series` has.
    pub fn times(&self, series: &[f64]) -> Vec<f64> {
        let Transform { fft, turns } = &*self.transform;
        // The inverse transform is the conjugate of the conjugate's transform.
        let mut values = self.transform.spectrum(series);
        values.iter_mut().zip(&self.spectrum).for_each(|(value, other)| *value = (*value * other).conj());
        fft.process(&mut values);
        let scale = 1.0 / values.len() as f64;
        values[..series.len()].iter().zip(turns).map(|(value, turn)| scale * (value * turn).re).collect()
    }
}

/// Newton's iteration: if r is the first half of 1/s, then r − r (r s − 1) is all of it.
pub(super) fn reciprocal(series: &[f64]) -> Vec<f64> {
    if series.len() <= SHORT {
        let one = Vec::from_iter((0..series.len()).map(|k| f64::from(k == 0)));
        return convolution::quotient(&one, series);
    }
    let mut found = reciprocal(&series[..series.len().div_ceil(2)]);
    let excess = Factor::new(&found, series.len()).times(series).split_off(found.len());
    let correction = Factor::new(&found, found.len()).times(&excess);
    found.extend(correction.into_iter().map(|term| -term));
    found
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn products_and_quotients_are_those_of_the_plain_sums() {
        let mut rng = crate::testing::rng(1);
        for len in [1, 7, 512, 513, 1025, 1536, 2561] {
            let mut series = || Vec::from_iter((1..=len).map(|k| rng.random::<f64>() / (k * k) as f64));
            let (a, mut b) = (series(), series());
            b[0] = 1.5;
            let [times, over] = [&b, &reciprocal(&b)].map(|factor| Factor::new(factor, len).times(&a));
            for k in 0..len {
                let by_b = |series: &[f64]| (0..=k).map(|i| series[i] * b[k - i]).sum::<f64>();
                approx::assert_abs_diff_eq!(times[k], by_b(&a), epsilon = 1e-14);
                approx::assert_abs_diff_eq!(a[k], by_b(&over), epsilon = 1e-14);
            }
        }
    }
}
