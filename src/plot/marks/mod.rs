//! Draws with plotters: its charts give the grid, ticks and coordinates, and its series and elements the
//! marks.

mod plane;
mod sheet;
mod tree;

pub use sheet::{Sheet, TICK_ROOM};
