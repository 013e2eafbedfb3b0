//! Asks for the memory that the turns to come will need: first the person, and then, once they are
//! at hand, their cells. No result depends on this, and the kernels have no twin of it.

use prefetch_index::prefetch_index as prefetch;

use super::Environment;
use super::threads::{Share, prefetch_start};
use crate::model::agents::{Person, State, Turn};
use crate::model::fields::blocks::Blocks;
use crate::model::grid::{Cell, Grid};
use crate::model::rules::FLOW_LIMITS;

/// How many turns ahead cells are asked for. Commit is quicker, so it looks twice as far.
const LEAD: usize = 8;

#[inline(always)]
pub fn for_decide(env: &Environment, state: &State, turns: &[Turn]) {
    if let Some(turn) = turns.get(2 * LEAD) {
        prefetch(&state.people, turn.id as usize);
    }
    if let Some(turn) = turns.get(LEAD).filter(|turn| !turn.is_event()) {
        let Person { cell, layer, .. } = state.people[turn.id as usize];
        let (cell, width) = (cell.index(), env.rules.width as usize);
        prefetch(&env.grid.terrain, cell);
        for row in [cell - width, cell, cell + width] {
            for end in [row - 1, row + 1] {
                prefetch(&state.slots, end);
                prefetch(env.paths, layer as usize * env.grid.len() + end);
            }
        }
    }
    if let Some(turn) = turns.get(LEAD / 2).filter(|_| env.rules.uses(FLOW_LIMITS)) {
        prefetch_start(
            &env.grid.property_table.list,
            env.grid.property_index(state.people[turn.id as usize].cell),
        );
    }
}

#[inline(always)]
pub fn for_commit(env: &Environment, state: &State, people: &Share<Person>, turns: &[Turn]) {
    if let Some(turn) = turns.get(4 * LEAD) {
        people.prefetch(turn.id);
    }
    if let Some(turn) = turns.get(2 * LEAD).filter(|turn| !turn.is_event()) {
        let destination = env.grid.destination(turn.origin, turn.direction).index();
        for cell in [turn.origin.index(), destination] {
            prefetch(&state.slots, cell);
            prefetch(&env.grid.terrain, cell);
        }
        prefetch(env.paths, people[turn.id].layer as usize * env.grid.len() + destination);
    }
    if env.rules.uses(FLOW_LIMITS) {
        for_limits(env.grid, turns);
    }
}

/// From a move's cell to its properties, and from those to its first flow limit.
#[inline(always)]
pub fn for_limits(grid: &Grid, turns: &[Turn]) {
    let origin =
        |ahead: usize| turns.get(ahead).filter(|turn| turn.moves()).map(|turn| turn.origin);
    if let Some(cell) = origin(2 * LEAD) {
        prefetch(&grid.terrain, cell.index());
    }
    if let Some(cell) = origin(LEAD) {
        prefetch_start(&grid.property_table.list, grid.property_index(cell));
    }
    if let Some(cell) = origin(LEAD / 2) {
        first_limit(grid, cell);
    }
}

#[inline(always)]
pub fn first_limit(grid: &Grid, cell: Cell) {
    prefetch_start(&grid.property_table.limits, grid.properties(cell).first_limit as usize);
}

#[inline(always)]
pub fn for_spreading(env: &Environment, blocks: &Blocks, people: &[Person]) {
    if let Some(person) = people.get(2 * LEAD).filter(|it| it.is_inside()) {
        let (cell, width) = (person.cell.index(), env.rules.width as usize);
        prefetch(&env.grid.terrain, cell);
        prefetch(&blocks.of_cells, cell);
        for row in [cell - width, cell, cell + width] {
            prefetch(env.paths, person.layer as usize * env.grid.len() + row);
        }
    }
}
