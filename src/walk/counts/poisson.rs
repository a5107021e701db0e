//! Poisson probabilities without cancellation, and a table sampler for moderate means.

use rand::{Rng, RngExt};
use rand_distr::Exp1;
use rand_pcg::Pcg64Mcg;

/// ln P{Poisson(mean) = k}, in Loader's saddle-point form. The usual k ln λ − λ − ln k! has no correct
/// digit left at 10¹⁵.
pub(super) fn ln_pmf(k: u64, mean: f64) -> f64 {
    let x = k as f64;
    match k {
        0 => -mean,
        1..32 => x * libm::log(mean) - mean - libm::lgamma(x + 1.0),
        _ => {
            let r = 1.0 / (x * x);
            let stirling_error = (1.0 / 12.0 - r * (1.0 / 360.0 - r * (1.0 / 1260.0 - r / 1680.0))) / x;
            -stirling_error - deviance(x, mean) - 0.5 * libm::log(std::f64::consts::TAU * x)
        }
    }
}

/// x ln(x/mean) + mean − x.
fn deviance(x: f64, mean: f64) -> f64 {
    let v = (x - mean) / (x + mean);
    if v.abs() > 0.1 {
        return x * libm::log(x / mean) + mean - x;
    }
    // ln(x/mean) = 2 atanh v = 2 (v + v³/3 + …)
    const ODD: [f64; 8] = [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0];
    let series = ODD.iter().fold(0.0, |sum, odd| (sum + 1.0 / odd) * v * v);
    (x - mean) * v + 2.0 * x * v * series
}

/// Poisson(mean) given that it is at least `least`, by inversion of 64 random bits.
pub(super) struct PoissonTable {
    first: u64,
    /// The largest random word that gives each value.
    last_word: Vec<u64>,
    /// By the word's top byte, the index at which to start looking.
    guide: [u16; 256],
}

impl PoissonTable {
    /// `mean` is at most a few thousand.
    pub fn new(mean: f64, least: u64) -> Self {
        let mode = (mean as u64).max(least);
        // Beyond this reach the probabilities are below 2^−64.
        let reach = (10.0 * mean.sqrt()) as u64 + 24;
        let first = mode.saturating_sub(reach).max(least);
        let weight = |k| if k == mode { 1.0 } else { libm::exp(ln_pmf(k, mean) - ln_pmf(mode, mean)) };
        let weights: Vec<f64> = (first..=mode + reach).map(weight).collect();
        let scale = u64::MAX as f64 / weights.iter().sum::<f64>();
        let mut words: Vec<u64> = weights.iter().map(|weight| (weight * scale) as u64).collect();
        // The mode takes what rounding leaves, so that the tails keep their relative accuracy.
        let mode = (mode - first) as usize;
        words[mode] = 0;
        words[mode] = u64::MAX - words.iter().sum::<u64>();
        let running = |total: &mut u64, &words: &u64| {
            *total += words;
            Some(*total)
        };
        let last_word: Vec<u64> = words.iter().scan(0, running).collect();
        let guide =
            std::array::from_fn(|top| last_word.partition_point(|&last| last < (top as u64) << 56) as u16);
        Self { first, last_word, guide }
    }

    #[inline]
    pub fn sample(&self, rng: &mut impl Rng) -> u64 {
        let word = rng.next_u64();
        let mut index = usize::from(self.guide[(word >> 56) as usize]);
        // The first step is too common for a branch.
        index += usize::from(self.last_word[index] < word);
        while self.last_word[index] < word {
            index += 1;
        }
        self.first + index as u64
    }
}

/// A Poisson count that is not drawn, because an equation fixes it.
pub(super) struct Solved {
    mean: f64,
    /// ln P(mode).
    pub ln_mode: f64,
    /// ln P(mode)/P(count) for the least counts, if the mean is among them.
    known: Vec<f64>,
}

impl Solved {
    pub fn new(mean: f64) -> Self {
        Self { mean, ln_mode: ln_pmf(mean as u64, mean), known: Vec::new() }
    }

    /// The same, but quicker over many trials.
    pub fn tabulated(mean: f64) -> Self {
        let (plain, counts) = (Self::new(mean), if mean < 200.0 { 2 * mean as u64 + 8 } else { 0 });
        Self { known: (0..counts).map(|count| plain.ln_mode - ln_pmf(count, mean)).collect(), ..plain }
    }

    /// With probability P(count)/P(mode).
    pub fn accepts(&self, count: u64, rng: &mut Pcg64Mcg) -> bool {
        let allowance: f64 = rng.sample(Exp1);
        if let Some(&known) = usize::try_from(count).ok().and_then(|count| self.known.get(count)) {
            return known <= allowance;
        }
        // ln P(mode)/P(count) is a sum of logarithms ln(1 + x) ≥ x/(1 + x): at least this much.
        let distance = ((count as f64 - self.mean).abs() - 2.0).max(0.0);
        distance * distance <= 2.0 * allowance * self.mean.max(count as f64)
            && self.ln_mode - ln_pmf(count, self.mean) <= allowance
    }
}
