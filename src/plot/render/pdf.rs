//! PDF, with real text. Each font is cut down to the glyphs that are used, and embedded.

use std::io::Write;

use flate2::write::ZlibEncoder;
use indexmap::IndexMap;
use pdf_writer::types::{CidFontType, FontFlags, LineJoinStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use tiny_skia::{Path, PathSegment, Point};

use super::shapes::{failure, glyph_outline, outline, placing};
use crate::Result;
use crate::plot::font::Font;
use crate::plot::page::{Item, Label, Page, Paint, UNITS};

/// The character of each glyph of a font that is used. Its number in the file is its place here, counted from
/// 1.
type Used = IndexMap<u16, char>;

const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// Our upright and italic, and the author's own.
const FONT_NAMES: [Name; 3] = [Name(b"F0"), Name(b"F1"), Name(b"F2")];

pub fn pdf(page: &Page) -> Result<Vec<u8>> {
    let [width, height] = [page.size.0, page.size.1].map(|side| (side * page.zoom) as f32);
    let (mut content, mut used) = (Content::new(), [(); 3].map(|()| Used::new()));
    content.transform([page.zoom as f32, 0.0, 0.0, -page.zoom as f32, 0.0, height]);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for item in &page.items {
        if let Item::Text(label) = item {
            text(&mut content, label, &page.fonts.0, &mut used);
        } else if let Some((path, paint)) = outline(item) {
            shape(&mut content, &path, paint);
        }
    }

    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let [catalog, pages, sheet, stream] = [(); 4].map(|()| next.bump());
    let mut fonts = Vec::new();
    for ((font, used), name) in
        page.fonts.0.iter().zip(&used).zip(FONT_NAMES).filter(|((_, used), _)| !used.is_empty())
    {
        fonts.push((name, embed(&mut pdf, &mut next, font, used)?));
    }
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([sheet]).count(1);
    pdf.page(sheet)
        .parent(pages)
        .media_box(Rect::new(0.0, 0.0, width, height))
        .contents(stream)
        .resources()
        .fonts()
        .pairs(fonts);
    pdf.stream(stream, &deflated(&content.finish())?).filter(Filter::FlateDecode);
    Ok(pdf.finish())
}

fn deflated(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish())
}

fn text(content: &mut Content, label: &Label, fonts: &[Font], used: &mut [Used]) {
    content.set_fill_gray(0.0);
    let glyphs = &label.line.glyphs;
    for run in glyphs.chunk_by(|a, b| (a.font, a.y, a.slant, a.x + a.advance) == (b.font, b.y, b.slant, b.x))
    {
        let (first, font) = (&run[0], &fonts[run[0].font]);
        // PDF cannot embed the variable kind of PostScript outlines.
        if font.face().tables().cff2.is_some() {
            for path in run.iter().filter_map(|glyph| glyph_outline(label, glyph, font)) {
                shape(content, &path, Paint { colour: [0; 3], stroke: None, is_type: true });
            }
            continue;
        }
        let numbers = run.iter().map(|glyph| used[first.font].insert_full(glyph.id, glyph.c).0 as u16 + 1);
        let to = placing(label, first).pre_scale(1.0, -1.0);
        content.begin_text().set_font(FONT_NAMES[first.font], first.size as f32);
        content.set_text_matrix([to.sx, to.ky, to.kx, to.sy, to.tx, to.ty]);
        content.show(Str(&Vec::from_iter(numbers.flat_map(u16::to_be_bytes)))).end_text();
    }
}

fn shape(content: &mut Content, path: &Path, Paint { colour, stroke, .. }: Paint) {
    // A grey is given as one, so that a press prints it with black ink alone.
    let [r, g, b] = colour.map(|part| f32::from(part) / 255.0);
    match (stroke, r == g && g == b) {
        (Some(_), true) => content.set_stroke_gray(r),
        (Some(_), false) => content.set_stroke_rgb(r, g, b),
        (None, true) => content.set_fill_gray(r),
        (None, false) => content.set_fill_rgb(r, g, b),
    };
    stroke.into_iter().for_each(|width| _ = content.set_line_width(width as f32 / UNITS as f32));
    let mut from = Point::zero();
    for segment in path.segments() {
        let third = |end: f32, control: f32| (end + 2.0 * control) / 3.0;
        match segment {
            PathSegment::MoveTo(a) => content.move_to(a.x, a.y),
            PathSegment::LineTo(a) => content.line_to(a.x, a.y),
            PathSegment::QuadTo(a, b) => content.cubic_to(
                third(from.x, a.x),
                third(from.y, a.y),
                third(b.x, a.x),
                third(b.y, a.y),
                b.x,
                b.y,
            ),
            PathSegment::CubicTo(a, b, c) => content.cubic_to(a.x, a.y, b.x, b.y, c.x, c.y),
            PathSegment::Close => content.close_path(),
        };
        if let PathSegment::MoveTo(end)
        | PathSegment::LineTo(end)
        | PathSegment::QuadTo(_, end)
        | PathSegment::CubicTo(.., end) = segment
        {
            from = end;
        }
    }
    if stroke.is_some() {
        content.stroke()
    } else {
        content.fill_nonzero()
    };
}

/// Gives the font's number in the file.
fn embed(pdf: &mut Pdf, next: &mut Ref, font: &Font, used: &Used) -> Result<Ref> {
    let [outer, inner, descriptor, unicode, file] = [(); 5].map(|()| next.bump());
    let (face, glyphs) = (font.face(), Vec::from_iter(used.keys().copied()));
    let subset = subsetter::subset(&font.0, 0, &GlyphRemapper::new_from_glyphs(&glyphs));
    let subset = subset.map_err(|_| failure("its font cannot be embedded"))?;
    let is_postscript = face.tables().cff.is_some();

    // Six capitals tell this subset from others of the same font, in a document that holds several figures.
    let sum = crc32fast::hash(&subset);
    let tag = String::from_iter((0..6).map(|place| char::from(b'A' + (sum / 26u32.pow(place) % 26) as u8)));
    let mut names =
        face.names().into_iter().filter(|name| name.name_id == ttf_parser::name_id::POST_SCRIPT_NAME);
    let name = format!("{tag}+{}", names.find_map(|name| name.to_string()).unwrap_or("Font".into()));
    let name = Name(name.as_bytes());
    let scaled = |units: f32| 1000.0 * units / f32::from(face.units_per_em());
    let width = |&glyph: &u16| scaled(face.glyph_hor_advance(ttf_parser::GlyphId(glyph)).unwrap_or(0).into());

    pdf.type0_font(outer)
        .base_font(name)
        .encoding_predefined(Name(b"Identity-H"))
        .descendant_font(inner)
        .to_unicode(unicode);
    let mut cid = pdf.cid_font(inner);
    cid.base_font(name)
        .system_info(IDENTITY)
        .font_descriptor(descriptor)
        .widths()
        .consecutive(1, glyphs.iter().map(width));
    if is_postscript {
        cid.subtype(CidFontType::Type0);
    } else {
        cid.subtype(CidFontType::Type2).cid_to_gid_map_predefined(Name(b"Identity"));
    }
    drop(cid);

    let bounds = face.global_bounding_box();
    let [left, bottom, right, top] =
        [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|edge| scaled(edge.into()));
    let mut about = pdf.font_descriptor(descriptor);
    about
        .name(name)
        .flags(FontFlags::SYMBOLIC)
        .bbox(Rect::new(left, bottom, right, top))
        .italic_angle(face.italic_angle());
    about.ascent(scaled(face.ascender().into())).descent(scaled(face.descender().into()));
    about.cap_height(scaled(face.capital_height().unwrap_or(face.ascender()).into())).stem_v(0.0);
    if is_postscript {
        about.font_file3(file)
    } else {
        about.font_file2(file)
    };
    drop(about);

    let mut map = UnicodeCmap::<u16>::new(Name(b"Custom"), IDENTITY);
    (1..).zip(used.values()).for_each(|(number, &c)| map.pair(number, c));
    pdf.cmap(unicode, &map.finish());
    let table = ttf_parser::RawFace::parse(&subset, 0)
        .ok()
        .and_then(|face| face.table(ttf_parser::Tag::from_bytes(b"CFF ")));
    let bytes = deflated(table.unwrap_or(&subset))?;
    let mut stream = pdf.stream(file, &bytes);
    stream.filter(Filter::FlateDecode);
    if is_postscript {
        stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
    }
    Ok(outer)
}
