//! JSON. A document holds one tree, nested or as nodes and links, perhaps inside a wrapper such as
//! `{"tree": …}`. Several documents are several trees. Flat records are the rows of a table.

mod links;
mod nested;
mod python;
mod records;
mod stream;

use links::Links;
use nested::{Attribute, ChildKeys};
use stream::{Next, Open, Stream};
use struson::reader::ValueType;

use super::file::TreeFile;
use super::format::Format;
use super::graph::Pointing;
use super::options::Options;
use super::source::Source;
use crate::Cure;
use crate::error::quoted;
use crate::formats::fault::{Fault, Result};

/// How deep a tree may lie in its wrappers.
const MAX_WRAPPERS: usize = 6;

pub(super) fn read(source: &mut Source, options: &Options) -> Result<TreeFile> {
    let found = if options.columns.is_some() { Ok(None) } else { documents(source, None, options) };
    if matches!(found, Ok(None) | Err(Fault::Input { .. }))
        && let Some(file) = records::read(source, options)?
    {
        return Ok(file);
    }
    if let Some(file) = found? {
        return Ok(file);
    }
    if let Some(key) = recurring_key(source)?
        && let Some(mut file) = documents(source, Some(key.clone()), options)?
    {
        if options.format.is_none() {
            file.guess(format!("{} is taken for the key of a node's children", quoted(&key)), Cure::Format);
        }
        return Ok(file);
    }
    Err(Fault::input(
        "this JSON holds no tree: it has no nested `children`, no `nodes` with `links`, and no records with an id and \
         a parent; if it is keyed by name, write each node as {\"name\": …, \"children\": […]}",
    ))
}

/// The tree of each document, unless one has none. A node's children may also be under `key`.
fn documents(source: &mut Source, key: Option<String>, options: &Options) -> Result<Option<TreeFile>> {
    let keys = ChildKeys { own: key, is_sure: options.format.is_some() };
    let (stream, file) = (Stream::new(source.text()?), TreeFile::new(Format::Json));
    let mut search =
        Lookout { stream, keys, root: options.root.as_deref(), file, has_tree: false, are_flat: true };
    loop {
        search.value(0)?;
        if !std::mem::take(&mut search.has_tree) {
            return Ok(None);
        }
        if !search.stream.has_document()? {
            break;
        }
    }
    let trees = &search.file.trees;
    if search.are_flat && trees.len() > 1 && !search.keys.is_sure {
        return Err(nested::children_are_ids());
    }
    Ok(Some(search.file))
}

/// The first key that comes again directly within its own value, as that of a node's children does.
fn recurring_key(source: &mut Source) -> Result<Option<String>> {
    let (mut path, mut found) = (Vec::<String>::new(), None);
    Stream::new(source.text()?).skip(|key, _, depth| {
        if let Some(key) = key.filter(|_| found.is_none() && depth <= MAX_WRAPPERS) {
            path.truncate(depth);
            found = path.last().filter(|&outer| outer == key).cloned();
            path.push(key.into());
        }
    })?;
    Ok(found)
}

/// Looks through a document's wrappers for its tree.
struct Lookout<'a> {
    stream: Stream<'a>,
    keys: ChildKeys,
    root: Option<&'a str>,
    file: TreeFile,
    /// Whether the document at hand has given its tree.
    has_tree: bool,
    /// Whether no child so far was an object.
    are_flat: bool,
}

impl Lookout<'_> {
    fn two_roots(&self) -> Fault {
        let cause = "there are two roots: more than one node stands at the top; if `children` lists ids, give each \
                     record its `parent`";
        Fault::at_line(self.stream.line(), cause)
    }

    /// Gives what the value held, in case it is an attribute of a root.
    fn value(&mut self, depth: usize) -> Result<Attribute> {
        let mut held = Attribute::new(&mut self.stream)?;
        if depth > MAX_WRAPPERS {
            return self.stream.skip(|_, _, _| {}).map(|()| held);
        }
        match self.stream.enter()? {
            Some(Open::Object) => self.object(depth, &mut held)?,
            Some(Open::Array) => {
                let (had_tree, mut elements) = (self.has_tree, 0);
                while let Next::Element = self.stream.next(Open::Array)? {
                    held.see(None, self.stream.peek()?);
                    self.value(depth + 1)?;
                    elements += 1;
                    if elements > 1 && self.has_tree && !had_tree {
                        return Err(self.two_roots());
                    }
                }
            }
            None => {}
        }
        Ok(held)
    }

    /// Adds the open object's own tree, if it is a root or a graph.
    fn object(&mut self, depth: usize, held: &mut Attribute) -> Result<()> {
        let (mut links, mut declared_root) = (Links::new(), None);
        // Until a key with children comes, nothing shows that this object is a node.
        let mut attributes = Vec::new();
        while let Next::Member(key) = self.stream.next(Open::Object)? {
            let value = self.stream.peek()?;
            held.see(Some(&key), value);
            match (key.to_ascii_lowercase().as_str(), value) {
                _ if self.keys.holds_children(&key, value) => return self.nested(key, attributes),
                ("nodes" | "vertices", ValueType::Array) => {
                    attributes.push((key, Attribute::new(&mut self.stream)?.of_objects()));
                    links.read_nodes(&mut self.stream)?;
                }
                ("links" | "edges" | "arcs", ValueType::Array) => links.read_links(&mut self.stream)?,
                ("directed", _) if self.stream.is_false()? => links.pointing = Pointing::Undirected,
                ("directed", _) => {}
                ("root", ValueType::String | ValueType::Number) => declared_root = self.stream.scalar()?,
                _ => {
                    let attribute = self.value(depth + 1)?;
                    declared_root = declared_root.or(attribute.root.clone().filter(|_| key == "graph"));
                    attributes.extend((attributes.len() < 100).then_some((key, attribute)));
                }
            }
        }
        if !links.is_graph() {
            held.root = declared_root;
            return Ok(());
        }
        self.found()?;
        self.are_flat = false;
        let pointing = links.pointing;
        self.file.add_graph(links.numbered()?, pointing, self.root, declared_root.as_deref())
    }

    /// Reads the rest of a root whose first children are under `key`, and which has had these `attributes`.
    fn nested(&mut self, key: String, attributes: Vec<(String, Attribute)>) -> Result<()> {
        if self.root.is_some() {
            return Err(Fault::input("nested JSON names its own root; another can be chosen in graphs"));
        }
        self.found()?;
        let (tree, is_flat) = self.keys.read(&key, attributes, &mut self.stream, &mut self.file)?;
        self.are_flat &= is_flat;
        self.file.add(tree, None)
    }

    fn found(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.has_tree, true) { Err(self.two_roots()) } else { Ok(()) }
    }
}
