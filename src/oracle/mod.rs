//! Real searches of a tree that is given by its root and each node's children.
//!
//! ```text
//!       1          Node k has the children 2k and 2k + 1, up to 7.
//!     /   \
//!    2     3       With a budget of 3, the first job asks about 1, 2 and 4.
//!   / \   / \      It has then seen 5 and 3, which go to the job list:
//!  4   5 6   7     so there are two restarts.
//! ```
//!
//! ```
//! use gwalk::oracle::{self, Search};
//!
//! let tree = oracle::from_fn(1, |&k| if k < 4 { vec![2 * k, 2 * k + 1] } else { vec![] });
//! let (budget, workers) = (3, 2);
//! let row = Search::new(budget, workers)?.run(&tree, &Default::default())?.row;
//! assert_eq!((row.n, row.leaves, row.restarts), (7, 4, 2));
//! # Ok::<(), gwalk::Error>(())
//! ```
//!
//! Implement [`Oracle`] where finding children can fail. A [`Program`] in any language is an oracle too.
//! A [`Probe`] estimates a tree before it is searched. A [`Task`] collects results and keeps a checkpoint,
//! and [`serve`] makes a program of a function.

mod adjacency;
mod books;
mod crew;
mod delay;
mod desk;
mod findings;
mod process;
mod program;
#[cfg(any(test, feature = "plot"))]
mod queens;
mod search;
mod serve;
mod worker;

pub(crate) use adjacency::{Asked, footprint};
pub use adjacency::{Failure, Oracle, from_fn};
pub(crate) use books::{Books, Totals};
pub(crate) use crew::{Crew, Pending, State};
pub(crate) use delay::Delay;
#[cfg(any(feature = "mpi", all(test, unix)))]
pub(crate) use desk::Finished;
pub(crate) use desk::{Desk, Listed};
pub(crate) use findings::{Counts, Findings, add_count};
pub(crate) use process::{End, Process};
pub(crate) use program::{Acyclic, Descendant, JobTimes, Protocol};
pub use program::{Processes, Program};
#[cfg(any(test, feature = "plot"))]
pub(crate) use queens::queens;
pub use search::{Search, SearchRow, SearchTraceRow, Searched};
pub use serve::{Found, serve};
pub(crate) use worker::{Visit, Worker, too_deep};

#[cfg(feature = "mpi")]
#[doc(hidden)]
pub use crate::cluster::Ranks;
pub use crate::probe::{LrsPrograms, Probe, ProbeCountRow, ProbeRow, Probed};
#[doc(hidden)]
pub use crate::task::Delivery;
pub use crate::task::{CountRow, Report, Task};

#[cfg(test)]
pub(crate) mod tests;
