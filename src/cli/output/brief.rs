//! Wide tables on a terminal. A sweep shows one prediction and one z, exact where known; advice shows what
//! its words do not.

use gwalk::table::{Cell, Layout};

/// Wider than this, what the rows share moves to a heading.
pub const WIDTH: usize = 100;

pub struct Brief {
    pub names: Vec<&'static str>,
    /// For each column, its place in the limit and exactly.
    places: Vec<[usize; 2]>,
    /// Where this has a place, a last column tells which of the two are shown.
    exact_sd: Option<usize>,
}

impl Brief {
    /// None if all columns are shown.
    pub fn of(layout: &Layout) -> Option<Self> {
        let columns = layout.columns;
        let place = |name: &str| columns.iter().position(|&column| column == name);
        let both = |names: &&[&str]| Some([place(names.first()?)?, place(names.last()?)?]);
        let places =
            layout.shown.iter().map(both).collect::<Option<Vec<_>>>().filter(|places| !places.is_empty())?;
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
        let brief = Brief::of(SweepRow::LAYOUT).unwrap();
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
            Brief::of(SummaryRow::LAYOUT).is_some()
                && Brief::of(gwalk::theory::RestartsRow::LAYOUT).is_none()
        );
    }
}
