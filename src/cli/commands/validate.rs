use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use gwalk::study::{Check, Claim, Validator, Verdict, notes};
use gwalk::table::Record;
use gwalk::{Budget, Law, Result};

use crate::cli::console::Console;
use crate::cli::counts::{self, List};
use crate::cli::output::OutputArguments;
use crate::cli::trees::{LAW_HELP, Laws, STREAM_HELP, Seed, stream};

/// How a command ended that met no error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Done,
    ClaimFailed,
    Undecided,
}

fn claims() -> impl TypedValueParser<Value = Claim> {
    let claims = [
        ("lemma1", "The mean job size μ_b is about √(8b/(πσ²))"),
        ("lemma2", "Subtrees of a tree of n nodes have the sizes of unconditioned trees"),
        ("theorem1", "The restarts are about n/μ_b, with a normal spread"),
        ("excursion", "The walk's maximum is that of a Brownian excursion"),
    ];
    PossibleValuesParser::new(claims.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|name| name.parse())
}

/// Check a claim of the paper numerically; exit 1 if it fails, and 3 if the run cannot decide
#[derive(clap::Args)]
#[command(after_help = "Examples:
  gwalk validate lemma1 --law pmf:3,1,0,2 --plot lemma1.pdf
  gwalk validate theorem1 --law poisson --seed 1")]
pub struct Arguments {
    #[arg(value_parser = claims(), ignore_case = true)]
    claim: Claim,

    #[arg(long = "law", value_name = "L", help = LAW_HELP, value_parser = Law::list, required = true)]
    laws: Vec<Laws>,

    /// The sizes of the trees [default: chosen for the law]
    #[arg(short = 'n', long = "size", value_name = "LIST", value_parser = counts::sizes)]
    sizes: Vec<List>,

    /// The budgets, for lemma1 and theorem1 [default: chosen]
    #[arg(short, long = "budget", alias = "budgets", value_name = "LIST", value_parser = counts::budgets)]
    budgets: Vec<List<Budget>>,

    /// The trees of each size, or lemma1's walks [default: chosen]
    #[arg(long, value_name = "R", value_parser = counts::count)]
    replicates: Option<u64>,

    /// The seed [default: drawn and reported]
    #[arg(long, value_name = "S", value_parser = counts::count)]
    seed: Option<u64>,

    #[arg(long, value_name = "V", help = STREAM_HELP, value_parser = stream)]
    stream: Option<u64>,

    /// The greatest probability with which a true claim fails, for each law
    #[arg(long, default_value_t = 0.01)]
    level: f64,

    /// Take the predictions from this other law, to see the verdict fail
    #[arg(long, value_name = "L")]
    against: Option<Law>,

    /// Take this σ for the predictions, likewise
    #[arg(long)]
    sigma: Option<f64>,

    /// Save the comparisons behind the verdict, as CSV or JSON
    #[arg(long, value_name = "FILE")]
    checks: Option<PathBuf>,

    #[command(flatten)]
    output: OutputArguments,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Outcome> {
        match self.claim {
            Claim::Lemma1 => self.check(Validator::lemma1, console),
            Claim::Lemma2 => self.check(Validator::lemma2, console),
            Claim::Theorem1 => self.check(Validator::theorem1, console),
            Claim::Excursion => self.check(Validator::excursion, console),
        }
    }

    fn check<R: Record + Sync>(
        &self,
        claim: fn(&Validator) -> Result<Verdict<R>>,
        console: &Console,
    ) -> Result<Outcome> {
        let laws = self.laws.concat();
        let output = self.output.open(console)?;
        output.check_columns::<R>()?;
        // The verdict, which the exit code carries.
        console.expect_result();
        let budgets = counts::joined(&self.budgets);
        let each = self.claim.series(&counts::joined(&self.sizes), &Budget::all_at(&budgets, 1))?;
        output.check_drawable(0, each * laws.len())?;
        let mut saved = self.checks.as_ref().map(|path| output.beside::<Check>(path)).transpose()?;
        console.notices(notes::on_request(&laws, &counts::joined(&self.sizes))?);
        let (seed, mut rows, mut verdicts) =
            (Seed::InRows.given_or_drawn(self.seed, console), Vec::new(), Vec::new());
        for law in &laws {
            let mut validator = Validator::new(law, seed);
            validator.sizes = counts::joined(&self.sizes);
            validator.set_budgets(self.claim, &budgets)?;
            (validator.level, validator.replicates) = (self.level, self.replicates);
            (validator.claimed_law, validator.claimed_sigma) = (self.against.clone(), self.sigma);
            validator.progress = console.progress.clone();
            let mut verdict = claim(&validator)?;
            rows.append(&mut verdict.rows);
            verdicts.push(verdict);
        }
        let mut report = output.report(None)?;
        report.write(&rows)?;
        for verdict in &verdicts {
            report.aside(&verdict.checks)?;
            report.conclude(&verdict.sentence)?;
            saved.as_mut().map_or(Ok(()), |saved| saved.write(&verdict.checks))?;
        }
        saved.map_or(Ok(()), |saved| saved.finish())?;
        report.finish()?;
        Ok(if verdicts.iter().all(|verdict| verdict.holds) {
            Outcome::Done
        } else if verdicts.iter().any(|verdict| verdict.decided && !verdict.holds) {
            Outcome::ClaimFailed
        } else {
            Outcome::Undecided
        })
    }
}
