//! A hazard as a trough on the grid, over time.

use std::ops::Range;

use bytemuck::Zeroable;
use glam::DVec2;

use super::building::doors::times;
use super::site::layout::Frame;
use super::site::{Site, raster};
use crate::model::fields::troughs::{CORE, FINE, HAZARDS, LASTING, Trough, UNIT_INTENSITY, WIDEST};
use crate::model::time::Time;
use crate::scenario::mistake::Checked;
use crate::scenario::spec;

#[derive(Clone, Debug)]
pub struct Hazard {
    pub name: String,
    pub period: Range<Time>,
    at_start: Trough,
    /// How fast its radii grow per second, and by how much at most, in a trough's units.
    growth: f64,
    most_growth: u32,
}

/// Eq. 4 on one floor, with radii in meters. It is neither clipped nor on a channel yet.
pub fn trough(frame: &Frame, center: DVec2, [inner, outer]: [f64; 2], intensity: f64) -> Trough {
    let fine = |cells: f64| (cells * f64::from(FINE)).round() as u32;
    let (at, floor) = (frame.to_grid(center), frame.cells());
    let inner = fine(inner / frame.cell_size).min(WIDEST * FINE - 1);
    Trough {
        x: fine(at.x),
        y: fine(at.y),
        inner,
        outer: fine(outer / frame.cell_size).clamp(inner + 1, WIDEST * FINE),
        intensity: (intensity * f64::from(UNIT_INTENSITY)).round() as u32,
        floor_start: floor.start,
        floor_end: floor.end,
        ..Trough::zeroed()
    }
}

impl Hazard {
    pub fn lay(site: Site, hazard: &spec::Hazard) -> Checked<Self> {
        let (key, frame) = (&hazard.label.key, &site.layout.floors[hazard.label.floor]);
        let widest = f64::from(WIDEST) * frame.cell_size;
        key.field("outer_radius").within(hazard.outer_radius, 0.0..=widest, " m")?;

        // A center within an obstacle, or on the outer wall, is seen from the cell that holds it.
        let spot = frame.to_lattice(hazard.center).round();
        let nearest = spot.clamp(DVec2::ZERO, frame.size.as_dvec2() - 1.0);
        let eye = (raster::cells_near(site, hazard.label.floor, hazard.center).next())
            .or_else(|| frame.cell(nearest.as_ivec2()).filter(|_| spot.distance(nearest) < 2.0))
            .ok_or_else(|| key.field("center").mistake("is off the floor"))?;

        let period = times(hazard.period);
        let flags = if period.end == Time::NEVER { CORE | LASTING } else { CORE };
        let shape = trough(
            frame,
            hazard.center,
            [hazard.inner_radius, hazard.outer_radius],
            hazard.intensity,
        );
        let per_meter = f64::from(FINE) / frame.cell_size;
        let most_growth = ((hazard.max_radius - hazard.inner_radius) * per_meter).round() as u32;
        Ok(Self {
            name: hazard.label.name.clone(),
            period,
            at_start: Trough { channel: HAZARDS, flags, eye, ..shape },
            growth: hazard.growth * per_meter,
            most_growth: if hazard.growth > 0.0 {
                most_growth.min(WIDEST * FINE - shape.outer)
            } else {
                0
            },
        })
    }

    fn grown_by(&self, growth: u32) -> Trough {
        Trough {
            inner: self.at_start.inner + growth,
            outer: self.at_start.outer + growth,
            ..self.at_start
        }
    }

    /// It grows on the whole second.
    pub fn at(&self, time: Time) -> Trough {
        let age = (time.seconds().floor() - self.period.start.seconds()).max(0.0);
        self.grown_by(((self.growth * age) as u32).min(self.most_growth))
    }

    pub fn grows(&self) -> bool {
        self.most_growth > 0
    }

    pub fn largest(&self) -> Trough {
        self.grown_by(self.most_growth)
    }
}
