use gwalk::theory::{self, Method};
use gwalk::{Law, Result};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::output::OutputArguments;
use crate::cli::trees::{LAW_HELP, announce_laws};

/// Compute μ_b = E min(N, b) and the spread constant γ_b exactly
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gwalk theory --law catalan --law harmonic:10 -b 1..1e15")]
pub struct Arguments {
    #[arg(long = "law", value_name = "L", help = LAW_HELP, required = true)]
    laws: Vec<Law>,

    /// Budgets, up to 1e15: 50,500 or 1e2..1e6 or 1e2..1e6:17
    #[arg(short, long = "budget", alias = "budgets", value_name = "LIST", required = true, value_parser = counts::list)]
    budgets: Vec<List>,

    /// auto, dp (dynamic programming, for moderate b) or contour (any b)
    #[arg(long, default_value_t)]
    method: Method,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<()> {
        let (output, budgets, mut rows) =
            (self.output.open(console)?, counts::joined(&self.budgets), Vec::new());
        output.check_drawable((self.laws.len() * budgets.len()) as u64, self.laws.len())?;
        announce_laws(&self.laws, console);
        for law in &self.laws {
            rows.extend(theory::mu_table(law, &budgets, self.method, &console.progress)?);
        }
        output.finish_with(&rows)
    }
}
