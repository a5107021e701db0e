//! Which sweep a directory belongs to.

use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{logs, record};
use crate::study::trees::Request;
use crate::study::{Sweep, Trees};
use crate::{Error, Law, Result, Rule, STREAM};

const VERSION: u64 = 1;

const FILE: &str = "sweep.manifest";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    version: u64,
    stream: u64,
    laws: Vec<String>,
    /// As asked for, before any law rounded them.
    sizes: Vec<u64>,
    pub seed: u64,
    replicates: Range<u64>,
    pub budgets: Vec<u64>,
    rule: Rule,
    pub shards: u64,
}

impl Manifest {
    pub fn new(sweep: &Sweep, shards: u64) -> Result<Self> {
        let Some(Request { laws, sizes, seed, replicates }) = sweep.trees.request.clone() else {
            return Err(Error::Argument(
                "checkpoints are for sampled trees; a given tree takes seconds".into(),
            ));
        };
        let (laws, budgets) = (laws.iter().map(Law::to_string).collect(), sweep.budgets.clone());
        Ok(Self {
            version: VERSION,
            stream: STREAM,
            laws,
            sizes,
            seed,
            replicates,
            budgets,
            rule: sweep.rule,
            shards,
        })
    }

    pub fn sweep(&self) -> Result<Sweep> {
        let laws = self.laws.iter().map(|law| law.parse()).collect::<Result<Vec<Law>>>()?;
        let trees = Trees::sampled(&laws, &self.sizes, self.seed, self.replicates.clone())?;
        Ok(Sweep::new(trees, &self.budgets)?.with_rule(self.rule))
    }

    /// The manifest of `directory`, if it has one. Each log repeats it, in case its own file is lost.
    pub fn read(directory: &Path) -> Result<Option<Self>> {
        if !directory.exists() {
            return Ok(None);
        }
        if !directory.is_dir() {
            return Err(Error::Checkpoint(format!("{} is not a directory", directory.display())));
        }
        let own = Some(directory.join(FILE)).filter(|path| path.exists());
        for path in own.iter().chain(&logs(directory, "")?) {
            if let Some(json) = record::read(path)?.next().transpose()?.flatten() {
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

    pub fn parse(json: &[u8], path: &Path) -> Result<Self> {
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
    pub fn claim(&self, directory: &Path) -> Result<()> {
        if Self::read(directory)?.is_none() {
            let write = || {
                std::fs::create_dir_all(directory)?;
                crate::file::sync_directory(&directory.join(".."))?;
                let mut file = super::journal::unique_file(directory, ".manifest-", ".tmp")?;
                file.write_all(record::encode(self).as_bytes())?;
                file.as_file().sync_all()?;
                match file.persist_noclobber(directory.join(FILE)) {
                    Err(failed) if failed.error.kind() != ErrorKind::AlreadyExists => Err(failed.error),
                    _ => crate::file::sync_directory(directory),
                }
            };
            write().map_err(|error| Error::on_path(directory, error))?;
        }
        Self::read(directory)?.map_or(Ok(()), |found| self.expect(&found, directory))
    }

    /// Refuses `found`, from `path`, if it is another sweep.
    pub fn expect(&self, found: &Self, path: &Path) -> Result<()> {
        let differences = [
            (self.stream != found.stream, "stream"),
            (self.laws != found.laws, "laws"),
            (self.sizes != found.sizes, "sizes"),
            (self.seed != found.seed, "seed"),
            (self.replicates != found.replicates, "replicates"),
            (self.budgets != found.budgets, "budgets"),
            (self.rule != found.rule, "rule"),
            (self.shards != found.shards, "number of shards"),
        ];
        match differences.iter().find(|(differs, _)| *differs) {
            None => Ok(()),
            Some((_, what)) => Err(Error::Checkpoint(format!(
                "{} belongs to another sweep, which differs in its {what}: `{}`{}; keep each sweep in its own directory",
                path.display(),
                found.command(),
                if found.shards > 1 { format!(" in {} shards", found.shards) } else { String::new() },
            ))),
        }
    }

    /// The command line of the sweep, without its checkpoint and shard.
    pub fn command(&self) -> String {
        let list = |values: &[u64]| values.iter().map(u64::to_string).collect::<Vec<_>>().join(",");
        let sizes = list(&self.sizes);
        let replicates = match (self.replicates.start, self.replicates.end) {
            (0, 1) => String::new(),
            (0, count) => format!(" --replicates {count}"),
            (start, end) if end.wrapping_sub(start) == 1 => format!(" --replicate {start}"),
            (start, end) => format!(" --replicate {start} --replicates {}", end.saturating_sub(start)),
        };
        let (laws, budgets, rule, seed) =
            (self.laws.join(" --law "), list(&self.budgets), self.rule, self.seed);
        format!("gwalk sweep --law {laws} -n {sizes} -b {budgets} --rule {rule} --seed {seed}{replicates}")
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
