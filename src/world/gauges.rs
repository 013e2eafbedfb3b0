//! Lays a scenario's counting lines and measuring areas on the grid.

use super::Area;
use super::layout::Layout;
use super::raster::{self, Crossing, DIAGONALS, STRAIGHTS};
use crate::model::grid::Grid;
use crate::model::measure::Gauges;
use crate::model::time::Time;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::Spec;

pub fn lay(
    spec: &Spec,
    layout: &Layout,
    grid: &Grid,
    warnings: &mut Vec<Mistake>,
) -> Checked<(Gauges, Vec<Area>)> {
    let mut gauges = Gauges::new(grid.len());
    let offsets = [STRAIGHTS, DIAGONALS].concat();
    for (index, line) in spec.lines.iter().enumerate() {
        let frame = &layout.floors[line.floor];
        let mut steps = raster::crossings(frame, [line.from, line.to], &offsets)
            .flat_map(Crossing::both_ends)
            .filter_map(|end| Some((frame.cell(end.start)?, end.direction())))
            .filter(|&(cell, direction)| grid.at(cell).allows(direction))
            .peekable();
        if steps.peek().is_none() {
            warnings.push(
                line.key
                    .mistake("nobody can cross this line: it is off the floor, or along a wall"),
            );
        }
        for (cell, direction) in steps {
            gauges.mark(cell, index, direction.bit());
        }
    }

    let mut areas = Vec::new();
    for (index, area) in spec.areas.iter().enumerate() {
        let key = area.place.key.field("area");
        let cells = raster::walkable_cells_in(
            &layout.floors[area.place.floor],
            &area.place.region,
            &key,
            grid,
        )?;
        if cells.is_empty() {
            return Err(key.mistake("is off the floor, or covers no cell's center"));
        }
        for &cell in &cells {
            gauges.mark(cell, index, 0);
        }
        let (start, end) = (Time::from_seconds(area.start), Time::from_seconds(area.end));
        areas.push(Area { size: layout.area_of(cells.len()), start, end });
    }
    Ok((gauges, areas))
}
