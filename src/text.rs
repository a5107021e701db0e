//! The one place where bytes become text: gzip, encodings and line ends.

use std::io::{self, BufRead, Cursor, ErrorKind, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::limits::MAX_IDLE_BYTES;
use crate::{Error, Result};

/// The size of the head, by which a file's format and dialect are judged.
pub(crate) const BUFFER: usize = 1 << 16;

/// How a cancelled read gets through the decoders.
pub(crate) const CANCELLED: ErrorKind = ErrorKind::Deadlock;

/// The first bytes of `reader`, and a reader of all of them.
fn peek<'a>(mut reader: impl Read + 'a) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::new();
    reader.by_ref().take(BUFFER as u64).read_to_end(&mut head).map_err(read_error)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}

/// The decompressor reports bad data as I/O errors.
pub(crate) fn read_error(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            Error::input(format!("the compressed data is damaged or cut short: {error}"))
        }
        ErrorKind::QuotaExceeded => Error::input(format!(
            "{} MB pass without a node: a line, label, comment or quote never ends",
            MAX_IDLE_BYTES >> 20
        )),
        CANCELLED => Error::Cancelled,
        _ => error.into(),
    }
}

/// The encoding of text without a byte-order mark, unless it is UTF-8. A code page only affects labels.
fn guess_encoding(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        _ if Encoding::for_bom(head).is_some() => None,
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => str::from_utf8(head).err()?.error_len().map(|_| WINDOWS_1252),
    }
}

/// UTF-8 in which every line ends with `\n`.
pub(crate) struct Text<'a> {
    reader: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    at: usize,
    after_return: bool,
    /// The bytes read since [`Self::found_data`], where they are limited.
    idle: Option<u64>,
    /// The line of the next byte.
    pub line: u64,
}

impl<'a> Text<'a> {
    pub fn new(bytes: impl Read + 'a) -> Result<Self> {
        let (mut head, mut reader) = peek(bytes)?;
        if head.starts_with(&[0x1f, 0x8b]) {
            (head, reader) = peek(flate2::read::MultiGzDecoder::new(reader))?;
        }
        let mut decoder = DecodeReaderBytesBuilder::new();
        let reader = Box::new(
            decoder.encoding(guess_encoding(&head)).utf8_passthru(true).strip_bom(true).build(reader),
        );
        let mut text = Self { reader, buffer: Vec::new(), at: 0, after_return: false, idle: None, line: 1 };
        if text.head()?.contains(&0) {
            return Err(Error::input(
                "this is not a text file; export it as plain text or CSV, gzipped if you like",
            ));
        }
        Ok(text)
    }

    /// Limits the text between two calls of [`Self::found_data`].
    pub fn guarded(self) -> Self {
        Self { idle: Some(0), ..self }
    }

    /// What is buffered: at the start, the first 64 kB.
    pub fn head(&mut self) -> Result<&[u8]> {
        self.fill_buf().map_err(read_error)
    }

    /// Tells that the reader is getting somewhere. One that is not is stopped, which bounds time and memory.
    #[inline]
    pub fn found_data(&mut self) {
        self.idle = self.idle.and(Some(0));
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        match self.buffer.get(self.at) {
            Some(&byte) => Ok(Some(byte)),
            None => Ok(self.head()?.first().copied()),
        }
    }

    #[inline]
    pub fn byte(&mut self) -> Result<Option<u8>> {
        let byte = self.peek()?;
        self.at += usize::from(byte.is_some());
        self.line += u64::from(byte == Some(b'\n'));
        Ok(byte)
    }

    /// Moves to the end of the line, but not past it.
    pub fn skip_line(&mut self) -> Result<()> {
        while self.peek()?.is_some_and(|byte| byte != b'\n') {
            self.at =
                memchr::memchr(b'\n', &self.buffer[self.at..]).map_or(self.buffer.len(), |end| self.at + end);
        }
        Ok(())
    }

    /// Appends the next line to `line`, without its end. Tells whether it had an end; None after the last.
    #[inline]
    pub fn append_line(&mut self, line: &mut Vec<u8>) -> Result<Option<bool>> {
        let mut ended = None;
        while self.peek()?.is_some() {
            let rest = &self.buffer[self.at..];
            let end = memchr::memchr(b'\n', rest);
            line.extend_from_slice(&rest[..end.unwrap_or(rest.len())]);
            self.at += end.map_or(rest.len(), |end| end + 1);
            ended = Some(end.is_some());
            if end.is_some() {
                self.line += 1;
                break;
            }
        }
        Ok(ended)
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.at == self.buffer.len() {
            self.buffer.clear();
            self.at = 0;
            self.idle = self.idle.map(|idle| idle + BUFFER as u64);
            if self.idle > Some(MAX_IDLE_BYTES) {
                return Err(ErrorKind::QuotaExceeded.into());
            }
            if self.reader.by_ref().take(BUFFER as u64).read_to_end(&mut self.buffer)? == 0 {
                break;
            }
            if self.after_return || memchr::memchr(b'\r', &self.buffer).is_some() {
                self.buffer.retain_mut(|byte| {
                    let doubled = std::mem::replace(&mut self.after_return, *byte == b'\r') && *byte == b'\n';
                    *byte = if self.after_return { b'\n' } else { *byte };
                    !doubled
                });
            }
        }
        Ok(&self.buffer[self.at..])
    }

    fn consume(&mut self, len: usize) {
        self.line += memchr::memchr_iter(b'\n', &self.buffer[self.at..][..len]).count() as u64;
        self.at += len;
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}
