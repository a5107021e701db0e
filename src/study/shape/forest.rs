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

/// Nodes take turns with so many sums, so that siblings need not wait for each other's additions.
const TURNS: usize = 4;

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
    depths: Vec<u16>,
    listed: Vec<u16>,
    growth: Vec<[i32; TURNS]>,
}

impl Forests {
    pub fn drain(&mut self) -> impl Iterator<Item = Forest> {
        self.forests.drain(..)
    }

    pub fn add(&mut self, stretch: Stretch) {
        let (degrees, lows) = (stretch.degrees(&mut self.degrees), stretch.chunk.lows());
        let children = lows.len - lows.dip + lows.rise;
        self.depths.resize(degrees.len(), 0);
        // Only a chunk without leaves can get 2¹⁶ deep.
        let waiting = if children <= MAX_LISTED && degrees.contains(&0) {
            let dip = if stretch.is_whole() { lows.dip as usize } else { degrees.len() };
            self.listed.resize(self.listed.len().max(dip + children as usize + STRIDE + 2), 0);
            depths_by_list(degrees, dip, &mut self.listed, &mut self.depths)
        } else {
            depths_by_runs(degrees, &mut self.depths)
        };
        let mut forest = Forest { waiting, max_q: stretch.max_q(), ..Forest::default() };
        self.growth.resize(self.growth.len().max(degrees.len() + 1), [0; TURNS]);
        let len = add_growth(&self.depths, degrees, &mut self.growth, &mut forest.starts);
        let total = |sums: &mut [i32; TURNS]| std::mem::take(sums).into_iter().map(i64::from).sum::<i64>();
        forest.growth = self.growth[..len].iter_mut().map(total).collect();
        self.forests.push(forest);
    }
}

/// Gives how much of `growth` is used.
#[inline(never)]
fn add_growth(
    depths: &[u16],
    degrees: &[u32],
    growth: &mut [[i32; TURNS]],
    starts: &mut Vec<usize>,
) -> usize {
    let (mut start, mut end) = (0, 0);
    let mut add = |turn: usize, depth: u16, degree: u32| {
        if depth == 0 {
            start = end;
            starts.push(start);
        }
        let level = start + usize::from(depth);
        growth[level][turn] += degree as i32 - 1;
        end = end.max(level + 1);
    };
    let ((depths, last_depths), (degrees, last_degrees)) =
        (depths.as_chunks::<TURNS>(), degrees.as_chunks::<TURNS>());
    for (depths, degrees) in depths.iter().zip(degrees) {
        (0..TURNS).for_each(|turn| add(turn, depths[turn], degrees[turn]));
    }
    last_depths.iter().zip(last_degrees).for_each(|(&depth, &degree)| add(0, depth, degree));
    end
}

/// Fills `depths`. Gives the waiting nodes.
fn depths_by_runs(degrees: &[u32], depths: &mut [u16]) -> Vec<Run> {
    let mut waiting = Vec::new();
    for (depth, &degree) in depths.iter_mut().zip(degrees) {
        let own = next(&mut waiting);
        waiting.extend((degree > 0).then_some((own + 1, degree.into())));
        *depth = own as u16;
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
/// The walk sinks by at most `dip`.
#[inline(never)]
fn depths_by_list(degrees: &[u32], dip: usize, listed: &mut [u16], depths: &mut [u16]) -> Vec<Run> {
    listed[..=dip + 1].fill(0);
    let mut height = dip + 1;
    for (depth, &degree) in depths.iter_mut().zip(degrees) {
        let above = &mut listed[height..height + STRIDE];
        *depth = above[0];
        let below = depth.wrapping_add(1);
        above.fill(below);
        if degree as usize > STRIDE {
            listed[height..height + degree as usize].fill(below);
        }
        height = height + degree as usize - 1;
    }
    let waiting = &listed[listed[..=height].partition_point(|&depth| depth == 0)..=height];
    let runs = waiting.chunk_by(|a, b| a == b).map(|run| (run[0].into(), run.len() as u64));
    runs.collect()
}
