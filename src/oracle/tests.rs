use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rand::RngExt;

use super::*;
use crate::study::{Model, Order, Policy, PolicyOptions, Run, Schedule, Trees};
use crate::testing::{Plain, log_uniform, random_tree, rng};
use crate::{Cure, Error, Progress, Rule, Tree};

/// A tree whose nodes are their preorder numbers. It fails at one of them, and counts its calls.
pub(crate) struct Served {
    children: Vec<Vec<usize>>,
    fails_at: usize,
    pub calls: AtomicU64,
}

impl Served {
    pub fn new(tree: &Tree) -> Self {
        Self {
            children: Plain::new(&tree.degrees()).children,
            fails_at: usize::MAX,
            calls: AtomicU64::new(0),
        }
    }
}

impl Oracle for Served {
    type Node = usize;
    type Error = usize;

    fn root(&self) -> usize {
        0
    }

    fn children(&self, &node: &usize) -> Result<impl IntoIterator<Item = usize>, usize> {
        self.calls.fetch_add(1, Relaxed);
        if node == self.fails_at { Err(node) } else { Ok(self.children[node].iter().copied()) }
    }
}

/// The row, after checking that each node was asked about once, and folded in once.
fn searched(tree: &Tree, budget: u64, workers: u64, policy: Policy) -> SearchRow {
    let (oracle, degrees) = (Served::new(tree), tree.degrees());
    let visit = |nodes: &mut Vec<_>, &node: &usize, degree: usize| nodes.push((node, degree as u32));
    let search = Search::each(&[budget], &[workers], policy).unwrap()[0].with_trace(budget.is_multiple_of(2));
    let mut found =
        search.fold(&oracle, Vec::new, visit, |a, b| [a, b].concat(), &Progress::default()).unwrap();
    found.value.sort_unstable();
    assert!(found.value.into_iter().eq(degrees.into_iter().enumerate()));
    let row = found.row;
    assert_eq!((row.n, row.leaves, oracle.calls.into_inner()), (tree.size(), tree.leaves(), tree.size()));
    assert!((0.0..=1.0 + 1e-9).contains(&row.busy), "{row:?}");
    assert_eq!(found.trace.is_empty(), !budget.is_multiple_of(2));
    assert!(
        found
            .trace
            .iter()
            .all(|at| at.busy_min <= at.busy_max && at.busy_max <= workers && at.time_end <= row.seconds)
    );
    row
}

fn scheduled(tree: &Tree, budget: u64, workers: u64, policy: Policy) -> u64 {
    let mut restarts = 0;
    let schedule = Schedule::new(Trees::given([tree.clone()]), &[budget], &[workers], policy).unwrap();
    let keep = |run: &Run| {
        restarts = run.row.restarts;
        Ok(())
    };
    schedule.for_each(keep).unwrap();
    restarts
}

#[test]
fn a_fixed_budget_makes_the_restarts_of_a_sweep_at_any_number_of_workers() {
    let mut rng = rng(1);
    for _ in 0..300 {
        let tree = random_tree(&mut rng, 5000);
        let budget = log_uniform(&mut rng, tree.size() + 1);
        let mut policy = Policy::new(0);
        policy.order = if rng.random() { Order::Stack } else { Order::Queue };
        policy.rule = if rng.random() { Rule::Paper } else { Rule::Mplrs };
        let row = searched(&tree, budget, log_uniform(&mut rng, 9), policy);
        assert_eq!([row.restarts], tree.restarts(&[budget], policy.rule).unwrap()[..]);
        let plain = Plain::new(&tree.degrees());
        let levels = std::iter::successors(Some(vec![0]), |level| {
            Some(Vec::from_iter(level.iter().flat_map(|&node| plain.children[node].clone())))
                .filter(|next| !next.is_empty())
        });
        assert_eq!(row.height + 1, levels.count() as u64);
    }
}

/// One worker cannot race, so it meets the very lengths of the list that a schedule does.
#[test]
fn one_worker_follows_each_policy_as_a_schedule_does() {
    let mut rng = rng(2);
    for case in 0..400 {
        let tree = random_tree(&mut rng, 5000);
        let budget = log_uniform(&mut rng, 200);
        let mut options = PolicyOptions { scale: Some(log_uniform(&mut rng, 30)), ..Default::default() };
        if case % 2 == 0 {
            options.model = Model::Mplrs;
            [options.id, options.maxd] = [8, 5].map(|most| Some(rng.random_range(0..most)));
            options.lmin = Some(log_uniform(&mut rng, 20));
        } else {
            (options.low, options.high) = (Some(3.0), Some(rng.random_range(3.0..30.0)));
            options.order = Some(if rng.random() { Order::Stack } else { Order::Queue });
        }
        let policy = options.policy(1).unwrap();
        assert_eq!(
            searched(&tree, budget, 1, policy).restarts,
            scheduled(&tree, budget, 1, policy),
            "{options:?}"
        );
        searched(&tree, budget, 5, policy);
    }
}

#[test]
fn an_error_or_a_panic_stops_all_workers_and_reaches_the_caller() {
    let progress = Progress::default();
    let tree = random_tree(&mut rng(3), 5000);
    for fails_at in [0, tree.size() as usize - 1] {
        let failure = Search::new(5, 4)
            .unwrap()
            .run(&Served { fails_at, ..Served::new(&tree) }, &progress)
            .unwrap_err();
        assert!(matches!(failure, Failure::Oracle(node) if node == fails_at));
    }
    // The other workers would go on for centuries.
    let calls = AtomicU64::new(0);
    let oracle = from_fn(0, |&depth| {
        assert!(calls.fetch_add(1, Relaxed) != 50_000, "the oracle's own words");
        std::iter::repeat_n(depth + 1, if depth < 60 { 2 } else { 0 })
    });
    let panic =
        catch_unwind(AssertUnwindSafe(|| Search::new(100, 4).unwrap().run(&oracle, &progress))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"the oracle's own words"));
}

#[test]
fn a_search_can_be_cancelled_within_a_job() {
    let progress = Progress::default();
    let oracle = from_fn(0, |&depth| {
        if depth == 60 {
            progress.cancel();
        }
        std::iter::repeat_n(depth + 1, if depth < 60 { 2 } else { 0 })
    });
    let failure = Search::new(1 << 49, 3).unwrap().run(&oracle, &progress).unwrap_err();
    assert!(matches!(failure, Failure::Gwalk(Error::Cancelled)));
}

#[test]
fn a_deep_tree_needs_no_stack_and_an_endless_one_meets_the_limit() {
    let progress = Progress::default();
    let comb =
        from_fn(0, |&depth| if (0..1_000_000).contains(&depth) { vec![depth + 1, -1] } else { vec![] });
    let row = Search::new(1 << 40, 2).unwrap().run(&comb, &progress).unwrap().row;
    assert_eq!((row.n, row.height, row.restarts), (2_000_001, 1_000_000, 0));
    for (budget, degree) in [(1, 2), (1 << 40, 2), (10, usize::MAX)] {
        let endless = from_fn((), |()| std::iter::repeat_n((), degree));
        let search = Search::new(budget, 2).unwrap().with_max_pending(20_000);
        assert_eq!(Error::from(search.run(&endless, &progress).unwrap_err()).cure(), Some(Cure::MaxPending));
    }
}
