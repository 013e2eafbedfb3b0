//! Snaps a point to the walls, into line with the last one, or else to round numbers.

use glam::DVec2;

use super::marks::Marks;
use crate::output::axis::round_step;
use crate::view::document::form::to_millimeters;

/// In points.
const REACH: f64 = 8.0;

#[derive(Clone, Copy)]
pub struct Snap<'a> {
    pub marks: &'a Marks<'a>,
    pub floor: usize,
    /// Whether the point snaps to walls and to earlier points.
    pub is_drawn: bool,
}

impl<'a> Snap<'a> {
    /// Holding Ctrl leaves only the rounding.
    pub fn new(marks: &'a Marks<'a>, floor: usize) -> Self {
        Self { marks, floor, is_drawn: !marks.painter.ctx().input(|it| it.modifiers.command) }
    }

    fn reach(self) -> f64 {
        if self.is_drawn { REACH / self.marks.projection.camera.scale } else { 0.0 }
    }

    pub fn wall_near(self, at: DVec2) -> Option<DVec2> {
        self.marks.report.scenery.wall_near(self.floor, at, self.reach()).map(to_millimeters)
    }

    /// To a step of about a point on the screen.
    pub fn rounded(self, at: DVec2) -> DVec2 {
        let step = round_step(1.0 / self.marks.projection.camera.scale).max(0.01);
        to_millimeters((at / step).round() * step)
    }

    /// `last` is the point before it.
    pub fn point(self, at: DVec2, last: Option<DVec2>) -> DVec2 {
        let align = |at: DVec2| {
            last.map_or(at, |it| {
                DVec2::select((at - it).abs().cmplt(DVec2::splat(self.reach() / 2.0)), it, at)
            })
        };
        let free = align(self.rounded(at));
        self.wall_near(free).unwrap_or(free)
    }

    /// For a move of several corners: such that the one nearest to a wall lands on it.
    pub fn shift(self, corners: &[DVec2], by: DVec2) -> DVec2 {
        let by = self.rounded(by);
        let pulls = corners.iter().filter_map(|it| Some(self.wall_near(it + by)? - (it + by)));
        by + pulls.min_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default()
    }
}
