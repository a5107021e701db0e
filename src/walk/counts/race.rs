//! Degree counts where the equations force them far from their means.
//!
//! With degrees 100 and 101, a tree of 10,000 nodes must have 99 of the second and none of the first. Such
//! solutions are found by branch and bound, run as a race. Each [`Region`] makes trials at random times, at
//! the rate of its bound, so each solution is accepted at the rate of its true weight, and the first to be
//! accepted has exactly the right law. That stays so when a region that keeps failing is replaced by its
//! parts, whose bounds are tighter.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand_distr::Exp1;
use rand_pcg::Pcg64Mcg;

use super::count::Count;
use super::region::{Cut, Group, Region};
use crate::law::Atom;
use crate::{Error, Progress, Result};

/// The most degrees that are visited, in all trials and bisections: some seconds' worth.
const MAX_WORK: u64 = 400_000_000;

/// The most degrees that all waiting regions hold, at some 50 bytes each.
const MAX_HELD: usize = 4_000_000;

/// A tail is opened before its chance of having made a trial exceeds e to minus this: 10⁻³⁵.
const NEGLIGIBLE: f64 = 80.0;

enum Kind {
    /// A region, with the cut that will divide it after so many more failures.
    Trying(Option<Cut>, u64),
    /// A region and all those in which more nodes have moved from the first of these groups to the second.
    Tail([usize; 2]),
}

struct Runner {
    ln_time: f64,
    region: Region,
    kind: Kind,
}

/// The earliest is the greatest.
impl Ord for Runner {
    fn cmp(&self, other: &Self) -> Ordering {
        other.ln_time.total_cmp(&self.ln_time)
    }
}

impl PartialOrd for Runner {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Runner {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Runner {}

struct Race<'a> {
    runners: BinaryHeap<Runner>,
    ln_now: f64,
    /// In passes over the degrees.
    work: u64,
    rng: &'a mut Pcg64Mcg,
}

/// The positive counts in order of degree. `atoms` can reach `n`.
pub(super) fn sample(atoms: &[Atom], n: u64, rng: &mut Pcg64Mcg, progress: &Progress) -> Result<Vec<Count>> {
    let mut race = Race { runners: BinaryHeap::new(), ln_now: f64::MIN, work: 0, rng };
    race.try_out(Region::new(vec![Group { atoms: atoms.to_vec(), nodes: n }]));
    while let Some(Runner { ln_time, region, kind }) = race.runners.pop() {
        if race.work * atoms.len() as u64 > MAX_WORK || race.runners.len() * atoms.len() > MAX_HELD {
            break;
        }
        progress.check()?;
        race.ln_now = ln_time;
        match kind {
            Kind::Tail(direction) => {
                race.go_beyond(&region.groups, direction);
                race.try_out(region);
            }
            Kind::Trying(cut, patience) => match (region.trial(race.rng), cut) {
                (Some(counts), _) => return Ok(counts),
                (None, Some(cut)) if patience == 0 => race.divide(region.groups, cut),
                (None, cut) => race.enter(region, Kind::Trying(cut, patience.saturating_sub(1))),
            },
        }
    }
    Err(Error::Limit(format!(
        "at n = {n} this law's many degrees add up only in very unlikely ways, and the search for them has reached \
         its limit; choose a nearby size"
    )))
}

impl Race<'_> {
    fn enter(&mut self, region: Region, kind: Kind) {
        let ln_wait = match kind {
            // The bounds fall geometrically, once they fall at all.
            Kind::Tail([from, to]) => libm::log(-libm::expm1(-region.slope(from, to).max(0.0))) - NEGLIGIBLE,
            Kind::Trying(..) => libm::log(self.rng.sample(Exp1)),
        } - region.ln_bound;
        let ln_time = ln_wait.max(self.ln_now) + libm::log1p(libm::exp(-(ln_wait - self.ln_now).abs()));
        self.runners.push(Runner { ln_time, region, kind });
        self.work += 4;
    }

    fn try_out(&mut self, region: Region) {
        self.work += Region::STEPS;
        if !region.is_empty() {
            // Dividing costs about as much as a hundred trials for each likely part.
            let cut = region.flattest_cut();
            let patience = cut.as_ref().map_or(0.0, |cut| 20.0 + 100.0 * cut.variance.sqrt());
            self.enter(region, Kind::Trying(cut, patience as u64));
        }
    }

    /// Replaces a region by its likeliest part, and the tails on both sides of that.
    fn divide(&mut self, mut groups: Vec<Group>, Cut { group, halves: [first, second], mean, .. }: Cut) {
        let (all, added) = (groups[group].nodes, groups.len());
        let nodes = (mean.round() as u64).min(all);
        groups[group] = Group { atoms: first, nodes: all - nodes };
        groups.push(Group { atoms: second, nodes });
        self.go_beyond(&groups, [group, added]);
        self.go_beyond(&groups, [added, group]);
        self.try_out(Region::new(groups));
    }

    fn go_beyond(&mut self, groups: &[Group], [from, to]: [usize; 2]) {
        if groups[from].nodes > 0 {
            let mut groups = groups.to_vec();
            groups[from].nodes -= 1;
            groups[to].nodes += 1;
            self.enter(Region::new(groups), Kind::Tail([from, to]));
        }
    }
}
