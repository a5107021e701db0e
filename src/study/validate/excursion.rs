//! The walk tends to a Brownian excursion, so max Q/(σ√n) tends to the theta law.

use std::f64::consts::PI;

use super::{Check, Defaults, Findings, Validator, Verdict};
use crate::statistics::Mean;
use crate::table::record;
use crate::theory::asymptotics::theta_cdf;
use crate::{Law, Result, Sampler, threads};

/// Trees whose maximum may be further than this from the Brownian one are not tested. They have only a few
/// steps of the walk's own scale, and the allowance is no bound there.
const MAX_SHIFT: f64 = 0.25;

record! {
    /// The law of max Q/(σ√n) at one point.
    ExcursionRow {
        /// The offspring law.
        law: Law,
        /// The number of nodes.
        n: u64,
        /// How many trees there were.
        replicates: u64,
        /// The point.
        x: f64,
        /// The share of the trees with max Q/(σ√n) ≤ x.
        cdf: f64,
        /// The same for the maximum of a Brownian excursion.
        theta: f64,
        /// The seed.
        seed: u64,
    }
    kind: "excursion",
    told_by: [n, x, cdf, replicates],
    series: [n, law],
}

impl Validator {
    /// Compares max Q/(σ√n) with the theta law as n grows.
    pub fn excursion(&self) -> Result<Verdict<ExcursionRow>> {
        self.check_laws()?;
        self.check_brownian("The Brownian limit")?;
        let (samplers, replicates) = self.plan(&Defaults {
            least: (100.0 * self.law.mixing()).max(1e3),
            decades: 3,
            replicates: 3000,
            affordable: 4e9,
            small: None,
        })?;
        let (mut rows, mut findings) = (Vec::new(), Findings::default());
        let (mut means, mut laws) = (Vec::new(), Vec::new());
        let count = replicates as f64;
        let limit = (PI / 2.0).sqrt();
        let error = ((PI * PI / 6.0 - PI / 2.0) / count).sqrt();
        // A walk's maximum differs from the Brownian one by about one overshoot, here in units of σ.
        let sigma = self.law.sigma();
        let overshoot = (1.0 + sigma + 0.5 * self.law.third_moment().abs() / (sigma * sigma)) / sigma;
        for sampler in &samplers {
            let n = sampler.size();
            let maxima = self.scaled_maxima(sampler, replicates)?;
            let mean = maxima.iter().copied().collect::<Mean>().mean;
            let shift = overshoot / (n as f64).sqrt();
            let checks = (shift <= MAX_SHIFT).then(|| {
                [
                    Check::normal(format!("the mean of max Q/(σ√n) at n = {n}"), mean, limit, error, shift),
                    Check::distribution(
                        format!("the distance from the theta law at n = {n}"),
                        &maxima,
                        theta_cdf,
                        shift,
                    ),
                ]
            });
            let [has_mean, has_law] =
                checks.as_ref().map_or([false; 2], |both| both.each_ref().map(Check::is_decisive));
            if has_mean {
                findings.detail =
                    format!("at n = {n} the mean of max Q/(σ√n) is {mean:.4}, beside √(π/2) = {limit:.4}");
            }
            means.push((n, has_mean));
            laws.push((n, has_law));
            findings.checks.extend(checks.into_iter().flatten());
            rows.extend((6..=24).map(|tenths| f64::from(tenths) / 10.0).map(|x| ExcursionRow {
                law: self.law.clone(),
                n,
                replicates,
                x,
                cdf: maxima.partition_point(|&maximum| maximum <= x) as f64 / count,
                theta: theta_cdf(x),
                seed: self.seed,
            }));
        }
        if !means.iter().any(|&(_, is_checked)| is_checked) {
            // At this size the allowance is 0.1, and a hundred trees then tell 1.25 from 0.84 with room to
            // spare.
            let enough = (10.0 * overshoot).powi(2).ceil().max(100.0);
            findings.obstacle = Some(format!(
                "the trees are too small or too few to show the limit; take at least 100 of {enough:.0} nodes or more"
            ));
        }
        findings.cover_cases("the mean of the maximum at n", means.into_iter());
        findings.cover_cases("its distribution at n", laws.into_iter());
        Ok(self.verdict("the Brownian limit", rows, findings))
    }

    /// max Q/(σ√n) of each tree, ascending.
    fn scaled_maxima(&self, sampler: &Sampler, replicates: u64) -> Result<Vec<f64>> {
        let scale = self.sigma() * (sampler.size() as f64).sqrt();
        let maximum = |replicate| {
            let tree = sampler.tree_with_progress(replicate, &self.progress)?;
            tree.max_q(&self.progress).map(|top| top as f64 / scale)
        };
        let mut maxima = threads::map(0..replicates, maximum)?;
        maxima.sort_by(f64::total_cmp);
        Ok(maxima)
    }
}
