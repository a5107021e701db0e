//! The cycle lemma: the tree starts just after the bridge's first minimum.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use rayon::prelude::*;

use super::Position;
use super::chunk::Chunk;
use super::shuffle::Shuffler;
use super::split::{Bridge, Part, leaves};
use crate::kernel::Simd;

/// The search starts from the split tree's parts at this depth, the lowest first.
const FRONTIER_DEPTH: usize = 12;

/// Where the root is. The order is by height, then by place: the least is the first minimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Root {
    height: i64,
    /// The nodes of the bridge before it; n stands for 0.
    pub offset: u64,
    /// The chunk that reaches the minimum.
    pub chunk: Position,
    /// The nodes of that chunk before the root.
    pub within: usize,
}

pub(super) fn find_root(bridge: &Bridge, simd: Simd) -> Root {
    let mut frontier = vec![bridge.whole()];
    for _ in 0..FRONTIER_DEPTH {
        let halves = frontier.iter_mut().filter(|part| !bridge.is_chunk(part)).map(|part| bridge.split(part));
        let halves: Vec<Part> = halves.collect();
        frontier.extend(halves);
    }
    frontier.sort_by_cached_key(Part::end_height);
    let lowest = AtomicI64::new(frontier[0].end_height());
    let search = |scratch: &mut (Shuffler, Chunk), part| search(bridge, part, &lowest, scratch, simd);
    let best = frontier.into_par_iter().map_init(Default::default, search).flatten().min();
    best.expect("the bridge ends below its start, so it has a minimum")
}

/// The first minimum within `part`, unless it cannot be as low as `lowest`.
fn search(
    bridge: &Bridge,
    part: Part,
    lowest: &AtomicI64,
    scratch: &mut (Shuffler, Chunk),
    simd: Simd,
) -> Option<Root> {
    let (shuffler, chunk) = scratch;
    let mut best: Option<Root> = None;
    let mut stack = vec![part];
    while let Some(mut part) = stack.pop() {
        // Only leaves step down.
        if part.height - leaves(&part.counts) as i64 > lowest.load(Relaxed) {
            continue;
        }
        if !bridge.is_chunk(&part) {
            let right = bridge.split(&mut part);
            lowest.fetch_min(right.height, Relaxed);
            stack.extend(if right.end_height() < part.height { [part, right] } else { [right, part] });
            continue;
        }
        bridge.shuffle(&part, shuffler, chunk, simd);
        let lows = chunk.lows();
        if lows.dip > 0 {
            let (height, within) = (part.height - lows.dip as i64, lows.len - lows.tail);
            let root =
                Root { height, offset: part.offset + within, chunk: part.start, within: within as usize };
            lowest.fetch_min(height, Relaxed);
            best = Some(best.map_or(root, |best| best.min(root)));
        }
    }
    best
}
