//! PDF, written by krilla, which embeds the glyphs that are used.

use krilla::color::{luma, rgb};
use krilla::geom::{PathBuilder, Point, Transform};
use krilla::page::PageSettings;
use krilla::paint::{Fill, LineJoin, Stroke};
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph};
use tiny_skia::PathSegment;

use super::shapes::{failure, outline, placing};
use crate::Result;
use crate::plot::page::{Item, Label, Page, Paint, UNITS};

pub fn pdf(page: &Page) -> Result<Vec<u8>> {
    let fonts: Option<Vec<Font>> =
        page.fonts.0.iter().map(|font| Font::new(font.0.to_vec().into(), 0)).collect();
    let fonts = fonts.ok_or_else(|| failure("its font cannot be embedded"))?;
    let [width, height] = [page.size.0, page.size.1].map(|side| (side * page.zoom) as f32);
    let mut document = krilla::Document::new();
    let mut sheet =
        document.start_page_with(PageSettings::from_wh(width, height).ok_or_else(|| failure("it is empty"))?);
    let mut surface = sheet.surface();
    surface.push_transform(&Transform::from_scale(page.zoom as f32, page.zoom as f32));
    for item in &page.items {
        if let Item::Text(label) = item {
            text(&mut surface, label, &fonts);
        } else if let Some((path, paint)) = outline(item) {
            shape(&mut surface, &path, paint);
        }
    }
    surface.pop();
    surface.finish();
    sheet.finish();
    document.finish().map_err(|_| failure("its font cannot be embedded"))
}

fn text(surface: &mut Surface, label: &Label, fonts: &[Font]) {
    surface.set_stroke(None);
    surface.set_fill(Some(Fill::default()));
    let runs = label
        .line
        .glyphs
        .chunk_by(|a, b| (a.font, a.y, a.slant, a.x + a.advance) == (b.font, b.y, b.slant, b.x));
    for run in runs {
        let (mut text, first) = (String::new(), &run[0]);
        let glyphs = Vec::from_iter(run.iter().map(|glyph| {
            text.push(glyph.c);
            let (range, advance) = (text.len() - glyph.c.len_utf8()..text.len(), glyph.advance / glyph.size);
            KrillaGlyph::new(GlyphId::new(glyph.id.into()), advance as f32, 0.0, 0.0, 0.0, range, None)
        }));
        let to = placing(label, first);
        surface.push_transform(&Transform::from_row(to.sx, to.ky, to.kx, to.sy, to.tx, to.ty));
        surface.draw_glyphs(
            Point::from_xy(0.0, 0.0),
            &glyphs,
            fonts[first.font].clone(),
            &text,
            first.size as f32,
            false,
        );
        surface.pop();
    }
}

fn shape(surface: &mut Surface, outline: &tiny_skia::Path, Paint { colour: [r, g, b], stroke }: Paint) {
    let paint = if r == g && g == b { luma::Color::new(r).into() } else { rgb::Color::new(r, g, b).into() };
    let (fill, stroke) = match stroke.map(|width| width as f32 / UNITS as f32) {
        Some(width) => (None, Some(Stroke { paint, width, line_join: LineJoin::Round, ..Stroke::default() })),
        None => (Some(Fill { paint, ..Fill::default() }), None),
    };
    surface.set_fill(fill);
    surface.set_stroke(stroke);
    let mut path = PathBuilder::new();
    for segment in outline.segments() {
        match segment {
            PathSegment::MoveTo(a) => path.move_to(a.x, a.y),
            PathSegment::LineTo(a) => path.line_to(a.x, a.y),
            PathSegment::QuadTo(a, b) => path.quad_to(a.x, a.y, b.x, b.y),
            PathSegment::CubicTo(a, b, c) => path.cubic_to(a.x, a.y, b.x, b.y, c.x, c.y),
            PathSegment::Close => path.close(),
        }
    }
    if let Some(path) = path.finish() {
        surface.draw_path(&path);
    }
}
