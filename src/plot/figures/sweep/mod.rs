//! The figures of R_n, from a sweep's rows, its summary, or the exact moments.

mod classes;
mod distribution;
mod estimates;
mod finite;
mod restarts;

use crate::error::quoted;
use crate::plot::chart::Chart;
use crate::plot::data::{Row, declared, series};
use crate::plot::options::{Kind, Options};
use crate::table::Cell;
use crate::{Error, Result};

pub fn chart(rows: &[Row], options: &Options) -> Result<Chart> {
    // A tree that two files hold is one tree.
    let mut seen = std::collections::HashSet::new();
    let identity = |row: &Row| {
        let numbers = ["n", "budget", "replicate", "restarts", "replicates", "mean"]
            .map(|column| row.get(column).to_bits());
        (["law", "source", "rule", "seed", "budget_rule"].map(|column| row.cell(column).to_string()), numbers)
    };
    let is_new = |row: &Row| {
        row.get("seed").is_nan() && row.cell("source") == &Cell::Empty || seen.insert(identity(row))
    };
    let rows = Vec::from_iter(rows.iter().copied().filter(is_new));
    check_names(&rows)?;
    let class = series(&rows, &["law"]).into_iter().find(|law| law.rows[0].is_of_class());
    match options.kind.unwrap_or_else(|| fitting(&rows)) {
        kind @ (Kind::Restarts | Kind::Convergence) if class.is_some() => {
            Ok(classes::chart(&rows, kind == Kind::Convergence))
        }
        Kind::Finite if class.is_some() => Err(Error::Argument(format!(
            "the kind finite divides by Theorem 1's limit, which {} does not have",
            class.map(|class| class.label).unwrap_or_default()
        ))),
        Kind::Restarts if laws_go_along(&rows, options) => Ok(restarts::against_law(&rows)),
        Kind::Restarts => Ok(restarts::against_budget(&rows, options.grey)),
        Kind::Convergence => Ok(restarts::against_size(&rows)),
        Kind::Distribution => distribution::chart(&rows, options.bins),
        Kind::Finite => Ok(finite::chart(&rows)),
    }
}

/// Refuses two different trees of one name, whose mean would pass for either.
fn check_names(rows: &[Row]) -> Result<()> {
    let mut restarts = std::collections::HashMap::new();
    for row in rows.iter().filter(|row| row.cell("source") != &Cell::Empty && row.has("replicate")) {
        let case = ["source", "n", "replicate", "budget", "rule"].map(|column| row.cell(column).to_string());
        if *restarts.entry(case).or_insert(row.cell("restarts")) != row.cell("restarts") {
            let name = quoted(&row.cell("source").to_string());
            return Err(Error::input(format!(
                "two different trees have the source {name}; give each a name of its own"
            )));
        }
    }
    Ok(())
}

/// Three laws or more at one budget would all stand on one spot. An author who sets the x axis means that of
/// budgets.
fn laws_go_along(rows: &[Row], options: &Options) -> bool {
    let mut axes = options.by_panel.values().map(|panel| &panel.x).chain([&options.x]);
    let is_set = axes.any(|axis| axis.scale.is_some() || axis.limits != Default::default());
    let laws = series(rows, &["law"]).len();
    !is_set
        && laws >= 3
        && series(rows, &["budget"]).len() == 1
        && series(rows, &["law", "source", "n"]).len() == laws
}

/// What varies belongs on the axis.
fn fitting(rows: &[Row]) -> Kind {
    let (cases, curves) = (declared(rows, &[]), declared(rows, &["n"]));
    if cases.len() > curves.len() && rows.iter().any(|row| row.budget().rule().is_some()) {
        Kind::Convergence
    } else if rows.iter().any(|row| !row.has("expected")) {
        Kind::Finite
    } else if series(rows, &["budget"]).len() > 1 {
        Kind::Restarts
    } else if cases.len() > curves.len() {
        Kind::Convergence
    } else if cases.len() <= 4 && cases.iter().all(distribution::is_drawable) {
        Kind::Distribution
    } else {
        Kind::Restarts
    }
}
