//! The maximum of the walk, by the same branch and bound that finds its root.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::chunk::Chunk;
use super::counts::leaves;
use super::fold::ChunkSlice;
use super::rotation::Root;
use super::shuffle::Shuffler;
use super::split::{Bridge, Interval};
use crate::kernel::Simd;
use crate::{Progress, Result, Tree, threads};

impl Tree {
    /// The maximum of the walk Q. A large sampled one makes only the chunks that can hold it. It advances `progress`
    /// by the size.
    pub(crate) fn max_q(&self, progress: &Progress) -> Result<u64> {
        let root = self.root(&progress.muted())?;
        if let Some(bridge) = self.bridge().filter(|bridge| self.size() > 16 * bridge.chunk_len) {
            let mut frontier = bridge.frontier(progress)?;
            frontier.sort_by_cached_key(|interval| Reverse(interval.height));
            let highest = AtomicI64::new(frontier[0].height - 1);
            threads::map(frontier, |interval| {
                raise(bridge, interval, root, &highest, self.simd(), progress)
            })?;
            return Ok((highest.into_inner() - root.height + 1) as u64);
        }
        let mut top = 1;
        let digest = |most: &mut u64, slice: ChunkSlice| *most = slice.max_q().max(*most);
        self.fold(root, progress, digest, |most| {
            top = top.max(*most);
            Ok(())
        })?;
        Ok(top)
    }
}

/// Raises `highest` to the maximum within `interval`. The nodes before the `root` come a lap later, and so one lower.
fn raise(
    bridge: &Bridge,
    interval: Interval,
    root: Root,
    highest: &AtomicI64,
    simd: Simd,
    progress: &Progress,
) -> Result<()> {
    let (mut stack, mut scratch) = (vec![interval], None::<Box<(Shuffler, Chunk)>>);
    while let Some(mut interval) = stack.pop() {
        progress.check()?;
        let lower = |nodes: u64| i64::from(nodes < root.offset);
        if leaves(&interval.counts) == 0
            || interval.ceiling() - lower(interval.offset + interval.len) <= highest.load(Relaxed)
        {
            highest.fetch_max(interval.end_height() - lower(interval.offset + interval.len), Relaxed);
        } else if !bridge.is_chunk(&interval) {
            let right = bridge.split(&mut interval);
            stack.extend(if right.end_height() > interval.height {
                [interval, right]
            } else {
                [right, interval]
            });
            continue;
        } else {
            let (shuffler, chunk) = &mut **scratch.get_or_insert_default();
            bridge.shuffle(&interval, shuffler, chunk, simd);
            let mut top = interval.height + chunk.peak(simd) as i64 - lower(interval.offset);
            if interval.start == root.chunk {
                let mut degrees = Vec::new();
                chunk.copy_degrees(&mut degrees, simd);
                let later = degrees[root.within..].iter().scan(root.height, |height, &degree| {
                    *height += i64::from(degree) - 1;
                    Some(*height)
                });
                top = later.fold(top, i64::max);
            }
            highest.fetch_max(top, Relaxed);
        }
        progress.advance(interval.len);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::Progress;
    use crate::testing::{random_tree, rng};

    #[test]
    fn it_is_that_of_the_plain_walk() {
        let mut rng = rng(1);
        for case in 0..400 {
            let tree = random_tree(&mut rng, if case % 20 == 0 { 3_000_000 } else { 20_000 });
            let walk = tree
                .iter_degrees()
                .scan(1, |q, degree| Some(std::mem::replace(q, *q + u64::from(degree) - 1)));
            assert_eq!(tree.max_q(&Progress::default()).ok(), walk.max(), "{case}");
        }
    }
}
