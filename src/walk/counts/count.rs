//! The nodes of one degree.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Count {
    pub degree: u32,
    pub nodes: u64,
}

/// `counts` are in order of degree.
pub(crate) fn leaves(counts: &[Count]) -> u64 {
    counts.first().filter(|count| count.degree == 0).map_or(0, |count| count.nodes)
}
