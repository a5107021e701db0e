//! What a probe records beside its sketches. A sketch carries it and its file stores it, but only the probe
//! and the advice look into it.

use serde::{Deserialize, Serialize};

/// The probe that made a sketch. Its replicates share this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    pub keep: u64,
    pub seed: u64,
    /// The size of each replicate.
    pub sizes: Vec<u64>,
    pub input: Option<LrsInput>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub times: Option<Measured>,
}

/// What a probe has timed, in seconds. It holds only for the machine that measured it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub machine: String,
    pub timed: Timed,
    /// The mean over the tree's nodes.
    pub node: f64,
    /// The start of a job.
    pub job: f64,
    /// The master's time for a job.
    pub master: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lrs: Option<LrsTimes>,
}

/// What was timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Timed {
    /// Each node of the sketches, as the oracle was asked about it.
    Nodes,
    /// Whole jobs of a program whose nodes are too quick to be timed one by one.
    Jobs,
    /// Short runs of lrs. What mplrs adds to that is assumed.
    Lrs,
    /// Short runs of mplrs too.
    Mplrs,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LrsTimes {
    /// The widest that any run needed.
    pub arithmetic: Arithmetic,
    /// A node's time in lrs itself.
    pub node: f64,
    /// The output of a node, on average.
    pub lines: f64,
    pub bytes: f64,
    /// To join the output of m nodes, a worker of mplrs takes m² times this.
    pub square: f64,
    /// What starting and ending mplrs takes.
    pub launch: f64,
}

/// lrs and mplrs take the next of these when their numbers overflow, and keep to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Arithmetic {
    #[default]
    #[serde(rename = "64-bit")]
    Narrow,
    #[serde(rename = "128-bit")]
    Wide,
    #[serde(rename = "GMP")]
    Unbounded,
}

impl Measured {
    /// Whether a probe could have measured it: a node takes some time, and nothing takes a year.
    pub fn is_sound(&self) -> bool {
        let of_lrs =
            self.lrs.iter().flat_map(|lrs| [lrs.node, lrs.lines, lrs.bytes / 1e6, lrs.square, lrs.launch]);
        self.node >= 1e-10
            && self.lrs.is_some() == matches!(self.timed, Timed::Lrs | Timed::Mplrs)
            && [self.node, self.job, self.master]
                .into_iter()
                .chain(of_lrs)
                .all(|value| (0.0..3e7).contains(&value))
    }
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
    /// The levels by which sizes were guessed. The first sketches have none, which is 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lookahead: Option<u64>,
}

impl Provenance {
    /// The name of the file that was probed, without its directory.
    pub fn source(&self) -> Option<&str> {
        std::path::Path::new(&self.input.as_ref()?.name).file_name()?.to_str()
    }
}
