//! `search` with results and checkpoints, under both protocols.
#![cfg(unix)]

use std::process::Stdio;
use std::time::Duration;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::{Place, column, fixture, parse_csv, text};

const LINES: &str = include_str!("../data/words-lines.sh");
const JOBS: &str = include_str!("../data/words-jobs.sh");

fn with_scripts() -> Place {
    let place = Place::new();
    place.write("lines", LINES);
    place.write("jobs", JOBS);
    place
}

/// By the definition, and sorted.
fn words(length: usize) -> Vec<String> {
    let word = |bits| format!("{bits:0length$b}").replace('0', "a").replace('1', "b");
    (0..1u32 << length).filter(|bits| bits & bits >> 1 == 0).map(word).collect()
}

fn size(length: usize) -> String {
    (1 + (1..=length).map(|length| words(length).len()).sum::<usize>()).to_string()
}

fn sorted(bytes: &[u8]) -> Vec<String> {
    let mut lines = Vec::from_iter(text(bytes).lines().map(String::from));
    lines.sort();
    lines
}

#[test]
fn both_protocols_find_one_tree_and_each_result_once() {
    let place = with_scripts();
    let [lines, jobs] = ["lines", "jobs"]
        .map(|script| place.rows_before("search -b 1,2,7,50,1e4 --workers 3", &format!("sh {script} 9")));
    for name in ["n", "height", "leaves", "restarts", "results", "finished"] {
        assert_eq!(column(&lines, name), column(&jobs, name));
    }
    assert_eq!(jobs[0]["n"], size(9));
    for (script, first_counts) in [("lines", "0,1\n1,2\n2,3\n"), ("jobs", "letters,4524\n")] {
        place.run(&format!("search --results found --counts counts.csv -- sh {script} 12"));
        assert_eq!(sorted(&place.read("found")), words(12));
        assert!(
            text(&place.read("counts.csv"))
                .replace('"', "")
                .starts_with(&format!("name,count\n{first_counts}"))
        );

        let (out, row) = place
            .ends(0, &format!("search -q --results - --stop-after 5 -b 40 --format csv -- sh {script} 12"));
        let row = &parse_csv(&row)[0];
        assert_eq!((out.lines().count(), &*row["results"], &*row["finished"]), (5, "5", "false"));
        assert_eq!(
            sorted(place.run(&format!("search --results - --root ab -- sh {script} 4")).as_bytes()),
            ["abaa", "abab"]
        );
    }
    assert_eq!(sorted(place.run("search --results - --report 3 -- sh lines 9").as_bytes()), words(3));
    for (flags, cause) in [
        ("-b 5,9 --results found", "for one search, not 2"),
        ("--policy mplrs", "the job protocol has neither"),
        ("--report all", "names its results itself"),
        ("--results jobs", "named twice"),
        ("--checkpoint run --results run/results", "named twice"),
    ] {
        std::fs::create_dir_all(place.path("run")).unwrap();
        place.refuses(&format!("search {flags} -- sh jobs 5"), cause);
    }
}

#[test]
fn a_wrong_job_program_is_named_with_its_line_and_node() {
    let place = with_scripts();
    for (right, wrong, cause) in [
        ("-ge $budget", "-gt $budget", "at most its budget"),
        ("-ge $budget", "-ge $((budget > 1 ? budget - 1 : 1))", "has used up its budget"),
        ("then printf 'rest", "then [ $2 = 3 ] || printf 'rest", "has other rests"),
        ("$2 $1; return", "${#1} $1; return", "no job has such leaves"),
        ("leaves=0 height=0", "leaves=0 height=0; printf 'count\\tjobs\\t1\\n'", "other results or counts"),
        (
            "    nodes=0",
            "[ x$node = xab ] && echo hello; nodes=0",
            "`hello` as line 1 of its job at the node `ab`",
        ),
        ("$1 $length;", "$1 -1;", "`count NAME K`"),
        ("$1 $length;", "$1 18446744073709551615;", "exceeds 18446744073709551615"),
        ("jobs 1", "jobs 2", "may need a newer one"),
    ] {
        assert!(JOBS.contains(right));
        place.write("wrong", JOBS.replace(right, wrong));
        place.refuses("search -b 3 --results found -- sh wrong 5", cause);
        assert!(!place.path("found").exists());
    }
}

#[test]
fn a_crashed_job_is_done_again_and_a_node_that_always_fails_is_named() {
    let place = with_scripts();
    for (name, script, before, node) in
        [("lines", LINES, "    if [", "$w"), ("jobs", JOBS, "    nodes=$((", "$1")]
    {
        let crashing = |unless: &str| {
            script.replacen(before, &format!("[ x{node} = xbabababa ] && {unless} exit 7\n{before}"), 1)
        };
        place.write("once", crashing(&format!("mkdir crashed-{name} 2> /dev/null &&")));
        place.run("search -b 60 --workers 2 --retries 1 --results found -- sh once 10");
        assert_eq!(sorted(&place.read("found")), words(10));
        assert!(place.path(&format!("crashed-{name}")).exists());
        place.write("always", crashing(""));
        let error = place.ends(2, "search -b 600 --retries 2 -- sh always 10").1;
        assert!(error.lines().last().unwrap().contains("the node `babababa`"), "{error}");
    }
}

/// Each round kills one search until it ends by itself. Now and then a file is torn too.
#[test]
fn hundreds_of_kills_lose_and_repeat_nothing() {
    let (mut rng, mut kills, mut resumed) = (Pcg64::seed_from_u64(1), 0, 0);
    for (script, rule) in [("jobs", "paper"), ("lines", "paper"), ("lines", "mplrs")].into_iter().cycle() {
        let place = with_scripts();
        for patience in 0.. {
            let (budget, workers) =
                (["-b 3 ", "-b 200 ", ""][rng.random_range(0..3)], rng.random_range(1..4));
            let flags = "--checkpoint run --results found --counts counts.csv --out row.csv";
            let mut command = place.command(&format!(
                "search -q {budget}--workers {workers} --rule {rule} {flags} -- sh {script} 18"
            ));
            resumed += u32::from(place.path("run/state-1").exists());
            let mut search = command.stderr(Stdio::null()).spawn().unwrap();
            std::thread::sleep(Duration::from_millis(rng.random_range(0..70 + 4 * patience)));
            search.kill().unwrap();
            if let Some(code) = search.wait().unwrap().code() {
                assert_eq!(code, 0);
                break;
            }
            kills += 1;
            let torn = place.path(["run/state-0", "run/state-1", "run/results"][rng.random_range(0..3)]);
            if let Ok(mut bytes) = std::fs::read(&torn)
                && rng.random_ratio(1, 8)
            {
                bytes.resize(rng.random_range(0..bytes.len() + 99), b'a');
                std::fs::write(torn, bytes).unwrap();
            }
        }
        assert!(sorted(&place.read("found")) == words(18));
        assert_eq!(parse_csv(&text(&place.read("row.csv")))[0]["n"], size(18));
        let last = parse_csv(&text(&place.read("counts.csv"))).pop().unwrap();
        assert_eq!(last["count"], (words(18).len() * if script == "jobs" { 18 } else { 1 }).to_string());
        if kills >= 200 && rule == "mplrs" {
            break;
        }
    }
    assert!(resumed > 50, "{resumed}");
}

#[test]
fn a_full_disk_and_a_time_limit_lose_nothing() {
    let place = with_scripts();
    let search = "search -b 9 --checkpoint run --results found";
    let mut limited = std::process::Command::new("sh");
    limited.args([
        "-c",
        &format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {search} -- sh jobs 18"),
        env!("CARGO_BIN_EXE_gwalk"),
    ]);
    assert_eq!(limited.current_dir(place.path("")).output().unwrap().status.code(), Some(1));
    assert!(
        place
            .ends(1, &format!("{search} --time-limit 1ms -- sh jobs 18"))
            .1
            .contains("the work so far is saved")
    );
    assert!(!place.path("found").exists());
    // What a stop leaves out stays in the checkpoint.
    place.run(&format!("{search} --stop-after 4000 -- sh jobs 18"));
    assert_eq!(sorted(&place.read("found")).len(), 4000);
    let row = &place.rows_before(search, "sh jobs 18")[0];
    assert!(sorted(&place.read("found")) == words(18));
    assert_eq!(row["restarts"], place.rows_before("search -b 9", "sh jobs 18")[0]["restarts"]);
}

#[test]
fn a_stored_checkpoint_goes_on_and_no_other_search_touches_it() {
    let place = with_scripts();
    std::fs::create_dir(place.path("run")).unwrap();
    for (name, content) in place.files(fixture("search-1").to_str().unwrap()) {
        place.write(&format!("run/{name}"), content);
    }
    let stored = place.files("run");
    for (rest, cause) in [
        ("--results found -- sh jobs 9", "another search, of `sh jobs 8`"),
        ("-- sh jobs 8", "with a file of results"),
        ("--results found --root a -- sh jobs 8", "another root"),
    ] {
        place.refuses(&format!("search --checkpoint run {rest}"), cause);
    }
    let held = std::fs::File::open(place.path("run/search.manifest")).unwrap();
    held.lock().unwrap();
    place.refuses("search --checkpoint run --results found -- sh jobs 8", "is in use");
    held.unlock().unwrap();
    place.refuses("search --checkpoint . -- sh jobs 8", "no search's checkpoint");
    assert!(place.files("run") == stored);

    let (_, said) = place.ends(0, "search --checkpoint run --results found -- sh jobs 8");
    assert!(said.contains("letters: 440") && !said.contains("starts again"), "{said}");
    assert_eq!(sorted(&place.read("found")), words(8));
}

#[test]
fn a_probe_estimates_the_counts_and_times_jobs() {
    let place = with_scripts();
    place.run("probe --keep 20 --seed 1 --counts counts.csv --sketch sketch -- sh jobs 25");
    let counts = parse_csv(&text(&place.read("counts.csv")));
    assert_eq!(column(&counts, "name"), ["(results)", "letters"]);
    approx::assert_relative_eq!(counts[0]["count"].parse::<f64>().unwrap(), 196_418.0, max_relative = 0.05);
    assert!(!place.rows("advise --tree sketch --workers 4")[0]["seconds"].is_empty());
}

#[test]
fn the_c_header_makes_a_job_program() {
    let (place, root) = (Place::new(), env!("CARGO_MANIFEST_DIR"));
    let mut compiler = std::process::Command::new("cc");
    compiler
        .args(["-Wall", "-Wextra", "-Werror", "-I", "include", "examples/queens.c", "-o"])
        .arg(place.path("queens"));
    assert!(compiler.current_dir(root).status().unwrap().success());
    let row = &place.rows_before("search -b 50 --counts counts.csv", "./queens 9")[0];
    assert_eq!(["n", "leaves", "restarts"].map(|name| &*row[name]), ["8394", "2936", "378"]);
    assert_eq!(parse_csv(&text(&place.read("counts.csv")))[0]["count"], "352");
}

#[test]
#[cfg(not(feature = "mpi"))]
fn without_mpi_one_of_several_ranks_refuses_to_search() {
    let place = with_scripts();
    let launchers = [
        [("OMPI_COMM_WORLD_RANK", "1"), ("OMPI_COMM_WORLD_SIZE", "3")],
        [("PMI_RANK", "0"), ("PMI_SIZE", "3")],
        [("SLURM_PROCID", "2"), ("SLURM_STEP_NUM_TASKS", "3")],
    ];
    for variables in launchers {
        let run = |words| place.command(words).envs(variables).output().unwrap();
        let refused = run("search --results found -- sh jobs 5");
        assert_eq!(refused.status.code(), Some(2));
        assert!(text(&refused.stderr).contains("--features mpi") && !place.path("found").exists());
        assert_eq!(sorted(&run("search --alone --results - -- sh jobs 5").stdout), words(5));
    }
}
