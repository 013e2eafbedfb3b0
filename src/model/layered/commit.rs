//! Those who won their claims move. Twin of `layered/commit.wgsl`.

use super::chance::priority;
use super::{Map, NEVER, NOBODY, OCCUPIED, State, Wish, flip};
use crate::model::grid::{Cell, Direction, STRAIGHT};
use crate::model::time::Time;

/// Carries out `wishes`, which are in order of id.
pub fn commit(map: Map, state: &mut State, wishes: &[(u32, Wish)]) {
    let steps_away = |id: u32| {
        let found = wishes.binary_search_by_key(&id, |(id, _)| *id);
        found.is_ok_and(|index| wishes[index].1.partner == NOBODY)
    };
    for &(id, wish) in wishes {
        let priority = priority(map.rules, state.clock.now, id);
        let destination = map.grid.neighbor(wish.origin, wish.direction);
        let won = take_claim(state, destination, priority);
        if wish.partner == NOBODY {
            if won {
                step(map, state, id, wish, destination);
            }
        } else if take_claim(state, wish.origin, priority) && won && !steps_away(wish.partner) {
            let earliest = state.clock.now + map.rules.swap_time;
            arrive(map, state, id, wish.direction, earliest);
            arrive(map, state, wish.partner, wish.direction.opposite(), earliest);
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

fn step(map: Map, state: &mut State, id: u32, wish: Wish, destination: Cell) {
    let (now, rules) = (state.clock.now, map.rules);
    state.slots[wish.origin.index()].state = (now + rules.time_gap).0;
    flip(&mut state.occupancy, wish.origin);

    // Someone who did not have to wait keeps the remainder, and so their exact speed.
    let person = &mut state.people[id as usize];
    let set_out = if person.due + rules.tick > now { person.due } else { now };
    person.wandering = wish.wandering;
    arrive(map, state, id, wish.direction, set_out);

    let person = &mut state.people[id as usize];
    person.exit = map.grid.at(destination).exit();
    if person.is_inside() {
        flip(&mut state.occupancy, destination);
    } else {
        // The cell stays closed as if they walked on through it, or an exit would outflow a door.
        state.slots[destination.index()].state = (person.due + rules.time_gap).0;
        person.due = Time(NEVER);
        state.walking -= 1;
    }
}

/// Puts a person into the next cell, on a step that began at `set_out`.
fn arrive(map: Map, state: &mut State, id: u32, direction: Direction, set_out: Time) {
    let person = &mut state.people[id as usize];
    person.previous = person.cell;
    person.cell = map.grid.neighbor(person.cell, direction);
    person.stepped_at = state.clock.now;
    person.due = set_out + Time((person.pace.0 * direction.length()).div_ceil(STRAIGHT));
    let distance = map.distance(person.layer, person.cell);
    if distance < person.closest {
        (person.closest, person.progressed_at, person.wandering) = (distance, person.due, 0);
    }
    state.slots[person.cell.index()].state = OCCUPIED + id;
}
