//! Notes when the last person steps off each floor, onto a stair or into a stairwell.

use crate::model::grid::{Cell, FlowLimit, Grid};
use crate::world::site::layout::Layout;

/// Whether a cell counts as part of its floor. Those who only pass by in a stairwell are not on it.
pub fn is_on_floor(grid: &Grid, cell: Cell) -> bool {
    grid.properties(cell).in_stairwell == 0
}

/// The flow limits that count those steps, where each floor's tally follows `first_tally`.
pub fn limits(layout: &Layout, grid: &Grid, first_tally: u32) -> Vec<(Cell, FlowLimit)> {
    let mut all = Vec::new();
    if layout.floors.len() == 1 {
        return all;
    }
    for cell in grid.cells().filter(|&it| grid.at(it).is_walkable() && is_on_floor(grid, it)) {
        let floor = layout.floor_of(cell);
        let leaves =
            |next: Cell| !is_on_floor(grid, next) || !layout.floors[floor].cells().contains(&next);
        let across = grid.joints(cell).filter(|it| leaves(it.1)).map(|it| it.0.bit()).sum();
        let limit = FlowLimit { across, tally: first_tally + floor as u32, ..FlowLimit::default() };
        all.extend((across != 0).then_some((cell, limit)));
    }
    all
}
