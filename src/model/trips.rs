//! How far each person has walked, and how long they have queued. Both are sampled on every whole
//! second, which leaves out the zigzag of the grid. Twin of `measure/trips.wgsl`.

use glam::IVec2;

use super::agents::{Person, Status};
use super::grid::{Cell, Grid};
use super::maps::FINE_CELL;
use super::rules::{Rules, STEERING};
use super::shader;
use super::time::Time;
use crate::gpu::Shader;

pub const NOTE_TRIPS: Shader = shader!("measure/trips", "common/tick");

crate::gpu::shared_struct! {
    #[derive(Default)]
    pub struct Trip {
        /// Where they were on the last whole second, or cell 0.
        pub cell: Cell,
        /// In plan, where [`FINE_CELL`] is a cell.
        pub distance: u32,
        /// On how many whole seconds they stood in a line, or were held up on their way.
        pub seconds_queuing: u32,
    }
}

crate::gpu::shared_struct! {
    /// Where a row of the grid starts in plan, in the same unit. Floors lie above each other there.
    pub struct RowOrigin {
        pub x: i32,
        pub y: i32,
    }
}

impl Trip {
    /// The distance, with the way from its last cell to another.
    pub fn distance_to(&self, cell: Cell, grid: &Grid, origins: &[RowOrigin]) -> u32 {
        let in_plan = |cell| {
            let spot = grid.spot(cell);
            let RowOrigin { x, y } = origins[spot.y as usize];
            IVec2::new(x.wrapping_add(spot.x * FINE_CELL as i32), y)
        };
        let stride =
            in_plan(cell).wrapping_sub(in_plan(self.cell)).map(|it| it.clamp(-30_000, 30_000));
        self.distance + (stride.length_squared() as u32).isqrt()
    }

    /// For someone who is inside.
    pub fn note(
        &mut self,
        rules: &Rules,
        grid: &Grid,
        origins: &[RowOrigin],
        person: &Person,
        now: Time,
    ) {
        self.distance = match self.cell {
            // They came in half a second ago, on average.
            Cell(0) => FINE_CELL * Time::SECOND.0 / 2 / person.base_pace.0,
            _ => self.distance_to(person.cell, grid, origins),
        };
        // A body does not cross cells at even intervals.
        let pause = if rules.uses(STEERING) { person.base_pace } else { rules.tick };
        self.seconds_queuing +=
            u32::from(person.status == Status::QUEUING || person.waited(now) > pause);
        self.cell = person.cell;
    }
}
