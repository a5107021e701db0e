//! Where the Fourier transform of some weights is near its largest modulus.
//!
//! Let f(θ) be that modulus over the weights' mass. Then arccos f changes by at most their standard deviation for
//! each unit of θ. So from a point that is too low we can jump ahead, and miss nothing.

use std::f64::consts::TAU;

use rustfft::FftPlannerScalar;

use crate::theory::complex::{Complex, exp_m1};

/// The angle of k · `times` among so many `points` of a circle, reduced exactly to about −π..π.
pub(super) fn angle(k: u64, times: i64, points: u64) -> f64 {
    let half = i128::from(points / 2);
    TAU * (((i128::from(k) * i128::from(times) + half).rem_euclid(points.into()) - half) as f64
        / points as f64)
}

/// e^(iθ) − 1.
pub(super) fn turn(angle: f64) -> Complex {
    exp_m1(Complex::new(0.0, angle))
}

/// The mass, mean and variance.
pub(super) fn moments(weights: &[f64]) -> [f64; 3] {
    let sum =
        |term: &dyn Fn(f64) -> f64| weights.iter().enumerate().map(|(t, w)| w * term(t as f64)).sum::<f64>();
    let mass = sum(&|_| 1.0);
    let mean = sum(&|t| t) / mass.max(f64::MIN_POSITIVE);
    [mass, mean, sum(&|t| (t - mean) * (t - mean)) / mass.max(f64::MIN_POSITIVE)]
}

/// Σ wₜ (e^(iθt) − 1) at point k, which keeps its digits as θ nears 0. It takes 2√len sines.
fn excess(weights: &[f64], k: u64, points: u64) -> Complex {
    let len = weights.len().isqrt() + 1;
    let within = Vec::from_iter((0..len).map(|t| turn(angle(k, t as i64, points))));
    let block = |(index, weights): (usize, &[f64])| {
        let (mut mass, mut sum) = (0.0, Complex::ZERO);
        for (weight, turned) in weights.iter().zip(&within) {
            mass += weight;
            sum += weight * turned;
        }
        sum + (sum + mass) * turn(angle(k, (index * len) as i64, points))
    };
    weights.chunks(len).enumerate().map(block).sum()
}

/// The points up to `last` whose modulus is less than `deficit` below the mass, with their [`excess`]. None if that
/// takes more than so much `work`.
pub(super) fn near(
    weights: &[f64],
    points: u64,
    last: u64,
    deficit: f64,
    mut work: u64,
) -> Option<Vec<(u64, Complex)>> {
    let [mass, _, variance] = moments(weights);
    let depth = |modulus: f64| libm::acos((modulus / mass).min(1.0));
    let too_deep = if deficit < mass { depth(mass - deficit) + 1e-7 } else { f64::INFINITY };
    let speed = variance.sqrt() * TAU / points as f64;
    // A coarse FFT makes most of the jumps.
    let mut screen = Vec::from_iter(weights.iter().map(Complex::from));
    screen.resize((4 * weights.len()).next_power_of_two(), Complex::ZERO);
    FftPlannerScalar::new().plan_fft_inverse(screen.len()).process(&mut screen);
    let scale = screen.len() as f64 / points as f64;

    let (mut found, mut k) = (Vec::new(), 0);
    while k <= last {
        let nearest = (k as f64 * scale).round();
        let off = (nearest / scale - k as f64).abs();
        let mut beyond = depth(screen[nearest as usize % screen.len()].norm()) - off * speed - too_deep;
        if beyond <= 0.0 {
            work = work.checked_sub(weights.len() as u64 + 300)?;
            let excess = excess(weights, k, points);
            beyond = depth((mass + excess).norm()) - too_deep;
            found.extend((beyond <= 0.0).then_some((k, excess)));
        }
        k += 1 + (beyond.max(0.0) / speed) as u64;
    }
    Some(found)
}
