use gwalk::study::notes;
use gwalk::table::{Room, Table};
use gwalk::theory::{self, SizeRow, Thinning};
use gwalk::{Law, Result};

use crate::cli::console::Console;
use crate::cli::counts;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{LAW_HELP, Laws};

/// Tabulate the probability of each size, for a random tree that may have any
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gwalk sizes --law poisson --max 1e6 --thin --plot sizes.svg")]
pub struct Arguments {
    #[arg(long = "law", value_name = "L", help = LAW_HELP, value_parser = Law::list, required = true)]
    laws: Vec<Laws>,

    /// The largest size, up to 1e8
    #[arg(long, value_name = "T", value_parser = counts::count)]
    max: u64,

    /// Give only about 25 rows a decade, all at sizes that the law can reach
    #[arg(long)]
    thin: bool,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let laws = self.laws.concat();
        let mut output = self.output.open(console)?;
        output.check_drawable(0, laws.len())?;
        let (figure, mut drawn) = (output.take_figure(), Vec::new());
        let mut report = output.report(Some(Room::new(&laws, self.max, &[])))?;
        console.notices(notes::on_request(&laws, &[])?);
        let draws_all = !self.thin && self.max <= gwalk::limits::MAX_DRAWN_SIZES;
        for law in &laws {
            let (mut rows, mut thinning) =
                (theory::sizes(law, self.max, &console.progress)?, Thinning::new(self.max));
            let mut batch = Vec::<SizeRow>::new();
            loop {
                let (before, mut next) = (drawn.len(), Vec::new());
                drawn.extend(batch.iter().filter(|row| draws_all || thinning.keeps(row)).cloned());
                // The next rows are made while these are written.
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| next.extend(rows.by_ref().take(1 << 13)));
                    report.write(if self.thin { &drawn[before..] } else { &batch })
                })?;
                if next.is_empty() {
                    break;
                }
                batch = next;
            }
        }
        report.finish()?;
        figure.map_or(Ok(()), |figure| figure.draw(&[Table::of(&drawn)]))
    }
}
