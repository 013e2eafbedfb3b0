//! Twin of `fields/paint.wgsl`.

use glam::{IVec2, UVec2};

use super::{Canvas, FINE, HAZARDS, LOGARITHMS, PAGE, Trough, UNIT_INTENSITY, index_of};
use crate::model::grid::{Cell, Direction, Grid};

/// The layer with all of the canvas's troughs in it.
pub fn paint(grid: &Grid, canvas: &Canvas) -> Vec<u32> {
    let mut layer = canvas.table.clone();
    layer.resize(canvas.words, 0);
    for strip in &canvas.strips {
        let trough = &canvas.troughs[strip.trough as usize];
        for cell in (strip.page * PAGE..(strip.page + 1) * PAGE).map(Cell) {
            if let (Some((depth, flags)), Some(index)) =
                (value(grid, trough, cell), index_of(&layer, cell, trough.channel))
            {
                layer[index] = (layer[index] | flags) + depth;
            }
        }
    }
    layer
}

/// Eq. 4 as a cost and flags, or nothing where its value is 1.
fn value(grid: &Grid, trough: &Trough, cell: Cell) -> Option<(u32, u32)> {
    let center = grid.spot(cell).as_uvec2() * FINE + FINE / 2;
    let offset = UVec2::new(center.x.abs_diff(trough.x), center.y.abs_diff(trough.y))
        .min(UVec2::splat(trough.outer));
    let distance = offset.length_squared().isqrt();
    let covered = (trough.floor_start..trough.floor_end).contains(&cell)
        && distance < trough.outer
        && grid.at(cell).is_walkable();
    if !covered || (trough.channel == HAZARDS && !in_sight(grid, trough.eye, cell)) {
        return None;
    }
    // The core is as deep as its rim, for those who are allowed into it.
    let ln = |length: u32| LOGARITHMS[length as usize];
    let depth = ln(trough.outer - trough.inner) - ln(distance.saturating_sub(trough.inner));
    Some((
        depth * trough.intensity / UNIT_INTENSITY,
        if distance <= trough.inner { trough.flags } else { 0 },
    ))
}

/// Section 5.2: whether Bresenham's line between two cells meets no wall. A line that starts
/// within an obstacle first leaves it.
fn in_sight(grid: &Grid, eye: Cell, cell: Cell) -> bool {
    let way = grid.spot(cell) - grid.spot(eye);
    let size = way.abs();
    let (mut error, mut at, mut emerged) = (size.x - size.y, eye, false);
    for _ in 0..size.max_element() {
        let moves = IVec2::new((2 * error > -size.y).into(), (2 * error < size.x).into());
        error += moves.y * size.x - moves.x * size.y;
        emerged |= grid.at(at).steps() != 0;
        if emerged && !sees_along(grid, at, moves * way.signum()) {
            return false;
        }
        at = grid.neighbor(at, Direction::of(moves * way.signum()));
    }
    true
}

/// Sight grazes the corners that a step may not cut.
fn sees_along(grid: &Grid, cell: Cell, offset: IVec2) -> bool {
    grid.at(cell).allows(Direction::of(offset)) || grid.ways_around(cell, offset).contains(&true)
}
