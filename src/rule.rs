//! What counts as a restart.

use crate::names::named_variants;

/// Which jobs count as restarts. The jobs themselves are the same under both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rule {
    /// Every job but the root's, as in Avis and Devroye.
    #[default]
    Paper,
    /// Only those that start at a node with children: mplrs puts no leaves on its list.
    Mplrs,
}

named_variants!(Rule, "a rule": Paper Mplrs);

crate::table::text_cells!(Rule);
