//! Counts and lists as the values of flags.

use gwalk::Result;
pub use gwalk::counts::count;

/// The value of one flag that takes a list.
#[derive(Clone, Debug)]
pub struct List(Vec<u64>);

pub fn list(text: &str) -> Result<List> {
    gwalk::counts::list(text).map(List)
}

pub fn sizes(text: &str) -> Result<List> {
    gwalk::counts::sizes(text).map(List)
}

/// The values of a repeated flag, in order.
pub fn joined(lists: &[List]) -> Vec<u64> {
    lists.iter().flat_map(|list| list.0.iter().copied()).collect()
}
