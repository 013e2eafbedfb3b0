//! Lays stairs, ramps and zones: their paces, their ways to other floors, and their capacity.

use glam::DVec2;
use rustc_hash::FxHashSet;

use super::stairwells::{self, Flight};
use crate::model::grid::{Cell, Direction, FACTOR_ONE, Grid, STEPS};
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Profile, Quantity, Spec, Stair};
use crate::world::openings::capacity::{self, Passing, WidthLimit};
use crate::world::site::Site;
use crate::world::site::layout::Layout;
use crate::world::site::raster::{self, Crossing, PASSABLE, STRAIGHTS};
use crate::world::site::walls::{Walls, cells_near};

/// A cell of the lower floor is joined to the foot if it is within this many cells of its place.
const LINK_REACH: f64 = 1.3;

/// The directions that `holds` for, by their unit vectors.
fn directions(holds: impl Fn(DVec2) -> bool) -> u32 {
    Direction::among(STEPS)
        .filter(|it| holds(it.offset().as_dvec2().normalize()))
        .map(Direction::bit)
        .sum()
}

/// Has a step take so many times as long, and a route count that.
fn slow_down(grid: &mut Grid, cell: Cell, factors: [f64; 2]) {
    grid.edit(cell, |properties| {
        for (pace, factor) in properties.paces.as_mut().iter_mut().zip(factors) {
            *pace =
                ((f64::from(*pace) * factor).round() as u32).clamp(FACTOR_ONE / 2, 10 * FACTOR_ONE);
        }
        properties.costs = properties.paces;
    });
}

pub fn lay_zones(spec: &Spec, layout: &Layout, walls: &[Walls], grid: &mut Grid) -> Checked<()> {
    for zone in &spec.zones {
        let barred = zone.one_way.map_or(0, |way| directions(|step| step.dot(way) < -0.01));
        for cell in raster::cells_of(Site { spec, layout, walls, grid }, &zone.place)? {
            slow_down(grid, cell, [1.0 / zone.speed_factor; 2]);
            let properties = grid.properties(cell);
            let bars_link = properties.link != Cell(0)
                && zone.one_way.is_some_and(|way| link_way(layout, grid, cell).dot(way) < -0.01);
            grid.edit(cell, |it| {
                it.barred |= barred | (u32::from(bars_link) * Direction::CROSS.bit())
            });
        }
    }
    Ok(())
}

fn link_way(layout: &Layout, grid: &Grid, cell: Cell) -> DVec2 {
    (layout.locate(grid.properties(cell).link).1 - layout.locate(cell).1).normalize_or_zero()
}

/// Returns where their flows are to be metered.
pub fn lay(
    spec: &Spec,
    layout: &Layout,
    walls: &[Walls],
    grid: &mut Grid,
) -> Checked<Vec<WidthLimit>> {
    let (mut limits, mut flights) = (Vec::new(), Vec::new());
    for stair in &spec.stairs {
        let (floor, key) = (stair.label.floor, &stair.label.key);
        let cells = raster::walkable_cells_in(&layout.floors[floor], &stair.footprint, key, grid)?;
        for &cell in &cells {
            let up = way_up(stair, layout.locate(cell).1);
            slow_down(grid, cell, stair.speeds.map(|speed| Quantity::USUAL_SPEED / speed));
            grid.edit(cell, |it| {
                (it.uphill, it.is_stair) =
                    (directions(|step| step.dot(up) > 0.1), (!stair.is_ramp).into())
            });
        }
        let on_stair = FxHashSet::from_iter(cells.iter().copied());
        let mut ways = Vec::new();
        for (is_head, edge) in [false, true].into_iter().zip(stair.edges()) {
            let moves = match is_head || !stair.joins_floors() {
                true => raster::steps_across(&layout.floors[floor], edge, grid),
                false => link(spec, layout, walls, grid, stair, edge, &on_stair),
            };
            // Leaving it at its head, and entering it at its foot, is going up.
            let flow = |from: Cell| {
                stair.width * stair.flows[usize::from(on_stair.contains(&from) == is_head)]
            };
            ways.push(Vec::from_iter(
                moves.into_iter().map(|(from, direction)| (from, direction, flow(from))),
            ));
        }
        if ways.iter().any(Vec::is_empty) || !is_passable(grid, &ways[0], &ways[1], &on_stair) {
            return Err(too_narrow(stair, layout));
        }
        if stair.joins_floors() {
            let below = ways[0].iter().map(|it| it.0).filter(|cell| !on_stair.contains(cell));
            flights.push(Flight { below: below.collect(), cells: cells.clone() });
        }
        let boost = capacity::boost_for(stair.width, layout.cell_size);
        limits.extend(ways.into_iter().map(|moves| WidthLimit {
            passing: Passing::Cut(moves),
            boost,
            is_wide: false,
            along: cells.clone(),
        }));
    }
    if spec.model.profile != Profile::Paper {
        stairwells::mark(grid, &flights, layout.cell_size);
    }
    Ok(limits)
}

fn too_narrow(stair: &Stair, layout: &Layout) -> Mistake {
    let length: f64 = stair.path.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let (field, size) = match length < stair.width {
        true => ("path", format!("{length:.2} m long")),
        false => ("width", format!("{} m wide", stair.width)),
    };
    let cause = format!("the grid has no way along `{}`, which is {size}", stair.label.name);
    (stair.label.key.field(field).mistake(cause)).help(format!(
        "a clear width and length of {:.2} m always do, with as much floor beyond each end",
        PASSABLE * layout.cell_size
    ))
}

fn is_passable(
    grid: &Grid,
    foot: &[(Cell, Direction, f64)],
    head: &[(Cell, Direction, f64)],
    on_stair: &FxHashSet<Cell>,
) -> bool {
    let mut pending =
        Vec::from_iter(foot.iter().map(|it| it.0).filter(|cell| on_stair.contains(cell)));
    let mut reached = FxHashSet::from_iter(pending.iter().copied());
    while let Some(cell) = pending.pop() {
        pending.extend(
            grid.steps(cell)
                .map(|(_, next)| next)
                .filter(|next| on_stair.contains(next) && reached.insert(*next)),
        );
    }
    head.iter().any(|(cell, ..)| reached.contains(cell))
}

/// Along the nearest piece of its path.
fn way_up(stair: &Stair, position: DVec2) -> DVec2 {
    let pieces = stair.path.windows(2).map(|ends| {
        let (way, length) = (ends[1] - ends[0]).normalize_and_length();
        (position.distance(ends[0] + way * way.dot(position - ends[0]).clamp(0.0, length)), way)
    });
    pieces.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec2::ZERO, |(_, way)| way)
}

/// Joins each cell along the foot to one of the lower floor. Returns those moves, both ways.
fn link(
    spec: &Spec,
    layout: &Layout,
    walls: &[Walls],
    grid: &mut Grid,
    stair: &Stair,
    edge: [DVec2; 2],
    on_stair: &FxHashSet<Cell>,
) -> Vec<(Cell, Direction)> {
    let (frame, (middle, outward)) = (&layout.floors[stair.label.floor], stair.ends()[0]);
    let spots = raster::crossings(frame, edge, &STRAIGHTS)
        .flat_map(Crossing::both_ends)
        .map(|end| end.start);
    let last_row = Vec::from_iter(
        spots.filter_map(|spot| frame.cell(spot)).filter(|cell| on_stair.contains(cell)),
    );
    let mut moves = Vec::new();
    for cell in last_row {
        let position = frame.position(cell);
        let beyond = position + outward * (outward.dot(middle - position) + layout.cell_size / 2.0);
        let fits = |other: &Cell| {
            let there = layout.locate(*other).1;
            grid.properties(*other).link == Cell(0)
                && outward.dot(there - middle) > 0.0
                && there.distance(beyond) < LINK_REACH * layout.cell_size
        };
        let other = cells_near(Site { spec, layout, walls, grid }, stair.lower, beyond).find(fits);
        if let Some(other) = other.filter(|_| grid.properties(cell).link == Cell(0)) {
            grid.link(cell, other);
            moves.extend([(cell, Direction::CROSS), (other, Direction::CROSS)]);
        }
    }
    moves
}
