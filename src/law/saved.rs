//! Weights from a file, as people save them.
//!
//! It may be a list in one row or one column, or a table with a degree and a weight in each row. Brackets and braces
//! are those of JSON or Python. Where the layout could mean two things, it is refused.

use std::io::Read;
use std::path::Path;

use super::listed::{self, Weights};
use crate::error::quoted;
use crate::text::{Text, read_error};
use crate::{Error, Result};

/// Far more than the weights of all degrees take.
const MAX_BYTES: u64 = 8 << 20;

/// The names of columns, without their signs and spaces.
const DEGREES: [&str; 9] =
    ["degree", "deg", "outdegree", "children", "nchildren", "offspring", "k", "i", "d"];
const WEIGHTS: [&str; 13] = [
    "weight",
    "weights",
    "w",
    "count",
    "counts",
    "nodes",
    "p",
    "prob",
    "probability",
    "pmf",
    "freq",
    "frequency",
    "proportion",
];

pub(super) fn read(path: &Path) -> Result<Weights> {
    let file =
        std::fs::File::open(path).map_err(|error| Error::Law(format!("it cannot be read: {error}")))?;
    let mut bytes = Vec::new();
    Text::new(file)?.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(read_error)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::Law(format!("a file of weights can have at most {} MB", MAX_BYTES >> 20)));
    }
    parse(&String::from_utf8_lossy(&bytes)).map_err(Error::Law)
}

fn parse(text: &str) -> std::result::Result<Weights, String> {
    let lower = text.to_lowercase();
    let lines = lower.lines().map(|line| line.split('#').next().unwrap_or("").trim_end_matches(' '));
    let lines = Vec::from_iter(
        lines.filter(|line| line.contains(|c: char| c.is_alphanumeric() || "[]{}".contains(c))),
    );
    let joined = lines.join(" ").replace(['"', '\''], "");
    let within = |open: char, close: char| joined.trim().strip_prefix(open)?.strip_suffix(close);
    let items = if let Some(pairs) = within('{', '}') {
        Vec::from_iter(
            pairs.split(',').filter(|pair| !pair.trim().is_empty()).map(|pair| pair.replace(':', "=")),
        )
    } else if let Some(list) = within('[', ']') {
        Vec::from_iter(list.split([',', ' ', '\t']).filter(|item| !item.is_empty()).map(String::from))
    } else {
        of_table(&lines)?
    };
    if items.is_empty() {
        return Err("it holds no weights".into());
    }
    let weights = listed::parse(&items.join(","))?;
    match weights.first() {
        Some((0, _)) => Ok(weights),
        _ => Err("it gives degree 0 no weight, and a tree needs leaves; if it has a number for a header, or row numbers \
                  from 1, leave those out"
            .into()),
    }
}

fn fields(line: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let ends = |c: char| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    };
    line.split(ends).collect()
}

/// The items of a `pmf:` list.
fn of_table(lines: &[&str]) -> std::result::Result<Vec<String>, String> {
    let separator = [';', '\t', ','].into_iter().find(|&sign| lines.iter().any(|line| line.contains(sign)));
    let cells = |line: &&str| {
        let cells =
            separator.map_or_else(|| Vec::from_iter(line.split_whitespace()), |sign| fields(line, sign));
        // Beside another separator, a comma is a decimal one.
        let mut cells =
            Vec::from_iter(cells.iter().map(|cell| cell.trim().trim_matches('"').replace(',', ".")));
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    };
    let mut rows = Vec::from_iter(lines.iter().map(cells));
    let is_name = |cell: &String| {
        cell.is_empty() || cell.starts_with(char::is_alphabetic) && cell.parse::<f64>().is_err()
    };
    let is_among =
        |names: &[&str], name: &str| names.contains(&&*name.replace(|c: char| !c.is_alphabetic(), ""));
    // Titles, and Excel's `sep=`, may stand above a header that names the weights.
    let worded = rows.iter().take_while(|row| row.iter().all(is_name)).count();
    if worded > 1 && rows[worded - 1].iter().any(|name| is_among(&WEIGHTS, name)) {
        rows.drain(..worded - 1);
    }
    let header = if rows.len() > 1 && rows[0].iter().any(is_name) { rows.remove(0) } else { Vec::new() };
    let width = rows.first().map_or(0, Vec::len);
    if let Some(at) = rows.iter().position(|row| row.len() != width) {
        return Err(format!(
            "its first row of numbers has {width} of them, and its row {} has {}",
            at + 1,
            rows[at].len()
        ));
    }
    let named = |names: &[&str]| {
        let mut places = (0..width).filter(|&at| header.len() >= width && is_among(names, &header[at]));
        places.next().filter(|_| places.next().is_none())
    };
    let has_row_names = header.first().is_some_and(String::is_empty);
    let (degree, weight) = match (named(&DEGREES), named(&WEIGHTS), width) {
        (Some(degree), Some(weight), _) => (degree, weight),
        (Some(_), None, 1) => return Err("it has degrees, but no weights".into()),
        _ if width <= 1 || rows.len() == 1 && header.is_empty() => return Ok(rows.concat()),
        (Some(1), _, 2) | (_, Some(0), 2) => (1, 0),
        (_, _, 2) => (0, 1),
        (_, _, 3) if has_row_names => (1, 2),
        _ => {
            let has = if header.is_empty() { "no header".into() } else { quoted(&header.join(",")) };
            return Err(format!(
                "it has {width} columns and {has}; keep two, or name them degree and weight"
            ));
        }
    };
    // 0,5 and 1,25 are a degree and a count, or else two weights.
    if separator == Some(',') && header.is_empty() && rows.iter().filter(|row| row[0] == "0").count() > 1 {
        return Err("it has the degree 0 twice, or else decimal commas; write those as points".into());
    }
    Ok(rows.iter().map(|row| format!("{}={}", row[degree], row[weight])).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_layout_gives_the_same_weights() {
        for text in [
            "2.5\n0\n1\n0.5\n",
            "2.5, 0, 1, 0.5,\n",
            "# weights\n2.500e+00 0.000e+00 1.000e+00 5.000e-01 # four\n\n",
            "Weight\n5/2\n0\n1\n1/2",
            "0,2.5\n3,0.5\n2,1\n",
            "0.000e+00 2.5\n2.000e+00 1\n3.000e+00 0.5\n",
            "Degree;Count\n0;2,5\n2;1\n3;0,5\n;\n",
            "sep=,\nOffspring in 2024,\n,\ndegree,weight\n0,2.5\n2,1\n3,0.5\n",
            "p\tk\n2.5\t0\n1\t2\n0.5\t3\n",
            ",0\n0,2.5\n1,0.0\n2,1.0\n3,0.5\n",
            "\"\",\"Var1\",\"Freq\"\n\"1\",\"0\",2.5\n\"2\",\"2\",1\n\"3\",\"3\",0.5\n",
            "law,n,degree,count,source\n\"pmf:1,0,1\",9,0,2.5,\n\"pmf:1,0,1\",9,2,1,\n\"pmf:1,0,1\",9,3,0.5,\n",
            "[2.5 0.\n 1.  0.5]",
            "[\n  2.5,\n  0,\n  1,\n  0.5\n]\n",
            "{\"0\": 2.5, \"2\": 1, \"3\": 0.5}",
            "0=2.5\n2=1\n3=0.5\n",
        ] {
            assert_eq!(parse(text), Ok(vec![(0, 2.5), (2, 1.0), (3, 0.5)]), "{text}");
        }
    }

    #[test]
    fn a_doubtful_layout_is_refused_for_its_cause() {
        for (text, cause) in [
            ("", "no weights"),
            ("0,5\n0,25\n0,25\n", "decimal commas"),
            ("0 1 2\n5 3 1\n", "3 columns and no header"),
            ("0,1\n1\n", "its row 2 has 1"),
            ("\"\",\"x\"\n\"1\",0.5\n\"2\",0\n\"3\",0.5\n", "row numbers"),
            ("0.5,0.1\n0.3,0.1\n", "not a degree"),
            ("degree\n0\n2\n0\n", "no weights"),
            ("degree,count\n0,1\n2,1\n0,2\n", "two weights"),
            ("1\nNA\n1\n", "not a weight"),
            ("weight\nNA\n1\n0\n1\n", "not a weight"),
            ("1\n-1\n1\n", "must be 0"),
            ("0,1\n20000,1\n", "at most 16384"),
        ] {
            assert!(parse(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", parse(text));
        }
    }
}
