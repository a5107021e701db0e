//! What a file held, and how it was understood.

use std::fmt;

use super::fault::{Fault, Result};
use super::format::Format;
use super::graph::{Numbered, Pointing};
use crate::error::quoted;
use crate::limits::{MAX_REPEATS, MAX_TREES};
use crate::{Cure, Tree};

/// What a file held. It displays as a sentence that says how the file was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeFile {
    /// The format that it was read as.
    pub format: Format,
    /// Its trees: at least one.
    pub trees: Vec<Tree>,
    /// A table's columns, by name or number: the child's and then the parent's.
    pub columns: Option<[String; 2]>,
    /// The first tree's root, where nodes are told apart by labels. Otherwise it is the first node.
    pub root: Option<String>,
    /// What was left out but could have been data, each as a phrase.
    pub passed_over: Vec<String>,
    /// For an lrs run, the number of columns of its input: about what a restart costs mplrs, say Avis and
    /// Devroye.
    pub restart_cost: Option<u64>,
    /// What the reading takes for granted without evidence, each with the setting that would settle it. Show
    /// these as warnings.
    pub guesses: Vec<(String, Cure)>,
    /// How many of the last trees repeat the one before.
    repeats: usize,
}

/// A notice names no more things than this.
const MAX_NAMED: usize = 8;

impl TreeFile {
    /// Without trees yet.
    pub(super) fn new(format: Format) -> Self {
        Self {
            format,
            trees: Vec::new(),
            columns: None,
            root: None,
            passed_over: Vec::new(),
            restart_cost: None,
            guesses: Vec::new(),
            repeats: 0,
        }
    }

    /// Gives all its trees this [name](Tree::with_source).
    #[must_use]
    pub fn with_source(self, name: &str) -> Self {
        let name = std::sync::Arc::<str>::from(name);
        Self { trees: self.trees.into_iter().map(|tree| tree.with_source(name.clone())).collect(), ..self }
    }

    pub(super) fn of(format: Format, tree: Tree, root: Option<String>) -> Self {
        Self { trees: vec![tree], root, ..Self::new(format) }
    }

    pub(super) fn add(&mut self, tree: Tree, root: Option<String>) -> Result<()> {
        if self.trees.len() as u64 == MAX_TREES {
            return Err(Fault::input(format!("a file can hold at most {MAX_TREES} trees")));
        }
        // Runs of one tiny tree, which compress to nothing, share their memory.
        match self.trees.last() {
            None => self.root = root,
            Some(last) if tree.size() <= 64 && same(last, &tree) => {
                self.trees.push(last.clone());
                self.repeats += 1;
                let fault =
                    || Fault::input(format!("one tree comes again over {MAX_REPEATS} times in a row"));
                return if self.repeats > MAX_REPEATS { Err(fault()) } else { Ok(()) };
            }
            Some(_) => self.repeats = 0,
        }
        self.trees.push(tree);
        Ok(())
    }

    pub(super) fn pass_over(&mut self, what: String) {
        match self.passed_over.len() {
            _ if self.passed_over.contains(&what) => {}
            ..MAX_NAMED => self.passed_over.push(what),
            MAX_NAMED => self.passed_over.push("more".into()),
            _ => {}
        }
    }

    pub(super) fn guess(&mut self, what: String, cure: Cure) {
        if self.guesses.len() < MAX_NAMED && self.guesses.iter().all(|(other, _)| *other != what) {
            self.guesses.push((what, cure));
        }
    }

    /// Adds the tree of a graph. Its root is the user's choice, or else the one that the file `declares`.
    pub(super) fn add_graph(
        &mut self,
        graph: Numbered,
        pointing: Pointing,
        chosen: Option<&str>,
        declares: Option<&str>,
    ) -> Result<()> {
        let declared = declares.filter(|root| graph.named(root).is_ok());
        if let Some(root) = declares.filter(|_| declared.is_none()) {
            self.pass_over(format!("the graph's root {}, which is no node", quoted(root)));
        }
        let (tree, root) = graph.into_tree(pointing, chosen.or(declared))?;
        if pointing == Pointing::Undirected && chosen.or(declared).is_none() && tree.size() > 1 {
            self.guess(
                "the graph is undirected, so its root is a guess from the order of its edges".into(),
                Cure::Root,
            );
        }
        self.add(tree, root)
    }

    pub(super) fn pass_over_line(&mut self, line: u64, text: &[u8]) {
        if self.passed_over.len() <= MAX_NAMED {
            self.pass_over(format!("line {line} ({})", quoted(&String::from_utf8_lossy(text.trim_ascii()))));
        }
    }

    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.trees.len() == other.trees.len() && self.trees.iter().zip(&other.trees).all(|(a, b)| same(a, b))
    }

    /// This reading in a few words, to set beside another.
    pub(super) fn brief(&self) -> String {
        let size = match &self.trees[..] {
            [tree] => format!("{} nodes", tree.size()),
            trees => format!("{} trees", trees.len()),
        };
        match &self.columns {
            Some([child, parent]) => format!("{} (child {child}, parent {parent}: {size})", self.format),
            None => format!("{} ({size})", self.format),
        }
    }
}

fn same(a: &Tree, b: &Tree) -> bool {
    a.profile().eq(b.profile()) && a.degrees() == b.degrees()
}

impl fmt::Display for TreeFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes = self.trees.iter().map(Tree::size);
        match (self.trees.len(), sizes.clone().min().unwrap_or(0), sizes.max().unwrap_or(0)) {
            (1, 1, _) => write!(f, "read a tree of 1 node"),
            (1, size, _) => write!(f, "read a tree of {size} nodes"),
            (count, least, most) if least == most => write!(f, "read {count} trees of {most} nodes"),
            (count, least, most) => write!(f, "read {count} trees of {least} to {most} nodes"),
        }?;
        write!(f, " as {}", self.format)?;
        if let Some([child, parent]) = &self.columns {
            write!(f, ", with children in column {child} and parents in column {parent}")?;
        }
        match (&self.root, self.trees.len()) {
            _ if self.format == Format::Sketch => Ok(()),
            (Some(root), 1) => write!(f, "; the root is {}", quoted(root)),
            (Some(root), _) => write!(f, "; the first root is {}", quoted(root)),
            (None, _) => write!(f, "; the root is the first node"),
        }?;
        if !self.passed_over.is_empty() {
            write!(f, "; passed over {}", self.passed_over.join(", "))?;
        }
        Ok(())
    }
}
