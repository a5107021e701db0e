//! Schedules and advice in seconds.

use crate::{Place, Row, fixture};

fn number(row: &Row, name: &str) -> f64 {
    row[name].parse().unwrap()
}

fn with_sketches() -> Place {
    let place = Place::new();
    for name in ["queens9-timed", "octagons-timed", "octagons"] {
        place.write(name, std::fs::read(fixture(&format!("{name}.sketch"))).unwrap());
    }
    place
}

#[test]
fn one_worker_takes_the_sum_of_all_times() {
    let (place, times) = (Place::new(), "--node-time 20us --job-time 0.4ms --master-time 60us --latency 1ms");
    let row = &place.rows(&format!("schedule --tree figure1 -b 8 --workers 1 {times}"))[0];
    approx::assert_relative_eq!(number(row, "seconds"), 24.0 * 20e-6 + 8.0 * 1460e-6, max_relative = 1e-6);
    assert_eq!(place.rows("schedule --tree figure1 -b 8 --workers 1 --restart-cost 3")[0]["seconds"], "");
}

#[test]
fn thousands_of_workers_get_jobs_that_the_master_can_serve() {
    let place = Place::new();
    place.write("queens", std::fs::read(fixture("queens13.sketch")).unwrap());
    let times =
        |master| format!("--tree queens --workers 4000 --node-time 1ms --job-time 0 --master-time {master}");
    let [free, slow] =
        ["0", "100us"].map(|master| place.rows(&format!("advise {}", times(master))).remove(0));
    let at_small_jobs = &place.rows(&format!("schedule {} -b {}", times("100us"), free["budget"]))[0];
    assert!(number(at_small_jobs, "seconds") >= 1e-4 * number(at_small_jobs, "restarts"));
    assert!(number(at_small_jobs, "seconds") > 3.0 * number(&slow, "seconds"));
    assert!(number(&slow, "budget") > 10.0 * number(&free, "budget"));
    assert!(number(&slow, "useful_workers") < 4000.0 && number(&free, "useful_workers") > 4000.0);
}

#[test]
fn stored_sketches_of_both_formats_open() {
    let place = with_sketches();
    // One job takes the sum of the times in the file, each as often as its node is copied.
    let rows = place.rows("schedule --tree queens9-timed -b 1e6 --workers 1");
    for (row, (n, seconds)) in rows.iter().zip([("5236", 0.3100), ("9467", 0.5483)]) {
        assert_eq!(row["n"], n);
        approx::assert_relative_eq!(number(row, "seconds"), seconds, max_relative = 1e-3);
    }

    let advise = |name: &str| format!("advise --tree {name} --policy mplrs --workers 2");
    let row = &place.rows(&advise("octagons-timed"))[0];
    let seconds = ["seconds_low", "seconds", "seconds_high"].map(|name| number(row, name));
    assert!(
        seconds.is_sorted() && seconds[1] <= number(row, "default_seconds") && number(row, "budget") < 2000.0
    );
    let said = place.ends(0, &advise("octagons-timed")).1;
    assert!(said.contains("measured on `node7 (x86_64)`") && !said.contains("costs are assumed"), "{said}");

    assert!(place.ends(0, &advise("octagons")).1.contains("mplrs's costs are assumed"));
    assert_eq!(place.rows(&advise("octagons"))[0]["seconds"], "");
}

#[test]
fn a_restart_cost_alone_is_the_papers_model() {
    let row = &with_sketches().rows("schedule --tree queens9-timed -b 7 --workers 3 --restart-cost 10")[0];
    let [n, restarts, idle, makespan] = ["n", "restarts", "idle", "makespan"].map(|name| number(row, name));
    assert_eq!((3.0 * makespan, &*row["seconds"]), (n - 1.0 + 10.0 * restarts + idle, ""));
}

#[test]
fn a_bad_time_is_refused_before_any_probing() {
    for (flags, cause) in [
        ("--node-time -3us", "negative"),
        ("--job-time 20", "no unit"),
        ("--latency soon", "not a time"),
        ("--node-time 0", "above 0"),
        ("--master-time 9d", "at most a day"),
        ("--node-time 1ns --job-time 10h", "times a node's time"),
        ("--within 25", "not a share"),
        ("--time-limit 0", "above 0"),
    ] {
        Place::new().refuses(&format!("advise --workers 4 {flags} -- ./missing"), cause);
    }
}
