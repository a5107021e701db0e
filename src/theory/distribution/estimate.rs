//! What each method gives.

use crate::Error;

/// P{J = j, N = n} for consecutive numbers j of counted jobs, each with a bound on its error. Other j are negligible.
#[derive(Clone, Default)]
pub(super) struct Estimate {
    pub first: u64,
    pub values: Vec<(f64, f64)>,
}

impl Estimate {
    pub fn total(&self) -> f64 {
        self.values.iter().map(|value| value.0).sum()
    }

    /// Takes each value from the estimate in which it has the lesser error.
    pub fn merged(mut self, other: &Self) -> Self {
        for (jobs, value) in (self.first..).zip(&mut self.values) {
            let theirs = jobs.checked_sub(other.first).and_then(|at| other.values.get(at as usize));
            *value = theirs.copied().filter(|theirs| theirs.1 < value.1).unwrap_or(*value);
        }
        self
    }
}

pub(super) fn too_much() -> Error {
    Error::Limit("the law has too many degrees, too long a period or too heavy a tail".into())
}
