//! Which sweep a directory belongs to.

use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::files::logs;
use crate::journal;
use crate::study::trees::{Request, Trees};
use crate::study::work::Work;
use crate::{Budget, Cure, Error, Law, Result, Rule, STREAM};

const VERSION: u64 = 1;

pub(super) const FILE: &str = "sweep.manifest";

/// Which sweep a [`Checkpoint`](crate::study::Checkpoint) belongs to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    version: u64,
    /// The version of the random stream.
    pub stream: u64,
    /// The laws' names.
    pub laws: Vec<String>,
    /// As asked for, before any law rounded them.
    pub sizes: Vec<u64>,
    /// The seed.
    pub seed: u64,
    /// The replicates of each law and size.
    pub replicates: Range<u64>,
    /// The budgets. A rule has 0, so that a release which knows no rules refuses the checkpoint.
    pub budgets: Vec<u64>,
    /// The rules, in the order of those zeros.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub budget_rules: Vec<String>,
    /// Which jobs count.
    pub rule: Rule,
    /// Into how many shards the work is divided.
    pub shards: u64,
}

impl Manifest {
    pub(in crate::study) fn new(work: &Work, shards: u64) -> Result<Self> {
        let Some(Request { laws, sizes, seed, replicates }) = work.trees.request.clone() else {
            return Err(Error::Argument(
                "checkpoints are for sampled trees; a given tree takes seconds".into(),
            ));
        };
        let number = |budget: &Budget| budget.rule().map_or(budget.at(0), |_| 0);
        Ok(Self {
            version: VERSION,
            stream: STREAM,
            laws: laws.iter().map(Law::to_string).collect(),
            sizes,
            seed,
            replicates,
            budgets: work.budgets.iter().map(number).collect(),
            budget_rules: work.budgets.iter().filter_map(Budget::cell).collect(),
            rule: work.rule,
            shards,
        })
    }

    pub(in crate::study) fn work(&self) -> Result<Work> {
        let laws = self.laws.iter().map(|law| law.parse()).collect::<Result<Vec<Law>>>()?;
        let trees = Trees::sampled(&laws, &self.sizes, self.seed, self.replicates.clone())?;
        let budgets = self.typed_budgets().iter().map(|budget| budget.parse()).collect::<Result<Vec<_>>>()?;
        Budget::check(&budgets, trees.largest())?;
        Ok(Work { trees, budgets, rule: self.rule })
    }

    /// Each budget's number or rule.
    #[doc(hidden)]
    pub fn typed_budgets(&self) -> Vec<String> {
        let mut rules = self.budget_rules.iter();
        let typed = |budget: &u64| {
            (*budget == 0).then(|| rules.next().cloned()).flatten().unwrap_or(budget.to_string())
        };
        self.budgets.iter().map(typed).collect()
    }

    /// The manifest of `directory`, if it has one. Each log repeats it, in case its own file is lost.
    pub(in crate::study) fn read(directory: &Path) -> Result<Option<Self>> {
        if !directory.exists() {
            return Ok(None);
        }
        if !directory.is_dir() {
            return Err(Error::Checkpoint(format!("{} is not a directory", directory.display())));
        }
        let own = Some(directory.join(FILE)).filter(|path| path.exists());
        for path in own.iter().chain(&logs(directory, "")?) {
            if let Some(json) = journal::read(path)?.next().transpose()?.flatten() {
                return Self::parse(&json, path).map(Some);
            }
        }
        match own {
            Some(path) => {
                Err(Error::Checkpoint(format!("{} is damaged; use a new directory", path.display())))
            }
            None => Ok(None),
        }
    }

    pub(in crate::study) fn parse(json: &[u8], path: &Path) -> Result<Self> {
        let fault = |cause: String| Error::Checkpoint(format!("{}: {cause}", path.display()));
        let value: serde_json::Value =
            serde_json::from_slice(json).map_err(|error| fault(error.to_string()))?;
        for (key, known) in [("version", VERSION), ("stream", STREAM)] {
            if value[key] != known {
                return Err(fault(format!(
                    "its {key} is {}, and this gwalk knows {known}; use a newer gwalk",
                    value[key]
                )));
            }
        }
        serde_json::from_value(value).map_err(|error| fault(error.to_string()))
    }

    /// Makes `directory` this sweep's, unless it is another's. Of two processes at once, one wins.
    pub(in crate::study) fn claim(&self, directory: &Path) -> Result<()> {
        if Self::read(directory)?.is_none() {
            journal::create_once(directory, FILE, self).map_err(|error| Error::on_path(directory, error))?;
        }
        Self::read(directory)?.map_or(Ok(()), |found| self.expect(&found, directory))
    }

    /// Refuses `found`, from `path`, if it is another sweep.
    pub(in crate::study) fn expect(&self, found: &Self, path: &Path) -> Result<()> {
        let differences = [
            (self.stream != found.stream, "stream"),
            (self.laws != found.laws, "laws"),
            (self.sizes != found.sizes, "sizes"),
            (self.seed != found.seed, "seed"),
            (self.replicates != found.replicates, "replicates"),
            (self.typed_budgets() != found.typed_budgets(), "budgets"),
            (self.rule != found.rule, "rule"),
            (self.shards != found.shards, "number of shards"),
        ];
        match differences.iter().find(|(differs, _)| *differs) {
            None => Ok(()),
            Some((_, what)) => {
                let Self { laws, sizes, seed, replicates, rule, shards, .. } = found;
                let budgets = found.typed_budgets().join(", ");
                let cause = format!(
                    "{} belongs to another sweep, which differs in its {what}: laws {}, sizes {sizes:?}, budgets [{budgets}], \
                     the {rule} rule, seed {seed}, replicates {replicates:?}, shards {shards}",
                    path.display(),
                    Vec::from_iter(laws.iter().map(|law| crate::table::short_law(law))).join(" and "),
                );
                Err(Error::Checkpoint(cause).cured_by(Cure::OtherDirectory))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_stream_is_another_sweep() {
        let json = r#"{"version":1,"stream":1,"laws":["catalan"],"sizes":[9],"seed":1,
            "replicates":{"start":0,"end":1},"budgets":[5],"rule":"paper","shards":1}"#;
        let (ours, path) = (Manifest::parse(json.as_bytes(), Path::new("run")).unwrap(), Path::new("run"));
        let error = ours.expect(&Manifest { stream: 2, ..ours.clone() }, path).unwrap_err();
        assert!(error.to_string().contains("differs in its stream"), "{error}");
    }
}
