//! A cell along a wall stands for more floor than its own, or for less. Its time gap is scaled to match,
//! so that a passage carries about what its true width does.

use rustc_hash::FxHashMap;

use crate::model::grid::{Cell, Grid};
use crate::model::time::Time;
use crate::scenario::spec::{Floor, LANE_DELAY};
use crate::world::site::layout::Frame;
use crate::world::site::raster::{self, Crossing, STRAIGHTS};

/// The notches of an oblique wall carry few people, so the cells beside them make up for that.
const NOTCH_BOOST: f64 = 2.0;

/// In steps of 0.02 s, since few different values mean few properties.
pub fn time_gap(seconds: f64) -> Time {
    Time::from_seconds((seconds.max(0.0) * 50.0).round() / 50.0)
}

/// The time gap with which a lane passes `factor` times as many people.
fn scaled(plain: Time, factor: f64) -> Time {
    time_gap((plain.seconds() + LANE_DELAY) / factor - LANE_DELAY)
}

struct WallCell {
    cell: Cell,
    /// The floor that it stands for, in cells.
    area: f64,
    /// The same without what its neighbors along an oblique wall stand for too.
    share: f64,
    is_oblique: bool,
}

/// The walkable cells that have a wall within a step, in order.
fn wall_cells(frame: &Frame, floor: &Floor, grid: &Grid) -> Vec<WallCell> {
    // The distance to the wall in each straight direction, and how squarely it is met.
    let mut reaches: FxHashMap<Cell, ([[f64; 2]; 4], bool)> = FxHashMap::default();
    for edge in raster::edges(&floor.walkable) {
        let along = (edge[1] - edge[0]).normalize_or_zero();
        for end in raster::crossings(frame, edge, &STRAIGHTS).flat_map(Crossing::both_ends) {
            if let Some(cell) = frame.cell(end.start).filter(|&cell| grid.at(cell).is_walkable()) {
                let (sides, is_oblique) =
                    reaches.entry(cell).or_insert(([[f64::INFINITY, 0.0]; 4], false));
                let side = &mut sides[end.direction().0 as usize / 2];
                if end.fraction < side[0] {
                    *side = [end.fraction, along.perp_dot(end.offset.as_dvec2()).powi(2)];
                }
                *is_oblique |= along.abs().min_element() > 0.02;
            }
        }
    }
    let mut cells = Vec::from_iter(reaches.into_iter().map(|(cell, (sides, is_oblique))| {
        let sides = sides.map(|side| if side[0].is_finite() { side } else { [0.5, 0.0] });
        let area_of = |[south, west, east, north]: [f64; 4]| (south + north) * (west + east);
        let share = area_of(sides.map(|[reach, squareness]| 0.5 + (reach - 0.5) * squareness));
        WallCell { cell, area: area_of(sides.map(|[reach, _]| reach)), share, is_oblique }
    }));
    cells.sort_unstable_by_key(|it| it.cell);
    cells
}

/// Scales the time gap of each cell along a wall by the floor that it stands for.
pub fn weigh_wall_cells(frame: &mut Frame, floor: &Floor, grid: &mut Grid) {
    let mut notched = Vec::new();
    let cells = wall_cells(frame, floor, grid);
    // Rounding takes out the offset of the sample points.
    frame.shares = cells
        .iter()
        .map(|it| (it.cell, (it.share * 100.0).round() / 100.0))
        .filter(|it| it.1 != 1.0)
        .collect();
    for WallCell { cell, area, is_oblique, .. } in cells {
        if is_oblique {
            notched.extend(
                grid.steps(cell)
                    .filter(|(it, _)| !it.is_diagonal())
                    .map(|(_, next)| next)
                    .chain([cell]),
            );
        }
        // Along an oblique wall, the cells that the lanes pass are not those with the most floor.
        let factor = if is_oblique { area.max(1.0) } else { area.max(0.5) };
        if (factor - 1.0).abs() > 0.02 {
            grid.edit(cell, |it| it.time_gap = scaled(it.time_gap, factor));
        }
    }
    notched.sort_unstable();
    notched.dedup();
    for cell in notched {
        grid.edit(cell, |it| it.time_gap = scaled(it.time_gap, NOTCH_BOOST));
    }
}
