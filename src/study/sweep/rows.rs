//! From counts of restarts to rows with their predictions.

use crate::statistics::Mean;
use crate::study::trees::Group;
use crate::study::work::{Finished, Work};
use crate::table::record;
use crate::theory::{Moments, asymptotics, counted_share, quick_restarts};
use crate::{Law, Progress, Result, Rule, threads};

record! {
    /// One tree at one budget. The theory is absent for a given tree that has no law, or whose law is out
    /// of the theory's reach.
    SweepRow {
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The seed of a sampled tree.
        seed: Option<u64>,
        /// The replicate, or a given tree's place among the others.
        replicate: u64,
        /// b.
        budget: u64,
        /// R_n.
        restarts: u64,
        /// μ_b.
        mu: Option<f64>,
        /// n/μ_b, times 1 − p₀ under [`Rule::Mplrs`].
        expected: Option<f64>,
        /// The predicted standard deviation of `restarts`.
        sd: Option<f64>,
        /// (`restarts` − `expected`)/`sd`. It rests on the limit, so prefer `exact_z`.
        z: Option<f64>,
        /// n σ √(π/(8b)), times 1 − p₀ under [`Rule::Mplrs`].
        asymptotic: Option<f64>,
        /// The version of the random stream.
        stream: Option<u64>,
        /// Which jobs count.
        rule: Rule,
        /// σ².
        sigma2: Option<f64>,
        /// E R_n at this very n, where it is quick to find.
        exact_mean: Option<f64>,
        /// The standard deviation of R_n, likewise.
        exact_sd: Option<f64>,
        /// (`restarts` − `exact_mean`)/`exact_sd`.
        exact_z: Option<f64>,
    }
}

record! {
    /// The replicates of one law and size at one budget.
    SummaryRow {
        /// The offspring law.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// b.
        budget: u64,
        /// How many trees there were.
        replicates: u64,
        /// The mean of R_n.
        mean: f64,
        /// The sample standard deviation of R_n.
        sd: Option<f64>,
        /// The low end of Student's 95% interval for the mean.
        ci_low: Option<f64>,
        /// Its high end.
        ci_high: Option<f64>,
        /// As in [`SweepRow`].
        expected: Option<f64>,
        /// The predicted standard deviation of R_n.
        sd_expected: Option<f64>,
        /// As in [`SweepRow`].
        asymptotic: Option<f64>,
        /// The seed.
        seed: Option<u64>,
        /// The version of the random stream.
        stream: Option<u64>,
        /// Which jobs count.
        rule: Rule,
        /// σ².
        sigma2: Option<f64>,
        /// As in [`SweepRow`].
        exact_mean: Option<f64>,
        /// As in [`SweepRow`].
        exact_sd: Option<f64>,
    }
}

/// Takes whole trees in the sweep's order.
pub(super) struct Rows<'a> {
    work: &'a Work,
    progress: &'a Progress,
    group: Option<usize>,
    /// For each budget, the group's row but for what depends on the tree.
    blanks: Vec<SweepRow>,
    means: Vec<Mean>,
}

impl<'a> Rows<'a> {
    pub fn new(work: &'a Work, progress: &'a Progress) -> Self {
        Self { work, progress, group: None, blanks: Vec::new(), means: Vec::new() }
    }

    fn enter(&mut self, index: usize) -> Result<&'a Group> {
        let (group, rule) = (&self.work.trees.groups[index], self.work.rule);
        if self.group.replace(index) != Some(index) {
            let law = group.law();
            self.blanks = threads::map(&self.work.budgets, |&budget| {
                self.progress.check().map(|()| blank(group, law.as_ref(), budget, rule))
            })?;
            self.means = vec![Mean::default(); self.blanks.len()];
        }
        Ok(group)
    }

    pub fn of(&mut self, finished: &Finished) -> Result<Vec<SweepRow>> {
        self.enter(finished.piece.group)?;
        let trees = finished.piece.replicates.clone().zip(finished.shares.chunks(self.blanks.len()));
        let row = |replicate: u64, blank: &SweepRow, restarts: i64| {
            let z = |mean: Option<f64>, sd: Option<f64>| {
                Some((restarts as f64 - mean?) / sd.filter(|&sd| sd > 0.0)?)
            };
            let (z, exact_z) = (z(blank.expected, blank.sd), z(blank.exact_mean, blank.exact_sd));
            SweepRow { replicate, restarts: restarts as u64, z, exact_z, ..blank.clone() }
        };
        Ok(trees
            .flat_map(|(r, shares)| {
                self.blanks.iter().zip(shares).map(move |(blank, &share)| row(r, blank, share))
            })
            .collect())
    }

    /// The summary of a group, once `finished` ends it.
    pub fn summarise(&mut self, finished: &Finished) -> Result<Option<Vec<SummaryRow>>> {
        let group = self.enter(finished.piece.group)?;
        for tree in finished.shares.chunks(self.means.len()) {
            self.means.iter_mut().zip(tree).for_each(|(mean, &restarts)| mean.add(restarts as f64));
        }
        let row = |(blank, mean): (&SweepRow, &Mean)| SummaryRow {
            law: blank.law.clone(),
            n: blank.n,
            budget: blank.budget,
            replicates: mean.count,
            mean: mean.mean,
            sd: mean.sd(),
            ci_low: mean.margin().map(|margin| mean.mean - margin),
            ci_high: mean.margin().map(|margin| mean.mean + margin),
            expected: blank.expected,
            sd_expected: blank.sd,
            asymptotic: blank.asymptotic,
            seed: blank.seed,
            stream: blank.stream,
            rule: blank.rule,
            sigma2: blank.sigma2,
            exact_mean: blank.exact_mean,
            exact_sd: blank.exact_sd,
        };
        let last = finished.piece.replicates.end == group.replicates.end;
        Ok(last.then(|| self.blanks.iter().zip(&self.means).map(row).collect()))
    }
}

fn blank(group: &Group, law: Option<&Law>, budget: u64, rule: Rule) -> SweepRow {
    let n = group.size() as f64;
    let exact = law.and_then(|law| quick_restarts(law, group.size(), budget, rule));
    let theory = law.and_then(|law| Some((law, Moments::new(law, budget).ok()?)));
    SweepRow {
        law: law.cloned(),
        n: group.size(),
        seed: group.seed(),
        replicate: 0,
        budget,
        restarts: 0,
        mu: theory.map(|(_, moments)| moments.mu),
        expected: theory.map(|(law, moments)| n * counted_share(law, rule) / moments.mu),
        sd: theory.map(|(law, moments)| n.sqrt() * moments.gamma(law, rule)),
        z: None,
        asymptotic: law.map(|law| n * counted_share(law, rule) / asymptotics::mu(law, budget)),
        stream: group.stream(),
        rule,
        sigma2: law.map(Law::variance),
        exact_mean: exact.map(|exact| exact.mean),
        exact_sd: exact.and_then(|exact| exact.sd),
        exact_z: None,
    }
}
