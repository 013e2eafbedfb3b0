//! Marks the cells that belong to each exit.

use std::collections::HashSet;

use geo::{Intersects, Point};

use crate::model::grid::{Cell, Grid};
use crate::scenario::mistake::Checked;
use crate::scenario::spec::{Exit, Label, Place, Spec};
use crate::world::site::Site;
use crate::world::site::layout::{Frame, Layout};
use crate::world::site::raster::{self, Crossing, STRAIGHTS};
use crate::world::site::walls::Walls;

/// How far an exit must reach onto the floor to count, in meters.
const LEAST_DEPTH: f64 = 0.002;

/// Returns the cells of each exit.
pub fn mark(
    spec: &Spec,
    layout: &Layout,
    walls: &[Walls],
    grid: &mut Grid,
) -> Checked<Vec<Vec<Cell>>> {
    let (exits, mut all) = (&spec.exits, Vec::new());
    for (number, Exit { place, .. }) in (1..).zip(exits) {
        let Label { key, name, floor } = &place.label;
        let (frame, key) = (&layout.floors[*floor], key.field("area"));
        let mut cells = raster::walkable_cells_in(frame, &place.region, &key, grid)?;
        cells.extend(beside_thin_parts(place, &cells, frame, &walls[*floor], grid));
        if cells.is_empty() {
            cells =
                raster::cells_for(Site { spec, layout, walls, grid }, *floor, &place.region, &key)?;
        }
        let Some(&first) = cells.first() else {
            return Err(key.mistake(format!("the exit `{name}` is off the floor")).help(format!(
                "its area must overlap a part of `walkable` that is clear of obstacles and at least a cell ({} m) wide",
                layout.cell_size
            )));
        };
        // Where exits overlap, the one listed first keeps the cell.
        cells.retain(|&cell| grid.exit(cell) == 0);
        if cells.is_empty() {
            let other = &exits[grid.exit(first) as usize - 1].place.label.name;
            return Err(key.mistake(format!("the exit `{name}` is covered by the exit `{other}`")));
        }
        cells.sort_unstable();
        cells.dedup();
        for cell in &cells {
            grid.edit(*cell, |it| it.exit = number);
        }
        all.push(cells);
    }
    Ok(all)
}

/// An exit that is thinner than a cell can lie between two rows of sample points, or between a
/// row and the wall. There, the nearest cell that can see it stands in for it.
fn beside_thin_parts(
    exit: &Place,
    inside: &[Cell],
    frame: &Frame,
    walls: &Walls,
    grid: &Grid,
) -> Vec<Cell> {
    let inside: HashSet<Cell> = inside.iter().copied().collect();
    let misses = |end: &Crossing| !frame.cell(end.start).is_some_and(|cell| inside.contains(&cell));
    let stand_in = |end: Crossing| {
        let cell = frame.cell(end.start).filter(|&cell| grid.at(cell).is_walkable())?;
        let reach = end.fraction + LEAST_DEPTH / frame.cell_size;
        let within = frame.to_meters(end.start.as_dvec2() + reach * end.offset.as_dvec2());
        let reached = exit.region.intersects(&Point::new(within.x, within.y))
            && walls.in_sight(frame, end.start, within);
        reached.then_some(cell)
    };
    let mut ends: Vec<Crossing> = raster::edges(&exit.region)
        .flat_map(|edge| raster::crossings(frame, edge, &STRAIGHTS))
        .map(Crossing::both_ends)
        .filter(|ends| ends.iter().all(misses))
        .flatten()
        .collect();
    // One end of each step will do. Twice the middle of a step identifies it from both ends.
    ends.sort_by(|a, b| a.fraction.total_cmp(&b.fraction));
    let mut steps = HashSet::new();
    (ends.into_iter())
        .filter_map(|end| stand_in(end).filter(|_| steps.insert(2 * end.start + end.offset)))
        .collect()
}
