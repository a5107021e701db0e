//! A program in any language as an oracle. docs/searching.md states its protocol.
//!
//! `command` starts it, and `server` talks to one of its processes. `processes` keeps them all, `greeting`
//! learns which protocol they speak, and `lines` and `jobs` are the two protocols. Where a program
//! misbehaves, `trials` finds out how.

mod command;
mod fault;
mod greeting;
mod jobs;
mod lineage;
mod lines;
mod processes;
mod receipts;
mod server;
mod trials;

pub use command::Program;
pub(crate) use lineage::{Acyclic, Descendant};
pub(super) use processes::HELLO;
pub use processes::Processes;
pub(crate) use processes::{JobTimes, Protocol};
