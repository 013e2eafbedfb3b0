//! Shapes and text in pixels.

use std::io;

use glam::{Vec2, vec2};
use tiny_skia::{FillRule, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, Transform};

use super::lettering;
use crate::output::palette::Color;

pub const INK: Color = [40, 44, 52];
pub const FAINT_INK: Color = [105, 111, 122];

/// Which point of a text's width goes at its position.
pub const LEFT: f32 = 0.0;
pub const CENTER: f32 = 0.5;
pub const RIGHT: f32 = 1.0;

#[derive(Clone)]
pub struct Pen(Pixmap);

impl Pen {
    /// On a transparent picture.
    pub fn new(size: Vec2) -> io::Result<Self> {
        (Pixmap::new(size.x.ceil() as u32, size.y.ceil() as u32).map(Self))
            .ok_or_else(|| io::Error::other("the picture is too large"))
    }

    pub fn clear(&mut self, [red, green, blue]: Color) {
        self.0.fill(tiny_skia::Color::from_rgba8(red, green, blue, 255));
    }

    /// Lays another picture over this one.
    pub fn overlay(&mut self, other: &Self) {
        self.0.draw_pixmap(
            0,
            0,
            other.0.as_ref(),
            &Default::default(),
            Transform::identity(),
            None,
        );
    }

    /// Between two corners, on whole pixels, so that neighbors leave no seam.
    pub fn block(&mut self, [a, b]: [Vec2; 2], color: Color) {
        let low = a.min(b).round();
        let high = a.max(b).round().max(low + 1.0);
        if let Some(rect) = Rect::from_ltrb(low.x, low.y, high.x, high.y) {
            self.0.fill_rect(rect, &paint(color), Transform::identity(), None);
        }
    }

    pub fn disc(&mut self, center: Vec2, radius: f32, color: Color) {
        self.fill(PathBuilder::from_circle(center.x, center.y, radius), color);
    }

    /// What an odd number of the path's rings enclose.
    pub fn fill(&mut self, path: Option<Path>, color: Color) {
        if let Some(path) = path {
            self.0.fill_path(&path, &paint(color), FillRule::EvenOdd, Transform::identity(), None);
        }
    }

    pub fn stroke(&mut self, path: Option<Path>, width: f32, color: Color) {
        if let Some(path) = path {
            let stroke = Stroke { width, ..Stroke::default() };
            self.0.stroke_path(&path, &paint(color), &stroke, Transform::identity(), None);
        }
    }

    /// One line, whose middle is at the height of `at`. It shrinks to fit the picture.
    pub fn text(&mut self, text: &str, at: Vec2, align: f32, size: f32, color: Color) {
        let Some((path, width)) = lettering::outline(text, size) else { return };
        let shrink = if align == LEFT {
            ((self.0.width() as f32 - at.x - 8.0) / width).min(1.0)
        } else {
            1.0
        };
        let start = (at + vec2(-align * width, 0.36 * size)).round();
        let place = Transform::from_row(shrink, 0.0, 0.0, shrink, start.x, start.y);
        self.0.fill_path(&path, &paint(color), FillRule::Winding, place, None);
    }

    /// A small text on a white strip, for use within a plan.
    pub fn label(&mut self, text: &str, at: Vec2, align: f32, color: Color) {
        const SIZE: f32 = 15.0;
        let Some((_, width)) = lettering::outline(text, SIZE) else { return };
        let (start, pad) = (at - vec2(align * width, 0.0), vec2(3.0, 0.65 * SIZE));
        self.block([start - pad, start + vec2(width, 0.0) + pad], [255; 3]);
        self.text(text, start, LEFT, SIZE, color);
    }

    pub fn png(&self) -> io::Result<Vec<u8>> {
        self.0.encode_png().map_err(io::Error::other)
    }
}

/// One path through each list of points.
pub fn path(lines: impl IntoIterator<Item = impl IntoIterator<Item = Vec2>>) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for (index, point) in lines.into_iter().flat_map(|line| line.into_iter().enumerate()) {
        let add = if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to };
        add(&mut builder, point.x, point.y);
    }
    builder.finish()
}

fn paint([red, green, blue]: Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}
