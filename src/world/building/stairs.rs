//! Lays stairs, ramps and zones: their paces, and their ways to other floors.

use glam::{DVec2, UVec2};
use rustc_hash::FxHashSet;

use crate::geometry::along;
use crate::model::grid::{Cell, Direction, FACTOR_ONE, Grid, STEPS};
use crate::scenario::mistake::{Checked, Mistake};
use crate::scenario::spec::{Profile, Quantity, Spec, Stair};
use crate::world::site::Site;
use crate::world::site::layout::Layout;
use crate::world::site::moves::Flight;
use crate::world::site::raster::cells_near;
use crate::world::site::raster::{self, Crossing, PASSABLE, STRAIGHTS};
use crate::world::site::walls::Walls;

/// A cell of the lower floor is joined to the foot if it is within this many cells of its place.
const LINK_REACH: f64 = 1.3;
/// How many widths long a turn counts as. At π/4 all lanes of a right angle would cost the same. With this the inner
/// ones stay a little cheaper, which spread a crowd the best.
const TURN: f64 = 1.15;

/// The directions that `holds` for, by their unit vectors.
pub(super) fn directions(holds: impl Fn(DVec2) -> bool) -> u32 {
    Direction::among(STEPS)
        .filter(|it| holds(it.offset().as_dvec2().normalize()))
        .map(Direction::bit)
        .sum()
}

/// Has a step take so many times as long, and a route count that.
fn slow_down(grid: &mut Grid, cell: Cell, factors: [f64; 2]) {
    let scaled = |values: UVec2, most: u32| {
        (values.as_dvec2() * DVec2::from(factors))
            .round()
            .as_uvec2()
            .map(|it| it.clamp(FACTOR_ONE / 2, most))
    };
    grid.edit(cell, |it| {
        let most = 10 * FACTOR_ONE;
        (it.paces, it.costs) =
            (scaled(it.paces, most), scaled(it.costs, most.max(it.costs.max_element())));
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
                it.barred |= barred | (u32::from(bars_link) * Direction::CROSS.bit());
                let slowed = (f64::from(it.zone_pace) / zone.speed_factor).round() as u32;
                it.zone_pace = slowed.clamp(FACTOR_ONE / 2, 10 * FACTOR_ONE);
            });
        }
    }
    Ok(())
}

fn link_way(layout: &Layout, grid: &Grid, cell: Cell) -> DVec2 {
    (layout.locate(grid.properties(cell).link).1 - layout.locate(cell).1).normalize_or_zero()
}

pub fn lay(spec: &Spec, layout: &Layout, walls: &[Walls], grid: &mut Grid) -> Checked<Vec<Flight>> {
    let mut flights = Vec::new();
    for stair in &spec.stairs {
        let (floor, key) = (stair.label.floor, &stair.label.key);
        let cells = raster::walkable_cells_in(&layout.floors[floor], &stair.footprint, key, grid)?;
        for &cell in &cells {
            let (_, up) = along(&stair.path, layout.locate(cell).1);
            slow_down(grid, cell, stair.speeds.map(|speed| Quantity::USUAL_SPEED / speed));
            if spec.model.profile != Profile::Paper {
                weigh_lane(grid, cell, lane_cost(&stair.path, stair.width, layout.locate(cell).1));
            }
            grid.edit(cell, |it| {
                (it.uphill, it.is_stair) =
                    (directions(|step| step.dot(up) > 0.1), (!stair.is_ramp).into())
            });
        }
        let on_stair = FxHashSet::from_iter(cells.iter().copied());
        let ends = [false, true].map(|is_head| {
            let edge = stair.edges()[usize::from(is_head)];
            let moves = match is_head || !stair.joins_floors() {
                true => raster::steps_across(&layout.floors[floor], edge, grid),
                false => link(spec, layout, walls, grid, stair, edge, &on_stair),
            };
            // Entering it at its head, and leaving it at its foot, is going down.
            Vec::from_iter(
                moves
                    .into_iter()
                    .map(|(from, way)| (from, way, on_stair.contains(&from) != is_head)),
            )
        });
        if ends.iter().any(Vec::is_empty) || !is_passable(grid, &ends, &on_stair) {
            return Err(too_narrow(stair, layout));
        }
        flights.push(Flight { cells, ends, landing: Vec::new() });
    }
    Ok(flights)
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
    [foot, head]: &[Vec<(Cell, Direction, bool)>; 2],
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

/// In a turn, every lane climbs the same steps. So a route counts the inner ones as longer than they are and the
/// outer ones as shorter, or everyone would file around the newel. This is that factor.
pub fn lane_cost(path: &[DVec2], width: f64, position: DVec2) -> f64 {
    let (height, _) = along(path, position);
    let (mut so_far, mut longer) = (0.0, 0.0);
    for corners in path.windows(3) {
        let (way, length) = (corners[1] - corners[0]).normalize_and_length();
        let onward = (corners[2] - corners[1]).normalize();
        so_far += length;
        if (so_far - height).abs() < width / 2.0 {
            // Over a turn by some angle, a lane is longer by that angle times its distance outward.
            let angle = libm::atan2(way.perp_dot(onward), way.dot(onward));
            let newel = corners[1]
                + (way + onward).perp()
                    * (angle.signum() * width / 2.0 / (1.0 + way.dot(onward)).max(0.1));
            let ahead = if so_far > height { way } else { -onward };
            let radius =
                DVec2::new(ahead.perp_dot(position - newel), ahead.dot(position - newel).max(0.0))
                    .length();
            longer += angle.abs() * (radius - width / 2.0);
        }
    }
    1.0 / (1.0 + longer / (TURN * width)).clamp(0.1, 3.0)
}

/// Has routes count a cell as so many times as long.
pub fn weigh_lane(grid: &mut Grid, cell: Cell, factor: f64) {
    let weighed = |cost: u32| {
        ((f64::from(cost) * factor).round() as u32).clamp(FACTOR_ONE / 2, 20 * FACTOR_ONE)
    };
    grid.edit(cell, |it| it.costs = it.costs.map(weighed));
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
    // A step may reach across the foot from the next flight, beyond a wall.
    let is_at_foot = |cell: &Cell| {
        on_stair.contains(cell)
            && walls[stair.label.floor].in_sight(frame, frame.spot(*cell), middle - 0.01 * outward)
    };
    let last_row = Vec::from_iter(spots.filter_map(|spot| frame.cell(spot)).filter(is_at_foot));
    let mut moves = Vec::new();
    for cell in last_row {
        let position = frame.position(cell);
        let beyond = position + outward * (outward.dot(middle - position) + layout.cell_size / 2.0);
        // The lower floor may start just beyond the foot, so one cut of its outline is no wall yet.
        let passes_a_wall = |there: DVec2| {
            let cuts = walls[stair.lower].cuts([position, there]);
            cuts.iter().filter(|&&cut| outward.dot(cut - middle) > 0.005).count() > 1
        };
        let fits = |other: &Cell| {
            let there = layout.locate(*other).1;
            grid.properties(*other).link == Cell(0)
                && outward.dot(there - middle) > 0.0
                && there.distance(beyond) < LINK_REACH * layout.cell_size
                && !passes_a_wall(there)
        };
        let other = cells_near(Site { spec, layout, walls, grid }, stair.lower, beyond).find(fits);
        if let Some(other) = other.filter(|_| grid.properties(cell).link == Cell(0)) {
            grid.link(cell, other);
            moves.extend([(cell, Direction::CROSS), (other, Direction::CROSS)]);
        }
    }
    moves
}
