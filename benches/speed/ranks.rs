//! A search on 32 ranks of Open MPI, on loopback, beside one with 32 workers in one process.

use std::process::Command;

const GWALK: &str = env!("CARGO_BIN_EXE_gwalk");
const WORKERS: u32 = 32;
const MPIRUN: &str = "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader \
                      --mca oob_tcp_if_include lo";

/// The last two lines that a shell's `command` prints.
fn shell(command: &str) -> [String; 2] {
    let output = Command::new("sh").args(["-c", command]).output().expect("a shell");
    assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8_lossy(&output.stdout);
    [1, 0].map(|back| text.lines().nth_back(back).expect("two lines").into())
}

fn number(text: &str) -> f64 {
    text.trim().parse().expect("a number")
}

pub fn all() {
    if cfg!(not(feature = "mpi")) {
        return println!("the section ranks needs --features mpi");
    }
    let this = std::env::current_exe().expect("a path").display().to_string();
    let search =
        |flags: &str, tree: &str| format!("{GWALK} search -q {flags} -- {this} --bench serve {tree}");

    println!("| tree | budget | seconds of {WORKERS} workers | of {WORKERS} ranks | speed of the ranks |");
    for (tree, budget) in [("T1", ""), ("T1", "-b 1000"), ("T3", "-b 20000"), ("T3", ""), ("T3", "-b 1000")] {
        let sleeping =
            |workers| search(&format!("--select seconds --workers {workers} {budget}"), &format!("{tree} 5"));
        let commands = [sleeping(WORKERS), format!("{MPIRUN} -np {WORKERS} {}", sleeping(1))];
        let times = [(); 2].map(|()| commands.each_ref().map(|command| number(&shell(command)[1])));
        let [local, ranks] = [0, 1].map(|at| times[0][at].min(times[1][at]));
        println!("| {tree} | {budget} | {local:.2} | {ranks:.2} | {:.2} |", local / ranks);
    }

    // The shell's `times` ends with the user's and the system's time of its children, as 0m1.5s 0m0.2s.
    let jobs_and_seconds = |budget: u32| {
        let rank = search(&format!("--select restarts --workers 1 -b {budget}"), "T3");
        let first = format!("sh -c '{rank} | tail -n 1; times >$0; tail -n 1 $0' $file");
        let [jobs, times] = shell(&format!(
            "file=$(mktemp); {MPIRUN} -np 1 {first} : -np {} {rank} && rm $file",
            WORKERS - 1
        ));
        let times = times.split_whitespace().filter_map(|time| time.strip_suffix('s')?.split_once('m'));
        (number(&jobs), times.map(|(minutes, seconds)| 60.0 * number(minutes) + number(seconds)).sum::<f64>())
    };
    let (many, few) = (jobs_and_seconds(50), jobs_and_seconds(1_000_000));
    let master = 1e6 * (many.1 - few.1) / (many.0 - few.0);
    println!("rank 0 takes {master:.1} µs of the processors for a job");

    println!("| projected workers | budget | efficiency | with a master that takes no time |");
    for (workers, budget) in [(1000, 500), (1000, 5000), (10_000, 500), (10_000, 5000)] {
        let [real, ideal] = [master, 0.0].map(|master| {
            number(
                &shell(&format!(
                    "{GWALK} schedule -q --law bst -n 1e10 --seed 1 -b {budget} --workers {workers} \
                     --node-time 100us --master-time {master:.1}us --select efficiency"
                ))[1],
            )
        });
        println!("| {workers} | {budget} | {real:.2} | {ideal:.2} |");
    }
}
