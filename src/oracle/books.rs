//! The results and the counts of all committed jobs.

use std::io::{self, Write};

use crc32fast::Hasher;
use serde::{Deserialize, Serialize};

use super::findings::{Counts, Findings};
use crate::Result;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Totals {
    pub results: u64,
    /// The length and the CRC-32 of the results' lines, if they are written.
    pub bytes: u64,
    pub checksum: u32,
    pub counts: Counts,
}

#[derive(Default)]
pub(crate) struct Books<'a> {
    pub totals: Totals,
    pub out: Option<&'a mut (dyn Write + Send)>,
    /// So many results are enough.
    pub wanted: Option<u64>,
    /// Whether a job has been entered only in part. The totals are then worth nothing.
    pub is_spoilt: bool,
}

impl Books<'_> {
    /// Empties the `findings`.
    pub fn enter(&mut self, findings: &mut Findings) -> Result<()> {
        let was_spoilt = std::mem::replace(&mut self.is_spoilt, true);
        self.totals.results += findings.results;
        findings.add_counts_to(&mut self.totals.counts)?;
        findings.write_results(self)?;
        findings.clear();
        self.is_spoilt = was_spoilt;
        Ok(())
    }

    #[inline]
    pub fn has_enough(&self) -> bool {
        self.wanted.is_some_and(|wanted| self.totals.results >= wanted)
    }
}

impl Write for Books<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.as_mut().map_or(Ok(()), |out| out.write_all(bytes))?;
        let mut sum = Hasher::new_with_initial(self.totals.checksum);
        sum.update(bytes);
        self.totals.checksum = sum.finalize();
        self.totals.bytes += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.as_mut().map_or(Ok(()), |out| out.flush())
    }
}
