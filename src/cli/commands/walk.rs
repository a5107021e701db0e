use gwalk::Result;
use gwalk::limits::MAX_DRAWN_NODES;
use gwalk::plot::Figure;
use gwalk::study::{EnvelopeRow, NodeRow, Trees};
use gwalk::table::Table;

use crate::cli::console::Console;
use crate::cli::output::OutputArguments;
use crate::cli::trees::{Seed, TreeArguments};
use crate::cli::{counts, refuse};

/// The largest tree that is shown node by node unasked.
const SMALL: u64 = 500;

const POINTS: u64 = 1000;

/// The rows are held in memory, and each tree takes panels of its own.
const MAX_TREES: u64 = 8;

/// List a small tree's walk node by node, or a large one's as an envelope
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk walk --law geometric -n 30 --seed 1 -b 8 --plot jobs.svg
  gwalk walk --law harmonic:10 -n 1e8 --points 500 --plot excursion.png")]
pub struct Arguments {
    /// List every node, with its job at this budget; for up to 1e6 nodes, or 2000 in a figure
    #[arg(short, long, value_name = "B", value_parser = counts::count)]
    budget: Option<u64>,

    /// Give the walk's range in this many runs of steps [default: 1000, for trees above 500 nodes]
    #[arg(long, value_name = "K", conflicts_with = "budget", value_parser = counts::count)]
    points: Option<u64>,

    #[command(flatten)]
    trees: TreeArguments,

    #[command(flatten)]
    output: OutputArguments,
}

pub enum Outline {
    Nodes(Vec<NodeRow>),
    Envelope(Vec<EnvelopeRow>),
}

impl Outline {
    pub fn of(
        trees: &Trees,
        budget: Option<u64>,
        points: Option<u64>,
        is_drawn: bool,
        console: &Console,
    ) -> Result<Self> {
        if trees.count() > MAX_TREES {
            return refuse(format!("at most {MAX_TREES} walks are shown at a time, not {}", trees.count()));
        }
        if is_drawn {
            if let Some(size) = trees.sizes().find(|&size| budget.is_some() && size > MAX_DRAWN_NODES) {
                return refuse(format!(
                    "a tree that is drawn node by node has at most {MAX_DRAWN_NODES} nodes, not {size}; leave out -b"
                ));
            }
            Figure::check_size(
                trees.count() * points.unwrap_or(POINTS).min(trees.sizes().max().unwrap_or(1)),
                0,
            )?;
        }
        Ok(if budget.is_some() || points.is_none() && trees.sizes().all(|size| size <= SMALL) {
            Self::Nodes(trees.iter().map(|tree| tree?.nodes(budget)).collect::<Result<Vec<_>>>()?.concat())
        } else {
            let envelopes =
                trees.iter().map(|tree| tree?.envelope(points.unwrap_or(POINTS), &console.progress));
            Self::Envelope(envelopes.collect::<Result<Vec<_>>>()?.concat())
        })
    }

    pub fn table(&self) -> Table {
        match self {
            Self::Nodes(rows) => Table::of(rows),
            Self::Envelope(rows) => Table::of(rows),
        }
    }
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, trees) = (self.output.open(console)?, self.trees.trees(Seed::NotInRows, console)?);
        match Outline::of(&trees, self.budget, self.points, self.output.figure.plot.is_some(), console)? {
            Outline::Nodes(rows) => output.finish_with(&rows),
            Outline::Envelope(rows) => output.finish_with(&rows),
        }
    }
}
