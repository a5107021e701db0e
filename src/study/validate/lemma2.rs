//! Lemma 2: inside the conditioned walk, a subtree's size has the law of N.
//!
//! Given Q(x) = y, with m = n − x steps to go, P{S = i} is exactly P{N = i} h(m − i, y − 1)/h(m, y), where
//! h(m, y) = (y/m) P{X₁ + … + X_m = −y}. That *factor* is 1 + O(n^−1/2), as large as the noise of one tree.
//! So each tree is tallied twice: the subtrees of each size in a window of (x, y), and the sum of the factor
//! over that window, by the local limit theorem. Their difference is tested over the trees, less what the
//! next order of the factor may explain.

use std::collections::BTreeSet;

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::check::greater;
use super::{Check, Defaults, Findings, Validator, Verdict, differ};
use crate::limits::MAX_DEGREE;
use crate::statistics::Mean;
use crate::table::record;
use crate::theory::size_probabilities;
use crate::{Error, Law, Progress, Result, Tree, threads};

/// The paper's a: x runs from a n to (1 − a) n.
const MARGIN: f64 = 0.25;

/// The subtree sizes that are compared, at most.
const SIZES: usize = 12;

/// A size is tested if the trees should have this many such subtrees each.
const EXPECTED: f64 = 5.0;

/// The terms of the factor that are left out are of order 1/m and (i/m)². Each allowance is twice its term's
/// size in the window: 1/m is at most 1/(a n), and (1 − i/m)^−3/2 has the term 15/8 (i/m)², where 1/m²
/// averages 1/(a (1 − a) n²).
const FIRST_ALLOWANCE: f64 = 2.0 / MARGIN;
const SECOND_ALLOWANCE: f64 = 2.0 * (15.0 / 8.0) / (MARGIN * (1.0 - MARGIN));

/// A subtree size is at most n over this, so that i/m stays below 1%.
const SMALLNESS: u64 = 400;

record! {
    /// One subtree size in the trees of one size.
    Lemma2Row {
        /// The offspring law.
        law: Law,
        /// The number of nodes.
        n: u64,
        /// The subtree size i.
        size: u64,
        /// Its share of the nodes in the window.
        frequency: f64,
        /// The low end of that share's 95% interval, from its spread between trees.
        ci_low: f64,
        /// The high end.
        ci_high: f64,
        /// P{N = i}.
        p: f64,
        /// `frequency`/`p`, which the lemma says tends to 1.
        ratio: f64,
        /// That ratio as the local limit theorem predicts it at this n.
        ratio_expected: f64,
        /// The nodes in the window, in all trees.
        nodes: u64,
        /// The seed.
        seed: u64,
    }
    kind: "lemma2",
    told_by: [n, size, frequency, ci_low, ci_high, p, ratio_expected],
    series: [n, law],
    heads: [size: "i", p: r"\mathrm{P}\{N = i\}"],
}

/// What one tree has in the window.
#[derive(Default)]
struct Tally {
    nodes: u64,
    /// By subtree size.
    counts: Vec<u64>,
    /// The sum of the factor over the nodes is `weight` + i · `slope`.
    weight: f64,
    slope: f64,
}

impl Validator {
    /// Compares subtree sizes with P{N = i}, for a n ≤ x ≤ (1 − a) n and c √n ≤ y ≤ √n/c, with a = 1/4
    /// and c = min(σ, 1/σ)/2.
    pub fn lemma2(&self) -> Result<Verdict<Lemma2Row>> {
        self.check_laws()?;
        self.check_brownian("Lemma 2")?;
        if self.claimed_sigma.is_some() {
            return Err(Error::Argument("Lemma 2 does not involve σ; claim another law instead".into()));
        }
        let (samplers, replicates) = self.plan(&Defaults {
            least: (100.0 * self.law.mixing()).max(1e4),
            decades: 3,
            replicates: 200,
            affordable: 1e9,
            small: None,
        })?;
        let longest = (samplers[samplers.len() - 1].size() / SMALLNESS)
            .clamp(1, 2 * u64::from(self.law.max_degree().min(MAX_DEGREE)) + 100);
        let [true_p, claimed_p] =
            [&self.law, self.claimed()].map(|law| size_probabilities(law, longest, &Progress::default()));
        let (true_p, claimed_p) = (true_p?, claimed_p?);
        let (mut rows, mut findings) = (Vec::new(), Findings::default());
        // The rows that have a decisive check.
        let mut decisive: Vec<Lemma2Row> = Vec::new();
        for sampler in &samplers {
            let n = sampler.size();
            let possible = (1..=longest.min((n / SMALLNESS).max(1)))
                .filter(|&i| true_p[i as usize - 1] + claimed_p[i as usize - 1] > 0.0);
            let sizes: Vec<u64> = possible.take(SIZES).collect();
            let tally = |replicate| {
                self.tally(&sampler.tree_with_progress(replicate, &self.progress)?, sizes[sizes.len() - 1])
            };
            let tallies = threads::map(0..replicates, tally)?;
            for size in sizes.into_iter().filter(|_| tallies.iter().any(|tally| tally.nodes > 0)) {
                let (row, check) = self.compare(&tallies, n, size, claimed_p[size as usize - 1]);
                decisive.extend(check.as_ref().is_some_and(Check::is_decisive).then(|| row.clone()));
                rows.push(row);
                findings.checks.extend(check);
            }
        }
        let sizes = BTreeSet::from_iter(rows.iter().map(|row| row.size));
        let is_checked = |size: u64| decisive.iter().any(|row| row.size == size);
        findings.cover_cases("P{N = i} at i", sizes.iter().map(|&size| (size, is_checked(size))));

        // The share of leaves is p₀ in any arrangement of the degrees, so it is no evidence of the lemma.
        let least = self.law.atoms()[1].degree + 1;
        if decisive.iter().all(|row| row.size == 1) {
            findings.obstacle = Some(format!(
                "too few subtrees other than leaves were counted; those of {least} nodes need n ≥ {}, and rare \
                 ones more",
                u64::from(least) * SMALLNESS
            ));
        } else if self.claims_another_law()
            && !decisive.iter().any(|row| differ(row.p, true_p[row.size as usize - 1]))
        {
            findings.obstacle = Some(format!(
                "{} predicts the same for every subtree size that was checked; larger trees would show more \
                 sizes, up to {SIZES}",
                self.claimed()
            ));
        }
        let n = decisive.last().map_or(0, |row| row.n);
        let errors = decisive.iter().filter(|row| row.n == n).map(|row| (row.ratio - 1.0).abs());
        findings.detail = format!(
            "at n = {n} each share that was checked is within {:.2}% of P{{N = i}}",
            100.0 * errors.fold(0.0, f64::max)
        );
        Ok(self.verdict("Lemma 2", rows, findings))
    }

    /// The subtrees of one `size`, which has the probability `p`; and their test, if there are enough.
    fn compare(&self, tallies: &[Tally], n: u64, size: u64, p: f64) -> (Lemma2Row, Option<Check>) {
        let nodes: u64 = tallies.iter().map(|tally| tally.nodes).sum();
        let (window, i) = (nodes as f64 / tallies.len() as f64, size as f64);
        let count = |tally: &Tally| tally.counts[size as usize] as f64;
        let expected = |tally: &Tally| p * (tally.weight + i * tally.slope);
        let frequency = tallies.iter().map(count).sum::<f64>() / nodes as f64;
        let predicted = tallies.iter().map(expected).sum::<f64>() / nodes as f64;

        // Nodes of one tree depend on each other, so only whole trees count as independent.
        let spread: Mean = tallies.iter().map(|t| (count(t) - frequency * t.nodes as f64) / window).collect();
        let p_value = |factor: f64| {
            let residual: Mean = tallies.iter().map(|t| (count(t) - factor * expected(t)) / window).collect();
            let excess = greater(residual.mean.abs() - factor * p * self.next_order(n as f64, i), 0.0);
            let student = StudentsT::new(0.0, 1.0, (tallies.len() - 1) as f64).expect("there are replicates");
            let t = excess / residual.standard_error().unwrap_or(0.0).max(f64::MIN_POSITIVE);
            2.0 * student.sf(t.min(1e100))
        };
        let check = (window * frequency.max(p) >= EXPECTED).then(|| {
            Check::test(
                format!("the share of subtrees of size {size} at n = {n}"),
                frequency,
                predicted,
                p_value,
            )
        });
        let margin = spread.margin().unwrap_or(f64::NAN);
        let (law, ci_low, ci_high) = (self.law.clone(), frequency - margin, frequency + margin);
        let (ratio, ratio_expected, seed) = (frequency / p, predicted / p, self.seed);
        (Lemma2Row { law, n, size, frequency, ci_low, ci_high, p, ratio, ratio_expected, nodes, seed }, check)
    }

    /// How far the factor may be off. Edgeworth's series adds the skewness, and a term in i, to the order
    /// 1/m.
    fn next_order(&self, n: f64, i: f64) -> f64 {
        let skew = self.law.third_moment().abs() / self.law.variance().powi(2);
        FIRST_ALLOWANCE * (1.0 + skew + i * (self.law.mixing() / n).sqrt()) / n
            + SECOND_ALLOWANCE * (i / n).powi(2)
    }

    fn tally(&self, tree: &Tree, largest: u64) -> Result<Tally> {
        let (n, sigma) = (tree.size(), self.law.sigma());
        let (root, c) = ((n as f64).sqrt(), 0.5 * sigma.min(1.0 / sigma));
        let steps = (MARGIN * n as f64).ceil() as u64..=((1.0 - MARGIN) * n as f64) as u64;
        let heights = ((c * root).ceil() as u64).max(2)..=(root / c) as u64;
        let mut tally = Tally { counts: vec![0; largest as usize + 2], ..Tally::default() };
        // The nodes of the window whose subtrees are under way.
        let (mut open, mut x, mut y) = (Vec::<(u64, u64)>::new(), 0, 1);
        tree.read(tree.root(&self.progress.muted())?, &self.progress, |degrees| {
            for &degree in degrees {
                if steps.contains(&x) && heights.contains(&y) {
                    open.push((x, y));
                    // The factor is (1 − 1/y) (1 − i/m)^−3/2 exp((y² − (y − 1)²/(1 − i/m))/(2σ²m)).
                    let (height, per_step) = (y as f64, 1.0 / (n - x) as f64);
                    let per_variance = per_step / self.law.variance();
                    let pull = (height - 0.5) * per_variance;
                    let weight = (1.0 - 1.0 / height) * (1.0 + pull + 0.5 * pull * pull);
                    tally.nodes += 1;
                    tally.weight += weight;
                    tally.slope += weight * per_step * (1.5 - 0.5 * (height - 1.0).powi(2) * per_variance);
                }
                (x, y) = (x + 1, y + u64::from(degree) - 1);
                while let Some((start, _)) = open.pop_if(|(_, height)| *height > y) {
                    tally.counts[(x - start).min(largest + 1) as usize] += 1;
                }
            }
            Ok(())
        })?;
        Ok(tally)
    }
}
