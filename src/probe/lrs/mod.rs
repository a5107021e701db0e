//! lrs as an oracle, by restarting it at a node with a limit on depth.
//!
//! Starting lrs takes as long as hundreds of its nodes. So siblings share one run, from their parent and three levels
//! deep. That gives their children, and also their numbers of grandchildren, which tell the size of a subtree better
//! than its degree does.

mod input;
mod run;

use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use input::Input;
use run::{Basis, Runner};

use crate::oracle::Oracle;
use crate::probe::run::{Extras, Probe, Probed};
use crate::provenance::LrsInput;
use crate::walk::{Level, Sketch};
use crate::{Error, Progress, Result};

/// A run that is to be timed must take this many seconds.
const TIMED: f64 = 0.3;

const PRINT: &str = "printcobasis 1\nallbases\n";

/// A threaded build of lrs 7.3 ignores `restart`, even with `threads 1`. But it makes estimates on one thread, and with
/// none to make it searches as a plain build does.
const ONE_THREAD: &str = "estimates 0\n";

impl Probe {
    /// Probes the tree that lrs, and so mplrs, searches for the polytope in the file `input`. `program` is the user's
    /// lrs, by default the one on the path. The file is only read.
    pub fn run_lrs(&self, input: &Path, program: Option<&Path>, progress: &Progress) -> Result<Probed> {
        self.check()?;
        let named = |error: Error| match error {
            Error::Input { .. } | Error::Limit(_) | Error::Oracle(_) if error.cure().is_none() => {
                Error::Argument(format!("{}: {error}", input.display()))
            }
            error => error,
        };
        let mut parsed = Input::read(input).map_err(named)?;
        parsed.warnings.iter().for_each(|warning| progress.warn(format!("{}: {warning}", input.display())));
        let lrs = Lrs::new(program.unwrap_or("lrs".as_ref()), &mut parsed, progress).map_err(named)?;
        let node_seconds = Some(lrs.node_seconds().map_err(named)?);
        let known = LrsInput {
            name: input.to_string_lossy().into(),
            restart_cost: parsed.columns,
            prints_bases: parsed.prints_bases,
            linearity: lrs.linearity.clone(),
            node_seconds,
        };
        // A call takes longer than a program's, and tells more.
        let extras =
            Extras { keep: 400, nodes_a_call: 30, whole: Some(&|most| lrs.whole(most)), input: Some(known) };
        self.run_with(&lrs, extras, progress).map_err(|failure| named(failure.into()))
    }
}

struct Lrs {
    runner: Runner,
    /// What goes between `restart` and the depth: lrs's counts so far, which do not matter.
    counts: &'static str,
    root: Basis,
    /// The option `linearity` without its redundant rows, if it had any.
    linearity: Option<String>,
}

/// The children of one node, and the run that describes them once one of them is asked about.
struct Siblings {
    parent: Basis,
    /// As the run before found them.
    expected: Children,
    below: OnceLock<std::result::Result<Vec<Children>, String>>,
}

/// One node's children, each with its own number of children.
type Children = Vec<(Basis, usize)>;

struct Node {
    basis: Basis,
    degree: usize,
    /// Its place among its siblings. The root has none.
    place: Option<(Arc<Siblings>, usize)>,
}

/// The subtrees of the first of `bases`, which are in preorder.
fn subtrees(bases: &[Basis]) -> impl Iterator<Item = &[Basis]> {
    let starts = (1..bases.len()).filter(|&at| bases[at].depth == bases[0].depth + 1);
    starts.clone().zip(starts.skip(1).chain([bases.len()])).map(|(start, end)| &bases[start..end])
}

fn children(bases: &[Basis]) -> Children {
    subtrees(bases).map(|subtree| (subtree[0].clone(), subtrees(subtree).count())).collect()
}

impl Lrs {
    /// Has lrs judge the `input`, and mends in it what would spoil a restart.
    fn new(program: &Path, input: &mut Input, progress: &Progress) -> Result<Self> {
        input.text.extend(ONE_THREAD.bytes());
        let first_levels = format!("{PRINT}maxdepth 2\n");
        let mut runner =
            Runner { program: program.into(), input: input.text.clone(), progress: progress.clone() };
        let printed = runner.run(&first_levels)?;
        let root = printed.bases.first().filter(|basis| basis.depth == 0).cloned();
        let root = root.ok_or_else(|| Error::Oracle("lrs printed no search tree".into()))?;
        if printed.is_threaded {
            return Err(Error::Oracle("this lrs cannot be kept to one thread; name a plain build".into()));
        }
        // lrs stores a restart's cobasis behind all rows of `linearity`, and reads it behind those that it kept.
        let linearity = (!printed.redundant.is_empty()).then(|| input.drop_equations(&printed.redundant));
        if linearity.is_some() {
            runner.input = input.text.clone();
            let mended = runner.run(&first_levels)?;
            if mended.bases != printed.bases || !mended.redundant.is_empty() {
                return Err(Error::input(format!(
                    "lrs cannot restart while `linearity` has redundant rows, such as {}; take them out",
                    printed.redundant[0]
                )));
            }
        }
        Ok(Self { runner, counts: if printed.is_hull { "1 1" } else { "1 0 1" }, root, linearity })
    }

    /// `top` and the nodes down to so many `levels` below it, in preorder.
    fn below(&self, top: &Basis, levels: u32) -> Result<Vec<Basis>> {
        let Basis { depth, cobasis } = top;
        let mut options = format!("{PRINT}maxdepth {}\n", depth + levels);
        if *depth > 0 {
            options += &format!("mindepth {depth}\nrestart {} {depth} {cobasis}\n", self.counts);
        }
        let printed = self.runner.run(&options)?;
        Ok([top.clone()]
            .into_iter()
            .chain(printed.bases.into_iter().filter(|basis| basis.depth > *depth))
            .collect())
    }

    fn describe(&self, siblings: &Siblings) -> Result<Vec<Children>> {
        let bases = self.below(&siblings.parent, 3)?;
        if children(&bases) == siblings.expected {
            return Ok(subtrees(&bases).map(children).collect());
        }
        Err(Error::Oracle(format!(
            "lrs finds other bases when it restarts at the cobasis {} than on its way there; an option in the input may \
             disturb its restarts",
            siblings.parent.cobasis
        )))
    }

    fn whole(&self, most: u64) -> Result<Option<Sketch>> {
        self.runner.progress.describe("the whole tree".into());
        let bases = self.runner.run(&format!("{PRINT}maxcobases {most}\n"))?.bases;
        if bases.len() as u64 >= most {
            return Ok(None);
        }
        let mut levels: Vec<Level> = vec![vec![Vec::new()]];
        for (at, basis) in bases.iter().enumerate().skip(1) {
            let depth = basis.depth as usize;
            if !(1..=levels.len()).contains(&depth) {
                return Err(Error::Oracle(
                    "lrs printed its bases out of order, as a threaded lrs does".into(),
                ));
            }
            let mut place = 0;
            if bases.get(at + 1).is_some_and(|next| next.depth > basis.depth) {
                levels.resize(levels.len().max(depth + 1), Vec::new());
                levels[depth].push(Vec::new());
                place = levels[depth].len() as u32;
            }
            levels[depth - 1].last_mut().expect("no level is empty").push(place);
        }
        Sketch::new(&levels).map(Some)
    }

    /// lrs's time for a node, from a plain run that is stopped after ever more of them.
    fn node_seconds(&self) -> Result<f64> {
        let mut limit = 100;
        loop {
            let start = Instant::now();
            let printed = self.runner.run(&format!("maxcobases {limit}\n"))?;
            let nodes = printed.total.unwrap_or(1).max(1);
            // On a busy machine, the clock would be many times too slow.
            let seconds =
                printed.seconds.filter(|&seconds| seconds > 0.0).unwrap_or(start.elapsed().as_secs_f64());
            if seconds > TIMED || nodes < limit {
                return Ok(seconds / nodes as f64);
            }
            limit *= 4;
        }
    }
}

impl Oracle for Lrs {
    type Node = Node;
    type Error = Error;

    fn root(&self) -> Node {
        Node { basis: self.root.clone(), degree: 0, place: None }
    }

    fn children(&self, node: &Node) -> Result<impl IntoIterator<Item = Node>> {
        let found = match &node.place {
            None => children(&self.below(&node.basis, 2)?),
            Some(_) if node.degree == 0 => Vec::new(),
            Some((siblings, rank)) => {
                let below =
                    siblings.below.get_or_init(|| self.describe(siblings).map_err(|error| error.to_string()));
                self.runner.progress.check()?;
                below.as_ref().map_err(|cause| Error::Oracle(cause.clone()))?[*rank].clone()
            }
        };
        let siblings = Arc::new(Siblings {
            parent: node.basis.clone(),
            expected: found.clone(),
            below: OnceLock::new(),
        });
        let child =
            move |(rank, (basis, degree))| Node { basis, degree, place: Some((siblings.clone(), rank)) };
        Ok(found.into_iter().enumerate().map(child))
    }

    fn heap_bytes(&self, node: &Node) -> usize {
        node.basis.cobasis.len()
    }

    fn stratum(&self, _: &Node, children: &[Node]) -> u64 {
        children.iter().map(|child| child.degree as u64).sum()
    }
}
