//! What the cells of an escalator or a walkway are like while it runs.

use super::stairs::directions;
use crate::model::grid::{Cell, CellProperties, FACTOR_ONE};
use crate::model::math::rate_of;
use crate::scenario::spec::{Drive, Quantity, Stair};
use crate::world::site::layout::Layout;
use crate::world::site::moves::Flight;

/// What running changes about one cell.
#[derive(Clone, Copy, Debug)]
pub struct Motion {
    pub cell: Cell,
    barred: u32,
    /// The rate, whether people also walk, and what a step costs a route. A cell before its end has none.
    carrying: Option<(u32, bool, u32)>,
}

impl Motion {
    pub fn apply(&self, properties: &mut CellProperties) {
        properties.barred |= self.barred;
        if let Some((drive, is_walked, cost)) = self.carrying {
            (properties.drive, properties.is_walked, properties.costs) =
                (drive, is_walked.into(), [cost; 2].into());
        }
    }
}

/// Nobody steps against it, or onto it at its far end.
pub fn motions(stair: &Stair, drive: &Drive, flight: &Flight, layout: &Layout) -> Vec<Motion> {
    let speed = drive.speed
        + if drive.is_walked { stair.speeds[usize::from(drive.is_upward)] } else { 0.0 };
    let cost = ((Quantity::USUAL_SPEED / speed * f64::from(FACTOR_ONE)).round() as u32)
        .max(FACTOR_ONE / 2);
    let carrying = Some((rate_of(drive.speed, layout.cell_size), drive.is_walked, cost));
    let on_it = flight.cells.iter().map(|&cell| {
        let onward =
            stair.along(layout.locate(cell).1).1 * if drive.is_upward { 1.0 } else { -1.0 };
        Motion { cell, barred: directions(|step| step.dot(onward) < -0.1), carrying }
    });
    let against =
        flight.ends.iter().flatten().filter(|(.., leads_down)| *leads_down == drive.is_upward);
    on_it
        .chain(against.map(|&(cell, way, _)| Motion { cell, barred: way.bit(), carrying: None }))
        .collect()
}
