//! Twins of the kernels `count_zones`, `note_waits` and `weigh` in `shaders/fields/`.

use std::num::NonZero;

use super::{BLOCK_WAIT_SHIFT, FULL_UPTAKE, LONGEST_WAIT, QUEUE_SCALE, Queues, Weighing, Zones};
use crate::model::agents::{Roster, State, Status};
use crate::model::fields::blocks::Blocks;
use crate::model::fields::troughs::{HAZARDS, NAT, depth_of, trough_at};
use crate::model::fields::{COST_ONE, Fields, SLOWEST};
use crate::model::grid::{Cell, Grid};
use crate::model::rules::Rules;

/// How many people are in each zone.
pub fn count_zones(zones: &Zones, occupancy: &[u32]) -> Vec<u32> {
    let starts = std::iter::once(&0).chain(&zones.ends);
    let occupied = |cell: &Cell| occupancy[cell.index() / 32] >> (cell.0 % 32) & 1;
    let count =
        |(&start, &end)| zones.cells[start as usize..end as usize].iter().map(occupied).sum();
    starts.zip(&zones.ends).map(count).collect()
}

fn coarseness(blocks: Option<&Blocks>) -> u32 {
    blocks.map_or(0, |_| BLOCK_WAIT_SHIFT)
}

/// Everyone who is held up by others notes for how long: in their block or, without any, in their cell.
pub fn note_waits(
    rules: &Rules,
    blocks: Option<&Blocks>,
    state: &State,
    roster: &Roster,
    waits: &mut [u32],
) {
    for person in roster.ids().map(|id| &state.people[id]) {
        if person.status == Status::WALKING && person.layer < rules.goals {
            waits[blocks.map_or(person.cell.index(), |it| it.index_of(person.cell))] +=
                person.waited(state.clock.now).0.min(LONGEST_WAIT) >> coarseness(blocks);
        }
    }
}

/// Sets each cell's slowness from the troughs, the queues and the smoke. Returns whether any has changed.
pub fn weigh(
    grid: &Grid,
    blocks: Option<&Blocks>,
    weighing: &Weighing,
    queues: &mut Queues,
    Fields { troughs, air, slowness, .. }: &mut Fields,
) -> bool {
    let (has_waits, mut has_changed) = (queues.waits.iter().any(|&wait| wait > 0), false);
    for cell in grid.cells().filter(|&cell| grid.at(cell).is_walkable()) {
        if let Some(surveys) = NonZero::new(weighing.surveys) {
            let wait =
                if has_waits { mean_wait(grid, blocks, &queues.waits, cell) / surveys } else { 0 };
            let found =
                (wait * COST_ONE * QUEUE_SCALE / weighing.free_step.0).min(SLOWEST * QUEUE_SCALE);
            let queue = &mut queues.queues[cell.index()];
            *queue =
                (*queue * (FULL_UPTAKE - weighing.uptake) + found * weighing.uptake) / FULL_UPTAKE;
        }
        let queue = queues.queues.get(cell.index()).map_or(0, |queue| queue / QUEUE_SCALE);
        let queue = if grid.properties(cell).in_stairwell == 0 { queue } else { 0 };
        let trough = trough_at(troughs, cell, HAZARDS);
        let danger = depth_of(trough) * weighing.hazard_weight / NAT;
        let now = (queue + danger + air.at(cell).slowness).min(SLOWEST)
            | (trough & weighing.hazard_flags);
        has_changed |= std::mem::replace(&mut slowness[cell.index()], now) != now;
    }
    queues.waits.fill(0);
    has_changed
}

/// Over the blocks around a cell or, without any, over the cells within a step. So no queue reaches
/// through a wall. Blocks are wider than a corridor's lanes, or everyone would head for the quickest lane.
fn mean_wait(grid: &Grid, blocks: Option<&Blocks>, waits: &[u32], cell: Cell) -> u32 {
    let (total, cells) = match blocks {
        Some(blocks) => blocks
            .around(blocks.index_of(cell))
            .fold((0, 0), |(total, cells), (_, it)| (total + waits[it], cells + blocks.floors[it])),
        None => grid.steps(cell).fold((waits[cell.index()], 1), |(total, cells), (_, it)| {
            (total + waits[it.index()], cells + 1)
        }),
    };
    (total / cells.max(1)) << coarseness(blocks)
}
