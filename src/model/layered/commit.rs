//! Those who won their claims move. Twin of `layered/commit.wgsl`.

use super::chance::priority;
use super::gates::{duration_of, lane_of, pass_gate, start_of, time_gap_of};
use super::prefetch;
use super::state::first_step;
use super::{
    CASUALTY, CONTESTED, ENTER, FALL, INSIDE, Map, NOBODY, OCCUPIED, Person, State, TOP_PRIORITY,
    Turn,
};
use crate::model::features::TEMPERAMENT;
use crate::model::grid::{Cell, Direction};
use crate::model::temperament::{Mood, WANDERING};
use crate::model::time::Time;

pub fn commit(map: &Map, state: &mut State, turns: &mut [Turn]) {
    for turns in turns.chunks_mut(prefetch::BATCH) {
        prefetch::slots(map, state, turns);
        prefetch::destinations(map, state, turns);
        turns.iter_mut().for_each(|turn| carry_out(map, state, turn));
    }
}

/// Afterwards, a turn that did not come about has the direction [`Direction::STAY`].
fn carry_out(map: &Map, state: &mut State, turn: &mut Turn) {
    let mut happened = true;
    if !turn.is_event() {
        state.people[turn.id as usize].mood = turn.mood;
        happened = !turn.moves() || make_move(map, state, turn);
    } else if turn.direction.0 == FALL {
        fall(state, turn.id, turn.origin);
    } else if turn.direction.0 == ENTER {
        happened = enter(map, state, turn.id, turn.origin);
    }
    if !happened {
        turn.direction = Direction::STAY;
    }
}

/// Returns false if one of its claims went to someone else.
fn make_move(map: &Map, state: &mut State, turn: &Turn) -> bool {
    let priority = priority(map.rules, state.clock.now, turn.id, turn.mood);
    let destination = map.grid.destination(turn.origin, turn.direction);
    let lane = lane_of(map, turn, destination, priority);
    let has_lane = lane.is_none_or(|lane| state.take_claim(lane.first_slot as usize, priority));
    let has_origin = !state.may_swap(map.rules) || state.take_claim(turn.origin.index(), priority);
    if !(state.take_claim(destination.index(), priority) && has_origin && has_lane) {
        settle_contest(map, state, destination);
        return false;
    }
    if let Some(lane) = lane {
        pass_gate(map, state, lane, turn);
    }
    if turn.partner == NOBODY {
        take_step(map, state, turn, destination);
    } else {
        let set_out = state.clock.now + map.rules.swap_time;
        arrive(map, state, turn.id, destination, turn.direction, set_out);
        arrive(map, state, turn.partner, turn.origin, turn.direction.opposite(), set_out);
    }
    true
}

/// Returns false if the cell went to someone else.
fn enter(map: &Map, state: &mut State, id: u32, cell: Cell) -> bool {
    let now = state.clock.now;
    if !state.take_claim(cell.index(), priority(map.rules, now, id, Mood::default())) {
        return false;
    }
    let person = &mut state.people[id as usize];
    let due = now + first_step(person.pace);
    *person = Person { fate: INSIDE, cell, stepped_at: now, due, progressed_at: due, ..*person };
    state.alarms[id as usize] = due;
    state.slots[cell.index()].state = OCCUPIED + id;
    state.flip(cell);
    true
}

/// Others can step over a casualty, so the cell is free again.
fn fall(state: &mut State, id: u32, cell: Cell) {
    state.take_claim(cell.index(), TOP_PRIORITY);
    let person = &mut state.people[id as usize];
    (person.fate, person.stepped_at) = (CASUALTY, state.clock.now);
    state.alarms[id as usize] = Time::NEVER;
    state.slots[cell.index()].state = state.clock.now.0;
    state.flip(cell);
    state.walking -= 1;
}

/// A cell that people have pushed for stays closed while they sort themselves out.
fn settle_contest(map: &Map, state: &mut State, cell: Cell) {
    if map.rules.uses(TEMPERAMENT) && state.take_claim(cell.index(), CONTESTED) {
        state.slots[cell.index()].state = (state.clock.now + map.rules.tussle_time).0;
    }
}

fn take_step(map: &Map, state: &mut State, turn: &Turn, destination: Cell) {
    let (now, id) = (state.clock.now, turn.id as usize);
    state.slots[turn.origin.index()].state = (now + time_gap_of(map, turn.origin)).0;
    state.flip(turn.origin);

    let set_out = start_of(map, state, state.people[id].due, Time::ZERO);
    let (due, is_progress) = arrive(map, state, turn.id, destination, turn.direction, set_out);
    if is_progress {
        state.people[id].mood = turn.mood.only(!WANDERING);
    }

    let exit = map.grid.exit(destination);
    if exit == 0 {
        state.flip(destination);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        state.slots[destination.index()].state = (due + time_gap_of(map, destination)).0;
        state.people[id].fate = exit;
        state.alarms[id] = Time::NEVER;
        state.walking -= 1;
    }
}

/// Puts a person into the next cell, on a step that began at `set_out`. Returns when it ends, and
/// whether it is progress.
fn arrive(
    map: &Map,
    state: &mut State,
    id: u32,
    cell: Cell,
    direction: Direction,
    set_out: Time,
) -> (Time, bool) {
    let person = &mut state.people[id as usize];
    let due = set_out + duration_of(map, person.pace, person.cell, direction);
    (person.cell, person.stepped_at, person.due) = (cell, state.clock.now, due);
    let distance = map.distance(person.layer, cell);
    let is_progress = distance < person.closest;
    if is_progress {
        // A distance of 0 would mean that they dwell already.
        (person.closest, person.progressed_at) = (distance.max(1), due);
    }
    state.alarms[id as usize] = due;
    state.slots[cell.index()].state = OCCUPIED + id;
    (due, is_progress)
}
