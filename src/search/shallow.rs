//! A simulated job with a limit on depth, as mplrs has them.
//!
//! Such a job must go down node by node, but only while a subtree is large enough to reach that depth. Below,
//! it is an ordinary job.

use super::subtrees::{Cutter, Subtree};
use crate::{Progress, Result};

/// Runs the job at `start`, which descends from no node that lies `limit` below it. Appends the nodes
/// that it does not descend from to `returned`, and gives the number of nodes that it reaches.
pub(super) fn shallow_job<C: Cutter>(
    cutter: &mut C,
    start: C::Listed,
    (budget, limit): (u64, u64),
    returned: &mut Vec<C::Listed>,
    progress: &Progress,
) -> Result<u64> {
    // The start counts as node 0, and the job may descend from nodes 0 to `budget` − 1.
    let (mut waiting, mut reached, mut steps) = (vec![(start, 0)], 0, 0u32);
    while let Some((node, depth)) = waiting.pop() {
        let (size, left, first) = (node.size(), budget.saturating_sub(reached), returned.len());
        if left == 0 || depth == limit {
            returned.push(node);
            reached += 1;
        } else if size <= limit - depth {
            reached += size.min(left);
            if size > left {
                cutter.cut(node, left, returned);
                reached += (returned.len() - first) as u64;
            }
        } else {
            cutter.cut(node, 1, returned);
            waiting.extend(returned.drain(first..).rev().map(|child| (child, depth + 1)));
            (reached, steps) = (reached + 1, steps.wrapping_add(1));
            if steps % (1 << 16) == 0 {
                progress.check()?;
            }
        }
    }
    Ok(reached - 1)
}
