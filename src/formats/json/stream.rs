//! JSON's values as they come, with the errors and bounds of a tree file.

use struson::reader::{
    JsonReader, JsonStreamReader, ReaderError, ReaderSettings, SyntaxErrorKind, ValueType,
};

use super::python::FromPython;
use crate::formats::fault::{Fault, Result};
use crate::limits::MAX_JSON_HEIGHT;
use crate::text::{Text, read_error};

pub(super) struct Stream<'a>(JsonStreamReader<FromPython<'a>>);

/// What the innermost open array or object holds next.
pub(super) enum Next {
    Element,
    Member(String),
    End,
}

/// An open array or object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Open {
    Array,
    Object,
}

fn fault(error: ReaderError) -> Fault {
    let (cause, location) = match error {
        ReaderError::IoError { error, .. } if error.kind() == std::io::ErrorKind::InvalidData => {
            return Fault::input(format!("the JSON cannot be decoded: {error}"));
        }
        ReaderError::IoError { error, .. } => return read_error(error).into(),
        ReaderError::SyntaxError(error) if error.kind == SyntaxErrorKind::IncompleteDocument => {
            ("the JSON is cut short".into(), error.location)
        }
        ReaderError::SyntaxError(error) => {
            (format!("this is not valid JSON ({})", error.kind), error.location)
        }
        ReaderError::MaxNestingDepthExceeded { location, .. } => {
            (format!("a tree in nested JSON can be at most {MAX_JSON_HEIGHT} deep"), location)
        }
        other => return Fault::input(format!("this is not valid JSON: {other}")),
    };
    Fault::at_line(location.line_pos.map_or(1, |position| position.line + 1), cause)
}

impl<'a> Stream<'a> {
    pub fn new(text: Text<'a>) -> Self {
        let settings = ReaderSettings {
            allow_comments: true,
            allow_trailing_comma: true,
            allow_multiple_top_level: true,
            track_path: false,
            // A level of the tree is an object and an array.
            max_nesting_depth: Some(2 * (MAX_JSON_HEIGHT + 1)),
            restrict_number_values: false,
        };
        Self(JsonStreamReader::new_custom(FromPython::new(text), settings))
    }

    pub fn line(&self) -> u64 {
        self.0.current_position(false).line_pos.map_or(1, |position| position.line + 1)
    }

    pub fn found_data(&mut self) {
        self.0.reader_mut().text.found_data();
    }

    pub fn peek(&mut self) -> Result<ValueType> {
        self.0.peek().map_err(fault)
    }

    /// Whether another document follows the one that was read.
    pub fn has_document(&mut self) -> Result<bool> {
        self.0.has_next().map_err(fault)
    }

    /// Enters the next value if it is an array or an object, and otherwise passes it.
    pub fn enter(&mut self) -> Result<Option<Open>> {
        match self.peek()? {
            ValueType::Array => self.0.begin_array().map(|()| Some(Open::Array)),
            ValueType::Object => self.0.begin_object().map(|()| Some(Open::Object)),
            _ => self.0.skip_value().map(|()| None),
        }
        .map_err(fault)
    }

    /// Leaves `open` when it has no more.
    pub fn next(&mut self, open: Open) -> Result<Next> {
        match (self.0.has_next().map_err(fault)?, open) {
            (true, Open::Array) => Ok(Next::Element),
            (true, Open::Object) => self.0.next_name_owned().map(Next::Member),
            (false, Open::Array) => self.0.end_array().map(|()| Next::End),
            (false, Open::Object) => self.0.end_object().map(|()| Next::End),
        }
        .map_err(fault)
    }

    /// The next value if it is a string or a number. Another is left in place.
    pub fn scalar(&mut self) -> Result<Option<String>> {
        match self.peek()? {
            ValueType::String => self.0.next_string().map(Some),
            ValueType::Number => self.0.next_number_as_string().map(Some),
            _ => Ok(None),
        }
        .map_err(fault)
    }

    pub fn is_false(&mut self) -> Result<bool> {
        match self.peek()? {
            ValueType::Boolean => Ok(!self.0.next_bool().map_err(fault)?),
            _ => self.skip(|_, _, _| {}).map(|()| false),
        }
    }

    /// Passes the next value. `see` gets each value within it: its key if it has one, its type, and how many
    /// objects lie around the one that holds it.
    pub fn skip(&mut self, mut see: impl FnMut(Option<&str>, ValueType, usize)) -> Result<()> {
        let mut opens = Vec::from_iter(self.enter()?);
        let mut objects = usize::from(opens == [Open::Object]);
        while let Some(&open) = opens.last() {
            match self.next(open)? {
                Next::End => {
                    objects -= usize::from(opens.pop() == Some(Open::Object));
                    continue;
                }
                Next::Member(key) => see(Some(&key), self.peek()?, objects - 1),
                Next::Element => see(None, self.peek()?, objects),
            }
            let inner = self.enter()?;
            objects += usize::from(inner == Some(Open::Object));
            opens.extend(inner);
        }
        Ok(())
    }
}
