use std::collections::VecDeque;

use rand::RngExt;

use super::*;
use crate::jobs::Model;
use crate::jobs::{Charge, Timing};
use crate::jobs::{PolicyOptions, Scaling};
use crate::search::Started;
use crate::testing::{FIGURE_1, Plain, law, log_uniform, random_tree, rng};
use crate::{Rule, Sampler, Tree};

fn run(tree: &Tree, budget: u64, workers: u64, policy: Policy, detail: Detail) -> Run {
    let mut runs = Vec::new();
    let schedule = Schedule::new(Trees::given([tree.clone()]), &[budget], &[workers], policy).unwrap();
    schedule
        .with_detail(detail)
        .for_each(|run| {
            runs.push(run.clone());
            Ok(())
        })
        .unwrap();
    runs.remove(0)
}

/// One of mplrs's jobs, as the docs word it: it counts the nodes that it reaches, and those that it does not
/// descend from, and returns some of these.
fn descend(tree: &Plain, node: usize, maxc: u64, levels: Option<u64>) -> (u64, u64, Vec<usize>) {
    let mut left_over = 0;
    let (mut count, mut returned, mut path) = (0, Vec::new(), vec![tree.children[node].iter()]);
    while let Some(children) = path.last_mut() {
        let Some(&child) = children.next() else {
            path.pop();
            continue;
        };
        count += 1;
        if count < maxc && levels != Some(path.len() as u64) {
            path.push(tree.children[child].iter());
            continue;
        }
        left_over += 1;
        if !tree.children[child].is_empty() {
            returned.insert(0, child);
        }
    }
    (count, left_over, returned)
}

/// The model as the docs word it, on a materialised tree. Also gives the list's length in each round.
fn plain_schedule(
    tree: &Plain,
    b: u64,
    workers: u64,
    policy: Policy,
) -> (Outcome, Vec<Started>, Vec<(u64, u64)>) {
    let (mut list, mut running) = (VecDeque::from([0]), Vec::<(u64, Vec<usize>)>::new());
    let (mut outcome, mut jobs, mut lengths, mut now, mut empty_until) =
        (Outcome::default(), vec![], vec![], 0, None);
    let mut sizes = vec![1; tree.children.len()];
    for (node, children) in tree.children.iter().enumerate().rev() {
        sizes[node] += children.iter().map(|&child| sizes[child]).sum::<u64>();
    }
    while !(list.is_empty() && running.is_empty()) {
        while (running.len() as u64) < workers && !list.is_empty() {
            let len = list.len() as u64;
            let node = if policy.order == Order::Stack { list.pop_back() } else { list.pop_front() }.unwrap();
            let budget = match (policy.scaling, policy.mplrs) {
                (Some(s), _) if len as f64 > s.high * workers as f64 => b * s.scale,
                (Some(s), _) if (len as f64) < s.low * workers as f64 => (b / s.scale).max(1),
                (_, Some(m)) if node > 0 && len > (workers + 2) * m.lmax() => b * m.scale(),
                _ => b,
            };
            let (reached, left_over, returned) = match policy.mplrs {
                Some(m) if node == 0 => descend(tree, node, budget, Some(m.id())),
                Some(m) => descend(tree, node, budget, (len < (workers + 2) * m.lmin()).then_some(m.maxd())),
                None => (
                    tree.bdfs(node, budget).len() as u64,
                    tree.returned(node, budget, Rule::Paper).len() as u64,
                    tree.returned(node, budget, policy.rule),
                ),
            };
            let end = now + reached + if node == 0 { 0 } else { policy.restart_cost };
            jobs.push(Started {
                node: node as u64,
                subtree: sizes[node],
                visited: reached + 1 - left_over,
                budget,
                start: now,
                end,
                returned: returned.len() as u64,
                list: list.len() as u64,
            });
            running.push((end, returned));
        }
        lengths.push((now, list.len() as u64));
        let next = running.iter().map(|&(end, _)| end).min().unwrap();
        outcome.idle += u128::from((workers - running.len() as u64) * (next - now));
        if list.is_empty() && next > now {
            outcome.empty_time += next - now;
            outcome.empty_count += u64::from(empty_until.replace(next) != Some(now));
        }
        now = next;
        list.extend(running.extract_if(.., |(end, _)| *end == now).flat_map(|(_, returned)| returned));
        outcome.peak_list = outcome.peak_list.max(list.len() as u64);
    }
    (Outcome { makespan: now, restarts: jobs.len() as u64 - 1, ..outcome }, jobs, lengths)
}

#[test]
fn the_known_schedules_of_figure_1() {
    let tree = Tree::from_degrees(FIGURE_1).unwrap();
    let scaling = Some(Scaling::new(2, 1.0, 2.0).unwrap());
    for (budget, workers, policy, known) in [
        (13, 1, Policy::new(0), (24, 5, 0)),
        (8, 2, Policy::new(1), (24, 8, 16)),
        (3, 4, Policy::new(2), (24, 13, 46)),
        (3, 4, Policy { order: Order::Queue, ..Policy::new(2) }, (26, 13, 54)),
        (4, 2, Policy { scaling, ..Policy::new(1) }, (24, 10, 14)),
    ] {
        let row = run(&tree, budget, workers, policy, Detail::None).row;
        assert_eq!((row.makespan, row.restarts, row.idle), known);
    }
    let jobs = run(&tree, 13, 1, Policy::new(0), Detail::Jobs).jobs;
    assert_eq!(jobs.iter().map(|job| job.list).collect::<Vec<_>>(), [0, 4, 3, 2, 1, 0]);
}

#[test]
fn schedules_equal_a_plain_simulation() {
    let mut rng = rng(1);
    for case in 0..2000 {
        let tree = random_tree(&mut rng, if case % 20 == 0 { 200_000 } else { 3000 });
        let (n, workers) = (tree.size(), log_uniform(&mut rng, 500));
        let (budget, low) = (log_uniform(&mut rng, n + 1), f64::from(rng.random_range(0..5)) / 2.0);
        let policy = Policy {
            restart_cost: log_uniform(&mut rng, 10_000) - 1,
            order: if rng.random() { Order::Stack } else { Order::Queue },
            rule: if rng.random() { Rule::Paper } else { Rule::Mplrs },
            scaling: rng
                .random_ratio(1, 3)
                .then(|| Scaling::new(rng.random_range(1..20), low, low * 1.5).unwrap()),
            ..Policy::new(0)
        };
        let mut option =
            |least, most| rng.random_ratio(2, 3).then(|| least + log_uniform(&mut rng, most) - 1);
        let (scale, id, maxd) = (option(1, 100), option(0, 50), option(0, 50));
        let (lmin, lmax) = (option(1, 100), option(1, 10));
        let lmax = lmax.map(|lmax| lmax + lmin.map_or(0, |lmin| lmin - 1));
        let mplrs = PolicyOptions { model: Model::Mplrs, scale, id, maxd, lmin, lmax, ..Default::default() };
        let policy = if case % 7 < 2 { mplrs.policy(policy.restart_cost).unwrap() } else { policy };
        let (expected, expected_jobs, lengths) =
            plain_schedule(&Plain::new(&tree.degrees()), budget, workers, policy);
        let (progress, mut jobs) = (Progress::default(), Vec::new());
        let index = Index::new(tree.clone(), &progress).unwrap();
        let outcome = simulate(&index, budget, workers, policy, &mut jobs, &progress).unwrap();
        assert!(outcome == expected && jobs == expected_jobs, "{outcome:?}, {expected:?}");

        assert_eq!(simulate(&index, budget, workers, policy, &mut (), &progress).unwrap(), expected);

        let work = n - 1 + policy.restart_cost * outcome.restarts;
        assert_eq!(u128::from(workers * outcome.makespan), u128::from(work) + outcome.idle);
        if policy.scaling.is_none() && policy.mplrs.is_none() {
            assert_eq!(tree.restarts(&[budget], policy.rule).unwrap(), [outcome.restarts]);
        }

        let trace = run(&tree, budget, workers, policy, Detail::Trace).trace;
        assert!(trace.len() <= 2048 && trace[trace.len() - 1].time_end == outcome.makespan);
        assert_eq!(trace.iter().map(|row| row.list_max).max(), Some(outcome.peak_list));
        for row in &trace {
            // The rounds within the interval, and the one that lasts into it.
            let from = lengths.partition_point(|&(time, _)| time < row.time);
            let carried = usize::from(lengths.get(from).is_none_or(|&(time, _)| time > row.time));
            let within = lengths[from - carried..]
                .iter()
                .take_while(|&&(time, _)| time < row.time_end.max(row.time + 1));
            let least = within.map(|&(_, length)| length).min().unwrap();
            assert!(row.list_min == least || (row.time_end == outcome.makespan && row.list_min == 0));
        }
    }
}

#[test]
fn evicted_chunks_come_back_the_same() {
    let tree = Sampler::new(&law("harmonic:10"), 400_000, 1).unwrap().with_chunk_len(40).tree(0).unwrap();
    let restarts = tree.restarts(&[30], Rule::Paper).unwrap()[0];
    for (workers, order) in [(1, Order::Stack), (1_000_000, Order::Stack), (7, Order::Queue)] {
        assert_eq!(
            run(&tree, 30, workers, Policy { order, ..Policy::new(3) }, Detail::None).row.restarts,
            restarts
        );
    }
}

/// The "Total number of jobs" of mplrs 7.1, with options under which the list's length cannot matter.
#[test]
fn restarts_equal_the_jobs_of_the_real_mplrs() {
    for (at, (name, columns)) in [("cyclic", 7), ("permutahedron6", 6)].into_iter().enumerate() {
        let path = format!("{}/tests/data/{name}.lrs.gz", env!("CARGO_MANIFEST_DIR"));
        let file = crate::formats::Reader::new().read_path(path).unwrap();
        assert_eq!(file.restart_cost, Some(columns));
        for (maxc, id, maxd, lmin, jobs) in [
            (50, None, None, None, [19, 34]),
            (20, Some(0), None, None, [34, 71]),
            (200, Some(4), None, None, [15, 40]),
            (30, None, Some(3), Some(100_000), [150, 160]),
            (10, Some(1000), None, None, [63, 96]),
        ] {
            let options =
                PolicyOptions { model: Model::Mplrs, scale: Some(1), id, maxd, lmin, ..Default::default() };
            for workers in [1, 5] {
                let row =
                    run(&file.trees[0], maxc, workers, options.policy(columns).unwrap(), Detail::None).row;
                assert_eq!(row.restarts, jobs[at], "{name} {options:?}");
            }
        }
    }
}

/// Beyond these limits the clock could overflow, or there would be nobody to do the jobs.
#[test]
fn a_schedule_is_taken_up_to_each_limit_and_refused_beyond_it() {
    use limits::{MAX_RESTART_COST, MAX_SCHEDULED_SIZE, MAX_WORKERS};
    let schedule = |size: u64, workers: &[u64], policy: Policy| {
        Schedule::new(Trees::sampled(&[law("poisson")], &[size], 1, 0..1).unwrap(), &[5], workers, policy)
    };
    assert!(schedule(MAX_SCHEDULED_SIZE, &[1, MAX_WORKERS], Policy::new(MAX_RESTART_COST)).is_ok());
    let mplrs = PolicyOptions { model: Model::Mplrs, ..Default::default() }.policy(1).unwrap();
    for (size, workers, policy, cause) in [
        (MAX_SCHEDULED_SIZE + 1, &[4][..], Policy::new(1), "the size of a scheduled tree can be at most"),
        (9, &[4, MAX_WORKERS + 1], Policy::new(1), "the number of workers can be at most"),
        (9, &[4, 0], Policy::new(1), "the number of workers must be at least 1"),
        (9, &[], Policy::new(1), "at least one number of workers"),
        (9, &[4], Policy::new(MAX_RESTART_COST + 1), "the restart cost can be at most"),
        (9, &[4], Policy { order: Order::Queue, ..mplrs }, "mplrs keeps a stack"),
    ] {
        let refusal = schedule(size, workers, policy).map(drop).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

/// With whole multiples of a node's time, nothing is rounded. So each job's length follows from its place in
/// the order.
#[test]
fn timed_jobs_take_what_the_model_says() {
    let mut rng = rng(2);
    for _ in 0..300 {
        let tree = random_tree(&mut rng, 2000);
        let (plain, budget) = (Plain::new(&tree.degrees()), log_uniform(&mut rng, 200));
        let [job, master, latency, square] = [20, 5, 5, 2].map(|most| rng.random_range(0..most));
        let (charge, held) =
            (if rng.random() { Charge::Child } else { Charge::Call }, log_uniform(&mut rng, 300));
        let timing = Timing {
            charge,
            job: job as f64,
            master: master as f64,
            latency: latency as f64,
            square: square as f64,
            held: held as f64,
            ..Timing::new(1.0)
        };
        let policy = Policy { timing: Some(timing), ..Policy::new(0) };
        let run = run(&tree, budget, log_uniform(&mut rng, 30), policy, Detail::Jobs);
        let mut master_is_free = 0;
        for row in &run.jobs {
            let children = plain.bdfs(row.node as usize, budget).len() as u64;
            let calls = children - row.returned + u64::from(row.node > 0);
            let mut end = row.time;
            if row.node > 0 {
                master_is_free = row.time.max(master_is_free) + master;
                end = master_is_free + latency + job;
            }
            end += if charge == Charge::Child { children } else { calls }
                + square * children * children.min(held);
            assert_eq!(row.time_end, end, "{timing:?}");
        }
        assert_eq!(run.row.seconds, run.jobs.iter().map(|row| row.time_end as f64).reduce(f64::max));
    }
}

#[test]
fn every_job_knows_its_size_and_its_place_in_the_tree_of_jobs() {
    let tree = Sampler::new(&law("geometric"), 3000, 1).unwrap().tree(0).unwrap();
    let (jobs, plain) = (run(&tree, 9, 3, Policy::new(2), Detail::Jobs).jobs, Plain::new(&tree.degrees()));
    assert_eq!(
        (jobs[0].parent, jobs[0].depth, jobs.iter().map(|job| job.size).sum::<u64>()),
        (None, 0, 3000)
    );
    for job in &jobs[1..] {
        let parent = &jobs[job.parent.unwrap() as usize];
        assert!(plain.returned(parent.node as usize, 9, Rule::Paper).contains(&(job.node as usize)));
        assert_eq!(job.depth, parent.depth + 1);
    }
}
