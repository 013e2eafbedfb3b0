//! A run at one moment, as a frame needs to know it.

use std::sync::Arc;

use glam::DVec2;

use super::Focus;
use super::inspection::Inspection;
use super::tally::Tally;
use crate::gpu::Buffers;
use crate::model::fields::troughs::FINE;
use crate::model::time::Time;
use crate::scenario::spec::Portal;
use crate::view::scenery::solids::Vertex;
use crate::view::scenery::{Mesh, Scenery};
use crate::world::World;
use crate::world::bottlenecks::Bottleneck;

#[derive(Clone)]
pub struct Report {
    pub scenery: Arc<Scenery>,
    /// Each floor in 3D, once that has been looked at.
    pub solids: Option<Arc<[Mesh<Vertex>]>>,
    /// For each bank of lifts, how far above its landing each car is, and how many it holds.
    pub lift_cars: Arc<Vec<Vec<(f64, usize)>>>,
    pub world: Arc<World>,
    /// What the shaders read.
    pub buffers: Buffers,
    /// What the rest was worked out for.
    pub focus: Focus,
    pub now: Time,
    pub is_finished: bool,
    pub device: String,
    pub tally: Arc<Tally>,
    /// The top of the path overlay's scale, in meters.
    pub longest_route: f64,
    pub bottlenecks: Arc<Vec<Bottleneck>>,
    /// For each of them, the people around it, and whether it is congested.
    pub queues: Arc<Vec<(u32, bool)>>,
    pub inspection: Option<Arc<Inspection>>,
}

/// A hazard as large as it is now, in meters.
pub struct PresentHazard<'a> {
    pub name: &'a str,
    pub center: DVec2,
    /// Inner and outer.
    pub radii: [f64; 2],
}

impl Report {
    /// The building is set up for the tick that comes next.
    fn next_tick(&self) -> Time {
        self.now + self.world.rules.tick
    }

    pub fn closed(&self) -> Vec<Portal> {
        self.world.doors.closed_at(self.next_tick())
    }

    pub fn hazards(&self, floor: usize) -> impl Iterator<Item = PresentHazard<'_>> {
        let (frame, time) = (&self.world.layout.floors[floor], self.next_tick());
        self.world.hazards.iter().filter(move |it| it.period.contains(&time)).filter_map(
            move |hazard| {
                let (trough, cells) =
                    (hazard.at(time), |fine: u32| f64::from(fine) / f64::from(FINE));
                (trough.floor_start == frame.cells().start).then(|| PresentHazard {
                    name: &hazard.name,
                    center: frame.locate(DVec2::new(cells(trough.x), cells(trough.y))),
                    radii: [trough.inner, trough.outer]
                        .map(|radius| cells(radius) * frame.cell_size),
                })
            },
        )
    }
}
