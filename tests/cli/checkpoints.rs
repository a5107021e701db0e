//! Sweeps that are stopped, shared and merged.

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::{Place, column, fixture, parse_csv, text};

/// Starts `words`, and waits until it has recorded something new in the directory `run`.
#[cfg_attr(not(unix), expect(dead_code))]
fn start(place: &Place, words: &str) -> Child {
    let records =
        || place.files("run").iter().filter(|(name, log)| name.ends_with(".log") && log.len() > 400).count();
    let before = records();
    let mut child = place.command(words).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while records() == before {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it could be stopped");
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

#[test]
#[cfg(unix)]
fn a_sweep_survives_signals_and_keeps_its_drawn_seed() {
    let place = Place::new();
    let sweep = "sweep --law harmonic:10 -n 1e8 -b 50,5e5 --replicates 50 --format csv";
    let resumed = format!("{sweep} --checkpoint run");
    let saved = ["-INT", "-TERM", "-USR1", "-USR2", "-XCPU"].map(|signal| (signal, Some(1)));
    for (signal, code) in [("-KILL", None)].into_iter().chain(saved) {
        let mut child = start(&place, &format!("{resumed} --threads 1"));
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status()
            .unwrap();
        assert_eq!(child.wait().unwrap().code(), code);
    }
    let rows = place.run(&resumed);
    assert_eq!(rows, place.run(&format!("{sweep} --seed {}", parse_csv(&rows)[0]["seed"])));
    assert_eq!(rows, place.run("merge run --format csv"));
}

#[test]
fn two_processes_on_one_share_do_no_harm() {
    let (place, sweep) = (Place::new(), "sweep --law poisson -n 1e5 -b 50 --replicates 2000 --seed 1 -q");
    let spawn =
        |_| place.command(&format!("{sweep} --checkpoint run")).stdout(Stdio::piped()).spawn().unwrap();
    let (children, plain) = ([0, 1].map(spawn), place.run(sweep));
    for child in children {
        assert_eq!(text(&child.wait_with_output().unwrap().stdout), plain);
    }
    assert_eq!(place.run("merge run"), plain);
}

#[test]
fn merge_gives_the_command_for_a_missing_shard() {
    let (place, sweep) = (Place::new(), "sweep --law pmf:3,1,0,2 -n 5e6 -b 9,1e5 --seed 1 --rule mplrs");
    for (task, directory) in [("1", "a"), ("3", "b"), ("3", "a")] {
        let array = [("ID", task), ("MIN", "1"), ("MAX", "3"), ("COUNT", "3")]
            .map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value));
        let mut shard = place.command(&format!("{sweep} --checkpoint {directory} --shard auto"));
        assert!(shard.env_clear().envs(array).output().unwrap().status.success());
    }
    let (_, complaint) = place.ends(2, "merge a b");
    place.run(complaint.lines().last().unwrap().strip_prefix("  gwalk ").unwrap());
    assert_eq!(place.run("merge a b"), place.run(sweep));
    assert_eq!(place.run("merge b a --summary"), place.run(&format!("{sweep} --summary")));

    let before = place.files("a");
    place.refuses("sweep --law catalan -n 9 -b 5 --checkpoint a", "another sweep");
    assert_eq!(place.files("a"), before);
}

/// In the fixture, shard 0 is finished and shard 1 was stopped within a large tree.
#[test]
fn a_version_1_checkpoint_goes_on() {
    let place = Place::new();
    std::fs::create_dir(place.path("run")).unwrap();
    for entry in std::fs::read_dir(fixture("checkpoint-1")).unwrap().map(Result::unwrap) {
        std::fs::copy(entry.path(), place.path("run").join(entry.file_name())).unwrap();
    }
    let sweep = "sweep --law motzkin --law pmf:3,1,0,2 -n 1000,6e8 -b 50,70000 --replicates 2 --seed 1 --checkpoint run";
    place.refuses("merge run", "unfinished shards of 2: 1.");
    let before = place.files("run");
    place.run(&format!("{sweep} --shard 0/2"));
    assert_eq!(place.files("run"), before);
    place.run(&format!("{sweep} --shard 1/2"));
    let (merged, expected) =
        (place.rows("merge run"), parse_csv(&std::fs::read_to_string(fixture("checkpoint-1.csv")).unwrap()));
    for name in ["law", "n", "replicate", "budget", "restarts"] {
        assert_eq!(column(&merged, name), column(&expected, name));
    }
}

#[test]
#[cfg(unix)]
fn a_signal_that_is_ignored_as_by_nohup_stays_so() {
    let place = Place::new();
    let script = "trap '' HUP; \"$0\" sweep --law catalan -n 1e7 -b 50 --replicates 100 --seed 1 --checkpoint run & \
        until [ -d run ]; do sleep 0.01; done; kill -s HUP $!; wait $!";
    let mut shell = std::process::Command::new("sh");
    let ended =
        shell.args(["-c", script, env!("CARGO_BIN_EXE_gwalk")]).current_dir(place.path("")).output().unwrap();
    assert!(ended.status.success() && text(&ended.stdout).lines().count() == 101);
}
