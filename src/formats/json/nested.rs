//! A tree as objects within objects: `{"name": "a", "children": [{"name": "b"}]}`.

use struson::reader::ValueType;

use super::stream::{Next, Open, Stream};
use crate::error::quoted;
use crate::formats::file::TreeFile;
use crate::formats::nest::Nest;
use crate::{Error, Result, Tree};

/// d3 and networkx write the first, and d3 moves a collapsed node's children to the second.
const LISTS: [&str; 7] =
    ["children", "_children", "childNodes", "child_nodes", "kids", "subtrees", "branchset"];

const SINGLES: [&str; 2] = ["left", "right"];

/// The keys under which a node holds its children.
pub(super) struct ChildKeys(pub Option<String>);

impl ChildKeys {
    fn is_list(&self, key: &str) -> bool {
        self.0.as_deref() == Some(key) || LISTS.iter().any(|list| list.eq_ignore_ascii_case(key))
    }

    pub fn holds_children(&self, key: &str, value: ValueType) -> bool {
        match value {
            ValueType::Array => self.is_list(key),
            ValueType::Object => SINGLES.contains(&key),
            _ => false,
        }
    }

    /// Reads the rest of the root's object, from the value of its first such key.
    pub fn read(&self, stream: &mut Stream, file: &mut TreeFile) -> Result<Tree> {
        let (mut nest, mut opens) = (Nest::default(), vec![Open::Object]);
        nest.open()?;
        let mut inner = stream.enter()?;
        loop {
            if inner == Some(Open::Object) {
                stream.found_data();
                nest.open()?;
            }
            opens.extend(inner.take());
            let Some(&open) = opens.last() else { return nest.finish() };
            match stream.next(open)? {
                Next::End if opens.pop() == Some(Open::Object) => nest.close(),
                Next::End => {}
                Next::Member(key) if self.holds_children(&key, stream.peek()?) => inner = stream.enter()?,
                Next::Member(key) => self.pass(&key, stream, file)?,
                Next::Element => match stream.peek()? {
                    ValueType::Object | ValueType::Null => inner = stream.enter()?,
                    _ if stream.scalar()?.is_some() => {
                        stream.found_data();
                        nest.open()?;
                        nest.close();
                    }
                    _ => {
                        return Err(Error::at_line(stream.line(), "a child is neither an object nor a name"));
                    }
                },
            }
        }
    }

    /// Passes an attribute, unless nodes would be lost with it.
    fn pass(&self, key: &str, stream: &mut Stream, file: &mut TreeFile) -> Result<()> {
        let (line, value) = (stream.line(), stream.peek()?);
        let (mut has_objects, mut has_children) = (false, false);
        stream.skip(|inner, _| (has_objects, has_children) = (true, has_children || self.is_list(inner)))?;
        if has_children || self.is_list(key) && matches!(value, ValueType::Object | ValueType::String) {
            return Err(Error::at_line(
                line,
                format!("the nodes under {} are not in a list of children", quoted(key)),
            ));
        }
        if has_objects && value == ValueType::Array || SINGLES.contains(&key) && value != ValueType::Null {
            file.pass_over(format!("what stands under {}", quoted(key)));
        }
        Ok(())
    }
}
