//! What a user should be told beside the rows, as sentences for any face of the library to show.
//!
//! ```
//! let notes = gwalk::study::notes::on_request(&["full-binary".parse()?], &[10])?;
//! assert_eq!(notes, ["no full-binary tree has 10 nodes; n is rounded up to 11"]);
//! # Ok::<(), gwalk::Error>(())
//! ```

use super::sweep::{SummaryRow, SweepRow};
use super::trees::Trees;
use crate::probe::{doubt, size_in_words, time_in_words};
use crate::table::rounded;
use crate::theory::{self, Distribution, RestartsRow};
use crate::{Law, Result};

/// How `laws` were tilted, and `sizes` rounded up.
pub fn on_request(laws: &[Law], sizes: &[u64]) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for law in laws.iter().filter(|law| law.was_adjusted()) {
        let degrees = (0..=law.max_degree()).filter(|&degree| law.probability(degree) > 0.0);
        let shown = degrees
            .clone()
            .take(6)
            .map(|degree| format!("p{degree} = {}", rounded(law.probability(degree), 6)));
        let (shown, more) = (Vec::from_iter(shown).join(", "), if degrees.count() > 6 { ", …" } else { "" });
        notes.push(format!("{law:#} was normalised and tilted to mean 1: {shown}{more}"));
    }
    for (law, &size) in laws.iter().flat_map(|law| sizes.iter().map(move |size| (law, size))) {
        let reached = law.next_size(size)?;
        if reached != size {
            notes.push(format!("no {law:#} tree has {size} nodes; n is rounded up to {reached}"));
        }
    }
    Ok(notes)
}

/// Where a sweep of given `trees` takes its theory from, or why sampled ones have none.
pub fn on_given(trees: &Trees) -> Vec<String> {
    if !trees.laws().is_empty() {
        let class = trees.laws().iter().find(|law| !law.is_galton_watson());
        return Vec::from_iter(
            class.map(|law| format!("{law} is no Galton-Watson law, so its theory columns are empty")),
        );
    }
    let given = trees.iter().flatten().filter(|tree| tree.seed().is_none() && !tree.is_sketch());
    let laws = Vec::from_iter(given.map(|tree| tree.law().is_some()));
    [
        (true, "the theory columns take the tree's own degree frequencies as its law, named `empirical`"),
        (false, "a path has no offspring law, so its theory columns are empty"),
    ]
    .into_iter()
    .filter(|(has_law, _)| laws.contains(has_law))
    .map(|(_, note)| note.into())
    .collect()
}

/// For each probe whose sketches are among `trees`: the size and the time that it found, and that they are
/// estimates.
pub fn on_sketches(trees: &Trees) -> Vec<String> {
    let in_words =
        |sketch| Vec::from_iter([size_in_words(sketch)].into_iter().chain(time_in_words(sketch))).join("\n");
    trees.probes().map(|sketches| in_words(sketches[0])).collect()
}

/// A warning for each probe whose interval is in doubt, as when its replicates disagree widely. Show it even
/// where notes are not.
pub fn on_disagreement(trees: &Trees) -> Vec<String> {
    trees.probes().filter_map(|sketches| doubt(&sketches)).collect()
}

/// Why the first of `rows` that lacks an exact value does.
pub fn on_exact(rows: &[RestartsRow]) -> Option<String> {
    let lacks = |row: &&RestartsRow| row.exact_sd.is_none_or(|sd| sd > 0.0 && row.exact_skewness.is_none());
    let row = rows.iter().find(lacks)?;
    let cause = match theory::restarts(&row.law, row.n, row.budget, row.rule) {
        Ok(_) if row.exact_sd.is_some() => "the skewness loses its digits".into(),
        Ok(_) => "the spread is so small beside the mean that it loses its digits".into(),
        Err(error) => error.to_string(),
    };
    Some(format!("some exact values are left out, as at n = {}, b = {}: {cause}", row.n, row.budget))
}

/// Where the first empty cell of these laws is.
#[doc(hidden)]
pub fn on_distributions(all: &[Distribution]) -> Option<String> {
    let mut rows = all.iter().find(|one| !one.is_complete())?.rows();
    let row = rows.find(|row| row.p.and(row.tail).is_none())?;
    Some(format!(
        "probabilities that would not have six digits are left out, as at n = {}, b = {}, r = {}",
        row.n, row.budget, row.restarts
    ))
}

const GAPS: [&str; 5] = [
    "some rows have no prediction: the law is beyond the theory's reach",
    "some rows lack exact values, which would take long or lose their digits; `theory` with a size tries harder",
    "n/μ_b, unlike the exact mean, is only a rough guide where n < 100 b",
    "n/μ_b and z are no guide in some rows, whose trees are too small for their law to be near its limit",
    "in some rows R_n hardly varies, so it is far from normal, and a large z is no surprise",
];

/// Watches a sweep's rows for predictions that are missing or rough.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct Gaps([Option<(u64, u64)>; GAPS.len()]);

/// A prediction's mean and standard deviation.
type Prediction = (Option<f64>, Option<f64>);

impl Gaps {
    /// Gives the rows back.
    pub fn see<'a>(&mut self, rows: &'a [SweepRow]) -> &'a [SweepRow] {
        for row in rows {
            self.add(&row.law, row.n, row.budget, (row.expected, row.sd), (row.exact_mean, row.exact_sd));
        }
        rows
    }

    /// Likewise.
    pub fn see_summary<'a>(&mut self, rows: &'a [SummaryRow]) -> &'a [SummaryRow] {
        for row in rows {
            let exact = (row.exact_mean, row.exact_sd);
            self.add(&row.law, row.n, row.budget, (row.expected, row.sd_expected), exact);
        }
        rows
    }

    fn add(&mut self, law: &Option<Law>, n: u64, budget: u64, limit: Prediction, exact: Prediction) {
        let Some(law) = law.as_ref().filter(|law| law.is_galton_watson()) else { return };
        let is_small = n < budget.saturating_mul(100);
        let misleads = match (limit, exact) {
            // z is then off by a half at the mean, or two standard deviations from it.
            ((Some(mean), Some(sd)), (Some(exact_mean), Some(exact_sd))) => {
                sd > 0.0 && ((mean - exact_mean).abs() > 0.5 * sd || (exact_sd - sd).abs() > 0.25 * sd)
            }
            ((Some(_), _), _) => (n as f64) < 100.0 * (budget as f64 + law.mixing()),
            _ => false,
        };
        let hardly_varies =
            exact.1.or(limit.1).is_some_and(|sd| sd > 0.0 && sd < 0.5 * f64::from(law.span()));
        let lacks = [limit.0.is_none(), exact.1.is_none(), is_small, misleads && !is_small, hardly_varies];
        for (first, lacks) in self.0.iter_mut().zip(lacks) {
            *first = first.or(lacks.then_some((n, budget)));
        }
    }

    /// A note for each kind of gap, with its first case.
    pub fn notes(&self) -> Vec<String> {
        let note = |(first, what): (Option<(u64, u64)>, &str)| {
            first.map(|(n, b)| format!("{what} (as at n = {n}, b = {b})"))
        };
        self.0.into_iter().zip(GAPS).filter_map(note).collect()
    }
}
