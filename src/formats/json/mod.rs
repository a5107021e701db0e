//! JSON. A document holds one tree, nested or as nodes and links, perhaps inside a wrapper such as
//! `{"tree": …}`. Several documents are several trees.

mod links;
mod nested;
mod stream;

use links::Links;
use nested::ChildKeys;
use stream::{Next, Open, Stream};
use struson::reader::ValueType;

use super::file::TreeFile;
use super::format::Format;
use super::graph::Pointing;
use super::source::Source;
use crate::{Error, Result, Tree};

/// How deep a tree may lie in its wrappers.
const MAX_WRAPPERS: usize = 6;

pub(super) fn read(source: &mut Source, root: Option<&str>) -> Result<TreeFile> {
    let documents = |source: &mut Source, key| -> Result<Option<TreeFile>> {
        let (stream, file) = (Stream::new(source.text()?), TreeFile::new(Format::Json));
        let mut search = Search { stream, keys: ChildKeys(key), root, file, found: None };
        loop {
            search.value(0)?;
            let Some((tree, root)) = search.found.take() else { return Ok(None) };
            search.file.add(tree, root)?;
            if !search.stream.has_document()? {
                return Ok(Some(search.file));
            }
        }
    };
    let mut file = documents(source, None)?;
    if file.is_none()
        && let Some(key) = recurring_key(source)?
    {
        file = documents(source, Some(key))?;
    }
    file.ok_or_else(|| {
        Error::input(
            "this JSON holds no tree: it has neither nested `children`, nor `nodes` with `links` or `edges`",
        )
    })
}

/// The first key that comes again directly within its own value, as that of a node's children does.
fn recurring_key(source: &mut Source) -> Result<Option<String>> {
    let (mut path, mut found) = (Vec::<String>::new(), None);
    Stream::new(source.text()?).skip(|key, depth| {
        if found.is_none() && depth <= MAX_WRAPPERS {
            path.truncate(depth);
            found = path.last().filter(|&outer| outer == key).cloned();
            path.push(key.into());
        }
    })?;
    Ok(found)
}

/// Looks through a document's wrappers for its tree.
struct Search<'a> {
    stream: Stream<'a>,
    keys: ChildKeys,
    root: Option<&'a str>,
    file: TreeFile,
    found: Option<(Tree, Option<String>)>,
}

impl Search<'_> {
    fn two_roots(&self) -> Error {
        Error::at_line(self.stream.line(), "there are two roots: more than one node stands at the top")
    }

    fn value(&mut self, depth: usize) -> Result<()> {
        if depth > MAX_WRAPPERS {
            return self.stream.skip(|_, _| {});
        }
        let found = match self.stream.enter()? {
            Some(Open::Object) => self.object(depth)?,
            Some(Open::Array) => {
                let (had_tree, mut elements) = (self.found.is_some(), 0);
                while let Next::Element = self.stream.next(Open::Array)? {
                    self.value(depth + 1)?;
                    elements += 1;
                    if elements > 1 && self.found.is_some() && !had_tree {
                        return Err(self.two_roots());
                    }
                }
                None
            }
            None => None,
        };
        if found.is_some_and(|found| self.found.replace(found).is_some()) {
            Err(self.two_roots())
        } else {
            Ok(())
        }
    }

    /// The open object's own tree, if it is a root or a graph.
    fn object(&mut self, depth: usize) -> Result<Option<(Tree, Option<String>)>> {
        let mut links = Links::new();
        while let Next::Member(key) = self.stream.next(Open::Object)? {
            let value = self.stream.peek()?;
            match (key.to_ascii_lowercase().as_str(), value) {
                _ if self.keys.holds_children(&key, value) && self.root.is_some() => {
                    return Err(Error::input(
                        "nested JSON names its own root; another can be chosen in graphs",
                    ));
                }
                _ if self.keys.holds_children(&key, value) => {
                    return Ok(Some((self.keys.read(&mut self.stream, &mut self.file)?, None)));
                }
                ("nodes" | "vertices", ValueType::Array) => links.read_nodes(&mut self.stream)?,
                ("links" | "edges" | "arcs", ValueType::Array) => links.read_links(&mut self.stream)?,
                ("directed", _) if self.stream.is_false()? => links.pointing = Pointing::Undirected,
                ("directed", _) => {}
                _ => self.value(depth + 1)?,
            }
        }
        links.is_graph().then(|| links.into_tree(self.root)).transpose()
    }
}
