//! Counts the jobs of a large budget without making most chunks, and says when that pays.

use super::job::Job;
use super::marks::Marker;
use super::scan::{pass, scan};
use crate::kernel::Simd;
use crate::walk::{Passer, Stretch};
use crate::{Rule, Tree};

/// At about this budget, passing makes as many chunks as there are.
const BREAK_EVEN: f64 = 4e6;

/// A larger degree than this loosens the floors of chunks, so that up to three times as many are made.
const SMALL_DEGREE: u32 = 64;

/// What it costs to pass over `tree` with one `budget`, as a share of making all of it. Under the paper's rule each cut
/// job takes some hundred chunks. Under mplrs's, so does each stretch in which the walk is near a new minimum.
pub(super) fn cost(tree: &Tree, budget: u64, rule: Rule) -> f64 {
    let is_loose = tree.profile().last().is_some_and(|(degree, _)| degree > SMALL_DEGREE);
    let share = BREAK_EVEN / budget as f64 * if is_loose { 3.0 } else { 1.0 };
    if rule == Rule::Mplrs { share.sqrt() } else { share }
}

/// As [`scan`], through all that the `passer` has started on.
pub(super) fn pass_over(
    passer: &mut Passer,
    marker: &mut Marker,
    job: &mut Job,
    budget: u64,
    rule: Rule,
    simd: Simd,
) -> u64 {
    let mut ended = 0;
    while let Some(stretch) = passer.next(budget - job.used, job.pending, rule == Rule::Mplrs) {
        ended += match stretch {
            Stretch::Passed(descent) => {
                pass::<false>(descent, job, budget).expect("the budget has room for it")
            }
            Stretch::Made(chunk) => {
                marker.forget();
                scan(chunk, marker, job, budget, rule, simd)
            }
        };
    }
    ended
}
