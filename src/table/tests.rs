use rand::RngExt;

use super::*;
use crate::testing::rng;

fn written(format: Format) -> String {
    let (mut table, mut text) = (Table::new(&["law", "n", "z_mean"]), Vec::new());
    table.push(vec![r#"[a],"b"|_%\"#.into(), 7u64.into(), (-1.5e-9).into()]);
    table.write(format, &mut text).unwrap();
    if matches!(format, Format::Csv | Format::Tsv | Format::Json) {
        assert_eq!(Table::read(&text[..]).unwrap(), table);
    }
    String::from_utf8(text).unwrap()
}

#[test]
fn text_stays_text_in_each_format() {
    for (format, line) in [
        (Format::Csv, r#""[a],""b""|_%\",7,-1.5e-9"#),
        (Format::Tsv, "law\tn\tz_mean"),
        (Format::Json, r#"  {"law": "[a],\"b\"|_%\\", "n": 7, "z_mean": -1.5e-9}"#),
        (Format::Markdown, r#"| \[a\],"b"\|\_%\\ | 7 | -1.500000e-9 |"#),
        (
            Format::Latex,
            r#"{[}a],\texttt{\char34}b\texttt{\char34}$|$\_\%\textbackslash{} & $7$ & $-1.500000 \times 10^{-9}$ \\"#,
        ),
    ] {
        assert!(written(format).lines().any(|written| written == line), "{}", written(format));
    }
}

#[test]
fn numbers_are_written_as_the_standard_library_writes_them() {
    let mut rng = rng(1);
    for _ in 0..100_000 {
        let dyadic =
            (rng.random::<u64>() >> rng.random_range(0..64)) as f64 / 2f64.powi(rng.random_range(0..90));
        let decimal = f64::from(rng.random_range(-99..99)) / 10f64.powi(rng.random_range(0..9));
        for real in [f64::from_bits(rng.random()), dyadic, decimal] {
            assert_eq!(Cell::Real(real).to_string(), format!("{real:?}"));
        }
    }
}

#[test]
fn a_row_serialises_as_its_json_line() {
    let rows = crate::theory::mu_table(
        &crate::testing::law("poisson"),
        &[5, 50_000],
        Default::default(),
        &Default::default(),
    )
    .unwrap();
    let table = Table::read(&serde_json::to_vec(&rows).unwrap()[..]).unwrap();
    assert!(
        table == Table::of(&rows)
            && table.numbers("law").is_err()
            && table.numbers("dropped").unwrap()[1].is_nan()
    );
}

#[test]
fn a_wide_table_of_latex_goes_on_below_with_its_keys() {
    let heads = "law,budget,mu,mu_asymptotic,first,second,third,fourth,fifth,sixth";
    let row = |budget: u32| format!("catalan,{budget}{}", ",1.234567".repeat(8));
    let (table, mut text) =
        (Table::read(format!("{heads}\n{}\n{}", row(10), row(20)).as_bytes()).unwrap(), Vec::new());
    table.write(Format::Latex, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let counts = ["begin{tabular}", "end{tabular}", "$20$", "catalan", "1.234567"]
        .map(|part| text.matches(part).count());
    assert_eq!(counts, [2, 2, 2, 2, 16], "{text}");
}
