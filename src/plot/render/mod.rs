//! A page as SVG, PDF, PNG and TikZ.

mod pdf;
mod png;
mod shapes;
mod svg;
mod tikz;

pub use pdf::pdf;
pub use png::png;
pub use svg::svg;
pub use tikz::tikz;
