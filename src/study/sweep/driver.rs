//! The order of a sweep.
//!
//! A shard is a list of pieces, and a piece is finished a *batch* at a time: some small trees, or one large
//! tree. Rows must come out in order, and writing them must not leave the threads idle. So while the threads
//! take one batch, the caller's own thread hands on the one before.

use super::searcher::Searcher;
use crate::study::work::{Finished, Shard};
use crate::{Error, Result};

pub(super) fn run(
    mut searcher: Searcher,
    shard: Shard,
    mut emit: impl FnMut(&Finished) -> Result<()>,
) -> Result<()> {
    let (trees, own) = (&searcher.work.trees, searcher.own.clone());
    let pieces = shard.pieces(trees);
    searcher.progress.begin(pieces.iter().fold(0, |sum, piece| sum.saturating_add(piece.nodes(trees))));
    let mut ready: Option<Finished> = None;
    for mut piece in pieces {
        searcher.start_piece();
        while !piece.replicates.is_empty() {
            let mut batch = Err(Error::Cancelled);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| batch = searcher.next_batch(&piece));
                // If nobody takes the rows, as after a closed pipe, the batch under way is of no use.
                ready.as_ref().map_or(Ok(()), &mut emit).inspect_err(|_| own.cancel())
            })?;
            piece.replicates.start = ready.insert(batch?).piece.replicates.end;
        }
    }
    searcher.sync()?;
    ready.as_ref().map_or(Ok(()), emit)
}
