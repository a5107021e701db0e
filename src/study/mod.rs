//! Experiments over many trees. They return rows, and never print.

mod advice;
mod checkpoint;
mod costs;
pub mod notes;
mod outline;
mod placement;
mod schedule;
mod shape;
mod summaries;
mod sweep;
mod trees;
mod validate;
mod work;

pub use advice::{Advice, AdviceRow, Advisor, CurveRow};
pub use checkpoint::{Checkpoint, Manifest};
pub use costs::{Costed, Costs};
pub use outline::{EnvelopeRow, NodeRow, Outline};
pub use placement::{launched_ranks, thread_count};
pub use schedule::{Detail, JobRow, Run, Schedule, ScheduleRow, ScheduleSummaryRow, TraceRow};
pub use shape::{ProfileRow, StatsRow, StatsSummaryRow};
pub use sweep::{Merge, SummaryRow, Sweep, SweepRow};
pub use trees::{Sampling, Trees};
pub use validate::{Check, Claim, ExcursionRow, Lemma1Row, Lemma2Row, Theorem1Row, Validator, Verdict};
pub use work::Shard;

pub use crate::jobs::{Charge, Model, Order, Policy, PolicyOptions, Scaling};
