//! The flags that describe the master and its workers.

use gwalk::study::{Model, Order, Policy, PolicyOptions, Trees};
use gwalk::{Result, Rule};

use super::console::Console;
use super::counts::{self, List};
use super::errors::refuse;

/// The most runs whose job lists fit one figure.
const MAX_DRAWN_RUNS: u64 = 16;

const MPLRS: &str = "With --policy mplrs, where -b is its -maxc";

#[derive(clap::Args)]
#[command(next_help_heading = "The master and its workers")]
pub struct MasterArguments {
    /// Numbers of workers, up to 1e6 in a simulation and 4096 for real; mplrs runs two more processes
    #[arg(long, value_name = "LIST", required = true, value_parser = counts::list)]
    workers: Vec<List>,

    /// Whose master it is: paper or mplrs
    #[arg(long, default_value_t)]
    pub policy: Model,

    /// Which job goes next: stack takes the newest, queue the oldest [default: stack]
    #[arg(long)]
    order: Option<Order>,

    /// Which returned nodes are listed: paper lists all, mplrs leaves out the leaves [default: as --policy]
    #[arg(long)]
    rule: Option<Rule>,

    /// Multiply the budget by S while the list is long. The paper's master also divides it while the list is short
    /// [default: 1, or 100 for mplrs]
    #[arg(long, value_name = "S", value_parser = counts::count)]
    scale: Option<u64>,

    /// The list is short below A times the workers [default: 1]
    #[arg(long, value_name = "A", requires = "scale")]
    low: Option<f64>,

    /// The list is long above B times the workers [default: 3]
    #[arg(long, value_name = "B", requires = "scale")]
    high: Option<f64>,

    /// The depth limit of the root's job; 0 is none [default: 2]
    #[arg(long, value_name = "D", value_parser = counts::count, help_heading = MPLRS)]
    id: Option<u64>,

    /// The depth limit while the list is short; 0 is none [default: 0]
    #[arg(long, value_name = "D", value_parser = counts::count, help_heading = MPLRS)]
    maxd: Option<u64>,

    /// The list is short below K times the processes [default: 3]
    #[arg(long, value_name = "K", value_parser = counts::count, help_heading = MPLRS)]
    lmin: Option<u64>,

    /// The list is long above K times the processes [default: --lmin]
    #[arg(long, value_name = "K", value_parser = counts::count, help_heading = MPLRS)]
    lmax: Option<u64>,
}

impl MasterArguments {
    pub fn workers(&self) -> Vec<u64> {
        counts::joined(&self.workers)
    }

    /// Its restart cost is 0.
    pub fn policy(&self) -> Result<Policy> {
        let mut to = PolicyOptions::default();
        (to.model, to.order, to.rule) = (self.policy, self.order, self.rule);
        (to.scale, to.low, to.high) = (self.scale, self.low, self.high);
        (to.id, to.maxd, to.lmin, to.lmax) = (self.id, self.maxd, self.lmin, self.lmax);
        to.policy(0)
    }
}

/// What only a simulation needs.
#[derive(clap::Args)]
#[command(next_help_heading = "The master and its workers")]
pub struct CostArguments {
    /// The time that a job takes to start, as a whole number of node evaluations. It is required, but an lrs file
    /// suggests its number of columns
    #[arg(long, value_name = "R", value_parser = counts::count, required_unless_present = "tree")]
    restart_cost: Option<u64>,
}

impl CostArguments {
    /// With the costs that are known before the trees are.
    pub fn given(&self, mut policy: Policy) -> Policy {
        policy.restart_cost = self.restart_cost.unwrap_or(0);
        policy
    }

    /// Takes the restart cost that the `trees` suggest, if none is given.
    pub fn complete(&self, mut policy: Policy, trees: &Trees, console: &Console) -> Result<Policy> {
        let note;
        (policy.restart_cost, note) = trees.restart_cost(self.restart_cost)?;
        console.notices(note);
        Ok(policy)
    }
}

/// Whether a figure shows the job lists of so many `runs`, and not their totals against so many `budgets`.
pub fn draws_lists(is_drawn: bool, is_traced: bool, budgets: usize, runs: u64) -> Result<bool> {
    if is_drawn && is_traced && runs > MAX_DRAWN_RUNS {
        return refuse(format!(
            "a figure holds the job lists of {MAX_DRAWN_RUNS} runs, not {runs}; leave out --trace or --plot"
        ));
    }
    Ok(is_drawn && (is_traced || budgets == 1 && runs <= MAX_DRAWN_RUNS))
}
