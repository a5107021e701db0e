//! One pass over a tree in preorder, in bounded memory.
//!
//! The pass goes once around the cycle from the root. All threads make its chunks and digest them, a
//! *segment* of a few chunks each, while the caller takes the last round's digests in order.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Mutex;

use super::chunk::Chunk;
use super::rotation::Root;
use super::split::CHUNK;
use super::tree::{Cursor, Tree};
use super::{LAP, Position};
use crate::kernel::Simd;
use crate::{Progress, Result, threads};

/// The nodes of a segment: enough to pay for the splits that lead to its first chunk.
const SEGMENT: u64 = 8 * CHUNK;

/// The segments of a round, for each thread and in all.
const SEGMENTS_A_THREAD: usize = 4;
const MAX_SEGMENTS: usize = 128;

/// Consecutive nodes: a chunk, or its part before or after the root.
pub(crate) struct ChunkSlice<'a> {
    pub chunk: &'a Chunk,
    pub nodes: Range<usize>,
    /// The preorder number t of the first, and Q(t).
    pub first: u64,
    pub q: u64,
    pub simd: Simd,
}

impl ChunkSlice<'_> {
    pub fn degrees<'b>(&self, buffer: &'b mut Vec<u32>) -> &'b [u32] {
        self.chunk.copy_degrees(buffer, self.simd);
        &buffer[self.nodes.clone()]
    }

    pub fn is_whole(&self) -> bool {
        self.nodes.len() == self.chunk.len()
    }

    /// Over both its ends and all between.
    pub fn max_q(&self) -> u64 {
        if self.is_whole() {
            return self.q + self.chunk.peak(self.simd);
        }
        let step = |(q, most): (u64, u64), &degree: &u32| {
            (q + u64::from(degree) - 1, most.max(q + u64::from(degree) - 1))
        };
        self.degrees(&mut Vec::new()).iter().fold((self.q, self.q), step).1
    }
}

impl Tree {
    /// Hands `visit` the degrees in preorder, a slice at a time, until it fails. Memory does not grow
    /// with the size.
    pub fn try_for_each_degrees<E>(
        &self,
        mut visit: impl FnMut(&[u32]) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let root = self.sure_root();
        let mut buffer = Vec::new();
        self.segment(root, 0, 1, &mut None, |slice| visit(slice.degrees(&mut buffer)))
    }

    /// The same, but it reports to `progress`, and stops when that is cancelled.
    pub fn for_each_degrees(
        &self,
        progress: &Progress,
        visit: impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let root = self.root(progress)?;
        progress.begin(self.size());
        self.read(root, progress, visit)
    }

    /// The degrees in preorder. Memory does not grow with the size, but a sampled tree first looks for its
    /// root.
    ///
    /// ```
    /// let tree = gwalk::Sampler::new(&"poisson".parse()?, 300_000, 1)?.tree(0)?;
    /// assert_eq!(tree.iter_degrees().map(u64::from).sum::<u64>(), 299_999);
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn iter_degrees(&self) -> impl Iterator<Item = u32> {
        let root = self.sure_root();
        let mut cursor = self.cursor(root.chunk);
        let chunks = std::iter::repeat_with(move || {
            let mut degrees = Vec::new();
            cursor.advance();
            cursor.chunk().copy_degrees(&mut degrees, self.simd());
            degrees
        });
        chunks.flatten().skip(root.within).take(self.size() as usize)
    }

    /// All degrees in preorder, at four bytes a node.
    pub fn degrees(&self) -> Vec<u32> {
        let mut all = Vec::new();
        let Ok(()) = self.try_for_each_degrees(|degrees| {
            all.extend_from_slice(degrees);
            Ok::<(), Infallible>(())
        });
        all
    }

    /// For a call that cannot fail. Nobody can cancel it, and the only other failure is a limit on a tree that starts
    /// at its root.
    fn sure_root(&self) -> Root {
        self.root(&Progress::default()).unwrap_or_default()
    }

    /// On this thread alone. It advances `progress` by the size.
    pub(crate) fn read(
        &self,
        root: Root,
        progress: &Progress,
        mut visit: impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = Vec::new();
        self.segment(root, 0, 1, &mut None, |slice| {
            progress.advance(slice.nodes.len() as u64);
            progress.check().and_then(|()| visit(slice.degrees(&mut buffer)))
        })
    }

    /// Has `digest` add each slice of a segment to a `D`, on any thread, and hands `take` those in preorder.
    /// `take` must leave a `D` ready for another segment. It advances `progress` by the size.
    pub(crate) fn fold<D: Default + Send>(
        &self,
        root: Root,
        progress: &Progress,
        digest: impl Fn(&mut D, ChunkSlice) + Sync,
        mut take: impl FnMut(&mut D) -> Result<()>,
    ) -> Result<()> {
        let segments = self.size().div_ceil(SEGMENT);
        // Each thread keeps its way down the split tree, which is dear if there are many degrees.
        let cursors = Vec::from_iter((0..rayon::current_num_threads()).map(|_| Mutex::new(None)));
        let run = |segment: u64, into: &mut D| {
            let mut kept = threads::lock(&cursors[rayon::current_thread_index().unwrap_or(0)]);
            self.segment(root, segment, segments, &mut kept, |slice| {
                progress.advance(slice.nodes.len() as u64);
                digest(into, slice);
                progress.check()
            })
        };
        if segments == 1 {
            let mut all = D::default();
            return run(0, &mut all).and_then(|()| take(&mut all));
        }
        let round = (SEGMENTS_A_THREAD * rayon::current_num_threads()).min(MAX_SEGMENTS);
        let (mut ready, mut next) = (Vec::<D>::new(), Vec::new());
        for first in (0..segments).step_by(round) {
            next.resize_with(round.min((segments - first) as usize), D::default);
            let mut made = Ok(());
            rayon::in_place_scope(|scope| {
                let digests = (first..).zip(&mut next);
                scope.spawn(|_| made = threads::map(digests, |(segment, into)| run(segment, into)).map(drop));
                ready.iter_mut().try_for_each(&mut take)
            })?;
            made?;
            std::mem::swap(&mut ready, &mut next);
        }
        ready.iter_mut().try_for_each(take)
    }

    /// Segment number `segment` of `segments`. The root's chunk starts the first and, a lap later, ends the
    /// last. `kept` is a cursor from an earlier segment, with the start of its last chunk.
    fn segment<'a, E>(
        &'a self,
        root: Root,
        segment: u64,
        segments: u64,
        kept: &mut Option<(Cursor<'a>, Position)>,
        mut visit: impl FnMut(ChunkSlice) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let edge = |segment: u64| {
            root.chunk + (u128::from(LAP + 1) * u128::from(segment) / u128::from(segments)) as Position
        };
        let (start, end) = (edge(segment), edge(segment + 1));
        let reused = kept
            .take()
            .and_then(|(mut cursor, last)| (last < start && cursor.skip_to(start)).then_some(cursor));
        let mut cursor = reused.unwrap_or_else(|| self.cursor(start));
        loop {
            let owned = cursor.advance();
            let (chunk, laps) = (cursor.chunk(), owned.start / LAP);
            // Each lap ends one lower than it started.
            let (offset, height) = (cursor.start.0 + laps * self.size(), cursor.start.1 - laps as i64);
            let (nodes, first, q) = if owned.start == root.chunk {
                (root.within..chunk.len(), 0, 1)
            } else {
                let len = if owned.start == root.chunk + LAP { root.within } else { chunk.len() };
                (0..len, offset - root.offset, (height - root.height + 1) as u64)
            };
            if owned.start < end && !nodes.is_empty() {
                visit(ChunkSlice { chunk, nodes, first, q, simd: self.simd() })?;
            }
            if owned.end >= end {
                *kept = Some((cursor, owned.start));
                return Ok(());
            }
        }
    }
}
