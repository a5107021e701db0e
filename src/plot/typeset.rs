//! Sets markup in lines of glyphs: one for each character, from left to right.

use super::font::Font;
use super::text::{self, Letter, Level};
use super::theme::{SCRIPT_SIZE, TYPE_SIZE};

/// The width of a radical sign, which is drawn and not taken from a font.
pub const RADICAL: f64 = 6.0;

/// The lean of an upright font that stands in for an italic one.
const SLANT: f64 = 0.2;

/// More than this would fill a page.
const MAX_LETTERS: usize = 2000;

/// A glyph at its place, in points from the start of the baseline, with y upward.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub c: char,
    pub font: usize,
    pub id: u16,
    pub x: f64,
    pub y: f64,
    pub advance: f64,
    pub size: f64,
    /// Points in a unit of the font.
    pub scale: f64,
    pub slant: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub glyphs: Vec<Placed>,
    /// Where each radical sign starts, and where its bar ends.
    pub radicals: Vec<(f64, f64)>,
    /// Where each letter ends.
    ends: Vec<f64>,
    pub width: f64,
    pub letters: Vec<Letter>,
}

/// Our upright and italic, and then the author's own.
#[derive(Clone, Debug)]
pub struct Fonts(pub Vec<Font>);

impl Fonts {
    pub fn new(own: Option<Font>) -> Self {
        Self(Font::own().into_iter().chain(own).collect())
    }

    /// A character that no font has.
    pub fn lacks(&self, markup: &str) -> Option<char> {
        let has = |c: char| self.0.iter().any(|font| font.face().glyph_index(c).is_some());
        text::letters(markup).iter().map(|letter| letter.c).find(|&c| !has(c))
    }

    pub fn line(&self, markup: &str) -> Line {
        self.set(&text::letters(markup))
    }

    pub fn width(&self, markup: &str) -> f64 {
        self.line(markup).width
    }

    /// At most `most` lines no wider than `room`. An ellipsis stands for the rest.
    pub fn wrap(&self, markup: &str, room: f64, most: usize) -> Vec<Line> {
        let (letters, mut lines) = (text::letters(markup), Vec::new());
        let mut rest = &letters[..letters.len().min(MAX_LETTERS)];
        while !rest.is_empty() {
            let whole = self.set(rest);
            let fitting = |room: f64| whole.ends.partition_point(|&end| end <= room).clamp(1, rest.len());
            if whole.width <= room || rest.len() == 1 {
                lines.push(whole);
                break;
            }
            if lines.len() + 1 >= most {
                let ellipsis = text::letters("…");
                lines.push(self.set(&[&rest[..fitting(room - TYPE_SIZE)], &ellipsis].concat()));
                break;
            }
            let is_break = |&at: &usize| {
                let binds = |letter: &Letter| "=≈×".contains(letter.c);
                rest[at].c == ' '
                    && !rest[at].rooted
                    && !binds(&rest[at - 1])
                    && !rest.get(at + 1).is_some_and(binds)
            };
            let end = fitting(room).min(rest.len() - 1);
            let space = (1..=end).rev().find(is_break);
            lines.push(self.set(&rest[..space.unwrap_or(end)]));
            rest = &rest[space.map_or(end, |space| space + 1)..];
        }
        lines
    }

    fn set(&self, letters: &[Letter]) -> Line {
        let faces: Vec<_> = self.0.iter().map(Font::face).collect();
        let mut line = Line { letters: letters.into(), ..Line::default() };
        for (at, &Letter { c, italic, level, rooted }) in letters.iter().enumerate() {
            if rooted && c == '√' {
                line.radicals.push((line.width, line.width + RADICAL));
                line.width += RADICAL + 0.5;
                line.ends.push(line.width);
                continue;
            }
            let find = |c: char| {
                [2, usize::from(italic), 0]
                    .into_iter()
                    .find_map(|font| Some((font, faces.get(font)?.glyph_index(c)?)))
            };
            let (font, id) = find(c).or_else(|| find('?')).unwrap_or_default();
            let (size, y) = match level {
                Level::Base => (TYPE_SIZE, 0.0),
                Level::Sub => (SCRIPT_SIZE, -2.2),
                Level::Super => (SCRIPT_SIZE, 3.6),
            };
            let (face, slant) = (&faces[font], if italic && font != 1 { SLANT } else { 0.0 });
            let scale = size / f64::from(face.units_per_em());
            let advance = f64::from(face.glyph_hor_advance(id).unwrap_or(0)) * scale;
            line.glyphs.push(Placed { c, font, id: id.0, x: line.width, y, advance, size, scale, slant });
            line.width += advance;
            // An italic letter leans into an upright one that follows, but clears a subscript.
            if italic
                && letters
                    .get(at + 1)
                    .is_none_or(|next| next.level != Level::Sub && (!next.italic || next.level != level))
            {
                let corner =
                    face.glyph_bounding_box(id).map_or((0, 0), |bounds| (bounds.x_max, bounds.y_max));
                let right = (f64::from(corner.0) + slant * f64::from(corner.1)) * scale;
                line.width += (right - advance).max(0.0) + 0.3;
            }
            if let Some(radical) = line.radicals.last_mut().filter(|_| rooted) {
                radical.1 = line.width;
            }
            line.ends.push(line.width);
        }
        line
    }
}
