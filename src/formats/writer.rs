//! Every format is written in one pass over the preorder degrees, in memory of order the height.

use std::io::{self, Write};

use super::format::Format;
use crate::{Error, Result, Tree};

/// Writes `tree`, with its nodes numbered from 0 in preorder. Fails unless [`Format::is_written`].
pub fn write(tree: &Tree, format: Format, mut out: impl Write) -> Result<()> {
    let (start, end) = match format {
        Format::Lrs | Format::Nexus | Format::Json | Format::Adjlist | Format::Vbc => {
            return Err(Error::Argument(format!("{format} is only read; choose another format")));
        }
        Format::Degrees | Format::Depths | Format::Parents => ("", "\n"),
        Format::Walk => ("1", "\n"),
        Format::Edges if tree.size() == 1 => ("0\n", ""),
        Format::Edges => ("", ""),
        Format::Newick => ("", ";\n"),
        Format::Graphml => (
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n\
             <graph edgedefault=\"directed\">\n",
            "</graph>\n</graphml>\n",
        ),
        Format::Dot => ("digraph tree {\n  ordering=out;\n  0;\n", "}\n"),
    };
    let mut writer = Writer { text: start.into(), node: 0, q: 1, ancestors: Vec::new() };
    tree.try_for_each_degrees(|degrees| -> io::Result<()> {
        degrees.iter().for_each(|&degree| writer.node(degree, format));
        out.write_all(&writer.text)?;
        writer.text.clear();
        Ok(())
    })?;
    Ok(out.write_all(end.as_bytes())?)
}

struct Writer {
    text: Vec<u8>,
    node: u64,
    q: u64,
    /// Each with the number of its children that are unfinished.
    ancestors: Vec<(u64, u32)>,
}

impl Writer {
    #[inline]
    fn put(&mut self, before: &str, number: u64) {
        self.text.extend_from_slice(before.as_bytes());
        match number {
            ..10 => self.text.push(b'0' + number as u8),
            _ => self.text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    #[inline]
    fn node(&mut self, degree: u32, format: Format) {
        let (node, parent) = (self.node, self.ancestors.last().map(|&(parent, _)| parent));
        self.node += 1;
        if format == Format::Degrees {
            if node > 0 {
                self.text.push(b' ');
            }
            return self.put("", degree.into());
        }
        if format == Format::Walk {
            self.q = self.q + u64::from(degree) - 1;
            return self.put(" ", self.q);
        }
        if format == Format::Graphml {
            self.put("<node id=\"", node);
            self.text.extend(b"\"/>\n");
        }
        let mut edge = |before, between, after: &str| {
            if let Some(parent) = parent {
                self.put(before, parent);
                self.put(between, node);
                self.text.extend(after.bytes());
            }
        };
        match (format, parent) {
            (Format::Edges, _) => edge("", " ", "\n"),
            (Format::Dot, _) => edge("  ", " -> ", ";\n"),
            (Format::Graphml, _) => edge("<edge source=\"", "\" target=\"", "\"/>\n"),
            (Format::Depths, _) => self.put(if node > 0 { " " } else { "" }, self.ancestors.len() as u64),
            (Format::Parents, Some(parent)) => self.put(" ", parent),
            (Format::Parents, None) => self.text.extend(b"-1"),
            // Newick labels carry a letter, or readers take those of inner nodes for support values.
            _ if degree == 0 => self.put("n", node),
            _ => self.text.push(b'('),
        }
        if degree > 0 {
            self.ancestors.push((node, degree));
        } else {
            self.climb(format == Format::Newick);
        }
    }

    /// After a leaf: closes the subtrees that end with it.
    fn climb(&mut self, newick: bool) {
        while let Some((finished, _)) = self.ancestors.pop_if(|(_, unfinished)| {
            *unfinished -= 1;
            *unfinished == 0
        }) {
            if newick {
                self.put(")n", finished);
            }
        }
        if newick && !self.ancestors.is_empty() {
            self.text.push(b',');
        }
    }
}
