//! A tree from each node's parent.

use super::fault::Fault;
use super::list::{Parents, Sequence};
use crate::{Error, Result, Tree};

impl Tree {
    /// The tree in which node i, counted from 0, has the i-th of `parents`. The root has None, or itself.
    /// Siblings keep their order.
    ///
    /// ```
    /// let tree = gwalk::Tree::from_parents([Some(2), Some(2), None, Some(0)])?;
    /// assert_eq!(tree.degrees(), [2, 1, 0, 0]);
    /// assert!(gwalk::Tree::from_parents([None, None]).is_err());
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn from_parents(parents: impl IntoIterator<Item = Option<u32>>) -> Result<Self> {
        let mut list = Parents::new(0, true);
        let pushed = parents.into_iter().try_for_each(|parent| list.push(parent.map_or(-1, i64::from), 0));
        pushed.and_then(|()| list.finish()).map_err(|fault| match fault {
            Fault::Input { cause, .. } => Error::input(cause),
            Fault::Other(error) => error,
        })
    }
}
