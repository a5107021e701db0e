//! x
#![allow(dead_code)]
mod error;
mod kernel;
mod law;
pub mod limits;
mod progress;
mod search;
pub mod study;
pub mod table;
#[cfg(test)]
mod testing;
pub mod theory;
mod walk;

pub use error::{Error, Result};
pub use kernel::Simd;
pub use law::Law;
pub use progress::Progress;
pub use search::Rule;
pub use walk::{Origin, STREAM, Sampler, Tree};
