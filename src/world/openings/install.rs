//! Puts flow limits on the moves through openings, and lets the cells before them deliver more than that.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::wall_cells::time_gap;
use super::{Kind, Opening};
use crate::model::grid::{Cell, FlowLimit, Grid};
use crate::model::time::Time;
use crate::scenario::spec::{LANE_DELAY, Quantity, Spec};
use crate::world::site::moves::Flight;
use crate::world::site::raster::within_reach;

/// How many times its limit the cells can deliver: around an opening, and on a stair with its turns.
const MARGINS: [f64; 2] = [1.5, 2.5];
/// How many steps around it that holds for, and twice as many if it is wider than so many meters: a
/// doorway, and the end of a corridor.
const REACH: usize = 3;
const WIDE: [f64; 2] = [5.05, 1.85];
/// How much idle time the limit of an opening saves up.
const SLACK: Time = Time(6000);

/// Shortens the time gaps around each opening, and on each stair, as far as its limit needs.
pub fn boost(spec: &Spec, openings: &[Opening], flights: &[Flight], grid: &mut Grid) {
    let cell_size = spec.model.cell_size;
    let gaps_for = |opening: &Opening| {
        let (limits, mut cells) = (opening.greatest_limits()?, opening.approach.clone());
        let (mut speeds, mut margin) = ([Quantity::USUAL_SPEED; 2], MARGINS[0]);
        let is_corridor = opening.passage.as_ref().is_some_and(|it| it.is_corridor);
        let is_wide = opening.width > WIDE[usize::from(is_corridor)];
        cells = within_reach(grid, cells, REACH * if is_wide { 2 } else { 1 });
        if let Kind::StairFoot(index) | Kind::StairHead(index) = opening.kind {
            let stair = &spec.stairs[index];
            speeds = stair.speeds.map(|it| stair.drive.map_or(it, |drive| it.min(drive.speed)));
            cells.extend(flights[index].cells.iter().chain(&flights[index].landing));
            margin = MARGINS[1];
        }
        // At worst the grid takes a cell's diagonal off the width. A slow step holds up the next person.
        let lanes = (opening.width / cell_size - std::f64::consts::SQRT_2).max(1.0);
        let delay = |speed: f64| LANE_DELAY + cell_size / speed - cell_size / Quantity::USUAL_SPEED;
        let [one, other] = [0, 1].map(|side| lanes / (margin * limits[side]) - delay(speeds[side]));
        // At a door everyone looks as often, or those at its sides would never get a turn. Rows of seats are too many for that.
        let is_row = is_corridor && opening.width < 2.0 * cell_size;
        let gap = time_gap(one.min(other));
        Some((cells, gap, if is_row { Time::NEVER } else { gap }))
    };
    for (cells, gap, rest) in openings.par_iter().filter_map(gaps_for).collect::<Vec<_>>() {
        for cell in cells {
            if gap < grid.properties(cell).time_gap || rest < grid.properties(cell).rest {
                grid.edit(cell, |it| {
                    (it.time_gap, it.rest) = (it.time_gap.min(gap), it.rest.min(rest))
                });
            }
        }
    }
}

/// Each opening's flow limit at each of its cells. Their lanes follow from the tick.
pub fn flow_limits(openings: &[Opening], tick: Time, grid: &mut Grid) -> Vec<(Cell, FlowLimit)> {
    let mut all = Vec::new();
    for (tally, opening) in (0..).zip(openings) {
        let lanes = opening
            .greatest_limits()
            .map_or(0, |[one, other]| (one.max(other) * tick.seconds()).ceil() as u32);
        let (first_slot, slack) =
            (grid.new_lanes(lanes), if opening.is_capped { Time::ZERO } else { SLACK });
        all.extend(opening.moves.iter().map(|&(cell, direction, is_first)| {
            let interval_at =
                |flows: [f64; 2]| Time::at_least(f64::from(lanes) / flows[usize::from(!is_first)]);
            let (across, interval) =
                (direction.bit(), opening.limits.map_or(Time::ZERO, interval_at));
            let (changes_at, later_interval) =
                opening.later.map(|it| (it.0, interval_at(it.1))).unwrap_or_default();
            let side = if is_first { 1 } else { -1 };
            (
                cell,
                FlowLimit {
                    across,
                    first_slot,
                    lanes,
                    interval,
                    later_interval,
                    changes_at,
                    slack,
                    tally,
                    change: 1,
                    side,
                    next: 0,
                },
            )
        }));
    }
    all
}

/// Gives each cell its list of limits. Cells with the same ones share a list.
pub fn install(mut limits: Vec<(Cell, FlowLimit)>, grid: &mut Grid) {
    let key = |(cell, limit): &(Cell, FlowLimit)| (*cell, limit.tally, limit.change, limit.side);
    limits.par_sort_by_key(key);
    let mut known = FxHashMap::default();
    for of_cell in limits.chunk_by(|a, b| a.0 == b.0) {
        let (table, mut next) = (&mut Arc::make_mut(&mut grid.property_table).limits, 0);
        for alike in of_cell.chunk_by(|a, b| key(a) == key(b)) {
            let limit = FlowLimit {
                across: alike.iter().fold(0, |all, it| all | it.1.across),
                next,
                ..alike[0].1
            };
            next = *known.entry(limit).or_insert_with(|| {
                table.push(limit);
                table.len() as u32 - 1
            });
        }
        grid.edit(of_cell[0].0, |it| it.first_limit = next);
    }
}
