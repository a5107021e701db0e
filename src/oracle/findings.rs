//! The results and the counts of one job, which wait apart until it is committed.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek, Write};

use crate::error::quoted;
use crate::limits::MAX_COUNTS;
use crate::{Error, Result};

/// More of a job's results than this go to a temporary file.
const HELD_BYTES: usize = 1 << 18;

/// Sums by their names.
pub(crate) type Counts = BTreeMap<Box<str>, u64>;

#[derive(Default)]
pub(crate) struct Findings {
    pub results: u64,
    pub counts: Counts,
    /// If not, the results are only counted.
    pub keeps_text: bool,
    /// The results' lines follow those that were `spilled`.
    held: Vec<u8>,
    spilled: Option<File>,
}

pub(crate) fn add_count(counts: &mut Counts, name: &str, more: u64) -> Result<()> {
    if let Some(sum) = counts.get_mut(name) {
        let too_large = || Error::Limit(format!("the count {} exceeds {}", quoted(name), u64::MAX));
        *sum = sum.checked_add(more).ok_or_else(too_large)?;
    } else if counts.len() as u64 == MAX_COUNTS {
        return Err(Error::Limit(format!("a search can have at most {MAX_COUNTS} counts")));
    } else {
        counts.insert(name.into(), more);
    }
    Ok(())
}

impl Findings {
    pub fn new(keeps_text: bool) -> Self {
        Self { keeps_text, ..Self::default() }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.results == 0 && self.counts.is_empty()
    }

    pub fn add_result(&mut self, line: &str) -> io::Result<()> {
        self.results += 1;
        if self.keeps_text {
            self.held.extend_from_slice(line.as_bytes());
            self.held.push(b'\n');
        }
        self.spill()
    }

    #[inline]
    fn spill(&mut self) -> io::Result<()> {
        if self.held.len() > HELD_BYTES {
            let named = |error| crate::error::named(&std::env::temp_dir(), error);
            let file = self.spilled.take().map_or_else(tempfile::tempfile, Ok).map_err(named)?;
            self.spilled.insert(file).write_all(&self.held).map_err(named)?;
            self.held.clear();
        }
        Ok(())
    }

    pub fn write_results(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(file) = &mut self.spilled {
            file.rewind()?;
            io::copy(file, out)?;
        }
        out.write_all(&self.held)
    }

    pub fn add_counts_to(&self, sums: &mut Counts) -> Result<()> {
        self.counts.iter().try_for_each(|(name, &more)| add_count(sums, name, more))
    }

    /// Adds those of an `other` job, and leaves those empty.
    pub fn absorb(&mut self, other: &mut Self) -> Result<()> {
        if self.is_empty() {
            std::mem::swap(self, other);
            return Ok(());
        }
        self.results += other.results;
        other.write_results(self)?;
        other.add_counts_to(&mut self.counts)?;
        other.clear();
        Ok(())
    }

    pub fn clear(&mut self) {
        (self.results, self.spilled) = (0, None);
        self.counts.clear();
        self.held.clear();
    }
}

/// Takes any part of the results' lines, but does not count them.
impl Write for Findings {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.held.extend_from_slice(bytes);
        self.spill().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
