use std::ops::Range;

use crate::error::refuse;
use crate::law::Class;
use crate::limits::{self, MAX_REPLICATES};
use crate::probe::Probed;
use crate::provenance::Measured;
use crate::statistics::Mean;
use crate::walk::Sketch;
use crate::{Cure, Error, Law, Progress, Result, Sampler, Tree};

/// The trees of a study, in a fixed order: by law, then size, then replicate.
#[derive(Clone, Debug)]
pub struct Trees {
    pub(crate) groups: Vec<Group>,
    pub(crate) request: Option<Request>,
    pub(crate) restart_cost: Option<u64>,
}

/// Which trees to sample, from settings that may be left out, as a command's flags or a function's keywords
/// are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampling {
    /// The offspring laws.
    pub laws: Vec<Law>,
    /// The sizes.
    pub sizes: Vec<u64>,
    /// The seed.
    pub seed: u64,
    /// The first replicate, by default 0.
    pub replicate: Option<u64>,
    /// How many trees of each law and size, by default 1.
    pub replicates: Option<u64>,
}

impl Sampling {
    /// With the replicates left out.
    pub fn new(laws: &[Law], sizes: &[u64], seed: u64) -> Self {
        Self { laws: laws.into(), sizes: sizes.into(), seed, replicate: None, replicates: None }
    }

    /// The trees.
    pub fn trees(&self) -> Result<Trees> {
        let first = self.replicate.unwrap_or(0);
        let Some(end) = first.checked_add(self.replicates.unwrap_or(1)) else {
            return refuse(format!(
                "replicates are numbered below 2^64 − 1, and there can be at most {MAX_REPLICATES}"
            ));
        };
        Trees::sampled(&self.laws, &self.sizes, self.seed, first..end)
    }
}

/// The arguments that sampled trees came from.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub laws: Vec<Law>,
    pub sizes: Vec<u64>,
    pub seed: u64,
    pub replicates: Range<u64>,
}

/// The replicates of one law and size, or one given tree.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub members: Members,
    pub replicates: Range<u64>,
}

#[derive(Clone, Debug)]
pub(crate) enum Members {
    Sampled(Sampler),
    Given(Tree),
    /// The sketches of one probe. Their sizes differ, and the group has their mean.
    Sketches(Vec<Tree>),
}

impl Trees {
    /// The given `replicates` of each law and size. Sizes are rounded up to what each law can reach, and
    /// one that then repeats is left out.
    pub fn sampled(laws: &[Law], sizes: &[u64], seed: u64, replicates: Range<u64>) -> Result<Self> {
        if laws.is_empty() || sizes.is_empty() {
            return Err(Error::Argument("give at least one law and one size".into()));
        }
        let count = replicates.end.saturating_sub(replicates.start);
        limits::check("the number of replicates", count, MAX_REPLICATES)?;
        let mut groups: Vec<Group> = Vec::new();
        for law in laws {
            let first = groups.len();
            for &size in sizes {
                let sampler = Sampler::new(law, size, seed)?;
                if groups[first..].iter().all(|group| group.size() != sampler.size()) {
                    groups.push(Group { members: Members::Sampled(sampler), replicates: replicates.clone() });
                }
            }
        }
        Ok(Self {
            groups,
            request: Some(Request { laws: laws.to_vec(), sizes: sizes.to_vec(), seed, replicates }),
            restart_cost: None,
        })
    }

    /// These trees. A sampled one keeps its seed and replicate, and the others are numbered by their place
    /// from 0.
    pub fn given(trees: impl IntoIterator<Item = Tree>) -> Self {
        let group = |(place, tree): (u64, Tree)| {
            // The last number has no range of its own, and no study makes it.
            let number = tree.replicate().filter(|&replicate| replicate < u64::MAX).unwrap_or(place);
            Group { members: Members::Given(tree), replicates: number..number + 1 }
        };
        Self { groups: (0..).zip(trees).map(group).collect(), request: None, restart_cost: None }
    }

    /// Notes the restart cost that their file suggests.
    #[must_use]
    #[doc(hidden)]
    pub fn with_restart_cost(self, restart_cost: Option<u64>) -> Self {
        Self { restart_cost, ..self }
    }

    /// The restart cost that is `given`, or else the one that their file suggests, with a note that says so.
    #[doc(hidden)]
    pub fn restart_cost(&self, given: Option<u64>) -> Result<(u64, Option<String>)> {
        let note =
            |cost| format!("the restart cost is taken to be {cost}, the number of columns of lrs's input");
        let missing = || {
            Error::Argument(
                "no probe has timed these trees, and only an lrs file suggests a restart cost".into(),
            )
        };
        let cost = given.map(|cost| (cost, None)).or(self.restart_cost.map(|cost| (cost, Some(note(cost)))));
        cost.ok_or_else(|| missing().cured_by(Cure::RestartCost))
    }

    /// A seed for those who give none. It is below 2⁵³, so that it survives JSON.
    pub fn random_seed() -> u64 {
        rand::random::<u64>() >> 11
    }

    /// How many trees there are.
    pub fn count(&self) -> u64 {
        self.groups.iter().map(Group::count).sum()
    }

    /// The laws that they are sampled from. Given trees have none.
    pub fn laws(&self) -> &[Law] {
        self.request.as_ref().map_or(&[], |request| &request.laws)
    }

    /// The size of each run of replicates.
    pub fn sizes(&self) -> impl Iterator<Item = u64> {
        self.groups.iter().map(Group::size)
    }

    /// The greatest of those.
    #[doc(hidden)]
    pub fn largest(&self) -> u64 {
        self.sizes().max().unwrap_or(1)
    }

    /// Each tree in turn.
    pub fn iter(&self) -> impl Iterator<Item = Result<Tree>> {
        self.iter_with_progress(&Progress::default())
    }

    /// As [`Trees::iter`], but it fails once `progress` is cancelled.
    pub fn iter_with_progress(&self, progress: &Progress) -> impl Iterator<Item = Result<Tree>> + use<'_> {
        let progress = progress.clone();
        let all = self
            .groups
            .iter()
            .flat_map(|group| group.replicates.clone().map(move |replicate| (group, replicate)));
        all.map(move |(group, replicate)| progress.check().and_then(|()| group.tree(replicate, &progress)))
    }

    /// The sketches of each probe.
    pub(crate) fn probes(&self) -> impl Iterator<Item = Vec<&Sketch>> {
        let all = self.groups.chunk_by(Group::shares_probe);
        all.map(|groups| Vec::from_iter(groups.iter().filter_map(Group::sketch)))
            .filter(|probe| !probe.is_empty())
    }

    /// The times that were measured, if they are all the sketches of one probe that has any.
    pub(crate) fn measured(&self) -> Option<&Measured> {
        let first =
            self.groups.first().filter(|first| self.groups.iter().all(|group| group.shares_probe(first)))?;
        first.sketch()?.provenance.times.as_ref()
    }

    /// Makes one group of the sketches of each probe.
    pub(crate) fn pooled(self) -> Self {
        let pool = |groups: &[Group]| {
            let tree = |group: &Group| group.tree(0, &Progress::default()).ok();
            let pooled = || Group {
                members: Members::Sketches(groups.iter().filter_map(tree).collect()),
                replicates: 0..groups.len() as u64,
            };
            if groups[0].sketch().is_some() { pooled() } else { groups[0].clone() }
        };
        Self { groups: self.groups.chunk_by(Group::shares_probe).map(pool).collect(), ..self }
    }

    /// The size of the largest tree that a schedule must make in full.
    pub(crate) fn largest_walk(&self) -> u64 {
        self.groups
            .iter()
            .filter(|group| group.sketch().is_none() && group.class().is_none())
            .map(Group::size)
            .max()
            .unwrap_or(1)
    }

    /// Refuses trees whose hubs would not fit a job list in memory.
    pub(crate) fn check_hubs(&self) -> Result<()> {
        let hub = |group: &Group| {
            Some(group.seed().and(group.law())?.tail()?.range(group.size() as f64).min(group.size() as f64)
                as u64)
        };
        let largest = self.groups.iter().filter_map(hub).max().unwrap_or(1);
        limits::check("the size of the hubs in a scheduled tree", largest.max(1), limits::MAX_RETURNED)
    }

    /// All their nodes, as a measure of work.
    pub(crate) fn nodes(&self) -> u64 {
        self.groups
            .iter()
            .fold(0, |sum, group| sum.saturating_add(group.size().saturating_mul(group.count())))
    }
}

impl Group {
    pub fn count(&self) -> u64 {
        self.replicates.end - self.replicates.start
    }

    pub fn size(&self) -> u64 {
        match &self.members {
            Members::Sampled(sampler) => sampler.size(),
            Members::Given(tree) => tree.size(),
            Members::Sketches(trees) => {
                Mean::from_iter(trees.iter().map(|tree| tree.size() as f64)).mean.round() as u64
            }
        }
    }

    pub fn law(&self) -> Option<Law> {
        match &self.members {
            Members::Sampled(sampler) => Some(sampler.law().clone()),
            Members::Given(tree) => tree.law(),
            Members::Sketches(trees) => trees[0].law(),
        }
    }

    pub fn seed(&self) -> Option<u64> {
        match &self.members {
            Members::Sampled(sampler) => Some(sampler.seed()),
            Members::Given(tree) => tree.seed(),
            Members::Sketches(_) => None,
        }
    }

    /// That of trees that split by size.
    pub fn class(&self) -> Option<&(dyn Class + 'static)> {
        match &self.members {
            Members::Sampled(sampler) => sampler.law().class().map(|class| &**class),
            Members::Given(tree) => tree.splitting().map(|tree| &*tree.class),
            Members::Sketches(_) => None,
        }
    }

    /// The name of given trees.
    pub fn source(&self) -> Option<String> {
        match &self.members {
            Members::Sampled(_) => None,
            Members::Given(tree) => tree.source().map(String::from),
            Members::Sketches(trees) => trees[0].source().map(String::from),
        }
    }

    /// Its first tree's.
    pub fn sketch(&self) -> Option<&Sketch> {
        match &self.members {
            Members::Sampled(_) => None,
            Members::Given(tree) => tree.sketch(),
            Members::Sketches(trees) => trees[0].sketch(),
        }
    }

    pub fn shares_probe(&self, other: &Self) -> bool {
        self.sketch().zip(other.sketch()).is_some_and(|(a, b)| a.provenance == b.provenance)
    }

    pub fn stream(&self) -> Option<u64> {
        self.seed().map(|_| crate::STREAM)
    }

    /// The replicates in runs that fill the threads, yet end soon. Each tree is read `passes` times.
    pub fn batches(&self, passes: usize) -> impl Iterator<Item = Range<u64>> {
        let threads = rayon::current_num_threads().div_ceil(passes) as u64;
        let len = ((1 << 24) / (self.size() + 4096) / passes as u64).max(threads);
        let end = self.replicates.end;
        self.replicates
            .clone()
            .step_by(len as usize)
            .map(move |start| start..end.min(start.saturating_add(len)))
    }

    pub fn tree(&self, replicate: u64, progress: &Progress) -> Result<Tree> {
        match &self.members {
            Members::Sampled(sampler) => sampler.tree_with_progress(replicate, progress),
            Members::Given(tree) => Ok(tree.clone()),
            Members::Sketches(trees) => Ok(trees[replicate as usize].clone()),
        }
    }
}

impl Probed {
    /// The sketches, for a study. [`notes::on_sketches`](crate::study::notes::on_sketches) says how good they
    /// are.
    pub fn trees(&self) -> Trees {
        let restart_cost = self.sketches()[0]
            .sketch()
            .and_then(|sketch| Some(sketch.provenance.input.as_ref()?.restart_cost));
        Trees::given(self.sketches().iter().cloned()).with_restart_cost(restart_cost)
    }
}
