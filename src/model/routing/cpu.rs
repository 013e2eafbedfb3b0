//! The path layers by Dijkstra's algorithm: the fixed point of the sweeps, found another way.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{DEAREST, Problem, UNREACHABLE};
use crate::model::fields::troughs::{CORE, LASTING};
use crate::model::fields::{COST_ONE, SLOWEST};
use crate::model::grid::{Cell, Direction, FACTOR_ONE, STRAIGHT};
use crate::model::rules::{COSTS, FINE_BITS, ONE_WAYS, RESTRICTIONS};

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
    let (occupants, is_plain) = (
        problem.goals.occupant_type(goal),
        grid.features() & (COSTS | ONE_WAYS | RESTRICTIONS) == 0,
    );
    let is_open =
        |cell: Cell| slowness_of(cell) & barrier == 0 && occupants.may_use(grid.properties(cell));

    let fine_bits = if problem.is_any_angle { FINE_BITS } else { 0 };
    // What a step of some length costs out of a cell, if it may be taken.
    let cost_of = |cell: Cell, direction: Direction, length: u32| {
        let cost = (length << fine_bits) * (COST_ONE + (slowness_of(cell) & SLOWEST)) / COST_ONE;
        if is_plain {
            return Some(cost);
        }
        let properties = grid.properties(cell);
        let factor = if problem.is_timed {
            properties.costs[properties.slope(direction)]
        } else {
            FACTOR_ONE
        };
        let barred = properties.barred | grid.restrictions(cell, occupants.column);
        (barred & direction.bit() == 0).then(|| cost * factor / FACTOR_ONE)
    };
    // The distance of a cell by way of the one in a direction, which is at `there`.
    let backup = |layer: &[u32], cell: Cell, direction: Direction, there: u32| {
        if !problem.is_any_angle {
            let length = if direction.is_diagonal() { problem.diagonal_cost } else { STRAIGHT };
            return Some(there.saturating_add(cost_of(cell, direction, length)?));
        }
        let cost = cost_of(cell, direction, STRAIGHT)?.min(DEAREST);
        if direction.is_diagonal() {
            return Some(there.saturating_add(diagonal_of(cost)));
        }
        // Between a step uphill and one on the level there is no one cost.
        let is_open = |side: &Direction| {
            grid.at(cell).allows(*side)
                && (is_plain
                    || cost_of(cell, *side, STRAIGHT).is_some_and(|it| it.min(DEAREST) == cost))
        };
        let beside = direction
            .flanks()
            .filter(is_open)
            .map(|side| layer[grid.neighbor(cell, side).index()])
            .min();
        Some(eikonal(cost, there, beside.unwrap_or(UNREACHABLE)))
    };

    // The front, in bands. No backup adds less than a band's width, so a band's distances are final.
    let cheapest =
        grid.property_table.list.iter().map(|it| it.costs.min_element()).fold(FACTOR_ONE, u32::min);
    let band_bits = ((STRAIGHT << fine_bits) * cheapest / FACTOR_ONE * 2 / 3).ilog2();
    let mut bands: BTreeMap<u32, Vec<(u32, Cell)>> = BTreeMap::new();
    layer.fill(UNREACHABLE);
    for cell in grid.cells().filter(|&cell| problem.goals.holds(goal, cell) && is_open(cell)) {
        layer[cell.index()] = 0;
        bands.entry(0).or_default().push((0, cell));
    }
    while let Some((_, band)) = bands.pop_first() {
        for (distance, cell) in band {
            if distance > layer[cell.index()] {
                continue;
            }
            for (direction, next) in grid.joints(cell) {
                if layer[next.index()] <= distance || !is_open(next) {
                    continue;
                }
                let toll = if grid.at(next).is_exit() { problem.toll << fine_bits } else { 0 };
                let offer = backup(layer, next, direction.opposite(), distance)
                    .map_or(UNREACHABLE, |it| it.saturating_add(toll));
                if offer < layer[next.index()] {
                    layer[next.index()] = offer;
                    bands.entry(offer >> band_bits).or_default().push((offer, next));
                }
            }
        }
    }
}

/// √2 times a cost, rounded down.
fn diagonal_of(cost: u32) -> u32 {
    square_root(2 * u64::from(cost).pow(2))
}

/// The least distance by way of any point between a straight neighbor, at `ahead`, and the diagonal
/// one beside it. It is the exact least, rounded down, so it never falls when either of them rises.
fn eikonal(cost: u32, ahead: u32, beside: u32) -> u32 {
    let (drop, cost) = (u64::from(ahead.saturating_sub(beside).min(cost)), u64::from(cost));
    if 2 * drop * drop >= cost * cost {
        return beside.saturating_add(diagonal_of(cost as u32));
    }
    ahead.saturating_add(square_root(cost * cost - drop * drop))
}

/// Rounded down. Doubles give that exactly for squares of up to 52 bits.
fn square_root(square: u64) -> u32 {
    (square as f64).sqrt() as u32
}
