//! A sweep's work: all of it, its even shares, and the pieces of those.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::study::Trees;
use crate::walk::{LAP, Position};
use crate::{Budget, Error, Result, Rule, limits};

const MAX_SHARDS: u64 = 1_000_000;

/// What a tree costs beyond its nodes, in nodes. Like [`INDIVISIBLE`], it is part of checkpoint version 1.
const OVERHEAD: u128 = 4096;

/// A tree below this size is never divided between shards.
const INDIVISIBLE: u64 = 1 << 20;

/// What decides a sweep's rows.
#[derive(Clone, Debug)]
pub(super) struct Work {
    pub trees: Trees,
    pub budgets: Vec<Budget>,
    pub rule: Rule,
}

impl Work {
    pub fn budgets_of(&self, piece: &Piece) -> Vec<u64> {
        Budget::all_at(&self.budgets, self.trees.groups[piece.group].size())
    }
}

/// A piece, and what it adds to the restarts of each of its trees at each budget.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Finished {
    pub piece: Piece,
    pub shares: Vec<i64>,
}

/// Share I of K of a sweep, with I counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

/// The same `positions` of the cycle in each of some trees of one group. Several trees are always whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct Piece {
    pub group: usize,
    pub replicates: Range<u64>,
    #[serde(rename = "part")]
    pub positions: Range<Position>,
}

impl Piece {
    /// At most `trees` of its trees.
    pub fn first(&self, trees: u64) -> Self {
        let Range { start, end } = self.replicates;
        Self { replicates: start..end.min(start.saturating_add(trees)), ..self.clone() }
    }

    pub fn nodes(&self, trees: &Trees) -> u64 {
        let laps = (self.replicates.end - self.replicates.start) as f64
            * (self.positions.end - self.positions.start) as f64;
        (laps / LAP as f64 * trees.groups[self.group].size() as f64) as u64
    }
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 0, count: 1 };

    /// Share `index` of `count`, which is at most a million.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        limits::check("the number of shards", count, MAX_SHARDS)?;
        if index >= count {
            return Err(Error::Argument(format!(
                "shards count from 0: use 0/{count} to {}/{count}",
                count - 1
            )));
        }
        Ok(Self { index, count })
    }

    /// I.
    pub fn index(self) -> u64 {
        self.index
    }

    /// K.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Lays the trees end to end, each as long as its cost, and takes the I-th of K equal lengths.
    pub(super) fn pieces(self, trees: &Trees) -> Vec<Piece> {
        let cost = |size: u64| u128::from(size) + OVERHEAD;
        let total: u128 =
            trees.groups.iter().map(|group| cost(group.size()) * u128::from(group.count())).sum();
        let (mut pieces, mut before) = (Vec::new(), 0);
        for (index, group) in trees.groups.iter().enumerate() {
            let (each, all) = (cost(group.size()), cost(group.size()) * u128::from(group.count()));
            // The replicate and position at which a shard starts, within this group.
            let edge = |shard: u64| {
                let at = (total * u128::from(shard) / u128::from(self.count)).saturating_sub(before).min(all);
                let position =
                    if group.size() < INDIVISIBLE { 0 } else { at % each * u128::from(LAP) / each };
                (group.replicates.start + (at / each) as u64, position as Position)
            };
            let ((first, from), (last, to)) = (edge(self.index), edge(self.index + 1));
            let one = |replicate: u64, part| (replicate..replicate.saturating_add(1), part);
            let whole = (first + u64::from(from > 0)..last, 0..LAP);
            let parts = match first == last {
                true => vec![one(first, from..to)],
                false if from > 0 => vec![one(first, from..LAP), whole, one(last, 0..to)],
                false => vec![whole, one(last, 0..to)],
            };
            let parts =
                parts.into_iter().filter(|(replicates, part)| !replicates.is_empty() && !part.is_empty());
            pieces.extend(parts.map(|(replicates, part)| Piece {
                group: index,
                replicates,
                positions: part,
            }));
            before += all;
        }
        pieces
    }
}
