//! The flags that describe the master and its workers.

use std::time::Duration;

use gwalk::counts::time;
use gwalk::study::{Charge, Costs, Model, Order, Policy, PolicyOptions, Trees};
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

    /// Multiply the budget by S while the list is long. The paper's master also divides it while the list is
    /// short [default: 1, or 100 for mplrs]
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
#[command(next_help_heading = "Costs, in place of those that a probe has measured")]
pub struct CostArguments {
    /// The time that a job takes to start, as a whole number of node evaluations. Without any of the times
    /// below, that is the paper's model, which has no seconds
    #[arg(long, value_name = "R", value_parser = counts::count)]
    restart_cost: Option<u64>,

    /// The time of each node, such as 20us, 0.4ms, 30s or 10m
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    node_time: Option<Duration>,

    /// What a job pays that time for: each child that it makes, or each call of the oracle [default: child]
    #[arg(long, value_name = "child|call", requires = "node_time")]
    cost_per: Option<Charge>,

    /// The time that a job takes to start
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true, conflicts_with = "restart_cost")]
    job_time: Option<Duration>,

    /// The master's time for each job; it serves one at a time
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    master_time: Option<Duration>,

    /// The time of a worker's request and its answer on the network [default: 0]
    #[arg(long, value_name = "TIME", value_parser = time, allow_hyphen_values = true)]
    latency: Option<Duration>,
}

impl CostArguments {
    pub fn costs(&self) -> Costs {
        let mut costs = Costs::default();
        costs.restart_cost = self.restart_cost;
        costs.node_time = self.node_time;
        costs.charge = self.cost_per;
        costs.job_time = self.job_time;
        costs.master_time = self.master_time;
        costs.latency = self.latency;
        costs
    }

    /// Gives `policy` the costs of the `trees`.
    pub fn complete(&self, policy: Policy, trees: &Trees, console: &Console) -> Result<Policy> {
        let costed = self.costs().apply(policy, trees)?;
        console.notices(costed.notes);
        costed.warnings.iter().for_each(|warning| console.say(&format!("warning: {warning}")));
        Ok(costed.policy)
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
