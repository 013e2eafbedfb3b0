//! The way through a door or a bare opening, in plan.

use geo::MultiPolygon;
use glam::DVec2;

use super::model::Element;
use crate::geometry;

/// In meters: the depth of the doorstep on each side of a door.
const DOORSTEP: f64 = 0.8;

pub struct Doorway<'a> {
    pub element: &'a Element,
    pub center: DVec2,
    /// The unit vector through it.
    pub through: DVec2,
    pub width: f64,
    pub depth: f64,
}

impl Doorway<'_> {
    pub fn ends(&self) -> [DVec2; 2] {
        [-0.5, 0.5].map(|side| self.center + side * self.width * self.through.perp())
    }

    /// The point so far beyond one of its faces. A side is 1 or −1.
    pub fn beyond(&self, side: f64, distance: f64) -> DVec2 {
        self.center + side * (self.depth / 2.0 + distance) * self.through
    }

    /// Its rectangle, made `more` meters deeper on each side.
    pub fn region(&self, more: f64) -> MultiPolygon {
        geometry::strip([self.beyond(-1.0, more), self.beyond(1.0, more)], self.width)
    }

    pub fn doorstep(&self, side: f64) -> MultiPolygon {
        geometry::strip([self.beyond(side, 0.0), self.beyond(side, DOORSTEP)], self.width)
    }

    pub fn doorsteps(&self) -> [MultiPolygon; 2] {
        [-1.0, 1.0].map(|side| self.doorstep(side))
    }
}
