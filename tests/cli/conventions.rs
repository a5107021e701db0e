//! What holds for every command.

use std::io::Read;
use std::process::Stdio;

use crate::{Place, column, parse_csv, text};

#[test]
fn bad_arguments_exit_2_with_their_cause_and_leave_no_file() {
    let place = Place::new();
    place.write("broken", "2\n1\n0\n");
    let before = place.files(".");
    let crew = "--law catalan -n 99 -b 5 --restart-cost 1 --workers";
    for (words, cause) in [
        ("sweep --law catalun -n 9 -b 5", "catalan"),
        ("sweep --law pmf:0,1,1 -n 9 -b 5", "leaves"),
        ("sweep --law pmf:1,1 -n 9 -b 5", "paths"),
        ("sweep --law pmf:1,-1,2 -n 9 -b 5", "-1"),
        ("sweep --law pmf:1,nan,2 -n 9 -b 5", "nan"),
        ("sweep --law harmonic:1e9 -n 9 -b 5", "16384"),
        ("sweep --law catalan -n 0 -b 5", "at least 1"),
        ("sweep --law catalan -n -5 -b 5", "negative"),
        ("sweep --law catalan -n 1e16 -b 5", "at most"),
        ("sweep --law catalan -n 2.5 -b 5", "whole"),
        ("sweep --law catalan -n 9 -b 500,000", "thousands"),
        ("sweep --law catalan -n 9 -b 0", "at least 1"),
        ("sweep --law catalan -n 9 -b 5 --replicates 0", "at least 1"),
        ("sweep --law catalan -n 9 -b 5 --replicate 18446744073709551615", "numbered"),
        ("sweep --law catalan -n 9 -b 5 --threads 0", "threads must be from 1"),
        ("sweep --law catalan -b 5", "--size"),
        ("sweep --law catalan -n 9 -b 5 --stream 2", "only stream 1"),
        ("sweep --law catalan -n 1e15 -b 5 --plot figure.jpg", ".svg"),
        ("sweep --law catalan -n 1e15 -b 5 --plot nowhere/figure.svg", "cannot be written"),
        ("sweep --law catalan -n 1e15 -b 5 --plot f.svg --width 3mm", "40 to 400 mm"),
        ("sweep --law catalan -n 9 -b 5 --replicates 1e9 --plot f.svg", "--summary"),
        ("sweep --law catalan -n 9 -b 5 --checkpoint c --shard 0/2", "--seed"),
        ("sweep --law catalan -n 9 -b 5 --checkpoint c --seed 1 --shard 2/2", "from 0"),
        ("sweep --tree missing -b 5", "missing: cannot be read"),
        ("sweep --tree broken --tree-format degrees -b 5", "broken: line 3"),
        ("theory --law catalan -b 1e12 --method dp", "contour"),
        ("sizes --law catalan --max 1e9", "at most"),
        ("validate excursion --law catalan --level 2", "level"),
        ("sample --law catalan -n 9 --as lrs", "only read"),
        ("sample --law catalan -n 9 --as edges --replicates 2", "one tree"),
        (&format!("schedule {crew} 2e6"), "at most"),
        (&format!("schedule {crew} 2 --scale 2 --low 3 --high 1"), "low"),
        (&format!("schedule {crew} 2 --trace rows.csv"), "two results"),
        ("validate lemma1 --law catalan --stream 2", "only stream 1"),
        ("sweep --law catalan -n 1e14..1e15:99 -b 5 --plot f.svg", "70 series"),
        (
            "schedule --law catalan -n 1e11 -b 5,9 --workers 100..1e4:99 --restart-cost 1 --plot f.svg",
            "70 series",
        ),
        ("walk --law catalan -n 1e15 --points 6e5 --plot f.svg", "at most 500000"),
        ("merge nowhere", "no checkpoint"),
    ] {
        place.refuses(&format!("{words} --out rows.csv"), cause);
    }
    assert_eq!(place.files("."), before);
}

#[test]
fn rows_do_not_depend_on_threads_or_the_vector_level() {
    let place = Place::new();
    let sweep = "sweep --law harmonic:10 --law poisson -n 100,3e6 -b 1..1e6:7 --replicates 3 --seed 5";
    let plain = place.run(sweep);
    for (threads, level) in [(1, "scalar"), (3, "avx2"), (8, "avx512")] {
        let run =
            place.command(&format!("{sweep} --threads {threads}")).env("GWALK_SIMD", level).output().unwrap();
        assert_eq!(text(&run.stdout), plain);
    }
    let version = place.command("--version").env("GWALK_SIMD", "scalar").output().unwrap();
    assert_eq!(text(&version.stdout), concat!("gwalk ", env!("CARGO_PKG_VERSION"), " (scalar)\n"));
    assert_eq!(place.command(sweep).env("GWALK_SIMD", "sse9").output().unwrap().status.code(), Some(2));
}

#[test]
fn csv_and_json_hold_the_same_values_and_no_nan() {
    let place = Place::new();
    let sweep = "sweep --law pmf:1,2,1 -n 1e4 -b 1,50 --seed 1 --stream 1";
    assert!(place.run(&format!("{sweep} --out rows.json")).is_empty());
    let objects: Vec<serde_json::Map<_, _>> = serde_json::from_slice(&place.read("rows.json")).unwrap();
    let rows = place.rows(sweep);
    assert_eq!((objects.len(), rows[0]["z"].as_str(), rows[0]["law"].as_str()), (2, "", "pmf:1,2,1"));
    for (object, row) in objects.iter().zip(&rows) {
        assert_eq!(object.len(), row.len());
        for (name, value) in object {
            match value.as_f64() {
                Some(number) => assert_eq!(row[name].parse(), Ok(number)),
                None => assert_eq!(row[name], value.as_str().unwrap_or_default()),
            }
        }
    }
}

#[test]
fn notices_say_what_was_chosen() {
    let (place, sweep) = (Place::new(), "sweep --law pmf:7,0,0,1,0,1 -n 8 -b 2 --format csv");
    let (out, notices) = place.ends(0, sweep);
    let rows = parse_csv(&out);
    for notice in ["tilted", "rounded up to 9", "rough guide", &rows[0]["seed"]] {
        assert!(notices.contains(notice), "{notices}");
    }
    assert!(column(&rows, "n") == ["9"] && rows[0]["seed"].parse::<u64>().unwrap() < 1 << 53);
    assert_eq!(place.ends(0, &format!("{sweep} --quiet --seed {}", rows[0]["seed"])), (out, String::new()));
}

#[test]
fn a_range_of_one_value_gets_a_notice() {
    let words = "schedule --tree figure1 -b 10..50 --workers 2,4..32 --restart-cost 1";
    let (_, notices) = Place::new().ends(0, words);
    assert!(notices.contains("10..50:5") && notices.contains("4..32:5"), "{notices}");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let place = Place::new();
    for words in
        ["sample --law catalan -n 1e11 --seed 1", "sweep --law catalan -n 99 -b 5 --replicates 1e9 -q"]
    {
        let mut child = place.command(words).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
        let end = child.wait_with_output().unwrap();
        assert_eq!((end.status.code(), text(&end.stderr)), (Some(0), String::new()));
    }
}

#[test]
fn a_closed_pipe_loses_no_file_and_no_verdict() {
    let trees = "--law catalan -n 300 --seed 1 --replicates 20";
    let crew = "--workers 2 --restart-cost 1";
    for (code, words, file) in [
        (0, "sizes --law catalan --max 10000 --plot f.svg".into(), "f.svg"),
        (0, "sample --law catalan -n 99 --seed 1 --plot f.svg".into(), "f.svg"),
        (0, format!("schedule {trees} {crew} -b 5 --trace f.csv"), "f.csv"),
        (0, format!("schedule {trees} {crew} -b 5 --trace - --out f.csv"), "f.csv"),
        (0, format!("advise {trees} {crew} --curve f.csv"), "f.csv"),
        (1, "validate excursion --law poisson --sigma 1.5 -n 1e3 --seed 1 --checks f.csv".into(), "f.csv"),
        (1, "validate excursion --law poisson --sigma 1.5 -n 1e3 --seed 1".into(), "figure1"),
        (
            0,
            "sweep --law catalan -n 300,1e6 --seed 1 --replicates 20 -b 5 --checkpoint run".into(),
            "figure1",
        ),
    ] {
        let (place, whole) = (Place::new(), Place::new());
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let end = place.command(&words).stdout(writer).output().unwrap();
        assert_eq!(end.status.code(), Some(code), "{words}");
        assert_eq!(text(&end.stderr).contains("FAILS"), code == 1, "{words}");
        let (rows, _) = whole.ends(code, &words);
        assert!(place.read(file) == whole.read(file), "{words}");
        if words.contains("checkpoint") {
            assert_eq!(place.run("merge run"), rows);
        }
    }
}

#[test]
fn a_killed_run_leaves_the_old_file_and_nothing_else() {
    let place = Place::new();
    place.write("rows.csv", "old");
    let before = place.files(".");
    let words = "sweep --law catalan -n 99,1e15 -b 5 --out rows.csv";
    let mut child = place.command(words).stderr(Stdio::piped()).spawn().unwrap();
    // The notice of the seed comes after the file is opened.
    child.stderr.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(place.files("."), before);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_device_exits_1() {
    assert!(Place::new().ends(1, "theory --law catalan -b 5 --out /dev/full").1.contains("No space"));
}

#[test]
fn every_command_has_an_example_and_completions() {
    let place = Place::new();
    let script = place.run("completions bash");
    for name in [
        "sweep",
        "theory",
        "sizes",
        "validate",
        "sample",
        "walk",
        "stats",
        "schedule",
        "advise",
        "search",
        "probe",
        "plot",
        "reproduce",
        "merge",
        "completions",
    ] {
        assert!(
            place.run(&format!("{name} --help")).contains(&format!("  gwalk {name} "))
                && script.contains(name),
            "{name}"
        );
    }
}

#[test]
#[cfg(unix)]
fn output_goes_through_open_files_and_dangling_links() {
    let (place, theory) = (Place::new(), "theory --law catalan -b 10 --format csv");
    let rows = place.run(theory);
    std::os::unix::fs::symlink("later.csv", place.path("link")).unwrap();
    place.run(&format!("{theory} --out link"));
    assert!(place.path("link").is_symlink() && text(&place.read("later.csv")) == rows);
    for (out, number) in [("/dev/stdout", 1), ("/dev/fd/3", 3)] {
        let script =
            format!("(echo a >&{number}; \"$0\" {theory} --out {out}; echo b >&{number}) {number}> log");
        let mut shell = std::process::Command::new("sh");
        shell
            .current_dir(place.path("."))
            .args(["-c", &script, env!("CARGO_BIN_EXE_gwalk")])
            .status()
            .unwrap();
        assert_eq!(text(&place.read("log")), format!("a\n{rows}b\n"));
    }
}

#[test]
fn a_name_of_no_known_format_gets_a_warning() {
    let place = Place::new();
    assert!(place.ends(0, "theory --law catalan -b 10 -q --out rows.cvs").1.contains("rounded text"));
    assert_eq!(place.ends(0, "theory --law catalan -b 10 --out rows.cvs --format csv").1, "");
}

#[test]
#[cfg(unix)]
fn no_result_replaces_an_input_by_any_name() {
    let place = Place::new();
    place.run("sweep --law catalan -n 99 -b 5 --seed 1 --checkpoint run --out rows.csv");
    place.write("oracle", "while read -r node; do echo; done");
    std::os::unix::fs::symlink("figure1", place.path("soft")).unwrap();
    std::os::unix::fs::symlink("new.csv", place.path("dangling")).unwrap();
    std::fs::hard_link(place.path("figure1"), place.path("hard")).unwrap();
    let before = [".", "run"].map(|directory| place.files(directory));
    let crew = "--workers 2 --restart-cost 1";
    for words in [
        "stats --tree figure1 --out figure1".into(),
        "stats --tree soft --out run/../figure1".into(),
        "walk --tree figure1 --out soft".into(),
        "sample --tree hard --out figure1".into(),
        "sweep --tree figure1 -b 5 --plot f.svg --caption figure1".into(),
        format!("advise --tree figure1 {crew} --curve ./figure1"),
        format!("schedule --tree figure1 -b 5 {crew} --trace figure1"),
        "validate lemma1 --law catalan --plot f.svg --font hard --checks figure1".into(),
        "plot rows.csv --out f.svg --caption rows.csv".into(),
        "merge run --out run/sweep.manifest".into(),
        "sweep --law catalan -n 99 -b 5 --checkpoint run --out run/sweep.manifest".into(),
        "probe --sketch oracle -- sh oracle".into(),
        "search -b 5 --workers 1 --trace figure1 -- sh oracle --data=soft".into(),
        "search -b 5 --workers 1 --out figure1 -- sh -c cat<figure1".into(),
        "probe --lrs figure1 --lrs-program ./oracle --out oracle".into(),
    ] {
        place.refuses(&words, "as a result and as an input");
    }
    place.refuses(&format!("advise --tree figure1 {crew} --curve dangling --out new.csv"), "two results");
    let tree = std::fs::File::open(place.path("figure1")).unwrap();
    let redirected = place.command("stats --tree - --out figure1").stdin(tree).output().unwrap();
    assert!(text(&redirected.stderr).contains("(as standard input)"));
    assert_eq!([".", "run"].map(|directory| place.files(directory)), before);
    // A result beside the inputs, or over an older result, is in order.
    for _ in 0..2 {
        place.run("merge run --out run/rows.csv");
    }
}
