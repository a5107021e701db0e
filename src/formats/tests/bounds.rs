//! Input without end is refused after a bounded amount of it.

use std::io::{self, Read};

use crate::formats::Reader;
use crate::limits::MAX_IDLE_BYTES;

/// `start`, and then `rest` over and over. It fails the test beyond `left` bytes.
struct Endless {
    next: io::Cursor<Vec<u8>>,
    rest: Vec<u8>,
    left: usize,
}

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.next.position() == self.next.get_ref().len() as u64 {
            self.next = io::Cursor::new(self.rest.clone());
        }
        let len = self.next.read(buffer)?;
        self.left = self.left.checked_sub(len).expect("the reader does not stop");
        Ok(len)
    }
}

#[test]
fn endless_input_is_refused() {
    for (start, rest, cause) in [
        ("a,b\na,c\na,", "x", "never ends"),
        ("(a,b)[", "x", "never ends"),
        ("a,b\na,c\na,\"", "x,y\n", "never closed"),
        ("", "a b\n", "comes again"),
        ("digraph {", "{", "nest over"),
        ("<graphml>", "<a>", "nest over"),
        ("{\"a\":", "[", "at most"),
    ] {
        let (next, left) = (io::Cursor::new(start.into()), MAX_IDLE_BYTES as usize + (1 << 20));
        let error =
            Reader::new().read(Endless { next, rest: rest.repeat(1 << 16).into(), left }).unwrap_err();
        assert!(error.to_string().contains(cause), "{start}{rest}: {error}");
    }
}

#[test]
fn one_number_over_and_over_is_no_star() {
    let error = Reader::new().read("1 ".repeat(1 << 21).as_bytes()).unwrap_err();
    assert_eq!(error.cause(), "line 1: the list is 1 over and over");
}
