//! Twins of the kernels `count_zones`, `note_waits` and `weigh` in `shaders/fields/`.

use std::num::NonZero;

use rayon::prelude::*;

use super::{BLOCK_WAIT_SHIFT, FULL_UPTAKE, LONGEST_WAIT, QUEUE_SCALE, Queues, Weighing, Zones};
use crate::model::agents::{Roster, State, Status};
use crate::model::fields::blocks::Blocks;
use crate::model::fields::troughs::{HAZARDS, NAT, depth_of, trough_at};
use crate::model::fields::{COST_ONE, Fields, SLOWEST};
use crate::model::grid::{Cell, Grid};
use crate::model::rules::Rules;

/// Fewer cells or blocks than this are not worth handing to another thread.
const PER_TASK: usize = 1 << 15;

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

/// Sets each cell's slowness from the troughs, the queues and the smoke. Returns those that have changed.
pub fn weigh(
    grid: &Grid,
    blocks: Option<&Blocks>,
    weighing: &Weighing,
    Queues { waits, queues }: &mut Queues,
    Fields { troughs, air, slowness, .. }: &mut Fields,
) -> Vec<Cell> {
    let surveys = NonZero::new(weighing.surveys);
    let found_for = |wait: u32| {
        let wait = surveys.map_or(0, |it| wait / it);
        (wait * COST_ONE * QUEUE_SCALE / weighing.free_step.0).min(SLOWEST * QUEUE_SCALE)
    };
    // All cells of a block find the same.
    let in_blocks: Option<Vec<u32>> = blocks.filter(|_| surveys.is_some()).map(|blocks| {
        let found_in = |block| found_for(mean_wait_around(blocks, waits, block));
        (0..blocks.floors.len()).into_par_iter().with_min_len(PER_TASK).map(found_in).collect()
    });
    let found_at = |cell| match blocks.zip(in_blocks.as_ref()) {
        Some((blocks, found)) => found[blocks.index_of(cell)],
        None => found_for(mean_wait_at(grid, waits, cell)),
    };

    let mut parts = queues.chunks_mut(PER_TASK);
    let tasks = (0..).step_by(PER_TASK).zip(slowness.chunks_mut(PER_TASK));
    let tasks = Vec::from_iter(tasks.map(|it| (it, parts.next().unwrap_or_default())));
    let weigh_part = |((first, slowness), queues): ((u32, &mut [u32]), &mut [u32])| {
        let mut changed = Vec::new();
        for (nth, slowness) in slowness.iter_mut().enumerate() {
            let cell = Cell(first + nth as u32);
            if !grid.at(cell).is_walkable() {
                continue;
            }
            if surveys.is_some() {
                let kept = queues[nth] * (FULL_UPTAKE - weighing.uptake);
                queues[nth] = (kept + found_at(cell) * weighing.uptake) / FULL_UPTAKE;
            }
            let queue = queues.get(nth).map_or(0, |queue| queue / QUEUE_SCALE);
            let queue =
                if queue == 0 || grid.properties(cell).in_stairwell != 0 { 0 } else { queue };
            let trough = trough_at(troughs, cell, HAZARDS);
            let danger = depth_of(trough) * weighing.hazard_weight / NAT;
            let now = (queue + danger + air.at(cell).slowness).min(SLOWEST)
                | (trough & weighing.hazard_flags);
            if std::mem::replace(slowness, now) != now {
                changed.push(cell);
            }
        }
        changed
    };
    let changed = tasks.into_par_iter().map(weigh_part).collect::<Vec<_>>().concat();
    waits.fill(0);
    changed
}

/// Over a block and those that it is joined to, so no queue reaches through a wall. Blocks are wider
/// than a corridor's lanes, or everyone would head for the quickest lane.
fn mean_wait_around(blocks: &Blocks, waits: &[u32], block: usize) -> u32 {
    let (total, cells) = (blocks.around(block))
        .fold((0, 0), |(total, cells), (_, it)| (total + waits[it], cells + blocks.floors[it]));
    (total / cells.max(1)) << BLOCK_WAIT_SHIFT
}

/// Where there are no blocks: over the cells within a step.
fn mean_wait_at(grid: &Grid, waits: &[u32], cell: Cell) -> u32 {
    let (total, cells) = (grid.steps(cell))
        .fold((waits[cell.index()], 1), |(total, cells), (_, it)| {
            (total + waits[it.index()], cells + 1)
        });
    total / cells
}
