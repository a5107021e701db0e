//! An author's options.

use std::io::Read;

use super::*;

#[test]
fn the_options_change_what_they_name() {
    let rows = sweep(&["catalan", "poisson"], 1000, &[5, 50]);
    let title = r"50% of *a*_{b} <&> \ x^2";
    let figure = drawn(&rows, |options| {
        (options.panels, options.height) = (vec!['b'], Some("3in".parse().unwrap()));
        (options.title, options.x.label, options.y.label) =
            (Some(title.into()), Some("across".into()), Some("up".into()));
        options.labels = vec![("Catalan".into(), "binary".into()), ("Bars".into(), String::new())];
        (options.grey, options.font_size, options.notes) = (true, 12.0, true);
    })
    .unwrap();
    let shown = labels_of(&figure);
    assert!(
        [title, "across", "up", "binary", "poisson"].iter().all(|text| shown.contains(&text.to_string()))
    );
    assert!(
        !["catalan", "Bars:", "(a)", "(b)", "σn"].iter().any(|text| shown.concat().contains(text)),
        "{shown:?}"
    );
    assert!(figure.svg().contains("width=\"493.23pt\" height=\"216.00pt\" viewBox=\"0 0 41102 18000\""));
    let mut colours =
        figure.svg().split("=\"#").filter_map(|rest| u32::from_str_radix(rest.get(..6)?, 16).ok());
    assert!(colours.clone().count() > 20 && colours.all(|colour| colour == (colour & 255) * 0x01_0101));

    let marked = drawn(&rows, |options| (options.title, options.markup) = (Some("*a*_{b}".into()), true));
    assert!(labels_of(&marked.unwrap()).contains(&"a_b".into()));
}

#[test]
fn long_text_wraps_and_stays_on_the_page() {
    let long = "many words of a label that goes on and on, far beyond one column of the page";
    let figure = drawn(&sweep(&["catalan"], 1000, &[5, 50]), |options| {
        (options.width, options.panels) = (Width::ONE_COLUMN, vec!['a']);
        [options.title, options.x.label, options.y.label] = [(); 3].map(|()| Some(long.into()));
        options.labels = vec![("catalan".into(), long.into())];
    });
    assert_eq!(labels_of(&figure.unwrap()).join(" ").matches(long).count(), 4);
}

#[test]
fn bad_options_are_refused_with_their_cause() {
    type Change = fn(&mut Options);
    let changes: [(Change, &str); 11] = [
        (|o| o.panels = vec!['c'], "no panel c; it has a to b"),
        (|o| o.panels = vec!['2'], "is not a panel"),
        (|o| o.font_size = f64::NAN, "5 to 24 pt"),
        (|o| (o.font_size, o.width) = (24.0, Width::ONE_COLUMN), "at least 94 mm wide"),
        (|o| o.height = Height::millimetres(20.0).ok(), "mm high"),
        (|o| o.x.limits = "0..10".parse().unwrap(), "must be above 0"),
        (|o| o.x.limits = "1e6..".parse().unwrap(), "nothing is drawn"),
        (|o| o.labels = vec![("motzkin".into(), "x".into())], "not in the legend; it has"),
        (|o| o.title = Some("木".into()), "the font has no '木'"),
        (|o| (o.title, o.markup) = (Some("x^{2".into()), true), "unmatched"),
        (|o| o.kind = Some(Kind::Distribution), "at least 10 replicates"),
    ];
    let rows = sweep(&["catalan"], 1000, &[5, 50]);
    for (change, cause) in changes {
        let error = drawn(&rows, change).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(
        ["5..1", "3..3", "a..b", "5", "1...5", "nan..1", "1..inf"]
            .iter()
            .all(|text| text.parse::<Limits>().is_err())
    );
    assert!(Font::open(file!()).unwrap_err().to_string().contains("not a TrueType"));
}

#[test]
fn a_pdf_has_subset_fonts_that_map_back_to_the_text() {
    let rows = sweep(&["catalan"], 1000, &[5, 50]);
    let pdf = drawn(&rows, |options| options.title = Some("Ж".into())).unwrap().pdf().unwrap();
    let mut text = String::from_utf8_lossy(&pdf).into_owned();
    for start in memchr::memmem::find_iter(&pdf, b"stream\n") {
        // Those that are no text, or not compressed, add nothing.
        flate2::read::ZlibDecoder::new(&pdf[start + 7..]).read_to_string(&mut text).ok();
    }
    assert!(
        ["+LibertinusSerif-Regular", "+LibertinusSerif-Italic", "/FontFile3", "<0416>"]
            .iter()
            .all(|part| text.contains(part))
    );
    assert!(pdf.len() < 50_000, "{}", pdf.len());
}
