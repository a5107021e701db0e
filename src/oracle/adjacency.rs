//! The adjacency oracle of the paper's Section 2, and how work on one can fail.

use std::convert::Infallible;
use std::time::Duration;

use crate::Error;
use crate::limits::PENDING_BYTES;

/// A rooted, ordered tree, known only by asking for a node's children.
///
/// ```
/// use gwalk::oracle::{Oracle, Search};
/// use std::{fs, io, path::PathBuf};
///
/// struct Folders(PathBuf);
///
/// impl Oracle for Folders {
///     type Node = PathBuf;
///     type Error = io::Error;
///
///     fn root(&self) -> PathBuf {
///         self.0.clone()
///     }
///
///     fn children(&self, path: &PathBuf) -> io::Result<impl IntoIterator<Item = PathBuf>> {
///         let entries = if path.is_dir() { Some(fs::read_dir(path)?) } else { None };
///         entries.into_iter().flatten().map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()
///     }
/// }
///
/// let searched = Search::new(10, 2)?.run(&Folders("src".into()), &Default::default())?;
/// assert!(searched.row.leaves > 100);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Oracle: Sync {
    /// Whatever tells a node from the others.
    type Node: Send;
    /// Why children could not be found.
    type Error: Send;

    /// The root.
    fn root(&self) -> Self::Node;

    /// All children of `node`, in order. They must depend on the node alone. Many threads call this at once.
    fn children(&self, node: &Self::Node) -> Result<impl IntoIterator<Item = Self::Node>, Self::Error>;

    /// The memory that `node` owns on the heap. It counts toward the
    /// [limit on pending nodes](crate::limits::MAX_PENDING), so give it if nodes can be large.
    fn heap_bytes(&self, _node: &Self::Node) -> usize {
        0
    }

    /// A [`Probe`](super::Probe) lets one node stand for others that have the same number here. Any number
    /// keeps its size unbiased, and one that predicts the size of the node's subtree makes it less noisy.
    fn stratum(&self, _node: &Self::Node, children: &[Self::Node]) -> u64 {
        children.len() as u64
    }

    /// The time that the calling thread's requests have lost since it last asked this, and that a worker of
    /// its own would not have lost. A probe takes it off a slow node's time.
    #[doc(hidden)]
    fn take_delay(&self) -> Duration {
        Duration::ZERO
    }
}

/// How many nodes `node` counts for, toward the limit on those that are held in memory.
#[inline(always)]
pub(crate) fn footprint<O: Oracle>(oracle: &O, node: &O::Node) -> u64 {
    1 + (oracle.heap_bytes(node) / PENDING_BYTES) as u64
}

/// The result of work on the oracle `O`.
pub(crate) type Asked<T, O> = Result<T, Failure<<O as Oracle>::Error>>;

/// The oracle with this `root`, and a function that gives a node's `children`.
pub fn from_fn<N: Clone + Send + Sync, I: IntoIterator<Item = N>>(
    root: N,
    children: impl Fn(&N) -> I + Sync,
) -> impl Oracle<Node = N, Error = Infallible> {
    FromFn { root, children }
}

struct FromFn<N, F> {
    root: N,
    children: F,
}

impl<N: Clone + Send + Sync, I: IntoIterator<Item = N>, F: Fn(&N) -> I + Sync> Oracle for FromFn<N, F> {
    type Node = N;
    type Error = Infallible;

    fn root(&self) -> N {
        self.root.clone()
    }

    #[inline]
    fn children(&self, node: &N) -> Result<impl IntoIterator<Item = N>, Infallible> {
        Ok((self.children)(node))
    }
}

/// Why work on an [`Oracle`] with errors of type `E` ended early.
#[derive(Debug, thiserror::Error)]
pub enum Failure<E> {
    /// The oracle's own error. If several workers met one, it is the first.
    #[error(transparent)]
    Oracle(E),
    /// The work was cancelled, or met a limit.
    #[error(transparent)]
    Gwalk(#[from] Error),
}

impl<E: Into<Error>> From<Failure<E>> for Error {
    fn from(failure: Failure<E>) -> Self {
        match failure {
            Failure::Oracle(error) => error.into(),
            Failure::Gwalk(error) => error,
        }
    }
}

/// So that `?` takes the [`Failure`] of an oracle that cannot fail.
impl From<Infallible> for Error {
    fn from(never: Infallible) -> Self {
        match never {}
    }
}
