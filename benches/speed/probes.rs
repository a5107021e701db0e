//! How near a probe comes to the truth, beside Knuth's estimator with as many calls. This is the table of
//! docs/probing.md.

use gwalk::oracle::{self, Probe, Search};
use gwalk::{Progress, Result, Rule};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const PROBES: usize = 50;
const BUDGET: u64 = 500;

/// A node is the choices that lead to it, and a tree tells which may come next.
type Next = fn(&[i32]) -> Vec<i32>;

const TREES: [(&str, Next); 5] = [
    ("13 queens", queens),
    ("Self-avoiding walks of 14 steps", walks),
    ("Knight's paths from a corner of 5 × 5", knight),
    ("Partitions of 62, largest part first", partitions),
    ("Golomb rulers within 44", rulers),
];

fn queens(columns: &[i32]) -> Vec<i32> {
    let is_free =
        |&new: &i32| columns.iter().rev().zip(1..).all(|(&old, up)| old != new && (old - new).abs() != up);
    (0..13).filter(is_free).collect()
}

/// A square is 100 x + y. Gives those that one of the `steps` reaches from a `path` that starts at 0, and
/// that are new.
fn onward(path: &[i32], steps: &[i32]) -> impl Iterator<Item = i32> {
    let at = path.last().copied().unwrap_or(0);
    steps
        .iter()
        .flat_map(move |step| [at + step, at - step])
        .filter(|next| *next != 0 && !path.contains(next))
}

fn walks(path: &[i32]) -> Vec<i32> {
    onward(path, &[1, 100]).filter(|_| path.len() < 14).collect()
}

fn knight(path: &[i32]) -> Vec<i32> {
    onward(path, &[98, 102, 199, 201])
        .filter(|square| (0..500).contains(square) && square % 100 < 5)
        .collect()
}

fn partitions(parts: &[i32]) -> Vec<i32> {
    (1..=(62 - parts.iter().sum::<i32>()).min(parts.last().copied().unwrap_or(62))).collect()
}

fn rulers(marks: &[i32]) -> Vec<i32> {
    let all = [&[0], marks].concat();
    let used = all
        .iter()
        .flat_map(|a| all.iter().map(move |b| (a - b).abs()))
        .fold(0u64, |used, length| used | 1 << length);
    (all[marks.len()] + 1..=44).filter(|new| all.iter().all(|old| used >> (new - old) & 1 == 0)).collect()
}

/// The mean over random paths from the root of the products of their degrees.
fn knuth(next: Next, calls: u64, rng: &mut Pcg64) -> f64 {
    let (mut sum, mut paths, mut made) = (0.0, 0.0, 0);
    while made < calls {
        let (mut node, mut weight) = (Vec::new(), 1.0);
        while weight > 0.0 {
            let choices = next(&node);
            sum += weight;
            weight *= choices.len() as f64;
            node.extend(choices.get(rng.random_range(0..choices.len().max(1))));
            made += 1;
        }
        paths += 1.0;
    }
    sum / paths
}

pub fn accuracy() -> Result<()> {
    let progress = Progress::default();
    println!(
        "| tree | n | calls | median error | 90% are within | Knuth's median error | intervals that hold n | R_n/n, estimated over true |"
    );
    for (name, next) in TREES {
        let tree = oracle::from_fn(Vec::new(), |node: &Vec<i32>| {
            Vec::from_iter(next(node).iter().map(|choice| [&node[..], &[*choice]].concat()))
        });
        let truth = Search::new(BUDGET, 2)?.run(&tree, &progress)?.row;
        let error = |estimate: f64| 100.0 * (estimate / truth.n as f64 - 1.0).abs();
        let (mut ours, mut theirs, mut held, mut calls, mut rate) = (Vec::new(), Vec::new(), 0, 0, 0.0);
        for seed in 0..PROBES as u64 {
            let row = Probe::new(seed).run(&tree, &progress)?.rows(&[BUDGET], Rule::Paper)?.remove(0);
            ours.push(error(row.n as f64));
            theirs.push(error(knuth(next, row.calls, &mut Pcg64::seed_from_u64(seed))));
            held += u32::from(
                row.n_low.zip(row.n_high).is_some_and(|(low, high)| (low..=high).contains(&truth.n)),
            );
            calls += row.calls / PROBES as u64;
            rate += row.restarts.unwrap_or(0) as f64 / row.n as f64 / PROBES as f64;
        }
        ours.sort_by(f64::total_cmp);
        theirs.sort_by(f64::total_cmp);
        let [median, most, knuth] = [ours[PROBES / 2], ours[PROBES * 9 / 10 - 1], theirs[PROBES / 2]];
        let rate = rate * truth.n as f64 / truth.restarts as f64;
        println!(
            "| {name} | {} | {calls} | {median:.1}% | {most:.1}% | {knuth:.1}% | {held} | {rate:.2} |",
            truth.n
        );
    }
    Ok(())
}
