//! A tree as objects within objects: `{"name": "a", "children": [{"name": "b"}]}`.

use struson::reader::ValueType;

use super::stream::{Next, Open, Stream};
use crate::error::quoted;
use crate::formats::fault::{Fault, Result};
use crate::formats::file::TreeFile;
use crate::formats::nest::Nest;
use crate::{Cure, Tree};

/// d3 and networkx write the first, and d3 moves a collapsed node's children to the second.
const LISTS: [&str; 7] =
    ["children", "_children", "childNodes", "child_nodes", "kids", "subtrees", "branchset"];

const SINGLES: [&str; 2] = ["left", "right"];

/// Keys whose lists and objects describe a node, and hold no further ones.
const DESCRIBING: &[&str] = &[
    "tags",
    "labels",
    "aliases",
    "synonyms",
    "keywords",
    "attributes",
    "attrs",
    "properties",
    "props",
    "classes",
    "classlist",
    "colors",
    "colours",
    "notes",
    "comments",
    "path",
    "data",
    "meta",
    "metadata",
    "info",
    "style",
    "value",
    "values",
    "state",
    "features",
    "params",
    "args",
    "options",
    "flags",
    "categories",
    "types",
    "roles",
    "loc",
    "range",
    "annotations",
    "mutations",
];

/// Under these, even numbers are nodes.
const NODE_WORDS: [&str; 6] = ["child", "leaf", "leaves", "node", "kid", "tip"];

/// What a node holds under a key other than that of its children.
pub(super) struct Attribute {
    line: u64,
    kind: ValueType,
    /// Whether strings or objects stand directly in it, as an array; or an id or a name, as an object.
    has_names: bool,
    is_empty: bool,
    /// Whether it holds any string, number or truth value.
    has_scalars: bool,
    /// What it has under `root`, which counts if it is a graph's attributes.
    pub root: Option<String>,
}

impl Attribute {
    /// For the value that `stream` is about to read.
    pub fn new(stream: &mut Stream) -> Result<Self> {
        let kind = stream.peek()?;
        Ok(Self {
            line: stream.line(),
            kind,
            has_names: false,
            is_empty: true,
            has_scalars: false,
            root: None,
        })
    }

    pub fn of_objects(self) -> Self {
        Self { has_names: true, is_empty: false, ..self }
    }

    /// Notes one of its own elements or members.
    pub fn see(&mut self, key: Option<&str>, value: ValueType) {
        self.is_empty = false;
        self.has_scalars |= value != ValueType::Object;
        self.has_names |= match key {
            None => matches!(value, ValueType::String | ValueType::Object),
            Some(key) => {
                ["id", "name"].contains(&key) || SINGLES.contains(&key) && value == ValueType::Object
            }
        };
    }

    fn may_hold_nodes(&self, key: &str) -> bool {
        let key = key.to_ascii_lowercase();
        match self.kind {
            _ if DESCRIBING.iter().any(|word| *word == key) => false,
            ValueType::Array => {
                self.has_names || !self.is_empty && NODE_WORDS.iter().any(|word| key.contains(word))
            }
            // In JSON that is keyed by name, a node holds nothing but objects.
            ValueType::Object => self.has_names || !self.has_scalars,
            _ => false,
        }
    }
}

pub(super) fn children_are_ids() -> Fault {
    let cause = "`children` seems to list ids; give each record its `parent`, or nest the children as objects. If they \
                 really are leaves, read the file as json";
    Fault::input(cause).cured_by(Cure::Format)
}

/// The keys under which a node holds its children.
pub(super) struct ChildKeys {
    /// One that this file has besides the usual.
    pub own: Option<String>,
    /// Whether the user has named the format, and so vouches for what is passed over.
    pub is_sure: bool,
}

/// One tree that is being read.
struct Reading<'a> {
    keys: &'a ChildKeys,
    file: &'a mut TreeFile,
    /// Whether `left` or `right` has held a node, and the first line on which one held a name or a number.
    is_binary: bool,
    named_side: Option<u64>,
}

impl ChildKeys {
    fn is_list(&self, key: &str) -> bool {
        self.own.as_deref() == Some(key) || LISTS.iter().any(|list| list.eq_ignore_ascii_case(key))
    }

    pub fn holds_children(&self, key: &str, value: ValueType) -> bool {
        match value {
            ValueType::Array => self.is_list(key),
            ValueType::Object => SINGLES.contains(&key),
            _ => false,
        }
    }

    /// Reads the rest of the root's object, from the value of its `first` such key. The root has had these
    /// `attributes`. Also says whether the tree is flat: no child is an object.
    pub fn read(
        &self,
        first: &str,
        attributes: Vec<(String, Attribute)>,
        stream: &mut Stream,
        file: &mut TreeFile,
    ) -> Result<(Tree, bool)> {
        let mut reading = Reading { keys: self, file, is_binary: SINGLES.contains(&first), named_side: None };
        attributes.iter().try_for_each(|(key, attribute)| reading.pass(key, attribute))?;
        let (mut nest, mut opens) = (Nest::default(), vec![Open::Object]);
        let (mut is_flat, mut has_numbers) = (true, false);
        nest.open()?;
        let mut inner = stream.enter()?;
        loop {
            if inner == Some(Open::Object) {
                is_flat = false;
                stream.found_data();
                nest.open()?;
            }
            opens.extend(inner.take());
            let Some(&open) = opens.last() else { break };
            match stream.next(open)? {
                Next::End if opens.pop() == Some(Open::Object) => nest.close(),
                Next::End => {}
                Next::Member(key) if self.holds_children(&key, stream.peek()?) => {
                    reading.is_binary |= SINGLES.contains(&key.as_str());
                    inner = stream.enter()?;
                }
                Next::Member(key) => reading.skip(&key, stream)?,
                Next::Element => match stream.peek()? {
                    ValueType::Object | ValueType::Null => inner = stream.enter()?,
                    kind if stream.scalar()?.is_some() => {
                        has_numbers |= kind == ValueType::Number;
                        stream.found_data();
                        nest.open()?;
                        nest.close();
                    }
                    _ => {
                        return Err(Fault::at_line(stream.line(), "a child is neither an object nor a name"));
                    }
                },
            }
        }
        match reading.named_side.filter(|_| reading.is_binary) {
            Some(line) => Err(Fault::at_line(
                line,
                "`left` or `right` holds a name, and elsewhere a node; write each leaf as an object, or null for none",
            )),
            None if is_flat && has_numbers && !self.is_sure => Err(children_are_ids()),
            None => Ok((nest.finish()?, is_flat)),
        }
    }
}

impl Reading<'_> {
    /// Passes the value under `key`, unless nodes would be lost with it.
    fn skip(&mut self, key: &str, stream: &mut Stream) -> Result<()> {
        let mut attribute = Attribute::new(stream)?;
        let mut has_children = false;
        match stream.scalar()? {
            // That is also what NaN has become.
            Some(text) if text.is_empty() => return Ok(()),
            Some(_) => {}
            None => stream.skip(|inner, value, depth| {
                has_children |= inner.is_some_and(|inner| self.keys.is_list(inner));
                if depth == 0 && inner.is_some() == (attribute.kind == ValueType::Object) {
                    attribute.see(inner, value);
                }
            })?,
        }
        if has_children
            || self.keys.is_list(key) && matches!(attribute.kind, ValueType::Object | ValueType::String)
        {
            let cause = format!("the nodes under {} are not in a list of children", quoted(key));
            return Err(Fault::at_line(attribute.line, cause));
        }
        self.pass(key, &attribute)
    }

    fn pass(&mut self, key: &str, attribute: &Attribute) -> Result<()> {
        if SINGLES.contains(&key) && attribute.kind != ValueType::Null {
            self.named_side.get_or_insert(attribute.line);
        } else if attribute.may_hold_nodes(key) && !self.keys.is_sure {
            let cause = format!(
                "{} may hold further children; move them to the others or, if it holds none, read the file as json",
                quoted(key)
            );
            return Err(Fault::at_line(attribute.line, cause).cured_by(Cure::Format));
        } else if attribute.has_names {
            self.file.pass_over(format!("what stands under {}", quoted(key)));
        }
        Ok(())
    }
}
