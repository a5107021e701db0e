//! The figures of docs/performance.md. `cargo bench -- SECTION` runs one of `laws`, `cliffs`, `memory`,
//! `uts`, `jobs`, `ranks`, `probes` and `clock`, and `cargo bench -- compare OLD [NEW [FILTER]]` sets two binaries
//! side by side.
//!
//! Cases that are compared take turns, and each keeps its best time, so that a noisy machine slows them
//! alike.

mod clock;
mod compare;
mod jobs;
#[allow(dead_code, unused_imports)] // only the generator is used
#[path = "../../src/kernel/mod.rs"]
mod kernel;
mod probes;
mod ranks;
mod search;
mod textbook;
mod uts;

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;

use gwalk::study::{Sweep, Trees};
use gwalk::{Law, Rule, Sampler, Simd, Tree};

const PAPER: [u64; 5] = [50, 500, 5000, 50_000, 500_000];
const LAWS: [&str; 4] = ["motzkin", "poisson", "harmonic:10", "harmonic:40"];
const N: u64 = 1_000_000_000;
const TEXTBOOK_N: u64 = 200_000_000;
const ROUNDS: usize = 7;

/// Runs once, and gives its nanoseconds a node.
type Case<'a> = Box<dyn Fn() -> f64 + 'a>;

fn timed<T>(nodes: u64, work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64() * 1e9 / nodes as f64
}

fn on_threads<'a, T: Send>(threads: usize, nodes: u64, work: impl Fn() -> T + Sync + 'a) -> Case<'a> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start");
    Box::new(move || timed(nodes, || pool.install(&work)))
}

fn best(cases: &[Case], rounds: usize) -> Vec<f64> {
    (0..rounds).fold(vec![f64::MAX; cases.len()], |best, _| {
        best.iter().zip(cases).map(|(best, case)| best.min(case())).collect()
    })
}

fn law(name: &str) -> Law {
    name.parse().expect("a named law")
}

fn tree(name: &str, n: u64, simd: Simd) -> Tree {
    Sampler::new(&law(name), n, 1).and_then(|sampler| sampler.with_simd(simd).tree(0)).expect("a tree")
}

/// All that `gwalk sweep` does but print, on two threads.
fn sweep<'a>(name: &'a str, n: u64, replicates: u64, budgets: &'a [u64]) -> Case<'a> {
    let run = move || {
        Sweep::new(Trees::sampled(&[law(name)], &[n], 1, 0..replicates)?, budgets)?.for_each(|_| Ok(()))
    };
    on_threads(2, n * replicates, move || run().expect("a sweep"))
}

fn laws() {
    let levels = Simd::available();
    let fastest = levels[levels.len() - 1];
    let small = textbook::sample(&tree("harmonic:10", 1_000_000, fastest));
    let stored =
        Tree::from_degrees(small.iter().map(|&degree| degree.into())).expect("the textbook makes a tree");
    assert_eq!(
        stored.restarts(&PAPER, Rule::Paper).expect("restarts"),
        PAPER.map(|budget| textbook::restarts(&small, budget))
    );

    let heads: Vec<String> = levels.iter().map(|level| format!("{0} × 1 | {0} × 2", level.name())).collect();
    println!("| ns a node | textbook | {} | speed-up | 2 threads | next level |", heads.join(" | "));
    for name in LAWS {
        let like = tree(name, TEXTBOOK_N, fastest);
        let plain = on_threads(1, TEXTBOOK_N, || {
            let degrees = textbook::sample(&like);
            PAPER.map(|budget| textbook::restarts(&degrees, black_box(budget)))
        });
        let case = |level, threads| {
            on_threads(threads, N, move || tree(name, N, level).restarts(&PAPER, Rule::Paper))
        };
        let cases: Vec<Case> = levels.iter().flat_map(|&level| [case(level, 1), case(level, 2)]).collect();
        let (plain, times) = (best(&[plain], 2)[0], best(&cases, ROUNDS));
        let from_end = |back: usize| times[times.len().saturating_sub(back)];
        let (cells, top) =
            (Vec::from_iter(times.iter().map(|time| format!("{time:.3}"))).join(" | "), from_end(1));
        println!(
            "| `{name}` | {plain:.1} | {cells} | {:.0} | {:.2} | {:.2} |",
            plain / top,
            from_end(2) / top,
            from_end(3) / top
        );
    }

    let bytes = |level: kernel::Simd| {
        on_threads(1, 1 << 30, move || {
            let (mut rng, mut rows) = (kernel::Xoshiro([[1; 64], [2; 64], [3; 64], [4; 64]]), [[0; 64]; 256]);
            (0..1 << 16)
                .for_each(|_| level.run(kernel::RandomRows { rng: &mut rng, rows: black_box(&mut rows) }));
        })
    };
    let times = best(&Vec::from_iter(kernel::Simd::available().into_iter().map(bytes)), ROUNDS);
    println!(
        "| a random byte alone | |{} | | |",
        times.iter().map(|time| format!(" {time:.3} | |")).collect::<String>()
    );
}

fn cliffs() {
    let forty: Vec<u64> = (0..40).map(|i| 10f64.powf(6.0 * f64::from(i) / 39.0).round() as u64).collect();
    println!("| cost over one tree at five budgets | 40 budgets | replicates of n = 10⁴ |");
    for name in LAWS {
        let times = best(
            &[sweep(name, N, 1, &PAPER), sweep(name, N, 1, &forty), sweep(name, 10_000, N / 10_000, &PAPER)],
            ROUNDS,
        );
        println!("| `{name}` | {:.1} | {:.1} |", times[1] / times[0], times[2] / times[0]);
    }
    let times = best(&["harmonic:10", "harmonic:1000"].map(|name| sweep(name, 4 * N, 1, &PAPER)), ROUNDS);
    println!("harmonic:1000 over harmonic:10, at n = 4e9: {:.2}", times[1] / times[0]);
}

/// Runs in a process of its own, so that the peak is not the textbook's.
fn memory() {
    let budgets = [&PAPER[..], &[100_000_000]].concat();
    for n in [2 * N, 20 * N] {
        let time = best(&[sweep("harmonic:10", n, 1, &budgets)], 3)[0];
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).map_or("unknown", str::trim);
        println!("n = {n:e} with b = 1e8 too: {time:.3} ns a node, peak memory {peak}");
    }
}

fn main() {
    // `cargo test --benches` passes no `--bench`, and should not take minutes.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let words: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let word = |at: usize| words.get(at).map(String::as_str);
    match word(0) {
        Some("compare") => match word(1) {
            Some(old) => {
                compare::compare([old, word(2).unwrap_or(env!("CARGO_BIN_EXE_gwalk"))], word(3).unwrap_or(""))
            }
            None => eprintln!(
                "give the old binary; then, if you like, the new one and a part of the commands to run"
            ),
        },
        Some("laws") => laws(),
        Some("cliffs") => cliffs(),
        Some("memory") => memory(),
        Some("uts") => search::uts(),
        Some("rayon") => search::by_rayon(word(1).unwrap_or("T1")),
        Some("jobs") => jobs::all(word(1)),
        Some("ranks") => ranks::all(),
        Some("serve") => jobs::serve(word(1).unwrap_or("T1"), word(2).and_then(|ms| ms.parse().ok())),
        Some("probes") => probes::accuracy().expect("the probes run"),
        Some("clock") => clock::compare().expect("the searches run"),
        Some(other) => {
            eprintln!(
                "there is no section {other}; choose laws, cliffs, memory, uts, jobs, ranks, probes, clock or compare"
            )
        }
        None => {
            for section in ["laws", "cliffs", "memory", "uts", "jobs", "ranks", "probes", "clock"] {
                let status = std::env::current_exe()
                    .and_then(|exe| Command::new(exe).args(["--bench", section]).status());
                assert!(status.expect("the benchmark starts").success());
                println!();
            }
        }
    }
}
