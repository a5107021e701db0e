//! SVG, with its type as outlines so that it needs no fonts. Each line's text is its `aria-label`.

use std::collections::BTreeSet;

use tiny_skia::PathSegment;

use crate::plot::page::{Item, Label, Page, Paint, UNITS, units};
use crate::plot::text::plain;

pub fn svg(page: &Page) -> String {
    let (mut body, mut glyphs) = (String::new(), BTreeSet::new());
    for item in &page.items {
        body += &match item {
            Item::Path(points, paint) => {
                let path = Vec::from_iter(points.iter().map(|(x, y)| format!("{x} {y}"))).join(" ");
                let end = if points.first() == points.last() { "Z" } else { "" };
                format!("<path d=\"M{path}{end}\" {}/>\n", attributes(*paint))
            }
            Item::Circle((x, y), radius, paint) => {
                format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {}/>\n", attributes(*paint))
            }
            Item::Text(label) => {
                glyphs.extend(label.line.glyphs.iter().map(|glyph| (glyph.font, glyph.id)));
                text(label)
            }
        };
    }
    let define = |(font, id): (usize, u16)| {
        let path = page.fonts.0[font]
            .outline(id)
            .map_or(String::new(), |path| path.segments().map(segment).collect());
        format!("<path id=\"g{font}-{id}\" d=\"{path}\"/>\n")
    };
    let glyphs = String::from_iter(glyphs.into_iter().map(define));
    let [(width, across), (height, down)] =
        [page.size.0, page.size.1].map(|side| (side * page.zoom, units(side)));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width:.2}pt\" \
         height=\"{height:.2}pt\" viewBox=\"0 0 {across} {down}\" stroke-linejoin=\"round\">\n<defs>\n{glyphs}</defs>\n\
         <rect width=\"{across}\" height=\"{down}\" fill=\"#fff\"/>\n{body}</svg>\n"
    )
}

fn attributes(Paint { colour: [r, g, b], stroke, .. }: Paint) -> String {
    let colour = format!("\"#{r:02x}{g:02x}{b:02x}\"");
    stroke.map_or(format!("fill={colour}"), |width| {
        format!("fill=\"none\" stroke={colour} stroke-width=\"{width}\"")
    })
}

fn text(Label { line, anchor: (x, y), offset, upward, .. }: &Label) -> String {
    let (label, turn) =
        (quick_xml::escape::escape(plain(&line.letters)), if *upward { " rotate(-90)" } else { "" });
    let glyphs = String::from_iter(line.glyphs.iter().map(|glyph| {
        let (scale, x, y) = (glyph.scale * UNITS, units(offset.0 + glyph.x), units(offset.1 - glyph.y));
        let lean = (glyph.slant * scale * 1e4).round() / 1e4;
        let matrix = format!("matrix({scale:.4} 0 {lean} -{scale:.4} {x} {y})");
        format!("<use xlink:href=\"#g{}-{}\" transform=\"{matrix}\"/>", glyph.font, glyph.id)
    }));
    format!("<g aria-label=\"{label}\" transform=\"translate({x} {y}){turn}\">{glyphs}</g>\n")
}

fn segment(segment: PathSegment) -> String {
    let (command, points) = match segment {
        PathSegment::MoveTo(a) => ('M', vec![a]),
        PathSegment::LineTo(a) => ('L', vec![a]),
        PathSegment::QuadTo(a, b) => ('Q', vec![a, b]),
        PathSegment::CubicTo(a, b, c) => ('C', vec![a, b, c]),
        PathSegment::Close => ('Z', vec![]),
    };
    format!(
        "{command}{}",
        Vec::from_iter(points.iter().map(|point| format!("{} {}", point.x, point.y))).join(" ")
    )
}
