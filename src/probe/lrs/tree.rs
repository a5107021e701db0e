//! lrs as an oracle, by restarting it at a node with a limit on depth.
//!
//! Starting lrs takes as long as hundreds of its nodes. So siblings share one run, from their parent, and it
//! looks several levels deeper than their children. What it sees there tells the size of each subtree far
//! better than a degree does, and a subtree that ends within those levels needs no further run.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use super::input::Input;
use super::run::{Basis, Printed, Runner};
use crate::oracle::Oracle;
use crate::provenance::Arithmetic;
use crate::threads::lock;
use crate::walk::{Level, Sketch, mix};
use crate::{Error, Progress, Result};

/// `countonly` leaves out the coordinates, and not the cobases.
const PRINT: &str = "printcobasis 1\nallbases\ncountonly\n";

/// A run goes less deep than the lookahead asks, if it would otherwise be expected to have more nodes than
/// this. It always takes three levels. A much lower limit blinds the guess at just the largest subtrees: at
/// 4,000, the spread of the octagons' size is over twice as wide.
const RUN_NODES: f64 = 200_000.0;

/// From one level to the next, the growth of the levels is taken to fall by this factor.
const SLOWING: f64 = 0.85;

/// A subtree's size is guessed as the sum of its levels, with so many beyond those that were seen. Any guess
/// leaves the estimate unbiased. On a product of ten octagons this one has a quarter of the variance of a
/// power of the last level.
const GUESSED_LEVELS: usize = 60;

/// So many nodes from all over the tree are kept for timing.
const SAMPLES: usize = 8;

pub(super) struct Lrs {
    pub runner: Runner,
    /// What goes between `restart` and the depth: lrs's counts so far, which do not matter.
    counts: &'static str,
    root: Basis,
    /// The option `linearity` without its redundant rows, if it had any.
    pub linearity: Option<String>,
    lookahead: u32,
    has_guesses: bool,
    /// The widest that a run has needed.
    pub arithmetic: Mutex<Arithmetic>,
    /// A random sample of the tree's nodes, each with the key by which it was drawn.
    samples: Mutex<Vec<(f64, Basis)>>,
    offered: AtomicU64,
}

/// A subtree in preorder, as far as a run has seen it. Only the bases near that run's start have their
/// cobases.
#[derive(Clone)]
struct Seen {
    bases: Arc<[Basis]>,
    /// The depth at which the run stopped.
    horizon: u32,
}

/// The children of one node, and the run that describes them once one of them is asked about.
struct Siblings {
    parent: Basis,
    /// How many levels that run takes.
    levels: u32,
    /// Their cobases and degrees, as the run before found them.
    expected: Vec<(Basis, usize)>,
    /// The children of each.
    below: OnceLock<std::result::Result<Vec<Vec<Seen>>, String>>,
}

pub(super) struct Node {
    seen: Seen,
    /// Its place among its siblings. The root has none.
    place: Option<(Arc<Siblings>, usize)>,
}

/// The subtrees of the first of `bases`, which are in preorder.
fn subtrees(bases: &[Basis]) -> impl Iterator<Item = &[Basis]> {
    let starts = (1..bases.len()).filter(|&at| bases[at].depth == bases[0].depth + 1);
    starts.clone().zip(starts.skip(1).chain([bases.len()])).map(|(start, end)| &bases[start..end])
}

fn cobases_and_degrees<'a>(subtrees_of: impl Iterator<Item = &'a [Basis]>) -> Vec<(Basis, usize)> {
    subtrees_of.map(|subtree| (subtree[0].clone(), subtrees(subtree).count())).collect()
}

fn children(bases: &[Basis], horizon: u32) -> Vec<Seen> {
    subtrees(bases).map(|subtree| Seen { bases: subtree.into(), horizon }).collect()
}

/// The number of nodes at each of so many `levels` below the parent of these `children`. Where no run has
/// looked, the levels are taken to go on growing, though more slowly.
fn widths<'a>(children: impl Iterator<Item = &'a Seen>, levels: usize) -> Vec<f64> {
    let mut widths = Vec::new();
    for Seen { bases, horizon } in children {
        widths.resize((horizon + 1 - bases[0].depth) as usize, 0.0);
        bases.iter().for_each(|basis| widths[(basis.depth - bases[0].depth) as usize] += 1.0);
    }
    while widths.len() < levels {
        widths.push(match widths[..] {
            [.., before, last] if last > 0.0 => SLOWING * last * last / before,
            _ => 0.0,
        });
    }
    widths.truncate(levels);
    widths
}

impl Lrs {
    /// Has lrs judge the `input`, and mends in it what would spoil a restart.
    pub fn new(
        program: &Path,
        input: &mut Input,
        lookahead: u32,
        has_guesses: bool,
        progress: &Progress,
    ) -> Result<Self> {
        let first_levels = format!("{PRINT}maxdepth 2\n");
        let mut runner =
            Runner { program: program.into(), input: input.text.clone(), progress: progress.clone() };
        let printed = runner.run(&first_levels)?;
        let root = printed.bases.first().filter(|basis| basis.depth == 0).cloned();
        let root = root.ok_or_else(|| Error::Oracle("lrs printed no search tree".into()))?;
        if printed.is_threaded {
            return Err(Error::Oracle("this lrs cannot be kept to one thread; name a plain build".into()));
        }
        // lrs stores a restart's cobasis behind all rows of `linearity`, and reads it behind those that it
        // kept.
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
        Ok(Self {
            runner,
            counts: if printed.is_hull { "1 1" } else { "1 0 1" },
            root,
            linearity,
            lookahead,
            has_guesses,
            arithmetic: Mutex::new(printed.arithmetic),
            samples: Mutex::default(),
            offered: AtomicU64::new(0),
        })
    }

    /// The option that starts a run at `top`. From there it goes on in preorder, also beyond that subtree.
    pub fn restart(&self, Basis { depth, cobasis }: &Basis) -> String {
        if *depth > 0 { format!("restart {} {depth} {cobasis}\n", self.counts) } else { String::new() }
    }

    fn run(&self, options: &str, deepest_cobasis: u32) -> Result<Printed> {
        let printed = self.runner.run_to(options, deepest_cobasis)?;
        let mut widest = lock(&self.arithmetic);
        *widest = printed.arithmetic.max(*widest);
        Ok(printed)
    }

    /// `top` and the nodes down to so many `levels` below it, in preorder.
    fn below(&self, top: &Basis, levels: u32) -> Result<Vec<Basis>> {
        let mut options = format!("{PRINT}maxdepth {}\n", top.depth + levels);
        if top.depth > 0 {
            options += &format!("mindepth {}\n{}", top.depth, self.restart(top));
        }
        let printed = self.run(&options, top.depth + 2)?;
        Ok([top.clone()]
            .into_iter()
            .chain(printed.bases.into_iter().filter(|basis| basis.depth > top.depth))
            .collect())
    }

    fn describe(&self, siblings: &Siblings) -> Result<Vec<Vec<Seen>>> {
        let Siblings { parent, levels, expected, .. } = siblings;
        let bases = self.below(parent, *levels)?;
        if cobases_and_degrees(subtrees(&bases)) == *expected {
            return Ok(subtrees(&bases).map(|sibling| children(sibling, parent.depth + levels)).collect());
        }
        Err(Error::Oracle(format!(
            "lrs finds other bases when it restarts at the cobasis {} than on its way there; an option in the input may \
             disturb its restarts",
            parent.cobasis
        )))
    }

    /// The whole tree from one run, unless it has `most` nodes or more.
    pub fn whole(&self, most: u64) -> Result<Option<Sketch>> {
        self.runner.progress.describe("the whole tree".into());
        let bases = self.run(&format!("{PRINT}maxcobases {most}\n"), 0)?.bases;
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

    /// Takes a node that stands for `weight` others into the sample with a chance that goes by that weight
    /// (Efraimidis and Spirakis, 2006, doi:10.1016/j.ipl.2005.11.003).
    pub fn offer(&self, node: &Node, weight: u64) {
        let uniform = (mix(self.offered.fetch_add(1, Relaxed) + 1) as f64 + 1.0) / 2f64.powi(64);
        let key = -uniform.ln() / weight as f64;
        let (basis, mut samples) = (&node.seen.bases[0], lock(&self.samples));
        let at = samples.partition_point(|sample| sample.0 < key);
        if at < SAMPLES && !basis.cobasis.is_empty() {
            samples.insert(at, (key, basis.clone()));
            samples.truncate(SAMPLES);
        }
    }

    pub fn samples(&self) -> Vec<Basis> {
        lock(&self.samples).iter().map(|(_, basis)| basis.clone()).collect()
    }
}

impl Oracle for Lrs {
    type Node = Node;
    type Error = Error;

    fn root(&self) -> Node {
        Node { seen: Seen { bases: [self.root.clone()].into(), horizon: 0 }, place: None }
    }

    fn children(&self, node: &Node) -> Result<impl IntoIterator<Item = Node>> {
        let Seen { bases, horizon } = &node.seen;
        let found = match &node.place {
            None => children(&self.below(&bases[0], 2)?, 2),
            Some(_) if bases.iter().all(|basis| basis.depth < *horizon) => children(bases, *horizon),
            Some((siblings, rank)) => {
                let below =
                    siblings.below.get_or_init(|| self.describe(siblings).map_err(|error| error.to_string()));
                self.runner.progress.check()?;
                below.as_ref().map_err(|cause| Error::Oracle(cause.clone()))?[*rank].clone()
            }
        };
        let totals =
            widths(found.iter(), self.lookahead as usize + 1).into_iter().scan(0.0, |total, width| {
                *total += width;
                Some(*total)
            });
        let siblings = Arc::new(Siblings {
            parent: bases[0].clone(),
            levels: (totals.take_while(|&total| total <= RUN_NODES).count() as u32).max(3),
            expected: cobases_and_degrees(found.iter().map(|seen| &seen.bases[..])),
            below: OnceLock::new(),
        });
        let child = move |(rank, seen)| Node { seen, place: Some((siblings.clone(), rank)) };
        Ok(found.into_iter().enumerate().map(child))
    }

    fn heap_bytes(&self, node: &Node) -> usize {
        node.seen.bases[0].cobasis.len() + size_of_val(&node.seen.bases[1..])
    }

    /// A guess at the subtree's size, or else its number of grandchildren.
    fn stratum(&self, _: &Node, children: &[Node]) -> u64 {
        let widths = |levels| widths(children.iter().map(|child| &child.seen), levels);
        (if self.has_guesses {
            widths(self.lookahead as usize + GUESSED_LEVELS).iter().sum()
        } else {
            widths(2)[1]
        }) as u64
    }
}
