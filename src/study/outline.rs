//! The walk as rows: node by node for a small tree, and as an envelope for any.

use super::Trees;
use crate::limits::{MAX_DRAWN_NODES, MAX_DRAWN_ROWS};
use crate::table::{Table, record};
use crate::walk::ChunkSlice;
use crate::{Budget, Law, Progress, Result, Tree, limits};

/// The most rows of either kind.
const MAX_ROWS: u64 = 1_000_000;

record! {
    /// One node, in preorder.
    NodeRow {
        /// Its number t.
        node: u64,
        /// Its number of children.
        degree: u64,
        /// Q(t).
        q: u64,
        /// S(t), the size of its subtree.
        subtree: u64,
        /// The job that covers it, counted in preorder from 0.
        job: Option<u64>,
        /// The budget of those jobs.
        budget: Option<u64>,
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    kind: "nodes",
    told_by: [node, degree],
    series: [law, source],
    heads: [q: "Q"],
}

record! {
    /// The range of the walk over a run of steps.
    EnvelopeRow {
        /// The offspring law; for a given tree, its own degree frequencies.
        law: Option<Law>,
        /// The number of nodes.
        n: u64,
        /// The first step.
        t: u64,
        /// The last, which is the next row's first.
        t_end: u64,
        /// The least Q from `t` to `t_end`.
        q_min: u64,
        /// The greatest.
        q_max: u64,
        /// σ². The walk's scale is σ√n.
        sigma2: Option<f64>,
        /// The name of a given tree: that of its file, or one that was chosen.
        source: Option<String>,
    }
    kind: "envelope",
    told_by: [n, t, t_end, q_min, q_max, sigma2],
    series: [law, source, n],
    heads: [q_min: r"\min Q", q_max: r"\max Q"],
}

/// The largest tree that is shown node by node unasked.
const SMALL: u64 = 500;

const POINTS: u64 = 1000;

/// The rows are held in memory, and each tree takes panels of its own.
const MAX_TREES: u64 = 8;

/// Some walks, one after another.
#[derive(Clone, Debug)]
pub enum Outline {
    /// Node by node.
    Nodes(Vec<NodeRow>),
    /// As envelopes.
    Envelope(Vec<EnvelopeRow>),
}

impl Outline {
    /// Refuses the arguments of an [outline](Trees::outline) that will be too large to draw.
    #[doc(hidden)]
    pub fn check_drawable(trees: &Trees, budget: Option<u64>, points: Option<u64>) -> Result<()> {
        let largest = trees.sizes().max().unwrap_or(1);
        if budget.is_some() {
            return limits::check("the size of a tree that is drawn node by node", largest, MAX_DRAWN_NODES);
        }
        let rows = trees.count().min(MAX_TREES) * points.unwrap_or(POINTS).min(largest);
        limits::check("the number of rows in a figure", rows.max(1), MAX_DRAWN_ROWS)
    }

    /// Its rows.
    pub fn table(&self) -> Table {
        match self {
            Self::Nodes(rows) => Table::of(rows),
            Self::Envelope(rows) => Table::of(rows),
        }
    }
}

impl Trees {
    /// Up to eight walks: node by node if there is a `budget`, or if they have at most 500 nodes and there
    /// are no `points`; and else as envelopes, by default of 1,000 points.
    pub fn outline(&self, budget: Option<u64>, points: Option<u64>, progress: &Progress) -> Result<Outline> {
        self.outline_by_rule(budget.map(Budget::from).as_ref(), points, progress)
    }

    /// The same, with a budget that may depend on each tree's size.
    #[doc(hidden)]
    pub fn outline_by_rule(
        &self,
        budget: Option<&Budget>,
        points: Option<u64>,
        progress: &Progress,
    ) -> Result<Outline> {
        let nodes = |tree: Tree| tree.nodes(budget.map(|budget| budget.at(tree.size())));
        limits::check("the number of walks that are shown at a time", self.count(), MAX_TREES)?;
        Ok(if budget.is_some() || points.is_none() && self.sizes().all(|size| size <= SMALL) {
            Outline::Nodes(self.iter().map(|tree| nodes(tree?)).collect::<Result<Vec<_>>>()?.concat())
        } else {
            let envelopes = self.iter().map(|tree| tree?.envelope(points.unwrap_or(POINTS), progress));
            Outline::Envelope(envelopes.collect::<Result<Vec<_>>>()?.concat())
        })
    }
}

impl Tree {
    /// A row for each node, with its job if there is a `budget`. The tree has at most a million nodes.
    pub fn nodes(&self, budget: Option<u64>) -> Result<Vec<NodeRow>> {
        limits::check("the size of a tree that is listed node by node", self.size(), MAX_ROWS)?;
        limits::check_budgets(&[budget.unwrap_or(1)])?;
        let (degrees, law) = (self.degrees(), self.law());
        let (mut subtrees, mut later) = (vec![0; degrees.len()], Vec::new());
        for (subtree, &degree) in subtrees.iter_mut().zip(&degrees).rev() {
            *subtree = 1 + later.drain(later.len() - degree as usize..).sum::<u64>();
            later.push(*subtree);
        }
        let (mut q, mut jobs, mut job_end) = (1, 0, 0);
        let row = |((node, degree), subtree): ((u64, u32), u64)| {
            if node == job_end {
                (jobs, job_end) = (jobs + 1, node + subtree.min(budget.unwrap_or(u64::MAX)));
            }
            let row = NodeRow {
                node,
                degree: degree.into(),
                q,
                subtree,
                job: budget.map(|_| jobs - 1),
                budget,
                law: law.clone(),
                source: self.source().map(String::from),
            };
            q = q + row.degree - 1;
            row
        };
        Ok((0..).zip(degrees).zip(subtrees).map(row).collect())
    }

    /// The walk's range in each of at most `points` equal runs of steps, in one pass.
    pub fn envelope(&self, points: u64, progress: &Progress) -> Result<Vec<EnvelopeRow>> {
        limits::check("the number of points", points, MAX_ROWS)?;
        let (law, n) = (self.law(), self.size());
        let (width, sigma2) =
            (n.div_ceil(points), law.as_ref().filter(|law| law.is_galton_watson()).map(Law::variance));
        let row = |t: u64| EnvelopeRow {
            law: law.clone(),
            n,
            t,
            t_end: n.min(t + width),
            q_min: u64::MAX,
            q_max: 0,
            sigma2,
            source: self.source().map(String::from),
        };
        let mut rows: Vec<EnvelopeRow> = (0..n).step_by(width as usize).map(row).collect();
        let mut widen = |run: u64, least: u64, most: u64| {
            let row = &mut rows[run as usize];
            row.q_min = row.q_min.min(least);
            row.q_max = row.q_max.max(most);
            progress.check()
        };
        if let Some(sketch) = self.sketch() {
            return sketch.stretches(width, widen).map(|()| rows);
        }
        let root = self.root(progress)?;
        progress.begin(n);
        let take = |ranges: &mut Ranges| {
            ranges.found.drain(..).try_for_each(|(run, least, most)| widen(run, least, most))
        };
        self.fold(root, progress, |ranges: &mut Ranges, slice| ranges.add(&slice, width), take)?;
        Ok(rows)
    }
}

#[derive(Default)]
struct Ranges {
    /// The number of a run of steps, and the least and greatest Q in a part of it.
    found: Vec<(u64, u64, u64)>,
    degrees: Vec<u32>,
}

impl Ranges {
    /// Only a chunk in which a run of `width` steps ends is looked at node by node.
    fn add(&mut self, slice: &ChunkSlice, width: u64) {
        let (mut t, mut q, descent) = (slice.first, slice.q, slice.chunk.descent());
        if slice.is_whole() && t % width + descent.len <= width {
            return self.found.push((t / width, q - descent.dip, slice.max_q()));
        }
        let mut degrees = slice.degrees(&mut self.degrees);
        while !degrees.is_empty() {
            let (run, rest) = degrees.split_at((width - t % width).min(degrees.len() as u64) as usize);
            let (mut least, mut most) = (q, q);
            for &degree in run {
                q = q + u64::from(degree) - 1;
                (least, most) = (least.min(q), most.max(q));
            }
            self.found.push((t / width, least, most));
            (t, degrees) = (t + run.len() as u64, rest);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{log_uniform, random_tree, rng};
    use crate::{Progress, Rule, Tree};

    #[test]
    fn the_subtree_sizes_of_figure_3() {
        let nodes = Tree::from_degrees([2, 3, 0, 3, 0, 0, 0, 0, 0]).unwrap().nodes(None).unwrap();
        assert_eq!(nodes.iter().map(|node| node.subtree).collect::<Vec<_>>(), [9, 7, 1, 4, 1, 1, 1, 1, 1]);
        assert_eq!(nodes.iter().map(|node| node.q).collect::<Vec<_>>(), [1, 2, 4, 3, 5, 4, 3, 2, 1]);
    }

    #[test]
    fn jobs_and_envelopes_agree_with_the_walk() {
        let mut rng = rng(1);
        for case in 0..200 {
            let (tree, budget, points) = (
                random_tree(&mut rng, if case % 5 == 0 { 900_000 } else { 5000 }),
                log_uniform(&mut rng, 99),
                log_uniform(&mut rng, 99),
            );
            let nodes = tree.nodes(Some(budget)).unwrap();
            assert_eq!(nodes[nodes.len() - 1].job, Some(tree.restarts(&[budget], Rule::Paper).unwrap()[0]));
            let walk: Vec<u64> = nodes.iter().map(|node| node.q).chain([0]).collect();
            let rows = tree.envelope(points, &Progress::default()).unwrap();
            assert!(rows.len() as u64 <= points && rows[rows.len() - 1].t_end == tree.size());
            for row in rows {
                let run = &walk[row.t as usize..=row.t_end as usize];
                assert_eq!((run.iter().min(), run.iter().max()), (Some(&row.q_min), Some(&row.q_max)));
            }
        }
    }
}
