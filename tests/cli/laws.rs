//! Exact laws, rules for the budget, weights from a file, and other classes of trees.

use super::*;

#[test]
fn the_exact_law_adds_up_and_has_the_moments_of_theory() {
    let (place, case) = (Place::new(), "theory --law harmonic:10 -n 2e4 -b n/2 --rule mplrs");
    let rows = place.rows(&format!("{case} --distribution --plot law.svg"));
    let number = |row: &Row, name: &str| row[name].parse::<f64>().unwrap();
    let mean: f64 = rows.iter().map(|row| number(row, "restarts") * number(row, "p")).sum();
    approx::assert_relative_eq!(mean, number(&place.rows(case)[0], "exact_mean"), max_relative = 1e-7);
    assert!(number(&rows[0], "tail") > 1.0 - 1e-8 && number(&rows[rows.len() - 1], "tail") < 1e-8);
    place.refuses("theory --law poisson -n 1e14 -b n/2 --distribution", "at most 50000");
}

#[test]
fn a_rule_gives_the_rows_of_its_values_and_a_checkpoint_keeps_it() {
    let (place, trees) = (Place::new(), "--law poisson -n 1e3,1e6 --seed 1");
    let ruled = place.rows(&format!("sweep {trees} -b n/100,7,sqrt(n)"));
    assert_eq!(column(&ruled, "budget"), ["10", "7", "32", "10000", "7", "1000"]);
    assert_eq!(column(&ruled, "budget_rule")[..3], ["n/100", "", "sqrt(n)"]);
    let plain = place.rows("sweep --law poisson -n 1e6 --seed 1 -b 10000,7,1000");
    assert_eq!(column(&ruled[3..], "restarts"), column(&plain, "restarts"));

    let shard = |index: u32| format!("sweep {trees} -b n/100,7,sqrt(n) --checkpoint run --shard {index}/2");
    place.run(&shard(0));
    place.refuses("merge run", "-b 'n/100,7,sqrt(n)'");
    place.refuses(&shard(1).replace("n/100", "n/10"), "differs in its budgets");
    place.run(&shard(1));
    assert_eq!(place.rows("merge run"), ruled);

    for words in ["schedule --workers 2 --restart-cost 1", "stats", "walk"] {
        let rows = place.rows(&format!("{words} --law poisson -n 100,400 --seed 1 -b sqrt(n)"));
        assert_eq!([&rows[0]["budget"], &rows[rows.len() - 1]["budget"]], ["10", "20"], "{words}");
    }
    place.refuses("theory --law poisson -b n/2", "no -n is given");
    place.refuses("validate lemma1 --law poisson -b n/2", "trees of any size");
}

#[test]
fn a_file_of_weights_is_an_input_and_its_rows_outlive_it() {
    let place = Place::new();
    place.write("w.csv", "9000\n".to_string() + &"0.001\n".repeat(40));
    let sweep = "sweep -n 1e4 -b 50 --seed 1 --law";
    let (table, notes) = place.ends(0, &format!("{sweep} pmf:@w.csv"));
    assert!(
        table.contains("…(41:") && notes.contains("…(41:") && !(table + &notes).contains("0.001,0.001,0.001")
    );
    let rows = place.rows(&format!("{sweep} pmf:@w.csv"));
    assert_eq!(place.rows(&format!("{sweep} {}", rows[0]["law"])), rows);
    place.refuses(&format!("{sweep} pmf:@w.csv --out ./w.csv"), "w.csv");
}

#[test]
fn every_command_sees_the_same_tree_of_a_class() {
    let place = Place::new();
    for law in ["bst", "recursive", "preferential", "beta:-1.2"] {
        let tree = format!("--law {law} -n 150001 --seed 2");
        place.run(&format!("sample {tree} --out tree.txt"));
        for (words, columns) in [
            ("sweep -b 1,30,9000 --rule mplrs", "restarts"),
            ("stats -b 30", "height,width,leaves,max_degree,path_length,max_q,cut_jobs,job_height"),
            ("stats --profile", "degree,count"),
            ("walk --points 9", "q_min,q_max"),
            ("schedule -b 30 --workers 5 --restart-cost 3", "makespan,peak_list"),
            ("schedule --policy mplrs --workers 5 --restart-cost 3", "makespan,peak_list"),
        ] {
            let [sampled, read] = [&tree, "--tree tree.txt"]
                .map(|trees| place.rows(&format!("{words} {trees} --select {columns}")));
            assert_eq!(sampled, read, "{law}: {words}");
        }
        let whole = place.rows(&format!("sweep {tree} -n 3000001 -b 30,9000"));
        assert!(["mu", "expected", "sigma2", "exact_mean"].iter().all(|&name| whole[0][name].is_empty()));
        for shard in 0..3 {
            place.run(&format!(
                "sweep {tree} -n 3000001 -b 30,9000 --checkpoint {} --shard {shard}/3",
                &law[..3]
            ));
        }
        assert_eq!(place.rows(&format!("merge {}", &law[..3])), whole);
        place.refuses(&format!("theory --law {law} -b 5"), "no Galton-Watson law");
        place.refuses(&format!("validate excursion --law {law}"), "no Galton-Watson law");
        place.refuses(&format!("sweep --law {law} -n 1e15 -b 10"), "beyond the limit");
    }
}
