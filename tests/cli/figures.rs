//! `--plot`, `plot` and `reproduce`.

use gwalk::table::Table;

use crate::{Place, parse_csv, text};

#[test]
fn saved_rows_give_the_figure_that_the_command_drew() {
    let (place, tree) = (Place::new(), "--law catalan -n 2000 --seed 1");
    for words in [
        format!("sweep {tree} -b 1..1e4"),
        format!("sweep {tree} -b 5 --replicates 4 --summary"),
        "theory --law poisson -b 1..1e9".into(),
        "sizes --law full:3 --max 1e3 --thin".into(),
        format!("stats {tree} --replicates 5"),
        format!("stats {tree} --replicates 5 --summary"),
        format!("stats {tree} --profile"),
        format!("walk {tree}"),
        "walk --tree figure1 -b 8".into(),
        format!("schedule {tree} -b 5,50 --workers 2,8 --restart-cost 1"),
    ] {
        for saved in ["rows.csv", "rows.json"] {
            place.run(&format!("{words} --out {saved} --plot drawn.svg"));
            place.run(&format!("plot {saved} --out redrawn.svg"));
            assert!(place.read("drawn.svg") == place.read("redrawn.svg"), "{words}");
        }
    }
}

#[test]
fn a_figures_options_work_beside_the_command_as_in_plot() {
    let (place, look) =
        (Place::new(), "--panel b --ylim -1..3 --xscale linear --label n=1e3=small --grey --height 7cm");
    let sweep = "sweep --law poisson -n 1e3,1e4 -b 5,50 --seed 1";
    place.run(&format!("{sweep} --out rows.csv --plot drawn.svg {look}"));
    place.run(&format!("plot rows.csv --out redrawn.svg {look}"));
    assert!(place.read("drawn.svg") == place.read("redrawn.svg"));
    assert!(["\"small\"", "\"−1"].iter().all(|label| text(&place.read("drawn.svg")).contains(label)));
    place.refuses(&format!("{sweep} --grey"), "add --plot");
    place.refuses("plot rows.csv --out none.svg --font rows.csv", "not a TrueType");
}

#[test]
fn a_spreadsheets_copy_gives_the_same_figure() {
    let place = Place::new();
    place.run("sweep --law poisson -n 1e5 -b 10..1e3 --seed 1 --out rows.csv --plot drawn.pdf");
    let resaved = format!(
        "\u{feff}{}",
        text(&place.read("rows.csv")).replace(',', ";").replace('.', ",").replace('\n', "\r\n")
    );
    place.write("resaved.csv", Vec::from_iter(resaved.encode_utf16().flat_map(u16::to_le_bytes)));
    place.run("plot resaved.csv --out redrawn.pdf");
    assert!(place.read("drawn.pdf") == place.read("redrawn.pdf"));
    place.refuses("plot figure1 --out none.svg", "figure1: there is no header");
}

#[test]
fn printed_rows_read_back_with_every_value_in_its_column() {
    let place = Place::new();
    for words in [
        "sweep --law pmf:1,2,1 --law power:2.5 --law pmf:1,1e6,1 -n 9,1e5 -b 1,5,1e7 --seed 1",
        "sweep --tree figure1 -b 1,5,100",
        "sweep --law poisson -n 1e3 -b 1,9 --seed 1 --summary",
        "theory --law stable:1.5 --law catalan -b 1..1e15",
        "schedule --tree figure1 -b 1,5 --workers 1,999999 --restart-cost 99999999",
        "validate lemma1 --law catalan --replicates 1e4 --seed 1",
    ] {
        let read =
            |format: &str| Table::read(place.run(&format!("{words} --format {format}")).as_bytes()).unwrap();
        let (exact, aligned) = (read("csv"), read("table"));
        assert_eq!(aligned, read("markdown"), "{words}");
        assert!(aligned.is_rounded() && !exact.is_rounded() && aligned.rows().len() == exact.rows().len());
        for (rounded, cell) in aligned.rows().concat().iter().zip(exact.rows().concat()) {
            let is_near = rounded
                .number()
                .zip(cell.number())
                .is_some_and(|(a, b)| (a - b).abs() < 0.0051 + 1e-6 * b.abs());
            assert!(is_near || *rounded == cell, "{words}: {rounded} for {cell}");
        }
    }
    place.write("rows.txt", place.run("sweep --law poisson -n 1e4 -b 1,5,50 --seed 1"));
    assert!(place.ends(0, "plot rows.txt --out drawn.svg").1.contains("rows.txt were rounded"));
}

#[test]
fn reproduce_gives_the_same_bytes_and_the_papers_table() {
    let place = Place::new();
    place.run("reproduce --quick --dir one");
    place.run("reproduce --quick --dir two --threads 3 --stream 1");
    assert_eq!(place.files("one/figures").len(), 16 * 3);
    assert!(
        ["data", "figures"]
            .iter()
            .all(|part| place.files(&format!("one/{part}")) == place.files(&format!("two/{part}")))
    );
    // These are the same in a quick run.
    for name in [
        "restarts.csv",
        "sizes.csv",
        "trees.csv",
        "lrs.csv",
        "table1.csv",
        "table1.md",
        "table1.tex",
        "table2.csv",
        "table2.md",
        "table2.tex",
    ] {
        let kept = std::fs::read(format!("{}/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert!(
            kept == place.read(&format!("one/data/{name}")),
            "data/{name} is stale; run `gwalk reproduce --dir .`"
        );
    }
    let table = parse_csv(&text(&place.read("one/data/table1.csv")));
    assert_eq!(table.len(), 30);
    for row in table {
        let [z, excess] = ["z", "published_excess_percent"].map(|name| row[name].parse::<f64>().unwrap());
        assert!(z.abs() < 5.0 && (0.5..15.5).contains(&excess), "{row:?}");
    }
}

#[test]
fn the_gallerys_quick_commands_give_the_kept_data() {
    let root = env!("CARGO_MANIFEST_DIR");
    let (place, gallery) = (Place::new(), include_str!("../../docs/gallery.md"));
    for (start, name) in
        [("sweep --law harmonic:40", "restarts"), ("sizes", "sizes"), ("walk --tree", "trees")]
    {
        let words = gallery
            .lines()
            .find_map(|line| line.strip_prefix("gwalk ").filter(|words| words.starts_with(start)));
        let run =
            place.command(&format!("{} --format csv", words.unwrap())).current_dir(root).output().unwrap();
        let kept = std::fs::read_to_string(format!("{root}/data/{name}.csv")).unwrap();
        let printed = text(&run.stdout);
        let (header, rows) = printed.split_once('\n').unwrap();
        assert!(run.status.success() && rows.lines().count() >= 5, "{name}: {printed}");
        assert!(kept.starts_with(header) && kept.contains(rows), "{name}");
    }
}

#[test]
fn the_notes_go_to_a_notice_and_to_a_file() {
    let (place, sweep) = (Place::new(), "sweep --law poisson -n 1e3 -b 5,50 --seed 1 --plot drawn.tikz");
    let (_, notices) = place.ends(0, &format!("{sweep} --caption caption.txt --ylim 0.9..1.5"));
    assert!(
        notices.contains(text(&place.read("caption.txt")).trim())
            && notices.contains("warning: panel (a) is empty")
    );
    assert!(
        text(&place.read("caption.txt"))
            .starts_with("All cases: n = 1000. Markers: one simulated tree each.")
    );
    place.run(&format!("{sweep} --caption caption.tex"));
    assert!(text(&place.read("caption.tex")).contains("as $n$ grows"));
    place.refuses(&format!("{sweep} --caption drawn.tikz"), "two results");
    place.refuses(&format!("{sweep} --legend left"), "--legend: `left` is not");
}

#[test]
fn the_gallery_carries_each_figures_caption() {
    let gallery = include_str!("../../docs/gallery.md").replace("\n> ", " ").replace('\\', "");
    let captions = parse_csv(include_str!("../../data/captions.csv"));
    assert_eq!(captions.len(), 16);
    captions
        .iter()
        .filter(|row| row["figure"] != "jobs")
        .for_each(|row| assert!(gallery.contains(&row["caption"]), "{row:?}"));
}

#[test]
fn saved_rows_count_toward_the_limit_of_a_figure() {
    let place = Place::new();
    place.write("few.csv", "law,budget,mu,mu_asymptotic\n".to_string() + &"catalan,1,1,2\n".repeat(1000));
    place.write("many.csv", "law,budget,mu,mu_asymptotic\n".to_string() + &"catalan,1,1,2\n".repeat(499_900));
    place.refuses("plot few.csv many.csv --out f.svg", "many.csv: a figure takes at most 500000 rows");
}

/// The words of a figure of `files`, and its caption.
fn words_of(place: &Place, files: &str) -> (String, String) {
    place.run(&format!("plot {files} --out words.tikz --caption words.txt"));
    (text(&place.read("words.tikz")), text(&place.read("words.txt")))
}

#[test]
fn a_figure_keeps_given_trees_apart_and_gives_them_no_bars_of_theory() {
    let place = Place::new();
    for (name, law) in [("thin", "catalan"), ("bushy", "harmonic:40")] {
        place.run(&format!("sample --law {law} -n 3000 --seed 1 --out {name}"));
        place.run(&format!("sweep --tree {name} -b 5,50 --out {name}.csv"));
        place.run(&format!("sweep --tree {name} -b 5,50 --name =same --out same-{name}.csv"));
        let released = "law,n,seed,replicate,budget,restarts,expected,sd,asymptotic,exact_mean,exact_sd";
        place.run(&format!("sweep --tree {name} -b 5,50 --select {released} --out old-{name}.csv"));
    }
    let (figure, caption) = words_of(&place, "thin.csv bushy.csv thin.csv");
    assert!(figure.contains("thin") && figure.contains("bushy"));
    assert!(caption.contains("one given tree each") && !caption.contains("Bars"), "{caption}");
    assert!(words_of(&place, "old-thin.csv old-bushy.csv").0.contains("table 2"));
    assert!(text(&place.read("same-thin.csv")).contains("\"'=same\""));
    place.refuses(
        "plot same-thin.csv same-bushy.csv --out f.svg",
        "two different trees have the source `=same`",
    );

    let sketch = std::fs::read(crate::fixture("queens13.sketch")).unwrap();
    place.write("queens", sketch);
    place.run("sweep --tree queens -b 5,50 --out sketch.csv");
    let (_, caption) = words_of(&place, "sketch.csv");
    assert!(caption.contains("one sketched tree each") && !caption.contains("Bars"), "{caption}");
}

#[test]
#[cfg(unix)]
fn a_figure_keeps_policies_apart_and_draws_a_probe() {
    let place = Place::new();
    place.write(
        "oracle",
        r"while read -r h; do [ ${h:=0} -lt 5 ] && printf '%s\t%s\n' $((h + 1)) $((h + 1)) || echo; done",
    );
    for order in ["stack", "queue"] {
        place.run(&format!(
            "schedule --tree figure1 -b 3 --workers 2 --restart-cost 1 --order {order} --trace {order}.csv"
        ));
    }
    let (figure, _) = words_of(&place, "stack.csv queue.csv");
    assert!(figure.contains("stack") && figure.contains("queue"));
    for policy in ["paper", "mplrs"] {
        place.run(&format!("search -b 2,9 --workers 2 --policy {policy} --out {policy}.csv -- sh oracle"));
    }
    assert!(words_of(&place, "paper.csv mplrs.csv").0.contains("mplrs policy"));
    place.run("probe -b 2,9,99 --seed 1 --out probe.csv --plot probe.svg -- sh oracle");
    assert!(words_of(&place, "probe.csv").0.contains("searched whole"));
}
