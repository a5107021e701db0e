//! The claims by name, and what each takes.

use crate::Result;
use crate::error::refuse;
use crate::names::named_variants;

/// One of the methods of a [`Validator`](super::Validator), for a program that is told which by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// μ_b ~ √(8b/(πσ²)).
    Lemma1,
    /// Subtrees of the conditioned tree have the law of N.
    Lemma2,
    /// R_n/n → 1/μ_b, with a normal spread.
    Theorem1,
    /// max Q/(σ√n) has the theta law.
    Excursion,
}

impl Claim {
    /// Refuses `sizes` or `budgets` that the claim would pass over. Otherwise it gives the most series that
    /// one law's rows make in a figure: a default run has two budgets, or up to three sizes.
    pub fn series(self, sizes: &[u64], budgets: &[u64]) -> Result<usize> {
        let or_default = |given: &[u64], default| if given.is_empty() { default } else { given.len() };
        match self {
            Self::Lemma1 if sizes.is_empty() => Ok(1),
            Self::Lemma1 => {
                refuse("lemma1 is about unconditioned trees, which have no set size; leave out n")
            }
            Self::Theorem1 => Ok(or_default(budgets, 2)),
            _ if budgets.is_empty() => Ok(or_default(sizes, 3)),
            _ => refuse(format!("{self} involves no budget; leave it out")),
        }
    }
}

named_variants!(Claim, "a claim": Lemma1 Lemma2 Theorem1 Excursion);
