//! Those who won their claims move. Twin of `layered/commit.wgsl`.

use super::chance::priority;
use super::{Map, NOBODY, OCCUPIED, State, Turn, flip};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::time::Time;

/// Afterwards, the turns that still have a direction are the moves that were made.
pub fn commit(map: Map, state: &mut State, turns: &mut [Turn]) {
    for turn in turns {
        state.people[turn.id as usize].wandering = turn.wandering;
        if !turn.moves() {
            continue;
        }
        let priority = priority(map.rules, state.clock.now, turn.id);
        let destination = map.grid.neighbor(turn.origin, turn.direction);
        let won =
            take_claim(state, turn.origin, priority) & take_claim(state, destination, priority);
        if !won {
            turn.direction = Direction::STAY;
        } else if turn.partner == NOBODY {
            take_step(map, state, turn, destination);
        } else {
            let set_out = state.clock.now + map.rules.swap_time;
            arrive(map, state, turn.id, destination, turn.direction, set_out);
            arrive(map, state, turn.partner, turn.origin, turn.direction, set_out);
        }
    }
}

/// Whether `priority` won the cell. The winner clears the claim for the next tick.
fn take_claim(state: &mut State, cell: Cell, priority: u32) -> bool {
    let claim = &mut state.slots[cell.index()].claim;
    let won = *claim == priority;
    if won {
        *claim = 0;
    }
    won
}

fn take_step(map: Map, state: &mut State, turn: &Turn, destination: Cell) {
    let (now, rules, id) = (state.clock.now, map.rules, turn.id as usize);
    state.slots[turn.origin.index()].state = (now + rules.time_gap).0;
    flip(&mut state.occupancy, turn.origin);

    // Someone who did not have to wait keeps the remainder, and so their exact speed.
    let was_due = state.people[id].due;
    let set_out = if was_due + rules.tick > now { was_due } else { now };
    let due = arrive(map, state, turn.id, destination, turn.direction, set_out);
    if state.people[id].progressed_at == due {
        state.people[id].wandering = 0;
    }

    let exit = map.grid.at(destination).exit();
    if exit == 0 {
        flip(&mut state.occupancy, destination);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        state.slots[destination.index()].state = (due + rules.time_gap).0;
        state.people[id].exit = exit;
        state.alarms[id] = Time::NEVER;
        state.walking -= 1;
    }
}

/// Puts a person into the next cell, on a step that began at `set_out`. Returns when it ends.
fn arrive(
    map: Map,
    state: &mut State,
    id: u32,
    cell: Cell,
    direction: Direction,
    set_out: Time,
) -> Time {
    let person = &mut state.people[id as usize];
    let due = set_out + Time((person.pace.0 * direction.length()).div_ceil(STRAIGHT));
    (person.cell, person.stepped_at, person.due) = (cell, state.clock.now, due);
    let distance = map.distance(person.layer, cell);
    if distance < person.closest {
        (person.closest, person.progressed_at) = (distance, due);
    }
    state.alarms[id as usize] = due;
    state.slots[cell.index()].state = OCCUPIED + id;
    due
}
