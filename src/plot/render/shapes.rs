//! The geometry that PDF and PNG share.

use tiny_skia::{Path, PathBuilder, Transform};

use crate::Error;
use crate::plot::font::Font;
use crate::plot::page::{Item, Label, Paint, UNITS};
use crate::plot::typeset::Placed;

pub fn failure(cause: impl std::fmt::Display) -> Error {
    std::io::Error::other(format!("the figure cannot be drawn: {cause}")).into()
}

/// Any item but text, in points.
pub fn outline(item: &Item) -> Option<(Path, Paint)> {
    let (mut path, scale) = (PathBuilder::new(), UNITS as f32);
    let paint = match item {
        Item::Path(points, paint) => {
            path.move_to(points[0].0 as f32 / scale, points[0].1 as f32 / scale);
            points[1..].iter().for_each(|&(x, y)| path.line_to(x as f32 / scale, y as f32 / scale));
            if points.first() == points.last() {
                path.close();
            }
            paint
        }
        Item::Circle((x, y), radius, paint) => {
            path.push_circle(*x as f32 / scale, *y as f32 / scale, *radius as f32 / scale);
            paint
        }
        Item::Text(_) => return None,
    };
    Some((path.finish()?, *paint))
}

/// From points about a glyph's origin, with y downward, to the page.
pub fn placing(label: &Label, glyph: &Placed) -> Transform {
    let turn =
        if label.upward { Transform::from_row(0.0, -1.0, 1.0, 0.0, 0.0, 0.0) } else { Transform::identity() };
    let (x, y) = (label.offset.0 + glyph.x, label.offset.1 - glyph.y);
    Transform::from_row(1.0, 0.0, -glyph.slant as f32, 1.0, x as f32, y as f32)
        .post_concat(turn)
        .post_translate(label.anchor.0 as f32 / UNITS as f32, label.anchor.1 as f32 / UNITS as f32)
}

/// In points on the page. A space has none.
pub fn glyph_outline(label: &Label, glyph: &Placed, font: &Font) -> Option<Path> {
    font.outline(glyph.id)?
        .transform(placing(label, glyph).pre_scale(glyph.scale as f32, -glyph.scale as f32))
}
