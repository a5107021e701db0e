//! Chooses how many nodes to keep, for an accuracy or a time that the user asks for.
//!
//! Replicates that happen to miss the large subtrees agree with each other. So a probe that stopped once its
//! interval was narrow would be too low. Here trials choose K and are thrown away, and the replicates that
//! follow count whatever they show. That leaves the size unbiased, at the price that its interval is now and
//! then wider than was asked.

use std::time::{Duration, Instant};

use super::estimate::margin;
use crate::limits::{MAX_KEEP, MAX_SKETCH_EDGES};
use crate::statistics::Mean;
use crate::walk::Sketch;

/// The replicates of a probe with an aim, and the trials of each round.
pub(super) const AIMED_REPLICATES: u64 = 8;

/// A round's K is at most so many times the last one's, and so is the final K.
const GROWTH: f64 = 8.0;

/// Both the trials' spread and the replicates' are noisy. So the aim is an interval that is so many times
/// narrower than asked.
const SAFETY: f64 = 2.0;

/// The share of the remaining time that is planned for the replicates. The rest is for the pilot, and for
/// error.
const PLANNED: f64 = 0.75;

/// The trials' random streams start here, beyond those of any replicate.
const FIRST_STREAM: u64 = 1 << 32;

pub(super) struct Aim {
    pub within: Option<f64>,
    pub time_limit: Option<Duration>,
    pub replicates: u64,
}

impl Aim {
    /// K, from the one that is `given` or else a fraction of the `usual` one. `trial` takes a K and a random
    /// stream.
    pub fn keep<E>(
        &self,
        given: Option<u64>,
        usual: u64,
        trial: impl Fn(u64, u64) -> Result<Option<Sketch>, E>,
    ) -> Result<u64, E> {
        if self.within.is_none() && self.time_limit.is_none() {
            return Ok(given.unwrap_or(usual));
        }
        let (started, limit) =
            (Instant::now(), self.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64()));
        let (mut keep, mut stream) = (given.unwrap_or(usual.div_ceil(16)) as f64, FIRST_STREAM);
        loop {
            let (round, mut sizes, mut edges) = (Instant::now(), Mean::default(), 1);
            // The time shows in two trials, and the spread only in more.
            let is_short = || self.within.is_none() || started.elapsed().as_secs_f64() > limit / 4.0;
            while sizes.count < if is_short() { 2 } else { AIMED_REPLICATES } {
                stream += 1;
                let Some(sketch) = trial(keep as u64, stream)?.filter(|sketch| !sketch.is_exact()) else {
                    return Ok(keep as u64);
                };
                sizes.add(sketch.size(0) as f64);
                edges = edges.max(sketch.seen());
            }
            // The spread falls about like 1/√K, and the time and the sketch grow like K.
            let needed = self.within.zip(margin(&sizes, self.replicates));
            let needed =
                needed.map_or(f64::INFINITY, |(within, margin)| (SAFETY * margin / within.ln_1p()).powi(2));
            let replicates_take = round.elapsed().as_secs_f64() * self.replicates as f64 / sizes.count as f64;
            let affordable = PLANNED * (limit - started.elapsed().as_secs_f64()) / replicates_take;
            let allowed = (MAX_KEEP as f64 / keep).min(MAX_SKETCH_EDGES as f64 / (4.0 * edges as f64));
            let factor = needed.max(1.0).min(affordable).min(allowed);
            if factor <= GROWTH {
                return Ok(((keep * factor) as u64).max(given.unwrap_or(1)));
            }
            keep = (keep * (factor / GROWTH).clamp(2.0, GROWTH)).floor();
        }
    }

    /// A warning, if the `sketches` have a wider interval than was asked for.
    pub fn shortfall(&self, sketches: &[Sketch], keep: u64) -> Option<String> {
        let sizes: Mean = sketches.iter().map(|sketch| sketch.size(0) as f64).collect();
        let (within, reached) = (self.within?, margin(&sizes, sizes.count)?.exp_m1());
        (reached > within).then(|| {
            format!(
                "with {keep} nodes of each level kept, the size's interval reaches {:.1}% above it, and not the {:.1}% that were \
                 asked for; keep more, or allow more time",
                100.0 * reached,
                100.0 * within
            )
        })
    }
}
