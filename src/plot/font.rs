//! A font file, and the outlines of its glyphs.

use std::borrow::Cow;
use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use tiny_skia::PathBuilder;
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use crate::{Error, Result};

/// More than the largest fonts for Chinese take.
const MAX_BYTES: u64 = 128 << 20;

/// A TrueType or OpenType font; of a collection, the first.
#[derive(Clone)]
pub struct Font(pub(super) Arc<Cow<'static, [u8]>>);

impl Font {
    /// Reads a `.ttf`, `.otf` or `.ttc` file of up to 128 MB.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let (path, mut data) = (path.as_ref(), Vec::new());
        let fault = |cause: &str| Error::Argument(format!("the font {} {cause}", path.display()));
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut data))
            .map_err(|error| fault(&format!("cannot be read: {error}")))?;
        let face = Face::parse(&data, 0).map_err(|_| fault("is not a TrueType or OpenType file"))?;
        let tables = face.tables();
        if data.len() as u64 > MAX_BYTES {
            return Err(fault("is larger than 128 MB"));
        }
        if tables.cmap.is_none() || tables.glyf.is_none() && tables.cff.is_none() && tables.cff2.is_none() {
            return Err(fault("has no outlines of characters, or is cut short"));
        }
        Ok(Self(Arc::new(data.into())))
    }

    /// Libertinus Serif, upright and italic. build.rs provides them.
    pub(super) fn own() -> [Self; 2] {
        let faces: [&'static [u8]; 2] = [
            include_bytes!(concat!(env!("OUT_DIR"), "/LibertinusSerif-Regular")),
            include_bytes!(concat!(env!("OUT_DIR"), "/LibertinusSerif-Italic")),
        ];
        faces.map(|data| Self(Arc::new(data.into())))
    }

    pub(super) fn face(&self) -> Face<'_> {
        Face::parse(&self.0, 0).expect("it was parsed when it was opened")
    }

    /// In the font's units, with y upward. A space has none.
    pub(super) fn outline(&self, glyph: u16) -> Option<tiny_skia::Path> {
        let mut tracer = Tracer(PathBuilder::new());
        self.face().outline_glyph(GlyphId(glyph), &mut tracer)?;
        tracer.0.finish()
    }
}

impl fmt::Debug for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Font({} bytes)", self.0.len())
    }
}

struct Tracer(PathBuilder);

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
