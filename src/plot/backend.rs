//! A plotters backend that writes SVG on a fine grid, with its type as outlines.

use std::collections::BTreeSet;
use std::convert::Infallible;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};

use super::text::{self, Glyph, RADICAL};
use super::theme::BASELINE_DROP;

/// plotters rounds to whole units, so there are this many in a point.
pub const UNITS: f64 = 100.0;

pub fn units(points: f64) -> i32 {
    (points * UNITS).round() as i32
}

/// What has been drawn.
#[derive(Default)]
pub struct Canvas {
    body: String,
    glyphs: BTreeSet<Glyph>,
}

impl Canvas {
    /// The size is in points.
    pub fn into_svg(self, width: f64, height: f64) -> String {
        let define =
            |&glyph: &Glyph| format!("<path id=\"{}\" d=\"{}\"/>\n", name(glyph), text::outline(glyph));
        let (across, down, glyphs) =
            (units(width), units(height), self.glyphs.iter().map(define).collect::<String>());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width:.2}pt\" \
             height=\"{height:.2}pt\" viewBox=\"0 0 {across} {down}\" stroke-linejoin=\"round\">\n<defs>\n{glyphs}</defs>\n\
             <rect width=\"{across}\" height=\"{down}\" fill=\"#fff\"/>\n{}</svg>\n",
            self.body
        )
    }
}

fn name(glyph: Glyph) -> String {
    format!("{}{}", if glyph.italic { 'i' } else { 'r' }, glyph.id)
}

/// Nothing is translucent: svg2pdf would list the opacities in a random order, and printers dislike them.
fn paint(kind: &str, BackendColor { rgb: (r, g, b), .. }: BackendColor) -> String {
    format!("{kind}=\"#{r:02x}{g:02x}{b:02x}\"")
}

fn look(style: &impl BackendStyle, filled: bool) -> String {
    match filled {
        true => paint("fill", style.color()),
        false => format!(
            "fill=\"none\" {} stroke-width=\"{}\"",
            paint("stroke", style.color()),
            style.stroke_width()
        ),
    }
}

pub struct Svg<'a> {
    pub canvas: &'a mut Canvas,
    pub size: (u32, u32),
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Svg<'_> {
    fn shape(&mut self, points: impl IntoIterator<Item = BackendCoord>, look: &str) -> Drawn {
        let mut points: Vec<BackendCoord> = points.into_iter().collect();
        let closed = points.len() > 2 && points.first() == points.last();
        points.dedup();
        if points.len() > 1 {
            let path: Vec<String> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
            self.canvas.body +=
                &format!("<path d=\"M{}{}\" {look}/>\n", path.join(" "), if closed { "Z" } else { "" });
        }
        Ok(())
    }
}

impl DrawingBackend for Svg<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        a: BackendCoord,
        b: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn {
        self.shape([a, (b.0, a.1), b, (a.0, b.1), a], &look(style, fill))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.shape(path, &look(style, false))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.shape(corners, &look(style, true))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        self.canvas.body +=
            &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"{radius}\" {}/>\n", look(style, fill));
        Ok(())
    }

    /// `markup` is set in the theme's type, centred on its line's middle; `style` gives colour and alignment.
    fn draw_text<S: BackendTextStyle>(&mut self, markup: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let line = text::set(markup);
        let start = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -0.5 * line.width,
            HPos::Right => -line.width,
        };
        let turn = if matches!(style.transform(), FontTransform::Rotate270) { " rotate(-90)" } else { "" };
        let (label, fill) = (quick_xml::escape::escape(&line.plain), paint("fill", style.color()));
        let body = &mut self.canvas.body;
        *body += &format!("<g aria-label=\"{label}\" transform=\"translate({x} {y}){turn}\" {fill}>");
        for placed in &line.glyphs {
            let (id, scale) = (name(placed.glyph), placed.scale * UNITS);
            let (x, y) = (units(start + placed.x), units(BASELINE_DROP - placed.y));
            *body += &format!(
                "<use xlink:href=\"#{id}\" transform=\"matrix({scale:.3} 0 0 -{scale:.3} {x} {y})\"/>"
            );
            self.canvas.glyphs.insert(placed.glyph);
        }
        for &(from, to) in &line.radicals {
            let corners =
                [(from + 0.6, 2.6), (from + 1.7, 3.3), (from + 3.2, -1.8), (from + RADICAL, 8.6), (to, 8.6)];
            let corners =
                corners.map(|(x, y)| format!("{} {}", units(start + x), units(BASELINE_DROP - y))).join(" ");
            *body += &format!(
                "<path d=\"M{corners}\" fill=\"none\" {} stroke-width=\"48\"/>",
                paint("stroke", style.color())
            );
        }
        *body += "</g>\n";
        Ok(())
    }
}
