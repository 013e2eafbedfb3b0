//! Reads what a batch of turns is about to need, to no effect.
//!
//! Each turn would wait for memory by itself, while here the reads overlap. No result depends on
//! this, and the kernels have no twin of it.

use std::hint::black_box;

use super::{Map, State, Turn};
use crate::model::grid::Cell;

/// How many turns to read ahead for.
pub const BATCH: usize = 64;

/// The rows of cells around each person.
pub fn surroundings(map: &Map, state: &State, turns: &[Turn]) {
    for person in
        turns.iter().filter(|turn| !turn.is_event()).map(|turn| &state.people[turn.id as usize])
    {
        let rows =
            [person.cell.0 - map.rules.width, person.cell.0, person.cell.0 + map.rules.width];
        let around = rows
            .map(|cell| (state.slots[cell as usize].state, map.distance(person.layer, Cell(cell))));
        black_box((map.grid.at(person.cell), around));
    }
}

/// The slots at both ends of each move.
pub fn slots(map: &Map, state: &State, turns: &[Turn]) {
    for turn in turns.iter().filter(|turn| turn.moves()) {
        black_box(
            [turn.origin, map.grid.destination(turn.origin, turn.direction)]
                .map(|cell| state.slots[cell.index()].claim),
        );
    }
}

/// The person who makes each move, and what is known of the cell that it leads to.
pub fn destinations(map: &Map, state: &State, turns: &[Turn]) {
    for turn in turns.iter().filter(|turn| turn.moves()) {
        let cell = map.grid.destination(turn.origin, turn.direction);
        black_box((map.grid.at(cell), map.distance(state.people[turn.id as usize].layer, cell)));
    }
}
