//! From counts of restarts to rows with their predictions.

use crate::statistics::Mean;
use crate::study::summaries::Summaries;
use crate::study::trees::Group;
use crate::study::work::{Finished, Work};
use crate::table::record;
use crate::theory::{Moments, asymptotics, counted_share, quick_restarts};
use crate::{Budget, Law, Progress, Result, Rule, threads};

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
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "sweep",
    told_by: [n, budget, restarts, expected, asymptotic],
    series: [law, source, budget, budget_rule, rule, n],
    shown: [law, n, seed, replicate, rule, budget, restarts, expected/exact_mean, sd/exact_sd, z/exact_z],
    heads: [
        expected: r"\share n/\mu_b",
        asymptotic: r"\share n/\tilde\mu_b",
        sd: r"\gamma_b \sqrt{n}",
        exact_z: r"z_\mathrm{exact}",
    ],
}

record! {
    /// At one budget: the replicates of one law and size, the given trees of one source and size, or the
    /// sketches of one probe. For given trees, the size and the theory are means over them.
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
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
        /// The rule that gave the budget, such as `n/100`.
        budget_rule: Option<String>,
    }
    kind: "sweep",
    told_by: [n, budget, mean, ci_low, ci_high, expected, asymptotic],
    series: [law, source, budget, budget_rule, rule, n],
    shown: [law, n, seed, replicates, rule, budget, mean, sd, ci_low, ci_high, expected/exact_mean, sd_expected/exact_sd],
    heads: [
        expected: r"\share n/\mu_b",
        asymptotic: r"\share n/\tilde\mu_b",
        mean: r"\bar R_n",
        sd: "s",
        sd_expected: r"\gamma_b \sqrt{n}",
    ],
}

/// Takes whole trees in the sweep's order.
pub(super) struct Rows<'a> {
    work: &'a Work,
    progress: &'a Progress,
    group: Option<usize>,
    /// For each budget, the group's row but for what depends on the tree.
    blanks: Vec<SweepRow>,
    summaries: Option<Summaries<Vec<Sums>>>,
}

/// The trees of one summary at one budget.
#[derive(Clone, Default)]
struct Sums {
    restarts: Mean,
    /// Given trees each have their own n, `expected`, `sd`, `asymptotic`, `sigma2`, `exact_mean` and
    /// `exact_sd`.
    of_groups: [Mean; 7],
}

impl<'a> Rows<'a> {
    pub fn new(work: &'a Work, progress: &'a Progress) -> Self {
        Self { work, progress, group: None, blanks: Vec::new(), summaries: None }
    }

    fn enter(&mut self, index: usize) -> Result<()> {
        let (group, rule) = (&self.work.trees.groups[index], self.work.rule);
        if self.group.replace(index) != Some(index) {
            let law = group.law();
            self.blanks = threads::map(&self.work.budgets, |budget| {
                self.progress.check().map(|()| blank(group, law.as_ref(), budget, rule))
            })?;
        }
        Ok(())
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

    /// A summary, once `finished` ends it.
    pub fn summarise(&mut self, finished: &Finished) -> Result<Option<Vec<SummaryRow>>> {
        self.enter(finished.piece.group)?;
        let (blanks, trees) = (&self.blanks, finished.shares.chunks(self.blanks.len()));
        let summaries = self.summaries.get_or_insert_with(|| Summaries::new(&self.work.trees));
        let ended = summaries.add(finished.piece.group, trees.len() as u64, |all| {
            all.resize(blanks.len(), Sums::default());
            for (sums, row) in all.iter_mut().zip(blanks) {
                let values = [
                    Some(row.n as f64),
                    row.expected,
                    row.sd,
                    row.asymptotic,
                    row.sigma2,
                    row.exact_mean,
                    row.exact_sd,
                ];
                sums.of_groups.iter_mut().zip(values).for_each(|(mean, value)| mean.extend(value));
            }
            for tree in trees {
                all.iter_mut().zip(tree).for_each(|(sums, &restarts)| sums.restarts.add(restarts as f64));
            }
        });
        let cases = blanks.iter().zip(&self.work.budgets);
        Ok(ended.map(|all| cases.zip(all).map(|((blank, asked), sums)| sums.row(blank, asked)).collect()))
    }
}

impl Sums {
    fn row(self, blank: &SweepRow, asked: &Budget) -> SummaryRow {
        let [n, expected, sd_expected, asymptotic, sigma2, exact_mean, exact_sd] =
            self.of_groups.map(|mean| mean.value());
        let n = n.map_or(blank.n, |n| n.round() as u64);
        let Mean { count: replicates, mean, .. } = self.restarts;
        SummaryRow {
            law: blank.law.clone(),
            n,
            budget: asked.at(n),
            replicates,
            mean,
            sd: self.restarts.sd(),
            ci_low: self.restarts.margin().map(|margin| mean - margin),
            ci_high: self.restarts.margin().map(|margin| mean + margin),
            expected,
            sd_expected,
            asymptotic,
            seed: blank.seed,
            stream: blank.stream,
            rule: blank.rule,
            sigma2,
            exact_mean,
            exact_sd,
            source: blank.source.clone(),
            budget_rule: blank.budget_rule.clone(),
        }
    }
}

fn blank(group: &Group, law: Option<&Law>, asked: &Budget, rule: Rule) -> SweepRow {
    let (n, budget) = (group.size() as f64, asked.at(group.size()));
    let (named, law) = (law.cloned(), law.filter(|law| law.is_galton_watson()));
    let exact = law.and_then(|law| quick_restarts(law, group.size(), budget, rule));
    let theory = law.and_then(|law| Some((law, Moments::new(law, budget).ok()?)));
    SweepRow {
        law: named,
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
        source: group.source(),
        budget_rule: asked.cell(),
    }
}
