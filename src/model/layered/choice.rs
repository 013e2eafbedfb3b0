//! Which cell a person would step to. Twin of `layered/choice.wgsl`.

use super::Environment;
use super::journeys::has_way_out;
use super::layers::{self, Outlook};
use crate::model::agents::chance::hash;
use crate::model::agents::mood::{CAUTION, FULL_TRAIT, HASTE};
use crate::model::agents::{Mood, Person, State};
use crate::model::grid::{Cell, Direction};
use crate::model::rules::{FLOW_LIMITS, ONE_WAYS, TEMPERAMENT, TROUGHS};
use crate::model::time::Time;

/// Eq. 1: the open cell with the least cost. Staying wins a tie, and a random tie break settles any
/// other. Also returns, for someone who stays, the earliest time at which a better cell can open.
#[inline(always)]
pub fn best_cell(
    env: &Environment,
    state: &State,
    outlook: &Outlook,
    draw: u32,
) -> (Direction, Time) {
    let (cell, now) = (outlook.person.cell, state.clock.now);
    let staying = cost_of_staying(env, outlook, draw);
    let (mut best, mut next_opening) =
        ((staying, 0, Direction::STAY), next_look(env, cell, outlook.frustration, now));
    for direction in Direction::among(free_moves(env, outlook)) {
        let tie_break = hash(draw ^ direction.0);
        let offer = (layers::cost(env, outlook, direction, tie_break), tie_break, direction);
        let slot = env.grid.destination(cell, direction).index();
        let opens_at = opening_of(env, state.opens_at(slot), outlook.mood);
        if offer.0 >= staying {
            continue;
        }
        if opens_at > now {
            next_opening = next_opening.min(opens_at);
        } else {
            best = best.min(offer);
        }
    }
    (best.2, next_opening)
}

#[inline(always)]
fn cost_of_staying(env: &Environment, outlook: &Outlook, draw: u32) -> i32 {
    if env.rules.may_stay == 0 {
        i32::MAX
    } else {
        layers::cost(env, outlook, Direction::STAY, draw)
    }
}

/// When someone who stays looks again at the latest.
#[inline(always)]
pub fn next_look(env: &Environment, cell: Cell, frustration: u32, now: Time) -> Time {
    if !env.rules.uses(FLOW_LIMITS) {
        return now + env.rules.time_gap;
    }
    // Where time gaps are short, looking that often would be wasted on a queue that stands still.
    let properties = env.grid.properties(cell);
    now + properties.time_gap.max(Time(properties.rest.0 * u32::from(frustration > 0)))
}

/// A bit for each direction that no wall, person or hazard's core rules out.
#[inline(always)]
fn free_moves(env: &Environment, outlook: &Outlook) -> u32 {
    let cell = outlook.person.cell;
    let mut free = env.moves_for(outlook.person.layer, cell) & !layers::adjacent(outlook.others);
    // Near a hazard, as at a waypoint, the path layer has too little say to keep people out of dead ends.
    let may_stray = outlook.person.is_dwelling() || outlook.depth > 0;
    if env.rules.uses(ONE_WAYS) && may_stray && env.rules.may_stay != 0 {
        free &= !dead_ends(env, outlook.person);
    }
    if env.rules.uses(TROUGHS) {
        for direction in Direction::among(free) {
            if env.is_deadly(env.grid.destination(cell, direction)) {
                free ^= direction.bit();
            }
        }
    }
    free
}

/// The moves by which someone would stroll into a one-way zone that has no way out.
fn dead_ends(env: &Environment, person: &Person) -> u32 {
    let is_safe = |cell| has_way_out(env, person.occupant_type, cell);
    let moves =
        env.grid.moves(person.cell).filter(|(_, next)| is_safe(person.cell) && !is_safe(*next));
    moves.map(|(direction, _)| direction.bit()).sum()
}

/// When someone may enter a free cell. Caution widens the time gap, and haste shortens it.
#[inline(always)]
pub fn opening_of(env: &Environment, opens_at: Time, mood: Mood) -> Time {
    if !env.rules.uses(TEMPERAMENT) || opens_at == Time::ZERO {
        return opens_at;
    }
    let widened = opens_at.0 + env.rules.careful_gap.0 * mood.get(CAUTION) / FULL_TRAIT;
    Time(widened.saturating_sub(env.rules.time_gap.0 * mood.get(HASTE) / FULL_TRAIT))
}

/// The step that a person would take if nobody else were there.
#[inline(always)]
pub fn way_ahead(env: &Environment, outlook: &Outlook, draw: u32) -> Direction {
    let mut best = (i32::MAX, 0, Direction::STAY.0);
    for direction in Direction::among(env.moves_for(outlook.person.layer, outlook.person.cell)) {
        let cost = layers::path_layer(env, outlook, direction);
        best = best.min((cost, hash(draw ^ direction.0), direction.0));
    }
    Direction(best.2)
}
