//! What a move takes besides its two cells: a lane of each flow limit, and time. Twin of
//! `layered/flow_limits.wgsl`.

use super::Environment;
use crate::model::agents::chance::hash;
use crate::model::agents::mood::{CAUTION, FULL_TRAIT, HASTE};
use crate::model::agents::{NOBODY, Person, State, Turn};
use crate::model::grid::{Cell, Direction, FACTOR_ONE, FlowLimit, STRAIGHT};
use crate::model::rules::{FLOW_LIMITS, TEMPERAMENT};
use crate::model::time::Time;

/// The flow limits that hold a move back, each with the slot of the move's lane as its first. Trading
/// places changes no density.
#[inline(always)]
pub fn lanes_of(env: &Environment, turn: &Turn, priority: u32) -> impl Iterator<Item = FlowLimit> {
    let cell = if env.rules.uses(FLOW_LIMITS) { turn.origin } else { Cell(0) };
    (env.grid.limits_of(cell, turn.direction))
        .filter(|it| it.lanes > 0 && (turn.partner == NOBODY || it.interval != Time::ZERO))
        .map(move |it| FlowLimit { first_slot: it.first_slot + hash(priority) % it.lanes, ..*it })
}

/// Claims the lanes of a move, unless one of them is closed.
#[inline(always)]
pub fn claim_lanes(env: &Environment, state: &State, turn: &Turn, priority: u32) -> bool {
    let slots = || lanes_of(env, turn, priority).map(|lane| lane.first_slot as usize);
    let are_open = slots().all(|slot| state.opens_at(slot) <= state.clock.now);
    if are_open {
        for slot in slots() {
            state.claim(slot, priority);
        }
    }
    are_open
}

/// Whether a move has won all of its lanes. It clears the claims on those that it has won.
#[inline(always)]
pub fn take_lanes(env: &Environment, state: &State, turn: &Turn, priority: u32) -> bool {
    let lanes = lanes_of(env, turn, priority);
    lanes.filter(|lane| !state.take_claim(lane.first_slot as usize, priority)).count() == 0
}

/// How long a cell stays closed behind someone.
#[inline(always)]
pub fn time_gap_of(env: &Environment, cell: Cell) -> Time {
    if env.rules.uses(FLOW_LIMITS) {
        env.grid.properties(cell).time_gap
    } else {
        env.rules.time_gap
    }
}

/// How long someone's step out of their cell takes, if it counts as so long where [`STRAIGHT`] is a cell.
#[inline(always)]
pub fn duration_of(
    env: &Environment,
    id: u32,
    person: &Person,
    direction: Direction,
    length: u32,
) -> Time {
    let (pace, ground) = env.pace_on(id, person, direction);
    Time((pace.0 * length).div_ceil(STRAIGHT) * ground / FACTOR_ONE)
}

/// When something that has been possible since `ready` begins. What did not have to wait keeps
/// the remainder of the tick, and so its exact rate. What did keeps `slack`.
pub fn start_of(env: &Environment, state: &State, ready: Time, slack: Time) -> Time {
    if ready + slack + env.rules.tick > state.clock.now { ready } else { state.clock.now - slack }
}

/// Closes the lanes of a move until the next person may pass. Mood counts in a doorway, but not at a turnstile.
#[inline(always)]
pub fn pass_lanes(env: &Environment, state: &State, turn: &Turn, priority: u32) {
    for lane in lanes_of(env, turn, priority) {
        let has_changed = lane.changes_at != Time::ZERO && state.clock.now >= lane.changes_at;
        let interval = if has_changed { lane.later_interval } else { lane.interval };
        let mut interval = interval.0 * if turn.partner == NOBODY { 1 } else { 2 };
        if env.rules.uses(TEMPERAMENT) && lane.slack != Time::ZERO {
            let caution = turn.mood.get(CAUTION) * env.rules.careful_gap.0 / Time::SECOND.0;
            interval = interval / FULL_TRAIT * (FULL_TRAIT + caution - turn.mood.get(HASTE));
        }
        let slot = lane.first_slot as usize;
        state.close_until(
            slot,
            start_of(env, state, state.opens_at(slot), lane.slack) + Time(interval),
        );
    }
}
