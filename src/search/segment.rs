//! Cuts the cycle of chunks into *segments* that threads search independently, and whose counts add up to the
//! jobs.
//!
//! A segment cannot know the job that is under way at its beginning, so it pretends that one starts there.
//! Two searches of the same nodes soon start a job at the same node, their *anchor*, and agree from then on.
//! With a budget of 2:
//!
//! ```text
//! degrees          1  1  2  0  0
//! from node 0     [1  1][2  0][0]
//! from node 1        [1  2][0][0]     the anchor is node 4
//! ```
//!
//! So a segment searches on past its end, beside a second search that starts there as the next segment's
//! does, until the two meet. Its *share* is the first one's jobs less the second one's, which takes back the
//! next segment's error.
//!
//! Every search starts a job at the root. So the anchor comes there at the latest, and typically within a few
//! budgets; the shares around the cycle add up to the jobs of the true search; and the root need never be
//! found.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::job::Job;
use super::marks::Marker;
use super::passing::{cost, pass_over};
use super::scan::scan;
use super::sketch::JobCount;
use super::splits::CutJobs;
use crate::jobs::Policy;
use crate::walk::{CHUNK, LAP, Passer, Position, Splitting};
use crate::{Error, Result, Rule, Tree, threads};

/// A tree that splits by size is searched in slices of about so many draws, which take some milliseconds.
const SLICE: f64 = if cfg!(test) { 5e3 } else { 2e5 };

/// A slice that is passed over costs at most as much as making so many nodes.
const PASSED_SLICE: f64 = 5e8;

/// The most draws on the way to one cut, during which a search cannot be stopped.
const MAX_PATH: f64 = 2e8;

/// A segment and how far its search has come. Checkpoints store it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Segment {
    pub start: Position,
    pub end: Position,
    /// The chunks that start before this are done.
    pub next: Position,
    /// One for each budget that needs a search.
    tracks: Vec<Track>,
}

/// For one budget: the segment's own search, the next segment's, and the share so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Track {
    own: Job,
    successor: Job,
    jobs: i64,
}

impl Segment {
    pub fn is_done(&self) -> bool {
        self.next >= self.end && self.tracks.iter().all(|track| track.own == track.successor)
    }

    /// The positions within the segment that are done.
    pub fn covered(&self) -> Position {
        self.next.min(self.end) - self.start
    }
}

/// A tree and the budgets to search it with.
pub(crate) struct Segmenter<'a> {
    tree: &'a Tree,
    budgets: &'a [u64],
    rule: Rule,
    /// For each budget, the restarts if they need no search.
    evident: Vec<Option<u64>>,
    /// It passes over chunks where that costs less than this share of making them all.
    pub(super) passes_below: f64,
}

impl<'a> Segmenter<'a> {
    pub fn new(tree: &'a Tree, budgets: &'a [u64], rule: Rule) -> Self {
        let n = tree.size();
        let evident = |&budget: &u64| match rule {
            _ if budget >= n => Some(0),
            _ if budget > 1 => tree
                .sketch()
                .map(|sketch| JobCount::new(sketch, budget, Policy { rule, ..Policy::new(0) }).restarts),
            Rule::Paper => Some(n - 1),
            // Its leaves are not known without a pass.
            Rule::Mplrs if tree.splitting().is_some() => None,
            Rule::Mplrs => Some(n - tree.leaves() - 1),
        };
        Self { tree, budgets, rule, evident: budgets.iter().map(evident).collect(), passes_below: 1.0 }
    }

    fn searched(&self) -> impl Iterator<Item = u64> {
        self.budgets
            .iter()
            .zip(&self.evident)
            .filter(|(_, evident)| evident.is_none())
            .map(|(&budget, _)| budget)
    }

    /// About how many splits the search of `range` draws, if the tree splits by size.
    fn draws(&self, range: &Range<Position>) -> Option<f64> {
        let class = &self.tree.splitting()?.class;
        let whole: f64 = self.searched().map(|budget| class.draws(self.tree.size(), budget)).sum();
        Some(whole * (range.end - range.start) as f64 / LAP as f64)
    }

    /// Refuses a search of `range` that would take days, or that has a single cut of minutes.
    pub fn check(&self, range: Range<Position>) -> Result<()> {
        let Some((draws, tree)) = self.draws(&range).zip(self.tree.splitting()) else { return Ok(()) };
        let what = || format!("at these budgets, {}", self.tree.in_words());
        tree.class.check_draws(what, draws)?;
        match self.searched().map(|budget| tree.class.path(budget)).fold(0.0, f64::max) {
            path if path > MAX_PATH => Err(Error::Limit(format!(
                "{} would take about {path:.0e} random splits for one job, beyond the limit of {MAX_PATH:e}",
                what()
            ))),
            _ => Ok(()),
        }
    }

    /// Cuts `range` into segments for `threads`. Many segments balance the threads. But two neighbours both
    /// search the nodes up to their anchor, so each segment is made 128 times as long as a budget or a chunk.
    pub fn segments(&self, range: Range<Position>, threads: usize) -> Vec<Segment> {
        if let Some((draws, tree)) = self.draws(&range).zip(self.tree.splitting()) {
            // Each starts with the way down from the root, for each budget.
            let start = (tree.class.path(self.tree.size()) * self.searched().count() as f64).max(1000.0);
            return self.cut(range, ((draws / start / 32.0) as u64).clamp(1, 64 * threads as u64));
        }
        let nodes =
            (u128::from(self.tree.size()) * u128::from(range.end - range.start) / u128::from(LAP)) as u64;
        let seam = self.searched().fold(CHUNK, u64::max);
        let threads = (threads as u64).min(nodes / (8 * CHUNK)).max(1);
        self.cut(range, threads * (nodes / seam / threads / 128).clamp(1, 64))
    }

    pub fn cut(&self, range: Range<Position>, count: u64) -> Vec<Segment> {
        let width = u128::from(range.end - range.start);
        let edge = |i: u64| range.start + (width * u128::from(i) / u128::from(count)) as u64;
        let tracks = vec![Track::default(); self.searched().count()];
        let segment = |i| {
            let (start, end) = (edge(i), edge(i + 1));
            Segment { start, end, next: if tracks.is_empty() { end } else { start }, tracks: tracks.clone() }
        };
        (0..count).map(segment).collect()
    }

    /// Whether `segments`, read from a file, are a state that this search of `range` could be in.
    pub fn can_resume(&self, segments: &[Segment], range: &Range<Position>) -> bool {
        let valid = |segment: &Segment| {
            let fits = |job: &Job, budget| job.used < budget && job.pending <= self.tree.size();
            let mut tracks = segment.tracks.iter().zip(self.searched());
            segment.tracks.len() == self.searched().count()
                && segment.start <= segment.end.min(segment.next)
                && segment.next <= 4 * LAP
                && tracks.all(|(track, budget)| fits(&track.own, budget) && fits(&track.successor, budget))
        };
        let end =
            segments.iter().try_fold(range.start, |at, segment| (segment.start == at).then_some(segment.end));
        end == Some(range.end) && segments.iter().all(valid)
    }

    /// Cuts what is left of `segments` again, if they are too few for `threads`.
    pub fn resplit(&self, segments: &[Segment], threads: usize) -> Vec<Segment> {
        let open = segments.iter().filter(|segment| segment.next < segment.end).count();
        let resplit = |segment: &Segment| {
            if open >= threads || segment.next >= segment.end {
                return vec![segment.clone()];
            }
            let mut parts = self.segments(segment.next..segment.end, threads.div_ceil(open));
            parts[0] = Segment { end: parts[0].end, ..segment.clone() };
            parts
        };
        segments.iter().flat_map(resplit).collect()
    }

    /// As [`Self::run`], for all `segments` and on all threads.
    pub fn run_all(&self, segments: &mut [Segment], go_on: &(dyn Fn(u64) -> bool + Sync)) {
        _ = threads::map(segments, |segment| go_on(0).then(|| self.run(segment, go_on)).ok_or(()));
    }

    /// Searches on until `segment` is done, or until `go_on`, which is told of each chunk's nodes, says no.
    pub fn run(&self, segment: &mut Segment, mut go_on: impl FnMut(u64) -> bool) {
        if let Some(tree) = self.tree.splitting() {
            return self.run_by_splits(tree, segment, go_on);
        }
        let mut cursor = self.tree.cursor(segment.next);
        let mut marker = Marker::default();
        let simd = self.tree.simd();
        let mut passer = Passer::new(self.tree)
            .filter(|_| self.searched().any(|budget| self.cost(budget) < self.passes_below));
        while !segment.is_done() {
            if let Some(passer) = passer.as_mut().filter(|_| self.should_pass(segment)) {
                return self.run_by_passing(passer, segment, go_on);
            }
            let owned = cursor.advance();
            let chunk = cursor.chunk();
            marker.forget();
            for (track, budget) in segment.tracks.iter_mut().zip(self.searched()) {
                if owned.start < segment.end {
                    track.jobs += scan(chunk, &mut marker, &mut track.own, budget, self.rule, simd) as i64;
                } else if track.own != track.successor {
                    track.jobs += scan(chunk, &mut marker, &mut track.own, budget, self.rule, simd) as i64;
                    track.jobs -=
                        scan(chunk, &mut marker, &mut track.successor, budget, self.rule, simd) as i64;
                }
            }
            debug_assert!(owned.start >= segment.next, "no chunk is searched twice");
            segment.next = owned.end;
            if !go_on(chunk.len() as u64) {
                return;
            }
        }
    }

    fn cost(&self, budget: u64) -> f64 {
        cost(self.tree, budget, self.rule)
    }

    /// The budgets that `segment` still searches. Past its end, they are those that have not reached their anchor.
    fn left(&self, segment: &Segment) -> impl Iterator<Item = u64> {
        let is_left = |(track, _): &(&Track, u64)| segment.next < segment.end || track.own != track.successor;
        segment.tracks.iter().zip(self.searched()).filter(is_left).map(|(_, budget)| budget)
    }

    fn should_pass(&self, segment: &Segment) -> bool {
        let searches = if segment.next < segment.end { 1.0 } else { 2.0 };
        searches * self.left(segment).map(|budget| self.cost(budget)).sum::<f64>() < self.passes_below
    }

    /// Each search takes a slice of positions in turn, so all are at the same place whenever it may stop.
    fn run_by_passing(&self, passer: &mut Passer, segment: &mut Segment, mut go_on: impl FnMut(u64) -> bool) {
        let (mut marker, size) = (Marker::default(), self.tree.size() as f64);
        while !segment.is_done() {
            // The end of a slice costs a search for a minimum. But past the segment's end, the anchor is soon reached.
            let (least, is_own) = (self.left(segment).min().unwrap_or(1), segment.next < segment.end);
            let nodes = (least as f64 * if is_own { 16.0 } else { 0.5 }).min(PASSED_SLICE / self.cost(least));
            let lap = segment.next - segment.next % LAP;
            let end = if is_own { segment.end } else { lap + LAP };
            let end = end.min(segment.next + ((nodes / size * LAP as f64) as Position).clamp(1, LAP));
            for (track, budget) in segment.tracks.iter_mut().zip(self.searched()) {
                let mut ended = |job: &mut Job| {
                    passer.start(segment.next - lap..end - lap);
                    pass_over(passer, &mut marker, job, budget, self.rule, self.tree.simd()) as i64
                };
                if is_own {
                    track.jobs += ended(&mut track.own);
                } else if track.own != track.successor {
                    track.jobs += ended(&mut track.own) - ended(&mut track.successor);
                }
            }
            let start = std::mem::replace(&mut segment.next, end);
            if !go_on(if is_own { ((end - start) as f64 / LAP as f64 * size) as u64 } else { 0 }) {
                return;
            }
        }
    }

    /// There a position stands for a node, and no segment looks past its end.
    fn run_by_splits(&self, tree: &Splitting, segment: &mut Segment, mut go_on: impl FnMut(u64) -> bool) {
        let size = self.tree.size();
        let node = |position: Position| (u128::from(position) * u128::from(size)).div_ceil(LAP.into()) as u64;
        let slice = ((LAP as f64 * SLICE / self.draws(&(0..LAP)).unwrap_or(1.0)) as Position).clamp(1, LAP);
        let mut searches =
            Vec::from_iter(self.searched().map(|budget| CutJobs::new(tree, size, budget, self.rule)));
        while !segment.is_done() {
            let end = segment.end.min(segment.next + slice);
            let nodes = node(segment.next)..node(end);
            for (track, search) in segment.tracks.iter_mut().zip(&mut searches) {
                track.jobs += search.returned(nodes.clone()) as i64 + i64::from(segment.next == 0);
            }
            segment.next = end;
            if !go_on(nodes.end - nodes.start) {
                return;
            }
        }
    }

    /// What finished `segments` add to the restarts at each budget. The shares of a whole lap sum to R_n.
    pub fn shares(&self, segments: &[Segment]) -> Vec<i64> {
        debug_assert!(segments.iter().all(Segment::is_done), "a share counts only from its anchor on");
        // The root's job is no restart. The segment at position 0 takes it off.
        let first = i64::from(segments.iter().any(|segment| segment.start == 0 && segment.end > 0));
        let mut tracks = 0..;
        let share = |evident: &Option<u64>| match *evident {
            Some(restarts) => first * restarts as i64,
            None => {
                let track = tracks.next().expect("an endless range");
                segments.iter().map(|segment| segment.tracks[track].jobs).sum::<i64>() - first
            }
        };
        self.evident.iter().map(share).collect()
    }

    /// R_n at each budget, from finished `segments` that make a lap.
    pub fn restarts(&self, segments: &[Segment]) -> Vec<u64> {
        self.shares(segments).into_iter().map(|share| share as u64).collect()
    }
}
