//! The public [`Tree`], and the cursor that reads its chunks in order.

use std::cell::Cell;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::chunk::{Chunk, WIDE};
use super::counts::{Count, leaves};
use super::rotation::{Root, find_root};
use super::shuffle::Shuffler;
use super::sketch::{Sketch, Unfolder};
use super::split::{Bridge, CHUNK, Intervals};
use super::splitting::Splitting;
use super::stored::Stored;
use super::stream::Key;
use super::{LAP, Position};
use crate::kernel::Simd;
use crate::provenance::Provenance;
use crate::{Law, Progress, Result};

/// A rooted, ordered tree: sampled and never stored, given and held in memory, or a
/// [probe](crate::oracle::Probe)'s sketch. Cloning is cheap.
///
/// ```
/// let tree = gwalk::Tree::from_degrees([2, 3, 0, 3, 0, 0, 0, 0, 0])?;
/// assert_eq!((tree.size(), tree.leaves()), (9, 6));
/// # Ok::<(), gwalk::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    walk: Walk,
    size: u64,
    simd: Simd,
    source: Option<Arc<str>>,
}

#[derive(Clone)]
enum Walk {
    Sampled(Bridge, Origin),
    Split(Arc<Splitting>, Origin),
    Stored(Arc<Stored>),
    Sketched(Arc<Sketch>),
}

/// With its size, this names a sampled tree.
#[derive(Clone)]
pub(super) struct Origin {
    pub law: Law,
    pub seed: u64,
    pub replicate: u64,
}

impl Tree {
    pub(super) fn sampled(bridge: Bridge, origin: Origin, simd: Simd) -> Self {
        Self { size: total(&bridge.counts), walk: Walk::Sampled(bridge, origin), simd, source: None }
    }

    /// Of a law that is a class.
    pub(super) fn splitting_by(key: Key, size: u64, origin: Origin, simd: Simd) -> Self {
        let splitting = Splitting::new(origin.law.class().expect("it is a class").clone(), key, size);
        Self { size, walk: Walk::Split(Arc::new(splitting), origin), simd, source: None }
    }

    pub(super) fn stored(stored: Stored, simd: Simd) -> Self {
        Self { size: total(&stored.counts), walk: Walk::Stored(Arc::new(stored)), simd, source: None }
    }

    pub(crate) fn sketched(mut sketch: Sketch, provenance: &Arc<Provenance>) -> Result<Self> {
        sketch.provenance = provenance.clone();
        let (size, source) = (sketch.size(0), provenance.source().map(Arc::from));
        Ok(Self { size, walk: Walk::Sketched(Arc::new(sketch)), simd: Simd::detect()?, source })
    }

    /// Names the tree, for the column `source` of its rows. Figures keep trees of different names apart.
    #[must_use]
    pub fn with_source(self, name: impl Into<Arc<str>>) -> Self {
        Self { source: Some(name.into()), ..self }
    }

    /// Its name: one that it [was given](Self::with_source), or that of the file that it came from.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    pub(crate) fn sketch(&self) -> Option<&Sketch> {
        if let Walk::Sketched(sketch) = &self.walk { Some(sketch) } else { None }
    }

    pub(crate) fn splitting(&self) -> Option<&Splitting> {
        if let Walk::Split(splitting, _) = &self.walk { Some(splitting) } else { None }
    }

    /// Whether it is a probe's sketch.
    pub fn is_sketch(&self) -> bool {
        self.sketch().is_some()
    }

    /// Whether it is a sketch that only stands for the probed tree, which was too large to search whole.
    pub fn is_estimate(&self) -> bool {
        self.sketch().is_some_and(|sketch| !sketch.is_exact())
    }

    /// n, the number of nodes.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The number of nodes without children. In a tree of a class such as `bst`, the first call makes every node.
    pub fn leaves(&self) -> u64 {
        leaves(self.counts())
    }

    /// Each degree that occurs, ascending, with the number of nodes that have it. It takes as long as
    /// [`Self::leaves`].
    pub fn profile(&self) -> impl Iterator<Item = (u32, u64)> {
        self.counts().iter().map(|count| (count.degree, count.nodes))
    }

    /// The seed of a sampled tree.
    pub fn seed(&self) -> Option<u64> {
        if let Walk::Sampled(_, origin) | Walk::Split(_, origin) = &self.walk {
            Some(origin.seed)
        } else {
            None
        }
    }

    /// The replicate of a sampled tree.
    pub fn replicate(&self) -> Option<u64> {
        if let Walk::Sampled(_, origin) | Walk::Split(_, origin) = &self.walk {
            Some(origin.replicate)
        } else {
            None
        }
    }

    /// The law that it was drawn from or, for a given tree, its degree frequencies tilted to mean 1, named
    /// `empirical` or `sketch`. A path has none.
    pub fn law(&self) -> Option<Law> {
        match &self.walk {
            Walk::Sampled(_, origin) | Walk::Split(_, origin) => Some(origin.law.clone()),
            Walk::Stored(_) | Walk::Sketched(_) => {
                let weights: Vec<_> = self.profile().map(|(degree, nodes)| (degree, nodes as f64)).collect();
                let identity = self.profile().flat_map(|(degree, nodes)| [degree.into(), nodes]).collect();
                Law::new(if self.is_sketch() { "sketch" } else { "empirical" }.into(), identity, &weights)
                    .ok()
            }
        }
    }

    pub(crate) fn in_words(&self) -> String {
        format!(
            "a {} tree of {} nodes",
            self.law().map_or("given".into(), |law| format!("{law:#}")),
            self.size
        )
    }

    fn counts(&self) -> &[Count] {
        match &self.walk {
            Walk::Sampled(bridge, ..) => &bridge.counts,
            Walk::Split(splitting, _) => splitting.counts(),
            Walk::Stored(stored) => &stored.counts,
            Walk::Sketched(sketch) => &sketch.counts,
        }
    }

    pub(crate) fn simd(&self) -> Simd {
        self.simd
    }

    /// Where a pass over all nodes starts, unless that is beyond the limits. It takes a stage of `progress`.
    pub(crate) fn root(&self, progress: &Progress) -> Result<Root> {
        match &self.walk {
            Walk::Sampled(bridge, ..) => find_root(bridge, self.simd, progress),
            Walk::Split(splitting, _) => {
                let what = || format!("a pass over {}", self.in_words());
                splitting.class.check_draws(what, self.size as f64)?;
                splitting.class.check_path(what, self.size).map(|()| Root::default())
            }
            Walk::Stored(_) | Walk::Sketched(_) => Ok(Root::default()),
        }
    }

    /// The chunk that starts at `position`, if the tree is stored.
    pub(super) fn stored_chunk(&self, position: Position) -> Option<&Chunk> {
        let Walk::Stored(stored) = &self.walk else { return None };
        Some(&stored.chunks[(position / stored.width()) as usize])
    }

    pub(super) fn bridge(&self) -> Option<&Bridge> {
        if let Walk::Sampled(bridge, ..) = &self.walk { Some(bridge) } else { None }
    }

    /// Reads around the cycle for ever, from the first chunk that starts at or after `from`.
    pub(crate) fn cursor(&self, from: Position) -> Cursor<'_> {
        let (lap, from) = (from - from % LAP, from % LAP);
        let source = match &self.walk {
            Walk::Sampled(bridge, ..) => {
                let scratch = SPARE.take().unwrap_or_default();
                Source::Sampled {
                    bridge,
                    intervals: Intervals::new(bridge, from),
                    scratch: Some(scratch),
                    made: false,
                }
            }
            Walk::Stored(stored) => Source::Stored { stored, next: from.div_ceil(stored.width()) as usize },
            Walk::Sketched(sketch) => {
                let mut unfolder = Unfolder::new(sketch);
                self.unfolded(from, move |nodes, simd| {
                    let (degrees, height) = unfolder.degrees(nodes);
                    (chunk_of(degrees, simd), height)
                })
            }
            Walk::Split(splitting, _) => {
                let mut read = splitting.reader();
                self.unfolded(from, move |nodes, simd| {
                    let (degrees, height) = read(nodes);
                    (chunk_of(degrees.into_iter(), simd), height)
                })
            }
        };
        Cursor { source, lap, start: (0, 0), simd: self.simd }
    }

    fn unfolded<'a>(
        &self,
        from: Position,
        make: impl FnMut(Range<u64>, Simd) -> (Chunk, i64) + Send + 'a,
    ) -> Source<'a> {
        Source::Unfolded {
            make: Box::new(make),
            size: self.size,
            next: chunk_from(from, self.size),
            chunk: Box::default(),
        }
    }
}

/// The number of the first chunk that starts at or after `from`, in a tree of this `size` that is unfolded.
fn chunk_from(from: Position, size: u64) -> u64 {
    (u128::from(from) * u128::from(size.div_ceil(CHUNK))).div_ceil(LAP.into()) as u64
}

/// Gives the chunk of some nodes, and the height at which it starts.
type Unfold<'a> = Box<dyn FnMut(Range<u64>, Simd) -> (Chunk, i64) + Send + 'a>;

fn total(counts: &[Count]) -> u64 {
    counts.iter().map(|count| count.nodes).sum()
}

fn chunk_of(degrees: impl Iterator<Item = u32>, simd: Simd) -> Chunk {
    let (mut bytes, mut wide) = (Vec::with_capacity(CHUNK as usize), Vec::new());
    for (node, degree) in (0..).zip(degrees) {
        bytes.push(degree.min(WIDE.into()) as u8);
        wide.extend((degree >= WIDE.into()).then_some((node, degree)));
    }
    Chunk::from_walk(&bytes, &wide, simd)
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Tree(n = {})", self.size)
    }
}

type Scratch = Box<(Shuffler, Chunk)>;

thread_local! {
    /// Small trees would spend much of their time allocating a chunk.
    static SPARE: Cell<Option<Scratch>> = const { Cell::new(None) };
}

pub(crate) struct Cursor<'a> {
    source: Source<'a>,
    lap: Position,
    /// The nodes of its lap before the chunk, and the height at which it starts.
    pub start: (u64, i64),
    simd: Simd,
}

enum Source<'a> {
    Sampled { bridge: &'a Bridge, intervals: Intervals<'a>, scratch: Option<Scratch>, made: bool },
    Stored { stored: &'a Stored, next: usize },
    Unfolded { make: Unfold<'a>, size: u64, next: u64, chunk: Box<Chunk> },
}

impl Cursor<'_> {
    /// Makes the next chunk the first that starts at or after `from`, which lies ahead. Fails on another lap.
    pub fn skip_to(&mut self, from: Position) -> bool {
        match (&mut self.source, from.checked_sub(self.lap).filter(|&from| from < LAP)) {
            (Source::Sampled { intervals, .. }, Some(from)) => intervals.skip_to(from),
            (Source::Unfolded { size, next, .. }, Some(from)) => *next = chunk_from(from, *size),
            _ => return false,
        }
        true
    }

    /// Moves to the next chunk, and gives the positions that it owns.
    pub fn advance(&mut self) -> Range<Position> {
        let owned = match &mut self.source {
            Source::Sampled { bridge, intervals, scratch, made } => {
                let interval = intervals.next().unwrap_or_else(|| {
                    self.lap += LAP;
                    *intervals = Intervals::new(bridge, 0);
                    intervals.next().expect("a bridge has a chunk")
                });
                let (shuffler, chunk) = &mut **scratch.as_mut().expect("held until dropped");
                // A bridge of one chunk is the same on every lap.
                if interval.width < LAP || !std::mem::replace(made, true) {
                    bridge.shuffle(&interval, shuffler, chunk, self.simd);
                }
                self.start = (interval.offset, interval.height);
                interval.start..interval.end()
            }
            Source::Stored { stored, next } => {
                if *next >= stored.chunks.len() {
                    self.lap += LAP;
                    *next = 0;
                }
                self.start = stored.starts[*next];
                *next += 1;
                (*next as u64 - 1) * stored.width()..(*next as u64 * stored.width()).min(LAP)
            }
            Source::Unfolded { make, size, next, chunk } => {
                let chunks = size.div_ceil(CHUNK);
                if *next >= chunks {
                    self.lap += LAP;
                    *next = 0;
                }
                let first = *next * CHUNK;
                let height;
                (**chunk, height) = make(first..(first + CHUNK).min(*size), self.simd);
                self.start = (first, height);
                *next += 1;
                let edge =
                    |number: u64| (u128::from(LAP) * u128::from(number) / u128::from(chunks)) as Position;
                edge(*next - 1)..edge(*next)
            }
        };
        self.lap + owned.start..self.lap + owned.end
    }

    /// The chunk that `advance` moved to.
    pub fn chunk(&self) -> &Chunk {
        match &self.source {
            Source::Sampled { scratch, .. } => &scratch.as_ref().expect("held until dropped").1,
            Source::Stored { stored, next } => &stored.chunks[next - 1],
            Source::Unfolded { chunk, .. } => chunk,
        }
    }
}

impl Drop for Cursor<'_> {
    fn drop(&mut self) {
        if let Source::Sampled { scratch, .. } = &mut self.source {
            SPARE.set(scratch.take());
        }
    }
}
