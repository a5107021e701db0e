//! The lines of lrs's output that tell of its search tree. Both the reader of whole runs and the probe go by
//! these.

/// A node of the tree, from a line such as `V#2 R#0 B#7 h=1 facets  1 6* 8 I#3 det= 1`. The line comes again
/// for each ray or facet that is found there.
pub(crate) struct BasisLine<'a> {
    /// Its place in preorder, from 1.
    pub number: i64,
    pub depth: i64,
    /// The text after the depth.
    rest: &'a str,
}

impl<'a> BasisLine<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let (number, depth) = (field(line, "B#")?, field(line, "h=")?);
        Some(Self { number, depth, rest: line.split_once("h=")?.1 })
    }

    /// The rows of its cobasis, which name the node.
    pub fn cobasis(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let words = self.rest.split_ascii_whitespace().skip(1).map(|word| word.trim_end_matches('*'));
        let is_row = |word: &&str| word.parse::<u32>().is_ok();
        words.skip_while(move |word| !is_row(word)).take_while(is_row)
    }

    /// Whether the line goes on after the cobasis. lrs's echo of a `restart` does not, nor does a line that
    /// was cut.
    pub fn is_whole(&self) -> bool {
        self.rest.contains(" I#")
    }

    /// Whether lrs was given points, and not inequalities.
    pub fn is_of_hull(&self) -> bool {
        self.rest.contains("vertices/rays")
    }
}

fn field(line: &str, name: &str) -> Option<i64> {
    line.split_ascii_whitespace().find_map(|word| word.strip_prefix(name)?.parse().ok())
}

/// The bases that lrs says it has visited, from `*Totals: vertices=8 rays=0 bases=8`.
pub(crate) fn total(line: &str) -> Option<i64> {
    line.starts_with("*Totals").then(|| field(line, "bases="))?
}

/// The version in a banner such as `*mplrs:lrslib v.7.1 2021.6.2` or `*mplrs:lrslib_v.7.3_2024.5.30`.
pub(crate) fn mplrs_version(line: &str) -> Option<(u32, u32)> {
    let (_, version) = line.strip_prefix("*mplrs:")?.split_once("v.")?;
    let mut parts = version.split(|c: char| !c.is_ascii_digit()).map(|part| part.parse().ok());
    parts.next()?.zip(parts.next()?)
}
