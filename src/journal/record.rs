//! One record: the CRC-32 of some JSON in eight hex digits, a space, and that JSON.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use serde::Serialize;

use crate::{Error, Result};

pub(crate) fn encode(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("records are plain data");
    format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes()))
}

/// Each line's JSON, or None for a line that is torn or damaged.
pub(crate) fn read(path: &Path) -> Result<impl Iterator<Item = Result<Option<Vec<u8>>>>> {
    let file = File::open(path).map_err(|error| Error::on_path(path, error))?;
    let verify = |line: Vec<u8>| {
        let (sum, json) = line.split_at_checked(9)?;
        (sum == format!("{:08x} ", crc32fast::hash(json)).as_bytes()).then(|| json.to_vec())
    };
    Ok(BufReader::new(file)
        .split(b'\n')
        .map(move |line| line.map(verify).map_err(|error| Error::on_path(path, error))))
}
