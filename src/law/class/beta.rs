//! Aldous's beta splitting (1996, doi:10.1007/978-1-4612-0719-1_1), a full binary tree. Of a node's m leaves, i go
//! left with the weight f(i) f(m − i), for 0 < i < m, where f(i) = Γ(i + β + 1)/i!.
//!
//! For β > 0 that is a beta-binomial law without its ends. Otherwise f does not rise, so the lesser side is drawn by
//! rejection from steps that double in length. Its lowest bits are then uniform, at any size.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Class;
use super::binomial::{binomial, gamma};

/// From here on, two terms of its expansion give f to the last digit.
const TABLE: usize = 4096;

#[derive(Debug)]
pub(in crate::law) struct Beta {
    beta: f64,
    /// f(i), from i = 1.
    small: Vec<f64>,
    /// For each step j: f(2^j), and the area of all steps up to it.
    steps: Vec<(f64, f64)>,
}

impl Beta {
    pub fn new(beta: f64) -> Self {
        let mut class = Self { beta, small: vec![libm::tgamma(beta + 2.0)], steps: Vec::new() };
        if beta <= 0.0 {
            (1..TABLE).for_each(|i| {
                class.small.push(class.small[i - 1] * (i as f64 + 1.0 + beta) / (i + 1) as f64)
            });
            for start in (0..50).map(|step| 1 << step) {
                let (height, before) = (class.f(start), class.steps.last().map_or(0.0, |step| step.1));
                class.steps.push((height, before + start as f64 * height));
            }
        }
        class
    }

    fn f(&self, i: u64) -> f64 {
        self.small.get(i as usize - 1).copied().unwrap_or_else(|| {
            let shift = 0.5 * (self.beta + 1.0);
            let x = i as f64 + shift;
            libm::pow(x, self.beta) * (1.0 - shift * (shift - 0.5) * (shift - 1.0) / (3.0 * x * x))
        })
    }

    /// The leaves on the left, or None if the draw is rejected.
    fn attempt(&self, leaves: u64, rng: &mut Pcg64Mcg) -> Option<u64> {
        if self.beta > 0.0 {
            let odds = [gamma(self.beta + 1.0, rng), gamma(self.beta + 1.0, rng)];
            return Some(binomial(leaves, odds, rng)).filter(|&i| 0 < i && i < leaves);
        }
        let half = leaves / 2;
        let steps = &self.steps[..=half.ilog2() as usize];
        let area = rng.random::<f64>() * steps[steps.len() - 1].1;
        let step = steps.partition_point(|step| step.1 <= area).min(steps.len() - 1);
        let (lesser, is_left) = (rng.random_range(1 << step..2 << step), rng.random::<bool>());
        // An even split is one outcome, and not two.
        if lesser > half || 2 * lesser == leaves && is_left {
            return None;
        }
        let bound = rng.random::<f64>() * steps[step].0 * self.f(leaves - half);
        (bound < self.f(lesser) * self.f(leaves - lesser)).then_some(if is_left {
            lesser
        } else {
            leaves - lesser
        })
    }
}

impl Class for Beta {
    fn child(&self, left: u64, _: u64, rng: &mut Pcg64Mcg) -> u64 {
        let leaves = left / 2 + 1;
        loop {
            if let Some(own) = if leaves == 2 { Some(1) } else { self.attempt(leaves, rng) } {
                return 2 * own - 1;
            }
        }
    }

    fn max_degree(&self) -> u32 {
        2
    }

    fn span(&self) -> u32 {
        2
    }

    fn growth(&self) -> [f64; 2] {
        [(-1.0 - self.beta).max(0.0), 0.0]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{LEVEL, chi_square, rng};

    #[test]
    fn the_expansion_of_f_goes_on_from_its_table() {
        for beta in [-1.99, -1.5, -1.0, -0.3] {
            let (class, last) = (Beta::new(beta), TABLE as u64);
            let next = class.f(last) * (last as f64 + 1.0 + beta) / (last as f64 + 1.0);
            approx::assert_relative_eq!(class.f(last + 1), next, max_relative = 1e-12);
        }
    }

    #[test]
    fn a_huge_split_has_its_law_and_its_last_bits() {
        // At β = −1, f(i) = 1/i, so the lesser side has the weight 1/i + 1/(m − i).
        let (class, leaves, mut rng) = (Beta::new(-1.0), 500_000_000_000_000_u64, rng(1));
        let lesser = Vec::from_iter(
            (0..100_000)
                .map(|_| class.child(2 * leaves - 2, 0, &mut rng).div_ceil(2))
                .map(|own| own.min(leaves - own)),
        );
        let up_to = |i: f64| statrs::function::gamma::digamma(i + 1.0) - libm::log(leaves as f64 - i);
        let octave = |step: u32| {
            up_to(((2u64 << step) - 1).min(leaves / 2) as f64) - up_to(((1u64 << step) - 1) as f64)
        };
        let octaves = Vec::from_iter((0..=(leaves / 2).ilog2()).map(|step| (step, octave(step))));
        assert!(chi_square(lesser.iter().map(|own| own.ilog2()), &octaves) > LEVEL);
        let ends = lesser.iter().filter(|&&own| own > 1 << 44).map(|own| own % 8);
        assert!(chi_square(ends, &Vec::from_iter((0..8).map(|end| (end, 1.0)))) > LEVEL);
    }
}
