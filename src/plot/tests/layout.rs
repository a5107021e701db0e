//! What an author would otherwise redraw.

use super::positions::{discs, paths, read_back};
use super::wording::{rows, swept};
use super::*;
use crate::theory::{self, Method};
use crate::{Progress, Rule};

fn with(table: &Table, settings: &[(&str, &str)]) -> crate::Result<Figure> {
    drawn(table, |options| settings.iter().for_each(|(name, value)| options.set(name, value).unwrap()))
}

/// In millimetres.
fn height(figure: &Figure) -> f64 {
    figure.svg().split("height=\"").nth(1).unwrap().split("pt").next().unwrap().parse::<f64>().unwrap() / 72.0
        * 25.4
}

fn twelve_laws(budgets: &[u64]) -> Table {
    let names = Vec::from_iter((2..14).map(|degree| format!("harmonic:{degree}")));
    sweep(&Vec::from_iter(names.iter().map(String::as_str)), 100_000, budgets)
}

#[test]
fn a_theory_line_is_right_between_the_simulated_budgets() {
    let figure =
        with(&rows(swept(&["poisson"], &[100_000], &[100, 1000, 10_000, 90_000], 1)), &[("kind", "finite")]);
    let line = read_back(&figure.unwrap(), [true, false], 90).1.remove(0);
    for share in [0.03, 0.3, 0.5, 0.7] {
        let after = line.partition_point(|point| point.0 < share);
        let ((x0, y0), (x1, y1)) = (line[after - 1], line[after]);
        let shown = y0 + (y1 - y0) * (share / x0).ln() / (x1 / x0).ln();
        let exact = theory::restarts_table(
            &law("poisson"),
            &[100_000],
            &[(share * 1e5) as u64],
            Rule::Paper,
            Method::Auto,
            &Progress::default(),
        );
        let exact = &exact.unwrap()[0];
        assert!((shown - exact.exact_mean.unwrap() * exact.mu / 1e5).abs() < 0.01, "{share}: {shown}");
    }
}

#[test]
fn no_restarts_are_drawn_at_zero_on_a_linear_axis() {
    let figure = with(&sweep(&["poisson"], 1000, &[10, 100, 2000]), &[("panel", "a"), ("yscale", "linear")]);
    let markers = read_back(&figure.unwrap(), [true, false], 90).0;
    assert!(markers.len() == 3 && markers[2].1.abs() < 1e-4, "{markers:?}");
}

#[test]
fn a_short_table_of_sizes_is_drawn_whole() {
    let sizes = Vec::from_iter(theory::sizes(&law("stable:1.3"), 200, &Progress::default()).unwrap());
    let possible = sizes.iter().filter(|row| row.p > 0.0).count();
    assert_eq!(
        discs(with(&Table::of(&sizes), &[("panel", "a"), ("legend", "none")]).unwrap().svg()).len(),
        possible
    );
}

#[test]
fn markers_that_would_cover_each_other_stand_side_by_side() {
    let frame = |other: &str| {
        let rows = table(&format!(
            "workers,budget,efficiency,efficiency_se\n4,10,0.5,0.05\n4,1000,0.9,0\n8,10,{other},0.05\n8,1000,0.1,0\n"
        ));
        let figure = with(&rows, &[("legend", "none")]).unwrap();
        (discs(figure.svg())[0].0.0, paths(figure.svg(), "fill=\"#d55e00\"")[0].clone(), figure.caption())
    };
    let (circle, square, caption) = frame("0.5");
    assert!(square.iter().all(|corner| corner.0 > circle + 100.0) && caption.contains("side by side"));
    let (circle, square, caption) = frame("0.3");
    assert!(square.iter().any(|corner| corner.0 < circle) && !caption.contains("side by side"));
}

#[test]
fn many_laws_at_one_budget_go_along_the_axis() {
    let shown = labels_of(&with(&twelve_laws(&[50]), &[("width", "one")]).unwrap());
    assert_eq!(shown.iter().filter(|label| *label == "harmonic:13").count(), 2);
    assert!(shown.contains(&"law, at b = 50".into()));
}

#[test]
fn a_large_legend_takes_little_of_the_page() {
    let rows = twelve_laws(&[10, 1000]);
    let figure = |place| with(&rows, &[("width", "one"), ("panel", "a"), ("legend", place)]).unwrap();
    let [top, none, inside] = ["top", "none", "inside"].map(figure);
    // The first alone has a line above its legend, which names the size.
    let heading = crate::plot::theme::LINE_HEIGHT / 72.0 * 25.4;
    assert!(height(&top) - heading < 1.4 * height(&none) && height(&inside) == height(&none));
    assert!(
        !labels_of(&none).contains(&"harmonic:2".into())
            && labels_of(&figure("right")).contains(&"harmonic:2".into())
    );
}

#[test]
fn eight_histograms_make_a_grid() {
    let rows = rows(swept(&["poisson", "catalan"], &[300], &[3, 5, 10, 20], 40));
    let figure = with(&rows, &[("kind", "distribution"), ("bins", "3")]).unwrap();
    assert!(
        height(&figure) < 120.0 && labels_of(&figure).iter().any(|label| label.starts_with("(h) catalan"))
    );
    let columns = paths(figure.svg(), "stroke-width=\"40\"").len();
    assert!((17..=24).contains(&columns), "{columns}");
}

#[test]
fn one_panel_can_have_settings_of_its_own_and_an_empty_one_gets_a_warning() {
    let rows = sweep(&["catalan"], 100_000, &[50, 500]);
    assert!(with(&rows, &[("ylim", "0.8..1.2")]).unwrap().warnings()[0].starts_with("panel (a) is empty"));
    let settings =
        [("ylim", "b:0.8..1.2"), ("panel-title", "a:Zipf"), ("xlabel", "b:own"), ("ylabel", "n:text")];
    let figure = with(&rows, &settings).unwrap();
    let count = |text: &str| labels_of(&figure).iter().filter(|label| *label == text).count();
    assert!(figure.warnings().is_empty());
    assert_eq!(["(a) Zipf", "own", "budget b", "n:text"].map(count), [1, 1, 1, 2]);
    assert!(with(&rows, &[("ylim", "c:1..2")]).unwrap_err().to_string().contains("no panel c"));
    assert!(with(&rows, &[("bins", "5")]).unwrap_err().to_string().contains("no histogram"));
}

#[test]
fn each_form_takes_its_own_options() {
    let figure =
        with(&sweep(&["catalan"], 1000, &[5, 50]), &[("width", "2in"), ("dpi", "100"), ("title", "$5 & up")])
            .unwrap();
    assert_eq!(png::Decoder::new(&figure.png().unwrap()[..]).read_info().unwrap().info().width, 200);
    let tikz = figure.tikz();
    assert!(
        [r"{\$5 \& up};", r"{budget $b$};", "rectangle (144.00,", r"\fontsize{8}"]
            .iter()
            .all(|part| tikz.contains(part)),
        "{tikz}"
    );
}

#[test]
fn every_axis_of_every_kind_has_two_labelled_ticks_at_any_length() {
    use crate::plot::axis::Ruler;
    use crate::plot::chart::Scale;

    let (fonts, mut axes) = (Options::default().fonts(), 0);
    let mut cases =
        vec![(rows(swept(&["poisson"], &[10_000], &[10, 100, 1000, 5000], 40)), Some(Kind::Distribution))];
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/data")).unwrap() {
        let saved = std::fs::read(entry.unwrap().path()).ok().and_then(|bytes| Table::read(&bytes[..]).ok());
        cases.extend(saved.map(|table| (table, None)));
    }
    // Each type of row, with numbers of several magnitudes.
    for (layout, scale) in
        crate::catalog::LAYOUTS.iter().flat_map(|layout| [1e-3, 1.0, 777.0, 3e9].map(|scale| (layout, scale)))
    {
        let mut table = Table::new(layout.columns);
        for value in [3.0, 4.0] {
            table.push(
                layout
                    .columns
                    .iter()
                    .map(|&name| if name == "law" { "x".into() } else { Cell::from(scale * value) })
                    .collect(),
            );
        }
        cases.push((table, None));
    }
    for (table, kind) in cases {
        let charts = crate::plot::figures::charts(&[table], &Options { kind, ..Options::default() })
            .unwrap_or_default();
        for (panel, length) in charts
            .iter()
            .flat_map(|chart| &chart.panels)
            .flat_map(|panel| [15.0, 36.0, 60.0, 90.0, 200.0].map(|length| (panel, length)))
        {
            for ruler in [Ruler::across(panel, length, &fonts), Ruler::upright(panel, length)] {
                let labels =
                    std::collections::HashSet::<_>::from_iter(ruler.major.iter().map(|tick| &tick.1));
                assert!(
                    labels.len() >= 2 || ruler.scale == Scale::Hidden,
                    "{} at {length}: {labels:?}",
                    ruler.label
                );
                axes += 1;
            }
        }
    }
    assert!(axes > 1000, "{axes}");
}

#[test]
fn markers_stay_on_a_steep_line_and_no_line_hides_another() {
    let budgets = [100, 1000, 10_000, 50_000, 90_000];
    let figure = with(
        &rows(swept(&["poisson", "catalan", "motzkin"], &[100_000], &budgets, 3)),
        &[("kind", "finite")],
    )
    .unwrap();
    let caption = figure.caption();
    assert!(
        caption.contains("is wider") && caption.contains("is larger") && !caption.contains("side by side"),
        "{caption}"
    );
    let markers = read_back(&figure, [true, false], 90).0;
    assert!(
        budgets
            .iter()
            .all(|&budget| markers.iter().any(|marker| (marker.0 * 1e5 / budget as f64 - 1.0).abs() < 0.005))
    );
}

#[test]
fn three_job_lists_fill_the_width_and_say_what_they_share() {
    use crate::study::{Detail, Policy, Schedule};

    let trees = Trees::sampled(&[law("motzkin")], &[100_000], 1, 0..1).unwrap();
    let (schedule, mut trace) =
        (Schedule::new(trees, &[5, 50, 500], &[16], Policy::new(10)).unwrap(), Vec::new());
    schedule
        .with_detail(Detail::Trace)
        .for_each(|run| {
            trace.extend_from_slice(&run.trace);
            Ok(())
        })
        .unwrap();
    let figure = with(&Table::of(&trace), &[]).unwrap();
    let is_named = |text: &str| text.contains("motzkin, n = 10") && text.contains("16 workers, r = 10");
    assert!(
        is_named(&figure.caption()) && labels_of(&figure).iter().any(|label| is_named(label)),
        "{}",
        figure.caption()
    );
    assert_eq!(labels_of(&figure).iter().filter(|label| label.starts_with("time in")).count(), 3);
}
