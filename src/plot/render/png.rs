//! PNG, drawn by tiny-skia.

use tiny_skia::{Color, FillRule, LineJoin, Pixmap, Stroke, Transform};

use super::shapes::{failure, outline, placing};
use crate::Result;
use crate::plot::page::{Item, Page, UNITS};

const DPI: f64 = 300.0;

pub fn png(page: &Page) -> Result<Vec<u8>> {
    let scale = page.zoom * DPI / 72.0;
    let [width, height] = [page.size.0, page.size.1].map(|side| (side * scale).round() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(|| failure("it is too large"))?;
    pixels.fill(Color::WHITE);
    let to_pixels = Transform::from_scale(scale as f32, scale as f32);
    for item in &page.items {
        let mut ink = tiny_skia::Paint::default();
        if let Item::Text(label) = item {
            for glyph in &label.line.glyphs {
                let Some(path) = page.fonts.0[glyph.font].outline(glyph.id) else { continue };
                let to_page = placing(label, glyph).pre_scale(glyph.scale as f32, -glyph.scale as f32);
                pixels.fill_path(&path, &ink, FillRule::Winding, to_page.post_concat(to_pixels), None);
            }
        } else if let Some((path, paint)) = outline(item) {
            ink.set_color_rgba8(paint.colour[0], paint.colour[1], paint.colour[2], 255);
            match paint.stroke.map(|width| width as f32 / UNITS as f32) {
                Some(width) => {
                    let stroke = Stroke { width, line_join: LineJoin::Round, ..Stroke::default() };
                    pixels.stroke_path(&path, &ink, &stroke, to_pixels, None);
                }
                None => pixels.fill_path(&path, &ink, FillRule::Winding, to_pixels, None),
            }
        }
    }

    let (mut bytes, per_metre) = (Vec::new(), (DPI / 0.0254).round() as u32);
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let opaque: Vec<u8> =
        pixels.pixels().iter().flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&opaque)).map_err(failure)?;
    Ok(bytes)
}
