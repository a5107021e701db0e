//! Plain definitions that the fast paths are tested against, and what tests share.

use std::collections::HashMap;
use std::hash::Hash;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::walk::TreeBuilder;
use crate::{Law, Rule, Sampler, Simd, Tree};

/// Figure 1 of Avis and Devroye.
pub const FIGURE_1: [u32; 25] = [4, 5, 0, 0, 0, 0, 0, 6, 0, 0, 0, 2, 0, 1, 0, 0, 1, 0, 3, 0, 0, 0, 2, 0, 0];

pub fn law(name: &str) -> Law {
    name.parse().unwrap()
}

pub fn rng(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

pub fn log_uniform(rng: &mut Pcg64Mcg, max: u64) -> u64 {
    (max as f64 + 1.0).powf(rng.random()) as u64
}

pub fn stored(degrees: &[u32], chunk_len: usize, simd: Simd) -> Tree {
    let mut builder = TreeBuilder::with_chunk_len(chunk_len, simd);
    degrees.iter().for_each(|&degree| builder.push(degree.into()).unwrap());
    builder.finish().unwrap()
}

/// A tree of a random law, size, chunk length and vector level; one in four is stored.
pub fn random_tree(rng: &mut Pcg64Mcg, max_size: u64) -> Tree {
    let laws = [
        "catalan",
        "full-binary",
        "motzkin",
        "geometric",
        "poisson",
        "full:7",
        "full:300",
        "harmonic:10",
        "harmonic:40",
        "harmonic:400",
        "pmf:7,0,0,1,0,1",
        "pmf:1,300,1",
        "power:2.5",
    ];
    let (law, simd) = (law(laws.choose(rng).unwrap()), *Simd::available().choose(rng).unwrap());
    let size = log_uniform(rng, max_size);
    let chunk_len = (size / log_uniform(rng, 200)).clamp(1, crate::walk::CHUNK);
    let sampler = Sampler::new(&law, size, rng.random()).unwrap();
    let tree = sampler.with_chunk_len(chunk_len).with_simd(simd).tree(0).unwrap();
    if rng.random_ratio(1, 4) { stored(&tree.degrees(), chunk_len as usize, simd) } else { tree }
}

/// A tree with its nodes numbered in preorder.
pub struct Plain {
    pub children: Vec<Vec<usize>>,
}

impl Plain {
    pub fn new(degrees: &[u32]) -> Self {
        let mut children = vec![Vec::new(); degrees.len()];
        let mut open: Vec<usize> = Vec::new();
        for (node, &degree) in degrees.iter().enumerate() {
            if node > 0 {
                children[open.pop().expect("the tree ended early")].push(node);
            }
            open.extend(std::iter::repeat_n(node, degree as usize));
        }
        assert!(open.is_empty(), "the tree never ended");
        Self { children }
    }

    /// Algorithm 1, line by line, skipping null children: each output node and its `unexplored` flag.
    pub fn bdfs(&self, start: usize, budget: u64) -> Vec<(usize, bool)> {
        let (mut v, mut j, mut count) = (start, 0, 0);
        let (mut stack, mut output) = (Vec::new(), Vec::new());
        loop {
            let mut unexplored = false;
            while j < self.children[v].len() && !unexplored {
                j += 1;
                stack.push((v, j));
                v = self.children[v][j - 1];
                count += 1;
                unexplored = count >= budget;
                output.push((v, unexplored));
                if count < budget {
                    j = 0;
                }
            }
            match stack.pop() {
                Some(parent) => (v, j) = parent,
                None => return output,
            }
        }
    }

    /// The nodes that a job puts on the list.
    pub fn returned(&self, start: usize, budget: u64, rule: Rule) -> Vec<usize> {
        let listed = |&(v, unexplored): &(usize, bool)| {
            unexplored && (rule == Rule::Paper || !self.children[v].is_empty())
        };
        self.bdfs(start, budget).into_iter().filter(listed).map(|(v, _)| v).collect()
    }

    pub fn restarts(&self, budget: u64, rule: Rule) -> u64 {
        let (mut list, mut restarts) = (vec![0], 0);
        while let Some(start) = list.pop() {
            let returned = self.returned(start, budget, rule);
            restarts += returned.len() as u64;
            list.extend(returned);
        }
        restarts
    }
}

/// Every tree of `n` nodes that `law` allows, with its weight.
pub fn shapes(law: &Law, n: usize) -> Vec<(Vec<u32>, f64)> {
    let mut partial = vec![(Vec::new(), 1, 1.0)];
    for left in (0..n as u32).rev() {
        let extend = |(degrees, open, weight): (Vec<u32>, u32, f64)| {
            let fits = move |degree: &u32| (u32::from(left > 0)..=left).contains(&(open + degree - 1));
            let allowed = law.atoms().iter().map(|atom| atom.degree).filter(fits);
            allowed.map(move |d| ([&degrees[..], &[d]].concat(), open + d - 1, weight * law.probability(d)))
        };
        partial = partial.into_iter().flat_map(extend).collect();
    }
    partial.into_iter().map(|(degrees, _, weight)| (degrees, weight)).collect()
}

/// Pearson's p-value for `samples` against `weights`. Cells that expect fewer than 10 are pooled.
pub fn chi_square<T: Hash + Eq>(samples: impl Iterator<Item = T>, weights: &[(T, f64)]) -> f64 {
    let mut seen: HashMap<T, f64> = HashMap::new();
    samples.for_each(|sample| *seen.entry(sample).or_default() += 1.0);
    let scale = seen.values().sum::<f64>() / weights.iter().map(|(_, weight)| weight).sum::<f64>();
    let mut cells = vec![(0.0, 0.0)];
    for (value, weight) in weights {
        if cells.last().unwrap().1 >= 10.0 {
            cells.push((0.0, 0.0));
        }
        let cell = cells.last_mut().unwrap();
        *cell = (cell.0 + seen.remove(value).unwrap_or(0.0), cell.1 + weight * scale);
    }
    if cells.last().unwrap().1 < 10.0 {
        let (last, cell) = (cells.pop().unwrap(), cells.last_mut().unwrap());
        *cell = (cell.0 + last.0, cell.1 + last.1);
    }
    assert!(seen.is_empty(), "an impossible value was drawn");
    let statistic = cells.iter().map(|(seen, expected)| (seen - expected).powi(2) / expected).sum();
    ChiSquared::new(cells.len() as f64 - 1.0).unwrap().sf(statistic)
}

/// The level of one statistical test in this suite.
pub const LEVEL: f64 = 1e-4;

/// On one thread, for work on many tiny trees: waking a pool for each would take most of the time.
pub fn alone<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(work)
}
