//! One comparison of what was found with what a claim predicts.
//!
//! A test that passes is no evidence unless it could have failed. So each is run three times: on the
//! prediction, on 3/2 of it and on 2/3 of it. It is *decisive* if it rejects both of the wrong ones.

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal};

use crate::table::record;

/// The factors by which a prediction is "off by half".
const OFF_BY_HALF: [f64; 2] = [1.5, 1.0 / 1.5];

/// A decisive check rejects both at this level. It bounds the chance that such a prediction holds.
const DECISIVE_LEVEL: f64 = 1e-4;

record! {
    /// One comparison behind a verdict.
    Check {
        /// The name of the law that was simulated.
        law: String,
        /// What was compared.
        check: String,
        /// What was found.
        value: f64,
        /// What the claim predicts.
        predicted: Option<f64>,
        /// The p-value, after the allowance for finite size. A check of exact values has 1 or 0, and a
        /// finding that tests nothing has none.
        p_value: Option<f64>,
        /// The larger of the p-values that 3/2 and 2/3 of the prediction would have had. The check counts as
        /// evidence only if this is at most 10⁻⁴, and below `p_value`.
        p_off_by_half: Option<f64>,
    }
    kind: "checks",
    told_by: [p_value],
    series: [law],
}

/// Unlike `f64::max`, it does not hide a NaN.
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

/// The p-value of a normal estimate that is `gap` from its prediction, of which `allowance` may be bias.
pub(super) fn normal_p(gap: f64, error: f64, allowance: f64) -> f64 {
    2.0 * Normal::standard().sf(greater(gap.abs() - allowance, 0.0) / error)
}

impl Check {
    /// A value that is reported, and tests nothing.
    pub(super) fn finding(check: String, value: f64, predicted: Option<f64>) -> Self {
        Self { law: String::new(), check, value, predicted, p_value: None, p_off_by_half: None }
    }

    /// `p_value` takes the factor by which to scale the prediction. What is undefined fails.
    pub(super) fn test(check: String, value: f64, predicted: f64, p_value: impl Fn(f64) -> f64) -> Self {
        let p = p_value(1.0);
        let is_undefined = p.is_nan() || !(value - predicted).is_finite();
        let off_by_half = OFF_BY_HALF.map(p_value).into_iter().fold(0.0, greater);
        Self {
            p_value: Some(if is_undefined { 0.0 } else { p.min(1.0) }),
            p_off_by_half: Some(off_by_half.min(1.0)),
            ..Self::finding(check, value, Some(predicted))
        }
    }

    /// A value without noise, which may be off by `tolerance`.
    pub(super) fn exact(check: String, value: f64, predicted: f64, tolerance: f64) -> Self {
        Self::test(check, value, predicted, |factor| {
            f64::from((value - factor * predicted).abs() <= tolerance)
        })
    }

    /// A normal estimate with a standard `error`, whose bias is at most `allowance`.
    pub(super) fn normal(check: String, value: f64, predicted: f64, error: f64, allowance: f64) -> Self {
        Self::test(check, value, predicted, |factor| normal_p(value - factor * predicted, error, allowance))
    }

    /// Kolmogorov's distance of `sorted` from `cdf`. The test lets the law be off by `shift` sideways, and
    /// its p-value is the Dvoretzky-Kiefer-Wolfowitz bound.
    pub(super) fn distribution(check: String, sorted: &[f64], cdf: impl Fn(f64) -> f64, shift: f64) -> Self {
        let count = sorted.len() as f64;
        let distance = |shift: f64, factor: f64| {
            let gap = |(below, &x): (u32, &f64)| {
                greater(
                    f64::from(below + 1) / count - cdf((x + shift) / factor),
                    cdf((x - shift) / factor) - f64::from(below) / count,
                )
            };
            (0..).zip(sorted).map(gap).fold(0.0, greater)
        };
        let p_value = |factor| 2.0 * libm::exp(-2.0 * count * distance(shift, factor).powi(2));
        Self::test(check, distance(0.0, 1.0), 0.0, p_value)
    }

    /// Kolmogorov's distance of `counts` from a law on whole numbers, given by the `chances` of its values in order.
    ///
    /// The test is at the law's quantiles from −3 to 3 normal deviations. The number of counts up to each is
    /// binomial, so it sees a wrong tail, which hardly adds to that distance.
    pub(super) fn discrete(check: String, counts: &[f64], chances: &[(u64, f64)]) -> Self {
        let mut sorted = counts.to_vec();
        sorted.sort_by(f64::total_cmp);
        let mean = chances.iter().map(|&(value, p)| value as f64 * p).sum::<f64>();
        let cdf = Vec::from_iter(chances.iter().scan(0.0, |sum: &mut f64, &(value, p)| {
            *sum += p;
            Some((value as f64, sum.min(1.0)))
        }));
        let up_to = |value: f64| sorted.partition_point(|&count| count <= value);
        let distance = cdf.iter().map(|&(value, p)| (up_to(value) as f64 / sorted.len() as f64 - p).abs());
        let quantile =
            |step: i32| cdf.partition_point(|point| point.1 < Normal::standard().cdf(f64::from(step) / 2.0));
        let mut edges = Vec::from_iter((-6..=6).filter_map(|step| cdf.get(quantile(step))));
        edges.dedup();
        let p_value = |factor: f64| {
            let both_sides = |&&(value, p): &&(f64, f64)| {
                let found = up_to(mean + factor * (value + 0.5 - mean)) as u64;
                let law = Binomial::new(p, sorted.len() as u64).expect("it is a probability");
                2.0 * law.cdf(found).min(found.checked_sub(1).map_or(1.0, |fewer| law.sf(fewer)))
            };
            edges.iter().map(both_sides).fold(1.0, f64::min) * edges.len() as f64
        };
        Self::test(check, distance.fold(0.0, f64::max), 0.0, p_value)
    }

    /// Whether it tells the prediction from one that is off by half.
    pub(super) fn is_decisive(&self) -> bool {
        self.p_off_by_half.is_some_and(|p| p <= DECISIVE_LEVEL) && self.p_off_by_half < self.p_value
    }
}
