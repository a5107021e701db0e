//! Rows of results by the names of their columns, and their grouping into series.

use indexmap::{IndexMap, IndexSet};

use super::chart::{Interval, Point};
use super::text::{count, literal};
use crate::statistics::Mean;
use crate::table::{Cell, Layout, Table};
use crate::{Budget, Law};

const GIVEN: &str = "given tree";
const SKETCH: &str = "sketch";

#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    cells: &'a [Cell],
    layout: &'static Layout,
    /// Its table's place among the figure's, from 1, if there are several.
    origin: Option<usize>,
}

pub fn rows<'a>(
    table: &'a Table,
    layout: &'static Layout,
    origin: Option<usize>,
) -> impl Iterator<Item = Row<'a>> {
    table.rows().iter().map(move |cells| Row { table, cells, layout, origin })
}

impl<'a> Row<'a> {
    pub fn cell(self, column: &str) -> &'a Cell {
        self.table.place(column).map_or(&Cell::Empty, |place| &self.cells[place])
    }

    /// NaN if the cell is empty or absent; such a point is not drawn.
    pub fn get(self, column: &str) -> f64 {
        self.cell(column).number().unwrap_or(f64::NAN)
    }

    pub fn has(self, column: &str) -> bool {
        self.table.place(column).is_some()
    }

    /// Whether its type has `column` among those that tell series apart.
    pub fn tells_series(self, column: &str) -> bool {
        self.layout.series.contains(&column)
    }

    /// Whether its tree was read or probed, and not sampled.
    pub fn is_given(self) -> bool {
        [GIVEN, SKETCH].contains(&self.describe("law").as_str())
    }

    /// Its trees' name, or else their law.
    pub fn name(self) -> String {
        self.describe(if self.cell("source") == &Cell::Empty { "law" } else { "source" })
    }

    pub fn is_sketch(self) -> bool {
        self.describe("law") == SKETCH
    }

    /// Whether nothing but its table tells its value in `column`. So it is for a given tree without a name,
    /// and for a row without a seed that was saved before it had this column.
    fn goes_by_table(self, column: &str) -> bool {
        match column {
            "source" if self.is_given() => self.cell(column) == &Cell::Empty,
            "budget_rule" => false,
            _ => !self.has(column) && self.layout.series.contains(&column) && self.get("seed").is_nan(),
        }
    }

    /// None for `empirical`, and for a class.
    pub fn law(self) -> Option<Law> {
        self.named().filter(Law::is_galton_watson)
    }

    /// Whether its trees are of a class such as `bst`.
    pub fn is_of_class(self) -> bool {
        self.named().is_some_and(|law| !law.is_galton_watson())
    }

    fn named(self) -> Option<Law> {
        // A table must not make us read a file.
        Some(self.cell("law").to_string()).filter(|name| !name.contains('@'))?.parse().ok()
    }

    /// Its budget's rule, or else its number.
    pub fn budget(self) -> Budget {
        let rule = self.cell("budget_rule").to_string().parse();
        rule.unwrap_or((self.get("budget") as u64).into())
    }

    /// How a legend names this row's value in `column`.
    pub fn describe(self, column: &str) -> String {
        if let Some(origin) = self.origin.filter(|_| column != "law" && self.goes_by_table(column)) {
            return format!("table {origin}");
        }
        let (value, number) = (literal(&self.cell(column).to_string()), count(self.get(column)));
        match column {
            "law" if value.is_empty() || value == "empirical" => GIVEN.into(),
            // A spreadsheet may have capitalised it. Parsing every row's law would be slow.
            "law" if value.contains(char::is_uppercase) && self.named().is_some() => value.to_lowercase(),
            "n" => format!("*n* = {number}"),
            "budget" | "budget_rule" if self.cell("budget_rule") != &Cell::Empty => {
                let rule = literal(&self.cell("budget_rule").to_string());
                format!("*b* = {}", rule.replace("sqrt(n)", "√{n}").replace('n', "*n*"))
            }
            "budget" if !value.is_empty() => format!("*b* = {number}"),
            "restart_cost" => format!("*r* = {number}"),
            "workers" if number == "1" => "1 worker".into(),
            "workers" => format!("{number} workers"),
            "rule" => format!("{value} rule"),
            "policy" => format!("{value} policy"),
            "keep" => format!("*K* = {number}"),
            "replicate" | "seed" | "scale" | "low" | "high" | "id" | "maxd" | "lmin" | "lmax"
                if !value.is_empty() =>
            {
                format!(
                    "{column} {}",
                    if self.get(column).fract() == 0.0 && column != "seed" { number } else { value }
                )
            }
            _ => value,
        }
    }
}

pub struct Series<'a> {
    pub label: String,
    pub rows: Vec<Row<'a>>,
}

/// Splits `rows` by their values in `columns`, in order of appearance. A label has the first column, and
/// those others that it takes to tell the series apart.
pub fn series<'a>(rows: &[Row<'a>], columns: &[&str]) -> Vec<Series<'a>> {
    let split = |columns: &[&str]| {
        let mut groups = IndexMap::<Vec<String>, Vec<Row>>::new();
        for &row in rows {
            groups.entry(columns.iter().map(|column| row.describe(column)).collect()).or_default().push(row);
        }
        groups
    };
    let mut telling = columns[..1].to_vec();
    let mut groups = split(&telling);
    for column in &columns[1..] {
        // Most columns are alike in all rows, and describing them is slow.
        let is_alike =
            |pair: &[Row]| pair[0].origin == pair[1].origin && pair[0].cell(column) == pair[1].cell(column);
        if rows.windows(2).all(is_alike) {
            continue;
        }
        telling.push(column);
        match split(&telling) {
            finer if finer.len() > groups.len() => groups = finer,
            _ => drop(telling.pop()),
        }
    }
    let joined =
        |parts: Vec<String>| Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ");
    groups.into_iter().map(|(parts, rows)| Series { label: joined(parts), rows }).collect()
}

/// Splits `rows` by all the columns that their type declares for a series, but for those that a figure draws
/// `along` an axis or in marks of their own.
pub fn declared<'a>(rows: &[Row<'a>], along: &[&str]) -> Vec<Series<'a>> {
    let mut columns = IndexSet::<&str>::new();
    for same in rows.chunk_by(|a, b| std::ptr::eq(a.layout, b.layout)) {
        columns.extend(same[0].layout.series.iter().filter(|column| !along.contains(column)));
    }
    if columns.is_empty() { Vec::new() } else { series(rows, &Vec::from_iter(columns)) }
}

/// What else runs along an axis of budgets. At one size a rule is only one more budget, and not a series.
pub fn along_budgets(rows: &[Row]) -> &'static [&'static str] {
    let has_rule = rows.iter().any(|row| row.cell("budget_rule") != &Cell::Empty);
    if has_rule && series(rows, &["law", "n"]).len() > series(rows, &["law"]).len() {
        &[]
    } else {
        &["budget_rule"]
    }
}

impl Series<'_> {
    /// The mean of `y` at each value of the column `x`, ascending.
    fn means(&self, x: &str, y: impl Fn(Row) -> f64) -> Vec<(f64, Mean)> {
        let mut points: Vec<Point> = self.rows.iter().map(|&row| (row.get(x), y(row))).collect();
        points.retain(|point| point.0.is_finite() && point.1.is_finite());
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|point| point.1).collect()))
            .collect()
    }

    pub fn points(&self, x: &str, y: impl Fn(Row) -> f64) -> Vec<Point> {
        self.means(x, y).into_iter().map(|(x, mean)| (x, mean.mean)).collect()
    }

    /// The same for a column `y`.
    pub fn values(&self, x: &str, y: &str) -> Vec<Point> {
        self.points(x, |row| row.get(y))
    }

    /// The 95% intervals of those means, where there are replicates.
    pub fn spreads(&self, x: &str, y: impl Fn(Row) -> f64) -> Vec<Interval> {
        let interval =
            |(x, mean): (f64, Mean)| mean.margin().map(|margin| (x, mean.mean - margin, mean.mean + margin));
        self.means(x, y).into_iter().filter_map(interval).collect()
    }

    /// Intervals that the rows give themselves: `end` has each of the two from a row.
    pub fn intervals<T: Copy>(&self, x: &str, ends: [T; 2], end: impl Fn(Row, T) -> f64) -> Vec<Interval> {
        let is_whole = |row: Row| ends.iter().all(|&side| end(row, side).is_finite());
        let [lows, highs] =
            ends.map(|side| self.points(x, |row| if is_whole(row) { end(row, side) } else { f64::NAN }));
        lows.into_iter().zip(highs).map(|((x, low), (_, high))| (x, low, high)).collect()
    }

    /// Its label, with its value in `column` even if all series share that.
    pub fn label_with(&self, column: &str) -> String {
        let named = self.rows[0].describe(column);
        if self.label.split(", ").any(|part| part == named) {
            self.label.clone()
        } else {
            format!("{}, {named}", self.label)
        }
    }
}

/// Whether one of the laws has an infinite variance.
pub fn has_heavy_tail(rows: &[Row]) -> bool {
    series(rows, &["law"]).iter().any(|law| law.rows[0].law().is_some_and(|law| law.variance().is_infinite()))
}

/// The least and greatest positive value in `column`.
pub fn range(rows: &[Row], column: &str) -> (f64, f64) {
    let values = rows.iter().map(|row| row.get(column)).filter(|&value| value > 0.0);
    (values.clone().reduce(f64::min).unwrap_or(1.0), values.reduce(f64::max).unwrap_or(1.0))
}

/// Whole numbers spread evenly on a log axis, for a smooth curve. A single value is widened to a decade.
pub fn log_grid((low, high): (f64, f64)) -> Vec<f64> {
    let (low, high) = if low < high { (low, high) } else { ((low / 3.0).max(1.0), 3.0 * high) };
    let mut grid: Vec<f64> =
        (0..=60).map(|i| (low * libm::pow(high / low, f64::from(i) / 60.0)).round()).collect();
    grid.dedup();
    grid
}
