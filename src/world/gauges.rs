//! Lays a scenario's counting lines and measuring areas on the grid. Doors count people too.

use super::Area;
use super::building::doors::{steps_through, times};
use super::site::{Site, raster};
use crate::model::measure::Gauges;
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::Portal;

pub fn lay(site: Site, warnings: &mut Vec<Mistake>) -> Checked<(Gauges, Vec<Area>)> {
    let Site { spec, layout, grid, .. } = site;
    let mut gauges = Gauges::new(grid.len());
    for (index, line) in
        spec.lines.iter().chain(spec.doors.iter().map(|door| &door.line)).enumerate()
    {
        let mut steps = match index.checked_sub(spec.lines.len()) {
            Some(door) => steps_through(Portal::Door(door), spec, layout, &[], grid),
            None => raster::moves_across(layout, line.label.floor, line.ends, grid),
        };
        steps.retain(|&(cell, _)| grid.exit(cell) == 0);
        if steps.is_empty() {
            warnings.push(line.label.key.mistake(
                "nobody can cross this line: it is off the floor, along a wall, or within an exit",
            ));
        }
        for (cell, direction) in steps {
            let step = layout.locate(grid.destination(cell, direction)).1 - layout.locate(cell).1;
            // Forward is from left to right, for someone who looks from its first end to its second.
            let is_forward = (line.ends[1] - line.ends[0]).perp_dot(step) < 0.0;
            gauges.mark(cell, index, direction.bit(), is_forward);
        }
    }

    let mut areas = Vec::new();
    for (index, area) in spec.areas.iter().enumerate() {
        let cells = raster::cells_of(site, &area.place)?;
        for &cell in &cells {
            gauges.mark(cell, index, 0, false);
        }
        areas.push(Area { size: layout.area_of(cells.len()), period: times(area.period), cells });
    }
    Ok((gauges, areas))
}
