//! GraphML: each `<graph>` is a tree of its `<node>` and `<edge>` elements.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::graph::{Label, LabelledGraph};
use super::on_line;
use super::source::Text;
use crate::{Error, Result, Tree};

pub(super) fn read(text: Text, root: Option<&str>) -> Result<Vec<Tree>> {
    let mut reader = quick_xml::Reader::from_reader(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut trees, mut graph, mut buffer) = (Vec::new(), None::<LabelledGraph>, Vec::new());
    // The open elements, and those of them inside a <data>, where other vocabularies live.
    let (mut depth, mut foreign) = (0u64, 0u64);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line;
        let fault = |cause: &str| Err(Error::at_line(line, cause));
        match event.map_err(|error| Error::at_line(line, format!("this is not well-formed XML: {error}")))? {
            Event::Start(element) => {
                depth += 1;
                let label = |name| attribute(&element, name).map_err(on_line(line));
                match (element.local_name().as_ref(), &mut graph) {
                    (name, _) if foreign > 0 || name == "data" => foreign += 1,
                    ("graph", None) => graph = Some(LabelledGraph::default()),
                    ("graph" | "hyperedge", Some(_)) => {
                        return fault("nested graphs and hyperedges are not trees");
                    }
                    ("node", Some(graph)) => drop(graph.node(label("id")?)?),
                    ("edge", Some(graph)) => graph.edge(label("source")?, label("target")?, line)?,
                    _ => {}
                }
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                if foreign > 0 {
                    foreign -= 1;
                } else if let Some(graph) = graph.take_if(|_| element.local_name().as_ref() == "graph") {
                    trees.push(graph.into_tree(root.map(Label::exact)).map_err(on_line(line))?);
                }
            }
            Event::Eof if depth > 0 => return fault("the file is cut short: an element is never closed"),
            Event::Eof if trees.is_empty() => return fault("there is no <graph> element"),
            Event::Eof => return Ok(trees),
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart, name: &str) -> Result<Label> {
    let fault = |cause: String| Error::input(format!("the attribute `{name}` {cause}"));
    let found = element.try_get_attribute(name).map_err(|error| fault(format!("cannot be read: {error}")))?;
    let value = found.ok_or_else(|| fault("is missing".into()))?.normalized_value(XmlVersion::Implicit1_0);
    Ok(Label::exact(&value.map_err(|error| fault(format!("cannot be read: {error}")))?))
}
