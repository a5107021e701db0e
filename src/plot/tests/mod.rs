mod layout;
mod options;
mod positions;
mod wording;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::*;
use crate::study::{Sweep, Trees};
use crate::table::{Cell, Table};
use crate::testing::{law, rng};

fn sweep(laws: &[&str], n: u64, budgets: &[u64]) -> Table {
    let trees = Trees::sampled(&Vec::from_iter(laws.iter().map(|name| law(name))), &[n], 1, 0..1).unwrap();
    Table::of(&Sweep::new(trees, budgets).unwrap().rows().unwrap())
}

/// The labels of a figure, which must be well-formed SVG with no ink at the edge of the page.
fn labels(table: Table, width: Width) -> Vec<String> {
    labels_of(&Figure::new(&[table], width).unwrap())
}

fn drawn(table: &Table, change: impl FnOnce(&mut Options)) -> crate::Result<Figure> {
    let mut options = Options::default();
    change(&mut options);
    Figure::with_options(std::slice::from_ref(table), &options)
}

fn table(csv: &str) -> Table {
    Table::read(csv.as_bytes()).unwrap()
}

fn labels_of(figure: &Figure) -> Vec<String> {
    let png = figure.png().unwrap();
    let mut reader = png::Decoder::new(&png[..]).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size()];
    let rows = Vec::from_iter({
        let line = reader.next_frame(&mut pixels).unwrap().line_size;
        pixels.chunks(line)
    });
    let sides = rows.iter().flat_map(|row| [&row[..3], &row[row.len() - 3..]]);
    assert!(sides.chain([rows[0], rows[rows.len() - 1]]).flatten().all(|&value| value == 255));
    assert!(!figure.svg().contains("NaN"));
    let labels = figure.svg().split("aria-label=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    labels.map(|label| quick_xml::escape::unescape(label).unwrap().into()).collect()
}

#[test]
fn awkward_sweeps_draw_within_the_page() {
    let many: Vec<String> = (2..22).map(|degree| format!("harmonic:{degree}")).collect();
    for width in [Width::millimetres(40.0).unwrap(), Width::ONE_COLUMN, Width::TWO_COLUMNS] {
        assert!(labels(sweep(&["catalan"], 10_000, &[50]), width).contains(&"catalan".into()));
        assert!(labels(sweep(&["catalan"], 100, &[1000]), width).contains(&"no restarts".into()));
        let shown = labels(sweep(&Vec::from_iter(many.iter().map(String::as_str)), 1000, &[1, 30]), width);
        assert!(many.iter().all(|name| shown.contains(name)));
    }
}

#[test]
fn users_text_stays_text() {
    let (name, plain) = (r#"<a>&"*b*_{c}\"#, sweep(&["catalan"], 1000, &[5]));
    let mut table = Table::new(plain.columns());
    table.push([&[Cell::from(name)], &plain.rows()[0][1..]].concat());
    assert!(labels(table, Width::TWO_COLUMNS).contains(&name.into()));
}

#[test]
fn each_form_has_the_width_that_was_asked_for() {
    let figure = Figure::new(&[sweep(&["motzkin"], 1000, &[5, 50])], "4in".parse().unwrap()).unwrap();
    assert!(figure.svg().contains("width=\"288.00pt\""));
    assert!(String::from_utf8_lossy(&figure.pdf().unwrap()).contains("/MediaBox [0 0 288 "));
    let png = figure.png().unwrap();
    assert_eq!(png::Decoder::new(&png[..]).read_info().unwrap().info().width, 1200);
}

#[test]
fn a_table_of_no_known_kind_is_told_what_it_lacks() {
    let table = Table::read("law,budget,mu\ncatalan,5,3.4\n".as_bytes()).unwrap();
    assert!(Figure::new(&[table], Width::ONE_COLUMN).unwrap_err().to_string().ends_with("mu_asymptotic"));
    let refusal = |csv: &str| drawn(&self::table(csv), |_| {}).unwrap_err().to_string();
    assert!(refusal("law,check,value,predicted,p_value\ncatalan,mean,1,1,0.5\n").contains("list of checks"));
    assert!(refusal(include_str!("../../../data/table1.csv")).contains("draw restarts.csv"));
}

#[test]
fn no_table_makes_a_figure_panic() {
    let values =
        "0 1 -1 2 0.5 7 1e4 1e17 -1e17 1.00000001e17 1e40 -1e40 1e300 1e-300 5e-324 1e-17 4294967296 NA";
    let (values, mut rng, mut drawn) = (Vec::from_iter(values.split(' ')), rng(1), 0);
    let headers = Vec::from_iter(include_str!("../../../tests/data/columns.txt").lines().skip(1).step_by(2));
    for round in 0..1500 {
        let mut text = headers.choose(&mut rng).unwrap().to_string();
        let (columns, palette) = (text.clone(), Vec::from_iter(values.sample(&mut rng, 3).copied()));
        for _ in 0..rng.random_range(1..4) {
            let cell = |column| match column {
                "law" => ["", "x", "catalan"][rng.random_range(0..41) / 20],
                _ => {
                    if rng.random() {
                        "1"
                    } else {
                        palette.choose(&mut rng).unwrap()
                    }
                }
            };
            text += &format!("\n{}", Vec::from_iter(columns.split(',').map(cell)).join(","));
        }
        let mut options = Options { width: Width::ONE_COLUMN, ..Options::default() };
        for axis in [&mut options.x, &mut options.y].into_iter().filter(|_| round % 3 == 0) {
            let range = format!("{}..{}", palette[0], values.choose(&mut rng).unwrap()).replace("NA", "");
            axis.limits = range.parse().unwrap_or_default();
            axis.scale = *[None, Some(AxisScale::Log), Some(AxisScale::Linear)].choose(&mut rng).unwrap();
        }
        let figure =
            std::panic::catch_unwind(|| Figure::with_options(&[Table::read(text.as_bytes())?], &options));
        if let Ok(figure) = figure.unwrap_or_else(|_| panic!("{text} {options:?}")) {
            assert!(figure.svg().len() < 1 << 20 && !figure.svg().contains("NaN"), "{text}");
            drawn += 1;
        }
    }
    assert!(drawn > 1000, "{drawn}");
}
