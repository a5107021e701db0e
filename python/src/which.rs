//! Which trees a call is about.

use gwalk::Result;
use gwalk::study::{Trees, notes};
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::refuse;
use crate::law::{Law, laws};
use crate::tree::Tree;

/// A `gwalk_trees._which.Which`.
#[derive(FromPyObject)]
pub struct Which {
    laws: Vec<Law>,
    pub sizes: Vec<u64>,
    pub seed: Option<u64>,
    pub replicate: Option<u64>,
    pub replicates: Option<u64>,
    pub given: Vec<Tree>,
}

impl Which {
    pub fn trees<T>(&self, call: &Call<T>) -> Result<Trees> {
        if !self.given.is_empty() {
            return Ok(Trees::given(self.given.iter().map(|tree| tree.tree.clone())));
        }
        let (laws, first) = (laws(&self.laws), self.replicate.unwrap_or(0));
        let Some(end) = first.checked_add(self.replicates.unwrap_or(1)) else {
            return refuse("replicates are numbered below 2**64 - 1");
        };
        call.note(notes::on_request(&laws, &self.sizes)?);
        Trees::sampled(&laws, &self.sizes, self.seed.unwrap_or_else(Trees::random_seed), first..end)
    }
}
