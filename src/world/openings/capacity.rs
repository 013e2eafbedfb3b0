//! Makes flows follow true widths, whatever the offset and the angle of a wall on the grid.
//!
//! A cell along a wall stands for more floor than its own, or for less, and its time gap is scaled
//! to match. At a doorway that is not exact enough. There the cells pass more than the doorway
//! can, and a flow limit holds the flow to what its clear width allows.

use rustc_hash::FxHashMap;

use super::jambs::{Opening, WIDE};
use crate::model::grid::{Cell, Direction, FlowLimit, Grid};
use crate::model::time::Time;
use crate::scenario::spec::{Floor, LANE_DELAY};
use crate::world::site::layout::{Frame, Layout};
use crate::world::site::raster::{self, Crossing, STRAIGHTS, within_reach};

/// How far around a flow limit the cells pass more, in steps, and by how much more than is needed. A
/// wide one draws its people from twice as far.
const BOOST_REACH: usize = 3;
const MARGIN: f64 = 1.3;
/// The notches of an oblique wall carry nobody, so the cells beside them make up for that.
const NOTCH_BOOST: f64 = 2.0;
/// How much idle time the flow limit of an opening saves up.
const SLACK: Time = Time(6000);

/// A place that lets only so many people through.
#[derive(Clone)]
pub struct WidthLimit {
    pub passing: Passing,
    /// How many times as many people the cells around it, and those `along` it, pass.
    pub boost: f64,
    pub is_wide: bool,
    pub along: Vec<Cell>,
}

/// The flows are in persons per second.
#[derive(Clone)]
pub enum Passing {
    /// Each move across a cut through a passage, with the flow if all went that way.
    Cut(Vec<(Cell, Direction, f64)>),
    Exit(Vec<Cell>, f64),
}

impl WidthLimit {
    fn of_door(passing: Passing, width: f64, cell_size: f64) -> Self {
        Self {
            passing,
            boost: boost_for(width, cell_size),
            is_wide: width > WIDE,
            along: Vec::new(),
        }
    }

    pub fn of_exit(cells: &[Cell], width: f64, door_flow: f64, cell_size: f64) -> Self {
        Self::of_door(Passing::Exit(cells.to_vec(), door_flow * width), width, cell_size)
    }
}

/// Enough for a passage that loses a diagonal of a cell's width to the grid.
pub fn boost_for(width: f64, cell_size: f64) -> f64 {
    MARGIN * width / (width - std::f64::consts::SQRT_2 * cell_size).max(cell_size)
}

/// The time gap with which a lane passes `factor` times as many people.
fn scaled(time_gap: Time, factor: f64) -> Time {
    let seconds = (time_gap.seconds() + LANE_DELAY) / factor - LANE_DELAY;
    // Few different values mean few properties.
    Time::from_seconds((seconds.max(0.0) * 50.0).round() / 50.0)
}

pub struct WallCell {
    cell: Cell,
    /// The floor that it stands for, in cells.
    area: f64,
    /// The same without what its neighbors along an oblique wall stand for too.
    pub share: f64,
    is_oblique: bool,
}

/// The walkable cells that have a wall within a step, in order.
pub fn wall_cells(frame: &Frame, floor: &Floor, grid: &Grid) -> Vec<WallCell> {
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
pub fn weigh_wall_cells(frame: &Frame, floor: &Floor, grid: &mut Grid) {
    let mut notched = Vec::new();
    for WallCell { cell, area, is_oblique, .. } in wall_cells(frame, floor, grid) {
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

/// A meter for each doorway, the narrowest first. `door_flow` is per meter of width.
pub fn doorways(
    openings: &[Opening],
    layout: &Layout,
    grid: &Grid,
    door_flow: f64,
) -> Vec<WidthLimit> {
    let mut openings = Vec::from_iter(openings.iter().filter(|it| !(it.is_bend && it.is_wide())));
    openings.sort_by(|a, b| a.width().total_cmp(&b.width()));
    let meter = |it: &Opening| {
        let steps = raster::steps_across(&layout.floors[it.floor], it.ends, grid);
        let moves =
            steps.into_iter().map(|(cell, direction)| (cell, direction, door_flow * it.width()));
        WidthLimit::of_door(Passing::Cut(moves.collect()), it.width(), layout.cell_size)
    };
    openings.into_iter().map(meter).collect()
}

/// With `boosts`, it also shortens the time gaps around the flow limits.
pub fn install(limits: Vec<WidthLimit>, grid: &mut Grid, tick: Time, boosts: bool) {
    let plain = grid.property_table.list[0].time_gap;
    for WidthLimit { passing, boost, is_wide, along } in limits {
        let gated = match passing {
            Passing::Cut(moves) => install_cut(moves, grid, tick),
            Passing::Exit(cells, flow) => install_exit(cells, flow, grid, tick),
        };
        if !boosts {
            continue;
        }
        let around = within_reach(grid, gated, if is_wide { 2 * BOOST_REACH } else { BOOST_REACH });
        for cell in along.into_iter().chain(around) {
            grid.edit(cell, |it| it.time_gap = it.time_gap.min(scaled(plain, boost)));
        }
    }
}

/// Returns the cells at its limit. A cell lies at one limit only, so there is none if an earlier one
/// is within a cell.
fn install_cut(mut moves: Vec<(Cell, Direction, f64)>, grid: &mut Grid, tick: Time) -> Vec<Cell> {
    moves.retain(|&(cell, ..)| !grid.at(cell).is_exit());
    if moves.is_empty() || moves.iter().any(|&(cell, ..)| grid.properties(cell).across != 0) {
        return Vec::new();
    }
    let limit = grid.new_flow_limit(moves.iter().map(|it| it.2).fold(0.0, f64::max), tick);
    for &(cell, direction, flow) in &moves {
        let interval = Time::at_least(f64::from(limit.lanes) / flow);
        grid.edit(cell, |it| {
            (it.across, it.limit) =
                (it.across | direction.bit(), FlowLimit { interval, slack: SLACK, ..limit })
        });
    }
    moves.into_iter().map(|it| it.0).collect()
}

/// Installs the limit of an exit. It would replace that of a stair or a `max_flow` at its edge.
fn install_exit(cells: Vec<Cell>, flow: f64, grid: &mut Grid, tick: Time) -> Vec<Cell> {
    if within_reach(grid, cells.clone(), 1).iter().any(|&cell| grid.properties(cell).across != 0)
        || cells.iter().any(|&cell| grid.properties(cell).limit.lanes > 0)
    {
        return Vec::new();
    }
    let limit = FlowLimit { slack: SLACK, ..grid.new_flow_limit(flow, tick) };
    for &cell in &cells {
        grid.edit(cell, |it| it.limit = limit);
    }
    cells
}
