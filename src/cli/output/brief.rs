//! Wide tables on a terminal. A sweep shows one prediction and one z, exact where known; advice shows what its words do not.

use gwalk::table::Cell;

/// Wider than this, what the rows share moves to a heading.
pub const WIDTH: usize = 100;

/// The columns that are shown of a sweep, its summary, advice and its curve. Where two names have a slash between them,
/// the second takes the first one's place if it is known.
const SHOWN: [&str; 4] = [
    "law n seed replicate rule budget restarts expected/exact_mean sd/exact_sd z/exact_z",
    "law n seed replicates rule budget mean sd ci_low ci_high expected/exact_mean sd_expected/exact_sd",
    "law n seed replicates restart_cost workers budget efficiency budget_low budget_high",
    "law n restart_cost workers budget efficiency restart_overhead idle_overhead simulated_n",
];

pub struct Brief {
    pub names: Vec<&'static str>,
    /// For each column, its place in the limit and exactly.
    places: Vec<[usize; 2]>,
    /// Where this has a place, a last column tells which of the two are shown.
    exact_sd: Option<usize>,
}

impl Brief {
    /// None unless `columns` are those of such a table.
    pub fn of(columns: &[&'static str]) -> Option<Self> {
        let place = |name: &str| columns.iter().position(|&column| column == name);
        let both = |names: &str| Some([place(names.split('/').next()?)?, place(names.rsplit('/').next()?)?]);
        let places: Vec<[usize; 2]> = SHOWN.iter().find_map(|shown| shown.split(' ').map(both).collect())?;
        let exact_sd = place("exact_sd");
        let names =
            places.iter().map(|&[first, _]| columns[first]).chain(exact_sd.map(|_| "basis")).collect();
        Some(Self { names, places, exact_sd })
    }

    pub fn cells(&self, all: &[Cell]) -> Vec<Cell> {
        let is_exact = self.exact_sd.is_some_and(|place| all[place] != Cell::Empty);
        let cells = self.places.iter().map(|places| all[places[usize::from(is_exact)]].clone());
        cells.chain(self.exact_sd.map(|_| if is_exact { "exact" } else { "limit" }.into())).collect()
    }
}

#[cfg(test)]
mod tests {
    use gwalk::study::{SummaryRow, Sweep, SweepRow, Trees};
    use gwalk::table::{Encoder, Format, Record, Room};

    use super::*;

    #[test]
    fn the_largest_sweep_fits_with_its_exact_values() {
        let laws = ["harmonic:10".parse().unwrap()];
        let row = &Sweep::new(Trees::sampled(&laws, &[100_000], 1 << 52, 0..1).unwrap(), &[30_000])
            .unwrap()
            .rows()
            .unwrap()[0];
        let brief = Brief::of(SweepRow::COLUMNS).unwrap();
        let room = Room::new(&laws, gwalk::limits::MAX_SIZE, &[500_000]);
        let mut encoder =
            Encoder::new(Format::Table, &brief.names).with_room(Some(room)).with_screen(Some(WIDTH));
        let text = encoder.encode_cells(&[brief.cells(&row.cells())]);
        assert!(
            text.lines().all(|line| line.chars().count() <= WIDTH)
                && text.contains(" 714.08")
                && text.ends_with("exact\n"),
            "{text}"
        );
        assert!(
            Brief::of(SummaryRow::COLUMNS).is_some()
                && Brief::of(gwalk::theory::RestartsRow::COLUMNS).is_none()
        );
    }
}
