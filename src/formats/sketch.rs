//! The sketch file. docs/probing.md states its format.

use std::io::Write;
use std::sync::Arc;

use crc32fast::Hasher;

use super::fault::{self, Fault};
use super::file::TreeFile;
use super::format::Format;
use crate::error::{quoted, refuse};
use crate::limits::{MAX_KEEP, MAX_PROBES, MAX_SIZE, MAX_SKETCH_EDGES};
use crate::provenance::{Provenance, Timed};
use crate::text::Text;
use crate::walk::{Level, Sketch};
use crate::{Result, Tree};

pub(super) const OPENING: &str = "gwalk sketch ";

/// A file has the second version only if it has times, so that earlier releases read the others.
const VERSIONS: [&str; 2] = ["1", "2"];

/// It opens the line that follows a level, and has the times of that level's edges.
const TIMES: &str = "times ";

/// Writes the sketches of one [probe](crate::oracle::Probe) as one file, which a [`Reader`](super::Reader)
/// takes.
pub fn write_sketches(trees: &[Tree], mut out: impl Write) -> Result<()> {
    let sketches = trees.iter().map(Tree::sketch).collect::<Option<Vec<_>>>().unwrap_or_default();
    let Some(first) =
        sketches.first().filter(|first| sketches.iter().all(|other| other.provenance == first.provenance))
    else {
        return refuse("a sketch file holds the sketches of one probe, and nothing else");
    };
    let mut sum = Hasher::new();
    let mut put = |line: &str| {
        sum.update(line.as_bytes());
        writeln!(out, "{line}")
    };
    put(&format!("{OPENING}{}", VERSIONS[usize::from(first.provenance.times.is_some())]))?;
    put(&json(&*first.provenance)?)?;
    for sketch in &sketches {
        put("replicate")?;
        let mut times = sketch.times.as_ref().map(|times| times.own.iter().map(|&time| time as u64));
        for level in sketch.levels() {
            put(&json(&level)?)?;
            if let Some(times) = &mut times {
                let own = Vec::from_iter(times.take(level.iter().map(Vec::len).sum()));
                put(&format!("{TIMES}{}", json(&own)?))?;
            }
        }
    }
    Ok(writeln!(out, "end {:08x}", sum.finalize())?)
}

fn json(value: &impl serde::Serialize) -> std::io::Result<String> {
    Ok(serde_json::to_string(value)?)
}

pub(super) fn read(mut text: Text) -> fault::Result<TreeFile> {
    let damaged = |line, what: &str| Fault::at_line(line, format!("the sketch file is damaged: {what}"));
    let mut provenance = None::<Provenance>;
    let mut replicates = Vec::<(Vec<Level>, Vec<u64>)>::new();
    let (mut sum, mut bytes, mut edges) = (Hasher::new(), Vec::new(), 0);
    let (mut has_opened, mut has_ended) = (false, false);
    loop {
        let number = text.line;
        bytes.clear();
        let Some(is_whole) = text.append_line(&mut bytes)? else { break };
        let line = String::from_utf8_lossy(bytes.trim_ascii());
        match &*line {
            "" => continue,
            _ if has_ended => return Err(damaged(number, "more follows its end")),
            _ if line == format!("end {:08x}", sum.clone().finalize()) => has_ended = true,
            _ if !is_whole => break,
            _ if !has_opened => has_opened = check_version(&line).map(|()| true)?,
            _ if line.starts_with("end") => return Err(damaged(number, "its checksum does not match")),
            _ if provenance.is_none() => {
                provenance =
                    Some(serde_json::from_str(&line).map_err(|_| damaged(number, "it has no header"))?);
            }
            "replicate" => {
                replicates.push(Default::default());
                edges = 0;
            }
            _ if line.starts_with(TIMES) => {
                let read = serde_json::from_str::<Vec<u64>>(&line[TIMES.len()..]).ok();
                match read.zip(replicates.last_mut()) {
                    Some((read, (_, times))) if (times.len() + read.len()) as u64 <= edges => {
                        times.extend(read)
                    }
                    _ => return Err(damaged(number, "these are not a level's times")),
                }
            }
            _ => {
                let level = serde_json::from_str::<Level>(&line).ok().filter(|level| !level.is_empty());
                let (level, (levels, _)) =
                    level.zip(replicates.last_mut()).ok_or_else(|| damaged(number, "this is no level"))?;
                edges += level.iter().map(|children| children.len().max(1) as u64).sum::<u64>();
                levels.push(level);
            }
        }
        if edges > MAX_SKETCH_EDGES || replicates.len() as u64 > MAX_PROBES {
            return Err(damaged(number, "it is larger than any that a probe makes"));
        }
        sum.update(line.as_bytes());
        text.found_data();
    }
    let Some(provenance) = provenance.filter(|_| has_ended && !replicates.is_empty()).map(Arc::new) else {
        return Err(Fault::input(
            "the sketch file was cut short: it lacks its last line, `end` and a checksum",
        ));
    };
    let mut file = TreeFile::new(Format::Sketch);
    file.restart_cost = provenance.input.as_ref().map(|input| input.restart_cost);
    let disagrees = |what: String| Fault::input(format!("the sketch file is damaged: its header {what}"));
    if !(1..=MAX_KEEP).contains(&provenance.keep)
        || provenance.sizes.iter().any(|size| !(1..=MAX_SIZE).contains(size))
    {
        return Err(disagrees("has a `keep` or a size that no probe has".into()));
    }
    if provenance.times.as_ref().is_some_and(|times| !times.is_sound()) {
        return Err(disagrees("has times that no probe has measured".into()));
    }
    // A file may hold only some of its probe's sketches, as a pickle does.
    let mut absent = provenance.sizes.clone();
    let timed = provenance.times.as_ref().map(|times| times.timed);
    for (levels, times) in replicates {
        let sketch = Sketch::new(&levels)?;
        let sketch = match timed {
            Some(Timed::Nodes) => sketch.with_times(&times),
            _ => times.is_empty().then_some(sketch),
        };
        let sketch =
            sketch.ok_or_else(|| disagrees("and its levels disagree about the nodes' times".into()))?;
        let size = sketch.size(0);
        let Some(at) = absent.iter().position(|&listed| listed == size) else {
            return Err(disagrees(format!("does not list its sketch of {size} nodes")));
        };
        if sketch.is_exact() && provenance.sizes.len() > 1 {
            return Err(disagrees("lists several sizes for a tree that was searched whole".into()));
        }
        absent.swap_remove(at);
        file.trees.push(Tree::sketched(sketch, &provenance)?);
    }
    if !absent.is_empty() {
        let (lacking, all) = (absent.len(), provenance.sizes.len());
        file.pass_over(format!(
            "{lacking} of its probe's {all} sketches, of which the file has only the sizes"
        ));
    }
    Ok(file)
}

fn check_version(line: &str) -> fault::Result<()> {
    match line.strip_prefix(OPENING) {
        Some(version) if VERSIONS.contains(&version) => Ok(()),
        Some(other) => Err(Fault::input(format!(
            "the sketch file has version {}, and this gwalk reads versions 1 and 2; it may need a newer one",
            quoted(other)
        ))),
        None => Err(Fault::input("this is no sketch file; `gwalk probe --sketch FILE` makes one")),
    }
}
