//! A binomial draw that is exact for 10¹⁵ trials at any odds. rand_distr's rounds 1 − p, and is biased there.
//!
//! Think of the trials as uniform numbers, of which those below p succeed. The k-th least of them has a beta law. If
//! k is near the mean, only about √k trials are still in doubt once it is drawn (Devroye, 1986,
//! doi:10.1007/978-1-4613-8643-8, section X.4).

use rand::RngExt;
use rand_distr::Gamma;
use rand_pcg::Pcg64Mcg;

/// Below this mean, the probabilities are added up from 0.
const FEW: f64 = 24.0;

pub(super) fn gamma(shape: f64, rng: &mut Pcg64Mcg) -> f64 {
    rng.sample(Gamma::new(shape, 1.0).expect("the shape is positive"))
}

/// The successes in so many `trials`. The odds are those for and against, since either chance may be tiny.
pub(super) fn binomial(trials: u64, [success, failure]: [f64; 2], rng: &mut Pcg64Mcg) -> u64 {
    if success > failure {
        return trials - binomial(trials, [failure, success], rng);
    }
    let (n, p) = (trials as f64, success / (success + failure));
    if n * p >= FEW {
        let rank = (n * p) as u64;
        let [below, above] = [rank, trials + 1 - rank].map(|shape| gamma(shape as f64, rng));
        return match below / (below + above) {
            drawn if drawn <= p => rank + binomial(trials - rank, [p - drawn, 1.0 - p], rng),
            drawn => binomial(rank - 1, [p, drawn - p], rng),
        };
    }
    let (mut rest, mut chance, mut count) = (rng.random::<f64>(), libm::exp(n * libm::log1p(-p)), 0);
    // Rounding may leave a rest that no count uses up.
    while rest >= chance && count < trials && chance > 1e-30 {
        rest -= chance;
        chance *= (trials - count) as f64 / (count + 1) as f64 * success / failure;
        count += 1;
    }
    count
}

#[cfg(test)]
mod tests {
    use rand_distr::Binomial;
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;
    use crate::testing::{LEVEL, chi_square, rng};

    fn chances(trials: u64, p: f64) -> Vec<(u64, f64)> {
        let next = |&(k, chance): &(u64, f64)| {
            (k < trials.min(600))
                .then(|| (k + 1, chance * (trials - k) as f64 / (k + 1) as f64 * p / (1.0 - p)))
        };
        std::iter::successors(Some((0, 1.0)), next).collect()
    }

    #[test]
    fn it_is_binomial_where_the_plain_draw_is_not() {
        let (mut rng, huge) = (rng(1), 10u64.pow(15));
        for (trials, p) in [(7, 0.3), (200, 0.5), (1000, 0.1), (huge, 2.5e-16), (huge, 1e-15), (huge, 1e-13)]
        {
            let draws = (0..300_000).map(|_| binomial(trials, [p, 1.0 - p], &mut rng));
            assert!(chi_square(draws, &chances(trials, p)) > LEVEL, "{trials} {p}");
            let failures = (0..50_000).map(|_| trials - binomial(trials, [1.0 - p, p], &mut rng));
            assert!(chi_square(failures, &chances(trials, p)) > LEVEL, "{trials} {p}");
        }
        let plain = (0..300_000).map(|_| rng.sample(Binomial::new(huge, 2.5e-16).unwrap()));
        assert!(chi_square(plain, &chances(huge, 2.5e-16)) < LEVEL);
    }

    #[test]
    fn with_a_huge_mean_it_is_normal_and_has_every_last_bit() {
        let (mut rng, huge) = (rng(2), 10u64.pow(15));
        let draws = Vec::from_iter((0..200_000).map(|_| binomial(huge, [1.0, 1.0], &mut rng)));
        let share =
            |&count: &u64| (64.0 * Normal::standard().cdf((count as f64 - 5e14) / 2.5e14_f64.sqrt())) as u64;
        let alike = Vec::from_iter((0..64).map(|cell| (cell, 1.0)));
        assert!(chi_square(draws.iter().map(share), &alike) > LEVEL);
        assert!(chi_square(draws.iter().map(|count| count % 64), &alike) > LEVEL);
    }
}
