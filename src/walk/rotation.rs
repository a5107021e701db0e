//! Finds the root, by the cycle lemma (Dvoretzky and Motzkin, 1947, doi:10.1215/S0012-7094-47-01423-3).
//!
//! A *bridge* is a tree's degrees in any order, such as `0 0 2 1`. Its walk is −1, −2, −1, −1. Exactly one
//! rotation of it is a tree in preorder, the one that starts just after the first minimum: `2 1 0 0`.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::Position;
use super::chunk::Chunk;
use super::counts::leaves;
use super::shuffle::Shuffler;
use super::split::{Bridge, Interval};
use crate::kernel::Simd;
use crate::{Progress, Result, threads};

/// Where the root is. The order is by height, then by place: the least is the first minimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Root {
    pub height: i64,
    /// The nodes of the bridge before it; n stands for 0.
    pub offset: u64,
    /// The chunk that reaches the minimum.
    pub chunk: Position,
    /// The nodes of that chunk before the root.
    pub within: usize,
}

/// Takes a stage of `progress`.
pub(super) fn find_root(bridge: &Bridge, simd: Simd, progress: &Progress) -> Result<Root> {
    let mut frontier = bridge.frontier(progress)?;
    progress.begin(frontier.iter().map(|interval| interval.len).sum());
    frontier.sort_by_cached_key(Interval::end_height);
    let lowest = AtomicI64::new(frontier[0].end_height());
    let search = |interval| first_minimum(bridge, vec![interval], &lowest, &mut None, simd, progress);
    let found = threads::map(frontier, search)?;
    Ok(found.into_iter().flatten().min().expect("the bridge ends below its start, so it has a minimum"))
}

/// The first minimum within the intervals on the `stack`, unless it cannot be as low as `lowest`. It is a branch and
/// bound, which makes only the chunks whose floors are that low.
pub(super) fn first_minimum(
    bridge: &Bridge,
    mut stack: Vec<Interval>,
    lowest: &AtomicI64,
    scratch: &mut Option<Box<(Shuffler, Chunk)>>,
    simd: Simd,
    progress: &Progress,
) -> Result<Option<Root>> {
    let mut best: Option<Root> = None;
    while let Some(mut interval) = stack.pop() {
        progress.check()?;
        if interval.floor() > lowest.load(Relaxed) || leaves(&interval.counts) == 0 {
            progress.advance(interval.len);
            continue;
        }
        if !bridge.is_chunk(&interval) {
            let right = bridge.split(&mut interval);
            lowest.fetch_min(right.height, Relaxed);
            stack.extend(if right.end_height() < interval.height {
                [interval, right]
            } else {
                [right, interval]
            });
            continue;
        }
        let (shuffler, chunk) = &mut **scratch.get_or_insert_default();
        bridge.shuffle(&interval, shuffler, chunk, simd);
        progress.advance(interval.len);
        let descent = chunk.descent();
        if descent.dip > 0 {
            let (height, within) = (interval.height - descent.dip as i64, descent.len - descent.tail);
            let root = Root {
                height,
                offset: interval.offset + within,
                chunk: interval.start,
                within: within as usize,
            };
            lowest.fetch_min(height, Relaxed);
            best = Some(best.map_or(root, |best| best.min(root)));
        }
    }
    Ok(best)
}
