//! Reads a sampled walk for one large budget, and makes only the chunks that can matter to it.
//!
//! While no job can be cut, all that matters is the first minimum, and only if it is below the start of the job that is
//! under way. Most intervals have a floor above that, and are never split.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::AtomicI64;

use super::Position;
use super::chunk::{Chunk, Descent};
use super::rotation::first_minimum;
use super::shuffle::Shuffler;
use super::split::{Bridge, Interval};
use crate::kernel::Simd;
use crate::{Progress, Tree};

/// Consecutive nodes.
pub(crate) enum Stretch<'a> {
    /// A dip that ends no job is only as deep as it may be without that.
    Passed(Descent),
    Made(&'a Chunk),
}

pub(crate) struct Passer<'a> {
    bridge: &'a Bridge,
    simd: Simd,
    /// It reads the chunks that start here.
    positions: Range<Position>,
    /// The intervals that are still to come, the next one last.
    ahead: Vec<Interval>,
    scratch: Option<Box<(Shuffler, Chunk)>>,
    unwatched: Progress,
}

impl<'a> Passer<'a> {
    /// None unless the `tree` is a sampled walk.
    pub fn new(tree: &'a Tree) -> Option<Self> {
        let (bridge, simd) = (tree.bridge()?, tree.simd());
        Some(Self {
            bridge,
            simd,
            positions: 0..0,
            ahead: Vec::new(),
            scratch: None,
            unwatched: Progress::default(),
        })
    }

    /// Starts on the chunks that start at these `positions` of one lap.
    pub fn start(&mut self, positions: Range<Position>) {
        (self.positions, self.ahead) = (positions, vec![self.bridge.whole()]);
    }

    /// The next interval that `is_short` enough, or else the next chunk.
    fn take(&mut self, is_short: impl Fn(&Interval) -> bool) -> Option<Interval> {
        let Range { start, end } = self.positions;
        loop {
            let mut next = self.ahead.pop().filter(|next| next.start < end)?;
            let is_chunk = self.bridge.is_chunk(&next);
            if next.start >= start && (is_chunk || next.end() <= end && is_short(&next)) {
                return Some(next);
            }
            if !is_chunk && next.end() > start {
                let right = self.bridge.split(&mut next);
                self.ahead.extend([right, next]);
            }
        }
    }

    /// Passes fewer nodes than there is `room` for, or else makes a chunk. A job ends at each ladder epoch more than
    /// `pending` below the start. If it `needs_epochs`, it passes none of those.
    pub fn next(&mut self, room: u64, pending: u64, needs_epochs: bool) -> Option<Stretch<'_>> {
        let (mut window, mut len) = (Vec::<Interval>::new(), 0);
        loop {
            let may_pass = |next: &Interval| {
                let start = window.first().unwrap_or(next).height;
                len + next.len < room && !(needs_epochs && next.floor() < start - pending as i64)
            };
            match self.take(may_pass) {
                Some(next) if may_pass(&next) => {
                    len += next.len;
                    window.push(next);
                }
                Some(chunk) if window.is_empty() => {
                    let (shuffler, made) = &mut **self.scratch.get_or_insert_default();
                    self.bridge.shuffle(&chunk, shuffler, made, self.simd);
                    return Some(Stretch::Made(made));
                }
                later => {
                    self.ahead.extend(later);
                    break;
                }
            }
        }
        let (first, last) = (window.first()?, window.last()?);
        let (start, end, after) = (first.height, last.end_height(), last.offset + last.len);
        let base = start - pending as i64;
        let lowest = AtomicI64::new(window.iter().map(Interval::end_height).fold(base - 1, i64::min));
        window.sort_by_cached_key(|interval| Reverse(interval.height.min(interval.end_height())));
        let found =
            first_minimum(self.bridge, window, &lowest, &mut self.scratch, self.simd, &self.unwatched);
        let found = found.expect("nobody can cancel it").filter(|found| found.height < base);
        let (bottom, tail) = found.map_or((base, len), |found| (found.height, after - found.offset));
        Some(Stretch::Passed(Descent {
            len,
            dip: (start - bottom) as u64,
            rise: (end - bottom) as u64,
            tail,
        }))
    }
}
