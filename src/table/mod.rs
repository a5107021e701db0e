//! Results as named columns: to write in any format, to read back, and to draw.
//!
//! ```
//! use gwalk::table::{Format, Table};
//! use gwalk::theory::{Method, mu_table};
//!
//! let table = Table::of(&mu_table(&"catalan".parse()?, &[1, 2], Method::Auto, &Default::default())?);
//! let mut csv = Vec::new();
//! table.write(Format::Csv, &mut csv)?;
//! assert_eq!(Table::read(&csv[..])?.numbers("mu")?, [1.0, 1.75]);
//! # Ok::<(), gwalk::Error>(())
//! ```

mod aligned;
mod cell;
mod encoder;
mod format;
pub(crate) mod latex;
mod lines;
mod printed;
mod read;
mod record;
mod rows;

pub(crate) use aligned::short_law;
pub use aligned::{Room, rounded, wrapped};
pub use cell::Cell;
pub(crate) use cell::{Field, text_cells};
pub use encoder::Encoder;
pub use format::Format;
#[doc(hidden)]
pub use record::Layout;
pub use record::Record;
pub(crate) use record::record;
pub use rows::Table;

#[cfg(test)]
mod tests;
