//! Compares many settings on many trees, without running each on all.
//!
//! The best setting that has been run on all trees is the *leader*. Another is run on 4 trees, then on 8, and
//! so on, but only while it may still beat the leader. Both are run on the same trees, so their difference
//! has little noise. A setting that is dropped keeps an estimate: the leader's time, plus the difference that
//! it showed.

use std::collections::BTreeMap;

use super::measured::{Overheads, Setting, efficiency, gain};
use super::simulator::Simulator;
use crate::Result;

/// The trees that every setting is run on.
const FEW: usize = 4;

/// A setting is worth a change only if it gains more than this share.
pub(super) const WORTH_CHANGING: f64 = 0.002;

/// Its settings are known by keys of the type `K`.
pub(super) struct Race<'a, 'b, K> {
    pub simulator: &'a mut Simulator<'b>,
    pub known: BTreeMap<K, Vec<Overheads>>,
    leader: Option<K>,
    /// The runs that every setting gets.
    least: usize,
}

impl<'a, 'b, K: Copy + Ord> Race<'a, 'b, K> {
    pub fn new(simulator: &'a mut Simulator<'b>) -> Self {
        // Disturbed runs may fall into two groups, so a few of them tell little.
        let has_many = simulator.group.count() as usize == simulator.runs() && simulator.runs() >= 3 * FEW;
        let least = if has_many { FEW } else { simulator.runs() };
        Self { simulator, known: BTreeMap::new(), leader: None, least }
    }

    /// Whether some settings may be run on a few trees only.
    pub fn drops(&self) -> bool {
        self.least < self.simulator.runs()
    }

    /// The first `count` runs of a setting, or more.
    fn runs(&mut self, key: K, setting: Setting, count: usize) -> Result<&[Overheads]> {
        let runs = self.known.entry(key).or_default();
        if runs.len() < count {
            runs.extend(self.simulator.run(setting, 1, runs.len()..count.min(self.simulator.runs()))?);
        }
        Ok(runs)
    }

    /// Runs a setting on all trees. It takes the lead if it is the best of those.
    pub fn finish(&mut self, key: K, setting: Setting) -> Result<f64> {
        let own = efficiency(self.runs(key, setting, self.simulator.runs())?);
        if self.leader.is_none_or(|leader| own > efficiency(&self.known[&leader])) {
            self.leader = Some(key);
        }
        Ok(own)
    }

    /// A setting's efficiency, or an estimate if it cannot lead. Until there is a leader, it goes by a few
    /// trees.
    pub fn efficiency(&mut self, key: K, setting: Setting) -> Result<f64> {
        let mut count = self.runs(key, setting, self.least)?.len();
        while count < self.simulator.runs() {
            let Some(leader) = self.leader.map(|leader| &self.known[&leader]) else {
                return Ok(efficiency(&self.known[&key]));
            };
            let (gain, time) = (gain(&self.known[&key], leader), 1.0 / efficiency(leader));
            // About Student's 97.5% quantile.
            let most = gain.mean + (2.0 + 5.0 / count as f64) * gain.standard_error().unwrap_or(0.0);
            if most <= WORTH_CHANGING * time {
                return Ok(1.0 / (time - gain.mean));
            }
            count = self.runs(key, setting, 2 * count)?.len();
        }
        self.finish(key, setting)
    }
}
