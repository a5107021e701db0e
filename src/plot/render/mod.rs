//! A page as SVG, PDF and PNG.

mod pdf;
mod png;
mod shapes;
mod svg;

pub use pdf::pdf;
pub use png::png;
pub use svg::svg;
