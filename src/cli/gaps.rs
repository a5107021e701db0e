//! Notices about the predictions that a sweep's rows lack.

use gwalk::Result;
use gwalk::study::{SummaryRow, SweepRow};

use super::console::Console;

/// The size and budget of the first row of each kind.
#[derive(Default)]
pub struct Gaps {
    no_limit: Option<(u64, u64)>,
    not_exact: Option<(u64, u64)>,
    rough: Option<(u64, u64)>,
}

impl Gaps {
    /// Hands the rows on to `emit`.
    pub fn see(&mut self, rows: &[SweepRow], emit: &mut dyn FnMut(&[SweepRow]) -> Result<()>) -> Result<()> {
        rows.iter()
            .filter(|row| row.law.is_some())
            .for_each(|row| self.add(row.n, row.budget, row.expected, row.exact_sd));
        emit(rows)
    }

    pub fn see_summary(
        &mut self,
        rows: &[SummaryRow],
        emit: &mut dyn FnMut(&[SummaryRow]) -> Result<()>,
    ) -> Result<()> {
        rows.iter()
            .filter(|row| row.law.is_some())
            .for_each(|row| self.add(row.n, row.budget, row.expected, row.exact_sd));
        emit(rows)
    }

    fn add(&mut self, n: u64, budget: u64, expected: Option<f64>, exact_sd: Option<f64>) {
        let lacks = [expected.is_none(), exact_sd.is_none(), n < budget.saturating_mul(100)];
        for (first, lacks) in
            [&mut self.no_limit, &mut self.not_exact, &mut self.rough].into_iter().zip(lacks)
        {
            *first = first.or(lacks.then_some((n, budget)));
        }
    }

    pub fn announce(&self, console: &Console) {
        for (first, what) in [
            (self.no_limit, "some rows have no prediction: the law is beyond the theory's reach"),
            (
                self.not_exact,
                "some rows lack exact values, which would take long or lose their digits; `gwalk theory -n` tries harder",
            ),
            (self.rough, "n/μ_b, unlike the exact mean, is only a rough guide where n < 100 b"),
        ] {
            first.inspect(|(n, budget)| console.notice(format_args!("{what} (as at n = {n}, b = {budget})")));
        }
    }
}
