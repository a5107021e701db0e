//! What has been drawn, as a list that each file format can write; and the plotters backend that makes it.

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use super::theme::{BASELINE_DROP, TYPE_SIZE};
use super::typeset::{Fonts, Line, RADICAL};

/// plotters rounds to whole units, so there are this many in a point.
pub const UNITS: f64 = 100.0;

pub fn units(points: f64) -> i32 {
    (points * UNITS).round() as i32
}

/// Nothing is translucent, since printers dislike it.
#[derive(Clone, Copy, Debug)]
pub struct Paint {
    pub colour: [u8; 3],
    /// The width of a stroke, or none for a fill.
    pub stroke: Option<u32>,
    /// It draws a radical sign, which TeX would set by itself.
    pub is_type: bool,
}

/// Places are in units from the top left corner.
#[derive(Clone, Debug)]
pub enum Item {
    /// It is closed if it ends where it starts.
    Path(Vec<BackendCoord>, Paint),
    Circle(BackendCoord, u32, Paint),
    Text(Label),
}

/// A line of black type.
#[derive(Clone, Debug)]
pub struct Label {
    pub line: Line,
    pub anchor: BackendCoord,
    /// From the anchor to the start of the baseline, in points, along and below the line.
    pub offset: (f64, f64),
    /// The share of the line that lies before the place to which it is aligned.
    pub before: f64,
    /// It runs up the page.
    pub upward: bool,
}

#[derive(Clone, Debug)]
pub struct Page {
    /// In points, as if the type were of the usual size.
    pub size: (f64, f64),
    /// The factor from those to points on paper.
    pub zoom: f64,
    pub grey: bool,
    pub fonts: Fonts,
    pub items: Vec<Item>,
}

#[derive(Clone)]
pub struct Backend(pub Rc<RefCell<Page>>);

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Backend {
    /// Writes `line` with the share `before` of it before `anchor`, which is at its middle height.
    pub fn write(&self, line: Line, anchor: BackendCoord, before: f64, upward: bool) {
        let page = &mut *self.0.borrow_mut();
        let mut start = -before * line.width;
        // The last tick's label may be wider than the margin.
        if !upward {
            start = start.min(page.size.0 - 1.0 - f64::from(anchor.0) / UNITS - line.width);
        }
        for &(from, to) in &line.radicals {
            let corners =
                [(from + 0.6, 2.6), (from + 1.7, 3.3), (from + 3.2, -1.8), (from + RADICAL, 8.6), (to, 8.6)];
            let corners = corners.map(|(x, y)| (units(start + x), units(BASELINE_DROP - y)));
            let corners =
                corners.map(
                    |(x, y)| if upward { (anchor.0 + y, anchor.1 - x) } else { (anchor.0 + x, anchor.1 + y) },
                );
            page.items
                .push(Item::Path(corners.into(), Paint { colour: [0; 3], stroke: Some(48), is_type: true }));
        }
        page.items.push(Item::Text(Label { line, anchor, offset: (start, BASELINE_DROP), before, upward }));
    }

    fn paint(&self, style: &impl BackendStyle, filled: bool) -> Paint {
        let (r, g, b) = style.color().rgb;
        // Luma, by the weights of Rec. 601.
        let grey = ((299 * u32::from(r) + 587 * u32::from(g) + 114 * u32::from(b)) / 1000) as u8;
        let colour = if self.0.borrow().grey { [grey; 3] } else { [r, g, b] };
        Paint { colour, stroke: (!filled).then(|| style.stroke_width()), is_type: false }
    }

    fn shape(&self, points: impl IntoIterator<Item = BackendCoord>, paint: Paint) -> Drawn {
        let mut points = Vec::from_iter(points);
        points.dedup();
        if points.len() > 1 {
            self.0.borrow_mut().items.push(Item::Path(points, paint));
        }
        Ok(())
    }
}

impl DrawingBackend for Backend {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        let (width, height) = self.0.borrow().size;
        (units(width) as u32, units(height) as u32)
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
        self.shape([a, (b.0, a.1), b, (a.0, b.1), a], self.paint(style, fill))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.shape(path, self.paint(style, false))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.shape(corners, self.paint(style, true))
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        centre: BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let circle = Item::Circle(centre, radius, self.paint(style, fill));
        self.0.borrow_mut().items.push(circle);
        Ok(())
    }

    /// `markup` is set in the page's type; `style` gives only its alignment.
    fn draw_text<S: BackendTextStyle>(&mut self, markup: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let line = self.0.borrow().fonts.line(markup);
        let before = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        let drop = if matches!(style.anchor().v_pos, VPos::Top) { units(0.5 * TYPE_SIZE) } else { 0 };
        self.write(line, (x, y + drop), before, false);
        Ok(())
    }
}
