//! Job programs under `search`, beside the same programs by themselves.

use std::cell::Cell;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use gwalk::oracle::{self, Program, Search, Task};

use crate::uts::TREES;

const ROUNDS: usize = 2;

/// The split that GNU parallel gets is at this depth.
const SPLIT: usize = 2;

/// This process becomes a job program. It may `sleep` for so many milliseconds at one node in a hundred.
pub fn serve(name: &str, sleep: Option<u64>) {
    let tree = TREES.into_iter().find(|tree| tree.name == name).expect("a UTS tree");
    let calls = Cell::new(0_u64);
    let children = |node: &_, _: &mut _| {
        if let Some(sleep) = sleep.filter(|_| calls.replace(calls.get() + 1) % 100 == 99) {
            std::thread::sleep(Duration::from_millis(sleep));
        }
        tree.children(node)
    };
    oracle::serve(tree.root(), children).expect("the pipes work");
}

/// The seconds that a `command` takes for these `requests`, unless it fails.
fn fed(command: &[&str], requests: &str) -> Option<f64> {
    let started = Instant::now();
    let mut process = Command::new(command[0])
        .args(&command[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .ok()?;
    let written = process.stdin.take()?.write_all(requests.as_bytes());
    (process.wait().ok()?.success() && written.is_ok()).then(|| started.elapsed().as_secs_f64())
}

/// With its start and its checks. None lets the budget tune itself.
fn searched(command: &[&str], budget: Option<u64>, workers: u64, has_checkpoint: bool) -> (f64, u64) {
    let (started, directory) = (Instant::now(), tempfile::tempdir().expect("a directory"));
    let search = Search::new(budget.unwrap_or(1), workers).expect("settings");
    let search = if budget.is_none() { search.tuned() } else { search };
    let mut task = Task::default();
    task.tells_time_left = budget.is_none();
    task.checkpoint = has_checkpoint.then(|| directory.path().into());
    let program = Program::new(command).expect("a name");
    let row = search.run_task(&program, &task, None, &Default::default()).expect("a search").row;
    (started.elapsed().as_secs_f64(), row.restarts)
}

fn compare(name: &str, command: &[&str]) {
    let ours = |budget, workers, has_checkpoint| searched(command, budget, workers, has_checkpoint).0;
    let mut best = [f64::INFINITY; 6];
    for _ in 0..ROUNDS {
        let alone = fed(command, "1000000000000\t\n").expect("it runs");
        let [one, two, kept] =
            [(1, false), (2, false), (2, true)].map(|(workers, is_kept)| ours(None, workers, is_kept));
        let times = [alone, one, two, kept, ours(Some(100_000), 2, false), ours(Some(3_000_000), 2, false)];
        best = std::array::from_fn(|at| best[at].min(times[at]));
    }
    let [alone, one, two, kept, small, large] = best;
    let ratios =
        [one / alone, alone / two, kept / two, two / small.min(large)].map(|ratio| format!("{ratio:.2}"));
    println!("| {name} | {alone:.2} | {} |", ratios.join(" | "));
}

/// `queens` is the source of a job program in C, by default examples/queens.c.
pub fn all(queens: Option<&str>) {
    let (directory, this) =
        (tempfile::tempdir().expect("a directory"), std::env::current_exe().expect("a path"));
    let [built, this] = [directory.path().join("queens"), this].map(|path| path.display().to_string());
    fed(&["cc", "-O2", "-I", "include", "-o", &built, queens.unwrap_or("examples/queens.c")], "")
        .expect("cc compiles it");

    println!(
        "| program | its seconds alone | 1 worker over that | speed-up of 2 | with a checkpoint | tuned over fixed |"
    );
    compare("16 queens", &[&built, "16"]);
    for name in ["T3", "T3L"] {
        compare(name, &[&this, "--bench", "serve", name]);
    }
    let (seconds, jobs) = searched(&[&built, "12"], Some(3), 2, false);
    println!("{:.0} jobs a second", jobs as f64 / seconds);

    let tree = TREES[3];
    let level = (0..SPLIT)
        .fold(vec![tree.root()], |level, _| level.iter().flat_map(|node| tree.children(node)).collect());
    let requests = String::from_iter(level.iter().map(|node| format!("1000000000000\t{node}\n")));
    match fed(
        &["parallel", "--will-cite", "-j2", "--pipe", "-N10", &this, "--bench", "serve", tree.name],
        &requests,
    ) {
        Some(seconds) => {
            println!("{} split at the depth {SPLIT} under GNU parallel: {seconds:.2} s", tree.name)
        }
        None => println!("GNU parallel is not installed"),
    }
}
