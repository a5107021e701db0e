//! The first lines of a stream.

use std::io::{self, Write};

/// Passes on so many lines as are `left`, or with None all, and drops the others.
pub(super) struct Head<W> {
    pub out: W,
    pub left: Option<u64>,
}

impl<W: Write> Write for Head<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut len = bytes.len();
        if let Some(left) = &mut self.left {
            let lines =
                bytes.split_inclusive(|&byte| byte == b'\n').take((*left).try_into().unwrap_or(usize::MAX));
            len = lines.inspect(|line| *left -= u64::from(line.ends_with(b"\n"))).map(<[u8]>::len).sum();
        }
        self.out.write_all(&bytes[..len]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
