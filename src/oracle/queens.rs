//! The search for the n queens, which the gallery and the tests take as their real tree.

use std::convert::Infallible;

use super::adjacency::{Oracle, from_fn};

/// A node is the squares of the next row that are attacked: straight, and along each diagonal.
pub(crate) fn queens(size: u32) -> impl Oracle<Error = Infallible> {
    from_fn([0u32; 3], move |&[down, left, right]| {
        let free =
            (0..size).map(|column| 1 << column).filter(move |queen| queen & (down | left | right) == 0);
        free.map(move |queen| [down | queen, (left | queen) << 1, (right | queen) >> 1])
    })
}
