//! PNG, drawn by tiny-skia.

use tiny_skia::{Color, FillRule, LineJoin, Pixmap, Stroke, Transform};

use super::shapes::{failure, glyph_outline, outline};
use crate::plot::page::{Item, Page, UNITS};
use crate::{Error, Result};

/// They take 7 bytes each.
const MAX_PIXELS: f64 = 2e8;

pub fn png(page: &Page, dpi: f64) -> Result<Vec<u8>> {
    let scale = page.zoom * dpi / 72.0;
    if page.size.0 * page.size.1 * scale * scale > MAX_PIXELS {
        return Err(Error::Limit(format!(
            "a PNG can have {MAX_PIXELS:e} pixels; give fewer dots an inch than {dpi}"
        )));
    }
    let [width, height] = [page.size.0, page.size.1].map(|side| (side * scale).round() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(|| failure("it is too large"))?;
    pixels.fill(Color::WHITE);
    let to_pixels = Transform::from_scale(scale as f32, scale as f32);
    for item in &page.items {
        let mut ink = tiny_skia::Paint::default();
        if let Item::Text(label) = item {
            for glyph in &label.line.glyphs {
                let Some(path) = glyph_outline(label, glyph, &page.fonts.0[glyph.font]) else { continue };
                pixels.fill_path(&path, &ink, FillRule::Winding, to_pixels, None);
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

    let (mut bytes, per_metre) = (Vec::new(), (dpi / 0.0254).round() as u32);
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
