//! What legends and axes say of the data.

use super::*;

fn words(table: &Table) -> String {
    let figure = Figure::new(std::slice::from_ref(table), Width::millimetres(400.0).unwrap()).unwrap();
    labels_of(&figure).join("|") + &figure.caption()
}

pub fn swept(laws: &[&str], sizes: &[u64], budgets: &[u64], replicates: u64) -> Sweep {
    let trees = Trees::sampled(&Vec::from_iter(laws.iter().map(|name| law(name))), sizes, 1, 0..replicates);
    Sweep::new(trees.unwrap(), budgets).unwrap()
}

pub fn rows(sweep: Sweep) -> Table {
    Table::of(&sweep.rows().unwrap())
}

#[test]
fn the_caption_says_what_markers_and_bars_are() {
    let one = rows(swept(&["catalan"], &[500], &[5, 50], 1));
    assert!(
        words(&one).contains("one simulated tree each. Bars: ±1.96 exact standard deviations of one tree.")
    );
    let twice = Figure::new(&[one.clone(), one.clone()], Width::TWO_COLUMNS).unwrap();
    assert_eq!(twice.svg(), drawn(&one, |_| {}).unwrap().svg());
    let several = words(&rows(swept(&["catalan"], &[500], &[5, 50], 4)));
    assert!(
        several.contains("means of 4 simulated trees. Bars: ±1.96 exact standard deviations of the mean.")
    );

    let tree = crate::Tree::from_degrees([2, 3, 0, 3, 0, 0, 0, 0, 0]).unwrap();
    let given = words(&rows(Sweep::new(Trees::given([tree]), &[2, 3]).unwrap()));
    assert!(given.contains("one given tree each") && !given.contains("simulated"), "{given}");
}

#[test]
fn rows_saved_without_exact_moments_get_them() {
    let new = rows(swept(&["catalan"], &[500], &[5, 200], 1));
    let kept = new.columns().iter().position(|name| name == "exact_mean").unwrap();
    let mut old = Table::new(&new.columns()[..kept]);
    new.rows().iter().for_each(|row| old.push(row[..kept].to_vec()));
    assert_eq!(drawn(&old, |_| {}).unwrap().svg(), drawn(&new, |_| {}).unwrap().svg());
}

#[test]
fn what_varies_is_on_the_axis_and_laws_and_sizes_have_keys_of_their_own() {
    assert!(words(&rows(swept(&["poisson"], &[100, 1000], &[10], 1))).contains("size n"));
    assert!(words(&rows(swept(&["poisson"], &[100], &[10], 30))).contains("normal quantile"));
    let crossed = words(&rows(swept(&["poisson", "full:2"], &[1000, 3000], &[10, 1000], 1)));
    assert!(crossed.starts_with("poisson|full:2|n ≈ 1000|n ≈ 3000|"), "{crossed}");
}

#[test]
fn long_laws_keep_different_names() {
    let names = [
        "pmf:90,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,2,1,1,1,1,1,1",
        "pmf:90,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,3,1,1,1,1,1,1",
    ];
    let shown = labels(sweep(&names, 500, &[5, 50]), Width::ONE_COLUMN);
    assert_eq!(shown[..3], ["n = 500", "pmf:90,1…2…", "pmf:90,1…3…"]);
}

#[test]
fn nothing_is_scaled_by_an_infinite_sigma() {
    let sweep = words(&rows(swept(&["power:2.5", "catalan"], &[500], &[5, 50], 1)));
    assert!(sweep.contains("power:2.5, slope −0.33") && !sweep.contains('σ'), "{sweep}");
    let summary = |law: &str| {
        words(&table(&format!("law,n,statistic,mean,ci_low,ci_high\n{law},100,height,20,19,21\n")))
    };
    assert!(summary("poisson").contains("Brownian limit") && summary("poisson").contains('σ'));
    assert!(!summary("power:2.5").contains("Brownian limit") && !summary("power:2.5").contains('σ'));
}

#[test]
fn notes_are_a_caption_and_are_drawn_only_on_request() {
    let table = rows(swept(&["power:2.5"], &[500], &[5, 50], 1));
    let [plain, noted] = [false, true].map(|notes| drawn(&table, |options| options.notes = notes).unwrap());
    assert!(!plain.svg().contains("Markers:") && noted.svg().contains("Markers:"));
    assert!(plain.caption().contains("Lines in (b): the exact mean at that n."), "{}", plain.caption());
    assert!(plain.latex_caption().contains("the exact mean at that $n$."));
}

#[test]
fn a_legend_lists_no_line_that_is_not_drawn() {
    let curve = |limit| {
        words(&table(&format!(
            "workers,budget,efficiency,restart_overhead,idle_overhead,theory_overhead\n4,5,0.5,0.7,0.3,{limit}\n"
        )))
    };
    assert!(curve("0.7").contains("by Theorem 1") && !curve("").contains("by Theorem 1"));
}

#[test]
fn a_case_without_restarts_is_left_out_of_the_distributions_by_name() {
    let figure = drawn(&rows(swept(&["poisson"], &[100], &[5, 200], 12)), |options| {
        options.kind = Some(Kind::Distribution)
    })
    .unwrap();
    assert!(
        figure.warnings()[0].starts_with("poisson, n = 100, b = 200 is left out"),
        "{:?}",
        figure.warnings()
    );
    assert!(labels_of(&figure).contains(&"(a) poisson, n = 100, b = 5".into()));
}
