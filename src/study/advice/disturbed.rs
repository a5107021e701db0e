//! Runs in which each job takes a little more or less time than the model says, as real ones do.
//!
//! Which job ends first decides the list's length, and so the budget of the next. One tree's efficiency can
//! then swing by a factor of two, and the model's own run is only one draw.

use crate::search::Observer;
use crate::walk::mix;

/// A job's time changes by up to this share, either way.
const JITTER: f64 = 0.2;

/// The run of this number. Run 0 is the model's own.
pub(super) struct Disturbed(pub u64);

impl Observer for Disturbed {
    const IS_BLIND: bool = true;

    #[inline(always)]
    fn duration(&self, node: u64, duration: u64) -> u64 {
        if self.0 == 0 || duration == 0 {
            return duration;
        }
        let bits = mix(mix(self.0).wrapping_add(node));
        let [change, rounding] = [bits >> 32, bits].map(|half| f64::from(half as u32) / 2f64.powi(32));
        // Rounding at random keeps the mean.
        ((duration as f64 * (1.0 + JITTER * (2.0 * change - 1.0)) + rounding) as u64).max(1)
    }
}

/// How often to run each of so many `trees` of `size` nodes. Four or more trees show the noise by themselves.
/// Fewer are run 32 times in all, or as few as 4 if they are large.
///
/// A probe's sketches are as like each other as one tree is, so even several of them are run that often.
pub(super) fn runs_of_each(trees: u64, size: u64, are_sketches: bool) -> u64 {
    if trees >= 4 && !are_sketches { 1 } else { (50_000_000 / size).clamp(4, 32).div_ceil(trees) }
}
