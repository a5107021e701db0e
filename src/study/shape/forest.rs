//! What a stretch of the walk says of depths, without knowing what came before it.
//!
//! A stretch is a forest: each new minimum of the walk starts a subtree at a node that was already waiting, and
//! the last subtree may be unfinished. Depths are counted from each subtree's own root. The next level has as
//! many nodes as this one has children, so the widths follow from Σ (degree − 1) at each depth: the *growth*.

use crate::walk::Stretch;

/// A node writes its children's depths this many at a time, whatever its degree, to spare a branch.
const STRIDE: usize = 8;

/// With more children than this in a stretch, waiting nodes are kept in runs and not one by one.
const MAX_LISTED: u64 = 1 << 18;

/// Waiting nodes of one depth, and how many they are.
pub(super) type Run = (u64, u64);

#[derive(Default)]
pub(super) struct Forest {
    /// The growth at each depth, subtree after subtree.
    pub growth: Vec<i64>,
    /// Where each subtree starts in `growth`.
    pub starts: Vec<usize>,
    /// The last subtree's nodes that are still to come, the next one last.
    pub waiting: Vec<Run>,
    pub max_q: u64,
}

/// The forests of some stretches, and scratch space.
#[derive(Default)]
pub(super) struct Forests {
    forests: Vec<Forest>,
    degrees: Vec<u32>,
    depths: Vec<u32>,
    listed: Vec<u32>,
}

impl Forests {
    pub fn drain(&mut self) -> impl Iterator<Item = Forest> {
        self.forests.drain(..)
    }

    pub fn add(&mut self, stretch: Stretch) {
        let (degrees, lows) = (stretch.degrees(&mut self.degrees), stretch.chunk.lows());
        let children = lows.len - lows.dip + lows.rise;
        self.depths.resize(degrees.len(), 0);
        let waiting = if children <= MAX_LISTED {
            depths_by_list(degrees, children as usize, &mut self.listed, &mut self.depths)
        } else {
            depths_by_runs(degrees, &mut self.depths)
        };
        let mut forest = Forest { waiting, max_q: stretch.max_q(), ..Forest::default() };
        let mut start = 0;
        for (&depth, &degree) in self.depths.iter().zip(degrees) {
            if depth == 0 {
                start = forest.growth.len();
                forest.starts.push(start);
            }
            match forest.growth.get_mut(start + depth as usize) {
                Some(growth) => *growth += i64::from(degree) - 1,
                None => forest.growth.push(i64::from(degree) - 1),
            }
        }
        self.forests.push(forest);
    }
}

/// Fills `depths`. Gives the waiting nodes.
fn depths_by_runs(degrees: &[u32], depths: &mut [u32]) -> Vec<Run> {
    let mut waiting = Vec::new();
    for (depth, &degree) in depths.iter_mut().zip(degrees) {
        let own = next(&mut waiting);
        waiting.extend((degree > 0).then_some((own + 1, degree.into())));
        *depth = own as u32;
    }
    waiting
}

/// Takes the next waiting node, and gives its depth: 0 if there is none.
pub(super) fn next(waiting: &mut Vec<Run>) -> u64 {
    let Some((depth, nodes)) = waiting.last_mut() else { return 0 };
    *nodes -= 1;
    let depth = *depth;
    waiting.pop_if(|(_, nodes)| *nodes == 0);
    depth
}

/// The same, with the depth of each waiting node listed at the height from which the walk will leave it.
fn depths_by_list(degrees: &[u32], children: usize, listed: &mut Vec<u32>, depths: &mut [u32]) -> Vec<Run> {
    let start = degrees.len();
    listed.resize(listed.len().max(start + children + STRIDE + 1), 0);
    listed[..=start].fill(0);
    let mut height = start;
    for (depth, &degree) in depths.iter_mut().zip(degrees) {
        let above = &mut listed[height..];
        *depth = above[0];
        above[..STRIDE].fill(*depth + 1);
        if degree as usize > STRIDE {
            above[STRIDE..degree as usize].fill(*depth + 1);
        }
        height = height + degree as usize - 1;
    }
    let waiting = &listed[listed[..=height].partition_point(|&depth| depth == 0)..=height];
    let runs = waiting.chunk_by(|a, b| a == b).map(|run| (run[0].into(), run.len() as u64));
    runs.collect()
}
