//! Typesetting, in Libertinus Serif.
//!
//! Labels are in a small markup: `*italic*`, `_{subscript}`, `^{superscript}` and `√{radicand}`. A backslash
//! makes the next character plain.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::theme::{SCRIPT_SIZE, TYPE_SIZE};

/// Upright, then italic.
static FACES: LazyLock<[Face<'static>; 2]> = LazyLock::new(|| {
    ["LibertinusSerif-Regular", "LibertinusSerif-Italic"].map(|wanted| {
        let named = |face: &Face| {
            face.names().into_iter().any(|name| name.to_string().is_some_and(|name| name == wanted))
        };
        typst_assets::fonts()
            .filter_map(|data| Face::parse(data, 0).ok())
            .find(named)
            .expect("typst-assets has Libertinus")
    })
});

/// Users' text as markup that shows it unchanged.
pub fn literal(text: &str) -> String {
    let escaped =
        text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    escaped.flat_map(|c| "\\*_^√{}".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

/// 264 933 315, or 10⁶ and 2.5 × 10⁸ where that is shorter.
pub fn count(value: f64) -> String {
    let digits = format!("{value:.0}");
    let significant = digits.trim_end_matches('0');
    match (digits.len(), significant.len()) {
        _ if value.is_nan() => "?".into(),
        (..=4, _) => digits,
        (len, 1) if significant == "1" => format!("10^{{{}}}", len - 1),
        (len @ 7.., ..=2) => format!("{} × 10^{{{}}}", value / 10f64.powi(len as i32 - 1), len - 1),
        (len, _) => digits
            .char_indices()
            .flat_map(|(i, c)| (i > 0 && (len - i) % 3 == 0).then_some('\u{2009}').into_iter().chain([c]))
            .collect(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Glyph {
    pub italic: bool,
    pub id: u16,
}

/// A glyph at its place, in points from the start of the baseline, with y upward.
pub struct Placed {
    pub glyph: Glyph,
    pub x: f64,
    pub y: f64,
    /// Points in a unit of the font.
    pub scale: f64,
}

#[derive(Default)]
pub struct Line {
    pub glyphs: Vec<Placed>,
    /// Where each radical sign starts, and where its bar ends.
    pub radicals: Vec<(f64, f64)>,
    pub width: f64,
    /// The text without its markup.
    pub plain: String,
}

/// The width of a radical sign.
pub const RADICAL: f64 = 6.0;

pub fn set(markup: &str) -> Line {
    let (mut line, mut italic, mut groups) = (Line::default(), false, Vec::<(char, f64)>::new());
    let mut chars = markup.chars().peekable();
    // How far the last glyph leans out beyond its advance.
    let mut overhang = 0.0;
    while let Some(c) = chars.next() {
        match c {
            '*' => {
                italic = !italic;
                if chars.peek() != Some(&'_') {
                    line.width += std::mem::take(&mut overhang);
                }
            }
            '_' | '^' | '√' if chars.next_if_eq(&'{').is_some() => {
                groups.push((c, line.width));
                line.width += if c == '√' { RADICAL + 0.5 } else { 0.0 };
                line.plain.push(c);
            }
            '}' => line
                .radicals
                .extend(groups.pop().filter(|&(kind, _)| kind == '√').map(|(_, start)| (start, line.width))),
            _ => {
                let c = if c == '\\' { chars.next().unwrap_or(c) } else { c };
                let y = groups
                    .iter()
                    .rev()
                    .find_map(|&(kind, _)| [('_', -2.2), ('^', 3.6)].into_iter().find(|g| g.0 == kind));
                let face = &FACES[usize::from(italic)];
                let scale =
                    if y.is_some() { SCRIPT_SIZE } else { TYPE_SIZE } / f64::from(face.units_per_em());
                let id = face.glyph_index(c).or(face.glyph_index('?')).unwrap_or_default();
                let advance = f64::from(face.glyph_hor_advance(id).unwrap_or(0));
                let right = face.glyph_bounding_box(id).map_or(0.0, |bounds| f64::from(bounds.x_max));
                line.glyphs.push(Placed {
                    glyph: Glyph { italic, id: id.0 },
                    x: line.width,
                    y: y.map_or(0.0, |y| y.1),
                    scale,
                });
                line.width += advance * scale;
                line.plain.push(c);
                overhang = if italic { (right - advance).max(0.0) * scale + 0.3 } else { 0.0 };
            }
        }
    }
    line
}

pub fn width(markup: &str) -> f64 {
    set(markup).width
}

/// `markup`, shortened with an ellipsis if it is wider than `room`.
pub fn fitted(markup: &str, room: f64) -> String {
    let mut text: String = markup.chars().take(300).collect();
    if width(&text) > room {
        while width(&text) > room - width("…") && text.pop().is_some() {}
        text = text.trim_end_matches('\\').to_string() + "…";
    }
    text
}

/// The glyph as an SVG path, in the font's units.
pub fn outline(glyph: Glyph) -> String {
    let mut path = Path(String::new());
    FACES[usize::from(glyph.italic)].outline_glyph(GlyphId(glyph.id), &mut path);
    path.0
}

struct Path(String);

impl Path {
    fn step(&mut self, command: char, numbers: &[f32]) {
        self.0.push(command);
        self.0.extend(numbers.iter().map(|number| format!("{number} ")));
    }
}

impl OutlineBuilder for Path {
    fn move_to(&mut self, x: f32, y: f32) {
        self.step('M', &[x, y]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.step('L', &[x, y]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.step('Q', &[x1, y1, x, y]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.step('C', &[x1, y1, x2, y2, x, y]);
    }

    fn close(&mut self) {
        self.step('Z', &[]);
    }
}
