//! Jobs, whatever tree they search: the policy that limits them, the list on which they wait, the master that
//! hands them out, and what they cost. The simulated search and the real one share all of this.

mod columns;
mod cost;
mod job;
mod list;
mod master;
mod mplrs;
mod options;
mod policy;
mod timing;
mod trace;
mod tuner;

pub(crate) use columns::policy_record;
pub(crate) use cost::{Clock, Cost};
pub(crate) use job::{Job, JobId, Limits, Receipt, Visited};
pub(crate) use list::JobList;
pub(crate) use master::Master;
pub(crate) use mplrs::Mplrs;
pub use options::{Model, PolicyOptions};
pub use policy::{Order, Policy, Scaling};
pub use timing::Charge;
pub(crate) use timing::Timing;
pub(crate) use trace::{Extremes, Thinned};
pub(crate) use tuner::{Reading, Tuner};
