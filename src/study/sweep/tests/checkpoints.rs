use std::fs;
use std::path::Path;

use rand::RngExt;

use super::*;
use crate::search::Segmenter;
use crate::study::checkpoint::{Entry, logs};
use crate::study::work::Piece;
use crate::study::{Sweep, Trees};
use crate::table::Table;
use crate::testing::{law, rng};
use crate::walk::LAP;
use crate::{Error, Rule};

fn sweep(seed: u64) -> Sweep {
    let trees = Trees::sampled(&[law("motzkin"), law("full:3")], &[300, 1_500_000], seed, 0..3).unwrap();
    Sweep::new(trees, &[1, 20, 260, 1_000_000]).unwrap().with_rule(Rule::Mplrs)
}

fn merged(directories: &[&Path]) -> Result<Table> {
    let mut all = Vec::new();
    Merge::read(directories)?.for_each(|rows| {
        all.extend_from_slice(rows);
        Ok(())
    })?;
    Ok(Table::of(&all))
}

fn run_shards(sweep: &Sweep, directory: &Path, shards: impl Iterator<Item = u64>, count: u64) {
    let sweep = sweep.clone().with_checkpoint(Checkpoint::new(directory));
    shards.for_each(|index| sweep.run_shard(Shard::new(index, count).unwrap()).unwrap());
}

#[test]
fn any_number_of_shards_merges_to_a_single_run() {
    let plain = Table::of(&sweep(1).rows().unwrap());
    for count in [1, 2, 7, 100] {
        let (even, odd) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        run_shards(&sweep(1), even.path(), (0..count).step_by(2), count);
        // Shard 0 is in both.
        run_shards(&sweep(1), odd.path(), (0..count).filter(|i| i % 2 == 1 || *i == 0), count);
        assert!(merged(&[even.path(), odd.path(), even.path()]).unwrap() == plain, "{count} shards");
    }
}

#[test]
fn shares_are_even() {
    for (size, replicates) in [(1_000_000_000_000_000, 1), (10_000, 1_000_000), (5_000_000_000, 77)] {
        let trees = Trees::sampled(&[law("catalan")], &[size], 1, 0..replicates).unwrap();
        for index in 0..1000 {
            let nodes: u64 =
                Shard::new(index, 1000).unwrap().pieces(&trees).iter().map(|p| p.nodes(&trees)).sum();
            approx::assert_relative_eq!(
                nodes as f64,
                (size * replicates) as f64 / 1000.0,
                max_relative = 1e-3
            );
        }
    }
}

#[test]
fn merge_names_missing_shards_and_refuses_a_mix() {
    let (ours, theirs) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    run_shards(&sweep(1), ours.path(), [0, 4].into_iter(), 6);
    run_shards(&sweep(2), theirs.path(), 0..1, 6);
    let missing = merged(&[ours.path()]).unwrap_err();
    assert_eq!(
        (&*missing.cause(), missing.cure()),
        ("unfinished shards of 6: 1-3,5", Some(crate::Cure::FinishShards))
    );
    assert_eq!(
        Merge::unfinished(&[ours.path()]).unwrap(),
        [1, 2, 3, 5].map(|index| Shard::new(index, 6).unwrap())
    );
    assert!(merged(&[ours.path(), theirs.path()]).unwrap_err().to_string().contains("differs in its seed"));

    let stray = &logs(theirs.path(), "").unwrap()[0];
    fs::copy(stray, ours.path().join(stray.file_name().unwrap())).unwrap();
    assert!(merged(&[ours.path()]).unwrap_err().to_string().contains("another sweep"));
}

#[test]
fn damaged_logs_are_redone() {
    let (plain, mut rng) = (Table::of(&sweep(1).rows().unwrap()), rng(1));
    for trial in 0..40 {
        let directory = tempfile::tempdir().unwrap();
        let sweep = sweep(1).with_checkpoint(Checkpoint::new(directory.path()));
        sweep.rows().unwrap();
        let log = &logs(directory.path(), "").unwrap()[0];
        let mut bytes = fs::read(log).unwrap();
        let at = rng.random_range(0..bytes.len() - 1);
        // Flipping the low bit of a digit leaves valid JSON, which only the checksum can tell.
        if trial % 2 == 0 {
            bytes.truncate(at)
        } else {
            bytes[at] ^= 1
        }
        fs::write(log, bytes).unwrap();
        assert!(matches!(merged(&[directory.path()]), Err(Error::Checkpoint(_))));
        assert!(Table::of(&sweep.rows().unwrap()) == plain);
        assert!(merged(&[directory.path()]).unwrap() == plain);
    }
}

#[test]
fn a_large_tree_goes_on_from_its_recorded_segments() {
    let (budgets, directory) = ([50, 5_000_000], tempfile::tempdir().unwrap());
    let trees = Trees::sampled(&[law("motzkin")], &[450_000_000], 1, 0..1).unwrap();
    let tree = trees.iter().next().unwrap().unwrap();
    let sweep = Sweep::new(trees, &budgets).unwrap().with_checkpoint(Checkpoint::new(directory.path()));
    let search = Segmenter::new(&tree, &budgets, Rule::Paper);
    let (mut segments, mut chunks) = (search.cut(0..LAP, 1), 0..3000);
    search.run(&mut segments[0], |_| chunks.next().is_some());

    // Seven jobs too many, put in on purpose, show that the record is used and not redone.
    let piece = Piece { group: 0, replicates: 0..1, positions: 0..LAP };
    let mut json = serde_json::to_value(Entry::Running { piece: piece.clone(), segments }).unwrap();
    let jobs = &mut json["running"]["spans"][0]["tracks"][0]["jobs"];
    *jobs = (jobs.as_i64().unwrap() + 7).into();
    let segments: Vec<_> = serde_json::from_value(json["running"]["spans"].take()).unwrap();
    Recorder::open(&Checkpoint::new(directory.path()), &sweep.work, Shard::WHOLE, &sweep.progress)
        .unwrap()
        .record_segments(&piece, &segments)
        .unwrap();

    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let (resumed, plain) =
        (pool.install(|| sweep.rows()).unwrap(), tree.restarts(&budgets, Rule::Paper).unwrap());
    assert_eq!([resumed[0].restarts, resumed[1].restarts], [plain[0] + 7, plain[1]]);
}
