//! The walk tends to a Brownian excursion, so max Q/(σ√n) tends to the theta law.

use rayon::prelude::*;

use super::{Check, Defaults, Validator, Verdict};
use crate::study::statistics::Mean;
use crate::table::record;
use crate::theory::asymptotics::theta_cdf;
use crate::walk::Stretch;
use crate::{Law, Result};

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
}

impl Validator {
    /// Compares max Q/(σ√n) with the theta law as n grows.
    pub fn excursion(&self) -> Result<Verdict<ExcursionRow>> {
        self.check_brownian("The Brownian limit")?;
        let (samplers, replicates) = self.plan(&Defaults {
            least: (100.0 * self.law.mixing()).max(1e3),
            decades: 3,
            replicates: 3000,
            affordable: 4e9,
            small: None,
        })?;
        let (mut rows, mut checks, mut detail) = (Vec::new(), Vec::new(), String::new());
        let (count, sigma) = (replicates as f64, self.law.sigma());
        for sampler in &samplers {
            let n = sampler.size();
            let scale = self.sigma() * (n as f64).sqrt();
            let maximum = |replicate| {
                let (tree, mut top) = (sampler.tree_with_progress(replicate, &self.progress)?, 1);
                let digest = |most: &mut u64, stretch: Stretch| *most = stretch.max_q().max(*most);
                tree.fold(tree.root(&self.progress.muted())?, &self.progress, digest, |most| {
                    top = top.max(*most);
                    Ok(())
                })?;
                Ok(top as f64 / scale)
            };
            let mut maxima = (0..replicates).into_par_iter().map(maximum).collect::<Result<Vec<f64>>>()?;
            maxima.sort_by(f64::total_cmp);

            // A walk's maximum differs from the Brownian one by about one overshoot.
            let shift = (1.0 + sigma + 0.5 * self.law.third_moment().abs() / (sigma * sigma))
                / (sigma * (n as f64).sqrt());
            let (mean, pi) = (maxima.iter().copied().collect::<Mean>().mean, std::f64::consts::PI);
            let error = ((pi * pi / 6.0 - pi / 2.0) / count).sqrt();
            checks.push(Check::normal(
                format!("the mean of max Q/(σ√n) at n = {n}"),
                mean,
                (pi / 2.0).sqrt(),
                error,
                shift,
            ));
            checks.push(Check::distribution(
                format!("the distance from the theta law at n = {n}"),
                &maxima,
                theta_cdf,
                shift,
            ));
            detail = format!(
                "; at n = {n} the mean of max Q/(σ√n) is {mean:.4}, beside √(π/2) = {:.4}",
                (pi / 2.0).sqrt()
            );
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
        self.verdict("The Brownian limit", rows, checks, &detail)
    }
}
