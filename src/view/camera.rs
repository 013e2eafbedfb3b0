//! Which part of a floor is in view.

use egui::{Pos2, Rect, Vec2};
use glam::DVec2;

/// In points per meter.
const SCALES: [f64; 2] = [0.002, 400.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// In meters.
    pub center: DVec2,
    /// Points per meter.
    pub scale: f64,
    /// Where in the window it shows.
    pub canvas: Rect,
}

impl Camera {
    /// With all that lies between two corners in view.
    pub fn fitting([low, high]: [DVec2; 2], canvas: Rect) -> Self {
        let room = DVec2::new(canvas.width().into(), canvas.height().into());
        Self {
            center: low.midpoint(high),
            scale: (room / (high - low)).min_element().clamp(SCALES[0], SCALES[1]),
            canvas,
        }
    }

    pub fn to_screen(self, position: DVec2) -> Pos2 {
        let offset = ((position - self.center) * self.scale).as_vec2();
        self.canvas.center() + Vec2::new(offset.x, -offset.y)
    }

    pub fn to_meters(self, point: Pos2) -> DVec2 {
        let offset = point - self.canvas.center();
        self.center + DVec2::new(offset.x.into(), (-offset.y).into()) / self.scale
    }

    pub fn points(self, meters: f64) -> f32 {
        (meters * self.scale) as f32
    }

    /// Drags the plan along.
    pub fn pan(&mut self, by: Vec2) {
        self.center = self.to_meters(self.canvas.center() - by);
    }

    /// What is under `pivot` stays there.
    pub fn zoom(&mut self, factor: f64, pivot: Pos2) {
        let anchor = self.to_meters(pivot);
        self.scale = (self.scale * factor).clamp(SCALES[0], SCALES[1]);
        self.center += anchor - self.to_meters(pivot);
    }
}
