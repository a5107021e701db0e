//! `search` and `probe`, with shell scripts as its oracles.
#![cfg(unix)]

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::{Place, column, parse_csv, text};

/// A node is its height: the root has three children, and the tree 1 + 3 (1 + 2 + 4 + 8 + 16) nodes.
const BINARY: &str = r#"while read -r h; do
    case $h in "") printf '4\t4\t4\n';; 0) echo;; *) printf '%s\t%s\r\n' $((h - 1)) $((h - 1));; esac
done"#;

/// Every process of the script notes its number, and so does a process that it leaves running.
fn with_script(script: &str) -> Place {
    let place = Place::new();
    place.write("oracle", format!("echo $$ >> pids\nsleep 600 2> /dev/null & echo $! >> pids\n{script}\n"));
    place
}

fn assert_none_left(place: &Place) {
    for pid in text(&place.read("pids")).lines() {
        // A killed process is a zombie until whoever inherits it takes notice.
        let is_alive = || {
            let stat = std::fs::read_to_string(format!("/proc/{pid}/stat"));
            stat.is_ok_and(|stat| !stat.contains(") Z "))
        };
        assert!(
            !(0..500).all(|_| is_alive() && (std::thread::sleep(Duration::from_millis(10)), true).1),
            "{pid} lives"
        );
    }
}

#[test]
fn a_program_is_searched_as_its_tree_is_swept() {
    let place = with_script(BINARY);
    let subtree = (0..4).fold("0".to_string(), |below, _| format!("2 {below} {below}"));
    place.write("tree", format!("3 {subtree} {subtree} {subtree}"));
    for rule in ["paper", "mplrs"] {
        let rows = parse_csv(
            &place.run(&format!("search -b 1,5,99 --workers 3 --rule {rule} --format csv -- sh oracle")),
        );
        let swept = place.rows(&format!("sweep --tree tree -b 1,5,99 --rule {rule}"));
        assert_eq!(column(&rows, "restarts"), column(&swept, "restarts"));
        assert_eq!(["n", "height", "leaves"].map(|name| rows[1][name].as_str()), ["94", "5", "48"]);
    }
    assert_eq!(text(&place.read("pids")).lines().count(), 2 * 2 * 3 * 3);
    assert_none_left(&place);

    place.run("search -b 5 --workers 2 --trace trace.csv --plot list.svg -- sh oracle");
    place.run("search -b 5,9 --workers 1,2 --out rows.csv --plot times.svg -- sh oracle");
    assert!(parse_csv(&text(&place.read("trace.csv"))).iter().any(|row| row["busy_max"] != "0"));
    for (table, figure) in [("trace.csv", "list.svg"), ("rows.csv", "times.svg")] {
        place.run(&format!("plot {table} --out again.svg"));
        assert!(place.read(figure) == place.read("again.svg"), "{figure}");
    }
}

#[test]
fn a_bad_oracle_is_named_with_its_node_and_leaves_nothing_behind() {
    let long = "i=0; t=x; while [ $i -lt 12 ]; do t=$t$t; i=$((i + 1)); done";
    for (script, cause) in [
        ("exit 7", "exited with status 7 before it had answered about the root"),
        (
            "while read -r n; do [ -z $n ] || exit 3; echo a; done",
            "status 3 before it had answered about the node `a`",
        ),
        ("read -r n; kill -9 $$", "ended by signal"),
        (r"read -r n; printf '\377\n'; read -r n", "about the root with bytes that are not UTF-8"),
        (r"read -r n; printf 'a\t\n'; read -r n", "a child without text"),
        (r"read -r n; printf 'a\nb\n'; read -r n", "wrote both `a` and `b` when asked about the root"),
        (&format!("echo ready; {BINARY}"), "writes `ready` before it is asked anything"),
        (&format!("echo; {BINARY}"), "writes an empty line before it is asked anything"),
        (&format!(r"printf '\033[?1034h'; {BINARY}"), r"writes `\e[?1034h` before it is asked anything"),
        (
            "p=Loading; while read -r n; do [ -z $n ] && echo $p a || echo; p=; done",
            "wrote `Loading ` before its first answer",
        ),
        (
            "i=0; while read -r n; do i=$((i + 1)); [ -z $n ] && echo a || echo $n$i; done",
            "about the node `a` with `a3`, and then with `a4`",
        ),
        ("while read -r n; do echo $(((${n:-0} + 1) % 7 + 1)); done", "among its own descendants"),
        (&format!("{BINARY}; yes"), "after its last answer"),
        ("read -r n; cat /dev/zero", "a line of over 16 MB"),
        (&format!("{BINARY}; echo done"), "wrote `done` after its last answer"),
        (&format!("{BINARY}; exit 4"), "exited with status 4 at the end of its input"),
        (
            &format!(
                r#"{long}; while read -r n; do k=$((${{n%%x*}} + 1)); printf '%s\t%s\n' $k$t $k$t; done"#
            ),
            "raise the limit with --max-pending",
        ),
    ] {
        let place = with_script(script);
        place.refuses("search -b 5 --workers 2 --max-pending 5000 --out rows.csv -- sh oracle", cause);
        assert!(!place.path("rows.csv").exists());
        assert_none_left(&place);
    }
    Place::new().refuses("search -b 5 --workers 2 -- no-such-oracle", "`no-such-oracle` cannot be started");
}

#[test]
fn a_buffer_is_named_only_where_it_was_shown() {
    let search = "search -q -b 5 --workers 1 -- sh oracle";
    let (buffered, slow) = (with_script("cat > /dev/null; echo"), with_script(&format!("sleep 4; {BINARY}")));
    std::thread::scope(|scope| {
        scope.spawn(|| buffered.refuses(search, "only once its input has ended"));
        let (out, warning) = slow.ends(0, search);
        assert!(
            out.contains(" 94 ") && warning.contains("about the root in 3 s") && !warning.contains("flush")
        );
    });
    assert_none_left(&buffered);
    assert_none_left(&slow);
}

#[test]
fn a_slow_node_is_named_and_a_slow_end_is_waited_for() {
    let script =
        "while read -r n; do case $n in '') echo a;; *) sleep 4; echo;; esac; done; sleep 3; echo > saved";
    let place = with_script(script);
    let (_, warnings) = place.ends(0, "search -q -b 5 --workers 1 -- sh oracle");
    assert!(warnings.contains("the node `a` in 3 s") && warnings.contains("to exit"), "{warnings}");
    assert!(place.path("saved").exists());
    assert_none_left(&place);
}

#[test]
fn the_runs_of_a_table_must_find_one_tree() {
    let place = with_script(
        "n=$(wc -l < pids); while read -r h; do [ ${h:=0} -lt $n ] && echo $((h + 1)) || echo; done",
    );
    let (_, error) = place.ends(2, "search -b 5,9 --workers 1 --out rows.csv -- sh oracle");
    assert!(error.contains("one search found 3 nodes") && !place.path("rows.csv").exists(), "{error}");
}

#[test]
fn an_exit_status_is_heeded_where_sigchld_is_ignored() {
    let place = with_script(&format!("{BINARY}; exit 4"));
    let script = "trap '' CHLD; exec \"$0\" search -b 5 --workers 1 -- sh oracle";
    let mut shell = Command::new("bash");
    let ended = shell.current_dir(place.path(".")).args(["-c", script, env!("CARGO_BIN_EXE_gwalk")]).output();
    assert!(text(&ended.unwrap().stderr).contains("exited with status 4"));
}

/// `cat` starts a long answer while we still write a long request.
#[test]
fn long_lines_do_not_deadlock() {
    let place =
        with_script("for i in 1 2; do read -r root; head -c 1000000 /dev/zero | tr '\\0' x; echo; done; cat");
    place.refuses("search -b 5 --workers 1 -- sh oracle", "among its own descendants");
}

#[test]
fn a_signal_leaves_no_process() {
    for signal in ["INT", "QUIT"] {
        let place = with_script("read -r root; echo > seen; sleep 600");
        let mut search = place.command("search -b 5 --workers 1 --out rows.csv -- sh oracle");
        let run = search.stderr(Stdio::piped()).spawn().unwrap();
        assert!(
            (0..3000).any(|_| (std::thread::sleep(Duration::from_millis(10)), place.path("seen").exists()).1)
        );
        let kill = format!("kill -{signal} {}", run.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let ended = run.wait_with_output().unwrap();
        assert!(text(&ended.stderr).contains("interrupted") && !place.path("rows.csv").exists());
        assert_none_left(&place);
    }
}

#[test]
fn a_probe_saves_sketches_that_other_commands_take() {
    let place = with_script(&BINARY.replace(r"4\t4\t4", r"38\t38\t38"));
    let probe = "probe -b 1,1e6 --keep 5 --seed 1 --sketch s --format csv";
    let rows = parse_csv(&place.run(&format!("{probe} -- sh oracle")));
    let n = 1 + 3 * ((1u64 << 39) - 1);
    assert_eq!([&rows[0]["n"], &rows[0]["restarts"]], [&n.to_string(), &(n - 1).to_string()]);
    assert_none_left(&place);
    let (out, notices) = place.ends(0, "sweep --tree s -b 1e6 --format csv");
    assert!(
        notices.contains("an estimated 1.6e12 nodes") && column(&parse_csv(&out), "law") == ["sketch"; 4]
    );
    assert_eq!(column(&parse_csv(&out), "restarts"), [rows[1]["restarts"].as_str(); 4]);
    assert_eq!(place.rows("stats --tree s")[0]["height"], "39");
    assert_eq!(column(&place.rows("walk --tree s --points 1"), "q_max"), ["41"; 4]);
    let advice = place.rows("advise --tree s --workers 100 --restart-cost 10");
    assert!(advice.len() == 1 && advice[0]["efficiency"].parse::<f64>().unwrap() > 0.99);
    place.refuses("schedule --tree s -b 1 --workers 2 --restart-cost 1", "number of jobs");
}

#[test]
fn lrs_and_its_input_are_refused_by_their_cause() {
    use std::os::unix::fs::PermissionsExt;
    let place = Place::new();
    place.write("lrs", "#!/bin/sh\necho '*lrs:lrslib v.7.1'; echo 'No feasible solution'\n");
    std::fs::set_permissions(place.path("lrs"), PermissionsExt::from_mode(0o755)).unwrap();
    let square = "square\r\nbegin\r\n2 2 integer\r\n1 1\r\n1 -1\r\nend\r\n";
    for (input, flags, cause) in [
        (square.to_string(), "--lrs-program ./missing", "apt install lrslib"),
        (square.into(), "--sketch ./p.ine", "named twice"),
        (format!("{square}maxdepth 3\n"), "--keep 9", "line 7: with the option `maxdepth`"),
        (square.replace("2 2", "3 2"), "--keep 9", "only 4 numbers follow"),
        (square.replace("2 2", "***** 2"), "--keep 9", "an output of lrs"),
        (square.replace("end", ""), "--keep 9", "cut short"),
    ] {
        place.write("p.ine", &input);
        place.refuses(&format!("advise --lrs p.ine --policy mplrs --workers 4 {flags}"), cause);
        assert_eq!(text(&place.read("p.ine")), input);
    }
    place.write("p.ine", square);
    place.refuses(
        "probe --lrs p.ine --lrs-program ./lrs",
        "p.ine: lrs found no tree to search: No feasible solution",
    );
}
