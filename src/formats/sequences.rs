//! The formats that are a number for each node: degrees, walk, depths and parents.

use super::graph::{Graph, Label};
use super::numbers::{MISSING, Numbers};
use super::on_line;
use super::source::Source;
use crate::limits::MAX_STORED_SIZE;
use crate::walk::TreeBuilder;
use crate::{Error, Result, Simd, Tree};

/// One way to read the numbers of one tree.
pub(super) trait Sequence {
    fn push(&mut self, value: i64, line: u64) -> Result<()>;
    fn finish(self) -> Result<Tree>;
}

/// How the numbers are set out in the file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// All of them are one tree.
    Flow,
    /// Each line is a tree.
    Lines,
    /// A table whose first column numbers the rows.
    Indexed,
}

pub(super) fn read<S: Sequence>(
    source: &mut Source,
    layout: Layout,
    new: impl Fn() -> S,
) -> Result<Vec<Tree>> {
    let mut numbers = Numbers::new(source.text()?)?;
    let (mut trees, mut sequence, mut last_line, mut last_index) = (Vec::new(), new(), 0, None);
    let mut next = numbers.next()?;
    while let Some((mut value, line)) = next {
        next = numbers.next()?;
        if layout == Layout::Indexed {
            if line == last_line
                || last_index.replace(value).map_or(!(0..=1).contains(&value), |last| value != last + 1)
            {
                return Err(Error::at_line(line, "the rows are not a running number and one value"));
            }
            value = MISSING;
            if let Some((second, _)) = next.filter(|&(_, next_line)| next_line == line) {
                (value, next) = (second, numbers.next()?);
            }
        }
        sequence.push(value, line).map_err(on_line(line))?;
        last_line = line;
        if layout == Layout::Lines && next.is_some_and(|(_, next_line)| next_line != line) {
            trees.push(std::mem::replace(&mut sequence, new()).finish().map_err(on_line(line))?);
        }
    }
    if last_line == 0 {
        return Err(Error::input("there are no nodes"));
    }
    trees.push(sequence.finish().map_err(on_line(last_line))?);
    Ok(trees)
}

pub(super) struct Degrees(pub TreeBuilder);

impl Sequence for Degrees {
    #[inline]
    fn push(&mut self, degree: i64, _: u64) -> Result<()> {
        self.0.push(u64::try_from(degree).map_err(|_| Error::input("a degree is negative or missing"))?)
    }

    fn finish(self) -> Result<Tree> {
        self.0.finish()
    }
}

pub(super) struct Walk {
    pub builder: TreeBuilder,
    pub height: Option<i64>,
}

impl Sequence for Walk {
    #[inline]
    fn push(&mut self, height: i64, _: u64) -> Result<()> {
        match self.height.replace(height) {
            None if height == 1 => Ok(()),
            None => Err(Error::input(format!("a walk starts at 1, not at {height}"))),
            Some(last) if last == 0 || height >= last - 1 => self.builder.push(height.abs_diff(last - 1)),
            Some(last) => {
                Err(Error::input(format!("the walk falls from {last} to {height}; it can fall by 1 at most")))
            }
        }
    }

    fn finish(self) -> Result<Tree> {
        self.builder.finish()
    }
}

#[derive(Default)]
pub(super) struct Depths {
    degrees: Vec<u32>,
    /// The last node and its ancestors.
    path: Vec<u32>,
    root_depth: i64,
}

impl Sequence for Depths {
    fn push(&mut self, depth: i64, _: u64) -> Result<()> {
        if self.degrees.is_empty() {
            if !(0..=1).contains(&depth) {
                return Err(Error::input(format!("the root's depth is 0 or 1, not {depth}")));
            }
            self.root_depth = depth;
        } else if depth <= self.root_depth {
            return Err(Error::input(format!("there are two roots: depth {depth} comes again")));
        } else if depth - self.root_depth > self.path.len() as i64 {
            let last = self.root_depth + self.path.len() as i64 - 1;
            return Err(Error::input(format!(
                "the depth jumps from {last} to {depth}; in preorder it rises by 1 at most"
            )));
        } else {
            self.path.truncate((depth - self.root_depth) as usize);
            self.degrees[self.path[self.path.len() - 1] as usize] += 1;
        }
        self.path.push(check_size(self.degrees.len())?);
        self.degrees.push(0);
        Ok(())
    }

    fn finish(self) -> Result<Tree> {
        Tree::from_degrees(self.degrees)
    }
}

/// The id for one more node after `nodes`.
pub(super) fn check_size(nodes: usize) -> Result<u32> {
    if (nodes as u64) < MAX_STORED_SIZE { Ok(nodes as u32) } else { Err(TreeBuilder::too_large()) }
}

pub(super) struct Parents {
    first_id: i64,
    /// Whether any node may mark itself as the root. Many lists of degrees would pass for that.
    any_self_root: bool,
    graph: Graph,
    nodes: u32,
    root: Option<u32>,
}

impl Parents {
    pub fn new(first_id: u32, any_self_root: bool) -> Self {
        Self { first_id: first_id.into(), any_self_root, graph: Graph::default(), nodes: 0, root: None }
    }
}

impl Sequence for Parents {
    fn push(&mut self, id: i64, line: u64) -> Result<()> {
        let node = check_size(self.nodes as usize)?;
        let name = |node: u32| i64::from(node) + self.first_id;
        self.nodes += 1;
        if id == name(node) && node > 0 && !self.any_self_root {
            return Err(Error::input(format!("node {id} is its own parent")));
        }
        if id == name(node) || id == MISSING || id == self.first_id - 1 {
            return match self.root.replace(node) {
                Some(other) => Err(Error::input(format!(
                    "there are two roots, nodes {} and {}",
                    name(other),
                    name(node)
                ))),
                None => Ok(()),
            };
        }
        let parent = id.checked_sub(self.first_id).and_then(|parent| u32::try_from(parent).ok());
        self.graph.add(parent.ok_or_else(|| Error::input(format!("there is no node {id}")))?, node, line)
    }

    fn finish(self) -> Result<Tree> {
        let label = |node: u32| Label::Number(i64::from(node) + self.first_id);
        self.graph.into_tree(self.nodes, self.root, label)
    }
}

pub(super) fn builder() -> Result<impl Fn() -> TreeBuilder> {
    let simd = Simd::detect()?;
    Ok(move || TreeBuilder::new(simd))
}
