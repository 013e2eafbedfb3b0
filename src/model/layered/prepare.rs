//! Before anyone decides: who comes in, who is struck down, and whose goal changes. Twin of
//! `layered/prepare.wgsl`.

use super::chance::{hash, priority, roll};
use super::journeys::{can_enter_at, route};
use super::{ARRIVING, ENTER, FALL, FOR_CHOICE, Map, PASS, PROBES, State, TOP_PRIORITY, Turn};
use crate::model::grid::{Cell, Direction};
use crate::model::temperament::Mood;
use crate::model::time::Time;
use crate::model::troughs::CORE;

pub fn prepare(map: &Map, state: &mut State, turns: &mut [Turn]) {
    for turn in turns {
        let person = &state.people[turn.id as usize];
        if person.fate == ARRIVING {
            turn.direction = Direction(PASS);
            if let Some(cell) = way_in(map, state, turn.id) {
                (turn.origin, turn.direction) = (cell, Direction(ENTER));
                state.claim(
                    cell.index(),
                    priority(map.rules, state.clock.now, turn.id, Mood::default()),
                );
            }
        } else if map.is_deadly(person.cell) {
            (turn.origin, turn.direction) = (person.cell, Direction(FALL));
            state.claim(turn.origin.index(), TOP_PRIORITY);
        } else if !person.has_own_goals() {
            turn.origin = update_goal(map, state, turn.id);
        }
    }
}

/// A free cell of a person's source, if it is their turn and they find one.
fn way_in(map: &Map, state: &State, id: u32) -> Option<Cell> {
    let source = &map.journeys.sources[state.people[id as usize].cell.index()];
    if id >= source.first_id + source.queues
        && state.people[(id - source.queues) as usize].fate == ARRIVING
    {
        return None;
    }
    let (cells, dice) =
        (map.journeys.cells_of(source), roll(map.rules, state.clock.now, id, FOR_CHOICE));
    (0..PROBES).map(|probe| cells[(hash(dice ^ probe) % source.cells) as usize]).find(|&cell| {
        state.opens_at(cell.index()) <= state.clock.now && can_enter_at(map, source, cell, CORE)
    })
}

/// Returns the spot of the leg that the person is then on.
fn update_goal(map: &Map, state: &mut State, id: u32) -> Cell {
    let (person, now) = (&mut state.people[id as usize], state.clock.now);
    let has_dwelt = person.is_dwelling() && now >= person.progressed_at;
    let (index, layer) = route(map, person.leg + u32::from(has_dwelt), person.cell);
    let (leg, distance) = (map.journeys.legs[index as usize], map.distance(layer, person.cell));
    if (index, layer) != (person.leg, person.layer) || (distance == 0 && !person.is_dwelling()) {
        let dwell = if distance == 0 { leg.dwell } else { Time::ZERO };
        (person.leg, person.layer, person.closest, person.progressed_at) =
            (index, layer, distance, now + dwell);
    }
    leg.spot
}
