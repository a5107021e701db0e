//! Smaller trees that stand in for sampled ones, at budgets that would make too many jobs.
//!
//! In the Brownian limit, a tree k² times smaller with k times fewer workers loses the same shares of time.

use super::measured::{Overheads, Setting, efficiency};
use super::rows::CurveRow;
use super::simulator::Simulator;
use crate::Result;
use crate::jobs::{Cost, Policy};
use crate::study::trees::Members;

/// The most efficiency that a smaller tree may lose to idle time. Its error is then no larger, even if the
/// true idle time is 0, or twice as long. A class has no Brownian limit, and may lose only a tenth of that.
const MAX_ESTIMATED_LOSS: f64 = 0.02;

/// A budget is hopeless if its restarts alone keep it below this share of the best efficiency.
const HOPELESS: f64 = 0.97;

/// A hopeless budget is simulated with this many times fewer jobs.
const THRIFT: f64 = 16.0;

impl Simulator<'_> {
    /// The mean shares of time at a `setting` of the paper's master, which is to be compared with the
    /// efficiency `best`.
    pub fn measure(&mut self, setting: Setting, best: f64) -> Result<CurveRow> {
        // The splits of a class cost far more than the jobs of a walk.
        let (n, budget) = (self.group.size(), setting.budget);
        let of_class =
            self.group.class().map(|class| self.shrink(budget, THRIFT * class.draws(n, budget) / n as f64));
        let shrink = self.rate_of(setting).map_or(of_class.unwrap_or(1), |rate| {
            let is_hopeless = 1.0 / (1.0 + Cost::new(setting.policy).of_restarts(rate)) < HOPELESS * best;
            self.shrink(setting.budget, rate * if is_hopeless { THRIFT } else { 1.0 })
        });
        if shrink > 1 {
            let runs = self.run_shrunk(setting, shrink)?;
            let simulated_n = self.indexes(shrink)?[0].tree.size();
            let row = CurveRow { simulated_n, ..self.row(setting, &runs) };
            // A smaller tree has the restarts right. Its idle time is rough, so it stands in only where that
            // hardly counts.
            let allowed = MAX_ESTIMATED_LOSS / if of_class.is_some() { 10.0 } else { 1.0 };
            if 1.0 / (1.0 + row.restart_overhead) - row.efficiency <= allowed {
                return Ok(row);
            }
        }
        let runs = self.run(setting, 1, 0..self.runs())?;
        Ok(self.row(setting, &runs))
    }

    /// Those of the `settings` that may be the best. Where each would make too many jobs, smaller trees leave out
    /// those that are clearly behind.
    pub fn promising(&mut self, settings: &[Setting]) -> Result<Vec<Setting>> {
        let mut settings = settings.to_vec();
        settings.dedup_by_key(|setting| setting.budget);
        let usual = |setting: &Setting| Setting {
            budget: setting.policy.budgets(setting.budget)[2],
            policy: Policy { scaling: None, ..setting.policy },
            ..*setting
        };
        let rate = self.rate_of(usual(&settings[0])).unwrap_or(0.0);
        let shrink = self.shrink(settings[settings.len() - 1].budget, rate);
        if shrink == 1 {
            return Ok(settings);
        }
        let mut rough = Vec::new();
        for &setting in &settings {
            rough.push(efficiency(&self.run_shrunk(setting, shrink)?));
        }
        let best = rough.iter().copied().fold(0.0, f64::max);
        Ok(settings
            .into_iter()
            .zip(rough)
            .filter(|(_, own)| *own >= HOPELESS * best)
            .map(|(setting, _)| setting)
            .collect())
    }

    /// By how much to shrink trees that make `rate` jobs a node.
    fn shrink(&self, budget: u64, rate: f64) -> u64 {
        let Members::Sampled(sampler) = &self.group.members else { return 1 };
        let n = sampler.size() as f64;
        // A smaller tree is like the large one only if it is long beside a job, and beside the steps that the
        // walk needs to look Gaussian.
        let least = 1000.0
            * (budget as f64 + if self.group.class().is_some() { 0.0 } else { sampler.law().mixing() });
        // Sizes fall by 16 at a time, so that neighbouring budgets mostly share their trees.
        let mut shrink = 1;
        while n / shrink as f64 * rate > self.max_jobs && n / (16 * shrink) as f64 >= least {
            shrink *= 16;
        }
        shrink
    }

    /// All runs, on trees that are `shrink` times smaller and with √`shrink` times fewer workers.
    fn run_shrunk(&mut self, setting: Setting, shrink: u64) -> Result<Vec<Overheads>> {
        let smaller = self.indexes(shrink)?[0].tree.size() as f64 / self.group.size() as f64;
        // The share of idle time is about the workers times the height, over the size.
        let share = setting.workers as f64
            * self.group.class().map_or(smaller.sqrt(), |class| libm::pow(smaller, 1.0 - class.growth()[0]));
        let workers = (share.round() as u64).max(setting.workers.min(32));
        // The master is as busy with fewer workers if it takes so much longer for each job. The job's own
        // time stays.
        let mut policy = setting.policy;
        if let Some(timing) = &mut policy.timing {
            let more = timing.master * (setting.workers as f64 / workers as f64 - 1.0);
            timing.master += more;
            timing.latency -= more;
        }
        let mut runs = self.run(Setting { workers, policy, ..setting }, shrink, 0..self.runs())?;
        if workers > 1 {
            // With only a few workers, idle time is small and proportional to all of them but one.
            let scale =
                share / workers as f64 * (1.0 - 1.0 / setting.workers as f64) / (1.0 - 1.0 / workers as f64);
            runs.iter_mut().for_each(|run| run.idle *= scale);
        }
        Ok(runs)
    }
}
