//! What the user has said about a file.

use super::format::Format;

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub format: Option<Format>,
    pub root: Option<String>,
    pub first_id: Option<u32>,
    /// The child's and the parent's.
    pub columns: Option<[String; 2]>,
    pub progress: crate::Progress,
}
