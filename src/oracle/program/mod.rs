//! A program in any language as an oracle. docs/searching.md states its protocol.
//!
//! `command` starts it, and `server` talks to one of its processes. `processes` keeps them all, and `lines` asks them
//! about nodes. Where a program misbehaves, `trials` finds out how.

mod command;
mod fault;
mod lineage;
mod lines;
mod processes;
mod server;
mod trials;

pub use command::Program;
pub(crate) use lineage::Acyclic;
pub use processes::Processes;
