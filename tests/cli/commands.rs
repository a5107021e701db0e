//! Each command's known answers and released columns.

use std::fs::File;

use crate::{FIGURE_1, Place, column, fixture, parse_csv, text};

#[test]
fn released_columns_keep_their_names_and_places() {
    let (place, pins) = (Place::new(), Vec::from_iter(include_str!("../data/columns.txt").lines()));
    place.write("leaf", "while read -r node; do echo; done");
    for pin in pins.chunks(2).filter(|pin| cfg!(unix) || !pin[0].contains(" -- ")) {
        // So few trees need not decide a claim.
        let code = place.command(pin[0]).output().unwrap().status.code();
        assert!(matches!(code, Some(0 | 3)), "{}", pin[0]);
        let header = text(&place.read("rows.csv")).lines().next().unwrap().to_string();
        assert!(format!("{header},").starts_with(&format!("{},", pin[1])), "{}: {header}", pin[0]);
    }
}

#[test]
fn the_papers_first_tree() {
    let place = Place::new();
    let rows = place.rows("sweep --tree figure1 -b 1,8,13,25");
    assert_eq!((column(&rows, "restarts"), &*rows[0]["law"]), (vec!["24", "8", "5", "0"], "empirical"));
    let stats = &place.rows("stats --tree figure1")[0];
    let measured =
        ["n", "height", "width", "leaves", "max_degree", "path_length", "max_q"].map(|name| &*stats[name]);
    assert_eq!(measured, ["25", "4", "16", "17", "6", "49", "8"]);

    let scaled = &place
        .rows("schedule --tree figure1 -b 4 --workers 2 --restart-cost 1 --scale 2 --low 1 --high 2")[0];
    assert_eq!(["makespan", "restarts", "idle"].map(|name| &*scaled[name]), ["24", "10", "14"]);
    place.run("schedule --tree figure1 -b 13 --workers 1 --restart-cost 0 --trace jobs.csv --every-job");
    assert_eq!(column(&parse_csv(&text(&place.read("jobs.csv"))), "list"), ["0", "4", "3", "2", "1", "0"]);
}

#[test]
fn mplrs_jobs_from_gzipped_lrs_output_on_standard_input() {
    let input = File::open(fixture("permutahedron6.lrs.gz")).unwrap();
    let run = Place::new()
        .command("sweep --tree - -b 10,50,500 --rule mplrs --format csv")
        .stdin(input)
        .output()
        .unwrap();
    assert_eq!(column(&parse_csv(&text(&run.stdout)), "restarts"), ["96", "30", "7"]);
}

#[test]
fn a_path_gets_restarts_without_theory() {
    let place = Place::new();
    place.write("path", "1 1 1 1 0");
    let rows = place.rows("sweep --tree path --tree-format degrees -b 2");
    assert_eq!(["restarts", "expected"].map(|name| &*rows[0][name]), ["2", ""]);
}

#[test]
fn every_command_means_the_same_tree() {
    let (place, tree) = (Place::new(), "--law Harmonic:5 -n 2e5 --seed 9");
    place.run(&format!("sample {tree} --replicate 2 --out tree.nwk.gz"));
    assert_eq!(
        place.run("sample --tree tree.nwk.gz").lines().next(),
        place.run(&format!("sample {tree} --replicates 3")).lines().nth(2)
    );
    let restarts = place.rows("sweep --tree tree.nwk.gz -b 70")[0]["restarts"].clone();
    assert_eq!(place.rows(&format!("sweep {tree} --replicates 3 -b 70"))[2]["restarts"], restarts);
    let schedules =
        place.rows(&format!("schedule {tree} --replicate 2 -b 70 --workers 1,50 --restart-cost 3"));
    assert_eq!(column(&schedules, "restarts"), [&restarts; 2]);
}

#[test]
fn sample_converts() {
    let place = Place::new();
    for format in ["walk", "depths", "parents", "edges", "newick", "graphml"] {
        place.run(&format!("sample --tree figure1 --as {format} --out converted"));
        assert_eq!(place.run(&format!("sample --tree converted --tree-format {format}")), FIGURE_1);
    }
}

#[test]
fn a_size_behind_a_very_rare_degree_does_not_hang() {
    let degrees = Place::new().run("sample --law pmf:0.5,0,0.5,1e-12 -n 10");
    assert_eq!((degrees.split(' ').count(), degrees.matches('3').count()), (10, 1));
}

#[test]
fn validate_exits_1_for_a_false_claim() {
    let (place, words) =
        (Place::new(), "validate lemma1 --law motzkin --replicates 1e4 --seed 1 --stream 1 --level 1e-4");
    assert!(place.run(words).lines().last().unwrap().starts_with("Lemma 1 holds"));
    let (rows, verdict) =
        place.ends(1, &format!("{words} --sigma 0.8 --format csv --quiet --checks checks.csv"));
    assert!(verdict.starts_with("Lemma 1 FAILS") && parse_csv(&rows).len() == 25);
    assert!(text(&place.read("checks.csv")).contains("the fitted constant"));
}

#[test]
fn validate_exits_3_where_it_cannot_decide_unless_another_law_fails() {
    let (place, words) = (Place::new(), "validate excursion -n 300 --seed 1 --format csv --law full:100");
    assert!(place.ends(3, words).1.contains("cannot decide"));
    place.ends(1, &format!("{words} --law poisson --sigma 3"));
}

#[test]
fn a_z_that_is_no_guide_gets_a_notice() {
    let notices = |case: &str| Place::new().ends(0, &format!("sweep {case} --seed 1")).1;
    assert!(notices("--law pmf:1,1e6,1 -n 1e5 -b 2").contains("z are no guide"));
    assert!(notices("--law harmonic:3000 -n 2e4 -b 9 --summary").contains("z are no guide"));
    assert!(notices("--law pmf:1,1e6,1 -n 1e4 -b 3").contains("hardly varies"));
    assert_eq!(notices("--law harmonic:10 --law full-binary -n 1000001 -b 1,2,50"), "");
}

#[test]
fn a_tail_beyond_the_theory_is_refused_for_being_heavy() {
    Place::new().refuses("theory --law power:2.001 -b 1e6", "its tail is too heavy");
}

#[test]
fn columns_can_be_selected_and_latex_heads_them_with_symbols() {
    let (place, sweep) =
        (Place::new(), "sweep --law catalan,pmf:1,1,1 -n 9 --maxc 1 --seed 1 --select restarts,law,expected");
    assert_eq!(
        place.run(&format!("{sweep} --format csv")),
        "restarts,law,expected\n8,catalan,9.0\n8,\"pmf:1,1,1\",9.0\n"
    );
    let heads =
        |more: &str| place.run(&format!("{sweep} --format latex{more}")).lines().nth(3).unwrap().to_string();
    assert_eq!(heads(""), r"$R_n$ & law & $n/\mu_b$ \\");
    assert_eq!(heads(" --rule mplrs"), r"$R_n$ & law & $(1 - p_0) n/\mu_b$ \\");
    place.run(&format!("{sweep} --plot drawn.svg"));
    place.refuses(&format!("{sweep},height"), "no column `height`; there are law, n,");
    place.refuses("advise --law catalan -n 1e11 --workers 9 --restart-cost 1 --select z", "no column `z`");
}

#[test]
fn a_summary_pools_the_trees_of_a_file_by_their_size() {
    let place = Place::new();
    let trees = |n, count| place.run(&format!("sample --law poisson -n {n} --seed 1 --replicates {count}"));
    place.write("trees", trees(50, 2) + &trees(9, 1) + &trees(50, 3));
    for (words, single, mean) in [
        ("sweep -b 5", "restarts", "mean"),
        ("stats", "height", "mean"),
        ("schedule -b 5 --workers 2 --restart-cost 1", "efficiency", "efficiency"),
    ] {
        let rows = place.rows(&format!("{words} --tree trees"));
        let large = rows.iter().filter(|row| row["n"] == "50").map(|row| row[single].parse::<f64>().unwrap());
        let summary = place.rows(&format!("{words} --tree trees --summary"));
        let pooled = summary.iter().find(|row| row["n"] == "50").unwrap();
        approx::assert_relative_eq!(
            pooled[mean].parse::<f64>().unwrap(),
            large.sum::<f64>() / 5.0,
            max_relative = 1e-12
        );
        assert_eq!(
            [&pooled["replicates"], &summary[0]["replicates"], &pooled["source"]],
            ["5", "1", "trees"]
        );
    }
}
