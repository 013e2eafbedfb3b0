//! Twins of the kernels `count_zones`, `note_waits` and `weigh` in `shaders/fields/`.

use super::{FULL_UPTAKE, LONGEST_WAIT, QUEUE_SCALE, Queues, Weighing, Zones};
use crate::model::agents::{State, Status};
use crate::model::fields::troughs::{HAZARDS, NAT, depth_of, trough_at};
use crate::model::fields::{COST_ONE, SLOWEST};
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

/// Everyone who is held up by others notes in their cell for how long.
pub fn note_waits(rules: &Rules, state: &State, waits: &mut [u32]) {
    for person in &state.people {
        if person.status == Status::WALKING && person.layer < rules.goals {
            waits[person.cell.index()] += person.waited(state.clock.now).0.min(LONGEST_WAIT);
        }
    }
}

/// Sets each cell's slowness from the troughs and the queues.
pub fn weigh(
    grid: &Grid,
    weighing: &Weighing,
    troughs: &[u32],
    queues: &mut Queues,
    slowness: &mut [u32],
) {
    for cell in grid.cells().filter(|&cell| grid.at(cell).is_walkable()) {
        if weighing.surveys > 0 {
            // The mean over the cells within a step, so that no queue reaches through a wall.
            let near = || grid.steps(cell).map(|(_, next)| next).chain([cell]);
            let wait = near().map(|cell| queues.waits[cell.index()]).sum::<u32>()
                / (near().count() as u32 * weighing.surveys);
            let found =
                (wait * COST_ONE * QUEUE_SCALE / weighing.free_step.0).min(SLOWEST * QUEUE_SCALE);
            let queue = &mut queues.queues[cell.index()];
            *queue =
                (*queue * (FULL_UPTAKE - weighing.uptake) + found * weighing.uptake) / FULL_UPTAKE;
        }
        let queue = queues.queues.get(cell.index()).map_or(0, |queue| queue / QUEUE_SCALE);
        let trough = trough_at(troughs, cell, HAZARDS);
        let danger = depth_of(trough) * weighing.hazard_weight / NAT;
        slowness[cell.index()] = (queue + danger).min(SLOWEST) | (trough & weighing.hazard_flags);
    }
    queues.waits.fill(0);
}
