//! Exact values for the size N of an unconditioned tree and for the restarts R_n, and their limits. Nothing
//! here is random.
//!
//! ```
//! let law = "catalan".parse()?;
//! let mu = gwalk::theory::mu(&law, 500)?;
//! assert!((mu - 48.500_486_393_078).abs() < 1e-11);
//! # Ok::<(), gwalk::Error>(())
//! ```

pub(crate) mod asymptotics;
mod circle;
mod complex;
mod contour;
mod distribution;
mod dp;
mod generating;
mod moments;
mod mu;
mod restarts;
mod sizes;

pub(crate) use distribution::quick_distribution;
pub use distribution::{Distribution, DistributionRow, distribution, distributions};
pub(crate) use moments::{Moments, counted_share};
/// The first name of [`mu_table`].
pub use mu::mu_table as budgets;
pub use mu::{Method, TheoryRow, gamma, mu, mu_table};
pub(crate) use restarts::quick_restarts;
pub use restarts::{Restarts, RestartsRow, restarts, restarts_by_rules, restarts_table};
pub(crate) use sizes::size_probabilities;
pub use sizes::{MAX_SIZES, SizeRow, Thinning, sizes};

#[cfg(test)]
mod tests;
