//! Gaps of about a cell or less. Those that nobody fits through are closed, and the others are kept open.

use std::collections::BTreeSet;

use glam::{DVec2, IVec2};
use rayon::prelude::*;

use crate::geometry::gaps::Gap;
use crate::model::grid::{AROUND, Cell, Direction, Grid, Terrain};
use crate::model::steering::SKIN;
use crate::scenario::spec::{Profile, Quantity, Spec};
use crate::world::site::layout::Frame;
use crate::world::site::raster::{self, PASSABLE, within_reach};
use crate::world::site::walls::Walls;

/// Nobody passes a gap that is narrower than this many meters.
pub const SLIT: f64 = 0.3;

/// Bodies of differing widths are rounded up to multiples of this many meters, so that they share path layers.
const SIZE_STEP: f64 = 0.05;

/// The narrowest gap that anyone fits through, in meters.
pub fn least_width(spec: &Spec) -> f64 {
    let needs =
        spec.crowds.iter().flat_map(|it| &it.mix).flat_map(|it| all_needs(spec, &it.radius));
    match spec.model.steering {
        // Routes from the host know only the gaps that are closed to all.
        Some(_) if spec.has_own_goals() => 2.0 * (spec.widest_radius() + f64::from(SKIN)),
        Some(_) => needs.reduce(f64::min).unwrap_or_else(|| need_of(spec, &Quantity::RADIUS, 0.0)),
        None if spec.model.profile == Profile::Paper => 0.0,
        None => SLIT.min(0.75 * spec.model.cell_size) - 0.001,
    }
}

/// The narrowest gap that someone fits through, whose `radius` was drawn from `radii`. On the grid, the usual
/// body turns sideways, and so needs no more than a cell.
pub fn need_of(spec: &Spec, radii: &Quantity, radius: f64) -> f64 {
    let usual = 2.0 * Quantity::RADIUS.largest();
    let rounded = (2.0 * radius / SIZE_STEP - 1e-6).ceil() * SIZE_STEP;
    let width = if 2.0 * radius > usual { rounded } else { usual }.min(2.0 * radii.largest());
    match spec.model.steering {
        Some(_) => width + 2.0 * f64::from(SKIN),
        None if width > usual && spec.model.profile != Profile::Paper => width - 0.001,
        None => 0.0,
    }
}

/// Every need that a draw can give.
pub fn all_needs(spec: &Spec, radii: &Quantity) -> Vec<f64> {
    let (least, most) = (radii.quantile(0.0).min(radii.largest()), radii.largest());
    let between = (0..).map(|nth| least + f64::from(nth) * SIZE_STEP / 8.0);
    let radii_to_try = between.take_while(|&it| it < most).chain([most]);
    let mut needs = Vec::from_iter(radii_to_try.map(|radius| need_of(spec, radii, radius)));
    needs.dedup();
    needs
}

/// Takes the steps through a gap out of the grid. Returns whether there were any.
pub fn close(gap: &Gap, frame: &Frame, grid: &mut Grid) -> bool {
    let steps = raster::steps_across(frame, gap.ends, grid);
    steps.iter().for_each(|&(cell, direction)| grid.set_step(cell, direction, false));
    !steps.is_empty()
}

/// Takes the cells off the floor that lie in a slit, so that nobody starts there.
pub fn clear_slits(least: f64, frame: &Frame, walls: &Walls, grid: &mut Grid) {
    let is_hemmed = |it: Terrain| {
        raster::STRAIGHTS
            .iter()
            .any(|&way| !it.allows(Direction::of(way)) && !it.allows(Direction::of(-way)))
    };
    let is_in_slit = |grid: &Grid, cell: Cell| {
        grid.at(cell).is_walkable()
            && is_hemmed(grid.at(cell))
            && walls.place_for(frame.position(cell), 0.49 * least).is_none()
    };
    let cells = frame.cells().start.0..frame.cells().end.0;
    let at_first = |cell| (grid.at(cell), is_in_slit(grid, cell));
    let found: Vec<_> = cells.clone().into_par_iter().map(Cell).map(at_first).collect();
    for (cell, (terrain, was_in_slit)) in cells.map(Cell).zip(found) {
        // Taking out one cell can hem in the next.
        if was_in_slit || (grid.at(cell) != terrain && is_in_slit(grid, cell)) {
            grid.remove(cell);
        }
    }
}

/// A straight passage of a cell's width always has a way through it, but at a bend a step may graze the wall.
/// There, cells are joined that see each other from a little way off their walls, and people stand at those points.
pub fn mend(gaps: &[Gap], frame: &mut Frame, walls: &Walls, grid: &mut Grid) {
    let (size, mut stones) = (frame.cell_size, BTreeSet::new());
    let narrow = gaps.iter().filter(|it| (0.97 * size..PASSABLE * size).contains(&it.width()));
    let around = |gap: &Gap| {
        let middle = frame.to_lattice(gap.middle()).round().as_ivec2();
        (0..25).map(move |nth| middle + IVec2::new(nth % 5 - 2, nth / 5 - 2))
    };
    for cell in BTreeSet::from_iter(narrow.flat_map(around).filter_map(|it| frame.cell(it))) {
        let floor = Vec::from_iter(
            AROUND
                .into_iter()
                .map(|way| (way, grid.neighbor(cell, way)))
                .filter(|it| grid.at(it.1).is_walkable()),
        );
        if floor.iter().all(|it| grid.at(cell).allows(it.0)) {
            continue;
        }
        // A cell whose center is just within a wall can be a stepping stone.
        let point_of = |cell: Cell| -> Option<DVec2> {
            let at = frame.to_meters(frame.spot(cell).as_dvec2());
            let (way, apart) = (at - walls.nearest(at)?).normalize_and_length();
            let depth =
                if grid.at(cell).is_walkable() && !stones.contains(&cell) { -apart } else { apart };
            (depth < 0.05 * size).then(|| at - depth.signum() * way * (depth + 0.4 * size).max(0.0))
        };
        let Some(own) = point_of(cell) else { continue };
        let seen = floor.into_iter().filter_map(|(way, next)| Some((way, next, point_of(next)?)));
        let seen = Vec::from_iter(
            seen.filter(|it| grid.at(cell).allows(it.0) || walls.is_clear([own, it.2])),
        );
        let start = seen.first().filter(|_| !grid.at(cell).is_walkable()).map_or(cell, |it| it.1);
        let near = within_reach(grid, vec![start], 4);
        if seen.iter().any(|it| !near.contains(&it.1)) {
            if !grid.at(cell).is_walkable() {
                grid.terrain[cell.index()] = Terrain::FLOOR;
                stones.insert(cell);
            }
            frame.moved.insert(cell, own);
            for (way, next, there) in seen {
                grid.set_step(cell, way, true);
                frame.moved.insert(next, there);
            }
        }
    }
}
