//! The path layers by Dijkstra's algorithm: the fixed point of the sweeps, found another way.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{Problem, UNREACHABLE};
use crate::model::fields::troughs::{CORE, LASTING};
use crate::model::fields::{COST_ONE, SLOWEST};
use crate::model::grid::{Cell, FACTOR_ONE, STRAIGHT};
use crate::model::rules::{COSTS, ONE_WAYS};

/// New paths, with no cell slower than another.
pub fn plan(problem: Problem) -> Vec<u32> {
    let mut paths = vec![0; problem.words()];
    replan(problem, &[], &mut paths);
    paths
}

/// Plans the layers again. `slowness` is empty, or has a word per cell.
pub fn replan(problem: Problem, slowness: &[u32], paths: &mut [u32]) {
    (paths.par_chunks_mut(problem.grid.len()).take(problem.layers()).enumerate())
        .for_each(|(index, layer)| plan_layer(problem, index, slowness, layer));
}

fn plan_layer(problem: Problem, index: usize, slowness: &[u32], layer: &mut [u32]) {
    let (grid, barrier) = match problem.awaited {
        Some(awaited) if index >= problem.goals.len() => (awaited, LASTING),
        _ => (problem.grid, CORE),
    };
    let slowness_of = |cell: Cell| slowness.get(cell.index()).copied().unwrap_or(0);
    let goal = index % problem.goals.len();
    let (occupants, is_plain) =
        (problem.goals.occupant_type(goal), grid.features() & (COSTS | ONE_WAYS) == 0);
    let is_open =
        |cell: Cell| slowness_of(cell) & barrier == 0 && occupants.may_use(grid.properties(cell));

    layer.fill(UNREACHABLE);
    // The front, in bands of one step. A cell that is taken too soon is only taken again.
    let mut bands: BTreeMap<u32, Vec<(u32, Cell)>> = BTreeMap::new();
    for cell in grid.cells().filter(|&cell| problem.goals.holds(goal, cell) && is_open(cell)) {
        layer[cell.index()] = 0;
        bands.entry(0).or_default().push((0, cell));
    }
    let mut band = Vec::new();
    while let Some((distance, cell)) = band.pop().or_else(|| {
        band = bands.pop_first()?.1;
        band.pop()
    }) {
        if distance > layer[cell.index()] {
            continue;
        }
        for (direction, next) in grid.joints(cell) {
            if layer[next.index()] <= distance || !is_open(next) {
                continue;
            }
            let length = if direction.is_diagonal() { problem.diagonal_cost } else { STRAIGHT };
            let mut cost = length * (COST_ONE + (slowness_of(next) & SLOWEST)) / COST_ONE;
            if !is_plain {
                let (properties, back) = (grid.properties(next), direction.opposite());
                if properties.barred & back.bit() != 0 {
                    continue;
                }
                cost =
                    cost * if problem.is_timed {
                        properties.costs[properties.slope(back)]
                    } else {
                        FACTOR_ONE
                    } / FACTOR_ONE;
            }
            let offer = distance
                .saturating_add(cost + if grid.at(next).is_exit() { problem.toll } else { 0 });
            if offer < layer[next.index()] {
                layer[next.index()] = offer;
                bands.entry(offer / STRAIGHT).or_default().push((offer, next));
            }
        }
    }
}
