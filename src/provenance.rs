//! What a probe records beside its sketches. A sketch carries it and its file stores it, but only the probe and the advice
//! look into it.

use serde::{Deserialize, Serialize};

/// The probe that made a sketch. Its replicates share this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub keep: u64,
    pub seed: u64,
    /// The size of each replicate.
    pub sizes: Vec<u64>,
    pub input: Option<LrsInput>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LrsInput {
    pub name: String,
    pub restart_cost: u64,
    /// Whether it has options that would make mplrs print every basis.
    pub prints_bases: bool,
    /// Its option `linearity` without the redundant rows, if it has any. They spoil mplrs's restarts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub linearity: Option<String>,
    /// lrs's time for a node. It is not stored, since it holds only for the machine that measured it.
    #[serde(skip)]
    pub node_seconds: Option<f64>,
}

impl Provenance {
    /// The name of the file that was probed, without its directory.
    pub fn source(&self) -> Option<&str> {
        std::path::Path::new(&self.input.as_ref()?.name).file_name()?.to_str()
    }
}
