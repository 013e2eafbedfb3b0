//! Asks for the memory that the turns to come will need: first the person, and then, once they are
//! at hand, their cells. No result depends on this, and the kernels have no twin of it.

use prefetch_index::prefetch_index as prefetch;

use super::threads::Share;
use super::{Map, Person, State, Turn};
use crate::model::time::Time;

/// How many turns ahead cells are asked for. Commit is quicker, so it looks twice as far.
const LEAD: usize = 8;

#[inline(always)]
pub fn for_decide(map: &Map, state: &State, alarms: &Share<Time>, turns: &[Turn]) {
    if let Some(turn) = turns.get(2 * LEAD) {
        whole(&state.people, turn.id as usize);
    }
    if let Some(turn) = turns.get(LEAD).filter(|turn| !turn.is_event()) {
        let Person { cell, layer, .. } = state.people[turn.id as usize];
        let (cell, width) = (cell.index(), map.rules.width as usize);
        prefetch(&map.grid.terrain, cell);
        alarms.prefetch(turn.id);
        for row in [cell - width, cell, cell + width] {
            for end in [row - 1, row + 1] {
                prefetch(&state.slots, end);
                prefetch(map.paths, layer as usize * map.grid.len() + end);
            }
        }
    }
}

#[inline(always)]
pub fn for_commit(map: &Map, state: &State, people: &Share<Person>, turns: &[Turn]) {
    if let Some(turn) = turns.get(4 * LEAD) {
        people.prefetch(turn.id);
    }
    if let Some(turn) = turns.get(2 * LEAD).filter(|turn| !turn.is_event()) {
        let destination = map.grid.destination(turn.origin, turn.direction).index();
        for cell in [turn.origin.index(), destination] {
            prefetch(&state.slots, cell);
            prefetch(&map.grid.terrain, cell);
        }
        prefetch(map.paths, people[turn.id].layer as usize * map.grid.len() + destination);
    }
}

/// An item that may lie across two lines of the cache.
#[inline(always)]
pub fn whole<T>(items: &[T], index: usize) {
    prefetch(items, index);
    prefetch(items, index + 1);
}
