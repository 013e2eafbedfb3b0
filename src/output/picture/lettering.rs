//! Text as outlines, from an embedded font, so that pictures look the same on every machine.

use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, MetadataProvider};
use tiny_skia::{Path, PathBuilder};

/// By the Inter Project Authors, under the license beside it.
pub const INTER: &[u8] = include_bytes!("../../../assets/inter/InterVariable.ttf");

/// One line with the left end of its baseline at the origin, and its width. Sizes are in pixels.
pub fn outline(text: &str, size: f32) -> Option<(Path, f32)> {
    let font = FontRef::new(INTER).ok()?;
    let (size, location) = (Size::new(size), LocationRef::default());
    let (glyphs, metrics) = (font.outline_glyphs(), font.glyph_metrics(size, location));
    let mut pen = Quill { path: PathBuilder::new(), x: 0.0 };
    for glyph in text.chars().map(|letter| font.charmap().map(letter).unwrap_or_default()) {
        glyphs.get(glyph)?.draw((size, location), &mut pen).ok()?;
        pen.x += metrics.advance_width(glyph)?;
    }
    Some((pen.path.finish()?, pen.x))
}

/// Fonts have y pointing up, and pixels have it pointing down.
struct Quill {
    path: PathBuilder,
    x: f32,
}

impl OutlinePen for Quill {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.x + x, -y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.x + x, -y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.x + x1, -y1, self.x + x, -y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.x + x1, -y1, self.x + x2, -y2, self.x + x, -y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
