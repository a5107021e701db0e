//! Lemma 1: μ_b ~ √(8b/(πσ²)).

use std::sync::Mutex;

use std::f64::consts::PI;

use rand_distr::Distribution;
use rand_distr::weighted::WeightedAliasIndex;

use super::fit::{least_squares, tail_checks};
use super::{Check, Findings, Validator, Verdict};
use crate::law::Atom;
use crate::limits::{self, MAX_BUDGET};
use crate::table::record;
use crate::theory::{self, Moments, asymptotics};
use crate::threads::lock;
use crate::walk::Key;
use crate::{Error, Law, Result, threads};

/// The steps that the walks take by default, in all.
const STEPS: f64 = 3e8;

/// A budget is affordable if this many walks are expected to reach it.
const REACHING: f64 = 300.0;

/// Walks that share a random stream.
const BATCH: u64 = 1024;

/// How far the fitted exponent, constant (relative) and correction (relative, or absolute) may be off.
const TOLERANCES: [f64; 3] = [1e-4, 1e-4, 1e-2];

record! {
    /// Lemma 1 at one budget.
    Lemma1Row {
        /// The offspring law.
        law: Law,
        /// b.
        budget: u64,
        /// μ_b, exactly.
        mu: f64,
        /// The mean of min(N, b) over unconditioned walks, where b is affordable.
        monte_carlo: Option<f64>,
        /// The low end of its 95% interval.
        ci_low: Option<f64>,
        /// The high end.
        ci_high: Option<f64>,
        /// √(8b/(πσ²)), or the asymptote that fits an infinite variance.
        mu_asymptotic: f64,
        /// `mu`/`mu_asymptotic`.
        ratio: f64,
        /// The number of walks.
        walks: Option<u64>,
        /// Their seed.
        seed: u64,
    }
    kind: "mu",
    told_by: [budget, mu, mu_asymptotic],
    series: [law],
}

impl Validator {
    /// Compares exact μ_b with unconditioned walks and with its asymptote, and fits its growth.
    pub fn lemma1(&self) -> Result<Verdict<Lemma1Row>> {
        self.check_laws()?;
        self.check_arguments()?;
        let half_decades = (0..=24).map(|half| 10u64.pow(half / 2) * if half % 2 == 1 { 3 } else { 1 });
        let budgets = self.budgets_or(half_decades)?;
        let moments = threads::map(&budgets, |&b| Moments::new(self.claimed(), b))?;
        let claim =
            (self.claimed_sigma.map_or(asymptotics::mu_exponent(self.claimed()), |_| 0.5), self.asymptote(1));
        let fitted = match self.law.tail() {
            Some(tail) => tail_checks(&self.law, tail, claim)?,
            None => self.fit()?,
        };
        let mut findings = Findings::default();
        findings.cover("the asymptote's exponent", fitted[0].is_decisive());
        findings.cover("its constant", fitted[1].is_decisive());
        if !fitted[..2].iter().all(Check::is_decisive) {
            findings.obstacle = Some(
                "μ_b nears its asymptote too slowly for a fit within b ≤ 1e15; a tail further from α = 2 and \
                 α = 3 would settle sooner"
                    .into(),
            );
        }
        findings.checks = fitted;
        let thresholds = self.thresholds()?;

        // About μ_b/(2b) of the walks reach b.
        let top = budgets.iter().zip(&moments).rev().find(|(b, _)| **b <= 300_000).map_or(1.0, |(_, m)| m.mu);
        let walks = self.replicates.unwrap_or((STEPS / top).min(1e7) as u64);
        limits::check("the number of walks", walks, limits::MAX_REPLICATES)?;
        let reached =
            |&(&b, m): &(&u64, &Moments)| b <= 300_000 && walks as f64 * m.mu / (2.0 * b as f64) >= REACHING;
        let affordable = budgets.iter().zip(&moments).take_while(reached).count();
        let sums = self.walk(&budgets[..affordable], walks)?;

        let count = walks as f64;
        let (mut rows, mut simulated) = (Vec::new(), Vec::new());
        for (index, (&budget, exact)) in budgets.iter().zip(&moments).enumerate() {
            let estimate = sums.get(index).map(|&(sum, squares)| {
                let variance = (u128::from(walks) * squares - sum * sum) as f64 / (count * (count - 1.0));
                (sum as f64 / count, 1.959_964 * (variance / count).sqrt())
            });
            if let Some((mean, _)) = estimate.filter(|_| budget > 1) {
                // Bernstein's bound, since min(N, b) is far from normal.
                let p_value = |factor: f64| {
                    let gap = (mean - factor * exact.mu).abs();
                    2.0 * libm::exp(-0.5 * count * gap * gap / (exact.variance + budget as f64 * gap / 3.0))
                };
                let check = Check::test(format!("the mean of min(N, {budget})"), mean, exact.mu, p_value);
                simulated.push((budget, check.is_decisive()));
                findings.checks.push(check);
            }
            rows.push(Lemma1Row {
                law: self.law.clone(),
                budget,
                mu: exact.mu,
                monte_carlo: estimate.map(|(mean, _)| mean),
                ci_low: estimate.map(|(mean, margin)| mean - margin),
                ci_high: estimate.map(|(mean, margin)| mean + margin),
                mu_asymptotic: self.asymptote(budget),
                ratio: exact.mu / self.asymptote(budget),
                walks: estimate.map(|_| walks),
                seed: self.seed,
            });
        }

        if simulated.is_empty() {
            findings.cover("μ_b against walks", false);
        }
        findings.cover_cases("μ_b against walks at b", simulated.into_iter());

        let mut phrases = Vec::new();
        for (percent, from) in thresholds {
            let check = format!("the b from which the asymptote is within {percent}%");
            findings.checks.push(Check::finding(check, from.map_or(f64::NAN, |b| b as f64), None));
            phrases.push(
                from.map_or(format!("{percent}% nowhere up to 1e15"), |b| format!("{percent}% from b = {b}")),
            );
        }
        findings.detail = format!("the asymptote is within {}", phrases.join(", "));
        let claim = if self.law.variance().is_finite() {
            "Lemma 1"
        } else {
            "the growth of μ_b like b^(1 − 1/θ)"
        };
        Ok(self.verdict(claim, rows, findings))
    }

    fn asymptote(&self, budget: u64) -> f64 {
        if self.sigma().is_finite() {
            (8.0 * budget as f64 / PI).sqrt() / self.sigma()
        } else {
            asymptotics::mu(self.claimed(), budget)
        }
    }

    /// For each of the ascending `budgets`, the sum and the sum of squares of min(N, b) over the walks.
    fn walk(&self, budgets: &[u64], walks: u64) -> Result<Vec<(u128, u128)>> {
        let Some(&top) = budgets.last() else { return Ok(Vec::new()) };
        let (mut atoms, key) = (self.law.atoms().to_vec(), Key::new(&self.law, 0, self.seed));
        if self.law.tail().is_some() {
            // All degrees beyond the largest budget end a walk alike.
            atoms = self.law.atoms_up_to(top).into_owned();
            let rest = 1.0 - atoms.iter().rev().map(|atom| atom.p).sum::<f64>();
            atoms.push(Atom { degree: top as u32 + 1, p: rest.max(0.0), ln_p: libm::log(rest) });
        }
        let alias =
            WeightedAliasIndex::new(atoms.iter().map(|atom| atom.p).collect()).expect("a law has weights");
        self.progress.begin(walks);
        let totals = Mutex::new(vec![(0, 0); budgets.len()]);
        let batch = |batch: u64| {
            let (mut rng, mut sums) = (key.with(batch).rng(), vec![(0, 0); budgets.len()]);
            for _ in 0..BATCH.min(walks - batch * BATCH) {
                // From a height above the steps that are left, the walk cannot die in time.
                let (mut size, mut q) = (0, 1);
                while q > 0 && q <= top - size {
                    (size, q) = (size + 1, q + u64::from(atoms[alias.sample(&mut rng)].degree) - 1);
                }
                for (sum, &budget) in sums.iter_mut().zip(budgets) {
                    let capped = u128::from(if q == 0 { size.min(budget) } else { budget });
                    *sum = (sum.0 + capped, sum.1 + capped * capped);
                }
            }
            self.progress.advance(BATCH);
            lock(&totals)
                .iter_mut()
                .zip(sums)
                .for_each(|(total, sum)| *total = (total.0 + sum.0, total.1 + sum.1));
            self.progress.check()
        };
        threads::for_each(walks.div_ceil(BATCH) as usize, |number| batch(number as u64))?;
        Ok(lock(&totals).clone())
    }

    /// Fits the simulated law's exact μ_b over four decades, far enough out for three terms to describe it.
    fn fit(&self) -> Result<Vec<Check>> {
        let first = (1e4 * self.law.mixing()).max(1e8);
        if first * 1e4 > MAX_BUDGET as f64 {
            return Err(Error::Limit(format!(
                "law {} nears its asymptote too late for a fit within b ≤ 1e15",
                self.law
            )));
        }
        let budgets: Vec<f64> =
            (0..=16).map(|i| (first * libm::pow(10.0, f64::from(i) / 4.0)).round()).collect();
        let mu = threads::map(&budgets, |&b| theory::mu(&self.law, b as u64))?;
        let small = |i: usize| (first / budgets[i]).sqrt();
        // ln μ = α + β ln b + …, and μ/√b = C + D/√b + …, with the next two terms as nuisance.
        let growth = least_squares(
            |i| [1.0, libm::log(budgets[i] / first), small(i), small(i).powi(2)],
            |i| libm::log(mu[i]),
            17,
        );
        let series = least_squares(|i| [1.0, small(i), small(i).powi(2)], |i| mu[i] / budgets[i].sqrt(), 17);

        let (constant, correction) = (self.asymptote(1), asymptotics::mu_correction(self.claimed()));
        let exact = |what: &str, value: f64, predicted: f64, tolerance: f64| {
            Check::exact(format!("the fitted {what}"), value, predicted, tolerance)
        };
        Ok(vec![
            exact("exponent", growth[1], 0.5, TOLERANCES[0]),
            exact("constant", series[0], constant, TOLERANCES[1] * constant),
            exact(
                "correction",
                series[1] * first.sqrt(),
                correction,
                TOLERANCES[2] * correction.abs().max(1.0),
            ),
        ])
    }

    /// For each tolerance in percent, the budget from which the asymptote stays within it: the last
    /// crossing on a grid, refined by bisection.
    fn thresholds(&self) -> Result<Vec<(f64, Option<u64>)>> {
        let error = |b: u64| Ok::<_, Error>((self.asymptote(b) / theory::mu(self.claimed(), b)? - 1.0).abs());
        let grid: Vec<u64> =
            (1..100).chain((8..=60).map(|i| libm::pow(10.0, f64::from(i) / 4.0).round() as u64)).collect();
        let errors = threads::map(&grid, |&b| error(b))?;
        let threshold = |percent: f64| {
            let Some(last) = errors.iter().rposition(|&error| error > percent / 100.0 || error.is_nan())
            else {
                return Ok((percent, Some(1)));
            };
            let (mut outside, Some(mut inside)) = (grid[last], grid.get(last + 1).copied()) else {
                return Ok((percent, None));
            };
            while inside - outside > 1 {
                let middle = outside.midpoint(inside);
                if error(middle)? > percent / 100.0 { outside = middle } else { inside = middle }
            }
            Ok((percent, Some(inside)))
        };
        threads::map([10.0, 1.0, 0.1], threshold)
    }
}
